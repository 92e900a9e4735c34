"""A row that wraps, so that no bar of options can widen the window."""

from PyQt6.QtCore import QPoint, QRect, QSize, Qt
from PyQt6.QtWidgets import QLayout, QLayoutItem

_ACROSS, _DOWN = 10, 3  # pixels between items


class Flow(QLayout):
    def __init__(self) -> None:
        super().__init__()
        self._items: list[QLayoutItem] = []
        self._break: int | None = None
        self.setContentsMargins(0, 0, 0, 0)

    def prefer_break(self) -> None:
        """If one row is not enough, the second starts with the next item. Only the first call counts."""
        self._break = self._break or len(self._items)

    def addItem(self, item: QLayoutItem | None) -> None:
        self._items += [item] if item else []

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation.Horizontal

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for _, place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(0, self.heightForWidth(1 << 20))

    def setGeometry(self, area: QRect) -> None:
        super().setGeometry(area)
        for item, place in self._places(area.width()):
            item.setGeometry(place.translated(area.topLeft()))

    def _places(self, width: int) -> list[tuple[QLayoutItem, QRect]]:
        shown = [item for item in self._items if not item.isEmpty()]
        height, places, corner = max((item.sizeHint().height() for item in shown), default=0), [], QPoint()
        crowded = sum(item.sizeHint().width() + _ACROSS for item in shown) - _ACROSS > width
        second = next((item for item in self._items[self._break :] if item in shown), None) if self._break else None
        for item in shown:
            if corner.x() and (corner.x() + item.sizeHint().width() > width or (crowded and item is second)):
                corner = QPoint(0, corner.y() + height + _DOWN)
            places.append((item, QRect(corner, QSize(item.sizeHint().width(), height))))
            corner += QPoint(item.sizeHint().width() + _ACROSS, 0)
        return places
