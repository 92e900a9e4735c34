"""Find the subtrees that come again up to placement, by floats. The exact keys of their steps have the last word."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from larviz.arrangement.core.solid import Solid
from larviz.booleans.tree import Boolean

_REPEATED_FACES = 1500  # fewer than this, saved by sharing a step, do not pay for one more level


def repeated(
    order: Sequence[Boolean], numbers: dict[int, int], solids: Sequence[Solid], matrices: np.ndarray
) -> set[int]:
    """Their ids. `order` has each operation after its operands, and `numbers` the place of each leaf, by its id."""
    kinds: dict[tuple, int] = {}
    kind = {key: id(solids[leaf].shape) for key, leaf in numbers.items()}
    for node in order:
        kind[id(node)] = kinds.setdefault((node.op, *[kind[id(part)] for part in node.operands]), len(kinds))
    alike = Counter(kind[id(node)] for node in order if len(node.operands) > 1)
    # A repeated subtree holds only repeated ones, so the leaves of all others are never gathered.
    leaves = {key: [leaf] for key, leaf in numbers.items()}
    groups: dict[int, list[Boolean]] = {}
    for node in order:
        if len(node.operands) < 2 or alike[kind[id(node)]] > 1:
            leaves[id(node)] = [leaf for part in node.operands for leaf in leaves.get(id(part), ())]
            if len(node.operands) > 1 and len(leaves[id(node)]) > 1:
                groups.setdefault(kind[id(node)], []).append(node)
    found: set[int] = set()
    for nodes in groups.values():
        table = np.array([leaves[id(node)] for node in nodes])
        faces = sum(len(solids[leaf].shape.faces) for leaf in table[0].tolist())
        if faces * (len(nodes) - 1) >= _REPEATED_FACES:
            copies = _congruent_counts(matrices[table])
            found.update(id(node) for node, n in zip(nodes, copies.tolist()) if faces * (n - 1) >= _REPEATED_FACES)
    return found


def _congruent_counts(matrices: np.ndarray) -> np.ndarray:
    """For (n, k, 3, 4) placements: how many of the n rows place their k solids as this one does, but for one motion."""
    linear, offsets = matrices[..., :3], matrices[..., 3:] - matrices[:, :1, :, 3:]
    relative = np.linalg.pinv(linear[:, :1]) @ np.concatenate([linear, offsets], axis=3)
    # An odd grid, so that round numbers do not fall on its lines.
    marks = np.floor(relative.reshape(len(matrices), -1) * 1048573.3 + 0.37)
    _, labels, counts = np.unique(marks @ np.cos(np.arange(marks.shape[1])), return_inverse=True, return_counts=True)
    return counts[labels]
