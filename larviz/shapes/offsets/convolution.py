"""The faces of the Minkowski sum of any solid and a convex one, the *tool*.

The sum's surface lies among faces of three kinds, one for each way in which the two can touch with a common normal:

| of the solid | of the tool | face |
|---|---|---|
| a face | the vertex furthest along its normal | the face, moved |
| a convex edge | an edge | a parallelogram |
| a convex vertex | a face | the tool's face, moved |

Shrinking the tool to a point inside it sweeps each such face through a piece of the sum, and the solid and these pieces
fill it. The plain convolution, with its concave edges run backward, would not do: its winding number is the Euler
characteristic of the overlap, which is 0 for a ball in a bore.
"""

import numpy as np

from larviz.arrangement.core.polygons import Polygons, loops
from larviz.arrays import cross, runs, sort_keys
from larviz.exact.points import Points
from larviz.shapes.offsets.shifts import sums
from larviz.shapes.offsets.surface import LEVEL, Surface
from larviz.shapes.offsets.sweep import Sweep, check_size

# Parallel faces and edges leave signs at zero. So all signs are read with the tool turned by this vector, about no
# special axis: by far more than floats err, so that they agree with each other, and by less than the tolerance.
_NUDGE = 1e-10 * np.sqrt([[2.0], [0.3], [1.1]])
_AT_ONCE = 1 << 21  # entries of a table


def convolution(solid: Surface, tool: Surface, inner: np.ndarray) -> Sweep:
    """`inner` is a (4, 1) exact point inside the tool. The sweep starts from the solid moved by it."""
    width = len(tool.points) + 1  # A point is named `width` times its vertex, plus its vertex of the tool.
    along, normals = (x + cross(np.broadcast_to(_NUDGE, x.shape), x) for x in (tool.along, tool.normals))
    tool_rises = _rises(along, solid.normals)
    convex = np.flatnonzero(solid.bends > LEVEL)
    tops = Polygons.joined(
        [
            _moved_faces(solid, tool, tool_rises, width),
            _parallelograms(solid, tool, convex, tool_rises, normals, width),
            _caps(solid, tool, convex, normals, width),
        ]
    )
    check_size(len(tops))

    def feet(names: np.ndarray) -> np.ndarray:
        return names // width * width + width - 1

    names = np.unique(np.append(tops.tails, feet(tops.tails)))
    vertex, tool_vertex = np.divmod(names, width)
    points = sums(solid.points, vertex, Points.of(np.hstack([tool.points.all_exact(), inner])), tool_vertex)
    tops = Polygons(tops.starts, *(np.searchsorted(names, x) for x in (tops.tails, tops.heads, tops.anchors)))
    return Sweep(points, tops, np.searchsorted(names, feet(names)))


def _moved_faces(solid: Surface, tool: Surface, tool_rises: np.ndarray, width: int) -> Polygons:
    faces = solid.faces
    peak, face = _peaks(tool.ends, tool_rises, len(faces), tool.ends.ravel())
    furthest = np.zeros(len(faces), dtype=np.intp)
    furthest[face] = peak
    by = furthest[faces.owners]
    return Polygons(faces.starts, faces.tails * width + by, faces.heads * width + by, faces.anchors * width + furthest)


def _parallelograms(
    solid: Surface, tool: Surface, convex: np.ndarray, tool_rises: np.ndarray, normals: np.ndarray, width: int
) -> Polygons:
    # Seen along an edge of the solid, the tool's outline parts the faces that look toward it from those that look away.
    toward = _rises(normals, solid.along[:, convex])
    tool_edge, edge = _ones(toward[tool.sides[0]] ^ toward[tool.sides[1]], len(convex))
    onward = _bits(toward, tool.sides[0, tool_edge], edge)
    # Of that outline, take the part that falls along the left face's normal and rises along the right one's.
    edge = convex[edge]
    left, right = (_bits(tool_rises, tool_edge, faces[edge]) for faces in solid.sides)
    rows = (left != onward) & (right == onward)
    (tail, head), ends = solid.ends[:, edge[rows]], tool.ends[:, tool_edge[rows]]
    first, second = np.where(onward[rows], ends, ends[::-1])
    corners = np.array([tail, tail, head, head]) * width + np.array([first, second, second, first])
    return loops(corners.T.ravel(), np.full(len(tail), 4))


def _caps(solid: Surface, tool: Surface, convex: np.ndarray, normals: np.ndarray, width: int) -> Polygons:
    # Where a face has a corner of over half a turn, all edges can fall away from a vertex though that face rises.
    pointed = np.setdiff1d(solid.ends[:, convex], solid.faces.heads[solid.turns < -1e-8])
    rises = _rises(solid.along, normals)
    vertex, tool_face = _peaks(solid.ends, rises, len(tool.faces), pointed)
    caps, names = tool.faces.take(tool_face), vertex * width
    return Polygons(caps.starts, caps.tails + names[caps.owners], caps.heads + names[caps.owners], caps.anchors + names)


def _peaks(ends: np.ndarray, rises: np.ndarray, count: int, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a vertex from `among` and one of `count` directions, along which all its edges fall away from it."""
    rows = np.flatnonzero(np.isin(ends.ravel(), among))
    if not len(rows):
        return rows, rows
    order, vertices = sort_keys(ends.ravel()[rows])
    at_head, edge = np.divmod(rows[order], ends.shape[1])
    falls = rises[edge]
    falls ^= np.where(at_head, 0, 255).astype(np.uint8)[:, None]
    starts = runs(vertices)[0]
    row, direction = _ones(np.bitwise_and.reduceat(falls, starts, axis=0), count)
    return vertices[starts[row]], direction


def _rises(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """A table of packed bits: whether each of (3, r) vectors has a positive product with each of (3, c)."""
    size = _AT_ONCE // max(columns.shape[1], 1) + 1
    parts = (rows[:, start : start + size].T @ columns > 0 for start in range(0, rows.shape[1], size))
    return np.vstack([np.packbits(part, axis=1) for part in parts])


def _bits(table: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return (table[rows, columns >> 3] << (columns & 7)) & 128 > 0


def _ones(table: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The row and the column of each bit that is set, among the first `count` columns."""
    rows, places = np.nonzero(table)
    byte, bit = np.nonzero(np.unpackbits(table[rows, places, None], axis=1))
    columns = 8 * places[byte] + bit
    return rows[byte][columns < count], columns[columns < count]
