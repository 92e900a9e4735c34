"""The question before a result is exported that would not hold together, or that has a sealed cavity."""

from collections.abc import Mapping

from PyQt6.QtCore import QPoint, QTimer
from PyQt6.QtWidgets import QMessageBox, QWidget

from larviz.algebra.meshed import Meshed
from larviz.inspection.places import Place
from larviz.inspection.weak_spots import WeakSpots, weak_spots

from ..state.session import Session
from .dialogs import message_box, wait_for

MOST_SENTENCES = 6
JOINTS = "A joint without thickness holds nothing, so the part may come out in pieces. Let the solids overlap there."
CAVITIES = "A sealed cavity traps resin, powder or supports. A hole would let them out."


def may_export(window: QWidget, session: Session, parts: Mapping[str, Meshed]) -> bool:
    """True if they are sound, or the user says so. Else their weak spots stay lit."""

    def search() -> dict[str, WeakSpots]:
        return {name: spots for name, part in parts.items() if part.bounded and (spots := weak_spots(part))}

    found = wait_for(window, session, "Checking the result…", search)
    if not found:
        return True
    sentences = [f"{text}." for name, spots in found.items() for text in spots.sentences(name)]
    session.view.set(explode=0.0)
    lit = Place(caption="Weak spots  ·  Esc puts them out")
    session.spotlight.light(may_export, sum((spots.place for spots in found.values()), lit))
    box = message_box(
        window,
        "\n".join(sentences[:MOST_SENTENCES] + ["…"] * (len(sentences) > MOST_SENTENCES)),
        QMessageBox.Icon.Warning,
    )
    advice = {
        JOINTS: any(len(spots.points) or len(spots.hinges) for spots in found.values()),
        CAVITIES: any(len(spots.cavities) for spots in found.values()),
    }
    box.setInformativeText("\n".join(text for text, applies in advice.items() if applies))
    anyway = box.addButton("Export Anyway", QMessageBox.ButtonRole.AcceptRole)
    box.addButton("Cancel and Look", QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(anyway)
    # In the middle of the window, it would hide what it speaks of.
    QTimer.singleShot(0, lambda: box.move(window.mapToGlobal(QPoint(12, window.height() - box.height() - 64))))
    box.exec()
    if agreed := box.clickedButton() is anyway:
        session.spotlight.light(may_export, None)
    box.deleteLater()
    return agreed
