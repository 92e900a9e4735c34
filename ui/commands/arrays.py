"""The dialogs that repeat a node: in a row, around an axis, or in a mirror. The model follows what is typed."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from PyQt6.QtCore import QPoint
from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QSizePolicy, QWidget

from larviz.errors import LarvizError
from larviz.formulas.wording import shown
from larviz.scene import edit
from larviz.scene.model import Scene
from larviz.scene.values import world_placement

from ..common.widgets import delayed, label, row, show_message
from ..common.wording import cause, field_value
from ..state.session import Session
from . import sizes

TYPING_PAUSE_MS = 250
MARGIN = 16  # pixels


class _RepeatDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, title: str) -> None:
        super().__init__(parent)
        self._session, self._name = session, session.document.selection[0]
        self._formula = session.document.formula
        self._gesture = session.gesture(title)
        self._preview_soon = delayed(self, TYPING_PAUSE_MS, self._preview)
        self.setWindowTitle(title)
        self.setMinimumWidth(340)
        self._form = form = QFormLayout(self)
        about = f'Linked to "{shown(self._name)}": change that, and all follow. Any field takes an expression.'
        form.addRow(label(about, "muted", wrap=True))
        self._add_fields()
        self.error = label(role="error", wrap=True)
        form.addRow(self.error)
        self.error.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self.finished.connect(lambda: self._gesture.cancel())
        self.finished.connect(self.deleteLater)
        self._preview_soon()
        self.adjustSize()  # at the window's side, where it does not hide the model that it changes
        self.move(parent.mapToGlobal(QPoint(parent.width() - self.width() - MARGIN, 5 * MARGIN)))

    def accept(self) -> None:
        try:
            scene, made = self._repeated(self._gesture.start)
            self._gesture.show(scene)
            self._gesture.finish(selection=[made])
        except LarvizError as error:
            show_message(self.error, cause(error, getattr(error, "node", None)))
        else:
            super().accept()

    def _add_fields(self) -> None:
        raise NotImplementedError

    def _repeated(self, scene: Scene) -> tuple[Scene, str]:
        """The new scene, and the node to select in it."""
        raise NotImplementedError

    def _preview(self) -> None:
        with suppress(LarvizError):  # what is half typed is no mistake yet
            self._gesture.show(self._repeated(self._gesture.start)[0])

    def _numbers(self, title: str, values: Sequence[float]) -> list[QLineEdit]:
        fields = [QLineEdit(str(sizes.plain_number(value, 9))) for value in values]
        for field, axis in zip(fields, "xyz"):
            field.setToolTip(axis if len(fields) > 1 else title)
            field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            field.selectAll()
            field.textChanged.connect(lambda: self._preview_soon())
        self._form.addRow(title, row(*fields, spacing=4))
        return fields

    def _axis(self, title: str, axes: str) -> QComboBox:
        box = QComboBox()
        box.addItems(list(axes))
        box.currentIndexChanged.connect(lambda: self._preview_soon())
        self._form.addRow(title, box)
        return box

    def _middle_of_the_rest(self) -> np.ndarray | None:
        """(3,) where the selection is most likely to be repeated about, unless it is there itself."""
        rest, own = sizes.unselected_bounds(self._session), sizes.selection_bounds(self._session)
        if rest is None or (own is not None and np.allclose(rest.mean(axis=0)[:2], own.mean(axis=0)[:2])):
            return None
        return rest.mean(axis=0).round(9)

    def _with_parent(self, scene: Scene) -> tuple[Scene, str]:
        return scene, next(node.name for node in reversed(scene.ancestors(self._name)) if node.type == "pattern")


class LinearArrayDialog(_RepeatDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Linear array")

    def _add_fields(self) -> None:
        (self.count,) = self._numbers("Count", [3])
        self.step = self._numbers("Step (mm)", sizes.clear_step(self._session))

    def _repeated(self, scene: Scene) -> tuple[Scene, str]:
        count, *step = _read([self.count, *self.step])
        return self._with_parent(edit.linear_array(scene, self._name, count, step, self._formula))


class CircularArrayDialog(_RepeatDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Circular array")

    def _add_fields(self) -> None:
        scene, middle = self._gesture.start, self._middle_of_the_rest()
        parent = scene.parent(self._name)
        inward = np.linalg.inv(world_placement(scene, parent.name if parent else None).floats)
        in_profile = any(node.type in ("extrude", "revolve") for node in scene.ancestors(self._name))
        centre = np.zeros(3) if middle is None else (inward @ [*middle, 1])[:3].round(9) * [1, 1, not in_profile]
        (self.count,) = self._numbers("Count", [6])
        self.axis = self._axis("About the axis", "zxy")
        self.centre = self._numbers("Through (mm)", centre.tolist())
        (self.angle,) = self._numbers("Angle (°)", [360])

    def _repeated(self, scene: Scene) -> tuple[Scene, str]:
        (count, angle, *centre), axis = _read([self.count, self.angle, *self.centre]), self.axis.currentText()
        centre["xyz".index(axis)] = 0  # along the axis it makes no difference
        return self._with_parent(edit.circular_array(scene, self._name, count, axis, angle, centre, self._formula))


class MirrorDialog(_RepeatDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "Mirrored copy")

    def _add_fields(self) -> None:
        middle, own = self._middle_of_the_rest(), sizes.selection_bounds(self._session)
        # A detail is mirrored across the model, and a whole model at its own side.
        places = middle if middle is not None else np.zeros(3) if own is None else own[0]
        self.axis = self._axis("Across the axis", "xyz")
        (self.at,) = self._numbers("Mirror at (mm)", [places[0]])
        self.axis.currentIndexChanged.connect(
            lambda axis: self.at.setText(str(sizes.plain_number(float(places[axis]), 9)))
        )

    def _repeated(self, scene: Scene) -> tuple[Scene, str]:
        return edit.mirrored_copy(scene, self._name, self.axis.currentText(), *_read([self.at]))


def _read(fields: Sequence[QLineEdit]) -> list[Any]:
    return [field_value(field.text()) for field in fields]
