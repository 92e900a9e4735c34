"""The actors of the view. It needs only a VTK renderer, so it also serves pictures made without a window."""

from dataclasses import replace

import numpy as np
from vtkmodules.vtkRenderingCore import vtkLight, vtkRenderer, vtkRenderWindow

from ..common.steps import round_step
from ..display.creases import NO_LINES, Lines
from ..display.live import Live
from ..display.picture import Layer, Picture
from ..display.selected import Selected
from ..display.skins import Skin
from ..style.palettes import Palette
from .actors import Actor, Linework, rgb
from .camera import VIEW_ANGLE, Camera

GHOST_OPACITY = 0.16
# Beyond this many, edges would blacken the surface, so they fade.
CLEAR_EDGES = 6000
GRID_LINES = 12


def fading(edges: int) -> float:
    """The opacity for so many edges."""
    return float(np.clip(CLEAR_EDGES / max(edges, 1), 0.22, 1))


class Body:
    """One layer of a picture or one skin of a live result, with its edges, and its caps where a section cuts it."""

    def __init__(self, renderer: vtkRenderer, lift: float = 0) -> None:
        self.faces, self.edges = Actor(renderer, lit=True, lift=lift), Linework(renderer, lift=lift)
        self.caps, self.cap_edges = Actor(renderer, lit=True), Actor(renderer)
        self.actors = (self.faces, self.edges, self.caps, self.cap_edges)

    def show(self, picture: Picture, layer: Layer) -> None:
        self.faces.show(picture.points, layer.triangles, layer.colors, picture.pieces.normals)
        self._show_edges(picture, picture.points, layer.lines, picture.pieces.detail)
        caps = picture.caps
        if caps and picture.cap_colors is not None and len(layer.members):
            own = layer.members[caps.piece]
            self.caps.show(caps.points, caps.triangles[own], picture.cap_colors[caps.piece[own]])
            self.cap_edges.show(caps.points, caps.lines[layer.members[caps.line_piece]])
        else:
            self.caps.hide()
            self.cap_edges.hide()

    def show_skin(self, picture: Picture, skin: Skin, colors: np.ndarray) -> None:
        self.faces.show(skin.points, skin.triangles, colors, skin.normals)
        self._show_edges(picture, skin.points, skin.lines, skin.detail)
        self.caps.hide()
        self.cap_edges.hide()

    def _show_edges(self, picture: Picture, points: np.ndarray, lines: Lines, detail: np.ndarray) -> None:
        self.edges.show_lines(points, lines if picture.style.edges else NO_LINES, picture.style.all_edges, detail)
        self.faces.clip(picture.plane)
        self.edges.clip(picture.plane)

    def hide(self) -> None:
        for actor in self.actors:
            actor.hide()

    def paint(self, opacity: float, edge_color: str, edge_opacity: float) -> None:
        self.faces.paint(opacity=opacity)
        self.caps.paint(opacity=opacity)
        self.edges.paint(edge_color, edge_opacity)
        # VTK's pass for what is translucent does not smooth lines. On an opaque body, faint ones blend well without it.
        for lines in (self.edges, self.edges.silhouette):
            lines.prop.SetForceOpaque(opacity == 1)
        self.cap_edges.paint(edge_color, min(2 * edge_opacity, 1))


class Stage:
    """Three layers, each with a depth range of its own: the ground, the model, and lines that nothing may hide."""

    def __init__(self, window: vtkRenderWindow, ground: vtkRenderer, palette: Palette) -> None:
        renderer, front = vtkRenderer(), vtkRenderer()
        self._layers, self.palette, self.front = (ground, renderer, front), palette, front
        window.SetNumberOfLayers(len(self._layers))
        for level, layer in enumerate(self._layers):
            layer.SetLayer(level)
            window.AddRenderer(layer)
        self.picture: Picture | None = None
        self._grid_key: object = None
        self.live: Live | None = None
        self.grid, self.wires = Actor(ground), Linework(renderer, lift=-1)
        self.body, self.ghosts = Body(renderer), Body(renderer, lift=-2)
        self.moving = Body(renderer)  # the part of a live result that changes from frame to frame
        self.selected, self.selected_edges = Actor(renderer, lift=1), Linework(front, width=1.4)
        self.marked, self.marked_edges = Actor(renderer, lit=True, lift=1), Linework(front)
        self.hovered, self.hovered_edges = Actor(renderer, lit=True, lift=2), Linework(renderer, width=1.5, lift=2)
        self.open_edges = Actor(front, width=3)
        for elevation, azimuth, intensity in ((42, -38, 0.85), (-10, 60, 0.14), (0, 0, 0.2)):
            light = vtkLight()
            light.SetLightTypeToCameraLight()
            light.SetDirectionAngle(elevation, azimuth)
            light.SetIntensity(intensity)
            renderer.AddLight(light)
        self.set_palette(palette)

    def set_palette(self, palette: Palette, pixel_ratio: float = 1.0) -> None:
        self.palette = palette
        ground, self._grid_key = self._layers[0], None
        ground.SetGradientBackground(True)
        ground.SetBackground(rgb(palette.view_bottom))
        ground.SetBackground2(rgb(palette.view_top))
        self.selected.paint(palette.selection, 0.2)
        self.marked.paint(palette.selection, 0.6)
        self.marked_edges.paint(palette.selection, 0.6)
        self.hovered.paint(palette.hover, 0.8)
        self.hovered_edges.paint(palette.hover_edge)
        self.hovered.prop.GetProperty().SetAmbient(0.7)
        self.hovered.prop.GetProperty().SetDiffuse(0.35)
        self.open_edges.paint(palette.error)
        for actor in self._actors():
            actor.set_pixel_ratio(pixel_ratio)
        self.show(self.picture)

    def show(self, picture: Picture | None) -> None:
        self.picture = picture
        self.show_live(self.live)

    def show_live(self, live: Live | None) -> None:
        """Draw a result that follows the mouse in place of the picture's own; with None, the picture's again."""
        self.live, picture = live, self.picture
        if picture is None:
            for part in (self.body, self.ghosts, self.moving, self.wires):
                part.hide()
            return
        if live:
            self._show_skins(picture, live)
        else:
            self.body.show(picture, picture.body)
            self.moving.hide()
        self.ghosts.show(picture, picture.ghosts)
        # The creases of one body fade only where its features are too fine to see, however many there are.
        strength = 1 if picture.style.whole and not picture.style.all_edges else fading(len(self.body.edges.cells))
        for body in (self.body, self.moving):
            body.paint(picture.opacity, self.palette.edge, strength)
        self.ghosts.paint(GHOST_OPACITY, self.palette.ghost_edge, 0.4 * fading(len(self.ghosts.edges.cells)))
        self.wires.show_lines(picture.wires.points, picture.wires.lines, picture.style.all_edges)
        self.wires.paint(self.palette.edge if picture.model.dimension == 3 else self.palette.loose_line)
        self.wires.clip(picture.plane)

    def _show_skins(self, picture: Picture, live: Live) -> None:
        self.body.show_skin(picture, live.still, live.still_colors)
        self.moving.show_skin(picture, live.moving, live.moving_colors)
        if picture.plane:
            caps = live.caps(picture.plane)
            self.body.caps.show(caps.points, caps.triangles, np.tile(live.cap_color, (len(caps.triangles), 1)))
            self.body.cap_edges.show(caps.points, caps.lines)

    def show_selected(self, selected: Selected | None) -> None:
        """Tint the selected solids, and draw their creases and silhouettes through everything."""
        if selected is None:
            self.selected.hide()
            self.selected_edges.hide()
            return
        self.selected.show(selected.points, selected.triangles)
        self.selected.clip(self.picture.plane if self.picture else None)
        self.selected_edges.show_lines(selected.line_points, selected.lines)
        self.selected_edges.clip(None)
        self.selected_edges.paint(self.palette.selection, 0.95 if len(selected.lines.sharp) < 300 else 0.45)

    def light_up(
        self, surface: Actor, edges: Linework, triangles: np.ndarray, pieces: np.ndarray | None = None
    ) -> None:
        """Highlight some triangles of the picture, and the caps of some pieces."""
        picture = self.picture
        if picture is None or not len(triangles):
            surface.hide()
            edges.hide()
            return
        points, corners, normals = picture.points, picture.pieces.triangles[triangles], picture.pieces.normals
        lines = picture.pieces.creases(triangles, joined=True)
        if pieces is not None and picture.plane and (caps := picture.caps):
            # A hair to the kept side, or the plane would clip its own cap.
            hair = picture.plane.normal * 1e-6 * picture.model.diagonal
            corners = np.vstack([corners, len(points) + caps.triangles[np.isin(caps.piece, pieces)]])
            rims = len(points) + caps.lines[np.isin(caps.line_piece, pieces)]
            lines = replace(lines, sharp=np.vstack([lines.sharp, rims]))
            points, normals = np.vstack([points, caps.points - hair]), None
        surface.show(points, corners, normals=normals)
        edges.show_lines(points, lines, picture.style.all_edges)
        surface.clip(picture.plane)
        edges.clip(picture.plane)

    def _actors(self) -> list[Actor]:
        plain = [actor for actor in vars(self).values() if isinstance(actor, Actor)]
        return [*plain, *self.body.actors, *self.ghosts.actors, *self.moving.actors]

    def look(self, camera: Camera, grid: bool) -> None:
        """Call before each drawing: it also fits the depth range to the actors."""
        key = grid, camera.reach, camera.flat, *camera.focus
        if key != self._grid_key:
            self._grid_key = key
            self._lay_grid(camera) if grid else self.grid.hide()
        for actor in self._actors():
            if isinstance(actor, Linework):
                actor.look(camera)
        focus, position, up = camera.focus, camera.eye, camera.axes[1]
        for layer in self._layers:
            eye = layer.GetActiveCamera()
            eye.SetFocalPoint(*focus)
            eye.SetPosition(*position)
            eye.SetViewUp(*up)
            eye.SetViewAngle(VIEW_ANGLE)
            eye.SetParallelProjection(camera.parallel)
            eye.SetParallelScale(camera.reach)
            layer.ResetCameraClippingRange()

    def _lay_grid(self, camera: Camera) -> None:
        """Short strokes on the ground that fade into the background away from the focus."""
        step = round_step(camera.reach / 6)
        ticks = np.arange(-GRID_LINES, GRID_LINES + 1)
        starts = np.stack(np.meshgrid(ticks, ticks), axis=2).reshape(-1, 2) + np.round(camera.focus[:2] / step)
        strokes = np.concatenate([np.stack([starts, starts + along], axis=1) for along in np.eye(2)])
        colors = np.tile(rgb(self.palette.grid), (len(strokes), 1))
        for axis in range(2):
            colors[(strokes[:, :, 1 - axis] == 0).all(axis=1)] = rgb(self.palette.axes[axis])
        away = np.linalg.norm(strokes.mean(axis=1) - camera.focus[:2] / step, axis=1) / GRID_LINES
        alpha = np.clip(1.0 - away**2, 0, 1)[:, None] * 0.55
        height = np.zeros((len(strokes), 2, 1))
        shades = (np.hstack([colors, alpha]) * 255).astype(np.uint8)
        self.grid.show_segments(np.concatenate([strokes * step, height], axis=2)[away < 1], shades[away < 1])
