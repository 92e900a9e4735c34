"""The Matrices panel: ∂1, ∂2, ∂3 and the boundary of the result, tied to the viewport both ways."""

from dataclasses import replace
from functools import partial

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QSizePolicy

from larviz.inspection.places import Place

from ...commands import formulas
from ...common.signals import Signal
from ...common.widgets import icon_button, label, row, sheet
from ...common.wording import counted, figure, holders
from ...state.errand import Errand
from ...viewport.widget import Viewport
from ..segments import segment
from ..watching import Watching
from .content import SUBSCRIPTS, Matrix, Pointer, Product
from .pointing import explosion_shift, pointer_at
from .view import NOWHERE, MatrixView

PRODUCT = 3  # the place of its button


class Matrices(Watching):
    enlarge_wanted = Signal()

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport.session)
        self._viewport, self._lighting, self._summing = viewport, Errand(self), Errand(self)
        self._matrices: list[Matrix] = []
        self._made_for: object = None  # the engine's model
        self._pinned = NOWHERE
        self.view, self.caption = MatrixView(), label(wrap=True)
        self.choices = [segment(f"∂{SUBSCRIPTS[k]}", "A boundary matrix", self.refresh) for k in (1, 2, 3)]
        self.choices.append(
            segment("∂₃ x", "The top matrix times the formula's bits: the result's boundary", self.refresh)
        )
        self.choices[PRODUCT].setChecked(True)
        self.kept = segment("", "Light the result's boundary", partial(self._light_sum, True), exclusive=False)
        self.cancelled = segment("", "Light what has cancelled", partial(self._light_sum, False), exclusive=False)
        self.enlarge = icon_button(
            "arrow-expand", "Give the matrices half the window, or back", self.enlarge_wanted.emit
        )
        self._sums, self.extras = sheet(), row()
        self._lay_out()

        self.view.hovered.connect(self._point)
        self.view.clicked.connect(self._pin)
        self.view.bit_clicked.connect(self._flip)
        viewport.overlay.hovered.connect(self._follow_mouse)
        viewport.overlay.left.connect(lambda: self._point(NOWHERE))
        self.session.view.picture_changed.connect(self._light)
        self.session.spotlight.cleared.connect(self._unpin)
        self.engine.arranged.connect(self._forget)
        for errand in (self.errand, self._lighting, self._summing):
            errand.failed.connect(self.caption.setText)

    def _lay_out(self) -> None:
        self._zooms = zooms = (
            icon_button("magnify-minus-outline", "Zoom out", partial(self.view.magnify, 0.5)),
            icon_button("magnify-plus-outline", "Zoom in; so does the wheel", partial(self.view.magnify, 2)),
            icon_button("fit-to-screen-outline", "Show the whole matrix", partial(self.view.magnify, 0)),
        )
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.setContentsMargins(4, 0, 4, 0)
        self._sums.setLayout(row(self.kept, self.cancelled, None))
        bar = sheet()
        bar.setLayout(row(*self.choices, None, *zooms, self.enlarge, spacing=0))
        for holder in (bar, self._sums):  # neither may widen the dock, which it shares
            holder.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.column.addWidget(bar)
        self.column.addWidget(self.view, 1)
        self.column.addWidget(self._sums)
        foot = row(self.caption)
        foot.addLayout(self.extras)
        self.column.addLayout(foot)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """With room, the letters grow, for the back of a class."""
        font = self.font()
        font.setPixelSize(round(self.fontInfo().pixelSize() * np.clip(min(self.width(), self.height()) / 440, 1, 1.5)))
        for widget in (self.view, self.caption, self.kept, self.cancelled, *self.choices):
            widget.setFont(font)
        for button in self._zooms[:2]:
            button.setVisible(self.width() > 24 * font.pixelSize())
        # Fixed, or the matrix would jump under the mouse.
        self.caption.setFixedHeight(2 * self.caption.fontMetrics().lineSpacing() + 2)

    def refresh(self) -> None:
        algebra, result, model = self.engine.algebra, self.engine.result, self.engine.model
        if self.absence or algebra is None or result is None:
            self._forget()
            self.caption.setText(self.absence)
            return
        self._offer(algebra.dimension)
        if self._made_for is not model:
            self.caption.setText("Reading the matrices…")
            self.errand.run(partial(Matrix.all_of, algebra), partial(self._take, model))
            return
        chosen = next(place for place, button in enumerate(self.choices) if button.isChecked())
        top, shown = self._matrices[-1], self.view.matrix
        self.errand.drop()
        if chosen != PRODUCT:
            self._show(self._matrices[chosen])
        elif not (shown and shown.product and np.array_equal(shown.product.bits, result.bits)):
            job = partial(Product.of, top.cells, algebra.complex.sides, result.bits)
            self.errand.run(job, lambda product: self._show(replace(top, product=product)))
        else:
            self._describe()

    def _offer(self, dimension: int) -> None:
        if dimension == 2 and self.choices[2].isChecked():
            self.choices[1].setChecked(True)
        self.choices[2].setVisible(dimension == 3)
        self.choices[PRODUCT].setText(f"∂{SUBSCRIPTS[dimension]} x")

    def _take(self, model: object, matrices: list[Matrix]) -> None:
        self._made_for, self._matrices = model, matrices
        self.refresh()

    def _forget(self) -> None:
        """Cells are numbered afresh by each arrangement."""
        self.errand.drop()
        self._made_for, self._matrices = None, []
        self._show(None)

    def _show(self, matrix: Matrix | None) -> None:
        old = self.view.matrix
        if matrix is not old:
            self.view.show_matrix(matrix)
            if not (matrix and old and matrix.entries is old.entries):
                self._pinned = NOWHERE
                self._point(NOWHERE)
            self._show_sums()
        self._describe()

    def _show_sums(self) -> None:
        matrix = self.view.matrix
        self._sums.setVisible(bool(matrix and matrix.product))
        if matrix and matrix.product:
            facet = matrix.kind(0)[:-1]
            self.kept.setText(f"{counted(int(np.count_nonzero(matrix.product.chain)), facet)} kept")
            self.cancelled.setText(f"{figure(int(matrix.product.inner.sum()), 12)} cancelled")
        self._light_sum(self.kept.isChecked())

    def _light_sum(self, kept: bool) -> None:
        """The facets that the product keeps, or those that cancel; neither if that button is up."""
        matrix, (button, other) = self.view.matrix, (self.kept, self.cancelled)[:: 1 if kept else -1]
        other.setChecked(False)
        self._summing.drop()
        light = partial(self.session.spotlight.light, self._sums)
        if not (matrix and matrix.product and button.isChecked()):
            light(None)
            return
        self.session.view.set(explode=0.0)
        cells, k, product = matrix.cells, matrix.k - 1, matrix.product
        self._summing.run(
            lambda: cells.chain(k, product.chain) if kept else cells.body(k, np.flatnonzero(product.inner)), light
        )

    def _follow_mouse(self, position: np.ndarray) -> None:
        if self.view.matrix and self.seen and not self.engine.stale:
            self._point(pointer_at(self.view.matrix, self._viewport, position), reveal=True)

    def _point(self, pointer: Pointer, reveal: bool = False) -> None:
        pointer = self._pinned if pointer == NOWHERE else pointer
        if pointer != self.view.pointer:
            self.view.point_at(pointer, reveal)
            self._describe()
            self._light()

    def _pin(self, pointer: Pointer) -> None:
        """What is clicked stays lit when the mouse leaves, so that the model can be turned."""
        self._pinned = NOWHERE if pointer == self._pinned else pointer
        self._point(pointer)

    def _unpin(self) -> None:
        self._pinned = NOWHERE
        self._point(NOWHERE)
        self.kept.setChecked(False)
        self._light_sum(True)

    def _flip(self, cell: int) -> None:
        with self.session.telling_errors():
            formulas.choose_atoms(self.session, [cell])

    def _light(self) -> None:
        matrix, pointer, picture = self.view.matrix, self.view.pointer, self.session.view.picture
        light = partial(self.session.spotlight.light, self)
        if matrix is None or pointer == NOWHERE:
            self._lighting.drop()
            light(None)
            return
        highest = max(matrix.cell(index, axis) for axis, index in enumerate(pointer) if index is not None)

        def place() -> Place:
            return matrix.place(pointer).moved(explosion_shift(matrix.cells, highest, picture))

        self._lighting.run(place, light)

    def _describe(self) -> None:
        matrix, pointer, algebra = self.view.matrix, self.view.pointer, self.engine.algebra
        if matrix is None or algebra is None:
            return
        if pointer != NOWHERE:
            atom = pointer.column if pointer.row is None and matrix.k == algebra.dimension else None
            self.caption.setText(matrix.sentence(pointer) + (f"  ({holders(algebra, atom)})" if atom else ""))
        elif matrix.product:
            self.caption.setText("x has a 1 for each cell of the result. Click a bit to flip it.")
        else:
            rows, columns = (
                f"{figure(count, 12)} {matrix.kind(axis)}" for axis, count in enumerate(matrix.entries.shape)
            )
            entries = counted(matrix.entries.count, "entry", "entries")
            self.caption.setText(f"{rows} × {columns}, {entries}. Point at a label, an entry or the model.")
