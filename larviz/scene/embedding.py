"""Meshes and results from Python, as the type and the fields of a node that holds them.

Other libraries' objects are known by their attributes, so none of those libraries is imported.
"""

import inspect
from typing import Any

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formulas.wording import shown
from larviz.scene.tables import packed

_WANTED = "a path, a pair (points, faces), a trimesh or PyVista mesh, or a result"


def is_result(thing: object) -> bool:
    """Whether it is a `Result` or a `Part`."""
    return hasattr(thing, "_outlines")


def is_mesh(thing: object) -> bool:
    """Whether it is a result, or a mesh of trimesh or PyVista."""
    return is_result(thing) or any(
        hasattr(type(thing), name) for name in ("is_watertight", "to_mesh", "extract_surface")
    )


def embedded(source: Any) -> tuple[str, dict[str, Any]]:
    """A flat result gives a polygon, and an empty one an empty group."""
    if is_result(source):
        if not source.bounded:
            raise LarvizError("A result that holds the outer cell has no end, so it cannot be a node.")
        if loops := source._outlines():
            return "polygon", {"points": loops[0], **({"holes": loops[1:]} if loops[1:] else {}), "fill": "nonzero"}
        source = source.mesh()
        if not len(source[1]):
            return "group", {}
    try:
        points, corners, sizes = _arrays(*_points_and_faces(source))
    except (TypeError, ValueError):
        raise LarvizError("A mesh is (n, 3) points, and faces that each list the indices of their points.") from None
    limits.check(len(sizes), limits.FACES, "faces")
    if not len(sizes):
        raise LarvizError("The mesh has no faces.")
    if corners.min() < 0 or corners.max() >= len(points):
        stray = corners.min() if corners.min() < 0 else corners.max()
        raise LarvizError(f"A face uses point {stray}, but the points are 0 to {len(points) - 1}.")
    if not np.isfinite(points).all():
        raise LarvizError("A point of the mesh is not finite.")
    vertices = packed(points, "float32" if points.dtype.kind == "f" and points.dtype.itemsize <= 4 else "float64")
    rest = {} if (sizes == 3).all() else {"face_sizes": packed(sizes, "int32")}
    return "embedded", {"vertices": vertices, "corners": packed(corners, "int32"), **rest}


def _points_and_faces(source: Any) -> tuple[Any, Any]:
    if isinstance(source, tuple | list) and len(source) == 2:
        return source[0], source[1]
    if hasattr(source, "geometry") and hasattr(source, "to_mesh"):  # a trimesh.Scene
        source = source.to_mesh()
    if hasattr(source, "vertices") and hasattr(source, "faces"):
        return source.vertices, source.faces
    if hasattr(source, "extract_surface"):  # PyVista
        if not hasattr(source, "irregular_faces"):
            # Newer releases warn unless they are told how, and older ones cannot be told.
            asks = "algorithm" in inspect.signature(source.extract_surface).parameters
            source = source.extract_surface(**({"algorithm": None} if asks else {}))
        source = source.triangulate() if source.n_strips else source
        return source.points, source.regular_faces if source.is_all_triangles else source.irregular_faces
    raise LarvizError(f"Expected {_WANTED}, not {shown(type(source).__name__)}.")


def _arrays(points: Any, faces: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(n, 3) points, the (k,) corners of all faces, and their (f,) sizes."""
    points = np.asarray(points)
    points = points if points.dtype.kind == "f" else points.astype(float)
    if isinstance(faces, np.ndarray) and faces.ndim == 2:
        corners, sizes = faces.ravel(), np.full(len(faces), faces.shape[1])
    else:
        sizes = np.array([len(face) for face in faces], dtype=int)
        corners = np.array([corner for face in faces for corner in face])
    whole = corners.astype(np.int64)
    if len(sizes) and (points.shape[1:] != (3,) or (whole != corners).any() or sizes.min() < 3):
        raise ValueError
    return points, whole, sizes
