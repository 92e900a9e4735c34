"""Make the pictures of the guide and the README from the real window.

xvfb-run -a -s "-screen 0 1280x720x24" python docs/make_pictures.py
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from larviz_ui.common.locations import EXAMPLES
from larviz_ui.shell.app import start
from PIL import Image
from PyQt6 import sip
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest

from larviz import Node, Scene

IMAGES = Path(__file__).parent / "images"
HOLE = {"radius": 4, "height": 12}
BRACKET = Scene(
    [
        Node("Base", "box", {"size": ["width", 30, 4]}),
        Node("Wall", "box", {"size": ["width", 4, 25], "translate": [0, 26, 0]}),
        Node("Left", "cylinder", {**HOLE, "translate": [12, 12, 0]}),
        Node("Right", "cylinder", {**HOLE, "translate": ["width - 12", 12, 0]}),
    ],
    {"bracket": "Base | Wall - Left - Right", "pegged": "Base | Wall | Left - Right"},
    {"width": 60},
)


def settle(window):
    QTest.qWait(300)
    while window.session.engine.busy:
        QTest.qWait(300)


def save(window, name, widget=None):
    settle(window)
    (widget or window).grab().save(str(IMAGES / name))
    Image.open(IMAGES / name).convert("RGB").save(IMAGES / name, optimize=True)


def make(window):
    document, view, viewport = window.session.document, window.session.view, window.viewport
    window.set_theme("light")
    settle(window)
    view.set(view="atoms", explode=1.1)
    window.docks.by_title["Parameters"].raise_()
    viewport.fit()
    save(window, "window.png")

    window.docks.by_title["Properties"].raise_()
    for name, explode in (("result", 0.0), ("atoms", 0.7), ("faces", 0.25), ("solids", 0.0)):
        view.set(view=name, explode=explode)
        viewport.fit()
        settle(window)
        viewport.image().scaledToWidth(420, Qt.TransformationMode.SmoothTransformation).save(
            str(IMAGES / f"{name}.png")
        )

    view.set(view="result")
    document.open(BRACKET, title="bracket")
    document.select(["Right"])
    save(window, "bracket.png")

    document.select([])
    document.switch("pegged")
    view.set_tool("shape")
    settle(window)
    peg = QPoint(*map(int, viewport.camera.project(np.array([48, 12, 12]))))
    QTest.mouseMove(window.windowHandle(), viewport.mapTo(window, peg))
    save(window, "picking.png")

    window.set_theme("dark")
    window.files.open(EXAMPLES / "rounded_cube.larviz")
    window.docks.by_title["Topology"].raise_()
    settle(window)
    view.set(view="atoms", section_axis=1, section_share=0.38, section_sign=-1)
    save(window, "section.png")

    window.docks.by_title["Atoms"].raise_()
    window.files.open(EXAMPLES / "random_circles.larviz")
    settle(window)
    view.set(explode=0.25)
    viewport.fit()
    save(window, "plane.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as settings:
        os.environ["LARVIZ_CONFIG_DIR"] = settings
        _app, main_window = start(None)
        sys.excepthook = sys.__excepthook__
        main_window.showNormal()
        main_window.resize(1280, 720)
        make(main_window)
        main_window.close()
        sip.delete(main_window)
