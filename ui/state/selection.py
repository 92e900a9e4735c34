"""Where the selected solids are now, which may not be where the worker last saw them."""

from collections.abc import Mapping, Sequence

import numpy as np

from larviz.scene.terms import Leaf

from ..display.outlines import NO_OUTLINES
from ..display.picture import Picture
from ..display.selected import Selected, selected_exploded, selected_whole
from .document import Document
from .engine import Engine


def find_selected(engine: Engine, picture: Picture | None, pictured: Sequence[Leaf]) -> Selected | None:
    """`pictured` holds the solids of the picture."""
    now = _selected_leaves(engine.document)
    if not now:
        return None
    if picture and picture.style.explode and picture.has_atoms:
        return selected_exploded(picture, _among(pictured, now))
    outlines, left = NO_OUTLINES, dict(now)
    made, frames = engine.solids, engine.frames
    sources = [(made.built.outlines, made.leaves)] if made else []
    if frames.shown:
        sources.insert(0, (frames.shown.outlines, frames.leaves))
    for known, leaves in sources:
        if left:
            solids = _among(leaves, left)
            outlines = outlines.joined(known.take(solids).carried(_motions(leaves, solids, left)))
            for solid in solids:
                del left[leaves[solid].name]
    # The tint comes from the atoms, so it must wait for them if a solid has changed its shape.
    leaves = engine.leaves
    solids = np.array([solid for solid in _among(leaves, now) if leaves[solid].key == now[leaves[solid].name].key], int)
    return selected_whole(outlines, engine.model, solids, _motions(leaves, solids, now))


def _selected_leaves(document: Document) -> Mapping[str, Leaf]:
    """The solids of the selection, and those that a gesture adds, where the gesture has them."""
    proposed, names = document.proposed_leaves, document.selected_solids()
    if proposed is None:
        return {name: document.terms.by_name[name] for name in names}
    return {name: proposed[name] for name in (*names, *document.added) if name in proposed}


def _among(leaves: Sequence[Leaf], now: Mapping[str, Leaf]) -> np.ndarray:
    """(k,) which of some older solids are among `now`."""
    return np.array([index for index, leaf in enumerate(leaves) if leaf.name in now], int)


def _motions(leaves: Sequence[Leaf], solids: np.ndarray, now: Mapping[str, Leaf]) -> np.ndarray:
    """(k, 4, 4) the map from where each of these older solids was to where it is now."""
    motions = np.tile(np.eye(4), (len(solids), 1, 1))
    for row, solid in enumerate(solids):
        then, placement = leaves[solid].placement, now[leaves[solid].name].placement
        if then != placement:
            motions[row] = placement.floats @ np.linalg.inv(then.floats)
    return motions
