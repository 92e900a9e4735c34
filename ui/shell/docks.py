"""The docks that hold the panels."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from ..common.contributions import Dock

Area = Qt.DockWidgetArea
# The side, the width and the height of each place. Qt shares out what there is in proportion.
PLACES = {
    "upper left": (Area.LeftDockWidgetArea, 236, 450),
    "lower left": (Area.LeftDockWidgetArea, 236, 170),
    "upper right": (Area.RightDockWidgetArea, 296, 340),
    "lower right": (Area.RightDockWidgetArea, 296, 280),
    "bottom": (Area.BottomDockWidgetArea, 600, 240),
}
TALLEST_SHARE = 0.4
SEPARATOR = 5  # pixels, as in window.qss


class Docks:
    def __init__(self, window: QMainWindow, panels: Sequence[Dock]) -> None:
        self._window, self._panels = window, panels
        self.by_title = {panel.title: QDockWidget(panel.title, window) for panel in panels}
        self._fitted = 0
        self._retitle = QTimer(window)
        self._retitle.setSingleShot(True)
        self._retitle.timeout.connect(self._hide_repeated_titles)
        option = QMainWindow.DockOption
        window.setDockOptions(option.AllowTabbedDocks | option.GroupedDragging)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        for panel, dock in zip(panels, self.by_title.values()):
            dock.setObjectName(panel.title.lower())
            dock.setWidget(panel.widget)
            dock.setFeatures(dock.DockWidgetFeature.DockWidgetMovable | dock.DockWidgetFeature.DockWidgetClosable)
            for signal in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
                signal.connect(lambda: self._retitle.start())

    def show(self, title: str) -> None:
        """Open a panel, and bring it to the front of its tabs."""
        self.by_title[title].show()
        self.by_title[title].raise_()

    def fit_height(self, title: str, content: int, neighbour: str) -> None:
        """Make a panel as tall as its content, within a share of the window. The one above it gets the rest."""
        window, dock, above = self._window, self.by_title[title], self.by_title[neighbour]
        panel, stacked = dock.widget(), above.isVisible() and above.x() == dock.x() and above.y() < dock.y()
        if panel is None or panel.visibleRegion().isEmpty() or not stacked:
            return
        wanted = min(content + dock.height() - panel.height(), round(TALLEST_SHARE * window.height()))
        if wanted != self._fitted:  # so a height that the user has chosen stays until the content changes
            self._fitted = wanted
            # Qt shares the column out in proportion to the heights that it is given, and counts tabs in.
            tabs = dock.y() - above.geometry().bottom() - SEPARATOR
            heights = [above.height() + dock.height() - wanted, wanted + tabs]
            window.resizeDocks([above, dock], heights, Qt.Orientation.Vertical)

    def toggles(self) -> list[QAction]:
        return [action for dock in self.by_title.values() if (action := dock.toggleViewAction())]

    def reset(self) -> None:
        self._fitted = 0
        window, fronts = self._window, dict[str, QDockWidget]()
        for place, (area, _, _) in PLACES.items():
            for panel in (each for each in self._panels if each.place == place):
                dock = self.by_title[panel.title]
                window.addDockWidget(area, dock, Qt.Orientation.Vertical)
                if fronts.setdefault(place, dock) is not dock:
                    window.tabifyDockWidget(fronts[place], dock)
                dock.setVisible(panel.shown)
        for dock in fronts.values():
            dock.raise_()
        window.resizeDocks(fronts.values(), [PLACES[place][1] for place in fronts], Qt.Orientation.Horizontal)
        window.resizeDocks(fronts.values(), [PLACES[place][2] for place in fronts], Qt.Orientation.Vertical)
        self._hide_repeated_titles()

    def _hide_repeated_titles(self) -> None:
        """A dock among tabs is named, and dragged, by its tab."""
        for dock in self.by_title.values():
            tabbed = any(not other.isHidden() for other in self._window.tabifiedDockWidgets(dock))
            if tabbed != (dock.titleBarWidget() is not None):
                dock.setTitleBarWidget(QWidget(dock) if tabbed else None)
