"""Cells as places, and matrices as pixels."""

import numpy as np
import pytest
from scipy import sparse

import larviz
from larviz import nodes
from larviz.inspection.cells import Cells
from larviz.inspection.contacts import shared_place
from larviz.inspection.sparsity import MINUS, PLUS, Sparsity

SPACE = [nodes.box("A", 4), nodes.box("B", [1, 1, 6], center=True).rotate([5, 10, 20]).translate([2, 2, 2])]
PLANE = [nodes.rectangle("A", 4), nodes.rectangle("B", 2).translate([1, 1])]


def area(triangles):
    return np.linalg.norm(np.cross(*(triangles[:, 1:] - triangles[:, :1]).transpose(1, 0, 2)), axis=1).sum() / 2


def test_the_normal_of_a_face_points_out_of_the_atom_where_its_sign_is_plus():
    algebra = larviz.arrange(SPACE)
    cells = Cells(algebra)
    for atom in range(algebra.atom_count + 1):
        place = cells.place((3, atom))
        assert area(place.triangles) == pytest.approx(algebra.facet_sizes[cells.boundary((3, atom))[0]].sum())
        for (foot, normal), sign in zip(place.normals, place.normal_signs, strict=True):
            assert algebra.locate(foot - 1e-4 * sign * normal) == atom != algebra.locate(foot + 1e-4 * sign * normal)


def test_in_the_plane_an_atom_is_left_of_an_edge_where_its_sign_is_plus():
    algebra = larviz.arrange(PLANE)
    cells = Cells(algebra)
    for atom in range(3):
        place = cells.place((2, atom))
        assert area(place.triangles) == pytest.approx(algebra.sizes[atom] if atom else 0) and len(place.arrows) >= 4
        for (tail, head), sign in zip(place.arrows, place.arrow_signs, strict=True):
            assert algebra.locate((tail + head) / 2 + 1e-4 * sign * np.cross([0, 0, 1], head - tail)) == atom


def test_an_edge_runs_from_minus_to_plus():
    place = Cells(larviz.arrange(SPACE)).place((1, 7))
    ends = {sign: point for point, _, sign in place.labels}
    assert np.array_equal(place.arrows, [[ends[-1], ends[1]]])


def test_an_overlap_in_the_plane_is_filled():
    place = shared_place(larviz.arrange(PLANE), "A", "B")
    assert (area(place.triangles), len(place.outline), len(place.segments)) == (4, 4, 0)


def test_pixels_show_every_entry_and_no_other():
    random, shape = np.random.default_rng(0), np.array([1 << 18, 1 << 17])
    rows = np.arange(shape[0])
    columns = np.where(random.random(len(rows)) < 0.002, random.integers(shape[1], size=len(rows)), rows // 2)
    signs = np.where(rows % 5000 < 2500, 1, -1)
    matrix = Sparsity(sparse.coo_array((signs, (rows, columns)), shape=shape))
    for start, span in ((np.array([0, 0]), shape), (np.array([8192, 4096]), np.array([2048, 1024]))):
        y, x = (rows - start[0]) * 256 // span[0], (columns - start[1]) * 256 // span[1]
        inside, expected = (y >= 0) & (y < 256) & (x >= 0) & (x < 256), np.zeros((256, 256), np.uint8)
        np.bitwise_or.at(expected, (y[inside], x[inside]), np.where(signs > 0, PLUS, MINUS)[inside].astype(np.uint8))
        assert np.array_equal(matrix.pixels(start, start + span, np.array([256, 256])), expected)
