"""Seeded random scenes: in general position, and on a lattice where almost everything touches."""

from functools import reduce
from itertools import product
from operator import and_, or_, sub

import numpy as np
import pytest
import shapely
from manifold3d import Manifold, Mesh64
from scipy import ndimage
from scipy.spatial.transform import Rotation

import larviz
from larviz import nodes

TETRAHEDRON = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]


def general(random, name):
    place = {"rotate": random.uniform(0, 360, 3), "translate": random.uniform(-0.7, 0.7, 3)}
    place["scale"] = random.choice([-1, 1], 3) * random.uniform(0.7, 1.3, 3)
    return [
        nodes.box(name, random.uniform(0.5, 2, 3), center=True, **place),
        nodes.cylinder(name, 0.6, 2, top_radius=float(random.choice([0, 0.3, 0.6])), sides=7, center=True, **place),
        nodes.sphere(name, 1, sides=7, rings=5, **place),
        nodes.torus(name, 1, 0.4, sides=6, rings=5, **place),
    ][random.integers(4)]


def lattice_box(random, name):
    return nodes.box(name, random.integers(1, 4, 3), translate=random.integers(0, 4, 3))


def lattice_tetrahedron(random, name):
    while abs(np.linalg.det((corners := random.integers(0, 4, (4, 3)))[1:] - corners[0])) < 0.5:
        pass
    return nodes.polyhedron(name, corners, TETRAHEDRON)


def scene(kind, seed, count=4):
    random = np.random.default_rng(seed)
    return [kind(random, f"S{k}") for k in range(count)]


def signature(algebra, digits=7):
    """The atoms, whatever their order and that of the solids."""
    held = algebra.membership[1:, np.argsort(algebra.solids)].tolist()
    return sorted(zip(held, np.round(algebra.sizes[1:] + 1e-3 / 7, digits).tolist()))


def peer(node):
    points, triangles = larviz.arrange(node)[node.name].mesh()
    return Manifold(Mesh64(points, triangles.astype(np.uint64)))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", [general, lattice_box, lattice_tetrahedron])
def test_random_solids(kind, seed, closed_volume):
    solids = scene(kind, seed)
    algebra = larviz.arrange(solids)
    first, second, third = (algebra.complex.boundary(k) for k in (1, 2, 3))
    assert not (first @ second).count_nonzero() and not (second @ third).count_nonzero()
    assert not third.sum(axis=1).any() and set(np.concatenate([first.data, second.data, third.data])) == {-1, 1}

    backward = larviz.arrange(solids[::-1])
    assert (backward.complex.counts, signature(backward)) == (algebra.complex.counts, signature(algebra))

    ours, theirs = [algebra[node.name] for node in solids], [peer(node) for node in solids]
    for solid, other in zip(ours, theirs):
        assert algebra.sizes[solid.atoms].sum() == pytest.approx(other.volume())
    for operation, twin in ((or_, Manifold.__add__), (sub, sub), (and_, Manifold.__xor__)):
        result, volume = reduce(operation, ours), pytest.approx(reduce(twin, theirs).volume(), abs=1e-9)
        assert result.volume == volume and closed_volume(*result.mesh()) == volume

    a, b, c, _ = ours
    assert ~(a | b) == ~a & ~b and a & (b | c) == (a & b) | (a & c) and a | (a & b) == a
    assert a ^ b == (a - b) | (b - a) and a | ~a == algebra["all"] and a & ~a == algebra["none"]

    some = algebra.select(np.random.default_rng(seed).random(algebra.atom_count + 1) < 0.5) - ~reduce(or_, ours)
    assert closed_volume(*some.mesh()) == pytest.approx(some.volume)


@pytest.mark.parametrize("seed", range(6))
def test_each_atom_is_in_the_solids_that_hold_its_interior_point(seed):
    solids = scene(general, seed, 3)
    algebra = larviz.arrange(solids)
    points = algebra.interior_points
    assert [algebra.locate(point) for point in points] == list(range(len(points)))
    for column, node in zip(algebra.membership.T, solids):
        corners, triangles = larviz.arrange(node)[node.name].mesh()
        a, b, c = rays = corners[triangles].transpose(1, 0, 2)[:, None] - points[:, None]
        a, b, c = rays / np.linalg.norm(rays, axis=-1, keepdims=True)
        angles = np.arctan2((a * np.cross(b, c)).sum(-1), 1 + (a * b + b * c + c * a).sum(-1))
        assert (np.rint(angles.sum(axis=1) / (2 * np.pi)) == column).all()


@pytest.mark.parametrize("seed", range(10))
def test_lattice_boxes_have_the_atoms_that_voxels_give(seed):
    solids = scene(lattice_box, seed, 7)
    voxels = np.zeros((8, 8, 8), dtype=int)
    for bit, node in enumerate(solids):
        low, size = np.array(node.fields["translate"]) + 1, node.fields["size"]
        voxels[tuple(map(slice, low, low + size))] += 1 << bit
    expected = [np.bincount(ndimage.label(voxels == code)[0].ravel())[1:] for code in np.unique(voxels)]
    assert sorted(larviz.arrange(solids).sizes[1:]) == pytest.approx(sorted(np.concatenate(expected)[1:]))


def turned_alone(node, angles):
    """As a user would place it: by the same angles, and an offset worked out in floats."""
    shift = np.array([1, -2, 3]) * int(node.name[1:]) if node.type == "polyhedron" else node.fields["translate"]
    own = {"points": np.array(node.fields["points"]) - shift} if node.type == "polyhedron" else {}
    place = {"rotate": angles, "translate": Rotation.from_euler("xyz", angles, degrees=True).apply(np.array(shift))}
    return larviz.Node(node.name, node.type, {**node.fields, **own, **place})


@pytest.mark.parametrize("seed", range(25))
def test_boxes_turned_one_by_one_keep_their_atoms(seed):
    solids, angles = scene(lattice_box, seed, 6), np.random.default_rng(seed).uniform(0, 360, 3)
    ideal, turned = larviz.arrange(solids), larviz.arrange([turned_alone(node, angles) for node in solids])
    assert (turned.complex.counts, signature(turned)) == (ideal.complex.counts, signature(ideal))
    assert turned.moved < 1e-12


@pytest.mark.parametrize("seed", range(25))
def test_tetrahedra_turned_one_by_one_keep_their_atoms(seed):
    """Their edges cross each other and lie in each other's faces, which closes necks to a point."""
    solids, angles = scene(lattice_tetrahedron, seed, 3), np.random.default_rng(seed).uniform(0, 360, 3)
    turned = larviz.arrange([turned_alone(node, angles) for node in solids])
    assert signature(turned) == signature(larviz.arrange(solids))
    assert [turned.locate(point) for point in turned.interior_points] == list(range(turned.atom_count + 1))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", [lattice_box, lattice_tetrahedron])
def test_without_tolerance_rounding_noise_still_gives_closed_solids(kind, seed, closed_volume):
    solids, angles = scene(kind, seed), np.random.default_rng(seed).uniform(0, 360, 3)
    ideal = larviz.arrange(solids)
    noisy = larviz.arrange(larviz.Scene([turned_alone(node, angles) for node in solids], tolerance=0))
    assert noisy.moved == 0
    for formula in ("S0 | S1 | S2 | S3", "S0 - S1 - S2", "S0 ^ S1 ^ S2 ^ S3"):
        assert closed_volume(*noisy.evaluate(formula).mesh()) == pytest.approx(ideal.evaluate(formula).volume, abs=1e-9)


@pytest.mark.parametrize(("seed", "lattice"), list(product(range(8), [False, True])))
def test_random_segments_enclose_what_geos_finds(seed, lattice):
    random = np.random.default_rng(seed)
    lines = random.integers(0, 5, (25, 2, 2)) if lattice else random.random((40, 2, 2))
    lines = lines[(lines[:, 0] != lines[:, 1]).any(axis=1)]
    rooms = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.linestrings(lines))]))
    algebra = larviz.arrange(nodes.segments("Lines", lines))
    assert sorted(algebra.sizes[1:]) == pytest.approx(sorted(area for area in shapely.area(rooms) if area > 1e-12))
    assert not algebra.membership.any()


@pytest.mark.parametrize("seed", range(30))
def test_tangles_that_are_off_by_about_the_tolerance_stay_closed(seed, closed_volume):
    """A ball with its vertices thrown onto a small lattice folds through itself, and has triangles of no area."""
    random = np.random.default_rng(seed)
    tolerance = random.choice([1e-9, 1e-3, 0.1])
    points, triangles = larviz.arrange(nodes.sphere("Ball", 1, sides=6, rings=4))["Ball"].mesh()
    tangle = nodes.polyhedron("S0", random.integers(0, 3, points.shape), triangles)
    other = nodes.box(
        "S1", [2, 2, 1], translate=random.normal(0, tolerance / 2, 3), rotate=random.normal(0, 10 * tolerance, 3)
    )
    exact, algebra = (larviz.arrange(larviz.Scene([tangle, other], tolerance=t)) for t in (0, tolerance))
    for formula in ("S0", "S0 ^ S1"):
        ideal = exact.evaluate(formula)
        assert closed_volume(*algebra.evaluate(formula).mesh()) == pytest.approx(
            ideal.volume, abs=tolerance * ideal.area
        )
