"""What a part of the program adds to the window, as plain data. The shell builds the menus, bars and docks from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QWidget


@dataclass(frozen=True)
class Action:
    """A command. It has its keys and is found by the command search, whether or not it is placed anywhere."""

    name: str
    text: str
    run: Callable[[], object]  # a LarvizError from it is shown to the user
    glyph: str = ""  # a Material Design icon
    keys: tuple[QKeySequence.StandardKey | str, ...] = ()
    tip: str = ""
    enabled: Callable[[], object] | None = None  # both are asked again whenever the session changes
    checked: Callable[[], bool] | None = None
    labelled: bool = False  # on a toolbar with room to spare, its text stands beside its icon


@dataclass(frozen=True)
class Submenu:
    """A menu that is placed like an action. Its name is a place for `Entries`."""

    name: str
    text: str
    glyph: str = ""
    tip: str = ""


@dataclass(frozen=True)
class Entries:
    """Puts actions and submenus in one of the places of shell/layout.py, or in a submenu."""

    place: str
    names: str  # with spaces between them; a bar is a separator
    after: str = ""  # the entry that they follow; by default the last


@dataclass(frozen=True)
class Dock:
    """A panel. Those of one place share it as tabs."""

    title: str
    widget: QWidget
    place: Literal["upper left", "lower left", "upper right", "lower right", "bottom"] = "lower right"
    shown: bool = True  # else it waits under View ▸ Panels


@dataclass(frozen=True)
class Strip:
    """A widget as wide as the viewport, which shows and hides itself."""

    widget: QWidget
    place: Literal["above", "below"] = "above"


Contribution = Action | Submenu | Entries | Dock | Strip
