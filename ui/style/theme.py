"""Dresses the application in a palette, and keeps icons in its colours."""

from dataclasses import asdict
from functools import lru_cache
from html import escape
from importlib import resources
from pathlib import Path
from string import Template

import qtawesome
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QColor, QIcon, QPalette, qGray
from PyQt6.QtWidgets import QAbstractButton, QApplication, QWidget

from .palettes import DARK, LIGHT, Palette

ASSETS = Path(str(resources.files("larviz_ui.assets")))
BRIGHTEST, DARKEST = 170, 70  # of 255
_current = LIGHT


def current() -> Palette:
    return _current


def apply(name: str, window: QWidget) -> Palette:
    """`name` is "light", "dark" or "system"."""
    global _current
    hints = QApplication.styleHints()
    system_is_dark = hints is not None and hints.colorScheme() == Qt.ColorScheme.Dark
    _current = colors = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    QApplication.setPalette(_qt_palette(colors))
    sheet = Template((ASSETS / "window.qss").read_text(encoding="utf-8"))
    window.setStyleSheet(sheet.substitute(asdict(colors), icons=(ASSETS / "icons").as_posix()))
    for holder in (*window.findChildren(QAction), *window.findChildren(QAbstractButton)):
        if glyph := holder.property("glyph"):
            set_icon(holder, glyph)  # type: ignore[arg-type]
    return colors


def icon(glyph: str, color: str | None = None) -> QIcon:
    """A Material Design icon, by its name."""
    return _icon(glyph, color or _current.text, color or _current.accent)


def set_icon(holder: QAction | QAbstractButton, glyph: str) -> None:
    """An icon that follows the theme."""
    holder.setProperty("glyph", glyph)
    holder.setIcon(icon(glyph))


def legible(color: str) -> str:
    """A solid's colour, made darker or lighter if an icon in it would not stand out from a panel."""
    shade = QColor(color)
    brightness = qGray(shade.rgb())
    if _current is LIGHT and brightness > BRIGHTEST:
        return shade.darker(100 * brightness // BRIGHTEST).name()
    return _current.muted if _current is DARK and brightness < DARKEST else color


def plain_tip(text: str) -> str:
    """A tooltip that shows this text as it is: Qt would take a name like <b> for markup."""
    return f"<p style='white-space:pre-wrap'>{escape(text)}</p>"


@lru_cache(maxsize=1024)
def _icon(glyph: str, color: str, checked: str) -> QIcon:
    faint = QColor(color)
    faint.setAlpha(80)
    return qtawesome.icon(f"mdi6.{glyph}", color=color, color_on=checked, color_on_active=checked, color_disabled=faint)


def _qt_palette(colors: Palette) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colors.window), QColor(colors.window))
    for color, roles in (
        (colors.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (colors.panel, (role.Base, role.ToolTipBase, role.Button)),
        (colors.window, (role.AlternateBase,)),
        (colors.chosen, (role.Highlight,)),
        (colors.muted, (role.PlaceholderText,)),
        (colors.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colors.muted))
    return palette
