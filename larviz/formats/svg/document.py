"""Walk an SVG document, and list its figures with their places on the page."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.markup import Element
from larviz.formats.reuse import check_unfolding
from larviz.formats.svg import clipping, frames, outlines, paint, size, values
from larviz.formats.svg.pen import Pen
from larviz.formats.svg.style import INHERITED, MARKERS, Styles

SKIPPED = {"text": "text", "flowRoot": "text", "image": "images", "foreignObject": "foreign objects"}
_DRAWN = {*outlines.SHAPES, *SKIPPED, "g", "a", "svg", "use", "switch"}


@dataclass(eq=False)
class Figure:
    """One shape in one place. Those that do not show are listed too, since saved scenes may name them."""

    name: str
    element: Element
    pen: Pen
    matrix: np.ndarray  # (3, 3), from the pen's points to millimetres, y up
    window: tuple[clipping.Border, ...]  # of the viewports that clip it
    rule: str
    has_fill: bool  # even a clear one
    fill_shows: bool
    has_stroke: bool  # even a clear one, unless the figure is hidden as a whole
    stroke_width: float  # in millimetres; 0 if none shows

    @property
    def paints(self) -> bool:
        return self.fill_shows or self.stroke_width > 0


class _Context(NamedTuple):
    """What an element takes from those above it."""

    matrix: np.ndarray
    ruler: values.Ruler
    style: Mapping[str, str]
    chosen: bool  # within the layer that was asked for
    window: tuple[clipping.Border, ...] = ()
    shows: bool = True
    alternative: bool = False  # within a child of a <switch> that is not its first
    user: Element | None = None  # the <use> that refers to the element directly


@contextmanager
def blaming(element: Element) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise element.error(str(error)) from None


def layers_named(root: Element, name: str) -> set[Element]:
    """The groups that an editor shows under this name, or else those with this id."""
    groups = [element for element in root.descendants() if element.tag == "g"]
    found = {group for group in groups if name in (group.get("label"), group.get("data-name"))}
    if found := found or {group for group in groups if group.attributes.get("id") == name}:
        return found
    names = dict.fromkeys(filter(None, (group.get("label") or group.attributes.get("id") for group in groups)))
    raise LarvizError(f'there is no layer "{name[:60]}"; it has {", ".join([*names][:12]) or "none"}')


class Document:
    """`notes` tells what was left out, each with the first line where it was.

    `figures` are in the file's order, but that the alternatives of a <switch> come last. So a shape's name does not
    depend on which language is shown.
    """

    def __init__(self, root: Element, layer: str | None = None) -> None:
        self.notes: dict[str, int] = {}
        self._root, self._styles = root, Styles(root)
        self._layers = set() if layer is None else layers_named(root, layer)
        self._ids = {e.attributes["id"]: e for e in reversed([*root.descendants()]) if "id" in e.attributes}
        self._paints = paint.Paints(self._ids, self._styles)
        self._pens: dict[tuple[Element, values.Ruler], Pen] = {}
        self._found: tuple[list[Figure], list[Figure]] = ([], [])
        self._points = 0
        if self._styles.skipped:
            line = next(element.line for element in root.descendants() if element.tag == "style")
            self.notes["some selectors of the style sheet were not understood, and were skipped"] = line
        check_unfolding([root], self._children, lambda element: f"line {element.line}: <{element.tag}>")
        size.check_points(Counter(self._shapes()))
        em = paint.font_size(self._styles.of(root).get("font-size"), values.Ruler((0, 0)))
        with blaming(root):
            matrix, ruler = frames.page(root, em)
        self._visit(root, _Context(matrix, ruler, INHERITED, layer is None))
        self.figures = [*self._found[0], *self._found[1]]
        unnamed = Counter[str]()
        for figure in self.figures:
            if not figure.name:
                unnamed[tag := figure.element.tag] += 1
                figure.name = f"{tag}{unnamed[tag]}"

    def _children(self, element: Element) -> list[Element]:
        if element.tag == "use":
            link = element.get("href").strip()
            target = self._ids.get(unquote(link[1:])) if link.startswith("#") else None
            if target is None:
                cause = "an id that the file lacks" if link[:1] in "#" else "outside content, which is never read,"
                self.notes.setdefault(f"a <use> of {cause} was skipped", element.line)
            return [target] if target and target.tag in (*_DRAWN, "symbol") else []
        if element.tag in outlines.SHAPES or element.tag in SKIPPED:
            return []
        drawn = [child for child in element.children if child.tag in _DRAWN and child.prefix in ("", self._root.prefix)]
        if element.tag == "switch":
            able = [c for c in drawn if c.tag != "foreignObject" and "requiredExtensions" not in c.attributes]
            return list(dict.fromkeys(able[:1] + [child for child in able if paint.speaks(child)][:1]))
        return drawn

    def _shapes(self) -> Iterator[Element]:
        """Each shape, as often as it is placed."""
        stack = [self._root]
        while stack:
            if (element := stack.pop()).tag in outlines.SHAPES:
                yield element
            else:
                stack += self._children(element)

    def _visit(self, element: Element, above: _Context) -> None:
        style = {**above.style, **self._styles.of(element)}
        is_layer = element in self._layers  # one that is asked for by name is wanted even if it is switched off
        if style.get("display") == "none" and element.tag != "symbol" and not is_layer:
            return
        context = self._entered(element, style, above._replace(chosen=above.chosen or is_layer))
        if context.shows and context.chosen:
            self._note_losses(element, style)
        if element.tag in outlines.SHAPES and context.chosen and style["visibility"] not in ("hidden", "collapse"):
            self._add(element, style, context)
        if children := self._children(element):
            inherited = {key: style[key] for key in INHERITED}
            context = context._replace(style=inherited, user=element if element.tag == "use" else None)
        for count, child in enumerate(children):
            self._visit(child, context._replace(alternative=True) if count and element.tag == "switch" else context)

    def _entered(self, element: Element, style: Mapping[str, str], above: _Context) -> _Context:
        """The context of the element's own outline, and of its children."""
        matrix, ruler, window, shows = above.matrix, above.ruler, above.window, above.shows
        if element is not self._root and "font-size" in style:
            ruler = ruler._replace(em=paint.font_size(style["font-size"], ruler))
        if shows and not paint.speaks(element):
            shows = False
            if not (element.parent and element.parent.tag == "switch" and len(self._children(element.parent)) > 1):
                self.notes.setdefault("what is only for other languages than English was skipped", element.line)
        shows = shows and not paint.is_clear(style.get("opacity", "")) and not element.get("requiredExtensions")
        if element.tag in SKIPPED:
            return above._replace(shows=shows)
        with blaming(element):
            if "transform" in style:
                matrix = matrix @ frames.transform(style, ruler)
            if element.tag == "use":
                matrix = matrix @ frames.shift(element, ruler)
            elif element.tag in ("svg", "symbol") and element is not self._root:
                matrix = matrix @ frames.shift(element, ruler)
                extent, inner, ruler = frames.viewport(element, above.user, ruler)
                sides = clipping.borders(matrix, extent)
                matrix, shows = matrix @ inner, shows and sides is not None
                if sides and style.get("overflow") not in ("visible", "auto"):
                    window += sides
        return above._replace(matrix=matrix, ruler=ruler, window=window, shows=shows)

    def _note_losses(self, element: Element, style: Mapping[str, str]) -> None:
        if element.tag in SKIPPED:
            self.notes.setdefault(f"skipped {SKIPPED[element.tag]}; only paths and shapes are read", element.line)
            return
        for effect in "clip-path", "mask":
            if style.get(effect, "none") != "none":
                self.notes.setdefault(f"a {effect} was ignored, so its shapes are whole", element.line)
        if "transform" in style and style.get("transform-box", "view-box") != "view-box":
            self.notes.setdefault("a transform-box was ignored, so its shapes may be out of place", element.line)
        if element.tag in ("path", "line", "polyline", "polygon") and any(style[key] != "none" for key in MARKERS):
            self.notes.setdefault("markers, such as arrowheads, were dropped; convert them to paths", element.line)

    def _add(self, element: Element, style: Mapping[str, str], context: _Context) -> None:
        matrix, ruler, user = context.matrix, context.ruler, context.user
        if (element, ruler) not in self._pens:
            with blaming(element):
                self._pens[element, ruler] = outlines.draw(element, ruler, Pen())
        pen = self._pens[element, ruler]
        self._points += pen.count + len(pen.subpaths)
        limits.check(self._points, limits.FACES, "points in a drawing")
        frames.check_size(matrix, element)
        width = paint.stroke_width(style, ruler) if context.shows and self._paints.shows(style, "stroke") else 0.0
        fixed = style.get("vector-effect") == "non-scaling-stroke"
        figure = Figure(
            name=(user.attributes.get("id") if user else None) or element.attributes.get("id", ""),
            element=element,
            pen=pen,
            matrix=matrix,
            window=context.window,
            rule="evenodd" if style["fill-rule"] == "evenodd" else "nonzero",
            has_fill=style["fill"] not in ("none", "transparent"),
            fill_shows=context.shows and self._paints.shows(style, "fill"),
            has_stroke=context.shows and style["stroke"] != "none",
            stroke_width=width / values.PIXELS_PER_MM if fixed else width * frames.stretch(matrix),
        )
        self._found[context.alternative].append(figure)
