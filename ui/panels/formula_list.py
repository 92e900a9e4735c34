"""The named formulas: a click switches to one."""

from ..commands import formulas
from ..common.widgets import Panel, icon_button, row
from ..state.session import Session
from .named_list import NamedList

SHOWN_LETTERS = 300


class FormulaList(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.list = NamedList(["Name", "Formula"], 1, self._rename, self._remove)
        self.list.setHeaderHidden(True)
        self.list.setAccessibleName("Formulas")
        self.add_button = icon_button("plus", "New formula: a copy of this one, to make a variant of", self._add)
        self.rename_button = icon_button("pencil-outline", "Rename the formula", self._start_rename)
        self.remove_button = icon_button("minus", "Remove the formula", self._remove)
        self.column.addWidget(self.list)
        self.column.addLayout(row(self.add_button, self.remove_button, self.rename_button, None))
        self.list.itemSelectionChanged.connect(self._switch)
        self._document.changed.connect(self._refresh)
        session.finishing.connect(self.list.finish_edit)
        session.theme_changed.connect(self._refresh)

    def _refresh(self) -> None:
        scene = self._document.scene
        self.list.fill(
            [(name, text[:SHOWN_LETTERS]) for name, text in scene.named_formulas.items()], self._document.formula
        )
        self.remove_button.setEnabled(bool(scene.formulas))

    def _switch(self) -> None:
        if name := self.list.current_name:
            self._document.switch(name)

    def _add(self) -> None:
        self._session.finishing.emit()
        with self._session.telling_errors():
            formulas.add(self._session)
            self._start_rename()

    def _start_rename(self) -> None:
        self.list.start_edit(self.list.currentItem())

    def _rename(self, name: str, _column: int, text: str) -> None:
        with self._session.telling_errors():
            formulas.rename(self._session, name, text)

    def _remove(self) -> None:
        with self._session.telling_errors():
            formulas.remove(self._session)
