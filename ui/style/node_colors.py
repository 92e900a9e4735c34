"""The colour that each node is shown in."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtGui import QColor

from larviz.scene.model import Scene
from larviz.scene.terms import Leaf
from larviz.scene.values import resolve

# Solids without a colour of their own take these in turn.
SOLID_COLORS = ("#6aa6de", "#f2a653", "#78c17f", "#e67c77", "#ab93dc", "#58c5c3", "#e6c84f", "#e093c1", "#b29476")


def node_colors(scene: Scene, leaves: Sequence[Leaf]) -> dict[str, str]:
    """A hex colour for each solid and each node that has a colour. A node's own colour comes before its group's."""
    colors: dict[str, str] = {}
    for node in scene.walk():
        own = QColor(resolve(scene, node).color) if "color" in node.fields else QColor()
        if own.isValid():
            colors[node.name] = own.name()
        if node.name in colors:
            colors |= dict.fromkeys((child.name for child in node.children), colors[node.name])
    spare = {leaf.name: SOLID_COLORS[index % len(SOLID_COLORS)] for index, leaf in enumerate(leaves)}
    return {leaf.name: colors.get(leaf.node.name, spare[leaf.name]) for leaf in leaves} | colors


def color_rows(colors: Sequence[str]) -> np.ndarray:
    """(n, 3) uint8."""
    return np.frombuffer(bytes.fromhex("".join(color[1:] for color in colors)), np.uint8).reshape(-1, 3)
