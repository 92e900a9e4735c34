"""Nodes from Python: `nodes.box("A", [2, 2, 1], translate=[0, 0, 1])`.

Each function takes the name and the required fields of its type. Any other key of a scene file goes by keyword.
"""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from larviz.scene.model import Node


def group(name: str, children: Iterable[Node], **fields: Any) -> Node:
    return Node(name, "group", fields, list(children))


def box(name: str, size: Any, **fields: Any) -> Node:
    return Node(name, "box", {"size": size, **fields})


def cylinder(name: str, radius: Any, height: Any, **fields: Any) -> Node:
    return Node(name, "cylinder", {"radius": radius, "height": height, **fields})


def sphere(name: str, radius: Any, **fields: Any) -> Node:
    return Node(name, "sphere", {"radius": radius, **fields})


def torus(name: str, radius: Any, tube_radius: Any, **fields: Any) -> Node:
    return Node(name, "torus", {"radius": radius, "tube_radius": tube_radius, **fields})


def grid(name: str, size: Any, cells: Any, **fields: Any) -> Node:
    return Node(name, "grid", {"size": size, "cells": cells, **fields})


def polyhedron(name: str, points: Any, faces: Any, **fields: Any) -> Node:
    return Node(name, "polyhedron", {"points": points, "faces": faces, **fields})


def cellular(name: str, points: Any, faces: Any, **fields: Any) -> Node:
    """A node of the type `complex`: faces in any orientation, inner walls included."""
    return Node(name, "complex", {"points": points, "faces": faces, **fields})


def mesh(name: str, file: str | PathLike[str], **fields: Any) -> Node:
    return Node(name, "mesh", {"file": file, **fields})


def rectangle(name: str, size: Any, **fields: Any) -> Node:
    return Node(name, "rectangle", {"size": size, **fields})


def circle(name: str, radius: Any, **fields: Any) -> Node:
    return Node(name, "circle", {"radius": radius, **fields})


def polygon(name: str, points: Any, **fields: Any) -> Node:
    return Node(name, "polygon", {"points": points, **fields})


def segments(name: str, lines: Any, **fields: Any) -> Node:
    return Node(name, "segments", {"lines": lines, **fields})


def svg(name: str, file: str | PathLike[str], **fields: Any) -> Node:
    return Node(name, "svg", {"file": file, **fields})


def extrude(name: str, children: Iterable[Node], height: Any, **fields: Any) -> Node:
    return Node(name, "extrude", {"height": height, **fields}, list(children))


def revolve(name: str, children: Iterable[Node], **fields: Any) -> Node:
    return Node(name, "revolve", fields, list(children))


def hull(name: str, children: Iterable[Node], **fields: Any) -> Node:
    return Node(name, "hull", fields, list(children))


def fillet(name: str, children: Iterable[Node], radius: Any, **fields: Any) -> Node:
    return Node(name, "fillet", {"radius": radius, **fields}, list(children))


def chamfer(name: str, children: Iterable[Node], distance: Any, **fields: Any) -> Node:
    return Node(name, "chamfer", {"distance": distance, **fields}, list(children))


def offset(name: str, children: Iterable[Node], distance: Any, **fields: Any) -> Node:
    return Node(name, "offset", {"distance": distance, **fields}, list(children))


def minkowski(name: str, children: Iterable[Node], **fields: Any) -> Node:
    return Node(name, "minkowski", fields, list(children))


def projection(name: str, children: Iterable[Node], **fields: Any) -> Node:
    return Node(name, "projection", fields, list(children))


def pattern(name: str, children: Iterable[Node], count: Any, **fields: Any) -> Node:
    return Node(name, "pattern", {"count": count, **fields}, list(children))


def copy(name: str, of: str, **fields: Any) -> Node:
    return Node(name, "copy", {"of": of, **fields})


def halfspace(name: str, **fields: Any) -> Node:
    return Node(name, "halfspace", fields)


def text(name: str, text: str, **fields: Any) -> Node:
    return Node(name, "text", {"text": text, **fields})


def dxf(name: str, file: str | PathLike[str], **fields: Any) -> Node:
    return Node(name, "dxf", {"file": file, **fields})


def heightmap(name: str, file: str | PathLike[str], **fields: Any) -> Node:
    return Node(name, "heightmap", {"file": file, **fields})


def sketch(name: str, **fields: Any) -> Node:
    return Node(name, "sketch", fields)
