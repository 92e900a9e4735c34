"""What the fields of a node must satisfy together, and how many faces they ask for."""

import math
from collections.abc import Mapping
from typing import Any

from larviz import limits
from larviz.errors import LarvizError


def checked_faces(kind: str, own: Mapping[str, Any]) -> int:
    """The faces that a node will have, as far as its fields tell, so that too many are refused before any is made."""
    for name in ("sides", "rings", "slices"):
        limits.check(own.get(name) or 0, limits.SIDES, name)
    limits.check(own.get("count", 0), limits.PLACEMENTS, "copies")
    if kind == "cylinder" and own["radius"] == own["top_radius"] == 0:
        raise LarvizError('"radius" must be positive, unless "top_radius" is.')
    if kind == "torus" and own["tube_radius"] >= own["radius"]:
        raise LarvizError('"tube_radius" must be less than "radius".')
    if kind == "revolve" and not 0 < abs(own["angle"]) <= 360:
        raise LarvizError('"angle" must be between -360 and 360, and not 0.')
    if "faces" in own:
        highest = int(own["faces"].corners.max())
        if highest >= len(own["points"]):
            raise LarvizError(f'"faces" uses point {highest}, but the points are 0 to {len(own["points"]) - 1}.')
    if kind == "grid":
        cells = math.prod(own["cells"])
        limits.check(cells, limits.CELLS, "cells")
        return sum(cells + cells // count for count in own["cells"])
    if "sides" in own:
        return own["sides"] * own.get("rings", 1)
    return len(own.get("faces") or own.get("lines") or own.get("points") or ())


def check_total(faces: int) -> None:
    limits.check(faces, limits.FACES, "faces in the scene")
