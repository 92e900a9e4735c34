"""Close the rims of holes with faces over the points that are there."""

from dataclasses import dataclass

import numpy as np

from larviz.arrays import lookup
from larviz.formats.face_list import FaceList
from larviz.formats.precision import single_rounding
from larviz.formats.repair.patches import face_areas, oriented_patches
from larviz.formats.repair.wording import counted, spot

# Finding the least surface takes the cube of a rim's corners. A longer rim becomes one face, which is cut into
# triangles like any other.
_LONGEST_SPANNED = 400


@dataclass(frozen=True, eq=False)
class _Rim:
    """The point ids (k,) run as the face that closes it must, and `normal` (3,) is as long as that face's area."""

    ids: np.ndarray
    corners: np.ndarray
    normal: np.ndarray

    @property
    def area(self) -> float:
        return float(np.linalg.norm(self.normal))

    def holds_in_plane(self, corners: np.ndarray, slack: float) -> bool:
        return bool(np.abs((corners - self.corners.mean(axis=0)) @ self.normal).max() < slack * self.area)


def filled(points: np.ndarray, faces: FaceList, among: np.ndarray, precision: float) -> tuple[FaceList, list[str]]:
    """With faces across each loop of open edges that are `among` (e,) bool, and a note if there were any."""
    oriented = oriented_patches(faces, face_areas(points, faces))
    if oriented is None:
        return faces, []
    excess = np.bincount(faces.edges.of_rows, faces.signs * oriented[1][faces.owners]).astype(np.int64) * among
    ends = np.repeat(np.where(excess < 0, faces.edges.ends, faces.edges.ends[::-1]), np.abs(excess), axis=1)
    loops = _simple_loops(ends)
    if not loops:
        return faces, []
    normals = _faces(loops).normals(points).T
    rims = [_Rim(loop, points[loop], normal) for loop, normal in zip(loops, normals)]
    slack = 4 * max(precision, single_rounding(points))
    flat = [rim.holds_in_plane(rim.corners, slack) for rim in rims]
    caps = _with_islands([rim for rim, is_flat in zip(rims, flat) if is_flat], points, slack)
    taken = faces.edges.ends[0] * len(points) + faces.edges.ends[1]
    for rim in (rim for rim, is_flat in zip(rims, flat) if not is_flat):
        if len(rim.ids) > _LONGEST_SPANNED:
            caps.append(rim.ids)
            continue
        chords = np.minimum.outer(rim.ids, rim.ids) * len(points) + np.maximum.outer(rim.ids, rim.ids)
        caps += list(rim.ids[_least_surface(rim.corners, lookup(taken, chords) >= 0)])
    widest = max(rims, key=lambda rim: np.linalg.norm(np.ptp(rim.corners, axis=0)))
    size = f"{np.linalg.norm(np.ptp(widest.corners, axis=0)):.3g} across, at {spot(widest.corners.mean(axis=0))}"
    note = f"filled {counted(len(rims), 'hole')}; {'the largest' if len(rims) > 1 else 'it'} is {size}"
    return FaceList.joined([faces, _faces(caps)]), [note]


def _faces(loops: list[np.ndarray]) -> FaceList:
    return FaceList.of(np.concatenate(loops), np.array([len(loop) for loop in loops]))


def _simple_loops(ends: np.ndarray) -> list[np.ndarray]:
    """The (2, k) directed edges as loops that pass no point twice. Edges that lead nowhere are left over."""
    leaving: dict[int, list[int]] = {}
    for tail, head in ends.T.tolist():
        leaving.setdefault(tail, []).append(head)
    loops = []
    for start in list(leaving):
        path, places = [start], {start: 0}
        while path:
            if not leaving.get(path[-1]):
                del places[path.pop()]
            elif (point := leaving[path[-1]].pop()) not in places:
                places[point] = len(path)
                path.append(point)
            else:
                loops.append(np.array(path[places[point] :]))
                while path[-1] != point:
                    del places[path.pop()]
    return loops


def _with_islands(rims: list[_Rim], points: np.ndarray, slack: float) -> list[np.ndarray]:
    """A face for each flat rim. One that runs the other way within another, as at a pipe's end, is a hole in that."""
    if not rims:
        return []
    rims = sorted(rims, key=lambda rim: -rim.area)
    firsts, normals = np.array([rim.corners[0] for rim in rims]), np.array([rim.normal for rim in rims])
    by_x = np.argsort(firsts[:, 0])
    xs, host = firsts[by_x, 0], np.full(len(rims), -1)
    for index, rim in enumerate(rims):  # The smallest rim around another comes last, and wins.
        low, high = rim.corners.min(axis=0) - slack, rim.corners.max(axis=0) + slack
        near = by_x[slice(*np.searchsorted(xs, [low[0], high[0]]))]
        near = near[(near > index) & ((firsts[near] >= low) & (firsts[near] <= high)).all(axis=1)]
        for other in near[normals[near] @ rim.normal < 0].tolist() if host[index] < 0 else []:
            if rim.holds_in_plane(rims[other].corners, slack) and _surrounds(rim, rims[other].corners[:2].mean(axis=0)):
                host[other] = index
    loops = {index: rim.ids for index, rim in enumerate(rims) if host[index] < 0}
    for index in np.flatnonzero(host >= 0).tolist():
        loops[host[index]] = _bridged(points, loops[host[index]], rims[index].ids)
    return list(loops.values())


def _surrounds(rim: _Rim, point: np.ndarray) -> bool:
    rays = rim.corners - point
    following = np.roll(rays, -1, axis=0)
    return bool(np.arctan2(np.cross(rays, following) @ rim.normal / rim.area, (rays * following).sum(axis=1)).sum() > 3)


def _bridged(points: np.ndarray, outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
    """One loop that runs over to the inner one and back, where the two are nearest."""
    from scipy.spatial import KDTree

    distances, nearest = KDTree(points[outer]).query(points[inner])
    there = int(distances.argmin())
    here = nearest[there]
    return np.concatenate([outer[: here + 1], inner[there:], inner[: there + 1], outer[here:]])


def _least_surface(corners: np.ndarray, is_edge: np.ndarray) -> np.ndarray:
    """The (k - 2, 3) triangles of least area over a loop of (k, 3) corners. Those cannot fold where it is concave.

    A chord that `is_edge` (k, k) of the mesh already would pinch the surface, so it is the last resort.
    """
    count, corners = len(corners), (corners - corners[0]) / np.ptp(corners, axis=0).max()
    cost, apex = np.zeros((count, count)), np.zeros((count, count), np.int64)
    for span in range(2, count):
        first = np.arange(count - span)
        last, between = first + span, first[:, None] + np.arange(1, span)
        chords = corners[last] - corners[first]
        areas = np.linalg.norm(np.cross(corners[between] - corners[first, None], chords[:, None]), axis=2)
        totals = cost[first[:, None], between] + cost[between, last[:, None]] + areas
        apex[first, last] = first + 1 + totals.argmin(axis=1)
        # Among equal areas, short chords make the fewest needles.
        cost[first, last] = totals.min(axis=1) + 1e-6 * (chords**2).sum(axis=1) + count * is_edge[first, last]
    triangles, spans = [], [(0, count - 1)]
    for start, end in spans:
        if end - start > 1:
            triangles.append((start, apex[start, end], end))
            spans += [(start, apex[start, end]), (apex[start, end], end)]
    return np.array(triangles)
