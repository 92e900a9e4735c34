"""What an edit touched, found without looking at the rest of a large scene."""

import operator
from collections.abc import Sequence
from dataclasses import replace

from larviz.scene.model import Node, Scene

# Solids of these types depend on others, so that an edit anywhere may change them.
_DEPENDENT = ("copy", "halfspace")


class Changes:
    """Compares scenes with one that they were edited from. An edit shares the nodes that it leaves alone."""

    def __init__(self, base: Scene) -> None:
        self.base = base
        self._independent = not any(node.type in _DEPENDENT for node in base.walk())

    def narrowed(self, scene: Scene) -> Scene | None:
        """A scene of only those solids that differ from the base's, under the groups that place them.

        None if more has changed than the fields of some solids, so that the whole scene must be looked at.
        """
        base = self.base
        alike = (scene.formulas, scene.parameters, scene.tolerance) == (base.formulas, base.parameters, base.tolerance)
        try:
            nodes = _narrowed(base.nodes, scene.nodes) if alike and self._independent else None
        except RecursionError:
            return None
        return None if nodes is None else replace(scene, nodes=nodes, formulas={})


def _narrowed(old: Sequence[Node], new: Sequence[Node]) -> list[Node] | None:
    if len(old) != len(new):
        return None
    found = []
    for before, node in zip(old, new):
        if before is node:
            continue
        if before.type == "group" and before.fields == node.fields and not before.sealed:
            children = _narrowed(before.children, node.children) if _role(before) == _role(node) else None
            if children is None:
                return None
            found += [replace(node, children=children)] if children else []
        elif list(map(_role, before.walk())) == list(map(_role, node.walk())):
            found.append(node)
        else:
            return None
    return found


def _role(node: Node) -> tuple[object, ...]:
    """All that a formula's meaning takes from a node."""
    own = (node.fields.get(key) for key in ("op", "sealed", "enabled", "file", "part"))
    return node.name, node.type, len(node.children), *own


def sharing(old: Scene, new: Scene) -> Scene:
    """The new scene, with the old one's own nodes wherever they are equal.

    What is worked out for a node is kept with it, and a scene that comes from another process has none of that.
    """
    known = {node.name: node for node in old.walk()}
    nodes: dict[int, Node] = {}
    for node in reversed(list(new.walk())):
        children, earlier = [nodes[id(child)] for child in node.children], known.get(node.name)
        if earlier is None or (earlier.type, earlier.fields) != (node.type, node.fields):
            earlier = node
        same = len(children) == len(earlier.children) and all(map(operator.is_, children, earlier.children))
        nodes[id(node)] = earlier if same else replace(earlier, children=children)
    return replace(new, nodes=[nodes[id(node)] for node in new.nodes])
