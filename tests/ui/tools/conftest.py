"""A user of the mouse tools, who counts steps: a click, a drag or one typed value."""

import numpy as np
import pytest
import trimesh
from PyQt6.QtCore import QPoint


class Maker:
    def __init__(self, user):
        self.user, self.steps, self.overlay = user, 0, user.viewport.overlay

    @property
    def tool(self):
        return self.user.viewport.tool

    def step(self, count=1):
        self.steps += count
        self.user.settle()
        assert not self.user.engine.problems

    def press(self, action):
        self.user.press(action)
        self.step()

    def menu(self, *path, answer=None):
        with self.user.answering(*([answer] if answer else [])):
            self.user.choose(*path)
        self.step(len(path) + bool(answer))

    def option(self, name):
        self.user.click(self.tool.options.buttons[name])
        self.step()

    def type(self, *values, then="Return"):
        for count, value in enumerate(values, 1):
            self.user.type(str(value))
            if key := "Tab" if count < len(values) else then:
                self.user.key(key)
            self.step()

    def key(self, name):
        self.user.key(name)
        self.step()

    def hover(self, *point, **options):
        self.user.move(self.overlay, self.user.pixel(*point), **options)

    def click(self, *point, **options):
        self.hover(*point)
        self.user.click_at(*point, **options)
        self.step()

    def drag(self, start, end):
        self.user.drag(self.overlay, self.at(start), self.at(end))
        self.step()

    def at(self, place):
        """Of a pixel, or of a point in space."""
        pixel = place if len(place) == 2 else self.user.viewport.camera.project(np.array(place, float))
        return QPoint(*np.round(pixel).astype(int).tolist())

    def exported(self, *names):
        """Export all formulas as STL, and read some of them back."""
        folder = self.user.folder / f"export_{self.steps}"
        folder.mkdir()
        self.menu("File", "Export All", answer=folder / "part.stl")
        meshes = [trimesh.load(next(folder.glob(f"*{name}.stl"))) for name in names]
        assert all(mesh.is_volume for mesh in meshes)
        return meshes


@pytest.fixture
def maker(user):
    user.viewport.canvas.setUpdatesEnabled(False)  # drawing in software would take most of the time
    yield Maker(user)
    user.viewport.canvas.setUpdatesEnabled(True)
