"""Where two solids or results meet."""

import numpy as np

from larviz.algebra.algebra import Algebra
from larviz.inspection.places import Place


def shared_place(algebra: Algebra, first: str, second: str) -> Place:
    """All that the closures of two named things share: the surface of their overlap, faces, edges and points."""
    shared = algebra[first].closure() & algebra[second].closure()
    overlap, chains = shared.regularized(), algebra.complex
    rim = np.pad(chains.points[chains.edges[overlap._edges]], [(0, 0), (0, 0), (0, 3 - algebra.dimension)])
    points, segments, triangles = shared._drawing()
    return Place(points, segments, triangles) + Place(
        outline=rim, triangles=algebra.tessellation.points[overlap.triangles()[1]]
    )
