"""Join a skin to the body: its rim is traced over the faces, and what it hides is taken out of them.

A face is a set of half-edges, so this is a sum. Each face gets the pieces of the rim that run over it, and keeps as
much of its old border as closes them.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.core.polygons import Polygons, lone_edges, loops
from larviz.arrangement.core.solid import Shape
from larviz.arrays import compact, components, distinct, expand, lookup, mask_of, offsets, sort_within
from larviz.exact.points import Points
from larviz.shapes.blends.profile import Misfit
from larviz.shapes.blends.skin import Row, Skin, zipped
from larviz.shapes.blends.spots import Spots
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.tracing import Crossing, trace
from larviz.shapes.blends.vectors import norm
from larviz.shapes.primitives import raw_shape


@dataclass(frozen=True)
class Stitched:
    body: Shape
    spots: Spots
    faces: Polygons  # the body's by their old numbers, some now empty; then the skin's. They have no anchors yet
    changed: np.ndarray  # (faces,) bool, of the body's
    seams: np.ndarray  # (3, k) the face, the tail and the head of each piece of the rim
    triangles: np.ndarray  # (4, k) the corners and the owner of triangles that make up the skin

    def shape(self) -> Shape:
        """In exact numbers. A face that has not changed keeps the body's own polygons."""
        surface, body, old = self.spots.surface, self.body, self.body.faces
        same = mask_of(surface.polygon[~self.changed[surface.face]], len(old))
        new = np.append(self.changed, np.ones(len(self.faces) - len(self.changed), dtype=bool)) & (self.faces.sizes > 0)
        faces = Polygons.joined([self.faces.where(new), old.where(same)])
        used, ends = compact(np.append(faces.tails, faces.heads), len(self.spots.xyz))
        tails, heads = ends.reshape(2, -1)
        polygons = Polygons(faces.starts, tails, heads, np.tile(tails[faces.starts[:-1]], (3, 1)))
        shape = raw_shape(Points.of(self.spots.exact(used, body)), polygons, body.precision, tessellated=True)
        # Should a patch fold over in a tight corner, what it turns inside out is no material.
        return replace(shape, rule="positive")


def stitch(body: Shape, surface: Surface, skin: Skin, picked: np.ndarray, size: float) -> Stitched:
    """`picked` is (h,) bool: the edges that the skin replaces."""
    spots = Spots(surface, skin, size)
    welded, count = spots.welded(), surface.face_count
    corners = welded[spots.first + np.concatenate([block.ravel() for block in skin.polygons])]
    polygons = loops(corners, np.concatenate([np.full(len(block), block.shape[1]) for block in skin.polygons]))
    owners = np.repeat(skin.polygon_owners, [block.size for block in skin.polygons])
    views = {int(welded[spots.first + point]): view for point, view in skin.views.items()}

    rim = _unpaired(polygons.tails, polygons.heads)
    row, face, tails, heads = _traced(spots, polygons.heads[rim], polygons.tails[rim], owners[rim], views)
    name = spots.named(spots.welded())
    seams = np.array([face, name[tails], name[heads]])
    kept, source = _over_creases(spots.xyz, polygons, rim[row], heads)
    seams = seams[:, seams[1] != seams[2]]

    own = np.array([count + kept.owners, name[kept.tails], name[kept.heads]])
    remains, changed = _remains(spots, seams, picked)
    faces = _summed(np.hstack([remains, seams, own]), count + len(kept))
    fans = np.array([own[1, kept.starts[kept.owners]], own[1], own[2], owners[polygons.starts[source[kept.owners]]]])
    fans = fans[:, (fans[0] != fans[1]) & (fans[0] != fans[2]) & (fans[1] != fans[2])]
    return Stitched(body, spots, faces, changed, seams, fans)


def _over_creases(
    xyz: np.ndarray, polygons: Polygons, edges: np.ndarray, starts: np.ndarray
) -> tuple[Polygons, np.ndarray]:
    """The skin with the points put in at which its rim crosses creases; and the polygon that each comes from.

    Piece k of the rim is part of half-edge `edges[k]`, which it runs along backward, up to the point `starts[k]`.
    """
    bent = np.bincount(edges, minlength=len(polygons.tails))[edges] > 1
    routes = defaultdict(list)
    for edge, point in zip(edges[bent][::-1].tolist(), starts[bent][::-1].tolist()):
        routes[edge].append(point)
    changed, made = mask_of(polygons.owners[edges[bent]], len(polygons)), []
    source = np.flatnonzero(~changed).tolist()
    for polygon in np.flatnonzero(changed).tolist():
        rows = range(polygons.starts[polygon], polygons.starts[polygon + 1])
        sides = [routes.get(row, [polygons.tails[row]]) + [polygons.heads[row]] for row in rows]
        sides = [side for side in sides if side[0] != side[-1]]
        first = max(range(len(sides)), key=lambda index: len(sides[index]))
        sides = sides[first:] + sides[:first]
        if len(sides) in (3, 4) and len(sides[1]) == len(sides[-1]) == 2:
            # Left to itself, a triangulation may join three points of the rim into a sliver that stands on edge.
            across = sides[2][::-1] if len(sides) == 4 else sides[2][:1]
            parts = zipped(Row.spaced(sides[0], xyz), Row.spaced(across, xyz))
        else:
            parts = [[point for side in sides for point in side[:-1]]]
        made += parts
        source += [polygon] * len(parts)
    if made:
        polygons = Polygons.joined([polygons.where(~changed), loops(np.concatenate(made), np.array([*map(len, made)]))])
    return polygons, np.array(source)


def _unpaired(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """The half-edges that no other runs back along."""
    first, edge = distinct(np.minimum(tails, heads), np.maximum(tails, heads))
    way = np.sign(heads - tails)
    return np.flatnonzero((np.bincount(edge, way, len(first))[edge] != 0) & (way != 0))


def _traced(
    spots: Spots, tails: np.ndarray, heads: np.ndarray, owners: np.ndarray, views: dict[int, np.ndarray]
) -> np.ndarray:
    """(4, k) these segments cut into pieces that lie in one face each: the segment, the face, the tail, the head."""
    pieces, blamed = [], []
    crossings: list[Crossing] = []
    shared = np.where(np.isin(tails, list(views)), -1, spots.shared_face(tails, heads))
    for row, (tail, head, face) in enumerate(zip(tails.tolist(), heads.tolist(), shared.tolist())):
        if face >= 0:
            pieces.append((row, face, tail, head))
            continue
        view = views[tail] if tail in views and views[tail] is views.get(head) else None
        if min(spots.triangle[tail], spots.triangle[head]) < 0 or (way := trace(spots, tail, head, view)) is None:
            raise Misfit(owners[row])
        for crossing in way[0]:
            pieces.append((row, crossing.face, tail, tail := len(spots.xyz) + len(crossings)))
            crossings.append(crossing)
            blamed.append(owners[row])
        pieces.append((row, way[1], tail, head))
    if crossings:
        places, edges, at_vertex = map(np.array, zip(*((met.xyz, met.edge, met.at_vertex) for met in crossings)))
        spots.add(places, edges, at_vertex, np.array(blamed))
    return np.array(pieces, dtype=np.intp).reshape(-1, 4).T


def _remains(spots: Spots, seams: np.ndarray, picked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(3, k) the face, the tail and the head of what is left of the old borders; and which faces have changed."""
    surface, width = spots.surface, len(spots.xyz)
    edge, tails, heads, following, piece = _split_borders(spots, np.unique(seams[1:]))
    face = surface.face[edge // 3]
    # Along a border, the number of times that it is kept changes by what the seams bring to each point.
    keys, first = np.unique(face * width + heads, return_index=True)
    gain = np.zeros(len(edge) + 1, dtype=np.intp)
    for ends, step in ((seams[2], 1), (seams[1], -1)):
        np.add.at(gain, np.append(first, -1)[lookup(keys, seams[0] * width + ends)], step)
    gain = gain[:-1]

    count, group = components(int(piece.max()) + 1, piece[gain == 0], piece[following[gain == 0]])
    steps = np.flatnonzero(gain)
    links = zip(group[piece[steps]].tolist(), group[piece[following[steps]]].tolist(), gain[steps].tolist())
    sizes = np.bincount(group[piece], norm(spots.xyz[heads] - spots.xyz[tails]), count)
    times = _counts(list(links), np.unique(group[piece[picked[edge]]]), sizes)[group[piece]]
    if len(torn := np.flatnonzero(times[following] != times + gain)):
        raise Misfit(spots.owner_near(spots.xyz[heads[torn[0]]]))
    rows = np.where(times < 0, [face, heads, tails], [face, tails, heads])
    changed = np.append(face[(times != 1) | (heads >= spots.first)], seams[0])
    return np.repeat(rows, np.abs(times), axis=1), mask_of(changed, surface.face_count)


def _split_borders(spots: Spots, used: np.ndarray) -> tuple[np.ndarray, ...]:
    """The borders of all faces, cut at the spots on them.

    For each part: its half-edge, its tail and head, the part after it, and a number that it shares with its twin.
    """
    surface, used = spots.surface, used[spots.edge[used] >= 0]
    edges, ids = np.append(spots.edge[used], surface.twin[spots.edge[used]]), np.tile(used, 2)
    order = sort_within(edges, norm(spots.xyz[ids] - surface.xyz[surface.tails[edges]]))
    counts = np.bincount(edges, minlength=len(surface.twin)) + surface.crease
    starts = offsets(counts)
    edge, part = expand(starts[:-1], counts)
    first, last = part == starts[edge], part == starts[edge + 1] - 1
    tails, heads = surface.tails[edge], surface.heads[edge]
    tails[~first] = heads[~last] = ids[order]
    following = np.where(last, starts[surface.next_crease[edge]], part + 1)
    return edge, tails, heads, following, np.minimum(part, starts[surface.twin[edge] + 1] - 1 - (part - starts[edge]))


def _counts(links: list[tuple[int, int, int]], gone: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """(groups,) how often each group of borders is kept, given the differences between some of them.

    Those in `gone` are not kept. Of any that are not linked to those, such as around a hole, the longest is kept once.
    """
    neighbours = defaultdict(list)
    for before, after, gain in links:
        neighbours[before].append((after, gain))
        neighbours[after].append((before, -gain))
    times = dict.fromkeys(gone.tolist(), 0)
    stack, waiting = list(times), sorted(neighbours, key=lambda group: sizes[group])
    while stack or waiting:
        if not stack:
            times.setdefault(waiting[-1], 1)
            stack.append(waiting.pop())
        group = stack.pop()
        for other, gain in neighbours[group]:
            if other not in times:
                times[other] = times[group] + gain
                stack.append(other)
    counts = np.ones(len(sizes), dtype=np.intp)
    counts[list(times)] = list(times.values())
    return counts


def _summed(half_edges: np.ndarray, count: int) -> Polygons:
    """So many polygons from the (3, k) owner, tail and head of half-edges, less those that cancel."""
    blank = np.zeros(count, dtype=np.intp)
    return lone_edges(blank, blank).summed(*half_edges)
