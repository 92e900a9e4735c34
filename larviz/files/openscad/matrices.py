"""A `multmatrix` as the placement fields of a node."""

from fractions import Fraction
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.files.openscad.syntax import Call, rows
from larviz.scene.placing import euler_angles

_SIXTH_DIGIT = 6e-7


def placement(call: Call, flat: bool) -> dict[str, Any] | None:
    """The fields, or None if the matrix flattens its children. Of a 2D child, z plays no part."""
    call.bind(("m",))
    given = rows(call.get("m", list, []), "m")
    if len(given) > 4 or any(len(row) > 4 for row in given):
        raise LarvizError("Its matrix is larger than 4×4.")
    matrix = np.eye(4)
    for count, row in enumerate(given):
        matrix[count, : len(row)] = row
    with np.errstate(all="ignore"):
        matrix = matrix[:3] / matrix[3, 3]
    if flat:
        matrix[:, 2], matrix[2] = 0, (0, 0, 1, 0)
    if not np.isfinite(matrix).all() or Affine.from_rows(matrix).determinant == 0:
        return None
    offset = {"translate": matrix[:, 3].tolist()} if matrix[:, 3].any() else {}
    return _linear(matrix[:, :3]) | offset


def _linear(matrix: np.ndarray) -> dict[str, Any]:
    diagonal = np.diag(matrix)
    if (matrix == np.eye(3)).all():
        return {}
    # A turn by round angles, or by simple shares of a circle, is what the file's six digits meant.
    if np.abs(matrix).max() <= 1:
        found = list(map(Fraction, euler_angles(matrix)))
        decimals = ([round(angle, places) for angle in found] for places in (0, 1, 2))
        for angles in (*decimals, [360 * (angle / 360).limit_denominator(200) for angle in found]):
            near = all(abs(angle - own) < 0.002 for angle, own in zip(angles, found))
            if near and np.abs(Affine.rotation(angles).floats[:3, :3] - matrix).max() < _SIXTH_DIGIT:
                return {"rotate": angles}
    if (matrix == np.diag(diagonal)).all():
        return {"scale": diagonal.tolist()}
    return {"matrix": [*([*row, 0] for row in matrix.tolist()), [0, 0, 0, 1]]}
