"""A tree widget whose rows are dragged, but not moved: it only says where they were dropped.

Qt's own drag and drop would move the items itself, and here the scene decides what the tree shows.
"""

from typing import NamedTuple

from PyQt6.QtCore import QModelIndex, QPoint, QRect, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QApplication, QTreeWidget, QTreeWidgetItem

from ..style import theme


class Target(NamedTuple):
    parent: QTreeWidgetItem | None
    place: int | None  # among its children; None is the end
    mark: QRect  # a line between rows, or a row


class DragTree(QTreeWidget):
    _pressed: QPoint | None = None
    _target: Target | None = None
    _on_button = False

    def holds_children(self, item: QTreeWidgetItem) -> bool:
        raise NotImplementedError

    def press_button(self, index: QModelIndex) -> bool:
        """Act on a press in a cell that is a button. False if it is none."""
        raise NotImplementedError

    def drop(self, parent: QTreeWidgetItem | None, index: int | None) -> None:
        """The selected rows were dropped here."""
        raise NotImplementedError

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        assert event
        left, index = event.button() == Qt.MouseButton.LeftButton, self.indexAt(event.pos())
        self._on_button = left and self.press_button(index)
        if not self._on_button:
            self._pressed = event.pos() if left and index.isValid() and not event.modifiers() else None
            # A press on a selected row may start a drag of them all, so only its release narrows the selection.
            item = self.itemAt(event.pos())
            on_row = self.visualRect(index).contains(event.pos())
            self.setDragEnabled(bool(self._pressed is not None and item and item.isSelected() and on_row))
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and not (self._on_button and self.press_button(self.indexAt(event.pos()))):
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        assert event
        if self._pressed is None:
            if not self._on_button:
                super().mouseMoveEvent(event)
        elif self._target or (event.pos() - self._pressed).manhattanLength() > QApplication.startDragDistance():
            if (bar := self.verticalScrollBar()) and not 8 < event.pos().y() < self.height() - 8:
                bar.setValue(bar.value() + (1 if event.pos().y() > 8 else -1))
            self._aim(self._target_at(event.pos()))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        target, self._pressed = self._target, None
        self._aim(None)
        if target is None and not self._on_button:
            super().mouseReleaseEvent(event)
        elif target and event and self.rect().contains(event.pos()) and self.selectedItems():
            self.drop(target.parent, target.place)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            if self._target:
                painter.setPen(QPen(QColor(theme.current().accent), 2))
                painter.drawRect(self._target.mark)
            elif not self.topLevelItemCount():
                painter.setPen(QColor(theme.current().muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No solids yet")

    def _aim(self, target: Target | None) -> None:
        self._target = target
        if port := self.viewport():
            port.setCursor(Qt.CursorShape.DragMoveCursor if target else Qt.CursorShape.ArrowCursor)
            port.update()

    def _target_at(self, point: QPoint) -> Target:
        item, width = self.itemAt(QPoint(self.width() // 2, point.y())), self.width() - 4
        if item is None:
            last = self.topLevelItem(self.topLevelItemCount() - 1)
            while below := self.itemBelow(last):
                last = below
            return Target(None, None, QRect(2, self.visualItemRect(last).bottom(), width, 1))
        box = self.visualItemRect(item)
        share = (point.y() - box.top()) / box.height()
        unfolded = item.isExpanded() and item.childCount()
        if self.holds_children(item) and share > 0.25 and (share < 0.75 or unfolded):
            return Target(item, None, QRect(box.left(), box.top(), width - box.left(), box.height() - 1))
        after = share >= 0.5
        line = QRect(box.left(), box.bottom() if after else box.top(), width - box.left(), 1)
        return Target(item.parent(), self.indexFromItem(item).row() + after, line)
