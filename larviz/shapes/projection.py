"""Flat shapes from solid ones: the shadow on z = 0, and the section by any plane."""

from collections.abc import Sequence

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons, lone_edges
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT
from larviz.arrays import compact, cross, distinct, dot, mask_of
from larviz.booleans.solve import solve
from larviz.booleans.tree import Tree
from larviz.chain.complex import trace_loops
from larviz.errors import LarvizError
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.exact.predicates import Planes
from larviz.shapes.offsets.outline import Outline
from larviz.shapes.offsets.winding import noise_of, wound
from larviz.shapes.primitives import float_points


def projection(body: Shape, cut: bool) -> Shape | Tree:
    """The shadow of a solved body on z = 0, or with `cut` its section there. The result may be empty."""
    if not len(body.faces):
        return Shape.empty(2)
    _require_solid(body)
    return _section(body, np.eye(3), 0.0) if cut else _shadow(body)


def section(body: Shape, origin: Sequence[float], normal: Sequence[float]) -> Shape:
    """The solved section of a solved body by a plane, at true size, seen from the side that the normal points to.

    Up on the page is the scene's z, or its y if the plane is level. Faces that lie in the plane are part of it.
    """
    if not len(body.faces):
        return Shape.empty(2)
    _require_solid(body)
    frame = _frame(np.asarray(normal, dtype=float))
    found = _section(body, frame, float(frame[2] @ np.asarray(origin, dtype=float)))
    return found if isinstance(found, Shape) else solve(found)


def section_loops(body: Shape, origin: Sequence[float], normal: Sequence[float]) -> list[np.ndarray]:
    """The same as (n, 2) closed loops: outlines anticlockwise, and holes clockwise."""
    flat = section(body, origin, normal)
    ends = np.array([flat.faces.tails, flat.faces.heads])
    return [flat.points.xyz[:2, loop].T for loop in trace_loops(ends.T)]


def _require_solid(body: Shape) -> None:
    if body.dimension != 3:
        raise LarvizError("its children must be solid, but they are flat already")


def _frame(normal: np.ndarray) -> np.ndarray:
    """(3, 3) rows: the page's right, its up, and the unit normal."""
    if not np.isfinite(normal).all() or not normal.any():
        raise LarvizError("the plane of a section needs a normal that is finite and not zero")
    normal = normal / np.abs(normal).max()
    normal /= np.linalg.norm(normal)
    level = np.hypot(*normal[:2]) < DEFAULT
    right = cross(np.eye(3)[1 if level else 2], normal)
    right /= np.linalg.norm(right)
    return np.array([right, cross(normal, right), normal])


def _shadow(body: Shape) -> Shape | Tree:
    """Each ray down through the body meets a face that looks up, so the rims of those faces wind around the shadow."""
    faces = body.faces
    upward = faces.where(_looks_up(body.points, faces))
    rim = upward.summed(np.zeros_like(upward.tails), upward.tails, upward.heads)
    used, ends = compact(np.append(rim.tails, rim.heads), len(body.points))
    exact = body.points.exact(used)
    exact[2] = 0
    return _flat(Points.of(exact), ends.reshape(2, -1), body.precision)


def _looks_up(points: Points, faces: Faces) -> np.ndarray:
    """(f,) bool."""
    planes = Planes(points, faces.anchors)
    upward = planes.normals[2] > 0
    doubt = np.flatnonzero(np.abs(planes.normals[2]) <= planes.errors)
    upward[doubt] = planes.exact(doubt)[2] > 0
    return upward


def _section(body: Shape, frame: np.ndarray, level: float) -> Shape | Tree:
    """The section just in front of the plane, with the faces in the plane that look forward.

    The first has all material that lies on the plane or goes through it, and the second all that ends there.
    """
    faces, places = body.faces, frame @ body.points.xyz
    heights = places[2] - level
    heights[np.abs(heights) <= noise_of(body)] = 0
    forward = frame @ Planes(body.points, faces.anchors).normals

    # A point of the section is named by the ends of its edge, or twice by its vertex.
    lying = faces.where(~mask_of(faces.owners[heights[faces.tails] != 0], len(faces)) & (forward[2] > 0))
    tails, heads = _chords(faces, places, heights, forward)
    names = np.hstack([tails, [lying.tails] * 2, heads, [lying.heads] * 2])
    first, ends = distinct(*names)
    edges = lone_edges(*ends.reshape(2, -1))
    if not len(edges):
        return Shape.empty(2)
    rim = edges.summed(np.zeros_like(edges.tails), edges.tails, edges.heads)
    used, ends = compact(np.append(rim.tails, rim.heads), len(first))
    behind, front = names[:, first[used]]
    if not level and np.array_equal(frame, np.eye(3)):
        points = _exact_crossings(body.points, behind, front)
    else:
        points = float_points(np.pad(_crossings(places, heights, behind, front), [(0, 1), (0, 0)]))
    return _flat(points, ends.reshape(2, -1), body.precision)


def _chords(
    faces: Polygons, places: np.ndarray, heights: np.ndarray, normals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The (2, k) names of the tails and of the heads of the segments in which faces pass to the front of the plane."""
    ahead = heights > 0
    falling, rising = ahead[faces.tails] & ~ahead[faces.heads], ahead[faces.heads] & ~ahead[faces.tails]
    found = []
    for crossing, behind, front in ((falling, faces.heads, faces.tails), (rising, faces.tails, faces.heads)):
        face, behind, front = faces.owners[crossing], behind[crossing], front[crossing]
        front = np.where(heights[behind] == 0, behind, front)
        # Along a face's line its k-th fall pairs with its k-th rise. A pairing that floats get wrong winds alike.
        along = dot(_crossings(places, heights, behind, front), np.array([-normals[1, face], normals[0, face]]))
        found.append(np.array([behind, front])[:, np.lexsort([along, face])])
    return found[0], found[1]


def _crossings(places: np.ndarray, heights: np.ndarray, behind: np.ndarray, front: np.ndarray) -> np.ndarray:
    """(2, k) float: where edges meet the plane."""
    share = heights[behind] / np.where(behind == front, 1, heights[behind] - heights[front])
    return places[:2, behind] + share * (places[:2, front] - places[:2, behind])


def _exact_crossings(points: Points, behind: np.ndarray, front: np.ndarray) -> Points:
    """Where edges meet z = 0, unrounded, so that the section's extrusion is flush with the body's upright faces."""
    exact, rows = points.exact(behind), np.flatnonzero(behind != front)
    ground = np.array([[0], [0], [1], [0]], dtype=object)
    exact[:, rows] = homogeneous.segment_meets_plane(exact[:, rows], points.exact(front[rows]), ground)
    exact[2] = 0
    return Points.of(homogeneous.reduced(exact))


def _flat(points: Points, ends: np.ndarray, precision: float) -> Shape | Tree:
    """What (2, e) edges wind around. One strictly convex loop, the commonest case, needs no solving."""
    if not ends.shape[1]:
        return Shape.empty(2)
    edges = lone_edges(*ends)
    steps = np.abs(points.floats(ends[1]) - points.floats(ends[0])).max(axis=0)
    if steps.min() > FILE_LIMIT * steps.max():
        shape = Shape(2, points, Faces.of(edges, simple=True, suspect=False), precision=precision)
        outline = Outline.of(shape)
        if outline.is_one_convex_loop and outline.turns.min() > FILE_LIMIT:
            return shape
    return wound("projection", 2, points, edges, precision)
