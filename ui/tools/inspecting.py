"""Facts about a face of the arrangement."""

import numpy as np

from larviz.chain.complex import area_vector
from larviz.modelling.frames import unit

from ..common.wording import cell_name, listed, measure
from ..display.picking import Hit
from ..display.picture import Picture
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit.base import ViewportTool
from .measuring import spelled


class InspectTool(ViewportTool):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.face: int | None = None
        self.session.engine.arranged.connect(lambda: self.face is None or self.escape())  # they are numbered afresh

    @property
    def hint(self) -> str:
        return "Click a face for its area, its normal, its position and the atoms at its sides"

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        face = self._face(self.viewport.hit(position, ghosts=False))
        self.viewport.light_up(_drawn_triangles(self.view.picture, None if face == self.face else face))

    def click(self, position: np.ndarray, keys: Keys) -> None:
        hit, picture = self.viewport.hit(position, ghosts=False), self.view.picture
        self.face = face = self._face(hit)
        self.viewport.light_up()
        self.refresh()
        if hit is None or picture is None or face is None:
            self.viewport.overlay.card.hide()
            return
        corners = picture.pieces.points[picture.pieces.triangles[_drawn_triangles(picture, face, hit.piece)]]
        spans = np.array([area_vector(triangle) for triangle in corners])
        areas, normal = np.linalg.norm(spans, axis=1), unit(spans.sum(axis=0))
        centre, flat = areas @ corners.mean(axis=1) / areas.sum(), self.camera.flat
        towards = 1 if normal @ self.camera.ray(position).direction < 0 else -1
        rows = {"Area": measure(areas.sum(), 2, 7), "Centre": f"{spelled(centre, flat)} mm"}
        rows |= {} if flat else {"Normal": spelled(normal * towards)}
        title, algebra = "Face", self.session.engine.algebra
        if algebra and picture.has_atoms:
            loops = [str(len(loop)) for loop in algebra.complex.loops(face)]
            title, rows["Loops"] = f"Face {face}", f"{len(loops)}, with {listed(loops)} edges"
            if flat:  # a face of the plane is an atom
                rows["Is"] = cell_name(algebra, face)
            else:
                a, b, c = picture.pieces.tessellation.points[picture.pieces.tessellation.triangles[self._row(hit)]]
                sides = picture.model.cells[self._row(hit)][
                    :: 1 if np.cross(b - a, c - a) @ normal * towards > 0 else -1
                ]
                rows |= {name: cell_name(algebra, cell) for name, cell in zip(("Behind", "In front"), sides.tolist())}
        self.viewport.overlay.card.fill(title, rows)

    def escape(self) -> bool:
        had, self.face = self.face is not None, None
        self.viewport.overlay.card.hide()
        self.viewport.show_marked()
        return had

    def refresh(self) -> None:
        stage = self.viewport.stage
        stage.light_up(stage.marked, stage.marked_edges, _drawn_triangles(self.view.picture, self.face))
        self.viewport.redraw()

    def _row(self, hit: Hit) -> int:
        assert self.view.picture
        return int(self.view.picture.pieces.rows[hit.triangle])

    def _face(self, hit: Hit | None) -> int | None:
        picture = self.view.picture
        return (
            None if hit is None or picture is None or hit.triangle is None else int(picture.model.face[self._row(hit)])
        )


def _drawn_triangles(picture: Picture | None, face: int | None, piece: int | None = None) -> np.ndarray:
    if picture is None or face is None:
        return np.zeros(0, int)
    chosen = picture.body.chosen
    chosen = chosen[picture.model.face.take(picture.pieces.rows.take(chosen)) == face]
    return chosen if piece is None else chosen[picture.pieces.piece[chosen] == piece]
