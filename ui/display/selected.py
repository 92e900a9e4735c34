"""What is drawn of the selected solids."""

from dataclasses import dataclass

import numpy as np

from .creases import Lines
from .model import Model
from .outlines import Outlines
from .picture import Picture

# A larger selection shows as its outline alone, so that a drag stays fluid.
MOST_TINTED = 60_000


@dataclass(frozen=True)
class Selected:
    bounds: np.ndarray | None  # (2, 3); None if the solids are empty, or exploded
    points: np.ndarray  # (p, 3)
    triangles: np.ndarray  # (t, 3) to tint
    line_points: np.ndarray  # (q, 3)
    lines: Lines


def selected_whole(outlines: Outlines, model: Model | None, solids: np.ndarray, motions: np.ndarray) -> Selected:
    """From the outlines of the selection, and those of a model's (k,) solids that (k, 4, 4) maps bring there."""
    points = np.zeros((0, 3))
    if model and len(own := model.solids.of(solids)) <= MOST_TINTED:
        pieces = model.solids
        maps = motions[np.searchsorted(solids, pieces.piece[own])]
        corners = pieces.points[pieces.triangles[own]] @ maps[:, :3, :3].transpose(0, 2, 1) + maps[:, None, :3, 3]
        points = corners.reshape(-1, 3)
    return Selected(outlines.bounds, points, np.arange(len(points)).reshape(-1, 3), outlines.points, outlines.lines)


def selected_exploded(picture: Picture, solids: np.ndarray) -> Selected:
    """What is drawn of the surfaces of some solids, wherever the explosion has taken it."""
    pieces, chosen = picture.pieces, picture.body.chosen
    by_solid = picture.style.view == "solids"
    owners = pieces.piece[chosen] if by_solid else picture.model.source_among(picture.named)[pieces.rows[chosen]]
    own = chosen[np.isin(owners, solids)]
    return Selected(None, picture.points, pieces.triangles[own], picture.points, pieces.creases(own, joined=True))
