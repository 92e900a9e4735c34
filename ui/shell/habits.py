"""What the window remembers from one sitting to the next: its place, its docks, its theme and its aids."""

from dataclasses import asdict

from PyQt6.QtCore import QByteArray, Qt
from PyQt6.QtWidgets import QApplication, QMainWindow

from ..state.session import Session

LAYOUT_VERSION = 3  # a remembered layout of the docks with another number is not restored


def restore(window: QMainWindow, session: Session) -> None:
    settings, view = session.settings, session.view
    if (screen := QApplication.primaryScreen()) and screen.availableSize().height() < window.height() + 60:
        window.setWindowState(Qt.WindowState.WindowMaximized)  # with its frame, it would not fit
    window.restoreGeometry(settings.value("geometry", QByteArray(), QByteArray))
    window.restoreState(settings.value("docks", QByteArray(), QByteArray), LAYOUT_VERSION)
    view.set_aids(**{name: settings.value(f"aids/{name}", on, bool) for name, on in asdict(view.aids).items()})


def keep(window: QMainWindow, session: Session, theme: str) -> None:
    habits = {"theme": theme, "geometry": window.saveGeometry(), "docks": window.saveState(LAYOUT_VERSION)}
    aids = {f"aids/{name}": on for name, on in asdict(session.view.aids).items()}
    for name, value in (habits | aids).items():
        session.settings.setValue(name, value)
    session.settings.sync()
