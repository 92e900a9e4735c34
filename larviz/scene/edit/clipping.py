"""Copy, cut and paste."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

from larviz.errors import LarvizError
from larviz.scene import roles, storage
from larviz.scene.check import check, check_formulas
from larviz.scene.edit.links import self_contained
from larviz.scene.edit.repeats import beside
from larviz.scene.edit.splicing import children_of, inserted, parent_name, replaced, seen_from, taken_names, topmost
from larviz.scene.edit.tree import add, is_vacancy, remove
from larviz.scene.model import Node, Scene, file_key
from larviz.scene.sources import free_name
from larviz.scene.terms import terms


@dataclass(frozen=True)
class Clipping:
    """Nodes that were copied from `source`. If they were cut, `left` is the scene that remained."""

    source: Scene
    names: tuple[str, ...]
    formula: str  # the one that was shown
    left: Scene | None = None

    def scene(self) -> Scene:
        """The nodes as a scene of their own, where they stood, with one formula that says what part they played."""
        source = self.source
        nodes = seen_from(source, self.names, None)
        alone = Scene(nodes, {}, source.parameters, path=source.path)
        with suppress(LarvizError):  # a copy that cannot be unlinked can still be pasted back
            alone = self_contained(source, alone)
        alone = replace(alone, nodes=[_with_full_paths(source, node) for node in alone.nodes])
        played = roles.role(source, self.formula, _terms_beneath(source, self.names))
        return replace(alone, formulas={free_name("pasted", taken_names(alone)): played.text()}, path=None)


def copy(scene: Scene, names: Collection[str], formula: str) -> Clipping:
    return Clipping(scene, tuple(topmost(scene, names)), formula)


def cut(scene: Scene, names: Collection[str], formula: str) -> Clipping:
    return replace(copy(scene, names, formula), left=remove(scene, names))


def paste_back(scene: Scene, clipping: Clipping, formula: str) -> tuple[Scene, list[str]]:
    """Paste into a later state of the scene that the nodes came from. Also gives the names of the pasted nodes."""
    source, names = clipping.source, clipping.names
    same_meaning = source.parameters.keys() <= scene.parameters.keys()
    if same_meaning and all(name in scene and parent_name(scene, name) == parent_name(source, name) for name in names):
        with suppress(LarvizError):  # such as a linked copy whose original has gone since
            return beside(scene, {name: source[name] for name in names})
    beneath = {node.name for name in names for node in source[name].walk()}
    homes = all((parent := parent_name(source, name)) is None or parent in scene for name in names)
    if same_meaning and clipping.left is not None and homes and not beneath & taken_names(scene):
        with suppress(LarvizError):
            return _restored(scene, source, clipping.left, names), list(names)
    return paste(scene, clipping.scene(), formula)


def _restored(scene: Scene, source: Scene, left: Scene, names: Sequence[str]) -> Scene:
    """The cut undone, and the edits since then kept."""
    result = scene
    for name in names:
        parent = parent_name(source, name)
        then, now = ([node.name for node in children_of(each, parent)] for each in (source, result))
        place = max((now.index(other) + 1 for other in then[: then.index(name)] if other in now), default=0)
        result = inserted(result, [source[name]], parent, place)
    vacancies = [node.name for node in left.walk() if node.name not in source and is_vacancy(node)]
    result = replaced(result, {name: [] for name in vacancies if name in result and is_vacancy(result[name])})
    unlinked = [node for node in source.walk() if node.type == "copy" and node.name in left and node.name in scene]
    result = replaced(result, {node.name: [node] for node in unlinked if scene[node.name] == left[node.name]})
    if scene.formulas is None:
        return check(result)
    old, cut_down = source.named_formulas, left.named_formulas
    formulas = {key: old[key] if cut_down.get(key) == text else text for key, text in scene.formulas.items()}
    result, inner = replace(result, formulas=formulas), _terms_beneath(source, names)
    for key, text in formulas.items():  # those that were edited meanwhile
        if not roles.role(result, key, inner):
            result = roles.with_text(result, key, roles.cast(text, roles.role(source, key, inner)))
    return check(result)


def paste(scene: Scene, pasted: Scene, formula: str, holder: str | None = None) -> tuple[Scene, list[str]]:
    """Add the nodes of another scene, in the roles that its first formula gives them. Also gives the new top names.

    With a `holder`, several nodes come in a group of that name.
    """
    tops = [node.name for node in pasted.nodes]
    played = roles.role(pasted, next(iter(pasted.named_formulas), ""), _terms_beneath(pasted, tops))
    pasted = self_contained(pasted, replace(pasted, formulas={}))
    same_meaning = all(scene.parameters.get(name) == value for name, value in pasted.parameters.items())
    nodes = [_with_full_paths(pasted, node) for node in pasted.nodes]
    nodes = nodes if same_meaning else storage.detached(pasted, pasted.nodes)
    everything = roles.Role(roles.Combined("union", tuple(tops)) if len(tops) > 1 else next(iter(tops), None))
    plain = not played or played == everything
    held = holder is not None and len(nodes) > 1
    if not plain and scene.formulas is None:
        scene = roles.written_out(scene)
        formula = next(iter(scene.named_formulas))
    given = [Node(free_name(holder or "", set(pasted)), "group", {}, nodes)] if held else nodes
    result = add(scene, given)
    added = result.nodes[len(scene.nodes) :]
    if result.formulas is not None and formula in result.formulas:
        text = result.formulas[formula]
        if plain:
            text = reduce(lambda text, node: roles.cast(text, roles.Role(node.name)), added, text)
        else:
            text = roles.cast(text, played, _new_names(pasted, given, result, added))
        result = check_formulas(roles.with_text(result, formula, text))
    return result, [node.name for node in added]


def _new_names(source: Scene, given: Sequence[Node], result: Scene, added: Sequence[Node]) -> dict[str, str]:
    """What each node, and each shape of a drawing, is called since it was added."""
    names = {old.name: new.name for pair in zip(given, added) for old, new in zip(pair[0].walk(), pair[1].walk())}
    shapes = {(leaf.node.name, leaf.part): leaf.name for leaf in terms(result).leaves}
    for leaf in terms(source).leaves:
        names.setdefault(leaf.name, shapes.get((names[leaf.node.name], leaf.part), leaf.name))
    return names


def _terms_beneath(scene: Scene, names: Iterable[str]) -> set[str]:
    """These nodes, and all within them that a formula might name."""
    nodes = {node.name for name in names for node in scene[name].walk()}
    return nodes | {leaf.name for leaf in terms(scene).leaves if leaf.node.name in nodes}


def _with_full_paths(scene: Scene, node: Node) -> Node:
    fields = {**node.fields, key: scene.file(node)} if (key := file_key(node)) else node.fields
    return replace(node, fields=fields, children=[_with_full_paths(scene, child) for child in node.children])
