"""What part nodes play in a formula, material or cutter, and how another node is given the same."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from larviz.formulas import rewrite
from larviz.formulas.syntax import OPERATIONS, Phrase, parse, quote
from larviz.scene.check import check_formulas
from larviz.scene.model import Node, Scene
from larviz.scene.sources import free_name


@dataclass(frozen=True)
class Combined:
    """One operation over its operands, from the left."""

    op: str
    operands: tuple["Expression", ...]


Expression = str | Combined


@dataclass(frozen=True)
class Role:
    """A formula cut down to some names: what they make by themselves, and what they take away from the rest."""

    material: Expression | None = None
    cutters: tuple[Expression, ...] = ()

    def __bool__(self) -> bool:
        return self.material is not None or bool(self.cutters)

    def names(self) -> list[str]:
        return [name for each in (self.material, *self.cutters) if each is not None for name in names_in(each)]

    def text(self) -> str:
        """A formula in which the same names have this very role."""
        parts = [phrase(cutter).complement() for cutter in self.cutters]
        parts += [] if self.material is None else [phrase(self.material)]
        return reduce(lambda left, right: left.joined("union", right), parts).text if parts else "none"


def names_in(expression: Expression) -> Iterator[str]:
    if isinstance(expression, str):
        yield expression
    else:
        for operand in expression.operands:
            yield from names_in(operand)


def phrase(expression: Expression, spelled: Mapping[str, str] | None = None) -> Phrase:
    """Its text. `spelled` gives other names for some."""
    if isinstance(expression, str):
        return Phrase(quote((spelled or {}).get(expression, expression)))
    operands = (phrase(operand, spelled) for operand in expression.operands)
    return reduce(lambda left, right: left.joined(expression.op, right), operands)


def operation(node: Node) -> str:
    """How a node combines its children, as far as a Boolean operation can say."""
    return node.fields.get("op") or "union"


def role(scene: Scene, formula: str, names: Collection[str]) -> Role:
    """The role of these names in a named formula, seen through the groups and formulas that it names."""
    formulas, known = scene.named_formulas, {name: Role(name) for name in names}

    def of_name(name: str) -> Role:
        if name not in known:
            if name in scene:
                parts = [of_name(child.name) for child in scene[name].children if child.enabled or child.name in names]
                op = operation(scene[name])
                known[name] = reduce(lambda left, right: _joined(left, op, right), parts) if parts else Role()
            else:
                known[name] = of_text(formulas[name]) if name in formulas else Role()
        return known[name]

    def of_text(text: str) -> Role:
        stack: list[Role] = []
        for step in parse(text):
            if step.kind in OPERATIONS:
                right = stack.pop()
                stack[-1] = _joined(stack[-1], step.kind, right)
            elif step.kind == "complement":
                stack[-1] = _joined(Role(), "difference", stack[-1])
            else:
                stack.append(of_name(step.name) if step.kind == "name" else Role())
        return stack[0]

    return of_text(formulas.get(formula, "none"))


def _joined(left: Role, op: str, right: Role) -> Role:
    if op != "difference":
        return Role(_combined(left.material, op, right.material), left.cutters + right.cutters)
    material, cutters = left.material, left.cutters
    if material is not None:
        material = _combined(material, op, right.material)
    elif right.material is not None:
        cutters += (right.material,)
    for spared in right.cutters:  # what is taken away from a cutter stays
        material = _combined(material, "union", spared)
    return Role(material, cutters)


def _combined(left: Expression | None, op: str, right: Expression | None) -> Expression | None:
    if left is None or right is None:
        return right if left is None else left
    return Combined(op, (*left.operands, right) if isinstance(left, Combined) and left.op == op else (left, right))


def written_out(scene: Scene) -> Scene:
    """The scene with its implied formula as a text of its own, so that new top nodes no longer join it."""
    if scene.formulas is not None:
        return scene
    return replace(scene, formulas={free_name(name, set(scene)): text for name, text in scene.named_formulas.items()})


def with_text(scene: Scene, formula: str, text: str) -> Scene:
    """Unchecked. The implied formula is written out, under a free name."""
    if scene.formulas is None:
        return replace(scene, formulas={free_name(formula, set(scene)): text})
    return replace(scene, formulas={**scene.formulas, formula: text})


def cast(text: str, wanted: Role, spelled: Mapping[str, str] | None = None) -> str:
    """The formula with a role played in it. With nothing to cut, cutters come as material, so that they show."""
    empty = text.strip() == "none"
    for cutter in wanted.cutters:
        text = rewrite.appended(text, "union" if empty else "difference", phrase(cutter, spelled).text)
    return text if wanted.material is None else rewrite.appended(text, "union", phrase(wanted.material, spelled).text)


def apply(scene: Scene, formula: str, op: str, name: str) -> Scene:
    """The scene with a solid or a group added to the result of a formula, cut from it, or intersected with it."""
    text, term = scene.named_formulas[formula], quote(name)
    # A solid just added stands as "| name" in the formula; "a | name - name" would be right, but silly.
    parts = text.split(" | ")
    if term in parts and len(parts) == (len(parse(text)) + 1) // 2:  # a plain union
        if op == "union":
            return scene
        text = " | ".join(part for part in parts if part != term) or "none"
    else:
        text = text.removesuffix(f" | {term}")
    if op != "intersection":
        text = text.removesuffix(f" - {term}")
    return check_formulas(with_text(scene, formula, rewrite.appended(text, op, term)))


def widened(scene: Scene, name: str, others: Collection[str]) -> Scene:
    """Unchecked: the scene with `others` joined to `name` wherever a formula has that name."""
    formulas = scene.formulas and {key: rewrite.widened(text, name, [*others]) for key, text in scene.formulas.items()}
    return replace(scene, formulas=formulas)


def inherited(before: Scene, after: Scene, name: str, heir: str) -> Scene:
    """Unchecked: `after`, with `heir` in each formula that lacks it and in which `name` took part `before`."""
    if after.formulas is None:
        return after
    roles = {key: role(before, key, [name]) for key in after.formulas}
    unions = []  # the groups that held it through unions alone: joining one of them is exactly its old part
    for group in reversed(before.ancestors(name)):
        if group.type != "group" or operation(group) != "union":
            break
        unions.append(group.name)
    for exact in (True, False):
        for key, old in roles.items():
            if old and not role(after, key, [heir]):
                text = after.named_formulas[key]
                if exact:
                    text = reduce(lambda text, group: rewrite.widened(text, group, [heir]), unions, text)
                else:
                    text = rewrite.appended(text, "difference" if old.material is None else "union", quote(heir))
                after = with_text(after, key, text)
    return after
