"""Work out many independent steps in one arrangement, each in a room of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from larviz.algebra.algebra import warn_of_nothing
from larviz.arrangement import pipeline
from larviz.arrangement.core.measure import cell_sizes
from larviz.arrangement.core.placing import float_matrices, made_points, placed_points
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.merge.slivers import smoothed, thin_cells
from larviz.arrangement.prepare.assemble import assemble_rooms
from larviz.arrays import length, mask_of, offsets, sort_keys
from larviz.booleans import expressions
from larviz.booleans.boundary import boundary
from larviz.booleans.steps import Expression, Step, shape_of
from larviz.exact import homogeneous
from larviz.exact.points import Points


@dataclass(frozen=True)
class Outcome:
    """The results of a batch. It has no reference to the batch, so it is small to send back from another process."""

    faces: Faces  # a solid for each step
    first_points: np.ndarray  # (steps + 1,)
    xyz: np.ndarray  # (3, p)
    origin: np.ndarray  # (p,) the point of the batch that each is, or was moved from; -1 for one made by cutting
    fresh: np.ndarray  # the points that were made or moved
    exact: np.ndarray  # (4, fresh)
    empty: np.ndarray  # the solids that hold nothing


@dataclass(frozen=True)
class Batch:
    """Calling it gives its `Outcome`."""

    solids: list[Solid]
    points: Points
    first_solids: np.ndarray  # (steps + 1,)
    first_leaves: np.ndarray  # (solids + 1,) where each solid starts in `leaves`
    leaves: np.ndarray  # the place in `tolerances` of each leaf of each solid
    first_tolerances: np.ndarray  # (steps + 1,)
    tolerances: Tolerances
    expressions: list[Expression]
    senses: np.ndarray | None

    @staticmethod
    def of(steps: Sequence[Step]) -> "Batch":
        """For steps of one dimension, whose operands are worked out."""
        solids = [
            Solid(name, shape_of(source), placement)
            for step in steps
            for name, source, placement in zip(step.names, step.sources, step.placements)
        ]
        firsts = offsets(np.array([len(step.tolerances.own) for step in steps]))
        return Batch(
            solids,
            placed_points(solids, float_matrices(solids)),
            offsets(np.array([len(step.sources) for step in steps])),
            offsets(np.array([len(own) for step in steps for own in step.leaves])),
            np.array(
                [leaf + first for step, first in zip(steps, firsts.tolist()) for own in step.leaves for leaf in own]
            ),
            firsts,
            Tolerances.joined([step.tolerances for step in steps]),
            [step.expression for step in steps],
            None if all(step.snaps == "all" for step in steps) else np.concatenate([step.senses for step in steps]),
        )

    def __call__(self, progress: pipeline.Progress = pipeline.silent) -> Outcome:
        count, given = len(self.expressions), len(self.points)
        rooms = np.repeat(np.arange(count), np.diff(self.first_solids))
        assembly = assemble_rooms(self.solids, self.points, rooms, self.first_leaves, self.leaves, self.tolerances)
        found = pipeline.partition(replace(assembly, senses=self.senses), progress)
        cells, points, faces, face = (
            found.cells,
            found.cells.points,
            found.cutting.faces,
            found.cutting.pieces.first_face,
        )
        sizes = cell_sizes(points.xyz, cells.facets, found.normals, cells.sides, cells.count, cells.dimension)
        areas = length(found.normals)
        thin = thin_cells(cells.sides, sizes, areas, found.traits)[0]
        inside = expressions.inside(found.members, self.expressions, self.first_solids.tolist())
        inside = smoothed(inside, thin, cells.sides, areas)
        leaves = faces.leaf[face] - self.first_tolerances[faces.room[face]]
        result = boundary(cells, inside, faces.room[face], leaves, found.traits.pane)

        room = np.full(len(points), -1)
        room[result.anchors], room[result.tails] = result.solid, result.solid[result.owners]
        used = np.flatnonzero(room >= 0)
        used = used[sort_keys(room[used])[0]]
        numbers = np.empty(len(points), dtype=np.intp)
        numbers[used] = np.arange(len(used))
        fresh = np.flatnonzero((used >= given) | mask_of(found.cutting.snapped.moved, len(points))[used])
        holding = found.members.indices[np.repeat(~thin, np.diff(found.members.indptr))]
        return Outcome(
            result.renumbered(numbers),
            offsets(np.bincount(room[used], minlength=count)),
            points.floats(used),
            np.where(used < given, used, -1),
            fresh,
            points.exact(used[fresh]),
            np.flatnonzero(~mask_of(holding, len(self.solids))),
        )

    def keep(self, outcome: Outcome, steps: Sequence[Step]) -> None:
        """Give each step its result."""
        sources = [source for step in steps for source in step.sources]
        for solid in outcome.empty.tolist():
            if isinstance(shape := sources[solid], Shape) and shape.encloses:
                warn_of_nothing(self.solids[solid].name)
        made = (outcome.origin < 0) | mask_of(made_points(self.solids), len(self.points))[outcome.origin]
        columns = np.full(len(outcome.origin), -1)
        columns[outcome.fresh] = np.arange(len(outcome.fresh))
        table = Points(outcome.xyz, _Places(self.points, outcome.origin, columns, outcome.exact), self.points.magnitude)
        bounds = outcome.first_points.tolist()
        for step, faces, start, stop in zip(steps, outcome.faces.by_solid(outcome.first_points), bounds, bounds[1:]):
            step.result = Shape(step.dimension, table.window(start, stop), faces, made=made[start:stop])


@dataclass(frozen=True)
class _Places:
    """The exact points of a batch's results."""

    given: Points
    origin: np.ndarray
    columns: np.ndarray  # where each is among the `fresh` points, or -1
    fresh: np.ndarray

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        exact, columns = np.empty((4, len(ids)), dtype=object), self.columns[ids]
        exact[:, columns < 0] = self.given.exact(self.origin[ids[columns < 0]])
        # In lowest terms a point is the meet of three of the leaves' planes, however often its edge has been cut.
        exact[:, columns >= 0] = homogeneous.reduced(self.fresh.take(columns[columns >= 0], axis=1))
        return exact
