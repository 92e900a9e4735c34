"""Edits of the named formulas, by typing, by buttons and by clicking atoms."""

from collections.abc import Sequence

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas.amend import amended
from larviz.formulas.syntax import SPELLINGS, parse, quote
from larviz.scene import edit, roles
from larviz.scene.model import Scene

from ..state.document import Document
from ..state.session import Session
from .clicks import ADDING, TAKING, texts_before_clicks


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
    """Put atoms into the result or take them out, by terms added to the formula. None flips each."""
    algebra, result = session.engine.current()
    bits = result.bits.copy()
    bits[atoms] = ~bits[atoms] if wanted is None else wanted
    if np.array_equal(bits, result.bits):
        return
    label, earlier = ADDING if bits[atoms].all() else TAKING, list(texts_before_clicks(session.document))
    # A run of clicks is written afresh after the text that it started from, so it never piles up terms.
    start = [session.document.formula_text, *(text for text, unmoved in earlier if unmoved)][-1]
    for text, _ in earlier[:1] + earlier[-1:]:
        if np.array_equal(algebra.evaluate(text).bits, bits):
            start = text
    set_text(session, amended(start, algebra.evaluate(start).bits, bits, algebra.formula_for), label)


def shorten(session: Session) -> None:
    """Write the current formula afresh, as briefly as today's atoms allow."""
    algebra, result = session.engine.current()
    text = algebra.formula_for(result.bits)
    if len(parse(text)) < len(parse(session.document.formula_text)):
        set_text(session, text, "Shorten formula")
    else:
        session.told.emit("info", "No shorter formula was found.")


def combine(session: Session, operation: str) -> None:
    """Apply one selected solid to the result, or make a new formula of several, in the order of their selection."""
    document, sign = session.document, SPELLINGS[operation][0]
    names = [quote(name) for name in document.selection]
    if inner := [name for name in document.selection if name not in document.terms.names]:
        raise LarvizError(f'"{inner[0]}" is part of one solid. To combine it with its neighbours, group them.')
    if len(names) > 1:
        add(session, operation, f" {sign} ".join(names))
        return
    scene = roles.written_out(document.scene)
    name = document.formula if document.scene.formulas else next(iter(scene.named_formulas))
    document.edit(operation.capitalize(), roles.apply(scene, name, operation, document.selection[0]), formula=name)


def showing(document: Document, scene: Scene, names: Sequence[str]) -> Scene:
    """`scene` with new top nodes in the current formula, so that they show, unless they have a part in it already."""
    if document.formula not in (scene.formulas or {}):
        return scene
    text = scene.named_formulas[document.formula]
    for name in names:
        if scene.parent(name) is None and not roles.role(scene, document.formula, [name]):
            text = roles.cast(text, roles.Role(name))
    return edit.set_formula(scene, document.formula, text)
