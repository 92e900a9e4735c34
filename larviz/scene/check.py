"""Whether a scene makes sense."""

from collections.abc import Mapping, Sequence

from larviz import limits
from larviz.errors import LarvizError
from larviz.formulas.names import FormulaError, Namespace
from larviz.formulas.syntax import parse, quote
from larviz.formulas.wording import shown
from larviz.scene import bounds, schema
from larviz.scene.frozen import to_json
from larviz.scene.model import Scene, blaming
from larviz.scene.terms import Leaf, Terms, leaf_dimension, terms
from larviz.scene.values import resolve, scene_tolerance


def check(scene: Scene) -> Scene:
    """The scene, if it can be edited and saved: names, fields, parameters and formulas are in order."""
    with blaming(scene.path):
        scene_tolerance(scene)
        _check_nodes(scene)
        _check_formulas(scene)
    return scene


def check_formulas(scene: Scene) -> Scene:
    """As `check`, for a scene in which only the formulas have changed."""
    with blaming(scene.path):
        _check_formulas(scene)
    return scene


def arrangeable(scene: Scene) -> Terms:
    """The scene's terms, if its flat and solid shapes also keep apart."""
    found = terms(check(scene))
    stack: list[tuple[Terms, Leaf | None]] = [(found, None)]
    while stack:
        level, parent = stack.pop()
        for leaf in level.leaves:
            with blaming(scene.path, leaf.node):
                _check_dimension(leaf, level.leaves[0], parent)
            if leaf.inner:
                stack.append((leaf.inner, leaf))
    return found


def check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise LarvizError(f"A name must be text that is not blank, not {shown(to_json(name))}.")
    if any("\ud800" <= letter <= "\udfff" for letter in name):
        raise LarvizError(f"The name {shown(ascii(name))} is not valid Unicode.")


def check_depth(depth: int) -> None:
    limits.check(depth, limits.NESTING, "levels of nesting")


def _check_nodes(scene: Scene) -> None:
    names: set[str] = set()
    faces = 0
    stack = [(node, 1, True) for node in reversed(scene.nodes)]
    while stack:
        node, depth, live = stack.pop()
        with blaming(scene.path, node):
            check_name(node.name)
            check_depth(depth)
            if node.name in names:
                raise LarvizError("Another node has the same name.")
            names.add(node.name)
            limits.check(len(names), limits.PLACEMENTS, "nodes")
            live = live and node.enabled
            faces += resolve(scene, node).faces * live
            bounds.check_total(faces)
            if node.children and not schema.TYPES[node.type].has_children:
                raise LarvizError(f'The type {node.type} has no "children". Put the nodes in a group.')
        stack += [(child, depth + 1, live) for child in reversed(node.children)]


def _check_formulas(scene: Scene) -> None:
    for name, text in (scene.formulas or {}).items():
        check_name(name)
        if name in scene:
            raise LarvizError(f'The formula "{shown(name)}" has the same name as a node.')
        if not isinstance(text, str):
            raise LarvizError(f'The formula "{shown(name)}" must be text, not {shown(to_json(text))}.')
    if scene.formulas:
        _check_texts(scene, terms(scene), scene.formulas)


def formula_texts(scene: Scene, wanted: Sequence[str] | None = None) -> Mapping[str, str]:
    """The checked text of each wanted formula, given by its name or as text. With None, those of the scene."""
    if wanted is None:
        return scene.named_formulas
    found = terms(scene)
    known = found.names
    texts = {text: scene.named_formulas.get(text) or (quote(text) if text in known else text) for text in wanted}
    with blaming(scene.path):
        _check_texts(scene, found, texts)
    return texts


def _check_texts(scene: Scene, found: Terms, texts: Mapping[str, str]) -> None:
    known = found.names
    namespace = Namespace({leaf.name: 0 for leaf in found.leaves}, found.definitions, 0, lambda _point: 0)
    for name, text in texts.items():
        try:
            for step in parse(text):
                if step.kind == "name" and step.name in scene and step.name not in known:
                    owner = next(node for node in scene.ancestors(step.name) if node.type in schema.SWEPT)
                    raise step.error(
                        f'"{shown(step.name)}" is part of the {owner.type} "{shown(owner.name)}", and no solid itself.'
                    )
                if step.kind == "name" and step.name not in known and found.complete:
                    namespace.operand(step)
        except FormulaError as error:
            raise error.within(name) from None
    if found.complete:  # What is left to find is a circle.
        for name in scene.formulas or ():
            namespace.lookup(name)


def _check_dimension(leaf: Leaf, first: Leaf, parent: Leaf | None) -> None:
    own = leaf_dimension(leaf)
    if own == 3 and parent and parent.node.type != "hull":
        raise LarvizError(f'It is 3D, but the children of the {parent.node.type} "{shown(parent.name)}" must be 2D.')
    if own != leaf_dimension(first):
        raise LarvizError(
            f'It is {own}D, but "{shown(first.name)}" is {leaf_dimension(first)}D. '
            "To use 2D shapes among 3D solids, put them in an extrude or a revolve."
        )
    from_x, from_y, _, lift = leaf.placement.numerators[8:]
    if own == 2 and (from_x or from_y or lift):
        raise LarvizError("It is 2D, but its placement takes it out of the plane z = 0.")
