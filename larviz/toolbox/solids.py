"""A cellular complex as an input solid."""

import numpy as np

from larviz.chain.complex import ChainComplex, area_vector
from larviz.errors import LarvizError
from larviz.scene.model import Node
from larviz.toolbox.stages import gift_wrap


def as_node(name: str, cells: ChainComplex) -> Node:
    """A node that holds all that the complex's faces enclose, and whose inner walls cut space too.

    In the plane it is a group, with a polygon for each face.
    """
    if cells.dimension < 2:
        cells = gift_wrap(cells)
    faces = [cells.loops(face) for face in range(cells.counts[2])]
    if cells.points.shape[1] == 3:
        return Node(name, "complex", {"points": cells.points, "faces": [_one_loop(loops) for loops in faces]})
    # The outer cell's loops run clockwise, so they add up to a negative area.
    areas = [sum(area_vector(cells.points[loop])[2] for loop in loops) for loops in faces]
    outlines = [[cells.points[loop] for loop in loops] for loops, area in zip(faces, areas) if area > 0]
    parts = [
        Node(f"{name}_{k}", "polygon", {"points": loops[0], "holes": loops[1:]}) for k, loops in enumerate(outlines, 1)
    ]
    return Node(name, "group", {}, parts)


def _one_loop(loops: list[np.ndarray]) -> list[int]:
    """The outline, with a way to each hole and back."""
    if not loops:
        raise LarvizError("a face of the complex has no edges")
    first = int(loops[0][0])
    return [vertex for loop in loops for vertex in (*loop.tolist(), int(loop[0]), first)][:-1]
