"""The status bar: the result's measures on the left, the running job on the right."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QStatusBar

from ..common.widgets import ElidedLabel, delayed, label
from ..common.wording import counted, figure, measure
from ..state.errand import Errand
from ..state.session import Session

STEPS = 1000
# Counting bodies can take longer than a frame, so it waits for a pause in the typing or clicking.
MEASURE_DELAY_MS = 80
# The kernel's own words, such as "Split…", would read as commands.
_STAGES = {
    "prepare": "Preparing",
    "find": "Finding crossings",
    "snap": "Snapping",
    "intersect": "Cutting faces",
    "split": "Cutting faces",
    "wrap": "Finding atoms",
    "classify": "Sorting atoms",
    "merge": "Joining faces",
    "check": "Checking",
    "done": "Finishing",
}


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._engine = engine = session.engine
        self.measures, self.accuracy, self.stage = ElidedLabel(), label(role="muted"), label(role="muted")
        self.measures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.measures.setContentsMargins(8, 0, 0, 0)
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
        self._closedness = Errand(self)
        self._closedness.failed.connect(lambda _: self._show_closed(False))
        self.cancel.clicked.connect(engine.cancel)
        engine.progressed.connect(self._show_progress)
        engine.state_changed.connect(self._show_state)
        engine.result_changed.connect(delayed(self, MEASURE_DELAY_MS, self._show_measures))
        self._show_state()

    def _show_progress(self, stage: str, share: float) -> None:
        self.stage.setText(f"{_STAGES.get(stage, stage.capitalize())}…")
        self.progress.setValue(round(share * STEPS))

    def _show_state(self) -> None:
        engine, algebra = self._engine, self._engine.algebra
        for widget in (self.stage, self.progress, self.cancel):
            widget.setVisible(engine.busy)
        self.measures.setEnabled(not engine.result_stale)
        self.accuracy.setVisible(not engine.stale and bool(engine.leaves))
        if algebra:
            moved = f"snapping moved {measure(algebra.moved, digits=2)}  ·  " if algebra.moved else ""
            self.accuracy.setText(f"{moved}{engine.seconds:.2f} s")
            self.accuracy.setToolTip(
                f"How long the atoms took. Faces nearer than {measure(algebra.tolerance, digits=2)} count as flush, "
                + ("and no point was moved further than shown." if algebra.moved else "and nothing had to be moved.")
            )

    def _show_measures(self) -> None:
        engine, part = self._engine, self._engine.part
        self._closedness.drop()
        if part is None or not engine.document.terms.leaves:
            self.measures.clear()
            return
        facts = []
        if engine.algebra and engine.result is not None and part is engine.result:
            facts.append(f"{figure(len(engine.result.atoms), 12)} of {counted(engine.algebra.atom_count, 'atom')}")
        if not part.bounded:
            facts.append("unbounded")
        elif part.bodies:
            if engine.document.terms.dimension == 2:
                facts += [f"area {measure(part.area, 2)}", f"perimeter {measure(part.perimeter)}"]
            else:
                facts += [f"volume {measure(part.volume, 3)}", f"area {measure(part.area, 2)}"]
            facts.append(counted(part.bodies, "body", "bodies"))
            self._closedness.run(lambda: part.closed, self._show_closed)  # it takes the whole surface of an export
        self.measures.setText("  ·  ".join(facts) or "empty")

    def _show_closed(self, closed: bool) -> None:
        self.measures.setText(f"{self.measures.text()}  ·  {'closed ✓' if closed else 'NOT closed ✗'}")
