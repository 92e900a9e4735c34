"""What an element's properties say of its ink: whether its fill and its stroke show, and how large its font is."""

import re
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import unquote

from larviz.formats.markup import Element
from larviz.formats.svg.style import Styles
from larviz.formats.svg.values import MEDIUM, NUMBER, Ruler

LANGUAGE = "en"
"""For `systemLanguage`. It is not the machine's, so that a scene is the same everywhere."""
_NAMED_SIZES = ("xx-small", "x-small", "small", "medium", "large", "x-large", "xx-large")
_SIZE_STEP = 1.2
_LINK = re.compile(r"""url\(\s*["']?#([^"')]*?)["']?\s*\)\s*(.*)""")
_ALPHA = re.compile(r"\w+\((?:[^/]*/|(?:[^,]*,){3})([^)]*)\)")


def is_clear(opacity: str) -> bool:
    """Whether an opacity, as a number or a percentage, lets nothing show."""
    opacity = opacity.strip().removesuffix("%")
    return bool(re.fullmatch(NUMBER, opacity)) and float(opacity) <= 0


def _shows(color: str) -> bool:
    if color in ("none", "transparent") or re.fullmatch(r"#(?:\w{3}0|\w{6}00)", color):
        return False
    return not ((alpha := _ALPHA.fullmatch(color)) and is_clear(alpha[1]))


class Paints:
    """The gradients and patterns of a document. Ids are in lower case, as the values of properties are."""

    def __init__(self, ids: Mapping[str, Element], styles: Styles) -> None:
        self._servers: dict[str, bool] = {}
        for name, element in ids.items():
            if element.tag in ("linearGradient", "radialGradient", "pattern"):
                # With no stops of its own a gradient borrows another's; it is then taken to show.
                stops = [styles.of(stop) for stop in element.find("stop")]
                shows = any(_shows(s.get("stop-color", "")) and not is_clear(s.get("stop-opacity", "")) for s in stops)
                self._servers[name.lower()] = self._servers.get(name.lower()) or shows or not stops

    def shows(self, style: Mapping[str, str], kind: str) -> bool:
        """Whether the "fill" or the "stroke" leaves any ink."""
        color = style[kind]
        if is_clear(style[f"{kind}-opacity"]):
            return False
        if link := _LINK.fullmatch(color):
            if (known := self._servers.get(unquote(link[1]))) is not None:
                return known
            color = link[2] or "none"
        return _shows(style["color"] if color == "currentcolor" else color)


def stroke_width(style: Mapping[str, str], ruler: Ruler) -> float:
    """In the element's own units."""
    with suppress(ValueError):  # a value that is not understood counts as not given
        if (width := ruler.length(style["stroke-width"], None)) >= 0:
            return width
    return 1.0


def font_size(text: str | None, above: Ruler) -> float:
    """In pixels, from an element's own `font-size` and the ruler of its parent."""
    if text is None:
        return above.em
    if text in _NAMED_SIZES:
        return MEDIUM * _SIZE_STEP ** (_NAMED_SIZES.index(text) - 3)
    if text in ("larger", "smaller"):
        return above.em * _SIZE_STEP ** (1 if text == "larger" else -1)
    with suppress(ValueError):
        if (size := above._replace(viewport=(above.em, above.em)).length(text, 0)) >= 0:
            return size
    return above.em


def speaks(element: Element) -> bool:
    """Whether the element is meant for a reader of `LANGUAGE`."""
    tags = element.attributes.get("systemLanguage", LANGUAGE).lower().split(",")
    return any(tag.strip().partition("-")[0] == LANGUAGE for tag in tags)
