"""The scene being edited, with its undo history, its selection and its current formula."""

import contextlib
from collections import ChainMap
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtGui import QUndoCommand, QUndoStack

from larviz.errors import LarvizError
from larviz.preview.changes import Changes
from larviz.scene.model import Scene
from larviz.scene.picks import follow_picks
from larviz.scene.terms import Leaf, Terms, terms

from ..common.signals import Signal
from ..style.node_colors import node_colors


@dataclass(frozen=True)
class Snapshot:
    scene: Scene
    formula: str
    selection: tuple[str, ...]


class Edit(QUndoCommand):
    """One step of the history. Scenes are immutable, so it only holds the one before and the one after."""

    def __init__(
        self, label: str, restore: Callable[[Snapshot], None], before: Snapshot, after: Snapshot, gesture: Hashable
    ) -> None:
        super().__init__(label)
        self._restore, self.before, self.after, self.gesture = restore, before, after, gesture

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand | None) -> bool:
        if not isinstance(other, Edit) or other.gesture != self.gesture:
            return False
        self.after = other.after
        self.setObsolete(self.after.scene == self.before.scene)
        return True

    def undo(self) -> None:
        self._restore(self.before)

    def redo(self) -> None:
        self._restore(self.after)


class Document(QObject):
    opened = Signal()  # another scene altogether; comes before the signals below
    nodes_changed = Signal()  # nodes, parameters or tolerance
    changed = Signal()  # the scene in any way, or which formula is current
    selection_changed = Signal()
    saved = Signal()
    proposed = Signal()  # `proposal` is new, or gone

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)  # type: ignore[arg-type]
        self.history = QUndoStack(self)
        self.scene = Scene()
        self.proposal: Scene | None = None  # what a gesture would make of the scene
        self.proposed_leaves: Mapping[str, Leaf] | None = None  # its solids; None if it has a fault
        # The proposal is `changes.base` but for the solids of `narrowed`, which are far quicker to look at.
        self.changes, self.narrowed = Changes(self.scene), Scene()
        self.added: list[str] = []  # the solids that the proposal has, and the scene has not
        self.terms: Terms = terms(self.scene)
        self.colors: dict[str, str] = {}
        self.formula = "result"
        self.selection: tuple[str, ...] = ()  # names of nodes, in the order in which they were chosen
        self.path: Path | None = None  # where Save writes
        self.title = "Untitled"

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def formula_text(self) -> str:
        return self.scene.named_formulas.get(self.formula, "none")

    @property
    def proposed_formula(self) -> str:
        """The text of the current formula in the proposal."""
        formulas = (self.scene if self.proposal is None else self.proposal).named_formulas
        return formulas.get(self.formula) or next(iter(formulas.values()), "none")

    def selected_solids(self) -> list[str]:
        """The names of the selected nodes' solids. A profile stands for the solid that is swept from it."""
        scene = self.scene
        names = {node.name for name in self.selection for node in (*scene[name].walk(), *scene.ancestors(name))}
        return [leaf.name for leaf in self.terms.leaves if leaf.node.name in names] if names else []

    def open(self, scene: Scene, path: Path | None = None, title: str = "Untitled") -> None:
        self.path, self.title = path, path.stem if path else title
        self.colors = {}
        self.history.clear()
        self.opened.emit()
        self._restore(Snapshot(scene, "", ()), afresh=True)

    def mark_saved(self, scene: Scene, path: Path) -> None:
        self.path, self.title = path, path.stem
        self._restore(Snapshot(scene, self.formula, self.selection))
        self.history.setClean()
        self.saved.emit()

    def edit(
        self,
        label: str,
        scene: Scene,
        *,
        formula: str | None = None,
        selection: Iterable[str] | None = None,
        gesture: Hashable = None,
    ) -> None:
        """Make `scene` current, as one step to undo. Edits in a row with one `gesture` are one step together."""
        before, scene = Snapshot(self.scene, self.formula, self.selection), follow_picks(self.scene, scene)
        after = Snapshot(scene, formula or self.formula, self.selection if selection is None else tuple(selection))
        if scene == self.scene:
            self._restore(replace(after, scene=self.scene))
        else:
            self.history.push(Edit(label, self._restore, before, after, gesture))

    def propose(self, scene: Scene | None) -> None:
        if scene is self.proposal:
            return
        if scene is not None and self.proposal is None:
            self.changes, self.added = Changes(self.scene), []
        self.proposal, self.proposed_leaves = scene, None
        if scene is not None:
            with contextlib.suppress(LarvizError):
                narrowed = self.changes.narrowed(scene)
                changes, narrowed = (self.changes, narrowed) if narrowed is not None else (Changes(scene), Scene())
                self.proposed_leaves = ChainMap(terms(narrowed).by_name, terms(changes.base).by_name)
                if changes is not self.changes:
                    self.added = [name for name in terms(scene).by_name if name not in self.terms.by_name]
                self.changes, self.narrowed = changes, narrowed
        self.proposed.emit()

    def proposed_colors(self) -> dict[str, str]:
        """As `colors`, with those that a gesture's new solids will get."""
        base = self.changes.base
        if self.proposal is None or base is self.scene:
            return self.colors
        return node_colors(base, terms(base).leaves, self.colors)

    def select(self, names: Iterable[str]) -> None:
        self._restore(Snapshot(self.scene, self.formula, tuple(names)))

    def switch(self, formula: str) -> None:
        self._restore(Snapshot(self.scene, formula, self.selection))

    def refresh(self) -> None:
        """Look at the scene's files again."""
        self._restore(Snapshot(self.scene, self.formula, self.selection), afresh=True)

    def _restore(self, state: Snapshot, afresh: bool = False) -> None:
        old, scene = Snapshot(self.scene, self.formula, self.selection), state.scene
        formulas = scene.named_formulas
        self.scene = scene
        self.formula = state.formula if state.formula in formulas else next(iter(formulas), "result")
        self.selection = tuple(name for name in dict.fromkeys(state.selection) if name in scene)
        if afresh or scene is not old.scene:
            self.terms = terms(scene)
        if afresh or replace(scene, formulas=None) != replace(old.scene, formulas=None):
            self.colors = node_colors(scene, self.terms.leaves, self.colors)
            self.nodes_changed.emit()
        if afresh or scene is not old.scene or self.formula != old.formula:
            self.changed.emit()
        if self.selection != old.selection:
            self.selection_changed.emit()
