"""Edits keep what the formulas meant. Solids are stood in for by random sets of bits, so nothing is arranged."""

import random

import pytest

from larviz import LarvizError, Scene, build, nodes
from larviz.formulas.names import Namespace
from larviz.formulas.syntax import OPERATIONS
from larviz.scene import edit, roles, storage
from larviz.scene.edit import clipping
from larviz.scene.terms import terms

BITS = 256
SEEDS = range(60)


def values(scene, wider=None):
    """Of each formula. A box is the set that its size seeds, with that of `wider` for some sizes."""
    found = terms(scene)

    def cells(size):
        return random.Random(size).getrandbits(BITS) | (cells(wider[size]) if size in (wider or ()) else 0)

    solids = {leaf.name: cells(leaf.node.fields["size"]) for leaf in found.leaves}
    names = Namespace(solids, found.definitions, 2**BITS - 1, None)
    return {name: names.evaluate(text) for name, text in scene.named_formulas.items()}


def any_scene(generator, operations=OPERATIONS):
    numbers = iter(range(1, 1000))

    def node(depth):
        number = next(numbers)
        if depth and generator.random() < 0.45:
            children = [node(depth - 1) for _ in range(generator.randint(2, 3))]
            return nodes.group(f"G{number}", children, op=generator.choice(operations))
        return nodes.box(f"S{number}", number)

    scene = Scene([node(2) for _ in range(4)])
    if generator.random() < 0.2:
        return scene
    formulas = {}
    for name in ("f", "g", "h"):
        first, *others = generator.sample([*scene, *formulas], 4)
        formulas[name] = first + "".join(f" {generator.choice('||--&^')} {other}" for other in others)
    return Scene(scene.nodes, formulas)


def some(generator, scene):
    return edit.topmost(scene, generator.sample(list(scene), generator.randint(1, 3)))


def shown(scene):
    return next(iter(scene.named_formulas))


@pytest.fixture
def plate():
    return Scene([nodes.box(name, size) for size, name in enumerate("ABC", 1)], {"part": "A - B - C", "peg": "B & A"})


@pytest.mark.parametrize("seed", SEEDS)
def test_a_duplicate_or_a_pasted_copy_is_one_with_its_original(seed):
    generator = random.Random(seed)
    scene = any_scene(generator)
    names = some(generator, scene)
    pasted, _ = clipping.paste_back(scene, clipping.copy(scene, names, shown(scene)), shown(scene))
    assert pasted == edit.duplicate(scene, names) and values(pasted) == values(scene)
    box = generator.choice([node for node in scene.walk() if node.type == "box"])
    doubled, (twin,) = edit.beside(scene, {box.name: box})
    assert values(edit.set_fields(doubled, twin, size=5000)) == values(scene, {box.fields["size"]: 5000})


@pytest.mark.parametrize("seed", SEEDS)
def test_cut_and_paste_loses_nothing(seed):
    generator = random.Random(seed)
    scene = any_scene(generator)
    taken = clipping.cut(scene, some(generator, scene), shown(scene))
    assert clipping.paste_back(taken.left, taken, shown(scene)) == (scene, list(taken.names))
    later, _ = clipping.paste_back(edit.set_parameter(taken.left, "w", 1), taken, shown(scene))
    twice, _ = clipping.paste_back(later, taken, shown(scene))
    assert later == edit.set_parameter(scene, "w", 1) and values(twice) == values(scene)


@pytest.mark.parametrize("seed", SEEDS)
def test_all_nodes_pasted_into_an_empty_scene_give_the_same_result(seed):
    scene = any_scene(random.Random(seed))
    text = storage.to_text(clipping.copy(scene, list(scene), shown(scene)).scene())
    pasted, _ = clipping.paste(Scene(), storage.from_text(text), "result")
    assert values(pasted)["result"] == values(scene)[shown(scene)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_node_moved_to_the_top_stays_in_every_formula(seed):
    generator = random.Random(seed)
    scene = any_scene(generator)
    name = generator.choice(list(scene))
    moved = edit.move(scene, [name], None, 0)
    assert all(roles.role(moved, key, [name]) for key in scene.named_formulas if roles.role(scene, key, [name]))
    unions = any_scene(generator, ["union"])
    unions = edit.set_formula(
        Scene(unions.nodes), "result", "{} - {} & {} ^ {}".format(*(n.name for n in unions.nodes))
    )
    assert values(edit.move(unions, some(generator, unions))) == values(unions)


def test_a_cutter_stays_a_cutter(plate):
    assert edit.duplicate(plate, ["B"]).formulas == {"part": "A - B - B2 - C", "peg": "(B | B2) & A"}
    taken = clipping.cut(plate, ["B"], "part")
    edited = edit.set_formula(taken.left, "part", "A | C")
    assert clipping.paste_back(edited, taken, "part")[0].formulas == {"part": "A | C - B", "peg": "B & A"}
    other, names = clipping.paste(Scene([nodes.box("B", 9)]), taken.scene(), "result")
    assert (other.formulas, names) == ({"result": "B - B2"}, ["B2"])
    assert clipping.paste(Scene(), taken.scene(), "result")[0].named_formulas == {"result": "B"}


def test_a_wrapper_takes_the_part_of_what_it_wraps(plate):
    assert edit.group(plate, ["B", "C"], "H", "hull").formulas == {"part": "A - H", "peg": "H & A"}
    wrapped = edit.group(plate, ["B", "A"], "H", "hull", as_in="part")
    (inner,) = wrapped["H"].children
    assert wrapped.formulas["part"] == "H - C"
    assert (inner.fields["op"], [child.name for child in inner.children]) == ("difference", ["A", "B"])
    assert edit.ungroup(edit.group(plate, ["B"], "H", "hull"), "H") == plate


def test_ungrouping_a_difference_at_the_top_keeps_it_a_difference(plate):
    scene = Scene([nodes.group("G", plate.nodes, op="difference")])
    assert values(edit.ungroup(scene, "G")) == values(scene)


def test_a_group_that_is_only_a_folder_is_wrapped_and_copied_as_it_is_seen(plate):
    plate = edit.remove_formula(plate, "peg")
    cutters, whole = edit.group(plate, ["B", "C"], "G"), edit.group(plate, ["C", "B", "A"], "G")
    assert edit.linear_array(cutters, "G", 2, [1, 0, 0]).formulas == {"part": "A - G_array"}
    assert edit.mirrored_copy(cutters, "G")[0].formulas == {"part": "A - G - G_mirror"}
    rounded = edit.group(whole, ["G"], "F", "fillet", "part")
    assert rounded.formulas == {"part": "F"} and values(edit.ungroup(rounded, "F")) == values(plate)


@pytest.mark.parametrize("text", ["A - B | C", "(B - C) ^ (C & B)", "G - C"])
def test_what_makes_no_one_solid_is_not_wrapped_in_silence(plate, text):
    scene = edit.set_formula(edit.group(edit.remove_formula(plate, "peg"), ["B", "C"], "G"), "part", text)
    for names in (["B", "C"], ["G"]):
        with pytest.raises(LarvizError, match='"part"'):
            edit.group(scene, names, "F", "fillet", "part")


@pytest.mark.parametrize("seed", SEEDS)
def test_wrapping_all_that_a_formula_uses_keeps_its_result(seed):
    generator = random.Random(seed)
    first, *others = boxes = [nodes.box(f"S{size}", size) for size in range(1, 6)]
    scene = Scene(boxes, {"part": first.name + "".join(f" {generator.choice('|-&^')} {box.name}" for box in others)})
    scene = edit.group(scene, generator.sample(list(scene), 5), "G") if seed % 2 else scene
    wrapped = edit.group(scene, [node.name for node in scene.nodes], "F", "fillet", "part")
    assert wrapped.formulas == {"part": "F"} and values(edit.ungroup(wrapped, "F")) == values(scene)


@pytest.mark.parametrize(("formula", "volume"), [("A & Off", 0), ("Off - A", 0), ("A - Off", 8), ("B | A & Off", 1)])
def test_a_disabled_node_stays_the_empty_set_when_its_formula_becomes_groups(formula, volume):
    solids = [nodes.box("A", 2), nodes.box("B", 1), nodes.box("Off", 1, enabled=False)]
    scene = Scene([solid for solid in solids if solid.name in formula], {"part": formula})
    assert build(edit.seal_groups(scene)).volume == volume
    copied = edit.add(scene, nodes.copy("Twin", "part"))
    assert build(edit.unlink(copied, ["Twin"]), "Twin").volume == volume
