"""Skip most corners of a large polygon when it is held against a plane, by a tree of boxes over its outline."""

import numpy as np

from larviz.arrangement.core.boxes import spatial_order
from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import distinct, expand, offsets
from larviz.exact.predicates import Planes

LARGE = 10  # half-edges
_FAN = 8  # children of a node, which are tested as one row


class OutlineBoxes:
    def __init__(self, polygons: Polygons, planes: Planes) -> None:
        self._polygons, self._planes = polygons, planes
        self.large = polygons.sizes > LARGE
        # From the leaves up. Each level has (nodes, 6, fan) the centres and half-widths of each node's children,
        # (nodes, fan) those children's numbers, and (f,) each polygon's node if that is its root, or else -1.
        self._levels: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        ids = np.flatnonzero(self.large)
        if not len(ids):
            return
        owner, children = polygons.rows(ids)
        tails, heads = (planes.points.floats(ends[children]) for ends in (polygons.tails, polygons.heads))
        low, high, counts = np.minimum(tails, heads), np.maximum(tails, heads), polygons.sizes[ids]
        if (scattered := polygons.following[children] != children + 1).sum() > len(ids):
            # Half-edges that are listed in order are close already; the others are sorted by place.
            loose = np.flatnonzero((np.bincount(owner, scattered) > counts / 4)[owner])
            order = np.arange(len(owner))
            order[loose] = loose[spatial_order(low[:, loose], high[:, loose], owner[loose], always=True)]
            low, high, children = low[:, order], high[:, order], children[order]
        while len(ids):
            ids, counts, children, low, high = self._add_level(ids, counts, children, low, high)

    def _add_level(self, ids: np.ndarray, counts: np.ndarray, children: np.ndarray, *box: np.ndarray) -> tuple:
        """Gather the (3, n) boxes of the polygons `ids` in nodes. Gives the same for the nodes that are no roots."""
        nodes, (low, high) = -(-counts // _FAN), box
        slots = expand(offsets(nodes)[:-1] * _FAN, counts)[1]
        boxes, numbers = np.zeros((6, nodes.sum() * _FAN)), np.zeros(nodes.sum() * _FAN, dtype=np.intp)
        boxes[3:] = -1e60  # an empty slot meets no plane
        boxes[:3, slots], boxes[3:, slots] = (low + high) / 2, (high - low) / 2 + 2 * self._planes.points.error
        numbers[slots] = children
        roots = np.full(len(self._polygons), -1)
        roots[ids[nodes == 1]] = offsets(nodes)[:-1][nodes == 1]
        self._levels.append((boxes.reshape(6, -1, _FAN).transpose(1, 0, 2).copy(), numbers.reshape(-1, _FAN), roots))
        firsts, rising = np.flatnonzero(slots % _FAN == 0), np.flatnonzero(np.repeat(nodes > 1, nodes))
        low, high = np.minimum.reduceat(low, firsts, axis=1), np.maximum.reduceat(high, firsts, axis=1)
        return ids[nodes > 1], nodes[nodes > 1], rising, low[:, rising], high[:, rising]

    def rows(self, own: np.ndarray, other: np.ndarray, allowed: np.ndarray) -> tuple[np.ndarray, ...]:
        """The half-edges of each `own` polygon that may come within the `allowed` height of the `other` plane.

        Gives each one's pair, ascending; the half-edge; and how many rows on its successor is. A half-edge that is
        listed only as a successor is clear of the plane, and has 0 there.
        """
        polygons, large = self._polygons, self.large[own]
        pair, edge = expand(polygons.starts[own], np.where(large, 0, polygons.sizes[own]))
        onward = polygons.following[edge] - edge
        if not len(asking := np.flatnonzero(large)):
            return pair, edge, onward
        near_pair, near_edge = self._near(own[asking], other[asking], allowed[asking])
        both = np.tile(asking[near_pair], 2), np.append(near_edge, polygons.following[near_edge])
        first, labels = distinct(*both)
        strides = np.zeros(len(first), dtype=np.intp)
        strides[labels[: len(near_edge)]] = labels[len(near_edge) :] - labels[: len(near_edge)]
        pair, edge, onward = (
            np.append(pair, both[0][first]),
            np.append(edge, both[1][first]),
            np.append(onward, strides),
        )
        order = pair.argsort(kind="stable")
        return pair[order], edge[order], onward[order]

    def _near(self, own: np.ndarray, other: np.ndarray, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        normals, levels, slack = self._planes.equations(other)
        normals, slopes = normals.T[:, None], (np.abs(normals) + self._planes.errors[other]).T[:, None]
        pair = node = own[:0]
        for boxes, numbers, roots in reversed(self._levels):
            starting = np.flatnonzero(roots[own] >= 0)
            pair, node = np.append(pair, starting), np.append(node, roots[own[starting]])
            box = boxes.take(node, axis=0)
            height = np.einsum("nij,njk->nk", normals.take(pair, axis=0), box[:, :3]) - levels[pair, None]
            reach = np.einsum("nij,njk->nk", slopes.take(pair, axis=0), box[:, 3:]) + (slack + allowed)[pair, None]
            row, slot = np.nonzero(np.abs(height) <= reach)
            pair, node = pair[row], numbers[node[row], slot]
        return pair, node
