"""Constrained Delaunay triangulation of many polygons in one call, by whichever library is installed."""

from importlib.util import find_spec

import numpy as np

from larviz.arrangement.core.boxes import pairs_among
from larviz.arrays import components, distinct, group_max, group_min, mask_of, run_heads
from larviz.exact.homogeneous import signs
from larviz.exact.predicates import turn_estimate
from larviz.loops import Edges


def with_triangle(vertices: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """(t, 3) counter-clockwise triangles over (n, 2) distinct vertices, that keep (m, 2) segments."""
    import triangle

    return triangle.triangulate({"vertices": vertices, "segments": segments}, "pcQ")["triangles"]


def with_pythoncdt(vertices: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """As `with_triangle`, for the platforms where that has no wheel."""
    import pythoncdt as cdt

    mesh = cdt.Triangulation(cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0)
    mesh.insert_vertices(np.ascontiguousarray(vertices))  # type: ignore[call-overload]
    mesh.insert_edges(np.ascontiguousarray(segments, dtype=np.uintc))  # type: ignore[call-overload]
    mesh.erase_super_triangle()
    return np.array(mesh.triangles_array()["vertices"])


backend = with_triangle if find_spec("triangle") else with_pythoncdt


def delaunay(owners: np.ndarray, uv: np.ndarray, ends: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Triangulate polygons that lie left of their (2, h) half-edges. Each of the (2, n) vertices has one owner.

    Gives (3, t) triangles and (count,) bool: the polygons that rounding has spoilt, which get none.
    """
    # Each polygon is scaled into a square of its own, so that one call serves for all.
    low = np.array([group_min(owners, row, count) for row in uv])
    extent = np.max([group_max(owners, row, count) for row in uv] - low, axis=0)
    columns = int(np.ceil(np.sqrt(count)))
    uv = np.ldexp(uv - low[:, owners], -np.frexp(extent)[1][owners]) + 2.0 * np.array(divmod(owners, columns))
    spoilt = tangled(owners, uv, ends, count, 2.0**-49 * 2 * columns)
    if spoilt.all():
        return np.zeros((3, 0), dtype=np.intp), spoilt
    kept = np.flatnonzero(~spoilt[owners])
    ends = (np.cumsum(~spoilt[owners]) - 1)[ends[:, ~spoilt[owners[ends[0]]]]]
    frame = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) * (2.0 * columns + 1)
    triangles = backend(np.vstack([uv.T[kept], frame]), ends.T).T.astype(np.intp)
    triangles = triangles[:, (triangles < len(kept)).all(axis=0)]
    inside, failed = _inside(owners[kept], triangles, ends, count)
    return kept[triangles[:, inside]], spoilt | failed


def tangled(owners: np.ndarray, uv: np.ndarray, ends: np.ndarray, count: int, error: float) -> np.ndarray:
    """The polygons with equal vertices or crossing edges, on which `triangle` would crash."""
    tails, heads = uv.take(ends[0], axis=1), uv.take(ends[1], axis=1)
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    first, second = pairs_among(low, high, rooms=owners[ends[0]])
    apart = (ends[:, None, first] != ends[None, :, second]).all(axis=(0, 1))
    first, second = first[apart], second[apart]
    meet = np.ones(len(first), dtype=bool)
    for line, other in ((first, second), (second, first)):
        direction = heads[:, line] - tails[:, line]
        estimates = [turn_estimate(direction, places[:, other] - tails[:, line], error) for places in (tails, heads)]
        meet &= np.prod([signs(value) * ~doubt for value, doubt in estimates], axis=0) <= 0
    order = np.lexsort([*uv, owners])
    repeated = order[~run_heads(*uv[:, order], owners[order])]
    doubled = np.bincount(labels := distinct(*np.sort(ends, axis=0))[1])[labels] > 1
    return mask_of(owners[np.concatenate([ends[0, first[meet]], ends[0, doubled], repeated])], count)


def _inside(owners: np.ndarray, triangles: np.ndarray, ends: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Flood the triangles from the left of each half-edge. A polygon whose flood leaks, or misses an edge, fails."""
    total = triangles.shape[1]
    tails, heads = triangles.ravel(), np.roll(triangles, -1, axis=0).ravel()
    # The triangles' half-edges and the polygons' own are matched up by one sort.
    edges = Edges.of(np.append(tails, ends[0]), np.append(heads, ends[1]))
    slot, rows = 2 * edges.of_rows + np.append(tails < heads, ends[0] < ends[1]), np.full(2 * len(edges), -1)
    rows[slot[: len(tails)]] = np.arange(len(tails))
    left, right, across = rows[slot[len(tails) :]], rows[slot[len(tails) :] ^ 1], rows[slot[: len(tails)] ^ 1]
    free = ~mask_of(np.append(left, right), len(tails) + 1)[:-1]
    links = np.flatnonzero(free & (across > np.arange(len(tails))))
    regions, region = components(total, links % total, across[links] % total)
    seeds = np.flatnonzero(left >= 0)
    seed_region, seed_owner = region[left[seeds] % total], owners[ends[0, seeds]]
    leaks = np.concatenate([right[right >= 0], np.flatnonzero(free & (across < 0))]) % total
    strays = np.flatnonzero(np.ptp(owners[triangles], axis=0))
    leaking = mask_of(region[np.append(leaks, strays)], regions)
    failed = mask_of(np.append(owners[ends[0, left < 0]], seed_owner[leaking[seed_region]]), count)
    return mask_of(seed_region[~failed[seed_owner]], regions)[region], failed
