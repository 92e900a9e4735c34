"""The docks that hold the panels."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

Area = Qt.DockWidgetArea
# Each side has an upper dock, and two that share the lower place as tabs.
PLACES = {
    Area.LeftDockWidgetArea: (("Assembly", "Properties", "Parameters"), 262, (230, 370)),
    Area.RightDockWidgetArea: (("Formulas", "Atoms", "Topology"), 300, (190, 410)),
}


class Docks:
    def __init__(self, window: QMainWindow, panels: Mapping[str, QWidget]) -> None:
        self._window = window
        self.by_title = {title: QDockWidget(title, window) for title in panels}
        self._retitle = QTimer(window)
        self._retitle.setSingleShot(True)
        self._retitle.timeout.connect(self._hide_repeated_titles)
        option = QMainWindow.DockOption
        window.setDockOptions(option.AllowTabbedDocks | option.GroupedDragging)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        for title, dock in self.by_title.items():
            dock.setObjectName(title.lower())
            dock.setWidget(panels[title])
            dock.setFeatures(dock.DockWidgetFeature.DockWidgetMovable | dock.DockWidgetFeature.DockWidgetClosable)
            for signal in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
                signal.connect(lambda: self._retitle.start())

    def toggles(self) -> list[QAction]:
        return [action for dock in self.by_title.values() if (action := dock.toggleViewAction())]

    def reset(self) -> None:
        window = self._window
        for area, (titles, width, heights) in PLACES.items():
            upper, lower, behind = (self.by_title[title] for title in titles)
            for dock in (upper, lower, behind):
                window.addDockWidget(area, dock, Qt.Orientation.Vertical)
                dock.show()
            window.tabifyDockWidget(lower, behind)
            lower.raise_()
            window.resizeDocks([upper, lower], [width, width], Qt.Orientation.Horizontal)
            window.resizeDocks([upper, lower], heights, Qt.Orientation.Vertical)
        self._hide_repeated_titles()

    def _hide_repeated_titles(self) -> None:
        """A dock among tabs is named, and dragged, by its tab."""
        for dock in self.by_title.values():
            tabbed = any(not other.isHidden() for other in self._window.tabifiedDockWidgets(dock))
            if tabbed != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(QWidget(dock) if tabbed else None)
