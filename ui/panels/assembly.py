"""The Assembly panel: the tree, and a field to search it once it is large."""

from ..common.widgets import Field, Panel
from ..state.session import Session
from .tree import Tree

FEWEST_TO_SEARCH = 12  # nodes


class Assembly(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self.tree, self.search = Tree(session), Field("Search by name or type")
        self.search.setAccessibleName("Search the assembly")
        self.search.setClearButtonEnabled(True)
        self.column.addWidget(self.search)
        self.column.addWidget(self.tree)
        self.search.textChanged.connect(self.tree.show_matching)
        self.search.returnPressed.connect(self._select_found)
        self.search.reverted.connect(self._offer_search)
        self._document.opened.connect(self.search.clear)
        self._document.nodes_changed.connect(self._offer_search)

    def start_search(self) -> None:
        self.search.show()
        self.search.setFocus()
        self.search.selectAll()

    def _select_found(self) -> None:
        if self.tree.found:
            self._document.select(self.tree.found)
            self.tree.setFocus()

    def _offer_search(self) -> None:
        self.search.setVisible(bool(self.search.text()) or len(self.tree.items_by_name) >= FEWEST_TO_SEARCH)
