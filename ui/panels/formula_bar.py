"""The formula bar. The picture follows each key; Enter, or leaving the bar, keeps the text."""

import re

from PyQt6.QtCore import QEvent, QPoint, QRect, QStringListModel, Qt
from PyQt6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPolygon
from PyQt6.QtWidgets import QCompleter, QHBoxLayout, QWidget

from larviz.errors import LarvizError
from larviz.formulas.rewrite import assumed_brackets, bracketed
from larviz.formulas.syntax import FormulaError, quote
from larviz.formulas.wording import shown

from ..commands import formulas
from ..common.signals import Signal
from ..common.widgets import Field, label, show_message
from ..state.session import Session
from ..style import theme

HELP = "| union    & intersection    - difference    ^ xor    ~ complement    at(x, y, z) the atom at a point"
_TOKENS = re.compile(r'"(?:[^"\\]|\\.)*"|(?P<open>"(?:[^"\\]|\\.)*$|[^\W\d]\w*$)|\w+')
MOST_BRACKETS = 50  # that are drawn
_CHOOSING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Escape)


class FormulaField(Field):
    """Completes names, and marks a mistake."""

    focus_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(HELP)
        self._document = session.document
        self.mistake: tuple[int, int] | None = None  # position and length
        self.assumed: list[tuple[int, int]] = []  # the start and end of what is read as if it were in brackets
        self._choices = QStringListModel(self)
        self.suggestions = QCompleter(self._choices, self)
        self.suggestions.setWidget(self)
        self.suggestions.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggestions.activated.connect(self._complete)
        self.textEdited.connect(self._suggest)
        self.setObjectName("formula")
        self.setAccessibleName("Formula")
        self.setToolTip(HELP.replace("    ", "\n"))

    def _word(self) -> str:
        """The name that is being typed just before the cursor."""
        tokens = list(_TOKENS.finditer(self.text()[: self._cursor]))
        return (tokens[-1]["open"] or "") if tokens else ""

    @property
    def _cursor(self) -> int:
        """In letters; Qt counts UTF-16 units."""
        return len(self.text().encode("utf-16-le")[: 2 * self.cursorPosition()].decode("utf-16-le", "ignore"))

    def _suggest(self) -> None:
        word, popup = self._word(), self.suggestions.popup()
        start = word.removeprefix('"').casefold()
        names = [quote(name) for name in sorted(self._document.terms.names) if name.casefold().startswith(start)]
        assert popup
        # With a whole name typed, Enter is to keep the formula, not to choose a longer name.
        if not word or not names or word in names:
            popup.hide()
            return
        self._choices.setStringList(names[:200])
        place = self.cursorRect()
        place.setWidth(180)
        place.setHeight(self.height() - place.top())
        self.suggestions.complete(place)
        if (model := self.suggestions.completionModel()) is not None:
            popup.setCurrentIndex(model.index(0, 0))

    def _complete(self, name: str) -> None:
        self.cursorBackward(True, len(self._word()))
        self.insert(name)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _CHOOSING_KEYS:
            popup = self.suggestions.popup()
            if popup and popup.isVisible():
                popup.hide()
                if event.key() != Qt.Key.Key_Escape and (name := popup.currentIndex().data()):
                    self._complete(name)
                event.accept()
                return True
        handled = super().event(event)
        if event and event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self.focus_changed.emit()
        return handled

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        colors, metrics = theme.current(), self.fontMetrics()
        top = (self.height() - metrics.height()) // 2
        with QPainter(self) as painter:
            painter.setClipRect(self.rect().adjusted(2, 0, -2, 0))
            for start, end in self.assumed:
                left, right = self._across(start), self._across(end)
                box = QRect(left - 2, top - 1, right - left + 3, metrics.height() + 1)
                painter.fillRect(box, _faint(colors.accent, 28))
                painter.setPen(QColor(colors.accent))
                for x, inward in ((box.left(), 3), (box.right(), -3)):
                    corners = (x + inward, box.top()), (x, box.top()), (x, box.bottom()), (x + inward, box.bottom())
                    painter.drawPolyline(QPolygon([QPoint(*corner) for corner in corners]))
            if self.mistake:
                left = self._across(self.mistake[0])
                width = max(self._across(sum(self.mistake)) - left, 8)
                painter.fillRect(left, top + metrics.height(), width, 2, QColor(colors.error))
                painter.fillRect(left, top, width, metrics.height(), _faint(colors.error, 50))

    def _across(self, position: int) -> int:
        """The x at which a letter starts."""
        text, width = self.text(), self.fontMetrics().horizontalAdvance
        return self.cursorRect().center().x() + 1 - width(text[: self._cursor]) + width(text[:position])


def _faint(color: str, alpha: int) -> QColor:
    faint = QColor(color)
    faint.setAlpha(alpha)
    return faint


class FormulaBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.name, self.field = label(role="heading"), FormulaField(session)
        # It floats over the viewport, so that a mistake does not shift the picture at each key.
        self.error = label(role="error", wrap=True)
        self.error.setObjectName("card")
        self.error.setMargin(6)
        self.error.hide()
        self._read_as = ""
        self.reading = label(role="muted", wrap=True)
        self.reading.setObjectName("card")
        self.reading.setMargin(6)
        self.reading.hide()
        line = QHBoxLayout(self)
        line.setContentsMargins(4, 0, 0, 0)
        line.addWidget(self.name)
        line.addWidget(self.field)
        self.field.textEdited.connect(self._preview)
        self.field.focus_changed.connect(self._spell_out)
        self.field.committed.connect(self._commit)
        self.field.reverted.connect(self._revert)
        session.finishing.connect(self.field.commit)
        self._document.changed.connect(self._refresh)

    def focus(self) -> None:
        self.field.setFocus()
        self.field.selectAll()

    def _refresh(self) -> None:
        self.name.setText(
            self.fontMetrics().elidedText(self._document.formula, Qt.TextElideMode.ElideRight, 140) + "  ="
        )
        self.field.show_text(self._document.formula_text)
        self._complain(None)

    def _preview(self) -> bool:
        try:
            self._session.engine.preview(self.field.text())
        except LarvizError as error:
            self._complain(error)
            return False
        self._complain(None)
        return True

    def _commit(self) -> None:
        if self._preview():
            try:
                formulas.set_text(self._session, self.field.text().strip())
                self._refresh()
            except LarvizError as error:
                self._complain(error)

    def _revert(self) -> None:
        self._complain(None)
        self._session.engine.preview(None)

    def _spell_out(self) -> None:
        """The field always marks the brackets that it assumes. While it is typed in, a card also says why."""
        read = self._read_as if self.field.hasFocus() else ""
        show_message(self.reading, read and f"& binds first, so this is read as   {read}")

    def _complain(self, error: LarvizError | None) -> None:
        self.field.mistake = (error.position, error.length) if isinstance(error, FormulaError) else None
        self.field.set_invalid(error is not None)
        text = self.field.text()
        self.field.assumed = assumed_brackets(text)[:MOST_BRACKETS] if error is None else []
        self._read_as = shown(bracketed(text), 200) if self.field.assumed else ""
        self._spell_out()
        self.field.update()
        self.error.setText(str(error or ""))
        self.error.setVisible(error is not None)
