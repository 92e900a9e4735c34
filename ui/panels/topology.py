"""Counts, invariants and checks of the complex and of the result, and the sparsity of the boundary matrices."""

from typing import TYPE_CHECKING, Any

import numpy as np
from PyQt6.QtCore import QRect, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPaintEvent, QShowEvent
from PyQt6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from ..common.widgets import Panel, delayed, label, scrolling, sheet
from ..common.wording import figure, listed, size_word
from ..state.session import Session
from ..style import theme

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result

SPY = 80  # pixels a side
POSITIVE, NEGATIVE = (59, 130, 246), (240, 140, 50)


def sparsity(matrix: Any) -> QImage:
    """A dot for each entry of a sparse matrix, blue for +1 and orange for −1. A large one shares dots."""
    entries = matrix.tocoo()
    height, width = (max(min(length, SPY), 1) for length in entries.shape)
    rows = entries.row.astype(np.int64) * height // max(entries.shape[0], 1)
    columns = entries.col.astype(np.int64) * width // max(entries.shape[1], 1)
    plus, every = (np.bincount(rows * width + columns, own, height * width) for own in (entries.data > 0, None))
    share = (plus / np.maximum(every, 1))[:, None]
    ink = np.where(every > 0, 110 + 145 * every / max(every.max(), 1), 0)
    pixels = np.column_stack([share * POSITIVE + (1 - share) * NEGATIVE, ink]).astype(np.uint8)
    return QImage(pixels.tobytes(), width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()


class Spies(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pictures: list[tuple[str, QImage]] = []
        self.setMinimumHeight(SPY + 2 * self.fontMetrics().height() + 6)
        self.setToolTip("Where the boundary matrices hold +1 (blue) and −1 (orange), with their rows and columns")

    def paintEvent(self, event: QPaintEvent | None) -> None:
        pitch = self.width() // 3
        with QPainter(self) as painter:
            for place, (caption, image) in enumerate(self.pictures):
                side = min(SPY, pitch - 6)
                box = QRect(place * pitch + (pitch - side) // 2, 0, side, side)
                painter.drawImage(box, image)
                painter.setPen(QColor(theme.current().border))
                painter.drawRect(box)
                painter.setPen(QColor(theme.current().muted))
                below = QRect(place * pitch, box.bottom() + 4, pitch, self.height())
                painter.drawText(below, Qt.AlignmentFlag.AlignHCenter, caption)


class Topology(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._engine = session.engine
        self._spied: object = None
        self.facts: dict[str, dict[str, str]] = {}
        self.spies, self._form, content = Spies(), QFormLayout(), sheet()
        self._form.setVerticalSpacing(2)
        column = QVBoxLayout(content)
        column.setContentsMargins(6, 6, 6, 4)
        column.addWidget(self.spies)
        column.addLayout(self._form)
        column.addStretch()
        self.column.addWidget(scrolling(content))
        self._engine.result_changed.connect(delayed(self, 120, self._refresh))

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.visibleRegion().isEmpty():  # also behind another tab
            return
        algebra, result = self._engine.algebra, self._engine.result
        self.facts = {} if algebra is None or result is None else _facts(algebra, result)
        while self._form.rowCount():
            self._form.removeRow(0)
        for title, rows in self.facts.items():
            heading = label(title, "heading")
            heading.setContentsMargins(0, 6, 0, 0)
            self._form.addRow(heading)
            for name, text in rows.items():
                if title == "Checks":
                    self._form.addRow(label(f"{text}  {name}", "good" if text == "✓" else "error", wrap=True))
                else:
                    self._form.addRow(label(name, "muted"), label(text, wrap=len(text) > 24))
        if self._spied is not self._engine.model:
            self._spied = self._engine.model
            matrices = [algebra.complex.boundary(k + 1) for k in range(algebra.dimension)] if algebra else []
            self.spies.pictures = [
                (f"∂{k}\n{matrix.shape[0]}×{matrix.shape[1]}", sparsity(matrix)) for k, matrix in enumerate(matrices, 1)
            ]
            self.spies.update()

    def refresh_if_shown(self, shown: bool) -> None:
        if shown:
            self._refresh()


def _facts(algebra: "Algebra", result: "Result") -> dict[str, dict[str, str]]:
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
    checks = {name: "✓" if holds else "✗" for name, holds in algebra.checks.items()}
    return {"Result": own, "Arrangement": whole, "Checks": checks}
