import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from importlib.util import find_spec
from multiprocessing import get_context

import numpy as np
import pytest

import larviz
from larviz import nodes
from larviz.arrangement import pipeline
from larviz.arrangement.core.boxes import pairs_among
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.prepare import shapes as prepare
from larviz.arrangement.triangulate import cdt
from larviz.arrangement.triangulate.ears import clip_ears
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.errors import ArrangementError
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.formats import meshes

CUBES = [nodes.box(f"C{k}", [1, 1, 1], center=True, rotate=[17 * k, 29 * k, 43 * k]) for k in range(4)]
# A square with a hole that touches its outline at a vertex, a free hole, and a vertex in the middle of a side.
CORNERS = [(0, 0), (3, 0), (6, 0), (6, 6), (0, 6), (2, 2), (4, 2), (1, 4), (1, 5), (2, 5)]
OUTLINE = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 5), (5, 6), (6, 1), (7, 8), (8, 9), (9, 7)]


def triangle_areas(corners, edges):
    points = Points.of(homogeneous.from_rationals([map(Fraction, corner) for corner in corners]))
    polygon = Polygons(np.array([0, len(edges)]), *np.array(edges).T, np.zeros((3, 1), dtype=int))
    _, triangles, crossed = triangulate(points, polygon, np.array([2]), np.array([1]))
    assert not len(crossed)
    a, b, c = np.array(corners, dtype=object)[triangles]
    return ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / Fraction(2)


@pytest.mark.parametrize("library", ["triangle", "pythoncdt"])
def test_both_triangulation_libraries(library, monkeypatch):
    if not find_spec(library):
        pytest.skip(f"{library} has no wheel here")
    monkeypatch.setattr(cdt, "backend", getattr(cdt, f"with_{library}"))
    monkeypatch.setattr("larviz.arrangement.triangulate.polygons.clip_ears", None)
    areas = triangle_areas(CORNERS, OUTLINE)
    assert areas.min() > 0 and areas.sum() == Fraction(67, 2)


def test_vertices_that_round_to_one_float_are_clipped_exactly():
    tiny = Fraction(1, 10**30)
    corners = [(0, 0), (2, 0), (1 + tiny, 1), (2, 2), (0, 2), (1, 1)]
    areas = triangle_areas(corners, [(k, (k + 1) % 6) for k in range(6)])
    assert areas.min() > 0 and areas.sum() == 2 + tiny


@pytest.mark.parametrize("turn", [(1, 0), (0, 1), (-1, 0), (3, 4), (-5, 2)])
def test_ear_clipping_with_holes_in_any_direction(turn):
    places = [(x * turn[0] - y * turn[1], x * turn[1] + y * turn[0], 1) for x, y in CORNERS]
    triangles = np.array(CORNERS)[np.array(clip_ears(places, OUTLINE))]
    areas = np.linalg.det(triangles[:, 1:] - triangles[:, :1]) / 2
    assert areas.min() > 0 and areas.sum() == pytest.approx(33.5)


def test_ear_clipping_refuses_a_loop_that_crosses_itself():
    assert clip_ears([(0, 0, 1), (2, 2, 1), (2, 0, 1), (0, 2, 1)], [(0, 1), (1, 2), (2, 3), (3, 0)]) is None


@pytest.mark.parametrize("count", [0, 1, 50, 777])
def test_box_pairs_are_those_that_brute_force_finds(count):
    random = np.random.default_rng(count)
    low, owners = random.integers(0, 30, (3, count)).astype(float), random.integers(-1, 3, count)
    high = low + random.integers(0, 5, (3, count))
    meet = (low[:, :, None] <= high[:, None]).all(axis=0)
    expected = np.triu(meet & meet.T & ((owners[:, None] != owners) | (owners < 0)), 1)
    assert sorted(np.sort(pairs_among(low, high, owners), axis=0).T.tolist()) == np.argwhere(expected).tolist()


def same_complex(first, second):
    return np.array_equal(first.points, second.points) and all(
        not (first.boundary(k) != second.boundary(k)).nnz for k in range(1, first.dimension + 1)
    )


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))])
def test_any_executor_gives_the_same_complex(pool):
    lines = nodes.segments("Lines", np.random.default_rng(0).random((30, 2, 2)))
    with pool(2) as executor:
        for scene in (CUBES, lines):
            assert same_complex(larviz.arrange(scene, executor=executor).complex, larviz.arrange(scene).complex)


def test_a_dask_cluster_on_loopback():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        algebra = larviz.arrange(CUBES, executor=client.get_executor())
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 1
    assert same_complex(algebra.complex, larviz.arrange(CUBES).complex)


def test_progress_rises_and_raising_from_it_cancels():
    seen = []
    larviz.arrange(CUBES, progress=lambda stage, done: seen.append(done))
    assert seen == sorted(seen) and (seen[0], seen[-1]) == (0, 1)

    def cancel(stage, done):
        if stage == "wrap":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        larviz.arrange(CUBES, progress=cancel)


def test_a_broken_stage_is_an_error_and_never_a_model(monkeypatch):
    wrap = pipeline.wrap_cells

    def one_face_flipped(*arguments):
        cells, normals = wrap(*arguments)
        sides = cells.sides.copy()
        sides[:, 0] = sides[::-1, 0].copy()
        return replace(cells, sides=sides), normals

    monkeypatch.setattr(pipeline, "wrap_cells", one_face_flipped)
    with pytest.raises(ArrangementError, match="classification failed"):
        larviz.arrange(CUBES)
    with pytest.raises(ArrangementError, match="∂2∂3"):
        larviz.arrange(
            nodes.cellular(
                "Shell", [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]]
            )
        )


def test_moving_a_mesh_neither_reads_nor_checks_it_again(tmp_path, monkeypatch):
    larviz.arrange(CUBES)["result"].save(tmp_path / "part.obj")
    volume = larviz.arrange(nodes.mesh("Part", tmp_path / "part.obj"))["Part"].volume
    monkeypatch.setattr(meshes, "read_mesh", None)
    monkeypatch.setattr(prepare, "_prepared", None)
    moved = larviz.arrange([nodes.mesh("Part", tmp_path / "part.obj", rotate=[5, 6, 7]), CUBES[0]])
    assert moved["Part"].volume == pytest.approx(volume)


def test_an_algebra_can_be_sent_to_another_process():
    algebra = larviz.arrange(CUBES)
    twin = pickle.loads(pickle.dumps(algebra))
    assert twin.evaluate("C0 - at(0, 0, 0)").volume == algebra.evaluate("C0 - at(0, 0, 0)").volume < 1


def test_a_tip_that_touches_a_crease_cuts_it():
    floor, wall = (
        nodes.box("Floor", [4, 4, 2], translate=[-2, -2, -2]),
        nodes.box("Wall", [2, 2, 2], translate=[-1, -1, -1]),
    )
    corners = [[1, 0, 0], [2, -0.5, 0.5], [2, 0.5, 0.5], [1.5, 0, 1]]
    tip = nodes.polyhedron("Tip", corners, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])
    without, algebra = larviz.arrange([floor, wall]), larviz.arrange([floor, wall, tip])
    assert np.subtract(algebra.complex.counts, without.complex.counts).tolist() == [4, 7, 4, 1]


def test_a_speck_is_nested_exactly_where_floats_cannot_tell_its_inside():
    speck = nodes.sphere("Speck", 1e-14, sides=5, rings=3, translate=[50, 50, 50])
    with pytest.warns(larviz.LarvizWarning, match='"Speck" is so far from the origin'):
        algebra = larviz.arrange(larviz.Scene([nodes.box("Block", [100, 100, 100]), speck], tolerance=0))
    assert algebra.membership.tolist() == [[False, False], [True, False], [True, True]]


def test_an_empty_scene_is_the_outer_cell_alone():
    algebra = larviz.arrange([])
    assert (algebra.complex.counts, algebra["result"].volume, algebra.locate([1, 2, 3])) == ((0, 0, 0, 1), 0, 0)
    assert len(algebra["result"].mesh()[1]) == 0 and len(algebra.interior_points) == 1


@pytest.mark.parametrize("offset", [[1.5, 0, 0], [1, 0, 1], [0.3, 0.2, 0.5]])
def test_caps_with_many_corners_are_cut_as_small_ones_are(offset, monkeypatch):
    discs = [nodes.cylinder("A", 2, 1, sides=200), nodes.cylinder("B", 1, 1, sides=120, translate=offset)]
    skipping = larviz.arrange(discs)
    monkeypatch.setattr("larviz.arrangement.intersect.outline_boxes.LARGE", 1000)
    assert same_complex(skipping.complex, larviz.arrange(discs).complex)


@pytest.mark.parametrize(("size", "scale", "cause"), [([1, 1, 1e-200], 1, "at least 1e-50"), (1e30, 1e30, "below 1e")])
def test_a_solid_that_floats_cannot_hold_is_refused(size, scale, cause):
    with pytest.raises(larviz.LarvizError, match=f'"Odd".*{cause}'):
        larviz.arrange(nodes.box("Odd", size, scale=scale))
