"""Edits of the named formulas, by typing, by buttons and by clicking atoms."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas.syntax import SPELLINGS, parse, quote
from larviz.scene import edit
from larviz.scene.model import Scene

from ..state.document import Document
from ..state.session import Session


def set_text(session: Session, text: str, label: str = "Edit formula") -> None:
    """Give the current formula this text. If it builds on that very formula, it is kept as a new one."""
    document = session.document
    name = document.formula
    if name in document.scene or _depends(document.scene, text, name):
        name = edit.unique_name(document.scene, name)
    document.edit(label, edit.set_formula(document.scene, name, text), formula=name)


def _depends(scene: Scene, text: str, name: str) -> bool:
    texts, seen = [text], set[str]()
    formulas = scene.named_formulas
    for each in texts:
        names = {step.name for step in parse(each) if step.kind == "name" and step.name in formulas} - seen
        seen |= names
        texts += [formulas[other] for other in names]
    return name in seen


def add(session: Session, wanted: str = "variant", text: str | None = None) -> None:
    """A new formula, by default a copy of the current one, to make a variant from."""
    document = session.document
    name = edit.unique_name(document.scene, wanted)
    document.edit("Add formula", edit.set_formula(document.scene, name, text or document.formula_text), formula=name)


def remove(session: Session) -> None:
    document = session.document
    document.edit("Remove formula", edit.remove_formula(document.scene, document.formula))


def rename(session: Session, old: str, new: str) -> None:
    document = session.document
    current = new if document.formula == old else None
    document.edit("Rename formula", edit.rename(document.scene, old, new), formula=current)


def choose_atoms(session: Session, atoms: Sequence[int] | np.ndarray, wanted: bool | None = None) -> None:
    """Put atoms into the result or take them out, by writing the formula for that. None flips each."""
    algebra, result = session.engine.current()
    bits = result.bits.copy()
    bits[atoms] = ~bits[atoms] if wanted is None else wanted
    if not np.array_equal(bits, result.bits):
        set_text(session, algebra.formula_for(bits), "Add atoms" if bits[atoms].all() else "Take out atoms")


def combine(session: Session, operation: str) -> None:
    """Apply one selected solid to the result, or make a new formula of several, in the order of their selection."""
    document, sign = session.document, SPELLINGS[operation][0]
    names = [quote(name) for name in document.selection]
    if inner := [name for name in document.selection if name not in document.terms.names]:
        raise LarvizError(f'"{inner[0]}" is part of a swept solid. To combine it with its neighbours, group them.')
    if len(names) > 1:
        add(session, operation, f" {sign} ".join(names))
        return
    # A solid just added stands as "| name" in the formula; "a | name - name" would be right, but silly.
    text, parts = document.formula_text, document.formula_text.split(" | ")
    steps = parse(text)
    if len(parts) == (len(steps) + 1) // 2 and names[0] in parts:  # a plain union
        text = " | ".join(part for part in parts if part != names[0]) or "none"
    else:
        text = text.removesuffix(f" | {names[0]}")
    if operation != "intersection":
        text = text.removesuffix(f" - {names[0]}")
    set_text(session, _joined(text, operation, names[0]), operation.capitalize())


def _joined(text: str, operation: str, term: str) -> str:
    if text == "none" and operation == "union":
        return term
    loose = parse(text)[-1].kind in ("union", "difference", "xor")
    return f"{f'({text})' if loose and operation == 'intersection' else text} {SPELLINGS[operation][0]} {term}"


def showing(document: Document, scene: Scene, names: Sequence[str], originals: Sequence[str] = ()) -> Scene:
    """`scene` with new top nodes in the current formula, so that they show. A copy of a cutter cuts too."""
    if document.formula not in (scene.formulas or {}):
        return scene
    text = scene.named_formulas[document.formula]
    cutters = {term.name for term, after in pairwise(parse(text)) if (term.kind, after.kind) == ("name", "difference")}
    for name, original in zip_longest(names, originals):
        if scene.parent(name) is None:
            text = _joined(text, "difference" if original in cutters else "union", quote(name))
    return edit.set_formula(scene, document.formula, text)
