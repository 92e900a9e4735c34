"""What must hold of the matrices ∂1, ∂2, … of an arrangement. Each test can fail on its own."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from larviz.arrays import components, cross, distinct, dot, group_sum, length, mask_of, one_of_each


def of_matrices(matrices: Sequence[sparse.sparray]) -> dict[str, bool]:
    """The quick tests, by name. The others take these for granted."""
    found, top = {}, matrices[-1].tocsr()
    for k in range(1, len(matrices)):
        found[f"∂{k}∂{k + 1} = 0"] = not (matrices[k - 1] @ matrices[k].tocsc()).data.any()
    paired = bool((np.diff(top.indptr) == 2).all())
    found[f"each row of ∂{len(matrices)} sums to 0"] = paired and not (top.data[::2] + top.data[1::2]).any()
    found["two different cells at each facet"] = paired and bool((top.indices[::2] != top.indices[1::2]).all())
    return found


def sizes_positive(
    points: np.ndarray, edges: np.ndarray, faces: sparse.sparray | None, sides: np.ndarray, slack: float
) -> bool:
    """Whether each cell but the outer one encloses a positive size, as far as points that are off by `slack` can show.

    `points` is (v, d), `edges` (e, 2), `faces` ∂2 or in the plane None, and `sides` (facets, 2).
    """
    xyz, count = np.pad(points, [(0, 0), (0, 3 - points.shape[1])]).T, int(sides.max(initial=0)) + 1
    if faces is None:
        corner, (x, y, z) = edges[:, 0], xyz[:, edges[:, 1]] - xyz[:, edges[:, 0]]
        normals = np.array([y, -x, z])
    else:
        entries = faces.tocoo()
        corner = edges[entries.row[one_of_each(entries.col, len(sides))], 0]
        tails, heads = (xyz[:, ends] - xyz[:, corner[entries.col]] for ends in edges[entries.row].T)
        normals = group_sum(entries.col, cross(tails, heads) * entries.data, len(sides)) / 2
    # Each cell is measured from a corner of its own, so that distance costs no digits.
    cell, facet = sides.T.ravel(), np.tile(np.arange(len(sides)), 2)
    reach = xyz[:, corner[facet]] - xyz[:, corner[facet[one_of_each(cell, count)[cell]]]]
    sizes = np.bincount(cell, dot(reach, normals[:, facet]) * np.repeat([1, -1], len(sides)), count) / points.shape[1]
    slack += 2.0**-48 * float(np.abs(points).max(initial=0))
    return bool((sizes > -slack * np.bincount(cell, length(normals)[facet], count))[1:].all())


def euler_in_plane(vertices: int, edges: np.ndarray, cells: int) -> bool:
    """V − E + F = 1 + the connected parts of the graph: each part beyond the first is a hole in some face."""
    return vertices - len(edges) + cells == 1 + components(vertices, *edges.T)[0]


def euler_in_space(edges: np.ndarray, faces: sparse.sparray, sides: np.ndarray, cells: int, shells: int) -> bool:
    """Euler's identity, for faces that may have holes, and cells that may have handles and several shells.

    Holes and handles enter the sum V − E + F − C in ways that cancel, and what is left are two statements that can
    be tested. Each connected part of the complex has one shell more than it has cells inside. And a small sphere about
    any vertex is cut by the faces into a map on which Euler's formula holds.
    """
    entries = faces.tocoo()
    edge, face = entries.row.astype(np.intp), entries.col.astype(np.intp)
    parts = components(len(sides), face, face[one_of_each(edge, len(edges))[edge]])[0]
    if shells != cells - 1 + parts:
        return False
    # On the sphere, each end of an edge is a node, each corner of a face an arc, and each corner of a cell a region.
    node, face, vertex = np.append(2 * edge, 2 * edge + 1), np.tile(face, 2), edges[edge].T.ravel()
    first, arc = distinct(face, vertex)
    maps = _counted(vertex, node, node[first[arc]], edges.size, len(edges) and int(edges.max()) + 1)
    wedges, wedge = distinct(np.tile(node, 2), sides[face].T.ravel())
    partner = wedge[np.append(first[arc], first[arc] + len(node))]
    regions = _counted(np.tile(vertex, 2), wedge, partner, len(wedges), len(maps))
    nodes, arcs = np.bincount(edges.ravel()), np.bincount(vertex[first], minlength=len(maps))
    # Where a face or a cell touches itself, the matrices do not say which of its corners is which.
    unclear = np.append(vertex[np.bincount(arc)[arc] > 2], np.tile(vertex, 2)[np.bincount(wedge)[wedge] > 2])
    return bool(((nodes - arcs + regions == 2 * maps) | mask_of(unclear, len(maps))).all())


def _counted(vertex: np.ndarray, first: np.ndarray, second: np.ndarray, count: int, vertices: int) -> np.ndarray:
    """(vertices,) how many components a graph has at each. All `count` nodes are in some link, at its `vertex`."""
    total, component = components(count, first, second)
    rows = one_of_each(component[first], total)
    return np.bincount(vertex[rows[rows >= 0]], minlength=vertices)
