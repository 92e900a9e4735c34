"""A VTK actor that shows NumPy arrays without copying them."""

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the OpenGL mappers)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPlane, vtkPolyData
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkRenderer

from ..display.section import Plane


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

    def show(self, points: np.ndarray, cells: np.ndarray, colors: np.ndarray | None = None) -> None:
        """`cells` is (k, 2) or (k, 3), and `colors` (k, 3) uint8. An array that is shown already costs nothing."""
        self.prop.SetVisibility(len(cells) > 0)
        if not len(cells):
            self.cells = cells
            return
        if points is not self.points:
            self.points, holder = points, vtkPoints()
            holder.SetData(numpy_to_vtk(np.ascontiguousarray(points, float)))
            self.data.SetPoints(holder)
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

    def clip(self, plane: Plane | None) -> None:
        self._mapper.RemoveAllClippingPlanes()
        if plane:
            cutter, axis = vtkPlane(), np.eye(3)[plane.axis]
            cutter.SetOrigin(*(plane.level * axis))
            cutter.SetNormal(*(-plane.sign * axis))
            self._mapper.AddClippingPlane(cutter)
