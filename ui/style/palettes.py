"""The colours of the light and the dark theme."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Palette:
    window: str
    panel: str
    field: str
    border: str
    raised: str  # a control under the mouse
    text: str
    muted: str
    accent: str
    on_accent: str
    chosen: str  # the background of a selected row or a pressed tool
    error: str
    error_back: str
    warning: str
    warning_back: str
    good: str
    view_top: str
    view_bottom: str
    grid: str
    ghost_edge: str
    selection: str
    hover_edge: str
    hover: str = "#ffe45c"
    edge: str = "#20262e"
    loose_line: str = "#737d8c"  # shows on atoms and on either background
    axes: tuple[str, str, str] = ("#e5484d", "#3fa852", "#3b82f6")


LIGHT = Palette(
    window="#eef0f3",
    panel="#ffffff",
    field="#ffffff",
    border="#d3d8df",
    raised="#e1e5ea",
    text="#1f2630",
    muted="#667080",
    accent="#2569d6",
    on_accent="#ffffff",
    chosen="#d8e6fc",
    error="#cc2936",
    error_back="#fdebec",
    warning="#9a6200",
    warning_back="#fff4d9",
    good="#1d8440",
    view_top="#fbfcfe",
    view_bottom="#dde3eb",
    grid="#9aa5b4",
    ghost_edge="#46505e",
    selection="#1466f0",
    hover_edge="#c77700",
)

DARK = Palette(
    window="#1e2126",
    panel="#262a30",
    field="#1a1d21",
    border="#3a4049",
    raised="#363c45",
    text="#e3e7ed",
    muted="#98a2b0",
    accent="#62a0ff",
    on_accent="#0e1621",
    chosen="#2c4468",
    error="#ff7b82",
    error_back="#45262a",
    warning="#f0bd5a",
    warning_back="#433820",
    good="#5fcf85",
    view_top="#343a44",
    view_bottom="#1c1f25",
    grid="#6a7482",
    ghost_edge="#98a2b0",
    selection="#6db3ff",
    hover_edge="#ffe45c",
)
