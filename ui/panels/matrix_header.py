"""The header of the atoms table. Long names of solids stand upright, so that the matrix stays narrow."""

from collections.abc import Sequence

from PyQt6.QtCore import QRect, QSize, Qt
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QHeaderView

from ..style import theme
from .atom_model import FIRST_SOLID

COLUMN, TALLEST = 24, 76  # pixels


class MatrixHeader(QHeaderView):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._names: Sequence[str] = ()
        self._longest = 0
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(COLUMN)
        self.setDefaultSectionSize(COLUMN)
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom)

    def set_names(self, names: Sequence[str]) -> None:
        self._names = names
        self._longest = max(map(self.fontMetrics().horizontalAdvance, names), default=0)
        self.geometriesChanged.emit()
        if port := self.viewport():
            port.update()

    def sizeHint(self) -> QSize:
        upright = min(self._longest, TALLEST) if self._longest > COLUMN - 2 else 0
        return QSize(self.length(), max(self.fontMetrics().height(), upright) + 10)

    def paintSection(self, painter: QPainter | None, rect: QRect, logicalIndex: int) -> None:
        assert painter
        painter.save()
        super().paintSection(painter, rect, logicalIndex)
        painter.restore()
        if not 0 <= logicalIndex - FIRST_SOLID < len(self._names):
            return
        name = self.fontMetrics().elidedText(
            self._names[logicalIndex - FIRST_SOLID], Qt.TextElideMode.ElideMiddle, TALLEST + 1
        )
        painter.save()
        painter.setPen(QColor(theme.current().muted))
        if self._longest > COLUMN - 2:
            painter.translate(rect.left(), rect.bottom() - 4)
            painter.rotate(-90)
            painter.drawText(QRect(0, 0, rect.height(), rect.width()), Qt.AlignmentFlag.AlignVCenter, name)
        else:
            painter.drawText(rect.adjusted(0, 0, 0, -4), self.defaultAlignment(), name)
        painter.restore()
