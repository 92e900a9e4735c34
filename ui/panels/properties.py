"""The fields that the selected nodes share, as a form made from the schema. With none selected, those of the scene."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QPushButton

from larviz.errors import LarvizError
from larviz.scene import edit, expressions, placing, schema
from larviz.scene.frozen import written
from larviz.scene.model import Scene

from ..commands.nodes import warn_of_lost_material
from ..commands.sizes import model_size
from ..common.scrubbing import scrub_step
from ..common.signals import Signal
from ..common.widgets import ElidedLabel, Panel, label, show_message
from ..common.wording import cause, counted
from ..state.gesture import Gesture
from ..state.session import Session
from . import node_fields
from .editors import Change, ColorEditor, Editor, NumbersEditor, OriginalEditor
from .form import Form

HINT = (
    "Select a solid, in the view or in the tree, to edit it here. Type a number or an expression, or drag it sideways."
)


class Properties(Panel):
    relink_wanted = Signal(str)
    action_wanted = Signal(str)  # by its name

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._names: tuple[str, ...] = ()
        self._gesture: Gesture | None = None
        self._scrubbed_parameter: str | None = None
        self.heading, self.error = ElidedLabel("muted"), label(role="error", wrap=True)
        self.heading.setContentsMargins(4, 2, 4, 0)
        self.error.setContentsMargins(4, 0, 4, 2)
        self.sketch = QPushButton("Edit the Sketch")
        self.sketch.clicked.connect(lambda: self.action_wanted.emit("tool_sketch"))
        self.hint = label(HINT, "muted", wrap=True)
        self.hint.setContentsMargins(4, 4, 4, 4)
        self.form = Form(self._connect)
        for widget in (self.heading, self.hint, self.sketch, self.form, self.error):
            self.column.addWidget(widget)
        self._document.nodes_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._refresh)
        self._document.changed.connect(self._list_originals)
        session.finishing.connect(self._finish)
        session.theme_changed.connect(self._refresh)
        self._refresh()

    @property
    def editors(self) -> Mapping[str, Editor]:
        return self.form.editors

    def _values(self, scene: Scene, field: schema.Field) -> list[Any]:
        return [scene[name].fields.get(field.name) for name in self._names] if self._names else [scene.tolerance]

    def _refresh(self) -> None:
        scene = self._document.scene
        self._names = names = self._document.selection
        fields = node_fields.shared_fields([scene[name] for name in names]) if names else [schema.TOLERANCE]
        self.form.show_fields(fields)
        if len(names) == 1:
            self.heading.setText(f"{names[0]}  ·  {scene[names[0]].type}")
        else:
            several = f"{counted(len(names), 'node')}  ·  a change applies to all"
            self.heading.setText(several if names else "The scene")
        for editor in self.editors.values():
            editor.show_values(self._values(scene, editor.field))
            if isinstance(editor, NumbersEditor):
                editor.parameters = {name for name, value in scene.parameters.items() if not isinstance(value, str)}
            elif isinstance(editor, ColorEditor):
                editor.show_swatch(self._document.colors.get(names[0]))
        self.form.count_advanced(
            {field.name for field in fields if any(value is not None for value in self._values(scene, field))}
        )
        self.hint.setVisible(not names)
        self.sketch.setVisible([scene[name].type for name in names] == ["sketch"])
        self._list_originals()
        show_message(self.error, "")

    def _list_originals(self) -> None:
        if isinstance(editor := self.editors.get("of"), OriginalEditor):
            scene = self._document.scene
            editor.names = [name for name in (*scene, *(scene.formulas or ())) if name not in self._names]

    def _connect(self, editor: Editor) -> None:
        editor.edited.connect(partial(self._apply, editor))
        editor.help_wanted.connect(partial(self._help, editor.field.name))
        for each in editor.inputs:
            each.reverted.connect(self.error.hide)
        if isinstance(editor, NumbersEditor):
            editor.parameter_typed.connect(self._set_parameter)
            for axis, number in enumerate(editor.numbers):
                number.scrub_started.connect(partial(self._start_scrub, editor, axis))
                number.scrubbed.connect(partial(self._scrub, editor, axis))
                number.scrub_ended.connect(self._end_scrub)

    def _changed(self, scene: Scene, field: schema.Field, change: Change) -> Scene:
        values = [change(old) for old in self._values(scene, field)]
        if not self._names:
            return edit.set_tolerance(scene, values[0])
        return edit.set_field(scene, field.name, dict(zip(self._names, values)))

    def _apply(self, editor: Editor, change: Change) -> None:
        before = self._document.scene
        try:
            self._document.edit(_step_name(editor), self._changed(before, editor.field, change))
        except LarvizError as error:
            if not editor.inputs:  # a box that was ticked, or a choice, goes back
                self._refresh()
            self._complain(error)
            for each in editor.inputs:
                each.set_invalid(each.dirty)
        else:
            self._refresh()
            warn_of_lost_material(self._session, before, self._names)

    def _set_parameter(self, name: str, value: float) -> None:
        try:
            self._document.edit(f"Set {name}", edit.set_parameter(self._document.scene, name, value))
        except LarvizError as error:
            self._complain(error)
        else:
            self._refresh()
            self._session.told.emit("info", f"{name} is now {value} everywhere. For this field alone, type ={value}")

    def _complain(self, error: LarvizError) -> None:
        show_message(self.error, cause(error, self._names[0] if len(self._names) == 1 else None))

    def _start_scrub(self, editor: NumbersEditor, axis: int) -> None:
        scene, field, number = self._document.scene, editor.field, editor.numbers[axis]
        unit, entry = node_fields.unit(field), editor.entries(self._values(scene, field)[0])[axis]
        if entry is None:  # "automatic" has no number to start from
            return
        if not number.whole and unit != "°":
            value = float(expressions.number(entry, placing.parameters(scene)))
            number.step = scrub_step(
                0 if field.name == "translate" else value, model_size(self._session) / 4 if unit else 1
            )
        self._gesture, self._scrubbed_parameter = self._session.gesture(_step_name(editor)), editor.parameter(axis)

    def _scrub(self, editor: NumbersEditor, axis: int, amount: Fraction) -> None:
        if self._gesture is None or not self._gesture.open:
            return
        start = self._gesture.start
        with suppress(LarvizError):  # past a limit, such as a radius of 0, the last good value stays
            if name := self._scrubbed_parameter:
                value = placing.plus(start.parameters[name], written(amount))
                self._gesture.show(edit.set_parameter(start, name, value))
                editor.numbers[axis].show_text(str(value))
            else:
                self._gesture.show(self._changed(start, editor.field, partial(editor.nudged, axis, amount)))
                editor.show_values(self._values(self._gesture.scene, editor.field))

    def _end_scrub(self, keep: bool) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture:
            with self._session.telling_errors():
                gesture.finish() if keep else gesture.cancel()
        self._refresh()

    def _help(self, field: str) -> None:
        node = self._document.scene[self._names[0]]
        if field == "edges":
            self.action_wanted.emit("tool_edges")
        elif field != "of":
            self.relink_wanted.emit(node.name)
        elif node.fields["of"] in self._document.scene:
            self._document.select([node.fields["of"]])
        else:
            self._document.switch(node.fields["of"])

    def _finish(self) -> None:
        for editor in list(self.editors.values()):
            editor.commit()


def _step_name(editor: Editor) -> str:
    return f"Set {node_fields.title(editor.field).lower()}"
