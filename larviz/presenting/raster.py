"""A picture of triangles, drawn by NumPy alone, so that it needs no display."""

import io

import numpy as np
from PIL import Image

from larviz.arrays import chunks, cross, expand, length

SIZE = 440, 330
_FINE = 2  # samples a side of each pixel
_AZIMUTH, _ELEVATION = np.radians([-55, 28])  # as the window opens
_LIGHT = np.array([-0.42, 0.67, 0.61])  # right, up, and towards the eye
_CREASE = np.cos(np.radians(28))
_INK = (32, 38, 46, 255)
_BATCH = 1 << 20  # rows or samples at once


def png(triangles: np.ndarray, colors: np.ndarray, flat: bool) -> bytes:
    """(t, 3, 3) triangles in (t, 3) uint8 colours, on a clear ground: from the top if `flat`, else from a corner."""
    width, height = (_FINE * side for side in SIZE)
    corners = _on_screen(triangles, flat, width, height)
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    seen = np.abs(normals[2]) > 1e-9 * length(normals)
    corners, normals, colors = corners[..., seen], normals[:, seen], colors[seen]
    # A triangle's depth at (x, y) is the product of its plane with (x, y, 1).
    slopes = -normals[:2] / normals[2]
    planes = np.vstack([slopes, corners[2, 0] - (slopes * corners[:2, 0]).sum(axis=0)])
    normals = normals * np.sign(normals[2]) / length(normals) * [[1], [-1], [1]]
    shades = np.ones(len(colors)) if flat else 0.58 + 0.48 * np.maximum(_LIGHT @ normals, 0)
    table = np.column_stack([np.minimum(colors * shades[:, None], 255), np.full(len(colors), 255)]).astype(np.uint8)

    nearest = _nearest(corners, planes, width, height)
    pixels = np.vstack([table, np.zeros((1, 4), np.uint8)])[nearest]
    pixels[_lines(nearest, planes, normals, colors if flat else None)] = _INK
    file = io.BytesIO()
    Image.fromarray(pixels).resize(SIZE, Image.Resampling.BOX).save(file, "PNG")
    return file.getvalue()


def _on_screen(triangles: np.ndarray, flat: bool, width: int, height: int) -> np.ndarray:
    """(3 axes, 3 corners, t) in samples: right, down, and towards the eye."""
    cos, sin, level, rise = np.cos(_AZIMUTH), np.sin(_AZIMUTH), np.cos(_ELEVATION), np.sin(_ELEVATION)
    oblique = np.array([[-sin, cos, 0], [cos * rise, sin * rise, -level], [cos * level, sin * level, rise]])
    points = (np.diag([1.0, -1, 1]) if flat else oblique) @ triangles.transpose(2, 1, 0).reshape(3, -1)
    low, high = points.min(axis=1), points.max(axis=1)
    scale = 0.94 / (max((high - low)[:2] / [width, height]) or 1)
    return ((points - (low + high)[:, None] / 2) * scale + [[width / 2], [height / 2], [0]]).reshape(3, 3, -1)


def _nearest(corners: np.ndarray, planes: np.ndarray, width: int, height: int) -> np.ndarray:
    """(height, width) the triangle that is seen at each sample, or -1."""
    best, nearest = np.full(height * width, -np.inf), np.full(height * width, -1)
    # From the top down, so that two triangles work out the edge between them alike, and leave no gap.
    xs, ys = np.take_along_axis(corners[:2], corners[1].argsort(axis=0)[None], axis=1)
    first, stop = np.ceil(ys[[0, 2]]).astype(np.intp)
    for part in chunks(stop - first, _BATCH):
        triangle, y = expand(first[part], (stop - first)[part])
        triangle += part.start
        lower = (y >= ys[1, triangle]).astype(np.intp)
        tops, bottoms = np.array([[0 * lower, lower], [0 * lower + 2, lower + 1]])  # the long edge, and a short one
        (x0, y0), (x1, y1) = ((xs[ends, triangle], ys[ends, triangle]) for ends in (tops, bottoms))
        sides = x0 + (y - y0) * (x1 - x0) / (y1 - y0)
        left, right = np.ceil(np.sort(sides, axis=0)).astype(np.intp)
        for rows in chunks(right - left, _BATCH):
            row, x = expand(left[rows], (right - left)[rows])
            own, level = triangle[rows][row], y[rows][row]
            depth, sample = planes[0, own] * x + planes[1, own] * level + planes[2, own], level * width + x
            np.maximum.at(best, sample, depth)
            front = depth == best[sample]
            nearest[sample[front]] = own[front]
    return nearest.reshape(height, width)


def _lines(nearest: np.ndarray, planes: np.ndarray, normals: np.ndarray, colors: np.ndarray | None) -> np.ndarray:
    """(height, width) bool: silhouettes, creases and steps in depth; with `colors`, also where those change."""
    found = np.zeros(nearest.shape, bool)
    for down, right in ((0, 1), (1, 0)):
        y, x = np.nonzero(nearest != np.roll(nearest, (-down, -right), axis=(0, 1)))
        a, b = nearest[y, x], nearest[(y + down) % len(nearest), (x + right) % nearest.shape[1]]
        # Two planes that meet between the samples are in front by turns, or at least close.
        gap = planes[:, a] - planes[:, b]
        here = gap[0] * x + gap[1] * y + gap[2]
        step = np.abs(here) > 1.5 + np.abs(gap[0] * right + gap[1] * down)
        line = (a < 0) | (b < 0) | step | ((normals[:, a] * normals[:, b]).sum(axis=0) < _CREASE)
        line |= colors is not None and (colors[a] != colors[b]).any(axis=1)
        found[y[line], x[line]] = True
    return found
