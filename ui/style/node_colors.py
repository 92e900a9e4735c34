"""The colour that each node is shown in."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from PyQt6.QtGui import QColor

from larviz.scene.model import Scene
from larviz.scene.terms import Leaf
from larviz.scene.values import resolve

# Solids without a colour of their own take these in turn.
SOLID_COLORS = ("#6aa6de", "#f2a653", "#78c17f", "#e67c77", "#ab93dc", "#58c5c3", "#e6c84f", "#e093c1", "#b29476")


def node_colors(scene: Scene, leaves: Sequence[Leaf], previous: Mapping[str, str] | None = None) -> dict[str, str]:
    """A hex colour for each solid and each node that has a colour. A node's own colour comes before its group's.

    `previous` is the answer for the scene before an edit: the solids that are still there keep their colours.
    """
    colors: dict[str, str] = {}
    for node in scene.walk():
        own = QColor(resolve(scene, node).color) if "color" in node.fields else QColor()
        if own.isValid():
            colors[node.name] = own.name()
        if node.name in colors:
            colors |= dict.fromkeys((child.name for child in node.children), colors[node.name])
    spare = _spare_colors([leaf.name for leaf in leaves if leaf.node.name not in colors], previous or {})
    return {leaf.name: colors.get(leaf.node.name) or spare[leaf.name] for leaf in leaves} | colors


def _spare_colors(names: Sequence[str], previous: Mapping[str, str]) -> dict[str, str]:
    old = {name: color for name, color in previous.items() if color in SOLID_COLORS}
    chosen = {name: old.pop(name) for name in names if name in old}
    # A solid that comes as another goes is that one renamed or wrapped, so it takes the colour over.
    freed, uses = iter(old.values()), Counter(chosen.values())
    for name in names:
        if name not in chosen:
            chosen[name] = next(freed, None) or min(SOLID_COLORS, key=uses.__getitem__)
            uses[chosen[name]] += 1
    return chosen


def color_rows(colors: Sequence[str]) -> np.ndarray:
    """(n, 3) uint8."""
    return np.frombuffer(bytes.fromhex("".join(color[1:] for color in colors)), np.uint8).reshape(-1, 3)
