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
from larviz.scene.terms import Leaf, Terms, terms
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
    for leaf in (None, *found.every):
        level = found if leaf is None else leaf.inner
        if level and not (leaf and leaf.node.type in ("copy", "hull", "unknown")):
            _check_dimensions(scene, level, leaf)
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
    _check_texts(scene, terms(scene), scene.formulas or {})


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
                    owner = next(node for node in scene.ancestors(step.name) if node.sealed)
                    kind = "sealed group" if owner.type == "group" else owner.type
                    raise step.error(
                        f'"{shown(step.name)}" is part of the {kind} "{shown(owner.name)}", and no solid itself.'
                    )
                if step.kind == "name" and step.name not in known and found.complete:
                    namespace.operand(step)
        except FormulaError as error:
            raise namespace.explained(error, text).within(name) from None
    if found.complete:  # What is left to find is a circle.
        for name in scene.formulas or ():
            namespace.lookup(name)


def _check_dimensions(scene: Scene, level: Terms, parent: Leaf | None) -> None:
    takes = schema.TYPES[parent.node.type].takes if parent else None
    known = [leaf for leaf in level.leaves if leaf.dimension]
    for leaf in known:
        if parent and takes not in (None, leaf.dimension):
            fault = f'the children of the {parent.node.type} "{shown(parent.name)}" must be {takes}D.'
        elif leaf.dimension != known[0].dimension:
            fault = (
                f'"{shown(known[0].name)}" is {known[0].dimension}D. '
                "To use 2D shapes among 3D solids, put them in an extrude or a revolve."
            )
        elif leaf.lifted:
            fault = "its placement takes it out of the plane z = 0."
        else:
            continue
        with blaming(scene.path, leaf.node):
            raise LarvizError(f"It is {leaf.dimension}D, but {fault}")
