"""The status bar: the result's measures on the left, the running job on the right."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QStatusBar

from ..common.widgets import delayed, label
from ..common.wording import counted, figure
from ..state.session import Session

STEPS = 1000
# Counting bodies can take longer than a frame, so it waits for a pause in the typing or clicking.
MEASURE_DELAY_MS = 80


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._engine = engine = session.engine
        self.measures, self.accuracy, self.stage = label(), label(role="muted"), label(role="muted")
        self.measures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.measures.setContentsMargins(8, 0, 0, 0)
        self.accuracy.setToolTip(
            "Faces nearer than the tolerance count as flush. No point was moved further than this."
        )
        self.progress, self.cancel = QProgressBar(), QPushButton("Cancel")
        self.progress.setRange(0, STEPS)
        self.progress.setTextVisible(False)
        self.progress.setFixedWidth(130)
        self.cancel.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(0, 0, 8, 0)
        self.setFixedHeight(self.fontMetrics().height() + 15)
        self.addWidget(self.measures, 1)
        for widget in (self.accuracy, self.stage, self.progress, self.cancel):
            self.addPermanentWidget(widget)
        self.cancel.clicked.connect(engine.cancel)
        engine.progressed.connect(self._show_progress)
        engine.state_changed.connect(self._show_state)
        engine.result_changed.connect(delayed(self, MEASURE_DELAY_MS, self._show_measures))
        self._show_state()

    def _show_progress(self, stage: str, share: float) -> None:
        self.stage.setText(f"{stage.capitalize()}…")
        self.progress.setValue(round(share * STEPS))

    def _show_state(self) -> None:
        engine, algebra = self._engine, self._engine.algebra
        for widget in (self.stage, self.progress, self.cancel):
            widget.setVisible(engine.busy)
        self.measures.setEnabled(not engine.stale)
        self.accuracy.setVisible(not engine.stale and bool(engine.leaves))
        if algebra:
            moved = f"moved {figure(algebra.moved, 2)}" if algebra.moved else "nothing moved"
            self.accuracy.setText(f"tolerance {figure(algebra.tolerance, 2)}, {moved}  ·  {engine.seconds:.2f} s")

    def _show_measures(self) -> None:
        algebra, result = self._engine.algebra, self._engine.result
        if algebra is None or result is None or not self._engine.leaves:
            self.measures.clear()
            return
        parts = [f"{figure(len(result.atoms), 12)} of {counted(algebra.atom_count, 'atom')}"]
        if not result.bounded:
            parts.append("unbounded")
        elif result.bits.any():
            solid = algebra.dimension == 3
            sizes = (
                {"volume": result.volume, "area": result.area}
                if solid
                else {"area": result.area, "perimeter": result.perimeter}
            )
            parts += [f"{name} {figure(size)}" for name, size in sizes.items()]
            parts += [counted(result.bodies, "body", "bodies"), *(["closed ✓"] if all(algebra.checks.values()) else [])]
        self.measures.setText("  ·  ".join(parts))
