"""The assembly tree."""

from collections import Counter
from typing import NamedTuple

from PyQt6.QtCore import QModelIndex, QSignalBlocker, QSize, Qt, QTimer
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidgetItem

from larviz.scene import edit, roles, schema
from larviz.scene.model import Node

from ..commands import nodes
from ..state.session import Session
from ..style import theme
from ..style.glyphs import NODE_GLYPHS, OPERATION_GLYPHS
from .drag_tree import DragTree

NAME, OPERATION, ENABLED = range(3)
MOST_UNFOLDED = 30  # nodes that come at once; more of them come folded


class Row(NamedTuple):
    """All that the tree shows of a node."""

    depth: int
    name: str
    type: str
    operation: str | None
    enabled: bool
    live: bool  # it and all above it are enabled
    color: str | None
    problem: str | None
    about: str


class Tree(DragTree):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._rows: list[Row] = []
        self._ordered: list[QTreeWidgetItem] = []
        self._words: list[str] = []
        self._unfolded_before_search: set[str] = set()
        self.found: list[str] = []  # the nodes that the search matches
        self.items_by_name: dict[str, QTreeWidgetItem] = {}
        self.setAccessibleName("Assembly")
        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(15)
        self.setIconSize(QSize(17, 17))
        self.setExpandsOnDoubleClick(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header = self.header()
        assert header
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(24)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(OPERATION, 26)
        header.resizeSection(ENABLED, 26)

        self.itemSelectionChanged.connect(self._select)
        self.itemChanged.connect(self._rename)
        self.doubleClicked.connect(lambda index: self.start_rename() if index.column() == NAME else None)
        self._document.opened.connect(self._forget)
        self._document.nodes_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._show_selection)
        session.engine.state_changed.connect(self._refresh)
        session.theme_changed.connect(self._redraw)

    def start_rename(self) -> None:
        if self._document.selection:
            self.editItem(self.items_by_name[self._document.selection[-1]], NAME)

    def show_matching(self, text: str) -> None:
        """Show only the nodes whose names or types hold each word, and those above them. With no words, all."""
        items, words = self.items_by_name, text.casefold().split()
        if not self._words:
            self._unfolded_before_search = {name for name, item in items.items() if item.isExpanded()}
        self._words, scene = words, self._document.scene
        self.found = [
            row.name
            for row in self._rows
            if words and all(word in f"{row.name} {row.type}".casefold() for word in words)
        ]
        above = {node.name for name in self.found for node in scene.ancestors(name)}
        shown = above | {node.name for name in self.found for node in scene[name].walk()}
        for name, item in items.items():
            item.setHidden(bool(words) and name not in shown)
            if item.childCount():
                item.setExpanded(name in (above if words else self._unfolded_before_search))
        if not words and (selected := self.selectedItems()):
            self.scrollToItem(selected[-1])

    def _forget(self) -> None:
        self._rows, self._ordered, self._words, self.items_by_name = [], [], [], {}
        with QSignalBlocker(self):
            self.clear()

    def name_of(self, item: QTreeWidgetItem) -> str:
        return self._rows[item.data(NAME, Qt.ItemDataRole.UserRole)].name

    def holds_children(self, item: QTreeWidgetItem) -> bool:
        return schema.TYPES[self._document.scene[self.name_of(item)].type].has_children

    def press_button(self, index: QModelIndex) -> bool:
        item = self.itemFromIndex(index)
        if item is None or index.column() == NAME or item.icon(index.column()).isNull():
            return False
        with self._session.telling_errors():
            if index.column() == OPERATION:
                nodes.flip_operation(self._session, self.name_of(item))
            else:
                nodes.toggle_enabled(self._session, [self.name_of(item)])
        return True

    def drop(self, parent: QTreeWidgetItem | None, index: int | None) -> None:
        document = self._document
        with self._session.telling_errors():
            target = self.name_of(parent) if parent else None
            document.edit("Move in the tree", edit.move(document.scene, document.selection, target, index))

    def _list_rows(self) -> list[Row]:
        problems, colors, rows = self._session.engine.problems, self._document.colors, []
        stack: list[tuple[Node, int, bool]] = [(node, 0, True) for node in reversed(self._document.scene.nodes)]
        while stack:
            node, depth, live = stack.pop()
            live = live and node.enabled
            kind = "cone" if node.fields.get("top_radius") == 0 else node.type
            operation = roles.operation(node) if kind == "group" else None
            kind = "sealed" if operation and node.sealed else kind
            looks = colors.get(node.name), problems.get(node.name), _about(node, kind)
            rows.append(Row(depth, node.name, kind, operation, node.enabled, live, *looks))
            stack += [(child, depth + 1, live) for child in reversed(node.children)]
        return rows

    def _refresh(self) -> None:
        rows, old = self._list_rows(), self._rows
        if rows == old:
            return
        with QSignalBlocker(self):
            if [row.depth for row in rows] != [row.depth for row in old]:
                self._rebuild(rows)
                old = []
            self._rows = rows
            for place, (row, item) in enumerate(zip(rows, self._ordered)):
                if not old or row != old[place]:
                    _dress(item, row)
        self.items_by_name = {row.name: item for row, item in zip(rows, self._ordered)}
        if self._words:
            self.show_matching(" ".join(self._words))
        self._show_selection()

    def _rebuild(self, rows: list[Row]) -> None:
        folded = {name for name, item in self.items_by_name.items() if item.childCount() and not item.isExpanded()}
        new = [row for row in rows if row.name not in self.items_by_name]
        if len(new) > MOST_UNFOLDED:
            # A node that is alone at its depth stays open, or an imported design would be one row.
            crowded = (depth for depth, count in sorted(Counter(row.depth for row in new).items()) if count > 1)
            first = next(crowded, 0)
            folded |= {row.name for row in new if row.depth >= first}
        self.clear()
        self._ordered, above = [], [self.invisibleRootItem()]
        for place, row in enumerate(rows):
            item = QTreeWidgetItem(above[row.depth])
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setData(NAME, Qt.ItemDataRole.UserRole, place)
            item.setExpanded(row.name not in folded)
            above[row.depth + 1 :] = [item]
            self._ordered.append(item)

    def _redraw(self) -> None:
        with QSignalBlocker(self):
            for row, item in zip(self._rows, self._ordered):
                _dress(item, row)

    def _show_selection(self) -> None:
        wanted = [self.items_by_name[name] for name in self._document.selection if name in self.items_by_name]
        if {self.name_of(item) for item in self.selectedItems()} == set(self._document.selection):
            return
        with QSignalBlocker(self):
            self.clearSelection()
            if wanted:
                self.setCurrentItem(wanted[-1])
                self.scrollToItem(wanted[-1])
            for item in wanted:
                item.setSelected(True)

    def _select(self) -> None:
        names = dict.fromkeys(self.name_of(item) for item in self.selectedItems())
        self._document.select([*(name for name in self._document.selection if name in names), *names])

    def _rename(self, item: QTreeWidgetItem) -> None:
        old, new = self.name_of(item), item.text(NAME).strip()
        with self._session.telling_errors():
            nodes.rename(self._session, old, new)
        QTimer.singleShot(0, self._redraw)  # a name that was refused goes back


def _about(node: Node, kind: str) -> str:
    if kind == "unknown":
        return str(node.fields["what"])
    return {"copy": f"a linked copy of {node.fields.get('of')}", "sealed": "a sealed group"}.get(kind, kind)


def _dress(item: QTreeWidgetItem, row: Row) -> None:
    colors = theme.current()
    item.setText(NAME, row.name)
    faulty = row.live and (row.problem or row.type == "unknown")
    item.setForeground(NAME, QColor(colors.error if faulty else colors.text if row.live else colors.muted))
    item.setToolTip(NAME, theme.plain_tip(f"{row.name}: {row.problem or row.about}"))
    if faulty:
        item.setIcon(NAME, theme.icon(NODE_GLYPHS["unknown"] if row.type == "unknown" else "alert", colors.error))
    else:
        item.setIcon(
            NAME,
            theme.icon(NODE_GLYPHS[row.type], theme.legible(row.color) if row.live and row.color else colors.muted),
        )
    item.setData(
        OPERATION,
        Qt.ItemDataRole.DecorationRole,
        row.operation and theme.icon(OPERATION_GLYPHS[row.operation], colors.accent),
    )
    item.setToolTip(OPERATION, row.operation and f"{row.operation.capitalize()}. Click for the next operation.")
    item.setIcon(ENABLED, theme.icon("eye-outline" if row.enabled else "eye-off-outline", colors.muted))
    item.setToolTip(ENABLED, "Leave it out of the model" if row.enabled else "Put it back into the model")
