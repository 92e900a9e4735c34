"""The dialog that makes a linear or a circular array of a node."""

from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from larviz.errors import LarvizError
from larviz.scene import edit, expressions, placing
from larviz.scene.model import Scene

from ..common.steps import round_step
from ..common.widgets import label, row, show_message
from ..common.wording import field_value
from ..state.session import Session


class ArrayDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, circular: bool) -> None:
        super().__init__(parent)
        self._document, self._circular = session.document, circular
        self._name = session.document.selection[0]
        self.setWindowTitle("Circular array" if circular else "Linear array")
        self.setMinimumWidth(340)
        form = QFormLayout(self)
        form.addRow(label(f'Copies of "{self._name}". Any field takes an expression.', "muted", wrap=True))
        self.count = QLineEdit("6" if circular else "3")
        form.addRow("Count", self.count)
        if circular:
            self.axis, self.angle = QComboBox(), QLineEdit("360")
            self.axis.addItems(["z", "x", "y"])
            form.addRow("About the axis", self.axis)
            form.addRow("Angle", self.angle)
        else:
            width = session.engine.model.diagonal / 2 if session.engine.model else 0
            self.step = [QLineEdit(text) for text in (f"{round_step(1.2 * width or 1):g}", "0", "0")]
            form.addRow("Step in x, y, z", row(*self.step, spacing=4))
        self.error = label(role="error", wrap=True)
        form.addRow(self.error)
        self.error.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self.count.selectAll()
        self.finished.connect(self.deleteLater)

    def accept(self) -> None:
        try:
            scene = self._arrayed(self._document.scene)
        except LarvizError as error:
            show_message(self.error, str(error))
            return
        holder = scene.parent(self._name)
        self._document.edit(self.windowTitle(), scene, selection=[holder.name] if holder else [])
        super().accept()

    def _arrayed(self, scene: Scene) -> Scene:
        count = expressions.number(field_value(self.count.text()), placing.parameters(scene))
        if count.denominator != 1:
            raise LarvizError("The count must be a whole number.")
        if self._circular:
            angle = field_value(self.angle.text())
            return edit.circular_array(scene, self._name, int(count), self.axis.currentText(), angle)
        return edit.linear_array(scene, self._name, int(count), [field_value(field.text()) for field in self.step])
