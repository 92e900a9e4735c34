"""A section of a result as a drawing."""

from pathlib import Path

import numpy as np

from larviz.errors import LarvizError
from larviz.formats import export
from larviz.scene.model import Scene

from ..display.section import Plane


def save_section(path: Path, scene: Scene, name: str, plane: Plane) -> None:
    """Of a named formula, at its true size, seen from the side that the section takes away."""
    from larviz.scene.results import build  # with these comes the kernel, which the window starts without
    from larviz.shapes.projection import section_loops

    if path.suffix.lower() not in export.FLAT_ONLY:
        raise LarvizError(f"{path.name}: a section is saved as {' or '.join(export.FLAT_ONLY)}.")
    part = build(scene, name)
    if not part.bounded:
        raise LarvizError(f'"{name}" is unbounded. Intersect it with a solid to export its section.')
    loops = section_loops(part._shape, plane.origin.tolist(), plane.normal.tolist())
    if not loops:
        raise LarvizError(f'The section plane misses "{name}", so there is nothing to export.')
    export.write(path, [export.NamedMesh(name, np.zeros((0, 3)), np.zeros((0, 3), int), loops=loops)])
