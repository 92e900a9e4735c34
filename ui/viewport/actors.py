"""VTK actors that show NumPy arrays without copying them."""

from typing import TYPE_CHECKING

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the OpenGL mappers)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPlane, vtkPolyData
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkRenderer

from ..display.creases import NO_LINES, Lines
from ..display.section import Plane

if TYPE_CHECKING:
    from .camera import Camera

# Beyond this many gentle edges, finding the silhouette at each turn of the camera would cost more than drawing.
MOST_GENTLE = 400_000
# The lines of a feature narrower than so many pixels would blacken it, so they fade, down to this opacity.
CLEAR_PIXELS, FAINTEST = 7, 0.25
# A long line counts as this share of its length wide, so that the rim of a thin wall still shows.
SLENDER = 0.08


def rgb(color: str) -> tuple[float, float, float]:
    """From "#rrggbb" to three shares."""
    red, green, blue = bytes.fromhex(color[1:7])
    return red / 255, green / 255, blue / 255


class Actor:
    """Triangles or lines. Of surfaces in one place, that with the higher `lift` shows."""

    def __init__(self, renderer: vtkRenderer, *, lit: bool = False, width: float = 1, lift: float = 0) -> None:
        self.data, self._mapper, self.prop = vtkPolyData(), vtkPolyDataMapper(), vtkActor()
        self.points, self.cells = np.zeros((0, 3)), np.zeros((0, 3), np.int64)
        self.colors: np.ndarray | None = None
        self.normals: np.ndarray | None = None
        self.width = width
        self._mapper.SetInputData(self.data)
        self._mapper.SetColorModeToDirectScalars()
        self._mapper.SetScalarModeToUseCellData()
        # Surfaces step back by their slope, so that the edges on them are never half hidden.
        self._mapper.SetResolveCoincidentTopologyToPolygonOffset()
        self._mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1.0 - lift / 4, 2 - lift)
        self._mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, 2 - lift)
        self.prop.SetMapper(self._mapper)
        self.prop.SetVisibility(False)
        look = self.prop.GetProperty()
        look.SetLighting(lit)
        look.SetAmbient(0.55 if lit else 0)
        look.SetDiffuse(0.54 if lit else 1)
        renderer.AddActor(self.prop)

    def show(
        self, points: np.ndarray, cells: np.ndarray, colors: np.ndarray | None = None, normals: np.ndarray | None = None
    ) -> None:
        """`cells` is (k, 2) or (k, 3), `colors` (k, 3) uint8, and `normals` (p, 3) float32.

        Without normals, shading is flat. An array that is shown already costs nothing.
        """
        self.prop.SetVisibility(len(cells) > 0)
        if not len(cells):
            self.cells = cells
            return
        if points is not self.points:
            self.points, holder = points, vtkPoints()
            holder.SetData(numpy_to_vtk(np.ascontiguousarray(points, float)))
            self.data.SetPoints(holder)
        if normals is not self.normals:
            self.normals = normals
            self.data.GetPointData().SetNormals(None if normals is None else numpy_to_vtk(normals))
        if cells is not self.cells:
            self.cells, array, corners = cells, vtkCellArray(), cells.shape[1]
            # The cell array borrows this memory, and keeps no hold on its owner.
            self._ids = numpy_to_vtk(np.ascontiguousarray(cells, np.int32).ravel())
            array.SetData(corners, self._ids)
            (self.data.SetPolys if corners == 3 else self.data.SetLines)(array)
        if colors is not self.colors:
            self.colors = colors
            self.data.GetCellData().SetScalars(None if colors is None else numpy_to_vtk(np.ascontiguousarray(colors)))

    def show_segments(self, segments: np.ndarray, colors: np.ndarray | None = None) -> None:
        """`segments` is (k, 2, 3)."""
        if not len(segments):
            self.hide()
            return
        self.show(segments.reshape(-1, 3), np.arange(2 * len(segments)).reshape(-1, 2), colors)

    def hide(self) -> None:
        self.prop.SetVisibility(False)

    @property
    def visible(self) -> bool:
        return bool(self.prop.GetVisibility())

    def paint(self, color: str | None = None, opacity: float = 1) -> None:
        if color:
            self.prop.GetProperty().SetColor(*rgb(color))
        self.prop.GetProperty().SetOpacity(opacity)

    def set_pixel_ratio(self, ratio: float) -> None:
        self.prop.GetProperty().SetLineWidth(self.width * ratio)

    def clip(self, plane: Plane | None) -> None:
        self._mapper.RemoveAllClippingPlanes()
        if plane:
            cutter = vtkPlane()
            cutter.SetOrigin(*plane.origin)
            cutter.SetNormal(*-plane.normal)
            self._mapper.AddClippingPlane(cutter)


class Linework(Actor):
    """Creases, and beside them the silhouette of round faces, which follows the camera."""

    def __init__(self, renderer: vtkRenderer, *, width: float = 1, lift: float = 0) -> None:
        super().__init__(renderer, width=width, lift=lift)
        self.silhouette = Actor(renderer, width=width, lift=lift)
        self._lines, self._places, self._all_edges = NO_LINES, self.points, False
        self._detail: np.ndarray | None = None
        # Worked out at the next drawing, and kept until the lines or the colour change.
        self._levels: np.ndarray | None = None  # (2k,) of the planes beside the gentle edges
        self._faded_for = 0.0  # the size of a pixel

    def show(
        self, points: np.ndarray, cells: np.ndarray, colors: np.ndarray | None = None, normals: np.ndarray | None = None
    ) -> None:
        super().show(points, cells, colors, normals)
        self._lines, self._detail = NO_LINES, None
        self.silhouette.hide()

    def show_lines(
        self, points: np.ndarray, lines: Lines, all_edges: bool = False, detail: np.ndarray | None = None
    ) -> None:
        """With the (p,) width of the finest feature at each point, the lines of those too fine to see are faint."""
        if lines is not self._lines or points is not self._places or all_edges != self._all_edges:
            self.show(points, lines.all if all_edges else lines.sharp)
            self._lines, self._places, self._all_edges, self._detail = lines, points, all_edges, detail
            self._levels, self._faded_for = None, 0.0

    def look(self, camera: "Camera") -> None:
        # In steps, so that most turns of the wheel change nothing.
        pixel = 2 ** (round(3 * np.log2(camera.pixel(camera.focus))) / 3)
        if self.visible and self._detail is not None and pixel != self._faded_for:
            super().show(self.points, self.cells, self._faded(self.cells, pixel))
            self._faded_for = pixel
        gentle, normals = self._lines.gentle, self._lines.beside.reshape(-1, 3)
        if self._all_edges or not 0 < len(gentle) <= MOST_GENTLE:
            return
        if self._levels is None:
            self._levels = np.einsum("ij,ij->i", normals, self._places.take(np.repeat(gentle[:, 0], 2), axis=0))
        # A facet that is seen edge on counts as turned away, whatever rounding makes of it.
        seen = normals @ camera.axes[2] > 1e-9 if camera.parallel else normals @ camera.eye > self._levels
        rim = gentle.compress(seen[::2] != seen[1::2], axis=0)
        self.silhouette.show(self._places, rim, self._faded(rim, pixel))

    def _faded(self, ends: np.ndarray, pixel: float) -> np.ndarray | None:
        """(k, 4) uint8 colours, or None if no line need be faint."""
        if self._detail is None:
            return None
        tails, heads = self._places.take(ends.T, axis=0)
        widths = np.maximum(np.maximum(*self._detail.take(ends.T)), SLENDER * np.linalg.norm(heads - tails, axis=1))
        if not (widths < CLEAR_PIXELS * pixel).any():
            return None
        colors = np.tile(np.append(self.prop.GetProperty().GetColor(), 1), (len(ends), 1))
        colors[:, 3] = np.maximum(np.minimum(widths, CLEAR_PIXELS * pixel) / (CLEAR_PIXELS * pixel), FAINTEST)
        return (255 * colors).astype(np.uint8)

    def hide(self) -> None:
        super().hide()
        self._lines, self._detail = NO_LINES, None
        self.silhouette.hide()

    def paint(self, color: str | None = None, opacity: float = 1) -> None:
        if color and rgb(color) != self.prop.GetProperty().GetColor():
            self._faded_for = 0.0
        super().paint(color, opacity)
        self.silhouette.paint(color, opacity)

    def set_pixel_ratio(self, ratio: float) -> None:
        super().set_pixel_ratio(ratio)
        self.silhouette.set_pixel_ratio(ratio)

    def clip(self, plane: Plane | None) -> None:
        super().clip(plane)
        self.silhouette.clip(plane)
