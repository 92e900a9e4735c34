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
        return selected_exploded(picture, np.array([k for k, leaf in enumerate(pictured) if leaf.name in now], int))
    outlines, left = NO_OUTLINES, dict(now)
    frames, made = engine.frames, engine.solids
    sources = [(frames.shown.outlines, frames.leaves)] if frames.shown else []
    for known, leaves in sources + ([(made.built.outlines, made.leaves)] if made else []):
        solids, motions = _motions(leaves, left)
        outlines = outlines.joined(known.take(solids).carried(motions))
        for solid in solids:
            del left[leaves[solid].name]
    # The tint comes from the atoms, so it must wait for them if a solid has changed its shape.
    alike = {leaf.name: now[leaf.name] for leaf in engine.leaves if _same_shape(leaf, now.get(leaf.name))}
    return selected_whole(outlines, engine.model, *_motions(engine.leaves, alike))


def _selected_leaves(document: Document) -> Mapping[str, Leaf]:
    """The solids of the selection, and those that a gesture adds, where the gesture has them."""
    proposed, names = document.proposed_leaves, document.selected_solids()
    if proposed is None:
        return {name: document.terms.by_name[name] for name in names}
    return {name: proposed[name] for name in (*names, *document.added) if name in proposed}


def _same_shape(then: Leaf, now: Leaf | None) -> bool:
    return now is not None and then.key == now.key


def _motions(leaves: Sequence[Leaf], now: Mapping[str, Leaf]) -> tuple[np.ndarray, np.ndarray]:
    """Which of these older solids are among `now`, (k,), and the map from their place then to now, (k, 4, 4)."""
    solids = [index for index, leaf in enumerate(leaves) if leaf.name in now]
    motions = np.tile(np.eye(4), (len(solids), 1, 1))
    for row, solid in enumerate(solids):
        then, placement = leaves[solid].placement, now[leaves[solid].name].placement
        if then != placement:
            motions[row] = placement.floats @ np.linalg.inv(then.floats)
    return np.array(solids, int), motions
