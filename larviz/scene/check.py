"""Whether a scene makes sense."""

from collections.abc import Mapping, Sequence

from larviz import limits
from larviz.errors import LarvizError
from larviz.formulas.names import FormulaError, Namespace
from larviz.formulas.syntax import parse, quote
from larviz.formulas.wording import shown
from larviz.scene import bounds, schema
from larviz.scene.frozen import to_json
from larviz.scene.model import Node, Scene, blame, blaming
from larviz.scene.terms import Leaf, Terms, terms
from larviz.scene.values import resolve, scene_tolerance


def check(scene: Scene) -> Scene:
    """The scene, if it can be edited and saved: names, fields, parameters and formulas are in order."""
    _checked_terms(scene)
    return scene


def _checked_terms(scene: Scene) -> Terms:
    """Each check is made once for a scene. Those that need its terms are made again if a file has changed."""
    with blaming(scene.path):
        if "nodes" not in scene._passed:
            scene_tolerance(scene)
            _check_nodes(scene)
            scene._passed.add("nodes")
        return _check_formulas(scene)


def check_formulas(scene: Scene) -> Scene:
    """As `check`, for a scene in which only the formulas have changed."""
    with blaming(scene.path):
        _check_formulas(scene)
    return scene


def arrangeable(scene: Scene) -> Terms:
    """The scene's terms, if its flat and solid shapes also keep apart."""
    found = _checked_terms(scene)
    if "dimensions" not in found.passed:
        _check_dimensions(scene, found, None)
        for leaf in found.every:
            if leaf.inner and leaf.node.type not in ("copy", "hull"):
                _check_dimensions(scene, leaf.inner, leaf)
        found.passed.add("dimensions")
    return found


def check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise LarvizError(f"A name must be text that is not blank, not {shown(to_json(name))}.")
    if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
        raise LarvizError(f"The name {shown(ascii(name))} is not valid Unicode.")


def check_depth(depth: int) -> None:
    limits.check(depth, limits.NESTING, "levels of nesting")


def _check_nodes(scene: Scene) -> None:
    names: set[str] = set()

    def faces_of(nodes: Sequence[Node], depth: int) -> int:
        faces = 0
        for node in nodes:
            try:
                if not (type(node.name) is str and node.name.isidentifier()):
                    check_name(node.name)
                if node.name in names:
                    raise LarvizError("Another node has the same name.")
                names.add(node.name)
                own = resolve(scene, node).faces
                if node.children:
                    if not schema.TYPES[node.type].has_children:
                        raise LarvizError(f'The type {node.type} has no "children". Put the nodes in a group.')
                    check_depth(depth + 1)
                    own += faces_of(node.children, depth + 1)
                faces += own * node.enabled
                if faces > limits.FACES or len(names) > limits.PLACEMENTS:
                    bounds.check_total(faces)
                    limits.check(len(names), limits.PLACEMENTS, "nodes")
            except LarvizError as error:
                raise blame(error, scene.path, node) from None
        return faces

    faces_of(scene.nodes, 1)


def _check_formulas(scene: Scene) -> Terms:
    for name, text in (scene.formulas or {}).items():
        check_name(name)
        if name in scene:
            raise LarvizError(f'The formula "{shown(name)}" has the same name as a node.')
        if not isinstance(text, str):
            raise LarvizError(f'The formula "{shown(name)}" must be text, not {shown(to_json(text))}.')
        try:
            parse(text)  # Now, since the terms follow a copy into the formula that it is of.
        except FormulaError as error:
            raise Namespace(dict.fromkeys(scene, 0), {}, 0, lambda _: 0).explained(error, text).within(name) from None
    found = terms(scene)
    if scene.formulas and "formulas" not in found.passed:
        _check_texts(scene, found, scene.formulas)
        found.passed.add("formulas")
    return found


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
