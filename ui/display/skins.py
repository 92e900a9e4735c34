"""Triangles that are drawn and never picked, with their normals and their edges."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from larviz.arrays import compact, distinct, mask_of

from .creases import GENTLE, SHARP, Joints, Lines, detail_at_points, find_joints, side_ends, unit
from .shading import LEAST_COSINE, shade


@dataclass(frozen=True, eq=False)
class Skin:
    points: np.ndarray  # (p, 3)
    normals: np.ndarray  # (p, 3) float32
    detail: np.ndarray  # (p,) the width of the finest feature at each point
    triangles: np.ndarray  # (t, 3) int32
    solid: np.ndarray  # (t,)
    lines: Lines
    borders: tuple[np.ndarray, np.ndarray]  # (2, lines) the triangles beside the sharp and the gentle lines, or -1

    @staticmethod
    def closed(points: np.ndarray, triangles: np.ndarray, solid: np.ndarray) -> "Skin":
        """Of a whole surface, shaded by its own shape."""
        joints = find_joints(points, triangles, solid)
        shading = shade(points, triangles, joints)
        every = np.ones(triangles.size, bool)
        detail, corners = (
            detail_at_points(points, triangles, joints)[shading.source],
            shading.triangles.astype(np.int32),
        )
        return Skin(points[shading.source], shading.normals, detail, corners, solid, *_lines(corners, joints, every))

    @staticmethod
    def patch(
        points: np.ndarray, triangles: np.ndarray, solid: np.ndarray, normals: np.ndarray, detail: np.ndarray
    ) -> "Skin":
        """Of part of a surface, with (t, 3, 3) normals to either side, and (t,) detail. Its rim gets no line."""
        joints = find_joints(points, triangles, solid)
        normals, flat = unit(normals.reshape(-1, 3)), np.repeat(joints.normals, 3, axis=0)
        cosines = np.einsum("ij,ij->i", normals, flat)[:, None]
        normals = np.where(np.abs(cosines) > LEAST_COSINE, np.sign(cosines) * normals, flat).astype(np.float32)
        inner, loose = joints.mates >= 0, np.flatnonzero(joints.mates < 0)
        edge = distinct(*np.sort(side_ends(triangles, loose), axis=1).T)[1]
        inner[loose] = np.bincount(edge)[edge] > 1
        corners, places = (
            np.arange(triangles.size, dtype=np.int32).reshape(-1, 3),
            points.take(triangles.ravel(), axis=0),
        )
        return Skin(places, normals, np.repeat(detail, 3), corners, solid, *_lines(corners, joints, inner))

    @cached_property
    def areas(self) -> np.ndarray:
        """(solids + 1,) how much of it lies on each solid, after what lies on none."""
        a, b, c = self.points.take(self.triangles.T, axis=0)
        return np.bincount(self.solid + 1, np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2, 1)

    def normals_at(self, triangles: np.ndarray, places: np.ndarray) -> np.ndarray:
        """(k, 3, 3) the normals at three (k, 3, 3) places in the plane of each of (k,) triangles."""
        corners = self.triangles.take(triangles, axis=0)
        points, normals = self.points.take(corners, axis=0), self.normals.take(corners, axis=0)
        steps = points[:, 1:] - points[:, :1]
        (uu, uv), (_, vv) = (steps @ steps.transpose(0, 2, 1)).transpose(1, 2, 0)
        inverse = np.array([[vv, -uv], [-uv, uu]]) / np.maximum(uu * vv - uv * uv, 1e-300)
        shares = (places - points[:, :1]) @ steps.transpose(0, 2, 1) @ inverse.transpose(2, 0, 1)
        return normals[:, :1] + shares @ (normals[:, 1:] - normals[:, :1])

    def without(self, triangles: np.ndarray) -> "Skin":
        """A line stays for as long as a triangle beside it does."""
        if not len(triangles):
            return self
        kept = np.append(~mask_of(triangles, len(self.triangles)), False)
        sharp, gentle = (np.flatnonzero(kept.take(left) | kept.take(right)) for left, right in self.borders)
        rows, lines = np.flatnonzero(kept), self.lines
        lines = Lines(
            lines.sharp.take(sharp, axis=0), lines.gentle.take(gentle, axis=0), lines.beside.take(gentle, axis=0)
        )
        numbers = np.full(len(kept), -1, np.int32)
        numbers[rows] = np.arange(len(rows))
        borders = numbers.take(self.borders[0].take(sharp, axis=1)), numbers.take(self.borders[1].take(gentle, axis=1))
        return replace(
            self, triangles=self.triangles.take(rows, axis=0), solid=self.solid.take(rows), lines=lines, borders=borders
        )

    def trimmed(self) -> "Skin":
        """Without the points that it does not use."""
        parts = self.triangles, self.lines.sharp, self.lines.gentle
        used, numbers = compact(np.concatenate([part.ravel() for part in parts]), len(self.points))
        pieces = np.split(numbers.astype(np.int32), np.cumsum([part.size for part in parts[:2]]))
        triangles, sharp, gentle = (piece.reshape(part.shape) for piece, part in zip(pieces, parts))
        lines = Lines(sharp, gentle, self.lines.beside)
        return Skin(
            self.points[used], self.normals[used], self.detail[used], triangles, self.solid, lines, self.borders
        )

    def carried(self, matrix: np.ndarray) -> "Skin":
        """Under a (4, 4) map."""
        turn = np.linalg.inv(matrix[:3, :3]) * np.sign(np.linalg.det(matrix))
        beside = (self.lines.beside.reshape(-1, 3) @ turn).reshape(-1, 2, 3)
        points, normals = self.points @ matrix[:3, :3].T + matrix[:3, 3], unit(self.normals @ turn).astype(np.float32)
        lines = Lines(self.lines.sharp, self.lines.gentle, beside)
        return replace(self, points=points, normals=normals, lines=lines)

    def joined(self, other: "Skin") -> "Skin":
        """Only to be drawn: nothing can be taken from it any more."""
        shift, mine, theirs = len(self.points), self.lines, other.lines
        lines = Lines(
            np.concatenate([mine.sharp, theirs.sharp + shift]),
            np.concatenate([mine.gentle, theirs.gentle + shift]),
            np.concatenate([mine.beside, theirs.beside]),
        )
        return Skin(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.normals, other.normals]),
            np.concatenate([self.detail, other.detail]),
            np.concatenate([self.triangles, other.triangles + shift]),
            np.concatenate([self.solid, other.solid]),
            lines,
            (self.borders[0][:, :0], self.borders[1][:, :0]),
        )


def _lines(triangles: np.ndarray, joints: Joints, lined: np.ndarray) -> tuple[Lines, tuple[np.ndarray, np.ndarray]]:
    """Only the sides at which (3t,) `lined` is true may get a line."""
    first = lined & (joints.mates < np.arange(len(lined)))
    sharp, gentle = (np.flatnonzero(first & (joints.bends == bend)) for bend in (SHARP, GENTLE))
    at_sharp, at_gentle = (np.array([sides, joints.mates[sides]], np.int32) // 3 for sides in (sharp, gentle))
    lines = Lines(side_ends(triangles, sharp), side_ends(triangles, gentle), joints.normals.take(at_gentle.T, axis=0))
    return lines, (at_sharp, at_gentle)
