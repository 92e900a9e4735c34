"""Numbers that are typed while the mouse is busy."""

from PyQt6.QtCore import Qt

from larviz.errors import LarvizError
from larviz.modelling.sums import Sum
from larviz.scene.model import Scene

from ...common.wording import field_value

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def starts_number(text: str) -> bool:
    return len(text) == 1 and text in "0123456789.,-("


class Typed:
    """One entry for each number. Tab moves on to the next."""

    def __init__(self, count: int = 1) -> None:
        self._entries, self._place, self._tabbed = [""] * count, 0, False

    def __bool__(self) -> bool:
        return any(self._entries) or self._tabbed

    def wants(self, key: int, text: str) -> bool:
        if key == Qt.Key.Key_Tab or starts_number(text):
            return True
        return bool(self) and (key == Qt.Key.Key_Backspace or (bool(text) and text.isprintable()))

    def take(self, key: int, text: str) -> None:
        if key == Qt.Key.Key_Tab:
            self._place = (self._place + 1) % len(self._entries)
            self._tabbed = self._place > 0
        elif key == Qt.Key.Key_Backspace:
            self._entries[self._place] = self._entries[self._place][:-1]
        else:
            self._entries[self._place] += text

    def numbers(self, scene: Scene, finished: bool = False) -> list[float | None]:
        """None for an entry that is blank or, unless typing is `finished`, makes no sense yet."""
        found: list[float | None] = []
        for entry in self._entries:
            try:
                found.append(float(Sum.of(scene, field_value(entry))) if entry else None)
            except LarvizError:
                if finished:
                    raise
                found.append(None)
        return found

    def shown(self, place: int, otherwise: str) -> str:
        """An entry with a caret if it is being typed; if it is blank, the figure that the mouse gives."""
        caret = "|" if self and place == self._place else ""
        return (self._entries[place] or ("" if caret else otherwise)) + caret
