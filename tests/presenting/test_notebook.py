"""Pictures and figures in a notebook."""

import io
import subprocess
import sys
from base64 import b64decode

import numpy as np
import pytest
from PIL import Image

import larviz
from larviz import nodes

NEAR, FAR = nodes.box("Near", 2, color="#ff0000"), nodes.box("Far", 2, color="#0000ff").translate([-1.5, 2.5, -1])


def pixels(thing):
    return np.asarray(Image.open(io.BytesIO(b64decode(thing._repr_mimebundle_()["image/png"])))).astype(int)


def html(thing):
    return thing._repr_mimebundle_(include=None, exclude=None)["text/html"]


def test_each_kind_has_a_picture_and_its_figures():
    scene = larviz.Scene([nodes.box("A", 2), nodes.box("B", 2).translate([1, 1, 1])], {"cut": "A - B"})
    algebra = larviz.arrange(scene)
    for thing, figure in ((scene, 7), (scene["A"], 8), (larviz.build(scene), 7), (algebra["A"], 8), (algebra, 3)):
        assert f">{figure}</td>" in html(thing) and "data:image/png" in html(thing)
        assert 0.15 < (pixels(thing)[..., 3] == 255).mean() < 0.7


@pytest.mark.parametrize("order", [1, -1])
def test_what_is_near_hides_what_is_far(order):
    seen = pixels(larviz.Scene([NEAR, FAR][::order]))
    red, blue = ((seen[..., channel] > 120).sum() for channel in (0, 2))
    assert red > 2 * blue > 0


def test_a_flat_ring_covers_its_area():
    covered = pixels(nodes.rectangle(4) - nodes.rectangle(2).translate([1, 1]))[..., 3] / 255
    assert covered.sum() / covered.any(axis=1).sum() ** 2 == pytest.approx(0.75, abs=0.01)


def test_what_has_no_picture_says_why():
    algebra = larviz.arrange([NEAR, FAR])
    assert "empty" in html(algebra.evaluate("Near & Far")) and "unbounded" in html(~algebra["Near"])
    assert "empty" in html(larviz.Scene()) and ">0</td>" in html(larviz.arrange([]))
    broken = html(nodes.mesh("<b>", "missing.stl"))
    assert "not built" in broken and "&lt;b&gt;" in broken and "<b>" not in broken


def test_it_takes_neither_qt_nor_vtk():
    code = "import sys, larviz; larviz.nodes.box(1)._repr_mimebundle_(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "PIL" in loaded and not {"PyQt6", "vtkmodules", "pyvista"} & set(loaded)
