"""Atoms clicked into the result or out of it."""

from collections.abc import Iterator
from dataclasses import replace

from larviz.scene.model import Scene

from ..state.document import Document, Edit

ADDING, TAKING = "Add atoms", "Take out atoms"


def texts_before_clicks(document: Document) -> Iterator[tuple[str, bool]]:
    """What the current formula said before each of the latest clicks, the latest first, back to any other change of it.

    With each comes whether the solids are still as they were then. The undo history is the only record of which
    terms a click wrote and which the user did.
    """
    name, history, unmoved = document.formula, document.history, True
    for index in reversed(range(history.index())):
        step = history.command(index)
        assert isinstance(step, Edit)
        before, after = step.before.scene, step.after.scene
        text = before.named_formulas.get(name)
        if text == after.named_formulas.get(name):
            unmoved = unmoved and _bare(before) == _bare(after)
        elif text is not None and step.text() in (ADDING, TAKING):
            yield text, unmoved
        else:
            return


def _bare(scene: Scene) -> Scene:
    return replace(scene, formulas=None)
