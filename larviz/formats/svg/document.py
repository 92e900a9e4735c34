"""Walk an SVG document, and list the figures that it shows with their places on the page."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import unquote

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.markup import Element
from larviz.formats.reuse import check_unfolding
from larviz.formats.svg import outlines, values
from larviz.formats.svg.pen import Pen
from larviz.formats.svg.style import INHERITED, Styles
from larviz.formats.svg.values import Size

_SKIPPED = {"text": "text", "flowRoot": "text", "image": "images", "foreignObject": "foreign objects"}
_DRAWN = {*outlines.SHAPES, *_SKIPPED, "g", "a", "svg", "use", "switch"}
_UNKNOWN_PAGE = (1000.0, 1000.0)  # for percentages, in a file that states no size


@dataclass(frozen=True, eq=False)
class Figure:
    """`matrix` (3, 3) takes the pen's points to millimetres, y up."""

    name: str
    pen: Pen
    matrix: np.ndarray
    filled: bool
    rule: str


@contextmanager
def _blaming(element: Element) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise element.error(str(error)) from None


class Document:
    """`figures` in the file's order. `notes` tells what was left out, each with the first line where it was."""

    def __init__(self, root: Element) -> None:
        if root.tag != "svg":
            raise root.error("not an SVG file: the root element must be <svg>")
        self.figures: list[Figure] = []
        self.notes: dict[str, int] = {}
        self._root, self._styles = root, Styles(root)
        self._ids = {e.attributes["id"]: e for e in reversed([*root.descendants()]) if "id" in e.attributes}
        self._pens: dict[tuple[Element, Size], Pen] = {}
        self._unnamed, self._points = Counter[str](), 0
        if self._styles.skipped:
            line = next(element.line for element in root.descendants() if element.tag == "style")
            self.notes["some selectors of the style sheet were not understood, and were skipped"] = line
        check_unfolding([root], self._children, lambda element: f"line {element.line}: <{element.tag}>")
        with _blaming(root):
            matrix, viewport = _page(root)
        self._visit(root, matrix, viewport, INHERITED, None)

    def _children(self, element: Element) -> list[Element]:
        if element.tag == "use":
            link = element.get("href").strip()
            target = self._ids.get(unquote(link[1:])) if link.startswith("#") else None
            if target is None:
                cause = "an id that the file lacks" if link[:1] in "#" else "outside content, which is never read,"
                self.notes.setdefault(f"a <use> of {cause} was skipped", element.line)
            return [target] if target and target.tag in (*_DRAWN, "symbol") else []
        if element.tag in outlines.SHAPES or element.tag in _SKIPPED:
            return []
        drawn = [child for child in element.children if child.tag in _DRAWN and child.prefix in ("", self._root.prefix)]
        if element.tag == "switch":
            return [c for c in drawn if c.tag != "foreignObject" and "requiredExtensions" not in c.attributes][:1]
        return drawn

    def _visit(
        self, element: Element, matrix: np.ndarray, viewport: Size, inherited: dict[str, str], user: Element | None
    ) -> None:
        """`user` is the <use> that refers to the element directly, if one does."""
        style = inherited | self._styles.of(element)
        if style.get("display") == "none" and element.tag != "symbol":
            return
        if element.tag in _SKIPPED:
            self.notes.setdefault(f"skipped {_SKIPPED[element.tag]}; only paths and shapes are read", element.line)
            return
        for effect in "clip-path", "mask":
            if style.get(effect, "none") != "none":
                self.notes.setdefault(f"a {effect} was ignored, so its shapes are whole", element.line)
        with _blaming(element):
            if "transform" in style:
                matrix = matrix @ self._transform(element, style, viewport)
            if element.tag == "use" or element.tag in ("svg", "symbol") and element is not self._root:
                inner, viewport = _inner_frame(element, user, viewport)
                matrix = matrix @ inner
            if element.tag in outlines.SHAPES and style["visibility"] not in ("hidden", "collapse"):
                self._add(element, matrix, viewport, style, user)
        inherited = {key: style[key] for key in INHERITED}
        for child in self._children(element):
            self._visit(child, matrix, viewport, inherited, element if element.tag == "use" else None)

    def _transform(self, element: Element, style: dict[str, str], viewport: Size) -> np.ndarray:
        matrix = values.transform(style["transform"])
        if style.get("transform-box", "view-box") != "view-box":
            self.notes.setdefault("a transform-box was ignored, so its shapes may be out of place", element.line)
            return matrix
        words = [*style.get("transform-origin", "0 0").split(), "center"][:2]
        if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
            words.reverse()
        shares = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
        x, y = (values.length(shares.get(word, word), whole) for word, whole in zip(words, viewport))
        return values.affine(e=x, f=y) @ matrix @ values.affine(e=-x, f=-y)

    def _add(
        self, element: Element, matrix: np.ndarray, viewport: Size, style: dict[str, str], user: Element | None
    ) -> None:
        if (element, viewport) not in self._pens:
            self._pens[element, viewport] = outlines.draw(element, viewport)
        pen = self._pens[element, viewport]
        self._points += pen.count + len(pen.subpaths)
        limits.check(self._points, limits.FACES, "points in a drawing")
        if not np.abs(matrix).max() < 1e60:
            raise LarvizError(f"line {element.line}: the transforms make this shape too large")
        name = (user.attributes.get("id") if user else None) or element.attributes.get("id")
        if not name:
            self._unnamed[element.tag] += 1
            name = f"{element.tag}{self._unnamed[element.tag]}"
        filled = style["fill"] not in ("none", "transparent")
        self.figures.append(
            Figure(name, pen, matrix, filled, "evenodd" if style["fill-rule"] == "evenodd" else "nonzero")
        )


def _page(root: Element) -> tuple[np.ndarray, Size]:
    """The map to millimetres, y up from the page's lower left corner; and the size that percentages refer to."""
    box = values.view_box(root.get("viewBox"))
    texts = (root.attributes.get(name, "").strip() for name in ("width", "height"))
    width, height = (0 if text in ("", "auto") or text.endswith("%") else values.length(text, 0) for text in texts)
    if min(width, height) < 0:
        raise ValueError("the page's size is negative")
    matrix, viewport = values.affine(), (width or _UNKNOWN_PAGE[0], height or _UNKNOWN_PAGE[1])
    if box:
        scale = width / box[2] or height / box[3] or 1
        width, height, viewport = width or scale * box[2], height or scale * box[3], (box[2], box[3])
        matrix = values.fit(box, (width, height), root.get("preserveAspectRatio"))
    matrix = values.affine(d=-1, f=height) @ matrix
    # Rounded, so that millimetres which went through pixels come back as they were written.
    return values.affine(*(float(f"{x / values.PIXELS_PER_MM:.14g}") for x in matrix[:2].T.flat)), viewport


def _inner_frame(element: Element, user: Element | None, viewport: Size) -> tuple[np.ndarray, Size]:
    """The shift of a <use>, or the viewport of an inner <svg> or a <symbol>, whose size its <use> may set."""
    x, y = (values.length(element.attributes.get(name) or "0", whole) for name, whole in zip("xy", viewport))
    shift = values.affine(e=x, f=y)
    if element.tag == "use":
        return shift, viewport
    given = element.attributes | (user.attributes if user else {})
    width, height = (
        values.length((given.get(name) or "auto").replace("auto", "100%"), whole)
        for name, whole in zip(("width", "height"), viewport)
    )
    if box := values.view_box(element.get("viewBox")):
        return shift @ values.fit(box, (width, height), element.get("preserveAspectRatio")), (box[2], box[3])
    return shift, (width, height)
