"""A result that is built without the atoms is the solid that the full arrangement gives."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import larviz
from larviz import nodes
from larviz.booleans import batch, crowding, levels, steps

OPS = ["union", "union", "difference", "intersection", "xor"]


@pytest.fixture(autouse=True)
def nothing_kept():
    steps.forget()


@pytest.fixture
def many_levels(monkeypatch):
    """Seal whatever can be sealed, so that small trees go the way of large ones."""
    monkeypatch.setattr(crowding, "crowded", lambda boxes, faces: True)
    monkeypatch.setattr(crowding, "_GROUP", 3)


@pytest.fixture
def batches(monkeypatch):
    """The count of steps in each batch that this process works out."""
    seen, run = [], batch.Batch.__call__
    monkeypatch.setattr(
        batch.Batch, "__call__", lambda self, *more: seen.append(len(self.expressions)) or run(self, *more)
    )
    return seen


def random_leaf(random, name, kind):
    at = random.integers(0, 3, 3).tolist()
    if kind == "flat":
        if random.random() < 0.6:
            return nodes.rectangle(name, random.integers(1, 4, 2), translate=at[:2], scale=[random.choice([1, -1]), 1])
        return nodes.circle(name, int(random.integers(1, 3)), sides=8, translate=at[:2])
    if kind == "flush":
        return nodes.box(name, random.integers(1, 4, 3), translate=at)
    placement = {"translate": random.random(3).round(3), "rotate": random.integers(0, 360, 3)}
    if random.random() < 0.5:
        return nodes.box(name, (1 + random.random(3)).round(2), scale=[random.choice([1, -1]), 1, 1], **placement)
    return nodes.cylinder(name, 0.7, 2, sides=5, center=True, **placement)


def random_tree(random, kind, names, depth=3):
    name = next(names)
    if not depth or (depth < 3 and random.random() < 0.3):
        return random_leaf(random, name, kind)
    children = [random_tree(random, kind, names, depth - 1) for _ in range(random.integers(2, 4))]
    return nodes.group(name, children, op=OPS[random.integers(len(OPS))])


def turned_alone(node, turn):
    if node.children:
        return replace(node, children=[turned_alone(child, turn) for child in node.children])
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = turn, turn @ node.fields["translate"]
    return nodes.box(node.name, node.fields["size"], matrix=matrix)


def assert_same(part, result):
    assert (part.bounded, part.bodies) == (result.bounded, result.bodies)
    assert (part.volume, part.area, part.perimeter) == pytest.approx((result.volume, result.area, result.perimeter))
    if part.bounded:
        assert part.closed and result.closed and part.euler == result.euler


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", ["general", "flush", "flush, turned alone", "flat"])
def test_random_trees(kind, seed, many_levels):
    random = np.random.default_rng(seed)
    tree = random_tree(random, kind.partition(",")[0], (f"N{k}" for k in range(999)))
    result = larviz.arrange(tree)["result"]
    if kind.endswith("alone"):
        tree = turned_alone(tree, Rotation.random(random_state=seed).as_matrix())
    assert_same(larviz.build(tree), result)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["flush", "flat"])
def test_random_formulas_with_complements_and_atoms(kind, seed):
    random = np.random.default_rng(seed)
    solids = [random_leaf(random, name, kind) for name in "ABCDE"]
    algebra = larviz.arrange(solids)
    points = [f"at({', '.join(map(str, point.round(9)))})" for point in algebra.interior_points]

    def formula(depth):
        if not depth:
            return random.choice([*"ABCDE", *"ABCDE", random.choice(points), "all", "none"])
        return f"{random.choice(['', '', '~'])}({formula(depth - 1)} {random.choice([*'|&-^'])} {formula(depth - 1)})"

    for text in (formula(2), formula(3), points[0], points[-1]):
        assert_same(larviz.build(solids, text), algebra.evaluate(text))


def test_an_atom_ends_at_inner_walls_and_a_point_on_a_face_is_refused():
    solids = [nodes.grid("Grid", 2, 2), nodes.box("Bar", [4, 0.5, 0.5])]
    assert larviz.build(solids, "at(0.5, 0.7, 0.7)").volume == pytest.approx(0.75)
    with pytest.raises(larviz.LarvizError, match="boundary between two atoms"):
        larviz.build(solids, "at(3, 0.5, 0.2)")


def test_a_sealed_group_is_one_solid_to_the_atoms():
    parts = [nodes.box("A", 2), nodes.box("B", 2, translate=[1, 0, 0])]
    algebra = larviz.arrange([nodes.group("Both", parts, sealed=True), nodes.box("C", 1, translate=[2.5, 0, 0])])
    assert (algebra.solids, algebra.atom_count, algebra["Both"].volume) == (("Both", "C"), 3, 12)


@pytest.mark.parametrize("turn", [[0, 0, 0], [20, 30, 40]])
def test_a_block_of_cubes_is_twelve_triangles_whatever_else_is_in_the_scene(turn):
    cubes = [nodes.box(f"C{k}", 1, translate=cell) for k, cell in enumerate(np.ndindex(3, 3, 3))]
    matrix = Rotation.from_euler("xyz", turn, degrees=True).as_matrix()
    scene = [turned_alone(nodes.group("Block", cubes), matrix), nodes.sphere("Other", 2, sides=8, rings=4)]
    for result in (larviz.build(scene, "Block"), larviz.arrange(scene)["Block"]):
        assert [len(rows) for rows in result.mesh()] == [8, 12] and result.volume == pytest.approx(27)


def test_a_flat_result_has_no_seam():
    scene = [nodes.rectangle("A", 2), nodes.rectangle("B", 2, translate=[1, 0]), nodes.circle("Other", 1.5)]
    for result in (larviz.build(scene, "A | B"), larviz.arrange(scene).evaluate("A | B")):
        assert len(result.mesh()[1]) == 2 and [len(loop) for loop in result._outlines()] == [4]


def stud(name, **placement):
    parts = [nodes.cylinder(f"{name} rod", 1, 2, sides=200), nodes.box(f"{name} slot", [3, 0.3, 1], center=True)]
    return nodes.group(name, parts, op="difference", **placement)


def test_a_subtree_is_worked_out_once_wherever_it_stands(batches):
    studs = [
        stud(f"S{k}", rotate=[10 * k, 0, 7 * k], translate=[9 * k, 0, 0], scale=[(-1) ** k, 1, 1]) for k in range(12)
    ]
    assert larviz.build(studs).volume == pytest.approx(12 * larviz.arrange(stud("One"))["One"].volume)
    assert batches == [1, 1]


def crowd(count, shift=0):
    cubes = [nodes.box(f"C{k}", 2, center=True, rotate=[17 * k, 29 * k, 43 * k]) for k in range(count)]
    return [*cubes, nodes.box("Moved", 1, translate=[shift, 0, 1])]


def test_an_edit_keeps_the_subtrees_that_it_leaves_alone(many_levels, batches):
    def scene(shift):
        *cubes, moved = crowd(9, shift)
        return nodes.group("Part", [nodes.group("Body", cubes, op="intersection"), moved], op="xor")

    larviz.build(scene(0))
    assert len(batches) > 1
    batches.clear()
    assert larviz.build(scene(-0.25)).volume == pytest.approx(larviz.arrange(scene(-0.25))["Part"].volume)
    assert batches == [1]


@pytest.mark.parametrize("pool", [None, ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))])
def test_shared_work_gives_the_same_solid(pool, many_levels, monkeypatch):
    alone = larviz.build(crowd(8))
    steps.forget()
    monkeypatch.setattr(levels, "_SHARED_FACES", 1)
    if pool is None:
        monkeypatch.setattr(levels.forking, "ways", lambda: 2 if hasattr(levels.forking.os, "fork") else 1)
        return assert_same(larviz.build(crowd(8)), alone)
    with pool(2) as executor:
        return assert_same(larviz.build(crowd(8), executor=executor), alone)


def test_a_dask_cluster_on_loopback(many_levels, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(levels, "_SHARED_FACES", 1)
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        part = larviz.build(crowd(6), executor=client.get_executor())
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 1
    assert_same(part, larviz.arrange(crowd(6))["result"])


def test_long_chains_and_shared_names_do_not_blow_up():
    solids = [nodes.box("A", 2), nodes.box("B", 2, translate=[1, 1, 1])]
    assert larviz.build(solids, "A" + " - B | A & B" * 1500).volume == pytest.approx(8)
    formulas = {"f0": "A | B"} | {f"f{k + 1}": f"f{k} - (B - f{k})" for k in range(40)}
    assert larviz.build(larviz.Scene(solids, formulas), "f40").volume == pytest.approx(15)


def test_nothing_is_an_empty_part_of_the_scenes_dimension():
    part = larviz.build([nodes.rectangle("A", 1), nodes.rectangle("B", 1, translate=[5, 0])], "A & B")
    assert (part.dimension, part.area, part.bodies, part.bounds, len(part.mesh()[1])) == (2, 0, 0, None, 0)
    assert larviz.build([]).volume == 0 and larviz.build(nodes.circle("A", 1), "none").dimension == 2


def test_a_solid_that_the_tolerance_swallows_is_warned_of():
    scene = larviz.Scene([nodes.box("Base", 9), nodes.box("Foil", [1, 1, 0.001], translate=[1, 1, 9])], tolerance=0.01)
    with pytest.warns(larviz.LarvizWarning, match='"Foil" holds nothing'):
        larviz.build(scene)


def test_a_part_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(larviz.build(crowd(3)))).volume == pytest.approx(larviz.build(crowd(3)).volume)


def six_digits(node, motion):
    """The tree as OpenSCAD would write it after this motion."""
    if node.children:
        return f"{node.fields.get('op', 'union')}() {{{''.join(six_digits(child, motion) for child in node.children)}}}"
    matrix = motion.copy()
    matrix[:3, 3] += motion[:3, :3] @ node.fields["translate"] * 7.3
    rows = [[float(f"{entry:.6g}") for entry in row] for row in matrix]
    return f"multmatrix({rows}) {{ cube(size = {[round(7.3 * side, 6) for side in node.fields['size']]}); }}\n"


# Of these seeds, 49 has a thin cell that turns a corner, and 67 a needle that is level with two planes.
@pytest.mark.parametrize("seed", [13, 23, 49, 67])
@pytest.mark.parametrize("faces_made_flush", [0, 4000])
def test_flush_boxes_through_six_digits(seed, faces_made_flush, monkeypatch, tmp_path, many_levels):
    monkeypatch.setattr(steps, "_FACES_MADE_FLUSH", faces_made_flush)
    monkeypatch.setitem(globals(), "OPS", ["union", "union", "union", "difference", "difference"])
    random, motion = np.random.default_rng(seed), np.eye(4)
    tree = random_tree(random, "flush", (f"N{k}" for k in range(999)))
    motion[:3, :3], motion[:3, 3] = Rotation.random(random_state=seed).as_matrix(), random.uniform(-9, 9, 3)
    (tmp_path / "boxes.csg").write_text(six_digits(tree, motion))
    part, ideal = larviz.build(larviz.load(tmp_path / "boxes.csg")), larviz.arrange(tree)["result"]
    assert (part.volume / 7.3**3, part.area / 7.3**2) == pytest.approx((ideal.volume, ideal.area), rel=1e-4)
    assert (part.bodies, part.euler, part.closed) == (ideal.bodies, ideal.euler, True)


def test_a_large_union_is_worked_out_in_two_halves(batches, monkeypatch):
    monkeypatch.setattr(levels.forking, "ways", lambda: 1)
    cells = enumerate(np.ndindex(4, 4))
    rods = [nodes.cylinder(f"R{k}", 0.55, 1 + k / 9, sides=160 + k, translate=[x, y, k / 50]) for k, (x, y) in cells]
    assert larviz.build(rods).genera == [9] and batches == [2, 1]


def test_parts_that_lie_apart_are_worked_out_in_two_halves(batches, monkeypatch):
    monkeypatch.setattr(levels.forking, "ways", lambda: 1)
    rods = [nodes.cylinder(5, 1, sides=3000 + k, translate=[20 * k, 0, 0]) for k in range(2)]
    wheels = [rod - nodes.box(2, translate=[20 * k, 0, -0.5]) for k, rod in enumerate(rods)]
    assert larviz.build(wheels).genera == [1, 1] and batches == [2, 1]
