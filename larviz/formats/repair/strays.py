"""Faces that bound nothing: flaps, with air on both sides, and inner walls, with material on both.

A body with a hole in it also has air on both sides of each face. It must be refused, not dropped, so a flap has to
look like a sheet.
"""

import numpy as np

from larviz.arrays import (
    components,
    cross,
    dot,
    group_max,
    group_min,
    group_sum,
    least_of_each,
    length,
    mask_of,
    one_of_each,
    sort_within,
)
from larviz.formats.face_list import FaceList
from larviz.formats.repair.patches import oriented_patches, patches, unit_sized
from larviz.formats.repair.repeats import equal_faces
from larviz.formats.repair.wording import counted, spot

# Flatness is the area of the largest signed shadow over the area itself: 1 for a plane, 0.71 for a sheet folded
# square, 0.5 for half a ball, 0.2 for a box without a lid, and 0 for a closed surface.
_FLAT, _SHEET, _BODY = 0.999, 0.55, 0.05
_FACES_OF_A_BODY = 4
_ROUNDS = 16  # of flaps on flaps


def without_flaps(points: np.ndarray, faces: FaceList, spare_bowls: bool) -> tuple[FaceList, list[str]]:
    """Without the sheets that have a free edge, and a note if there were any.

    With `spare_bowls`, a curved sheet that hangs on nothing stays: filling its rim will make a body of it.
    """
    unit, kept = unit_sized(points), np.ones(len(faces), bool)
    for _ in range(_ROUNDS):
        flaps = _free_sheets(unit, faces.where(kept), spare_bowls)
        if not flaps.any():
            break
        kept[np.flatnonzero(kept)[flaps]] = False
    return faces.where(kept), _note(points, faces, ~kept, "stray face", "with no inside")


def _free_sheets(points: np.ndarray, faces: FaceList, spare_bowls: bool) -> np.ndarray:
    """(f,) bool."""
    normals, edges = faces.normals(points), faces.edges
    areas, none = length(normals), np.zeros(len(faces), bool)
    if (oriented := oriented_patches(faces, areas)) is None:
        return none
    patch, signs = oriented
    count, uses = patch.max() + 1, edges.counts[edges.of_rows]
    free = np.flatnonzero(uses == 1)
    rim = np.bincount(
        patch[faces.owners[free]], length((points[faces.heads[free]] - points[faces.tails[free]]).T), count
    )
    attached = mask_of(patch[faces.owners[uses > 2]], count)
    flatness = _flatness(patch, normals * signs, count)
    # A thin slab with a pinhole is nearly as flat as a sheet, but little of it is rim.
    curved = (flatness > _SHEET) & (rim**2 >= np.bincount(patch, areas)) | (np.bincount(patch, faces.sizes - 2) <= 2)
    sheets = (rim > 0) & ((flatness > _FLAT) | curved & (attached | (not spare_bowls)))
    flaps, adrift = sheets[patch], (sheets & ~attached)[patch]
    # A body that is cracked along every edge is all sheets too, but they close up, or are most of the mesh.
    if (sheets & ~attached).sum() >= _FACES_OF_A_BODY and (
        np.linalg.norm(normals[:, adrift].sum(axis=1)) < _BODY * areas[adrift].sum() or adrift.mean() > 0.5
    ):
        return none
    return none if flaps.all() or areas[flaps & (flatness <= _FLAT)[patch]].sum() > areas[~flaps].sum() else flaps


def without_walls(points: np.ndarray, faces: FaceList) -> tuple[FaceList, list[str]]:
    """Without the faces that part material from material, or that span an opening like a drumskin; and notes."""
    if faces.edges.counts.max() <= 2:
        return faces, []
    whole, at_fault = _wholes(faces)
    # Where faces are to go, one of each set of equal ones is enough, and the others have no order about an edge.
    single = ~at_fault | (equal_faces(faces)[0] == np.arange(len(faces)))
    faces, whole, at_fault, unit = faces.where(single), whole[single], at_fault[single], unit_sized(points)
    normals = faces.normals(unit)
    rooms = _rooms(unit, faces, normals)
    air = _air(unit, faces, normals, rooms, whole)[rooms]
    walls, skins = at_fault & ~air.any(axis=0), at_fault & air.all(axis=0)
    if skins.any():
        oriented = oriented_patches(faces.where(skins), length(normals[:, skins]))
        if oriented is None or (_flatness(oriented[0], normals[:, skins] * oriented[1], skins.sum()) <= _SHEET).any():
            return faces, []
    if (walls | skins).all():
        return faces, []
    notes = _note(points, faces, walls, "face", "of an inner wall")
    return faces.where(~(walls | skins)), notes + _note(points, faces, skins, "stray face", "with no inside")


def _wholes(faces: FaceList) -> tuple[np.ndarray, np.ndarray]:
    """For each face, the set that it hangs together with through edges of any kind, and whether that set is open."""
    edges = faces.edges
    count, labels = components(len(faces) + len(edges), faces.owners, len(faces) + edges.of_rows)
    return labels[: len(faces)], mask_of(labels[len(faces) :][faces.loose], count)[labels[: len(faces)]]


def _rooms(points: np.ndarray, faces: FaceList, normals: np.ndarray) -> np.ndarray:
    """(2, f) the room in front of each face and the one behind. Neighbours about an edge look into the same room."""
    edges, edge = faces.edges, faces.edges.of_rows
    along = (points[edges.ends[1]] - points[edges.ends[0]]).T[:, edge]
    # The way that each face looks counter-clockwise about the edge: its front, if it runs with the edge.
    onward = normals[:, faces.owners] * faces.signs
    zero = onward[:, edges.order[edges.starts][edge]]
    angles = np.arctan2(dot(cross(zero, onward), along), dot(zero, onward) * length(along))
    rows = sort_within(edge, angles)
    after = np.roll(rows, -1)
    after[edges.starts + edges.counts - 1] = rows[edges.starts]
    ahead = faces.owners[rows] + len(faces) * (faces.signs[rows] < 0)
    facing = faces.owners[after] + len(faces) * (faces.signs[after] > 0)
    return components(2 * len(faces), ahead, facing)[1].reshape(2, -1)


def _air(points: np.ndarray, faces: FaceList, normals: np.ndarray, rooms: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """(rooms,) bool: the outside of each whole, and the hollows, which the faces around them look into."""
    count, wholes, areas = rooms.max() + 1, whole.max() + 1, length(normals)
    corners = points[faces.tails[faces.starts[:-1]]]
    cones = dot(normals, (corners - corners[one_of_each(whole, wholes)[whole]]).T)
    volumes = np.bincount(rooms.ravel(), np.append(-cones, cones), count)
    whole_of_room = whole[one_of_each(rooms.ravel(), count) % len(faces)]
    outside = mask_of(least_of_each(whole_of_room, volumes, wholes)[whole], count)

    outward = np.bincount(whole, areas * np.subtract(*outside[rooms], dtype=int))[whole] >= 0
    # Each face that parts two rooms, once from either. Seen from a room, it is part of a hollow's wall if it looks in.
    front, back = np.where(outward, rooms, rooms[::-1])
    face = np.tile(np.flatnonzero(front != back), 2)
    looks_in = np.arange(len(face)) < len(face) // 2
    room, beyond = np.where(looks_in, [front[face], back[face]], [back[face], front[face]])
    wall = looks_in & ~outside[beyond]
    wall_area, lid_area = (np.bincount(room, areas[face] * some, count) for some in (wall, ~wall))
    # A stray face across a dent makes a room of it. That lid is flat and the lesser part, and the dent is one patch.
    patch = patches(faces)[face[wall]]
    is_dent = group_min(room[wall], patch, count) == group_max(room[wall], patch, count)
    is_flat = _flatness(room, normals[:, face] * np.where(looks_in, -1, 1) * ~wall, count) > _FLAT
    return outside | (lid_area == 0) | is_dent & is_flat & (lid_area < wall_area)


def _flatness(groups: np.ndarray, normals: np.ndarray, count: int) -> np.ndarray:
    """(count,) for groups of faces with (3, f) `normals`. A group of no area counts as flat."""
    areas = np.bincount(groups, length(normals), count)
    return np.divide(length(group_sum(groups, normals, count)), areas, out=np.ones(count), where=areas > 0)


def _note(points: np.ndarray, faces: FaceList, dropped: np.ndarray, noun: str, kind: str) -> list[str]:
    if not dropped.any():
        return []
    middle = points[faces.tails[faces.owners == dropped.argmax()]].mean(axis=0)
    return [f"left out {counted(int(dropped.sum()), noun)} {kind}; one is at {spot(middle)}"]
