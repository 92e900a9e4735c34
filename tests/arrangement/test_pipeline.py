import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest

import larviz
from larviz import nodes
from larviz.arrangement import pipeline
from larviz.arrangement.prepare import shapes as prepare
from larviz.errors import ArrangementError
from larviz.formats import meshes

CUBES = [nodes.box(f"C{k}", [1, 1, 1], center=True, rotate=[17 * k, 29 * k, 43 * k]) for k in range(4)]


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


def test_an_empty_scene_is_the_outer_cell_alone():
    algebra = larviz.arrange([])
    assert (algebra.complex.counts, algebra["result"].volume, algebra.locate([1, 2, 3])) == ((0, 0, 0, 1), 0, 0)
    assert len(algebra["result"].mesh()[1]) == 0 and len(algebra.interior_points) == 1
