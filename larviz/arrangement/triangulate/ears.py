"""Exact ear clipping for one polygon, in the order of a sweep from left to right, which takes holes in its stride.

It serves the rare faces that rounding would spoil.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key


@dataclass
class _Strip:
    """The space above an edge that the sweep is passing, up to the next edge."""

    left: int
    right: int
    inside: bool
    chain: list[int]  # the vertices not yet clipped, from the bottom to the top
    newest: int  # the place in `chain` of the one swept last, which the next vertex is sure to see


def clip_ears(points: list[tuple[int, int, int]], edges: list[tuple[int, int]]) -> list[tuple[int, int, int]] | None:
    """Triangles that fill the left of the half-edges, over homogeneous points; None if the polygon crosses itself."""

    def turn(a: int, b: int, c: int) -> int:
        (ax, ay, aw), (bx, by, bw), (cx, cy, cw) = points[a], points[b], points[c]
        return ax * (by * cw - bw * cy) - ay * (bx * cw - bw * cx) + aw * (bx * cy - by * cx)

    places = {v: (Fraction(points[v][0], points[v][2]), Fraction(points[v][1], points[v][2])) for v, _ in edges}
    leaving = defaultdict(list)
    for tail, head in edges:
        forward = places[tail] < places[head]
        leaving[tail if forward else head].append((head if forward else tail, forward))

    triangles: list[tuple[int, int, int]] = []
    strips = [_Strip(-1, -1, False, [], 0)]
    for vertex in sorted(places, key=places.__getitem__):
        first = 0
        while first + 1 < len(strips) and turn(strips[first + 1].left, strips[first + 1].right, vertex) > 0:
            first += 1
        last = first
        while last + 1 < len(strips) and strips[last + 1].right == vertex:
            last += 1
        halves = []
        for strip in strips[first : last + 1]:
            lower, upper = (strip.chain[: strip.newest + 1], strip.chain[: strip.newest - 1 - len(strip.chain) : -1])
            while strip.inside and len(lower) > 1 and turn(lower[-2], vertex, lower[-1]) > 0:
                triangles.append((lower[-2], vertex, lower.pop()))
            while strip.inside and len(upper) > 1 and turn(upper[-1], vertex, upper[-2]) > 0:
                triangles.append((upper.pop(), vertex, upper[-1]))
            halves.append((lower, upper[::-1]))
        below, above = halves[0][0], halves[-1][1]
        fan = sorted(leaving[vertex], key=cmp_to_key(lambda a, b, v=vertex: turn(v, b[0], a[0])))  # type: ignore[misc]
        new = [_Strip(vertex, right, forward, [vertex], 0) for right, forward in fan]
        strips[first].chain, strips[first].newest = [*below, vertex], len(below)
        (new[-1] if new else strips[first]).chain += above
        strips[first + 1 : last + 1] = new

    unmatched: dict[tuple[int, int], int] = defaultdict(int)
    sides = [side for a, b, c in triangles for side in ((b, a), (c, b), (a, c))]
    for tail, head in [*edges, *sides]:
        unmatched[min(tail, head), max(tail, head)] += 1 if tail < head else -1
    return None if any(unmatched.values()) else triangles
