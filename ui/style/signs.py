"""The colours of signs and of a lit place, the same in the matrices and in the viewport."""

from . import theme
from .palettes import DARK

LIT = "#f0289b"  # of no solid's colour, and clear on both backgrounds
LIT_EDGE = "#a30f63"


def sign_color(sign: int) -> str:
    """Blue for +1 and orange for −1, which colour-blind eyes tell apart too; for 0 that of text."""
    colors = theme.current()
    return colors.accent if sign > 0 else colors.text if sign == 0 else "#ff9d45" if colors is DARK else "#d9640a"
