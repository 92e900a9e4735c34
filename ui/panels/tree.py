"""The assembly tree."""

from typing import NamedTuple

from PyQt6.QtCore import QModelIndex, QSignalBlocker, QSize, Qt, QTimer
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidgetItem

from larviz.scene import edit, schema
from larviz.scene.model import Node

from ..commands import nodes
from ..state.session import Session
from ..style import theme
from ..style.glyphs import NODE_GLYPHS, OPERATION_GLYPHS
from .drag_tree import DragTree

NAME, OPERATION, ENABLED = range(3)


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


class Tree(DragTree):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._rows: list[Row] = []
        self._ordered: list[QTreeWidgetItem] = []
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
        self._document.nodes_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._show_selection)
        session.engine.state_changed.connect(self._refresh)
        session.theme_changed.connect(self._redraw)

    def start_rename(self) -> None:
        if self._document.selection:
            self.editItem(self.items_by_name[self._document.selection[-1]], NAME)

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
            operation = (node.fields.get("op") or "union") if kind == "group" else None
            name = node.name
            rows.append(Row(depth, name, kind, operation, node.enabled, live, colors.get(name), problems.get(name)))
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
        self._show_selection()

    def _rebuild(self, rows: list[Row]) -> None:
        folded = {name for name, item in self.items_by_name.items() if item.childCount() and not item.isExpanded()}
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


def _dress(item: QTreeWidgetItem, row: Row) -> None:
    colors = theme.current()
    item.setText(NAME, row.name)
    item.setForeground(NAME, QColor(colors.error if row.problem else colors.text if row.live else colors.muted))
    item.setToolTip(NAME, theme.plain_tip(f"{row.name}: {row.problem or row.type}"))
    if row.problem:
        item.setIcon(NAME, theme.icon("alert", colors.error))
    else:
        item.setIcon(NAME, theme.icon(NODE_GLYPHS[row.type], row.color if row.live and row.color else colors.muted))
    item.setData(
        OPERATION,
        Qt.ItemDataRole.DecorationRole,
        row.operation and theme.icon(OPERATION_GLYPHS[row.operation], colors.accent),
    )
    item.setToolTip(OPERATION, row.operation and f"{row.operation.capitalize()}. Click for the next operation.")
    item.setIcon(ENABLED, theme.icon("eye-outline" if row.enabled else "eye-off-outline", colors.muted))
    item.setToolTip(ENABLED, "Leave it out of the model" if row.enabled else "Put it back into the model")
