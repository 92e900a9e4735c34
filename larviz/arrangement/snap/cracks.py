"""The faces that must be flush for one result to have no crack or skin.

Snapping lengthens numbers, and a result that is arranged again would have them lengthened at each level. Most near
contacts do no harm to a result: two nearly flush faces that look the same way leave a step below the tolerance, which
is contracted in the end. Only those that look at each other, or away from each other, hold a sheet between them.
"""

import numpy as np

from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrays import dot, length, one_of_each
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

_PARALLEL = 1 - 5e-7  # the cosine of a thousandth of a radian, which is more than rounding tilts a face that matters


def crack_pairs(
    points: Points, faces: Faces, pairs: np.ndarray, tolerances: Tolerances, senses: np.ndarray
) -> np.ndarray:
    """Those of the (2, p) pairs that may hold a sheet between them. `senses` are as an `Assembly` has them."""
    normals, corners = Planes(points, faces.anchors).normals, points.floats(faces.tails[faces.starts[:-1]])
    units = normals / np.maximum(length(normals), 1e-300)
    cosines = dot(units.take(pairs[0], axis=1), units.take(pairs[1], axis=1))
    pairs, cosines = pairs[:, np.abs(cosines) > _PARALLEL], cosines[np.abs(cosines) > _PARALLEL]
    # A mirror or a file may have turned a solid inside out, which the sign of its volume shows.
    homes = corners.take(one_of_each(faces.solid, len(senses))[faces.solid], axis=1)
    volumes = np.bincount(faces.solid, dot(corners - homes, facet_normals(points.xyz, faces, 3)), len(senses))
    outward = (senses * np.sign(volumes))[faces.solid] * faces.weight
    apart = corners.take(pairs[1], axis=1) - corners.take(pairs[0], axis=1)
    gaps = np.minimum(*(np.abs(dot(units.take(ids, axis=1), apart)) for ids in pairs))
    near = (gaps <= 2 * tolerances.between(*faces.leaf[pairs])) & np.not_equal(*faces.body[pairs])
    return pairs[:, near & (cosines * outward[pairs[0]] * outward[pairs[1]] <= 0)]
