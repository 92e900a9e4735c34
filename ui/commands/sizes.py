"""Lengths in keeping with the model, for what is added to it."""

from typing import Any

import numpy as np

from larviz.scene import schema

from ..common.steps import round_step
from ..state.session import Session

FIRST_SIZE = 20
_LENGTHS = ("size", "radius", "tube_radius", "height", "points", "lines", "distance")


def model_bounds(session: Session) -> np.ndarray | None:
    """(2, 3) of the result, or of all solids while that is empty. A cutter may be of any size, so it comes second."""
    part, picture = session.engine.part, session.view.picture
    if not session.document.terms.leaves:
        return None
    bounds = part.bounds if part is not None else None
    return picture.model.bounds if bounds is None and picture else bounds


def unselected_bounds(session: Session) -> np.ndarray | None:
    """(2, 3) of the model as it would be without the selection, as far as boxes can tell. None if nothing is left."""
    whole, selected, rest = model_bounds(session), set(session.document.selected_solids()), None
    if solids := session.engine.solids:
        others = [solid for solid, leaf in enumerate(solids.leaves) if leaf.name not in selected]
        rest = solids.built.outlines.take(np.array(others)).bounds if others else None
    return None if whole is None or rest is None else np.clip(rest, *whole)


def model_size(session: Session) -> float:
    """The length of the model's diagonal."""
    bounds = model_bounds(session)
    return (0 if bounds is None else float(np.linalg.norm(bounds[1] - bounds[0]))) or 6 * FIRST_SIZE


def fitting_size(session: Session) -> float:
    return round_step(model_size(session) / 6)


def sized(kind: str, size: float) -> dict[str, Any]:
    """The example lengths of a type of node, scaled by `size`."""

    def scaled(value: Any) -> Any:
        return [scaled(item) for item in value] if np.ndim(value) else plain_number(value * size)

    return {f.name: scaled(f.example) for f in schema.TYPES[kind].fields if f.required and f.name in _LENGTHS}


def plain_number(value: float, digits: int = 12) -> int | float:
    """Without the noise of its last bits, and whole if it can be."""
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e9 else rounded


def selection_bounds(session: Session) -> np.ndarray | None:
    """(2, 3)."""
    selected = session.view.selected
    return selected.bounds if selected else None


def clear_step(session: Session) -> list[int | float]:
    """A step along x that takes a copy of the selection clear of it."""
    bounds = selection_bounds(session)
    width = 0 if bounds is None else float(bounds[1, 0] - bounds[0, 0])
    return [plain_number(1.25 * width or fitting_size(session), 2), 0, 0]


def thin(size: float) -> int | float:
    """The height of a label or a drawing on a part of about this size."""
    return plain_number(round_step(size / 10))
