"""Where the selected solids are now, which may not be where the worker last saw them."""

from collections.abc import Sequence

import numpy as np

from larviz.scene.terms import Leaf

from ..state.session import Session


def selected_leaves(session: Session) -> dict[str, Leaf]:
    """The solids of the selected nodes. A profile stands for the solid that is swept from it."""
    scene, selection = session.document.scene, session.document.selection
    names = {node.name for name in selection for node in (*scene[name].walk(), *scene.ancestors(name))}
    return {leaf.name: leaf for leaf in session.document.terms.leaves if leaf.node.name in names}


def selected_solids(session: Session, leaves: Sequence[Leaf]) -> tuple[np.ndarray, np.ndarray]:
    """Which of these older solids are selected, (k,), and the map from their place then to now, (k, 4, 4)."""
    now = selected_leaves(session)
    solids = [index for index, leaf in enumerate(leaves) if leaf.name in now]
    motions = np.tile(np.eye(4), (len(solids), 1, 1))
    for row, solid in enumerate(solids):
        then, placement = leaves[solid].placement, now[leaves[solid].name].placement
        if then != placement:
            motions[row] = placement.floats @ np.linalg.inv(then.floats)
    return np.array(solids, int), motions


def selected_segments(session: Session) -> np.ndarray:
    """(k, 2, 3) the edges of the selected solids."""
    engine = session.engine
    if engine.built is None:
        return np.zeros((0, 2, 3))
    solids, motions = selected_solids(session, engine.built_leaves)
    outlines = engine.built.outlines
    own = np.isin(outlines.solid, solids)
    return _carried(outlines.segments[own], motions[np.searchsorted(solids, outlines.solid[own])])


def selected_surface(session: Session, most: int) -> np.ndarray:
    """(k, 3, 3) the triangles of the selected solids, or none if they are more than `most`."""
    engine = session.engine
    if engine.model is None:
        return np.zeros((0, 3, 3))
    solids, motions = selected_solids(session, engine.leaves)
    pieces = engine.model.solids
    own = pieces.of(solids)
    own = own if len(own) <= most else own[:0]
    return _carried(pieces.points[pieces.triangles[own]], motions[np.searchsorted(solids, pieces.piece[own])])


def _carried(corners: np.ndarray, motions: np.ndarray) -> np.ndarray:
    return corners @ motions[:, :3, :3].transpose(0, 2, 1) + motions[:, None, :3, 3]
