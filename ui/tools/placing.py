"""A new solid follows the mouse over the model, and a click puts it down."""

from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.modelling import stamps
from larviz.modelling.frames import tidy
from larviz.modelling.seeing.sight import Spot, ground_spot
from larviz.modelling.seeing.surface import used_points
from larviz.modelling.splitting import other_halves
from larviz.modelling.standing import CUTTING, Stood, Wish, stand
from larviz.scene.model import Scene

from ..commands import adding, nodes
from ..commands.dialogs import ask_path
from ..common.steps import round_step
from ..style import theme
from ..viewport import painting
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import EditingTool
from .kit.options import Option

ROLES = {
    "material": Option("Material", "Add it to the result"),
    "hole": Option("Hole", "Cut it into the face, to a depth"),
    "wall": Option("Through wall", "Cut until it first comes out"),
    "through": Option("Through all", "Cut right through the part"),
    "key": Option("Key", "Add it to this half, and cut a socket for it in the other"),
}
REPEATS = {
    "once": Option("Once", "Just one", "dice-1-outline"),
    "pair": Option("Pair", "Two, opposite each other about the middle of the part", "dice-2-outline"),
    "corners": Option("Corners", "Four, mirrored about the middle of the part", "dice-4-outline"),
}
# Each field's caption, and what it starts at as a share of a size that suits the model.
FIELDS = {
    "length": ("Length", 1),
    "width": ("Width", 1),
    "diameter": ("Diameter", 1),
    "tip": ("Tip", 0),
    "tube": ("Tube", 0.25),
    "size": ("Size", 0.5),
    "height": ("Height", 1),
}
_FLAT = ("text", "svg")


class PlaceTool(EditingTool):
    title = "Place"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.kind, self._file = "box", Path()
        self.spot: Spot | None = None
        self._stood: Stood | None = None
        self._typed: dict[tuple[str, str], str] = {}  # what the user gave each kind's fields, for the next of the kind
        options = self.options
        options.add_choice("role", ROLES)
        options.add_choice("repeat", REPEATS)
        options.add_field("text", "Text", "Text", letters=14)
        for key, (caption, _) in FIELDS.items():
            options.add_field(key, caption, 1)
        options.add_field("turn", "Turn", 0, "Degrees about the face's normal", 4)
        options.add_field("clearance", "Clearance", 0.2, "Between the key and its socket", 4)
        self.document.opened.connect(self._typed.clear)

    @property
    def hint(self) -> str:
        where = "a face or the ground" if self.options.choice("role") == "material" else "a face"
        return f"Click {where} to put it there  ·  type its sizes, with Tab between  ·  Shift+click for more"

    def start(self, kind: str) -> None:
        """With no model in space to put a solid on, it is added at once."""
        found = self.document.terms
        if kind != "svg" and (not found.leaves or found.dimension == 2):
            adding.add(self.session, kind)
            return
        if found.dimension == 2:
            raise LarvizError(nodes.FLAT_SCENE)
        if kind == "svg":
            path = ask_path(self.viewport, self.session, "SVG on a face", {"Drawings": (".svg",)})
            if path is None:
                return
            stamps.drawing_bounds(path)
            self._file = path
        self.quit()
        self.kind, self.title = kind, f"Add {'SVG' if kind == 'svg' else kind}"
        self.view.set_tool("place")

    def begin(self) -> None:
        super().begin()
        points = used_points(self.sight.surface) if self.sight else np.zeros((0, 3))
        size = round_step(float(np.linalg.norm(np.ptp(points, axis=0))) / 12) if len(points) else 10
        shares = {key: share for key, (_, share) in FIELDS.items()}
        shares |= {"height": 0.1, "width": 2} if self.kind in _FLAT else {}
        for key, share in shares.items():
            self.options.set(key, self._typed.get((self.kind, key), tidy(size * share)))
        for key, value in (("role", "material"), ("repeat", "once"), ("turn", 0)):
            self.options.set(key, value)
        self.options.title.setText(self.title[4:].title().replace("Svg", "SVG"))
        self.options.buttons["key"].setVisible(bool(other_halves(self.document.scene, self.document.formula)))
        for role in ("wall", "through"):
            self.options.buttons[role].setVisible(self.kind not in stamps.ROUND)
        self._show_fields()
        if self.kind == "text":
            self.options.start_typing()

    def option_changed(self, key: str) -> None:
        if key in FIELDS:
            self._typed[self.kind, key] = self.options.fields[key].text()
        options = self.options
        if key == "role" and options.choice(key) in ("wall", "through") and options.number_in("tip") == 0:
            options.set("tip", f"{(options.number_in('diameter') or 0) / 3:.2g}")  # a point would open nothing
        self._show_fields()
        self._show()

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        step, old = self.step(keys), self.spot
        self.spot = (self.sight.spot if self.sight else ground_spot)(self.camera, position, step)
        if self.spot and self.spot.face is None and self.options.choice("role") != "material":
            self.spot = None
        if (
            self.spot
            and old
            and self._stood
            and np.array_equal([old.point, old.normal], [self.spot.point, self.spot.normal])
        ):
            self.repaint()
        else:
            self._show()

    def leave(self) -> None:
        self.spot = self._stood = None
        self.withdraw()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if self.spot:
            self._put(self.spot, stay=bool(keys & Keys.ShiftModifier))

    def confirm(self) -> None:
        if self.spot:
            self._put(self.spot)
        elif self.kind != "svg":
            self.quit()
            adding.add(self.session, self.kind)

    def accept_field(self) -> None:
        """The sizes are typed, and the place is still to be clicked."""

    def paint(self, painter: QPainter) -> None:
        if self.spot is None:
            return
        colors, spot = theme.current(), self.spot
        if spot.face:
            self._paint_distances(painter, spot)
        for wires in () if self._stood is None else self._stood.wires:
            cutting = self.options.choice("role") in CUTTING
            marks.ghost(painter, self.camera, wires, colors.error if cutting else colors.selection)
        marks.snap(painter, self.camera.project(spot.point), spot.mark)

    def _paint_distances(self, painter: QPainter, spot: Spot) -> None:
        """From the nearest sides of the face; or along its middle, if the spot is on that."""
        assert spot.face
        frame, bounds, colors = spot.face.frame, spot.face.bounds, theme.current()
        local, pixel = frame.local(spot.point), float(self.camera.pixel(spot.point))
        for axis in range(2) if spot.mark == "grid" else ():
            ends = np.array([local, local])
            if axis in spot.centred:
                ends[:, 1 - axis] = bounds[:, 1 - axis]
                painting.stroke(painter, self.camera.project(frame.world(ends)), colors.hover_edge, 1.2, dashed=True)
            elif np.ptp(bounds[:, axis]) > 40 * pixel:
                ends[1, axis] = bounds[np.abs(bounds[:, axis] - local[axis]).argmin(), axis]
                start, end = pixels = self.camera.project(frame.world(ends))
                if (span := np.linalg.norm(end - start)) > 1:
                    painting.stroke(painter, pixels, colors.text, 1, dashed=True)
                    gap = abs(ends[1, axis] - local[axis])
                    painting.tag(painter, end + 20 * (end - start) / span, f"{gap:.4g}")

    def _show_fields(self) -> None:
        role, sizes = self.options.choice("role"), stamps.SIZES[self.kind]
        self.options.set_caption("height", "Depth" if role == "hole" else "Height")
        wanted = {
            "text": self.kind == "text",
            "height": self.kind not in stamps.ROUND and role not in ("wall", "through"),
            "turn": self.kind in ("box", *_FLAT),
            "clearance": role == "key",
        }
        self.options.show_only("role", "repeat", *sizes, *filter(wanted.get, wanted))

    def _stand(self, spot: Spot) -> Stood:
        options, role = self.options, self.options.choice("role")
        values: dict[str, Any] = {key: options.size_in(key) for key in stamps.SIZES[self.kind]}
        values |= {"text": options.fields["text"].text(), "file": self._file}
        more = {key: options.size_in(key) for key in ("height", "turn", "clearance") if options.fields[key].isVisible()}
        wish = Wish(stamps.Stamp(self.kind, values), role, repeat=options.choice("repeat"), **more)
        return stand(self.document.scene, self.document.formula, wish, spot, self.host(spot))

    def _show(self) -> None:
        self._stood = None

        def make() -> Scene:
            assert self.spot
            self._stood = self._stand(self.spot)
            return self._stood.scene

        self.preview(make) if self.spot else self.withdraw()

    def _put(self, spot: Spot, stay: bool = False) -> None:
        stood = self._stand(spot)
        self.spot = self._stood = None
        self.commit((stood.scene, stood.formula, stood.name), stay=stay)
        self.session.node_added.emit()
