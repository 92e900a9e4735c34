"""A scene as the tools see it, without a window."""

import numpy as np
import pytest
from larviz_ui.display.section import Plane, cut
from larviz_ui.display.surface import Surface
from larviz_ui.viewport.camera import Camera

import larviz
from larviz.modelling.frames import Frame
from larviz.modelling.seeing.sight import Section, Sight


class Seen:
    """From the front right and above, or from other `angles`. With `section`, all above that z is taken away."""

    def __init__(self, scene, formula=None, angles=(-55, 28), section=None):
        self.part = larviz.build(scene, formula)
        points, triangles = self.part.mesh()
        self.surface = Surface(points, triangles, np.zeros(len(triangles), int), np.arange(len(triangles)))
        self.camera = Camera(azimuth=angles[0], elevation=angles[1])
        self.camera.fit(points)
        if section is not None:
            plane = Plane(np.array([0.0, 0, 1]), section)
            section = Section(Frame.facing(plane.normal, plane.origin), cut(points, triangles, plane)[0])
        self.sight = Sight(self.surface, section)

    def pixel(self, *point):
        return self.camera.project(np.array(point, float))

    def spot(self, *point, step=1, off=(0, 0)):
        return self.sight.spot(self.camera, self.pixel(*point) + off, step)

    def face(self, *point):
        return self.sight.under(self.camera, self.pixel(*point)).face


@pytest.fixture
def seen():
    return Seen


@pytest.fixture
def block():
    """40 by 30 by 10, from the origin."""
    return larviz.Scene([larviz.Node("Block", "box", {"size": [40, 30, 10]})])


@pytest.fixture
def disc():
    """The area of a circle of some sides."""
    return lambda radius, sides=32: sides / 2 * radius**2 * np.sin(2 * np.pi / sides)
