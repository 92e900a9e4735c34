"""Operations that are not sealed yet, with their boxes: what the plan is made from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from larviz.booleans.steps import Expression, Operand

Box = list[float]  # the low corner, then the high one


@dataclass(eq=False)
class Pending:
    op: str
    parts: list["Pending | Operand"]
    box: Box
    count: int  # of the operands beneath it
    checked: int = 0  # how many there were when it was last found uncrowded

    @property
    def faces(self) -> int:
        return sum(operand.faces for operand in self.operands())

    def operands(self) -> Iterator[Operand]:
        stack = [self]
        while stack:
            for part in stack.pop().parts:
                if isinstance(part, Pending):
                    stack.append(part)
                else:
                    yield part

    def written_out(self) -> tuple[list[Operand], Expression]:
        """Its operands, each once, and the expression over them."""
        operands: dict[Operand, int] = {}
        ops: list[str] = []
        parents, uses, places, firsts = [], [], [], []
        stack: list[tuple[Pending | Operand, int, int]] = [(self, -1, 1)]
        while stack:
            part, parent, first = stack.pop()
            if isinstance(part, Operand):
                uses.append((operands.setdefault(part, len(operands)), parent))
                places.append(first)
                continue
            stack += [(inner, len(ops), int(k == 0)) for k, inner in reversed(list(enumerate(part.parts)))]
            ops.append(part.op)
            parents.append(parent)
            firsts.append(first)
        return list(operands), Expression(tuple(ops), tuple(parents), tuple(uses), (*places, *firsts[1:]))


def combined(op: str, given: list[Pending | Operand | None]) -> Pending | Operand | None:
    """One operation, less what cannot matter by its boxes, with the parts of its parts where that means the same."""
    parts = [part for part in given if part is not None]
    if not parts or (op == "difference" and given[0] is None) or (op == "intersection" and len(parts) < len(given)):
        return None
    if len(parts) == 1:
        return parts[0]
    if op == "difference":
        box = parts[0].box
        cutters = [part for part in _spliced("union", parts[1:]) if _meet(part.box, box)]
        parts = [*_spliced(op, parts[:1]), *cutters]
    elif op == "intersection":
        sides = list(zip(*[part.box for part in parts]))
        box = [*map(max, sides[:3]), *map(min, sides[3:])]
        clipped = [
            combined("union", [one for one in _spliced("union", [part]) if _meet(one.box, box)]) for part in parts
        ]
        if None in clipped or any(low > high for low, high in zip(box, box[3:])):
            return None
        parts = _spliced(op, [part for part in clipped if part is not None])
    else:
        sides = list(zip(*[part.box for part in parts]))
        box, parts = [*map(min, sides[:3]), *map(max, sides[3:])], _spliced(op, parts)
    if len(parts) == 1:
        return parts[0]
    inner = [part for part in parts if isinstance(part, Pending)]
    count = len(parts) + sum(one.count - 1 for one in inner)
    return Pending(op, parts, box, count, max([one.checked for one in inner], default=0))


def _spliced(op: str, parts: Sequence[Pending | Operand]) -> list[Pending | Operand]:
    return [one for part in parts for one in (part.parts if isinstance(part, Pending) and part.op == op else (part,))]


def _meet(a: Box, b: Box) -> bool:
    return a[0] <= b[3] and a[1] <= b[4] and a[2] <= b[5] and b[0] <= a[3] and b[1] <= a[4] and b[2] <= a[5]
