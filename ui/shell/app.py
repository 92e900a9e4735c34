"""Starts the window."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..common import tuning
from ..worker.driver import Driver

if TYPE_CHECKING:
    from PyQt6.QtWidgets import QApplication

    from larviz.scene.model import Scene

    from .window import Window

FIRST_EXAMPLE = "rounded_cube.larviz"


def application() -> "QApplication":
    """The application, set up for VTK. The OpenGL format must be known before any window is."""
    os.environ["QT_API"] = "pyqt6"  # pyvistaqt and qtawesome would take whichever binding they find first
    from PyQt6.QtGui import QSurfaceFormat
    from PyQt6.QtWidgets import QApplication

    surface = QSurfaceFormat()
    surface.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setVersion(3, 2)
    QSurfaceFormat.setDefaultFormat(surface)
    app: object = QApplication.instance() or QApplication(["larviz"])
    assert isinstance(app, QApplication)
    app.setApplicationName("larviz")
    app.setStyle("Fusion")
    return app


def start(source: "Path | Scene | None") -> "tuple[QApplication, Window]":
    """Show the window on a scene or a file, on recovered work, or else on the first example."""
    # The worker starts first, and imports the kernel while this process imports Qt and VTK.
    driver = Driver()
    gc.disable()  # collections during the imports find nothing, and take a tenth of the start
    tuning.defer_rare_imports()
    tuning.defer("matplotlib.pyplot")  # PyVista imports it for charts, which we do not draw
    app = application()
    from ..common.locations import EXAMPLES
    from .mishaps import Mishaps
    from .window import Window

    window = Window(driver)
    sys.excepthook = Mishaps(window, window.recovery.write)
    window.show()
    if not isinstance(source, Path | None):
        window.session.document.open(source, title=source.path.stem if source.path else "Untitled")
    elif not window.recovery.offer(window):
        with window.session.telling_errors():
            window.files.open(source or EXAMPLES / FIRST_EXAMPLE)
    # What is imported stays for good; a full collection that walked it would stall the window.
    gc.freeze()
    gc.enable()
    return app, window


def run(source: "Path | Scene | None") -> int:
    app, window = start(source)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would hold Ctrl+C back; the autosave stays
    status = app.exec()
    from PyQt6 import sip

    sip.delete(window)  # the interpreter might else destroy it after the application, and crash
    return status
