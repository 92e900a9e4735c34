"""From the scenes of a gesture to its frames. What does not move is worked out once."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cache

from larviz.arrangement.core.solid import Solid
from larviz.arrangement.pipeline import Progress, silent
from larviz.booleans.solve import solutions
from larviz.booleans.tree import Tree, leaves
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.syntax import parse
from larviz.preview.operands import NOTHING, moving_operand, with_constant, with_solids
from larviz.preview.patches import Mover, Patch, cut_patch
from larviz.preview.walls import Wall
from larviz.scene.build import Builder
from larviz.scene.leaves import Terms, operands, placed_key
from larviz.scene.model import Scene
from larviz.scene.trees import Signed, Trees
from larviz.scene.values import scene_tolerance


@dataclass(frozen=True)
class Preview:
    """The result of one scene of a gesture: the outside wall, with a patch."""

    outside: Wall
    inside: Wall
    mover: Mover
    patch: Patch
    moved: list[Solid]  # the solids that the gesture changes, in the formula or not


@dataclass(frozen=True)
class _Solids:
    by_name: dict[str, Solid]
    marks: dict[str, Hashable]  # equal where a solid is the same shape in the same place
    faults: dict[str, LarvizError]  # of the solids that stand empty

    @staticmethod
    def of(builder: Builder, faults: Mapping[str, LarvizError]) -> "_Solids":
        """`faults` is filled by the builder, by the names of nodes."""
        pairs = list(zip(builder.terms.leaves, builder.solids()))
        return _Solids(
            {solid.name: solid for _, solid in pairs},
            # How far a halfspace reaches depends on the others, and is not in its key.
            {leaf.name: (leaf.endless and solid.shape, *placed_key([leaf])) for leaf, solid in pairs},
            {leaf.name: faults[node.name] for leaf, _ in pairs for node in leaf.node.walk() if node.name in faults},
        )

    def __or__(self, newer: "_Solids") -> "_Solids":
        faults = {name: fault for name, fault in self.faults.items() if name not in newer.by_name}
        return _Solids(self.by_name | newer.by_name, self.marks | newer.marks, faults | newer.faults)

    def unlike(self, other: "_Solids") -> set[str]:
        known = other.marks.get
        return {name for name, mark in self.marks.items() if mark is not known(name) and mark != known(name)}


@dataclass(frozen=True)
class _Plan:
    """It holds for as long as only the `moving` solids change."""

    meaning: object  # the formula, with all that its names stand for
    solids: _Solids
    moving: frozenset[str]
    operand: Tree
    outside: Wall
    inside: Wall


class Follower:
    """If the solids that move are one operand of the formula, a frame cuts only that. Any other edit is built."""

    def __init__(self) -> None:
        self._base: tuple[Scene, Terms, _Solids] | None = None
        self._last: _Solids | None = None
        self._plan: _Plan | None = None
        self._mover: tuple[Tree, list[Solid], Wall] | None = None  # an operand, the solids it was solved with, its wall

    def preview(
        self, base: Scene, changed: Scene, formula: str, expected: Collection[str] = (), progress: Progress = silent
    ) -> Preview:
        """Of `base` with the solids of `changed`, as `Changes` finds them. The `expected` solids are about to move."""
        if self._base is None or self._base[0] is not base:
            self._base = base, *_built(base, remember=True)
        _, level, solids = self._base
        newer = _built(changed, remember=False)[1]
        solids, tolerance, plan = solids | newer, scene_tolerance(base), self._plan
        moved = {*newer.by_name, *expected} or (solids.unlike(self._last) if self._last else set())
        self._last = solids
        for name in moved.intersection(solids.faults):
            raise solids.faults[name]
        meaning = formula, level.definitions, tolerance
        if plan is None or plan.meaning != meaning or not moved | solids.unlike(plan.solids) <= plan.moving:
            plan = self._plan = _planned(meaning, level, solids, frozenset(moved), progress)
        mover = self._moved(plan.operand, solids.by_name, tolerance, progress)
        patch = cut_patch(plan.outside, plan.inside, mover, tolerance)
        shown = [solid for name, solid in solids.by_name.items() if name in moved or name in plan.moving]
        return Preview(plan.outside, plan.inside, mover, patch, shown)

    def _moved(self, operand: Tree, solids: Mapping[str, Solid], tolerance: float | None, progress: Progress) -> Mover:
        """The operand is solved again only if it has changed in itself, and not just been moved."""
        now = [solids[solid.name] for solid in leaves(operand)]
        if not now:
            return _no_mover()
        motion = _common_motion(self._mover[1], now) if self._mover and self._mover[0] is operand else None
        if self._mover is None or motion is None:
            # A lone solid is solved in its own coordinates, where its numbers are shortest.
            motion = now[0].placement if len(now) == 1 else Affine.identity()
            own = [replace(now[0], placement=Affine.identity())] if len(now) == 1 else now
            tree = with_solids(operand, {solid.name: solid for solid in own})
            self._mover = operand, own, _wall(Signed(tree), tolerance, progress)
        return Mover(self._mover[2], replace(now[0], placement=motion))


@cache
def _no_mover() -> Mover:
    wall = _wall(Signed(NOTHING), None, silent)
    return Mover(wall, Solid("", wall.shape, Affine.identity()))


def _built(scene: Scene, remember: bool) -> tuple[Terms, _Solids]:
    faults: dict[str, LarvizError] = {}
    builder = Builder(scene, faults.__setitem__, remember=remember)
    return builder.terms, _Solids.of(builder, faults)


def _planned(
    meaning: tuple[str, object, float | None], level: Terms, solids: _Solids, moving: frozenset[str], progress: Progress
) -> _Plan:
    formula, _, tolerance = meaning
    tree, complemented = Trees(level, list(solids.by_name.values()), tolerance).of(formula)
    # Any solid may bound the atom that an at(…) names.
    located = level.locates(level.reached(operands(formula))) or any(step.kind == "at" for step in parse(formula))
    used = not moving.isdisjoint(solid.name for solid in leaves(tree))
    operand = moving_operand(tree, moving) if used and not located else None
    if operand is None:
        whole = _wall(Signed(tree, complemented), tolerance, progress)
        return _Plan(meaning, solids, frozenset() if used or located else moving, NOTHING, whole, whole)
    sides = (with_constant(tree, operand, everything) for everything in (False, True))
    outside, inside = (_wall(Signed(side, flipped != complemented), tolerance, progress) for side, flipped in sides)
    return _Plan(meaning, solids, moving, operand, outside, inside)


def _wall(signed: Signed, tolerance: float | None, progress: Progress) -> Wall:
    return Wall.of(solutions([signed.tree], tolerance, progress)[0], signed.complemented)


def _common_motion(then: list[Solid], now: list[Solid]) -> Affine | None:
    """The one map that takes each solid from then to now, if there is one."""
    if any(old.shape is not new.shape or old.tolerance != new.tolerance for old, new in zip(then, now)):
        return None
    first = then[0].placement
    motion = now[0].placement if first == Affine.identity() else now[0].placement @ first.inverse()
    return motion if all(motion @ old.placement == new.placement for old, new in zip(then[1:], now[1:])) else None
