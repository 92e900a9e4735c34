"""Counts, invariants and checks of the complex and of the result."""

from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QFormLayout, QVBoxLayout

from ..common.widgets import label, scrolling, sheet, show_message
from ..common.wording import figure, listed, size_word
from ..state.session import Session
from .watching import Watching

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result

Facts = dict[str, dict[str, str]]


class Topology(Watching):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.facts: Facts = {}
        self._shown: Result | None = None
        self._note, self._form, self._content = label(role="muted", wrap=True), QFormLayout(), sheet()
        self._form.setVerticalSpacing(2)
        column = QVBoxLayout(self._content)
        column.setContentsMargins(6, 2, 6, 4)
        column.addWidget(self._note)
        column.addLayout(self._form)
        column.addStretch()
        self.column.addWidget(scrolling(self._content))
        self.errand.failed.connect(partial(self._show, {}))

    def refresh(self) -> None:
        algebra, result = self.engine.algebra, self.engine.result
        if self.absence or algebra is None or result is None:
            self._shown = None
            self.errand.drop()
            # While new atoms are on their way, the old figures stay, greyed.
            self._content.setEnabled(False) if self.facts and self.engine.busy else self._show({}, self.absence)
        elif result != self._shown:
            self._shown = result
            self._content.setEnabled(False)
            show_message(self._note, "" if self.facts else "Checking…")
            self.errand.run(partial(_facts, algebra, result), self._show)

    def _show(self, facts: Facts, note: str = "") -> None:
        self.facts = facts
        self._content.setEnabled(True)
        show_message(self._note, note)
        while self._form.rowCount():
            self._form.removeRow(0)
        for title, rows in facts.items():
            heading = label(title, "heading")
            heading.setContentsMargins(0, 6, 0, 0)
            self._form.addRow(heading)
            for name, text in rows.items():
                if title == "Checks":
                    self._form.addRow(label(f"{text}  {name}", "good" if text == "✓" else "error", wrap=True))
                else:
                    self._form.addRow(label(name, "muted"), label(text, wrap=len(text) > 24))


def _facts(algebra: "Algebra", result: "Result") -> Facts:
    """Slow: it makes the mesh that would be exported, and tests the whole complex."""
    solid = algebra.dimension == 3
    cells = dict(zip(("Vertices", "Edges", "Faces"), map(str, algebra.complex.counts[:-1])))
    whole = cells | {
        "Atoms": f"{algebra.atom_count}, and the outside",
        "Euler characteristic": str(algebra.complex.euler),
        "Tolerance": figure(algebra.tolerance, 3),
        "Moved by at most": figure(algebra.moved, 3),
    }
    own = dict(zip(("Vertices", "Edges", "Faces"), map(str, result.counts))) | {
        "Bodies": str(result.bodies),
        "Euler characteristic": str(result.euler),
    }
    if solid:
        own["Genus of each shell"] = listed([str(genus) for genus in result.genera], 12) or "no shell"
    own[size_word(algebra.dimension).capitalize()] = figure(result.volume if solid else result.area, 8)
    if (bounds := result.bounds) is not None:
        own["Bounding box"] = " × ".join(figure(length, 4) for length in (bounds[1] - bounds[0])[: algebra.dimension])
    checks = algebra.checks | {"the result's mesh is closed": result.closed}
    return {"Result": own, "Arrangement": whole, "Checks": {name: "✓" if ok else "✗" for name, ok in checks.items()}}
