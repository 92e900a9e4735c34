"""Make the pictures of the docs and the README from the real window: all, or the sets that are named.

xvfb-run -a -s "-screen 0 1280x720x24" python docs/make_pictures.py [readme] [guide] [enclosure] [sketch] [inspecting]
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from larviz_ui.common.locations import EXAMPLES
from larviz_ui.panels.matrices.content import Pointer
from larviz_ui.shell.app import start
from PIL import Image
from PyQt6 import sip
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest

from larviz import Node, Scene
from larviz.scene import edit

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
ACROSS = {"center": True, "rotate": [90, 0, 0], "sides": 64, "translate": [0, 0, "axis"]}
PLATE = Node("Plate", "box", {"size": [76, 26, 8], "translate": [-38, -13, 0]})
BOLT = Node("Bolt", "cylinder", {"radius": 3.3, "height": 8, "translate": [-29, 0, 0]})
WEB = Node("Profile", "polygon", {"points": [[-22, 8], [22, 8], [14, "axis"], [-14, "axis"]]})
BEARING_BLOCK = Scene(
    [
        Node("Foot", "fillet", {"radius": 8, "edges": [[x, y, 4] for x in (-38, 38) for y in (-13, 13)]}, [PLATE]),
        Node("Web", "extrude", {"height": 12, "center": True, "rotate": [90, 0, 0]}, [WEB]),
        Node("Housing", "cylinder", {"radius": 17, "height": 22, **ACROSS}),
        Node("Bore", "cylinder", {"radius": "bearing / 2", "height": 22, **ACROSS}),
        Node("Bolts", "pattern", {"count": 2, "step": [58, 0, 0]}, [BOLT]),
        Node("Oil", "cylinder", {"radius": 2, "height": 20, "translate": [0, 0, "axis"]}),
        Node("Whole", "copy", {"of": "block", "translate": [-40, -28, 2]}),
    ],
    {"block": "Foot | Web | Housing - Bore - Bolts - Oil"},
    {"axis": 28, "bearing": 22},
)


class Studio:
    """The window, worked as a user would."""

    def __init__(self, window):
        self.window, self.viewport = window, window.viewport
        self.document, self.view = window.session.document, window.session.view

    def settle(self):
        QTest.qWait(300)
        while self.window.session.engine.busy:
            QTest.qWait(300)

    def open(self, scene, title):
        self.document.open(scene, title=title)
        self.view.set(view="result")
        self.settle()

    def example(self, name):
        self.document.history.setClean()
        self.window.files.open(EXAMPLES / f"{name}.larviz")
        self.settle()

    def tab(self, title):
        self.window.docks.by_title[title].raise_()

    def run(self, action, *options):
        self.window.menus.actions[action].trigger()
        self.choose(*options)

    def choose(self, *options):
        for option in options:
            self.viewport.tool.options.buttons[option].click()
        self.settle()

    def type(self, text):
        self.window.activateWindow()  # with no window manager, nothing does that after a dialog
        QTest.qWaitForWindowActive(self.window)
        for letter in text:
            keys = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}
            QTest.keyClick(self.window.focusWidget(), keys.get(letter, letter))
        self.settle()

    def hover(self, *point):
        pixel = QPoint(*np.round(self.viewport.camera.project(np.array(point, float))).astype(int).tolist())
        self._mouse = self.viewport.mapTo(self.window, pixel)
        QTest.mouseMove(self.window.windowHandle(), self._mouse)
        self.settle()

    def click(self, *point):
        self.hover(*point)
        QTest.mouseClick(self.window.windowHandle(), Qt.MouseButton.LeftButton, pos=self._mouse)
        self.settle()

    def look(self, azimuth, elevation, zoom=1.0):
        self.viewport.fit()
        camera = self.viewport.camera
        camera.azimuth, camera.elevation, camera.reach = azimuth, elevation, camera.reach / zoom
        self.viewport.camera_moved()

    def save(self, name, width=None, few_colors=False):
        """The window, or with a width the view alone."""
        self.settle()
        if not width or self.document.proposal:  # the panels' checks, and a tool's preview, come a little later
            QTest.qWait(4000)
        path = IMAGES / f"{name}.png"
        (self.viewport if width else self.window).grab().save(str(path))
        image = Image.open(path).convert("RGB")
        if width:
            image = image.resize((width, round(image.height * width / image.width)), Image.Resampling.LANCZOS)
        if few_colors:
            image = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
        image.save(path, optimize=True)


def readme(studio):
    studio.open(BEARING_BLOCK, "bearing block")
    studio.view.set(view="atoms", explode=1.2)
    studio.tab("Parameters")
    studio.document.select(["Bore"])
    studio.look(-62, 20, zoom=1.75)
    studio.viewport.camera.pan(np.array([0, -25]))
    studio.save("window")
    studio.tab("Formulas")


def guide(studio):
    document, view = studio.document, studio.view
    studio.example("rounded_cube")
    for name, explode in (("result", 0.0), ("atoms", 0.7), ("faces", 0.25), ("solids", 0.0)):
        view.set(view=name, explode=explode)
        studio.viewport.fit()
        studio.save(name, 420)

    studio.open(BRACKET, "bracket")
    document.select(["Right"])
    studio.save("bracket")
    document.select([])
    document.switch("pegged")
    view.set_tool("shape")
    studio.settle()
    studio.hover(48, 12, 12)
    studio.save("picking")

    studio.window.set_theme("dark")
    studio.example("rounded_cube")
    studio.tab("Topology")
    view.set(view="atoms", section_axis=1, section_share=0.38, section_sign=-1)
    studio.save("section")
    studio.tab("Atoms")
    studio.example("random_circles")
    view.set(explode=0.25)
    studio.viewport.fit()
    studio.save("plane")
    studio.window.set_theme("light")


def enclosure(studio):
    def save(name):
        studio.save(f"enclosure_{name}", 520, few_colors=True)

    studio.open(Scene([Node("Box", "box", {"size": [80, 50, 30]})]), "enclosure")
    studio.document.select(["Box"])
    studio.look(-55, 35)
    save("box")
    studio.run("tool_fillet", "parallel")
    studio.click(80, 0, 10)
    studio.type("6")
    save("fillet")
    studio.type("\n")
    studio.run("tool_hollow")
    studio.click(30, 25, 30)
    studio.look(-75, 66)
    studio.run("add_cylinder", "corners")
    studio.type("6\t24\n")
    studio.hover(10, 40, 2)
    save("bosses")
    studio.click(10, 40, 2)
    studio.run("add_cylinder", "hole", "corners")
    studio.type("2.5\t10\n")
    studio.click(10, 40, 26)
    studio.look(-50, 35)
    studio.run("add_box", "wall")
    studio.type("16\t8\n")
    studio.hover(80, 25, 15)
    save("cut_out")
    studio.click(80, 25, 15)
    studio.run("add_text")
    studio.type("larviz\t10\n")
    studio.click(40, 0, 15)
    studio.run("tool_lid")
    studio.hover(40, 1, 30)
    save("lid")
    studio.click(40, 1, 30)
    studio.document.edit("Set length", edit.set_parameter(studio.document.scene, "length", 120), formula="result")
    studio.settle()
    studio.window.banners.news.hide()
    studio.look(-55, 35, zoom=1.2)
    save("longer")


def sketch(studio):
    studio.open(Scene([Node("Plate", "box", {"size": [60, 40, 8]})]), "sketch")
    studio.run("tool_sketch")
    studio.click(10, 10, 8)
    studio.choose("rectangles")
    studio.click(10, 10, 8)
    studio.click(40, 30, 8)
    studio.choose("circles")
    studio.click(40, 20, 8)
    studio.hover(47, 20, 8)
    studio.type("14")
    studio.save("sketch_strokes", 520, few_colors=True)
    studio.type("\n\n")
    studio.click(20, 20, 8)
    studio.click(44, 20, 8)
    studio.look(-60, 35, zoom=1.1)
    studio.type("6")
    studio.save("sketch_pull", 520, few_colors=True)
    studio.view.set_tool("move")


def inspecting(studio):
    window = studio.window
    studio.open(Scene(BEARING_BLOCK.nodes[:-1], BEARING_BLOCK.formulas, BEARING_BLOCK.parameters), "bearing block")
    studio.tab("Contacts")
    while not window.contacts.model.rowCount():
        studio.settle()
    names = [window.contacts.model.pairs.named(pair) for pair in window.contacts.model.rows]
    window.contacts.table.selectRow(names.index(("Housing", "Oil")))
    studio.settle()
    studio.save("contacts")

    window.set_theme("dark")
    cubes = [Node("A", "box", {"size": 2}), Node("B", "box", {"size": 2, "translate": [1, 1, 1]})]
    studio.open(Scene(cubes), "two cubes")
    studio.run("matrices")
    studio.settle()
    studio.look(-50, 22, zoom=1.15)
    window.matrices.view.hovered.emit(Pointer(row=int(window.matrices.view.matrix.product.inner.argmax())))
    studio.save("matrices")
    studio.run("matrices")
    window.set_theme("light")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as settings:
        os.environ["LARVIZ_CONFIG_DIR"] = settings
        _app, main_window = start(None)
        sys.excepthook = sys.__excepthook__
        main_window.showNormal()
        main_window.resize(1280, 720)
        main_window.set_theme("light")
        main_window.activateWindow()
        for make in (readme, guide, enclosure, sketch, inspecting):
            if make.__name__ in sys.argv or len(sys.argv) == 1:
                make(Studio(main_window))
        main_window.session.document.history.setClean()
        main_window.close()
        sip.delete(main_window)
