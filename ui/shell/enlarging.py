"""Gives one panel the whole of its side of the window, for a while."""

from PyQt6.QtCore import QByteArray, Qt
from PyQt6.QtWidgets import QDockWidget, QMainWindow

from ..common.widgets import delayed

SHARE = 0.42  # of the window's width or height


class Enlarger:
    def __init__(self, window: QMainWindow, dock: QDockWidget) -> None:
        self._window, self._dock = window, dock
        self._before: QByteArray | None = None
        # Closed while it is large, it would leave its side empty.
        look = delayed(window, 0, lambda: self.restore() if dock.isHidden() else None)
        dock.visibilityChanged.connect(lambda: look())

    @property
    def enlarged(self) -> bool:
        return self._before is not None

    def toggle(self) -> None:
        window, dock = self._window, self._dock
        if self.enlarged:
            self.restore()
            return
        self._before, side = window.saveState(), window.dockWidgetArea(dock)
        for other in window.findChildren(QDockWidget):
            if window.dockWidgetArea(other) == side:
                other.setVisible(other is dock)
        if side in (Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea):
            window.resizeDocks([dock], [round(SHARE * window.width())], Qt.Orientation.Horizontal)
        else:
            window.resizeDocks([dock], [round(SHARE * window.height())], Qt.Orientation.Vertical)

    def restore(self) -> None:
        before, self._before = self._before, None
        if before is not None:
            self._window.restoreState(before)
