"""`larviz render`: the picture that the window would show, without a window."""

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np

from larviz.errors import LarvizError, LarvizWarning
from larviz.files.opening import load
from larviz.formats import atomic
from larviz.scene.check import formula_texts

from ..display.picture import Picture
from ..display.scenes import picture_of
from ..style.palettes import LIGHT
from ..viewport.camera import Camera

SIZE = 1280, 960
FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.Render()
raise SystemExit(0 if "OpenGL version" in window.ReportCapabilities() else 1)
"""


def render(path: Path, out: Path, formula: str | None = None, view: str = "result", explode: float = 0.0) -> None:
    """Save a picture of a formula, given by its name or its text; by default the scene's first."""
    if out.suffix.lower() not in FORMATS:
        raise LarvizError(f"{out.name}: a picture is saved as .png or .jpg.")
    scene = load(path)
    text = next(iter(formula_texts(scene, [formula] if formula else None).values()), "none")
    _require_opengl()
    picture = picture_of(scene, text, view, explode)
    if not len(picture.body.chosen):
        warnings.warn("The picture shows no surface: the result is empty.", LarvizWarning, stacklevel=2)

    from PIL import Image

    with atomic.write(out) as file:
        Image.fromarray(_draw(picture)).save(file, FORMATS[out.suffix.lower()])


def _require_opengl() -> None:
    """Try in another process first: where VTK finds no OpenGL, it crashes."""
    if sys.platform == "linux" and subprocess.run([sys.executable, "-P", "-c", _PROBE], capture_output=True).returncode:
        raise LarvizError(
            "There is no OpenGL to draw with. Install EGL and Mesa (on Debian: libegl1 and libgl1-mesa-dri), "
            "or run the command under xvfb-run."
        )


def _draw(picture: Picture) -> np.ndarray:
    """(height, width, 3) uint8."""
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkObject
    from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkWindowToImageFilter

    from ..viewport.stage import Stage

    vtkObject.GlobalWarningDisplayOff()  # it complains of a missing display before it turns to EGL
    window, grabber = vtkRenderWindow(), vtkWindowToImageFilter()
    stage, camera = Stage(window, vtkRenderer(), LIGHT), Camera(size=SIZE, flat=picture.model.dimension == 2)
    stage.show(picture)
    camera.fit(picture.drawn_points())
    stage.look(camera, grid=False)
    window.SetOffScreenRendering(True)
    window.SetSize(*SIZE)
    window.Render()
    grabber.SetInput(window)
    grabber.ReadFrontBufferOff()
    grabber.Update()
    pixels = vtk_to_numpy(grabber.GetOutput().GetPointData().GetScalars()).reshape(SIZE[1], SIZE[0], 3)[::-1].copy()
    window.Finalize()
    return pixels
