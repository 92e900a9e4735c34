"""From branches to nodes, named for what they are and numbered from the top of the file."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from larviz.files.openscad.branches import Branch, group
from larviz.files.openscad.rounding import Drift
from larviz.scene.check import check_depth
from larviz.scene.frozen import Frozen
from larviz.scene.model import Node


class Namer:
    """`on_flattened` is told the line of each singular matrix whose children count as empty."""

    def __init__(self, on_flattened: Callable[[int], None]) -> None:
        self.largest_rounding = 0.0
        self._on_flattened = on_flattened
        self._counts: dict[str, int] = defaultdict(int)
        self._fields: dict[tuple[Branch, float], Frozen] = {}
        self._drifts: dict[tuple[Branch, Drift], tuple[Frozen, Drift | None, Drift | None]] = {}

    def nodes(self, branches: Sequence[Branch], drift: Drift | None) -> list[Node]:
        """With a `drift`, the branches have been measured, and each solid gets its rounding."""
        return [self._node(branch, drift, False, 1, "") for branch in branches]

    def _node(self, branch: Branch, drift: Drift | None, in_hull: bool, depth: int, prefix: str) -> Node:
        prefix = "Unused" if branch.aside else prefix
        if branch.flattened and not in_hull:
            self._on_flattened(branch.flattened)
            empty = group((), 0, branch.line)
            branch = empty if branch.enabled else empty.disabled()
        op = branch.fields.get("op")
        stem = prefix + (op or branch.kind).capitalize()
        self._counts[stem] += 1
        name = f"{stem}{self._counts[stem]}"
        fields, first, others = self._rounded(branch, drift) if drift else (self._frozen(branch, 0.0), None, None)
        if not branch.children:
            return Node(name, branch.kind, fields)
        check_depth(depth + 1)
        in_hull = branch.kind == "hull" or (in_hull and branch.kind == "group" and not op)
        children = []
        for child in branch.children:
            children.append(self._node(child, first, in_hull, depth + 1, prefix))
            first = others if child.enabled else first
        return Node(name, branch.kind, fields, children)

    def _rounded(self, branch: Branch, above: Drift) -> tuple[Frozen, Drift | None, Drift | None]:
        """The branch's fields, and the drifts of its first child and of the others."""
        if known := self._drifts.get((branch, above)):
            return known
        drift, plain = above.through(branch)
        rounding, op = 0.0, branch.fields.get("op")
        first: Drift | None
        others: Drift | None
        if not branch.enabled:
            first = others = None
        elif branch.kind == "group":
            others = drift.cutting(plain.box) if op else drift
            first = drift if op == "difference" else others
        else:
            rounding = drift.of_solid(plain)
            self.largest_rounding = max(self.largest_rounding, rounding)
            first = others = drift.within(plain) if plain.children else None
        known = self._drifts[branch, above] = self._frozen(branch, rounding), first, others
        return known

    def _frozen(self, branch: Branch, rounding: float) -> Frozen:
        """Equal nodes share their fields, and with those their values."""
        if (fields := self._fields.get((branch, rounding))) is None:
            items = branch.fields | {"rounding": rounding} if rounding else branch.fields
            fields = self._fields[branch, rounding] = Frozen(items, ready=True)
        return fields
