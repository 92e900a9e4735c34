"""A scene, a node, an algebra, a result or a part as a notebook shows it: a picture beside its figures."""

from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from html import escape

import numpy as np
from PIL import ImageColor

from larviz.algebra import palette
from larviz.algebra.algebra import Algebra
from larviz.algebra.result import Result
from larviz.booleans.part import Part
from larviz.errors import LarvizError
from larviz.presenting import raster
from larviz.scene.build import as_scene
from larviz.scene.model import Node, Scene
from larviz.scene.results import build

EXPLODE = 0.6
MOST_NAMES = 8
_FIRST_COLOR = 1  # of the palette: a blue


@dataclass(frozen=True)
class _Card:
    title: str
    figures: Mapping[str, str]
    picture: bytes | None = None


def bundle(thing: Scene | Node | Algebra | Result | Part) -> dict[str, str]:
    """By MIME type: HTML, and the picture alone for what cannot show that."""
    if isinstance(thing, Algebra):
        card = _of_algebra(thing)
    elif isinstance(thing, Result):
        card = _of_result(thing)
    elif isinstance(thing, Part):
        card = _Card("Part", _measures(thing), _picture_of_part(thing, {}))
    else:
        card = _of_scene(as_scene(thing), "Scene" if isinstance(thing, Scene) else thing.name or "Node")
    cell = '<td style="text-align:left;padding:1px 8px">'
    rows = "".join(
        f"<tr>{cell}{escape(name)}</td>{cell}{escape(text)}</td></tr>" for name, text in card.figures.items()
    )
    data = b64encode(card.picture or b"").decode()
    image = f'<img src="data:image/png;base64,{data}" alt="{escape(card.title)}" style="max-width:100%">' * bool(data)
    html = (
        f'<div style="display:flex;flex-wrap:wrap;gap:12px;align-items:center">{image}'
        f'<div><b style="padding:0 8px">{escape(card.title)}</b><table>{rows}</table></div></div>'
    )
    return {"text/html": html, **({"image/png": data} if data else {})}


def _of_scene(scene: Scene, title: str) -> _Card:
    """Its first formula. A scene that cannot be built says why, and does not fail the cell."""
    figures = {"nodes": _listed([node.name for node in scene.nodes])}
    figures |= {"formulas": _listed(list(scene.formulas))} if scene.formulas else {}
    try:
        part = build(scene)
        figures |= {"shown": next(iter(scene.formulas))} if scene.formulas else {}
        return _Card(title, figures | _measures(part), _picture_of_part(part, _own_colors(scene)))
    except LarvizError as error:
        return _Card(title, figures | {"not built": str(error)})


def _of_algebra(algebra: Algebra) -> _Card:
    """All atoms; in space, pulled apart."""
    tessellation, flat = algebra.tessellation, algebra.dimension == 2
    cell, triangles = tessellation.by_cell()
    corners = tessellation.points[triangles] + (0 if flat else EXPLODE * algebra.centroids[cell, None])
    figures = {"solids": _listed(list(algebra.solids)), "atoms": f"{algebra.atom_count:,}"}
    figures |= {name: f"{count:,}" for name, count in zip(("vertices", "edges", "faces"), algebra.complex.counts[:-1])}
    return _Card("Algebra", figures, _picture(corners, palette.colors(cell), flat))


def _of_result(result: Result) -> _Card:
    """Each atom in the colour that it has in its algebra's picture."""
    tessellation, (rows, triangles) = result._geometry.tessellation, result.triangles()
    behind, front = tessellation.cells[rows].T
    colors = palette.colors(np.where(result.bits[behind], behind, front))
    figures = {"atoms": f"{len(result.atoms):,} of {len(result.bits) - 1:,}"} | _measures(result)
    return _Card("Result", figures, _picture(tessellation.points[triangles], colors, result.dimension == 2))


def _picture_of_part(part: Part, own: Mapping[str, tuple[int, ...]]) -> bytes | None:
    """In space, each face in the colour of the solid that made it."""
    (points, triangles), flat = part.mesh(), part.dimension == 2
    colors = palette.colors(_FIRST_COLOR + np.arange(len(part._solids)))
    for number, name in enumerate(part._solids):
        colors[number] = own.get(name, colors[number])
    solids = np.zeros(len(triangles), np.intp) if flat else part._triangle_solids
    return _picture(points[triangles], colors[solids], flat)


def _picture(triangles: np.ndarray, colors: np.ndarray, flat: bool) -> bytes | None:
    return raster.png(triangles, colors, flat) if len(triangles) else None


def _own_colors(scene: Scene) -> dict[str, tuple[int, ...]]:
    """Of the nodes that have a colour, or are in a group that has."""
    colors: dict[str, tuple[int, ...]] = {}
    for node in scene.walk():
        with suppress(ValueError):
            colors[node.name] = ImageColor.getrgb(str(node.fields.get("color")))[:3]
        if node.name in colors:
            colors |= dict.fromkeys((child.name for child in node.children), colors[node.name])
    return colors


def _measures(result: Result | Part) -> dict[str, str]:
    if not result.bounded or result.bounds is None:
        return {"size": "empty" if result.bounded else "unbounded"}
    sizes = {name: getattr(result, name) for name in ("volume", "area", "perimeter")}
    extent = " × ".join(f"{side:.5g}" for side in np.ptp(result.bounds, axis=0)[: result.dimension])
    figures = {name: f"{size:.6g}" for name, size in sizes.items() if size is not None}
    return figures | {"size": extent, "bodies": f"{result.bodies:,}"}


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMES:,} more" if len(names) > MOST_NAMES else ""
    return ", ".join(map(str, names[:MOST_NAMES])) + more or "none"
