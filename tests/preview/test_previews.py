"""A preview is the same solid as the full arrangement gives, wherever the moving solid goes."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import larviz
from larviz import LarvizError, Node, Scene
from larviz.exact.affine import Affine
from larviz.preview.changes import Changes, sharing
from larviz.preview.follower import Follower
from larviz.scene import edit

FORMULAS = [
    "A - M",
    "A | M",
    "A & M",
    "M - A",
    "A ^ M",
    "(A - M) | B",
    "(A | M) - B",
    "A & ~(M - B)",
    "(A & M) | (B - M)",
    "~(~A | M ^ B)",
    "A - B",
    "M",
]
PLATE = Scene(
    [
        Node("Plate", "box", {"size": [6, 6, 1]}),
        Node(
            "Holes",
            "group",
            {},
            [
                Node(f"H{k}", "cylinder", {"radius": 0.5, "height": 1, "sides": 8, "translate": [1 + 2 * k, "row", 0]})
                for k in range(3)
            ],
        ),
        Node("Boss", "box", {"size": 1, "translate": [4, 4, 1]}),
    ],
    {"part": "(Plate | Boss) - Holes"},
    {"row": 1},
)


def corners_of(preview):
    outside, patch = preview.outside, preview.patch
    rest = np.delete(outside.triangles, patch.replaced, axis=0)[:, :: -1 if outside.inverted else 1]
    return np.concatenate([outside.points[rest], patch.points[patch.triangles]])


def assert_true(preview, scene, formula):
    """The volume, the area and the centre of mass are the arrangement's, and the surface has no gap."""
    algebra = larviz.arrange(scene)
    result, (a, b, c) = algebra.evaluate(formula), corners_of(preview).transpose(1, 0, 2)
    spans = np.cross(b - a, c - a)
    cones, sizes = np.einsum("ij,ij->i", a, spans) / 6, algebra.sizes[result.atoms]
    assert cones.sum() == pytest.approx(result.volume, abs=1e-9)
    assert np.linalg.norm(spans, axis=1).sum() / 2 == pytest.approx(result.area, abs=1e-9)
    assert cones @ (a + b + c) / 4 == pytest.approx(sizes @ algebra.centroids[result.atoms], abs=1e-8)
    assert spans.sum(axis=0) == pytest.approx(np.zeros(3), abs=1e-9)


def follow(follower, base, scene, formula):
    narrowed = Changes(base).narrowed(scene)
    preview = follower.preview(*((scene, Scene()) if narrowed is None else (base, narrowed)), formula)
    assert_true(preview, scene, formula)
    return preview


def moved(scene, names, *offset):
    return edit.transform(scene, names, Affine.translation(offset))


@pytest.mark.parametrize("formula", FORMULAS)
def test_turned_round_solids(formula):
    random = np.random.default_rng(FORMULAS.index(formula))
    turns = random.uniform(0, 90, (3, 3)).round(1).tolist()
    base = Scene(
        [
            Node("A", "box", {"size": [3, 2, 2], "center": True, "rotate": turns[0]}),
            Node("B", "torus", {"radius": 1.2, "tube_radius": 0.5, "sides": 7, "rings": 5, "rotate": turns[1]}),
            Node("M", "cylinder", {"radius": 0.6, "height": 3, "sides": 9, "center": True, "rotate": turns[2]}),
        ]
    )
    follower = Follower()
    motions = [Affine.translation(random.uniform(-1, 1, 3).round(2)), Affine.scaling([-1, 1, 0.5])]
    motions += [Affine.scaling([0.05] * 3), Affine.translation([9, 0, 0])]  # wholly inside, and far away
    previews = [follow(follower, base, edit.transform(base, ["M"], motion), formula) for motion in motions]
    assert len({id(preview.outside) for preview in previews}) == 1, "what stays still is worked out once"


@pytest.mark.parametrize("formula", FORMULAS)
def test_boxes_that_are_flush_or_touch(formula):
    random = np.random.default_rng(FORMULAS.index(formula))
    sizes = {"A": [3, 2, 2], "B": [1, 3, 2], "M": [2, 1, 2]}
    base, follower = Scene([Node(name, "box", {"size": size}) for name, size in sizes.items()]), Follower()
    for offset in [[3, 2, 2], [3, 0, 0], [1, 1e-12, 0], *random.integers(-1, 3, (2, 3)).tolist()]:
        follow(follower, base, moved(base, ["M"], *offset), formula)


def test_a_frame_cuts_only_what_is_near():
    preview = follow(Follower(), PLATE, moved(PLATE, ["H1"], 0.2, 0.1, 0), "part")
    assert 0 < len(preview.patch.replaced) < len(preview.outside.triangles) / 3
    assert [solid.name for solid in preview.moved] == ["H1"]


def test_a_group_that_moves_as_one_is_solved_once():
    follower = Follower()
    first, second = (follow(follower, PLATE, moved(PLATE, ["Holes"], x, 3, 0.5), "part") for x in (0.1, 0.4))
    assert first.outside is second.outside and first.mover.wall is second.mover.wall


def test_a_scrubbed_size_and_a_scrubbed_parameter():
    follower = Follower()
    sized = [follow(follower, PLATE, edit.set_fields(PLATE, "H1", radius=r), "part") for r in (0.7, 1.8)]
    assert sized[0].outside is sized[1].outside
    rows = [follow(follower, PLATE, replace(PLATE, parameters={"row": row}), "part") for row in (2, 3, 4.2, 5.8)]
    assert rows[-1].outside is rows[-2].outside


@pytest.mark.parametrize(("names", "formula"), [(["H0", "Boss"], "part"), (["H0"], "at(3, 5, 0.5) | Boss")])
def test_any_other_edit_is_built_whole(names, formula):
    follower = Follower()
    for x in (0.2, 0.7):
        assert not len(follow(follower, PLATE, moved(PLATE, names, x, 0, 0), formula).patch.triangles)


def test_a_copy_follows_its_original():
    base = replace(PLATE, nodes=[*PLATE.nodes, Node("Twin", "copy", {"of": "H0", "translate": [0, 2, 0]})])
    follower = Follower()
    for x in (0.2, 0.7, -1):
        follow(follower, base, moved(base, ["H0"], x, 0, 0), "part - Twin")


def test_a_moving_solid_that_cannot_be_built_gives_no_frame():
    def rounded(radius):
        return Node("Boss", "fillet", {"radius": radius, "sides": 8}, [Node("Cube", "box", {"size": 1})])

    base = replace(PLATE, nodes=[*PLATE.nodes[:2], rounded(0.1)])
    with pytest.raises(LarvizError, match="Boss"):
        Follower().preview(base, Scene([rounded(5)], {}), "part")


def test_changes_narrow_a_scene_only_if_its_formulas_keep_their_meaning():
    changes = Changes(PLATE)
    assert list(changes.narrowed(moved(PLATE, ["H2"], 1, 0, 0))) == ["Holes", "H2"]
    assert changes.narrowed(edit.set_fields(PLATE, "H2", enabled=False)) is None
    assert changes.narrowed(edit.set_fields(PLATE, "Holes", op="xor")) is None
    assert changes.narrowed(replace(PLATE, nodes=PLATE.nodes[:2])) is None


def test_a_scene_from_another_process_shares_the_nodes_that_are_unchanged():
    edited = moved(PLATE, ["H2"], 1, 0, 0)
    shared = sharing(PLATE, pickle.loads(pickle.dumps(edited)))
    assert shared == edited and [name for name in PLATE if shared[name] is not PLATE[name]] == ["Holes", "H2"]
