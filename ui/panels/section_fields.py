"""The row under the viewport that gives the section plane in numbers. It shows while there is a section."""

from collections.abc import Callable
from fractions import Fraction

from PyQt6.QtWidgets import QSizePolicy, QWidget

from larviz.scene import expressions, placing

from ..commands import sizes
from ..common import scrubbing
from ..common.number_field import NumberField
from ..common.widgets import label, row
from ..common.wording import field_value
from ..state.session import Session

WIDEST = 84  # pixels, of a field


class SectionFields(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._view = session, session.view
        self._start = 0.0
        self.position = self._number("Position of the section", lambda: self._numbers()[0], self._move)
        self.tilts = [
            self._number("Tilt of the section", lambda: self._numbers()[1], lambda tilt: self._tilt(0, tilt)),
            self._number("Tilt of the section", lambda: self._numbers()[2], lambda tilt: self._tilt(1, tilt)),
        ]
        self._axes = [label(role="muted") for _ in range(3)]
        self.buttons = row()
        units = [label(unit, "muted") for unit in ("mm  ", "° ", "°")]
        parts = (part for three in zip(self._axes, (self.position, *self.tilts), units) for part in three)
        line = row(*parts, spacing=3)
        for field in (self.position, *self.tilts):
            line.setStretchFactor(field, 3)
        line.addStretch(1)
        line.addLayout(self.buttons)
        self.setLayout(line)
        self.position.scrub_started.connect(self._choose_step)
        self._view.changed.connect(self._refresh)
        self._view.picture_changed.connect(self._refresh)
        self._refresh()

    def _number(self, name: str, read: Callable[[], float], write: Callable[[float], None]) -> NumberField:
        field = NumberField()
        field.setAccessibleName(name)
        field.setToolTip(f"{name}\n{scrubbing.HINT}")
        field.setMaximumWidth(WIDEST)
        field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

        def start() -> None:
            self._start = read()

        def commit() -> None:
            with self._session.telling_errors():
                write(
                    float(
                        expressions.number(field_value(field.text()), placing.parameters(self._session.document.scene))
                    )
                )
            field.show_text(str(sizes.plain_number(read())))

        def scrub(amount: Fraction) -> None:
            write(float(round(self._start / field.step) * field.step + amount))

        field.committed.connect(commit)
        field.scrub_started.connect(start)
        field.scrubbed.connect(scrub)
        field.scrub_ended.connect(lambda keep: None if keep else write(self._start))
        return field

    def _numbers(self) -> tuple[float, ...]:
        picture = self._view.picture
        style, position = self._view.style, picture.section_position if picture else 0.0
        # The slider is no finer than this, so further digits would be noise.
        return (sizes.plain_number(position, 4) if style.section_position is None else position, *style.section_tilt)

    def _choose_step(self) -> None:
        self.position.step = scrubbing.scrub_step(sizes.model_size(self._session) / 4)

    def _move(self, position: float) -> None:
        self._view.set(section_position=position)

    def _tilt(self, which: int, degrees: float) -> None:
        first, second = self._view.style.section_tilt
        self._view.set(section_tilt=(first, degrees) if which else (degrees, second))

    def _refresh(self) -> None:
        axis = self._view.style.section_axis
        self.setVisible(axis is not None and self._session.document.terms.dimension == 3)
        if axis is None:
            return
        own, first, second = ("xyz"[(axis + step) % 3] for step in range(3))
        along = " Section at" if any(self._view.style.section_tilt) else f" Section at {own}"
        for text, title in zip(self._axes, (along, f"Tilt about {first}", second)):
            text.setText(title)
        for field, number in zip((self.position, *self.tilts), self._numbers()):
            if not field.dirty:
                field.show_text(str(sizes.plain_number(number)))
