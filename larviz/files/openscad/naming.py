"""From drafts to nodes, named for what they are and numbered from the top of the file."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from larviz.files.openscad.drafts import Draft, group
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
        self._fields: dict[tuple[Draft, float], Frozen] = {}
        self._drifts: dict[tuple[Draft, Drift], tuple[Frozen, Drift | None, Drift | None]] = {}

    def nodes(self, drafts: Sequence[Draft], drift: Drift | None) -> list[Node]:
        """With a `drift`, the drafts have been measured, and each solid gets its rounding."""
        return [self._node(draft, drift, False, 1) for draft in drafts]

    def _node(self, draft: Draft, drift: Drift | None, in_hull: bool, depth: int) -> Node:
        if draft.flattened and not in_hull:
            self._on_flattened(draft.flattened)
            empty = group((), 0, draft.line)
            draft = empty if draft.enabled else empty.disabled()
        op = draft.fields.get("op")
        self._counts[op or draft.kind] = count = self._counts[op or draft.kind] + 1
        name = f"{(op or draft.kind).capitalize()}{count}"
        fields, first, others = self._rounded(draft, drift) if drift else (self._frozen(draft, 0.0), None, None)
        if not draft.children:
            return Node(name, draft.kind, fields)
        check_depth(depth + 1)
        in_hull = draft.kind == "hull" or (in_hull and draft.kind == "group" and not op)
        children = []
        for child in draft.children:
            children.append(self._node(child, first, in_hull, depth + 1))
            first = others if child.enabled else first
        return Node(name, draft.kind, fields, children)

    def _rounded(self, draft: Draft, above: Drift) -> tuple[Frozen, Drift | None, Drift | None]:
        """The draft's fields, and the drifts of its first child and of the others."""
        if known := self._drifts.get((draft, above)):
            return known
        drift, plain = above.through(draft)
        rounding, op = 0.0, draft.fields.get("op")
        first: Drift | None
        others: Drift | None
        if not draft.enabled:
            first = others = None
        elif draft.kind == "group":
            others = drift.cutting(plain.box) if op else drift
            first = drift if op == "difference" else others
        else:
            rounding = drift.of_solid(plain)
            self.largest_rounding = max(self.largest_rounding, rounding)
            first = others = drift.within(plain) if plain.children else None
        known = self._drifts[draft, above] = self._frozen(draft, rounding), first, others
        return known

    def _frozen(self, draft: Draft, rounding: float) -> Frozen:
        """Equal nodes share their fields, and with those their values."""
        if (fields := self._fields.get((draft, rounding))) is None:
            items = draft.fields | {"rounding": rounding} if rounding else draft.fields
            fields = self._fields[draft, rounding] = Frozen(items, ready=True)
        return fields
