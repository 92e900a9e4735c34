"""Fonts: from a name or a file to a typeface, and from a line of text to placed glyphs.

HarfBuzz is imported by the modules beneath, so only a scene with text pays for it.
"""

FONT_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
WEB_SUFFIXES = (".woff", ".woff2")


def is_font_file(font: object) -> bool:
    """Whether the `font` of a text node is a path, and not the name of a family."""
    return isinstance(font, str) and font.lower().endswith(FONT_SUFFIXES + WEB_SUFFIXES)


def families() -> list[str]:
    """The default family, and then the installed ones in alphabetical order."""
    from larviz.formats.fonts import catalog

    installed = {entry.family for entry in catalog.usable()}
    return [catalog.DEFAULT_FAMILY, *sorted(installed - {catalog.DEFAULT_FAMILY}, key=str.casefold)]
