"""From a scene's terms and results to models and pictures."""

from collections.abc import Sequence

import numpy as np

from larviz.booleans.part import Part
from larviz.scene.build import Builder
from larviz.scene.leaves import Leaf
from larviz.scene.model import Scene
from larviz.scene.results import build_all

from ..style.node_colors import color_rows, node_colors
from .colors import Colors, named_solids
from .model import RESULT_ALONE, Model, build_model, result_model
from .outlines import Outlines, outline_solids
from .picture import Picture, compose
from .style import OWN_SETTINGS, Style


def part_model(part: Part, leaves: Sequence[Leaf], outlines: Outlines) -> Model:
    """`leaves` are the scene's solids, and `outlines` theirs."""
    points, triangles = part.mesh()
    solid, number = np.full(len(triangles), -1), {leaf.name: index for index, leaf in enumerate(leaves)}
    if part.dimension == 3 and len(triangles):
        solid = np.array([number.get(name, -1) for name in part._solids])[part._triangle_solids]
    return result_model(part.dimension, points, triangles, solid, outlines)


def picture_of(scene: Scene, formula: str, view: str = "result", explode: float = 0.0) -> Picture:
    """What the window shows of a formula's text in one of its views. Atoms are made only if they would show."""
    builder, style = Builder(scene), Style(view, explode=explode, **OWN_SETTINGS[view])
    level, outlines = builder.terms, outline_solids(builder.solids())
    if style.whole and level.dimension == 3:
        part = build_all(builder, {"result": formula})["result"]
        model, bits = part_model(part, level.leaves, outlines), RESULT_ALONE
    else:
        algebra = builder.arrange()
        model, bits = build_model(algebra, outlines), algebra.evaluate(formula).bits
    colors = node_colors(scene, level.leaves)
    table = Colors(model, color_rows([colors[leaf.name] for leaf in level.leaves]))
    return compose(model, bits, style, table, named=named_solids(formula, level, level.leaves))
