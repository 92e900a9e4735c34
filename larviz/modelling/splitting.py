"""One result cut in two by a plane."""

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas.syntax import quote
from larviz.modelling import following, results
from larviz.modelling.frames import Frame, axis_of
from larviz.modelling.sums import Sum, fixed_point, height_along, stepped, written_point
from larviz.scene.model import Scene

_SIDES = (("left", "right"), ("front", "back"), ("lower", "upper"))


def split(scene: Scene, formula: str, plane: Frame, points: np.ndarray) -> tuple[Scene, tuple[str, str]]:
    """Add a formula for each side of a plane, and give their names: first the one beneath it.

    `points` are the (n, 3) corners of the result. That stays as it is, and both halves follow its edits.
    """
    heights = plane.local(points)[:, 2]
    if not len(points) or min(-heights.min(), heights.max()) <= 1e-9 * np.ptp(heights):
        raise LarvizError("The plane does not pass through the result.")
    scene, formula = results.editable(scene, formula)
    scene, normal = results.plain(scene, formula), plane.normal
    level = Sum.fixed(plane.origin @ normal)
    if axis_of(normal) is not None:
        level = height_along(following.pinned(scene, formula, plane.origin), normal)
    translate = written_point(stepped(fixed_point((0, 0, 0)), normal, level))
    cutter = results.node("Split", "halfspace", rotate=Frame.facing(normal).rotate, translate=translate)
    scene, name = results.added(scene, cutter)
    axis, halves = int(np.abs(normal).argmax()), []
    for side, sign in zip(_SIDES[axis][:: int(np.sign(normal[axis]))], "&-"):
        wanted = side if formula == "result" else f"{formula}_{side}"
        scene, half = results.with_result(scene, wanted, f"{quote(formula)} {sign} {quote(name)}")
        halves.append(half)
    return scene, (halves[0], halves[1])


def other_halves(scene: Scene, formula: str) -> list[str]:
    """The other formulas that are cut by a halfspace that this one is cut by."""

    def planes(text: str) -> set[str]:
        return {name for name in results.operand_names(text) if name in scene and scene[name].type == "halfspace"}

    own = planes(scene.named_formulas.get(formula, "none"))
    return [name for name, text in scene.named_formulas.items() if name != formula and own & planes(text)]
