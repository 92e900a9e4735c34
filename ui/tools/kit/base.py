"""What all tools share."""

from collections.abc import Callable
from functools import partial

import numpy as np

from larviz.errors import LarvizError
from larviz.modelling.frames import Frame
from larviz.modelling.results import solids_of
from larviz.modelling.seeing.sight import Section, Sight, Spot
from larviz.scene.model import Scene

from ...commands.dialogs import wait_for
from ...common.steps import round_step
from ...common.wording import holders, measure, size_word
from ...display.picking import Hit
from ...display.picture import Picture
from ...display.section import cut
from ...display.surface import Surface
from ...state.gesture import Gesture
from ...viewport.camera import Camera
from ...viewport.tool import Keys, Tool
from ...viewport.widget import Viewport
from .options import Options
from .typed import ENTER, starts_number

SNAP_PIXELS = 5  # the least that a step of the grid spans

# What an edit of larviz.modelling gives: the scene, the formula to show, and the node to select.
Outcome = tuple[Scene, str, str | None]


class ViewportTool(Tool):
    def __init__(self, viewport: Viewport) -> None:
        self.viewport, self.session = viewport, viewport.session
        self.document, self.view = self.session.document, self.session.view
        self._seen: tuple[Picture | None, Sight | None] = None, None

    @property
    def camera(self) -> Camera:
        return self.viewport.camera

    @property
    def sight(self) -> Sight | None:
        """Of the picture on screen."""
        picture = self.view.picture
        if picture is not self._seen[0]:
            self._seen = picture, sight_of(picture, self.surface_of(picture)) if picture else None
        return self._seen[1]

    @property
    def fresh_sight(self) -> Sight | None:
        """None while the picture is older than the scene: its faces and edges may be no more."""
        return None if self.session.engine.result_stale else self.sight

    def surface_of(self, picture: Picture) -> Surface:
        return picture.surface

    def host(self, spot: Spot) -> str | None:
        """The node that made the face at a spot of the result."""
        picture = self.view.picture
        solid = -1 if picture is None or spot.triangle is None else picture.surface.solid[spot.triangle]
        name = self.view.leaves[solid].node.name if solid >= 0 else None
        return name if name and name in self.document.scene else None

    def selected_solids(self) -> list[int]:
        """Those of the picture. A node within one stands for all of it."""
        scene, selection = self.document.scene, self.document.selection
        names = {node.name for name in selection for node in (*scene[name].walk(), *scene.ancestors(name))}
        return [solid for solid, leaf in enumerate(self.view.leaves) if leaf.node.name in names]

    def toggle_selection(self, hit: Hit, more: bool) -> None:
        """Select the node that made what was hit, alone or beside the others."""
        solid = self.view.picture.solid_at(hit) if self.view.picture else -1
        if solid >= 0:
            name, selection = self.view.leaves[solid].node.name, self.document.selection
            others = [other for other in selection if other != name]
            self.document.select([name] if not more else others if name in selection else [*others, name])

    def snaps(self, keys: Keys) -> bool:
        return self.view.aids.snap != bool(keys & Keys.ControlModifier)

    def step(self, keys: Keys) -> float | None:
        """Of the grid to snap to, which is finer the nearer the camera is."""
        return round_step(SNAP_PIXELS * float(self.camera.pixel(self.camera.focus))) if self.snaps(keys) else None

    def stepped(self, length: float, keys: Keys, finer: float = 1) -> float:
        """A dragged length as a round number, even without snapping."""
        step = round_step((self.step(keys) or float(self.camera.pixel(self.camera.focus)) / 5) / finer)
        return float(f"{round(length / step) * step:.12g}")

    def repaint(self) -> None:
        self.viewport.overlay.update()

    def hover_atom(self, hit: Hit | None, more: str = "") -> None:
        picture, algebra = self.view.picture, self.session.engine.algebra
        if hit is None or picture is None or algebra is None or not picture.has_atoms:
            self.viewport.light_up()
            return
        atom, atoms = hit.piece, np.array([hit.piece])
        size = f"{size_word(algebra.dimension)} {measure(algebra.sizes[atom], algebra.dimension)}"
        self.viewport.light_up(picture.pieces.of(atoms), atoms, f"Atom {atom}, {holders(algebra, atom)}\n{size}{more}")


class EditingTool(ViewportTool):
    """It has a bar of options, shows what it would do, does that in one step, and then gives way to the first tool."""

    title = ""

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._gesture: Gesture | None = None
        self.options = Options(viewport.overlay, self.session, self.title)
        self.options.changed.connect(self.option_changed)
        self.options.accepted.connect(self._accept_field)
        self.options.closed.connect(self.quit)

    def begin(self) -> None:
        self.view.set(view="result", explode=0.0)
        self.options.complain("")
        self.viewport.overlay.column.insertWidget(0, self.options)
        self.options.show()
        self.viewport.overlay.setFocus()

    def end(self) -> None:
        self.withdraw()
        self.leave()
        self.viewport.overlay.setFocus()
        self.viewport.overlay.column.removeWidget(self.options)
        self.options.hide()

    def quit(self) -> None:
        self.view.set_tool("move")

    def option_changed(self, key: str) -> None:
        self.repaint()

    def confirm(self) -> None:
        """Enter was pressed in the view."""

    def accept_field(self) -> None:
        """Enter was pressed in a field."""
        self.confirm()

    def wants_key(self, key: int, text: str) -> bool:
        return key in ENTER or (starts_number(text) and self.options.first_field is not None)

    def key(self, key: int, text: str) -> None:
        self.confirm() if key in ENTER else self.options.start_typing(text)

    def preview(self, make: Callable[[], Scene]) -> bool:
        """Have the result drawn as it would be. If it cannot be made, the bar says why, and this gives False."""
        try:
            scene = make()
        except LarvizError as error:
            self.withdraw()
            self.options.complain(str(error))
            return False
        if self._gesture is None or not self._gesture.open:
            self._gesture = self.session.gesture(self.title)
        self._gesture.show(scene)
        self.options.complain("")
        self.repaint()
        return True

    def withdraw(self) -> None:
        """Take the preview back."""
        if self._gesture:
            self._gesture.cancel()
        self.repaint()

    def commit(self, outcome: Outcome, label: str = "", tried: bool = False, stay: bool = False) -> None:
        """With `tried`, the new node is built first, so that one that does not fit leaves the model as it is."""
        scene, formula, name = outcome
        if tried and name:
            wait_for(
                self.viewport.window() or self.viewport, self.session, "Working…", partial(solids_of, scene, [name])
            )
        selection = self.document.selection if name is None else [name]
        if self._gesture and self._gesture.open and not label:
            self._gesture.show(scene)
            self._gesture.finish(selection=selection, formula=formula)
        else:
            self.document.edit(label or self.title, scene, formula=formula, selection=selection)
            self.withdraw()
        self.options.complain("")
        if not stay:
            self.quit()

    def _accept_field(self) -> None:
        self.viewport.overlay.setFocus()
        with self.session.telling_errors():
            self.accept_field()


def sight_of(picture: Picture, surface: Surface) -> Sight:
    if (plane := picture.section) is None:
        return Sight(surface)
    outline = cut(surface.points, surface.triangles, plane)[0]
    return Sight(
        surface,
        Section(Frame.facing(plane.normal, plane.origin), outline[(outline[:, 0] != outline[:, 1]).any(axis=1)]),
    )
