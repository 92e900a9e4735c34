"""Faces so far from flat that the solid depends on how they are cut into triangles."""

import numpy as np

from larviz.arrays import dot, length
from larviz.formats.face_list import FaceList
from larviz.formats.repair.wording import counted, spot

# A face's bend is its thickness over the root of its area. Each row is a bend, and the share of the mesh's volume that
# a face so bent must leave in doubt. The quads of a smooth mesh are bent too, but each holds very little.
_FAR_FROM_FLAT = ((0.03, 2e-3), (0.25, 2e-4))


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
    if not (prisms > _FAR_FROM_FLAT[0][0] * areas**1.5).any():
        return []
    volume = abs(dot(closed.normals(unit), unit[closed.tails[closed.starts[:-1]]].T).sum()) / 3
    # The two ways to cut a quad differ by a tetrahedron, which is two thirds of that prism.
    far = np.any(
        [(prisms > bend * areas**1.5) & (prisms * 2 / 3 > share * volume) for bend, share in _FAR_FROM_FLAT], 0
    )
    if not far.any():
        return []
    worst = (prisms * far).argmax()
    where = spot(corners[polygons.owners == worst].mean(axis=0))
    return [
        f"{counted(int(far.sum()), 'face')} far from flat, so the volume depends on the way of cutting into triangles: "
        f"the one at {where} is bent by {prisms[worst] / areas[worst] * size:.3g}. Give triangles to choose the way"
    ]
