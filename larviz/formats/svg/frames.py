"""The coordinate systems of an SVG file: the page, inner viewports and transforms. Matrices are (3, 3) float."""

from collections.abc import Mapping

import numpy as np

from larviz.errors import LarvizError
from larviz.formats.markup import Element
from larviz.formats.svg import values
from larviz.formats.svg.values import Ruler, Size

_UNKNOWN_PAGE = (1000.0, 1000.0)  # for percentages, in a file that states no size


def page(root: Element, em: float) -> tuple[np.ndarray, Ruler]:
    """The map to millimetres, y up from the page's lower left corner; and the ruler within. `em` is the root's."""
    box, ruler = values.view_box(root.get("viewBox")), Ruler((0, 0), em, em)
    texts = (root.attributes.get(name, "").strip() for name in ("width", "height"))
    width, height = (0 if text in ("", "auto") or text.endswith("%") else ruler.length(text, 0) for text in texts)
    if min(width, height) < 0:
        raise ValueError("the page's size is negative")
    matrix, viewport = values.affine(), (width or _UNKNOWN_PAGE[0], height or _UNKNOWN_PAGE[1])
    if box:
        scale = width / box[2] or height / box[3] or 1
        width, height, viewport = width or scale * box[2], height or scale * box[3], (box[2], box[3])
        matrix = values.fit(box, (width, height), root.get("preserveAspectRatio"))
    matrix = values.affine(d=-1, f=height) @ matrix
    # Rounded, so that millimetres which went through pixels come back as they were written.
    matrix = values.affine(*(float(f"{x / values.PIXELS_PER_MM:.14g}") for x in matrix[:2].T.flat))
    return matrix, ruler._replace(viewport=viewport)


def shift(element: Element, ruler: Ruler) -> np.ndarray:
    """By the `x` and `y` of a <use>, an inner <svg> or a <symbol>."""
    x, y = (ruler.length(element.attributes.get(name) or "0", axis) for axis, name in enumerate("xy"))
    return values.affine(e=x, f=y)


def viewport(element: Element, user: Element | None, ruler: Ruler) -> tuple[Size, np.ndarray, Ruler]:
    """The size of an inner <svg> or a <symbol>, which its <use> may set; the map into it; and the ruler within."""
    given = element.attributes | (user.attributes if user else {})
    width, height = (
        ruler.length((given.get(name) or "auto").replace("auto", "100%"), axis)
        for axis, name in enumerate(("width", "height"))
    )
    if box := values.view_box(element.get("viewBox")):
        inner = values.fit(box, (width, height), element.get("preserveAspectRatio"))
        return (width, height), inner, ruler._replace(viewport=(box[2], box[3]))
    return (width, height), values.affine(), ruler._replace(viewport=(width, height))


def transform(style: Mapping[str, str], ruler: Ruler) -> np.ndarray:
    """An element's `transform`, about its `transform-origin`."""
    matrix = values.transform(style["transform"])
    if style.get("transform-box", "view-box") != "view-box":
        return matrix
    words = [*style.get("transform-origin", "0 0").split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    shares = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = (ruler.length(shares.get(word, word), axis) for axis, word in enumerate(words))
    return values.affine(e=x, f=y) @ matrix @ values.affine(e=-x, f=-y)


def stretch(matrix: np.ndarray) -> float:
    """The most that a matrix stretches a length."""
    (a, c), (b, d) = matrix[:2, :2].tolist()
    return (abs(complex(a + d, b - c)) + abs(complex(a - d, b + c))) / 2


def placed(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """(n,) complex points under a matrix."""
    x_axis, y_axis, origin = matrix[0] + 1j * matrix[1]
    return points.real * x_axis + points.imag * y_axis + origin


def check_size(matrix: np.ndarray, element: Element) -> None:
    if not np.abs(matrix).max() < 1e60:
        raise LarvizError(f"line {element.line}: the transforms make this shape too large")
