"""The question of what a file's numbers mean, for a format in which programs do not agree on that."""

from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from ..common.widgets import label

MILLIMETRES = {"metres": 1000, "centimetres": 10, "millimetres": 1, "inches": 25.4}


class UnitsDialog(QDialog):
    def __init__(self, parent: QWidget, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Units")
        self.setMinimumWidth(340)
        self.unit, self.up = QComboBox(), QComboBox()
        self.unit.addItems(MILLIMETRES)
        self.up.addItems(["y", "z"])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        about = f"{path.name} should be in metres with y up, as glTF specifies, but many programs write it otherwise."
        form.addRow(label(about, "muted", wrap=True))
        form.addRow("It is in", self.unit)
        form.addRow("Its up axis is", self.up)
        form.addRow(buttons)

    def placement(self) -> dict[str, Any]:
        """The fields that bring it into millimetres with z up."""
        scale = MILLIMETRES[self.unit.currentText()]
        return {"scale": None if scale == 1 else scale, "rotate": (90, 0, 0) if self.up.currentText() == "y" else None}


def ask_placement(parent: QWidget, path: Path) -> dict[str, Any] | None:
    dialog = UnitsDialog(parent, path)
    placement = dialog.placement() if dialog.exec() else None
    dialog.deleteLater()
    return placement
