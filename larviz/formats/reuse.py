"""Files that place one thing many times: a few lines can stand for billions of faces, or for a circle."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.face_list import FaceList
from larviz.formats.precision import single_rounding
from larviz.formats.soup import Soup

Item = TypeVar("Item", bound=Hashable)


def check_unfolding(
    roots: Sequence[Item],
    children_of: Callable[[Item], Sequence[Item]],
    describe: Callable[[Item], str],
    faces_of: Callable[[Item], int] = lambda _: 0,
) -> None:
    """Refuse a circle, or a tree that is past the limits once every reuse is counted, without unfolding it."""
    totals: dict[Item, tuple[int, int, int]] = {}
    entered: set[Item] = set()

    def total(items: Sequence[Item]) -> tuple[int, int, int]:
        """Placements, faces and depth."""
        placements = faces = depth = 0
        for item in items:
            if item not in totals:
                if item in entered:
                    raise LarvizError(f"{describe(item)} holds itself")
                entered.add(item)
                limits.check(len(entered), limits.NESTING, "levels of nesting")
                below = total(children_of(item))
                totals[item] = below[0] + 1, below[1] + faces_of(item), below[2] + 1
                entered.remove(item)
            placements, faces = placements + totals[item][0], faces + totals[item][1]
            depth = max(depth, totals[item][2])
        limits.check(placements, limits.PLACEMENTS, "placed objects")
        limits.check(faces, limits.FACES, "faces")
        limits.check(depth, limits.NESTING, "levels of nesting")
        return placements, faces, depth

    total(roots)


@dataclass(eq=False)
class Node:
    """A node of a 3MF or GLB assembly."""

    label: str
    matrix: np.ndarray = field(default_factory=lambda: np.eye(4))  # (4, 4) acts on column points
    load: Callable[[], Soup] | None = None  # its own mesh, which is read only once the whole is within the limits
    size: int = 0  # that mesh's faces, or a third of its points if that is more, since each placement copies them
    children: list["Node"] = field(default_factory=list)
    name: str | None = None  # starts a part
    in_place: bool = False  # not moved by the nodes above it
    # A slicer's part stays a part of the object above. A negative one cuts the parts that its siblings started before.
    role: Literal["object", "part", "negative"] = "object"


def assemble(roots: Sequence[Node], notes: Sequence[str] = ()) -> Soup:
    """All meshes below `roots` in their places. Each goes to the part of the nearest named node at or above it."""
    check_unfolding(roots, lambda node: node.children, lambda node: node.label, lambda node: node.size)
    names, holders, negatives = [""], dict[int, int](), set[int]()
    cuts: dict[int, tuple[int, ...]] = {}

    def placed(node: Node, above: np.ndarray, part: int) -> Iterator[tuple[Soup, int]]:
        matrix = node.matrix if node.in_place else above @ node.matrix
        if node.name is not None:
            if node.role != "object":
                holders[len(names)] = holders.get(part, part)
            part = len(names)
            names.append(node.name)
        if node.load is not None and len((soup := node.load()).faces):
            yield _placed(soup, matrix, node.label), part
        eldest = len(names)
        for child in node.children:
            own = len(names)
            found = list(placed(child, matrix, part))
            if child.role == "negative" and found:
                negatives.add(own)
                cuts.update({k: (*cuts.get(k, ()), own) for k in range(eldest, own) if k not in negatives})
            yield from found

    with np.errstate(all="ignore"):  # what overflows is refused as not finite
        pieces = [piece for root in roots for piece in placed(root, np.eye(4), 0)]
    if not pieces:
        raise LarvizError("; ".join(["the file holds no faces", *notes]))
    soups, parts = zip(*pieces)
    return replace(
        stacked(soups, parts, names), holders=holders, cuts=cuts, negatives=frozenset(negatives), notes=tuple(notes)
    )


def stacked(soups: Sequence[Soup], parts: Sequence[int], names: Sequence[str]) -> Soup:
    """Soups of triangles as one, each in the part that has its place in `names`."""
    firsts = np.cumsum([0, *(len(soup.points) for soup in soups)])
    faces = FaceList.of_triangles(np.concatenate([soup.faces.tails + first for soup, first in zip(soups, firsts)]))
    points, precision = np.concatenate([soup.points for soup in soups]), max(soup.precision for soup in soups)
    return Soup(points, faces, precision, np.repeat(parts, [len(soup.faces) for soup in soups]), tuple(names))


def _placed(soup: Soup, matrix: np.ndarray, label: str) -> Soup:
    if (matrix == np.eye(4)).all():
        return soup
    linear = matrix[:3, :3]
    determinant = np.linalg.det(linear) if np.isfinite(matrix).all() else 0
    if not determinant:
        raise LarvizError(f"{label} has a placement that is singular or not finite")
    points = soup.points @ linear.T + matrix[:3, 3]
    # Both formats are defined in single precision, so a placement is no better than that.
    precision = soup.precision * float(np.linalg.norm(linear, 2)) + single_rounding(points)
    return Soup(points, soup.faces.reversed(np.full(len(soup.faces), determinant < 0)), precision)
