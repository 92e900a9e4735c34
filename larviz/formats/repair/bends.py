"""Faces so far from flat that the solid depends on how they are cut into triangles."""

import numpy as np

from larviz.arrays import dot, length
from larviz.formats.face_list import FaceList
from larviz.formats.repair.wording import counted, spot

# A face's bend is its thickness over the root of its area. It is far from flat if it has one of these bends, and
# leaves that share of the volume in doubt. The quads of a smooth mesh are bent too, but each holds very little.
_QUADS = (0.03, 1e-2), (0.2, 2e-3)
_LARGER = (0.03, 2e-3), (0.1, 1e-4)
_LEAST_BEND = min(bend for bend, _ in _QUADS + _LARGER)


def bent_faces(points: np.ndarray, faces: FaceList, closed: FaceList) -> list[str]:
    """A note if any of the tidied `faces` is far from flat. `closed` is the outward surface that they became."""
    polygons = faces.where(faces.sizes > 3)
    if not len(polygons):
        return []
    corners = points[polygons.tails]
    size = np.ptp(corners, axis=0).max() or 1.0
    unit = (points - corners[0]) / size
    normals, starts = polygons.normals(unit), polygons.starts[:-1]
    areas = length(normals)
    heights = dot(normals[:, polygons.owners], unit[polygons.tails].T)
    prisms = np.maximum.reduceat(heights, starts) - np.minimum.reduceat(heights, starts)  # thickness times area
    if not (prisms > _LEAST_BEND * areas**1.5).any():
        return []
    volume = abs(dot(closed.normals(unit), unit[closed.tails[closed.starts[:-1]]].T).sum()) / 3
    # The two ways to cut a quad differ by a tetrahedron, which is two thirds of that prism.
    doubt, far = prisms * 2 / 3, np.zeros(len(polygons), bool)
    for kind, bounds in (polygons.sizes == 4, _QUADS), (polygons.sizes > 4, _LARGER):
        for bend, share in bounds:
            far |= kind & (prisms > bend * areas**1.5) & (doubt > share * volume)
    if not far.any():
        return []
    worst = (prisms * far).argmax()
    where = spot(corners[polygons.owners == worst].mean(axis=0))
    faces_are = counted(int(far.sum()), "face") + (" is" if far.sum() == 1 else " are")
    return [
        f"{faces_are} far from flat, so the volume depends on how a face is split; the one at {where} is bent by "
        f"{prisms[worst] / areas[worst] * size:.3g}. Give triangles instead, to choose the shape"
    ]
