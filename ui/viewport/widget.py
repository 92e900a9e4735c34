"""The viewport: it keeps the stage in step with the session, and lends the tools what they share."""

from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPoint
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QGridLayout, QWidget
from pyvistaqt import QtInteractor

from ..common.signals import Signal
from ..display.picking import Hit, pick
from ..state.session import Session
from ..state.view import GIZMO_TOOLS
from ..style import theme
from .camera import STANDARD_VIEWS, Camera
from .overlay import Overlay
from .stage import Stage
from .tool import Tool

BACK_OFF = 0.7
NOTHING = np.zeros(0, int)


class Viewport(QWidget):
    pointed = Signal(int)  # an atom was clicked
    menu_wanted = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._steered = False  # until the user takes the camera, it keeps the model in view
        self.canvas = QtInteractor(self, auto_update=False, multi_samples=4, lighting="none")
        self.canvas.setAcceptDrops(False)
        surface = self.canvas.GetRenderWindow()
        self.stage = Stage(surface, self.canvas.renderer, theme.current())
        surface.AddObserver("StartEvent", self._aim)
        self.overlay = Overlay(session, lambda: self.note)
        self.tools: dict[str, Tool] = {}  # by the names that `view.tool` takes; the tools enter themselves
        self._lit: np.ndarray = NOTHING
        self._explode = 0.0
        layers = QGridLayout(self)
        layers.setContentsMargins(0, 0, 0, 0)
        layers.addWidget(self.canvas, 0, 0)
        layers.addWidget(self.overlay, 0, 0)
        self.setMinimumSize(320, 240)

        self.overlay.steered.connect(self.camera_moved)
        self.overlay.resized.connect(self._follow_size)
        self.overlay.left.connect(self.light_up)
        self.overlay.menu_asked.connect(self._ask_menu)
        session.view.picture_changed.connect(self._show_picture)
        session.view.changed.connect(self._follow_view)
        session.view.marked_changed.connect(self.show_marked)
        session.document.opened.connect(self._reset_camera)
        session.view.selected_changed.connect(self._show_selection)
        session.view.live_changed.connect(self._show_live)
        session.engine.state_changed.connect(self._follow_state)
        session.theme_changed.connect(self._follow_theme)

    @property
    def camera(self) -> Camera:
        return self.overlay.camera

    @property
    def tool(self) -> Tool:
        return self.overlay.tool

    @property
    def note(self) -> str:
        return self.session.view.note

    def hit(self, position: np.ndarray, ghosts: bool = True) -> Hit | None:
        picture = self.session.view.picture
        return pick(picture, self.camera.ray(position), ghosts) if picture else None

    def light_up(self, triangles: np.ndarray = NOTHING, pieces: np.ndarray | None = None, tip: str = "") -> None:
        """Highlight what is under the mouse, and say something beside it."""
        if tip or self.overlay.tip:
            self.overlay.tip = tip
            self.overlay.update()
        if not np.array_equal(triangles, self._lit):
            self._lit = triangles
            self.stage.light_up(self.stage.hovered, self.stage.hovered_edges, triangles, pieces)
            self.redraw()

    def show_marked(self) -> None:
        picture, marked = self.session.view.picture, self.session.view.marked
        on_atoms = picture is not None and picture.has_atoms and picture.pieces is picture.model.atoms
        triangles = picture.pieces.of(marked) if picture and on_atoms and not self.session.view.live else NOTHING
        self.stage.light_up(self.stage.marked, self.stage.marked_edges, triangles, marked)
        self.redraw()

    def _ask_menu(self, position: np.ndarray, place: QPoint) -> None:
        view, hit = self.session.view, self.hit(position)
        on_atoms = view.style.view in ("result", "atoms") and view.picture is not None and view.picture.has_atoms
        if hit is None or not on_atoms or hit.piece not in view.marked:
            view.mark([hit.piece] if hit and on_atoms else [])
        self.menu_wanted.emit(place)

    def escape(self) -> None:
        """Back out by one step: of what the tool is doing, of the selection, of the tool."""
        document, view = self.session.document, self.session.view
        if self.tool.escape():
            return
        if view.tool not in GIZMO_TOOLS:
            view.set_tool("move")
        else:
            document.select(())
            view.mark(())

    def look_from(self, side: str) -> None:
        self.camera.azimuth, self.camera.elevation = STANDARD_VIEWS[side]
        self.redraw()

    def fit(self) -> None:
        self._steered = False
        picture, built = self.session.view.picture, self.session.engine.built
        parts = [picture.drawn_points()] if picture else []
        if built:
            parts += [built.open_edges.reshape(-1, 3)]
            parts += [] if any(map(len, parts)) else [built.outlines.segments.reshape(-1, 3)]
        if any(map(len, parts)):
            self.camera.fit(np.concatenate(parts))
        self.redraw()

    def camera_moved(self) -> None:
        self._steered = True
        self.redraw()

    def _follow_size(self) -> None:
        if not self._steered:
            self.fit()

    def redraw(self) -> None:
        """Draw once the event loop is idle, however often this is called before."""
        self.canvas.update()
        self.overlay.update()

    def image(self) -> QImage:
        """The 3D view alone."""
        self.light_up()
        return self.canvas.grabFramebuffer()

    def _aim(self, *_event: object) -> None:
        self.stage.look(self.camera, self.session.view.aids.grid)

    def _show_picture(self) -> None:
        view, old = self.session.view, self.stage.picture
        self.stage.show(view.picture)
        self.light_up()
        self.show_marked()
        self.tool.refresh()
        if view.picture is None:
            return
        model, explode = view.picture.model, view.style.explode
        if old is None or old.model is not model:
            self.camera.flat = model.dimension == 2
            self.fit() if old is None or not len(old.model.outlines.segments) else self._keep_in_view()
        elif explode != self._explode:
            # The camera backs off as the pieces part, so that they stay in view.
            self.camera.reach *= (1 + BACK_OFF * explode) / (1 + BACK_OFF * self._explode)
            self.redraw()
        elif old.body is not view.picture.body:
            self._keep_in_view()
        self._explode = explode

    def _keep_in_view(self) -> None:
        """Fit again if the model has outgrown the view, unless the user has taken the camera."""
        picture = self.session.view.picture
        if self._steered or self.session.engine.dragging or picture is None:
            return
        wanted = replace(self.camera)
        wanted.fit(picture.drawn_points(about=2000))
        if wanted.reach + np.linalg.norm(wanted.focus - self.camera.focus) > 1.15 * self.camera.reach:
            self.fit()

    def _show_live(self) -> None:
        self.stage.show_live(self.session.view.live)
        self.show_marked()

    def _show_selection(self) -> None:
        self.stage.show_selected(self.session.view.selected if self.tool.shows_selection else None)
        self.redraw()

    def _follow_view(self) -> None:
        view = self.session.view
        self.camera.orthographic = view.aids.orthographic
        if self.tool is not (wanted := self.tools.get(view.tool, self.tool)):
            old, self.overlay.tool = self.tool, wanted
            old.end()
            self.light_up()
            wanted.begin()
            self._show_selection()
        self.redraw()

    def _follow_state(self) -> None:
        built = self.session.engine.built
        self.stage.open_edges.show_segments(built.open_edges if built else np.zeros((0, 2, 3)))
        self.redraw()

    def _follow_theme(self) -> None:
        self.stage.set_palette(theme.current(), self.devicePixelRatioF())
        self._show_selection()

    def _reset_camera(self) -> None:
        self.overlay.camera = Camera(size=self.camera.size, orthographic=self.camera.orthographic)
        self._steered = False
