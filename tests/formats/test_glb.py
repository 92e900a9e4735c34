import json
import struct

import numpy as np
import pytest
import trimesh

from larviz.formats import export, meshes


@pytest.fixture
def glb(box):
    """A unit cube as mesh 0. `describe(document, store, points)` adds to it; `store` gives an array's accessor."""

    def make(describe, cube=None):
        points, triangles = (cube or box()).indexed()
        document, body = {"accessors": [], "bufferViews": [], "buffers": [{}], "nodes": [{"mesh": 0}]}, bytearray()

        def store(array):
            array = np.asarray(array)
            array = array.astype("<f4" if array.dtype.kind == "f" else "<u4")
            document["bufferViews"].append({"buffer": 0, "byteOffset": len(body), "byteLength": array.nbytes})
            view, kind = len(document["bufferViews"]) - 1, 5126 if array.dtype.kind == "f" else 5125
            document["accessors"].append({"bufferView": view, "count": len(array), "componentType": kind})
            body.extend(array.tobytes())
            return len(document["accessors"]) - 1

        primitive = {"attributes": {"POSITION": store(points)}, "indices": store(triangles.ravel())}
        document["meshes"] = [{"primitives": [primitive]}]
        describe(document, store, points)
        text = json.dumps(document).encode()
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(body), b"BIN\0") + body
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks

    return make


@pytest.mark.parametrize(("own", "volume"), [(None, 1.5 * 3), ([0, 0], 1), ([-0.5, 0], 0.5)])
def test_morph_weights_of_the_node_or_else_the_mesh(glb, read, own, volume):
    def describe(document, store, points):
        top = np.flatnonzero(points[:, 2])
        indices, values = (document["accessors"][store(array)] for array in (top, [[0, 0, 2.0]] * 4))
        sparse = {"count": 8, "componentType": 5126, "sparse": {"count": 4, "indices": indices, "values": values}}
        document["accessors"].append(sparse)
        targets = [len(document["accessors"]) - 1, store(points * [1, 0, 0])][::-1]
        document["meshes"][0]["primitives"][0]["targets"] = [{"POSITION": target} for target in targets]
        document["meshes"][0]["weights"] = [0.5, 1]
        document["nodes"][0] |= {"weights": own} if own else {}

    assert read("a.glb", glb(describe)).volume == pytest.approx(volume)


def test_a_skin_is_posed_by_its_joints_alone(glb, read):
    def describe(document, store, points):
        top = points[:, 2:]
        joints, weights = (
            store(np.tile([0, 1, 0, 0], (8, 1))),
            store(np.hstack([1 - top / 2, top / 2, 0 * top, 0 * top])),
        )
        document["meshes"][0]["primitives"][0]["attributes"] |= {"JOINTS_0": joints, "WEIGHTS_0": weights}
        unbound = np.array([np.eye(4), np.eye(4)])
        unbound[1, 3, 2] = -1  # by columns: the upper joint was bound at z = 1
        document["skins"] = [{"joints": [1, 2], "inverseBindMatrices": store(unbound)}]
        hip, knee = {"translation": [5, 0, 0], "children": [2]}, {"translation": [0, 0, 5]}
        document["nodes"] = [{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, hip, knee]

    points = read("a.glb", glb(describe)).mesh.points
    assert [*points.min(axis=0), *points.max(axis=0)] == [5, 0, 0, 6, 1, 3]


@pytest.mark.parametrize(
    ("hiding", "warns"),
    [({"scale": [0, 0, 0]}, 0), ({"matrix": [0] * 15 + [1]}, 0), ({"scale": [1, 0, 1]}, 1)],
)
def test_a_node_scaled_to_zero_hides_all_below_it(glb, read, hiding, warns):
    others = [{"mesh": 0, "children": [2], **hiding}, {"mesh": 0, "translation": [5, 5, 5]}]
    got = read("a.glb", glb(lambda document, *_: document["nodes"].extend(others)))
    assert (got.volume, len(got.warnings)) == (pytest.approx(1), warns)


def test_ours_is_in_metres_with_y_up_and_comes_back_as_it_was(box, tmp_path):
    points, triangles = box([10, 20.5, 9.7], [1, 2, 3]).indexed()
    export.write(file := tmp_path / "a.glb", [export.NamedMesh("A", points, triangles)])
    assert trimesh.load_mesh(file).bounds == pytest.approx(np.array([[1, 3, -22.5], [11, 12.7, -2]]) / 1000)
    assert meshes.read_mesh(file).points.tolist() == points.tolist()
    assert not meshes.units_unknown(file)


def test_an_unmarked_file_is_read_as_it_stands_even_if_larviz_wrote_it(box, glb, saved):
    asset = {"version": "2.0", "generator": "larviz"}
    file = saved("a.glb", glb(lambda document, *_: document.update(asset=asset), box([1, 2, 3])))
    assert meshes.read_mesh(file).points.max(axis=0).tolist() == [1, 2, 3]
    assert meshes.units_unknown(file)
