import numpy as np
import pytest


def _closed_volume(points, triangles):
    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2).tolist()
    directed = set(map(tuple, sides))
    assert len(directed) == len(sides), "an edge has more than two triangles"
    assert all((head, tail) in directed and head != tail for tail, head in directed), "an edge is open"
    return np.linalg.det(points[triangles] - points[:1].sum(axis=0)).sum() / 6


@pytest.fixture
def closed_volume():
    """The volume of a mesh, which must have two triangles at every edge."""
    return _closed_volume
