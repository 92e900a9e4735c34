"""The properties that bear on geometry, from attributes, style sheets and `style`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from larviz.formats.markup import Element

MARKERS = ("marker-start", "marker-mid", "marker-end")
INHERITED = {"fill": "black", "fill-opacity": "1", "fill-rule": "nonzero", "visibility": "visible", "color": "black"}
INHERITED |= {"stroke": "none", "stroke-opacity": "1", "stroke-width": "1", **dict.fromkeys(MARKERS, "none")}
_PROPERTIES = {*INHERITED, "display", "opacity", "overflow", "clip-path", "mask", "font-size", "vector-effect"}
_PROPERTIES |= {"transform", "transform-origin", "transform-box", "stop-color", "stop-opacity"}
# In `font`, the size is the first word that has a unit or names a size. A bare number before it is a weight.
_SIZE_IN_FONT = re.compile(r"(?<!\S)(?:[\d.]+(?!deg)[a-z%]+|(?:x+-)?(?:small|large)(?:e?r)?|medium)(?![\w-])")
_COMPOUND = re.compile(r"(?:\*|[\w-]++)?(?:[.#][\w-]++)*+")


@dataclass(frozen=True)
class _Rule:
    rank: tuple[int, ...]  # specificity, then order
    steps: list[frozenset[str] | None]  # the marks that each element must have; None stands for `>`
    declarations: dict[str, str]


class Styles:
    """Selectors are types, classes and ids, as descendants or children. `skipped` tells of any other kind."""

    def __init__(self, root: Element) -> None:
        self._rules: dict[str, list[_Rule]] = {}
        self._known: dict[Element, dict[str, str]] = {}
        self.skipped = False
        sheet = "\n".join("".join(element.text) for element in root.descendants() if element.tag == "style")
        for order, (selectors, body) in enumerate(_blocks(sheet)):
            if declarations := _declarations(body):
                for selector in selectors.split(","):
                    self._add(selector, order, declarations)

    def _add(self, selector: str, order: int, declarations: dict[str, str]) -> None:
        words = selector.replace(">", " > ").split()
        if not words or ">" in (words[0], words[-1]) or not all(w == ">" or _COMPOUND.fullmatch(w) for w in words):
            self.skipped |= ":hover" not in selector
            return
        steps = [None if word == ">" else frozenset(re.findall(r"[.#]?[\w-]+", word)) for word in words]
        marks = [mark for step in steps for mark in step or ()]
        ids, classes = (sum(mark[0] == sign for mark in marks) for sign in "#.")
        rule = _Rule((ids, classes, len(marks), order), steps, declarations)
        self._rules.setdefault(min(steps[-1] or [""]), []).append(rule)

    def of(self, element: Element) -> dict[str, str]:
        """The properties set on the element itself."""
        if element not in self._known:
            rules = [rule for mark in ("", *_marks(element)) for rule in self._rules.get(mark, ())]
            layers = [rule.declarations for rule in sorted(rules, key=lambda r: r.rank) if _matches(element, rule)]
            layers.append(_declarations(element.attributes.get("style", "")))
            found = {key: value.strip().lower() for key, value in element.attributes.items() if key in _PROPERTIES}
            for important in False, True:
                for layer in layers:
                    found |= {k: v.partition("!")[0].strip() for k, v in layer.items() if ("!" in v) == important}
            self._known[element] = {key: value for key, value in found.items() if value not in ("", "inherit")}
        return self._known[element]


def _uncommented(text: str) -> str:
    return re.sub(r"(?s)/\*.*?(?:\*/|\Z)", " ", text)


def _blocks(sheet: str) -> Iterator[tuple[str, str]]:
    """The selectors and body of each rule at the top level. At-rules, `@import` among them, are passed over."""
    depth, selectors, before = 0, "", ""
    for piece in re.split(r"([{}])", _uncommented(sheet)):
        if piece == "{":
            selectors = selectors if depth else before.rpartition(";")[2].strip()
            depth += 1
        elif piece == "}":
            depth = max(depth - 1, 0)
            if not depth and not selectors.startswith("@"):
                yield selectors, before
        before = piece


def _declarations(text: str) -> dict[str, str]:
    found = {}
    for declaration in _uncommented(text).lower().split(";"):
        key, _, value = map(str.strip, declaration.partition(":"))
        if key in _PROPERTIES:
            found[key] = value
        elif key == "marker":
            found |= dict.fromkeys(MARKERS, value)
        elif key == "font" and (size := _SIZE_IN_FONT.search(value)):
            found["font-size"] = size[0] + "!" * ("!" in value)
    return found


def _marks(element: Element) -> set[str]:
    classes = element.attributes.get("class", "").split()
    return {element.tag, "#" + element.attributes.get("id", ""), *("." + name for name in classes)}


def _matches(element: Element, rule: _Rule) -> bool:
    line = [element]
    while len(rule.steps) > 1 and line[-1].parent:
        line.append(line[-1].parent)
    # From the element upward: `places` are the ancestors at which the steps so far can have ended.
    places, adjacent = {-1}, True
    for step in reversed(rule.steps):
        if step is not None:
            above = range(min(places, default=len(line)) + 1, len(line))
            places = {k for k in above if (k - 1 in places or not adjacent) and step <= _marks(line[k])}
        adjacent = step is None
    return bool(places)
