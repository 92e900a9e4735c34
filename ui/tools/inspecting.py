"""Facts about a face."""

import numpy as np
from PyQt6.QtGui import QPainter

from ..common.wording import cell_name, counted, figure, listed
from ..display.picture import Picture
from ..style import theme
from ..viewport import painting
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .base import ViewportTool

NEAR_VERTEX = 14


class InspectTool(ViewportTool):
    hint = "Click a face for its area, its loops and the atoms at its sides"
    face: int | None = None

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.session.engine.arranged.connect(self.escape)  # faces are numbered afresh

    def _face(self, position: np.ndarray) -> int | None:
        hit, picture = self.viewport.hit(position, ghosts=False), self.session.view.picture
        if hit is None or picture is None or hit.triangle is None:
            return None
        return int(picture.model.face[picture.pieces.rows[hit.triangle]])

    def _sides(self, position: np.ndarray) -> list[int]:
        """The cells behind the face under the mouse and in front of it, as seen from here."""
        hit, picture = self.viewport.hit(position, ghosts=False), self.session.view.picture
        assert hit and picture
        a, b, c = picture.points[picture.pieces.triangles[hit.triangle]]
        facing = np.cross(b - a, c - a) @ self.viewport.camera.ray(position).direction < 0
        return picture.model.cells[picture.pieces.rows[hit.triangle]].tolist()[:: 1 if facing else -1]

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        face = self._face(position)
        self.viewport.light_up(_drawn_triangles(self.session.view.picture, None if face == self.face else face))

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.face = self._face(position)
        self.viewport.light_up()
        self.refresh()
        algebra, face = self.session.engine.algebra, self.face
        if algebra is None or face is None:
            self.viewport.overlay.card.hide()
            return
        loops = [str(len(loop)) for loop in algebra.complex.loops(face)]
        rows = {"Loops": f"{len(loops)}, with {listed(loops)} edges"}
        if algebra.dimension == 2:  # a face of the plane is an atom
            rows = {"Area": figure(algebra.sizes[face], 7), **rows, "Is": cell_name(algebra, face)}
        else:
            behind, front = (cell_name(algebra, cell) for cell in self._sides(position))
            rows = {"Area": figure(algebra.facet_sizes[face], 7), **rows, "Behind": behind, "In front": front}
        self.viewport.overlay.card.fill(f"Face {face}", rows)

    def escape(self) -> bool:
        had, self.face = self.face is not None, None
        self.viewport.overlay.card.hide()
        self.viewport.show_marked()
        return had

    def refresh(self) -> None:
        stage = self.viewport.stage
        stage.light_up(stage.marked, stage.marked_edges, _drawn_triangles(self.session.view.picture, self.face))
        self.viewport.redraw()


def _drawn_triangles(picture: Picture | None, face: int | None) -> np.ndarray:
    if picture is None or face is None:
        return np.zeros(0, int)
    chosen = picture.body.chosen
    return chosen[picture.model.face.take(picture.pieces.rows.take(chosen)) == face]


class MeasureTool(ViewportTool):
    hint = "Click two vertices for the distance between them"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._picked: list[tuple[np.ndarray, np.ndarray]] = []  # each vertex, and how explosion shifts it
        self.session.engine.arranged.connect(self.escape)
        self._near: tuple[np.ndarray, np.ndarray] | None = None

    def _vertex(self, position: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The nearest corner of the face under the mouse; just off the model, the nearest one that is drawn."""
        picture, hit = self.session.view.picture, self.viewport.hit(position, ghosts=False)
        if picture is None or (hit and hit.triangle is None):
            return None
        pieces, chosen = picture.pieces, picture.body.chosen
        if hit:
            chosen = _drawn_triangles(picture, int(picture.model.face[pieces.rows[hit.triangle]]))
            chosen = chosen[pieces.piece[chosen] == hit.piece]
        used = np.zeros(len(pieces.points), bool)
        used[pieces.triangles[chosen]] = True
        corners = np.flatnonzero(used & ~picture.plane.removes(picture.points) if picture.plane else used)
        gaps = np.linalg.norm(self.viewport.camera.project(picture.points[corners]) - position, axis=1)
        if not len(corners) or (hit is None and gaps.min() > NEAR_VERTEX):
            return None
        return pieces.points[corners[gaps.argmin()]], pieces.shifts[corners[gaps.argmin()]]

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self._near = self._vertex(position)
        self.viewport.overlay.update()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        vertex = self._vertex(position)
        if vertex is None:
            self.escape()
            return
        self._picked = [*(self._picked if len(self._picked) == 1 else ()), vertex]
        points = [point for point, _ in self._picked]
        rows = {name: self._spelled(point) for name, point in zip(("From", "To"), points)}
        if len(points) == 2:
            step = points[1] - points[0]
            rows |= {"Offset": self._spelled(step), "Distance": figure(float(np.linalg.norm(step)), 7)}
        self.viewport.overlay.card.fill(counted(len(points), "vertex", "vertices"), rows)
        self.viewport.overlay.update()

    def _spelled(self, point: np.ndarray) -> str:
        return ",  ".join(figure(length, 6) for length in point[: 2 if self.viewport.camera.flat else 3])

    def escape(self) -> bool:
        had, self._picked, self._near = bool(self._picked), [], None
        self.viewport.overlay.card.hide()
        self.viewport.overlay.update()
        return had

    def paint(self, painter: QPainter) -> None:
        colors, explode = theme.current(), self.session.view.style.explode
        pixels = np.array([self.viewport.camera.project(point + explode * shift) for point, shift in self._picked])
        if len(pixels) == 2:
            painting.stroke(painter, pixels, colors.panel, 4)
            painting.stroke(painter, pixels, colors.selection, 2)
            painting.tag(
                painter, pixels.mean(axis=0), figure(float(np.linalg.norm(self._picked[1][0] - self._picked[0][0])))
            )
        for pixel in pixels:
            painting.dot(painter, pixel, colors.selection)
        if self._near:
            painting.dot(
                painter, self.viewport.camera.project(self._near[0] + explode * self._near[1]), colors.hover_edge
            )
