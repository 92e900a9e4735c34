"""The strip under the viewport: explode, section and opacity."""

from collections.abc import Callable

from PyQt6.QtCore import QEasingCurve, QSignalBlocker, Qt, QVariantAnimation
from PyQt6.QtWidgets import QSlider, QToolButton, QWidget

from ..common.widgets import icon_button, label, row
from ..state.session import Session
from ..style import theme

STEPS = 200
MOST_EXPLODE = 2.0
PLAY_MS, PLAY_REACH = 4000, 1.0


class Controls(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self._view = view = session.view
        self.explode = _slider("Pull the pieces apart", lambda share: view.set(explode=share * MOST_EXPLODE))
        self.section = _slider("Move the section plane", self._move_section)
        self.opacity = _slider("Opacity", lambda share: view.set(opacity=share), least=STEPS // 10)
        self.play = icon_button("play", "Play the explosion", self._toggle_play)
        self.axes = [self._axis_button(axis) for axis in range(3)]
        self.flip = icon_button(
            "swap-horizontal", "Keep the other side", lambda: view.set(section_sign=-view.style.section_sign)
        )
        self._cutting = [label("  Section", "muted"), *self.axes, self.section, self.flip]
        parts = (
            label(" Explode", "muted"),
            self.play,
            self.explode,
            *self._cutting,
            label("  Opacity ", "muted"),
            self.opacity,
        )
        line = row(*parts, spacing=3)
        for slider, share in ((self.explode, 5), (self.section, 4), (self.opacity, 2)):
            line.setStretchFactor(slider, share)
        line.setContentsMargins(0, 0, 6, 0)
        self.setLayout(line)

        self._animation = QVariantAnimation(self)
        self._animation.setDuration(PLAY_MS)
        self._animation.setStartValue(0.0)
        self._animation.setEndValue(PLAY_REACH)
        self._animation.setEasingCurve(QEasingCurve.Type.SineCurve)  # out and back
        self._animation.setLoopCount(-1)
        self._animation.valueChanged.connect(lambda amount: view.set(explode=amount))
        self._animation.stateChanged.connect(lambda: theme.set_icon(self.play, "pause" if self.playing else "play"))
        self.explode.actionTriggered.connect(self.stop)
        self.explode.sliderPressed.connect(self.stop)
        session.document.opened.connect(self.stop)
        view.changed.connect(self._refresh)
        session.document.nodes_changed.connect(self._refresh)
        self._refresh()

    @property
    def playing(self) -> bool:
        return self._animation.state() == QVariantAnimation.State.Running

    def stop(self) -> None:
        self._animation.stop()

    def _toggle_play(self) -> None:
        self.stop() if self.playing else self._animation.start()

    def _axis_button(self, axis: int) -> QToolButton:
        button = QToolButton()
        button.setText("XYZ"[axis])
        button.setCheckable(True)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setToolTip(f"Cut across the {'xyz'[axis]} axis; click again for no section")
        button.clicked.connect(lambda on: self._cut(axis) if on else self._view.set(section_axis=None))
        return button

    def _cut(self, axis: int) -> None:
        # The side that is taken away is the one that the first view looks at.
        self._view.set(section_axis=axis, section_sign=-1 if axis == 1 else 1)

    def _move_section(self, share: float) -> None:
        self._view.set(section_share=share)
        if self._view.style.section_axis is None:
            self._cut(1)

    def _refresh(self) -> None:
        style, picture = self._view.style, self._view.picture
        shares = {
            self.explode: style.explode / MOST_EXPLODE,
            self.section: picture.section_share if picture and style.section_axis is not None else style.section_share,
            self.opacity: style.opacity,
        }
        for slider, share in shares.items():
            with QSignalBlocker(slider):
                slider.setValue(round(share * STEPS))
        for axis, button in enumerate(self.axes):
            button.setChecked(axis == style.section_axis)
        for widget in self._cutting:
            widget.setVisible(self._document.terms.dimension != 2)
        self.flip.setEnabled(style.section_axis is not None)


def _slider(tip: str, moved: Callable[[float], None], least: int = 0) -> QSlider:
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setRange(least, STEPS)
    slider.setPageStep(STEPS // 10)
    slider.setMinimumWidth(40)
    slider.setToolTip(tip)
    slider.setAccessibleName(tip)
    slider.valueChanged.connect(lambda value: moved(value / STEPS))
    return slider
