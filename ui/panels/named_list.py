"""A table of names and their texts that is edited in place: the base of the formulas and of the parameters."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import QEvent, QSignalBlocker, QSize, Qt
from PyQt6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QTreeWidget, QTreeWidgetItem, QWidget

from ..style import theme

_OWN_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_F2)
Hint = QAbstractItemDelegate.EndEditHint
FEWEST_ROWS = 3


class NamedList(QTreeWidget):
    """`edited(name, column, text)` and `deleted()` change the scene, after which `fill` shows it."""

    def __init__(
        self, titles: Sequence[str], editable: int, edited: Callable[[str, int, str], None], deleted: Callable[[], None]
    ) -> None:
        super().__init__()
        self._editable, self._edited, self._deleted = editable, edited, deleted
        self._rows: Sequence[Sequence[str]] = []
        self._cell = 0  # the one being edited, counted through the editable columns row by row
        self.empty_text = ""
        self.setHeaderLabels(titles)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.itemDoubleClicked.connect(self.start_edit)
        self.itemChanged.connect(self._changed)

    @property
    def current_name(self) -> str | None:
        row = self.currentIndex().row()
        return self._rows[row][0] if 0 <= row < len(self._rows) else None

    def fill(self, rows: Sequence[Sequence[str]], current: str | None) -> None:
        """Items are reused, since one of them may be in the middle of its own signal."""
        self._rows = rows
        with QSignalBlocker(self):
            while self.topLevelItemCount() > len(rows):
                self.takeTopLevelItem(self.topLevelItemCount() - 1)
            for place, texts in enumerate(rows):
                item = self.topLevelItem(place) or QTreeWidgetItem(self)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                for column, text in enumerate(texts):
                    if item.text(column) != text:
                        item.setText(column, text)
                        item.setToolTip(column, theme.plain_tip(text))
                item.setForeground(len(texts) - 1, QColor(theme.current().muted))
                if texts[0] == current and not item.isSelected():
                    self.setCurrentItem(item)

    def finish_edit(self) -> None:
        if self.state() == QAbstractItemView.State.EditingState:
            self.setFocus()  # an editor commits when it loses the focus

    def start_edit(self, item: QTreeWidgetItem | None, column: int = 0) -> None:
        column = min(column, self._editable - 1)
        self._cell = self.indexOfTopLevelItem(item) * self._editable + column
        self.setCurrentItem(item, column)
        self.editItem(item, column)

    def closeEditor(self, editor: QWidget | None, hint: Hint) -> None:
        """Tab goes on from a name to its text and to the next name. Qt's own would only go down a column."""
        super().closeEditor(editor, Hint.NoHint)
        step = {Hint.EditNextItem: 1, Hint.EditPreviousItem: -1}.get(hint)
        if step and self._editable > 1 and 0 <= self._cell + step < len(self._rows) * self._editable:
            place, column = divmod(self._cell + step, self._editable)
            self.start_edit(self.topLevelItem(place), column)

    def wanted_height(self) -> int:
        """To show every row."""
        header, line = self.header(), self.fontMetrics().height() + 4
        top = header.sizeHint().height() if header and not self.isHeaderHidden() else 0
        return top + max(len(self._rows), FEWEST_ROWS) * max(self.sizeHintForRow(0), line) + 4

    def minimumSizeHint(self) -> QSize:
        return QSize(80, 40)

    def event(self, event: QEvent | None) -> bool:
        # Elsewhere these keys act on the selected nodes.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and event.key() in _OWN_KEYS:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is None or event.key() not in _OWN_KEYS:
            super().keyPressEvent(event)
        elif self.current_name is not None:
            self._deleted() if event.key() == Qt.Key.Key_Delete else self.start_edit(self.currentItem())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if not self._rows and (port := self.viewport()):
            with QPainter(port) as painter:
                painter.setPen(QColor(theme.current().muted))
                flags = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
                painter.drawText(port.rect().adjusted(16, 0, -16, 0), flags, self.empty_text)

    def _changed(self, item: QTreeWidgetItem, column: int) -> None:
        self._edited(self._rows[self.indexOfTopLevelItem(item)][0], column, item.text(column).strip())
        self.fill(self._rows, None)  # a text that was refused goes back
