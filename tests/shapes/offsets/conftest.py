"""Random parts, and ways to measure a result that owe nothing to larviz."""

import numpy as np
import pytest
import shapely
import trimesh
from manifold3d import Manifold, Mesh64

from larviz import nodes


class Parts:
    """Makers of random nodes. Each takes a NumPy generator."""

    @staticmethod
    def drawing(random, holes=True):
        """A shapely figure of one or more bodies, with concave corners and holes."""
        stars = []
        for _ in range(4):
            count = random.integers(3, 9)
            angles = (np.arange(count) + random.uniform(0, 0.4, count)) * 2 * np.pi / count
            corners = random.uniform(2, 8, count) * np.array([np.cos(angles), np.sin(angles)])
            stars.append(corners.T + random.uniform(-6, 6, 2))
        material = shapely.union_all([shapely.Polygon(star) for star in stars[:3]])
        if holes:
            centre = material.representative_point()
            material -= shapely.Polygon((stars[3] - stars[3].mean(axis=0)) / 3 + [centre.x, centre.y])
        return material

    @staticmethod
    def flat(figure):
        return nodes.group(
            [
                nodes.polygon(
                    list(body.exterior.coords[:-1]), holes=[list(hole.coords[:-1]) for hole in body.interiors]
                )
                for body in shapely.get_parts(figure)
            ]
        )

    @staticmethod
    def bricks(random, count=5):
        """Lattice boxes, which are flush and touch along edges and at corners: their (count, 3) corners and sizes."""
        return random.integers(0, 4, (count, 3)), random.integers(1, 4, (count, 3))

    @staticmethod
    def boxes(corners, sizes, **common):
        return nodes.group([nodes.box(s, translate=c) for c, s in zip(corners.tolist(), sizes.tolist())], **common)

    @staticmethod
    def machined(random):
        """Two turned primitives less a third."""

        def primitive(size):
            kind, sides = random.integers(4), int(random.integers(3, 10))
            turn = random.choice([0, 0, 30, 45, 90, 17.3], 3).tolist()
            common = {"rotate": turn, "translate": random.integers(-3, 4, 3).tolist()}
            if kind == 0:
                return nodes.sphere(size, sides=sides + 2, rings=4, **common)
            if kind == 1:
                return nodes.box((size * random.integers(2, 5, 3) / 2).tolist(), center=True, **common)
            top = size * int(random.integers(3)) / 2
            return nodes.cylinder(size, 12, top_radius=top, sides=sides, center=True, **common)

        return nodes.group([nodes.group([primitive(6), primitive(5)]), primitive(3)], op="difference")


class Gauges:
    @staticmethod
    def signed_distances(part, places):
        """From (n, 3) places to a part's surface: negative inside."""
        points, triangles = part.mesh()
        corners = points[triangles]
        pairs = np.repeat(places, len(corners), axis=0)
        nearest = trimesh.triangles.closest_point(np.tile(corners, (len(places), 1, 1)), pairs)
        distances = np.nanmin(np.linalg.norm(nearest - pairs, axis=1).reshape(len(places), -1), axis=1)
        return np.where(Gauges.holds(part, places), -distances, distances)

    @staticmethod
    def holds(part, places):
        """By the solid angle of its surface."""
        points, triangles = part.mesh()
        a, b, c = (points[corner] - places[:, None] for corner in triangles.T)
        la, lb, lc = (np.linalg.norm(side, axis=2) for side in (a, b, c))
        below = la * lb * lc + np.vecdot(a, b) * lc + np.vecdot(b, c) * la + np.vecdot(c, a) * lb
        return np.arctan2(np.vecdot(a, np.cross(b, c)), below).sum(axis=1) > np.pi

    @staticmethod
    def on_surface(part, random, count=150):
        """The middles of some triangles. Small ones are as likely as large, so cracks and specks show."""
        points, triangles = part.mesh()
        return points[random.permutation(triangles)[:count]].mean(axis=1)

    @staticmethod
    def manifold(part):
        points, triangles = part.mesh()
        return Manifold(Mesh64(np.array(points, order="C"), np.array(triangles, dtype=np.uint64, order="C")))


@pytest.fixture
def parts():
    return Parts


@pytest.fixture
def gauges():
    return Gauges
