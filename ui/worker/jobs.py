"""The jobs of a worker: from a scene to its atoms, to one result, or to a frame, each with the arrays that draw it."""

import contextlib
import time
import warnings
from collections.abc import Callable

import numpy as np

from larviz.arrangement.core.memory import require
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats.meshes import OpenMeshError
from larviz.preview.changes import sharing
from larviz.preview.follower import Follower
from larviz.scene.build import Builder
from larviz.scene.model import Scene
from larviz.scene.picks import follow_picks
from larviz.scene.results import build_all
from larviz.scene.values import world_placement

from ..common.wording import cause, warning_texts
from ..display.model import build_model
from ..display.outlines import Outlines, outline_solids, placed
from ..display.scenes import part_model
from .finished import Finished
from .frames import Framer
from .messages import Arranged, Built, Ending, Follow, Frame, Job, Message, Progress, Solve, Solved

# The share of the progress bar at which the work between reading and drawing starts and ends.
FIRST, LAST = 0.05, 0.85
MANY_ATOMS = 1000
# For each triangle of the atoms: its model is here, in the pipe and in the window at once, beside the one before.
DRAWN_BYTES = 2500
SHOWN = "the formula"  # what messages call the one that is drawn


class Jobs:
    """Runs the jobs of one process, one after another."""

    def __init__(self, send: Callable[[Message], None]) -> None:
        self._send, self._scene, self._number, self._started = send, Scene(), 0, 0.0
        self._solved_scene = self._base = self._scene  # before a gesture, and during it
        self._follower, self._framer = Follower(), Framer()
        self._caught: list[warnings.WarningMessage] = []

    def run(self, number: int, job: Job) -> Ending:
        self._number, self._started = number, time.perf_counter()
        if job.scene is not None:
            self._scene = self._base = sharing(self._scene, job.scene)
        with warnings.catch_warnings(record=True) as self._caught:
            warnings.simplefilter("always", LarvizWarning)
            if isinstance(job, Follow):
                return self._follow(job)
            return self._solve(job) if isinstance(job, Solve) else self._arrange()

    def _follow(self, job: Follow) -> Frame:
        # Picked edges follow their solids here as they will in the edit that ends the gesture.
        if job.scene is not None:
            self._base = follow_picks(self._solved_scene, self._scene)
        changed = follow_picks(self._solved_scene, job.changed)
        preview = self._follower.preview(self._base, changed, job.formula, job.expected, self._reporter(0, 1))
        return self._framer.of(self._number, preview)

    def _solve(self, job: Solve) -> Solved:
        self._solved_scene = self._scene
        builder, outlines = self._make_solids()
        parts = build_all(builder, {**job.others, SHOWN: job.formula}, self._reporter(FIRST, LAST))
        self._report("triangulating", LAST)
        part = parts.pop(SHOWN)
        model = part_model(part, builder.terms.leaves, outlines)
        others = {name: Finished(other) for name, other in parts.items()}
        return Solved(self._number, Finished(part), model, others, warning_texts(self._caught), self._seconds)

    def _arrange(self) -> Arranged:
        builder, outlines = self._make_solids()
        algebra = builder.arrange(self._reporter(FIRST, LAST))
        self._report("triangulating", LAST)
        require(len(algebra.tessellation.triangles), DRAWN_BYTES, "triangles")
        model = build_model(algebra, outlines)
        if algebra.atom_count > MANY_ATOMS:
            # What at(…) needs is made on first use. At the first click, that would stall the window.
            with contextlib.suppress(LarvizError):
                algebra.locate(algebra.interior_points[1].tolist())
        return Arranged(self._number, algebra, model, warning_texts(self._caught), self._seconds)

    def _make_solids(self) -> tuple[Builder, Outlines]:
        """A solid that cannot be built stands empty, so that the rest shows while it is mended."""
        faults: dict[str, str] = {}
        open_edges = [np.zeros((0, 2, 3))]

        def note(name: str, error: LarvizError) -> None:
            # The window names the node itself, since it may be renamed while the fault lasts.
            faults[name] = cause(error, name)
            if isinstance(error, OpenMeshError):
                open_edges.append(placed(error.edges, world_placement(self._scene, name).floats))

        self._report("reading", 0)
        builder = Builder(self._scene, note)
        outlines = outline_solids(builder.solids())
        leaves = enumerate(builder.terms.leaves if faults else ())
        problems = {
            index: faults[node.name] for index, leaf in leaves for node in leaf.node.walk() if node.name in faults
        }
        self._send(Built(self._number, outlines, problems, np.concatenate(open_edges), warning_texts(self._caught)))
        self._caught.clear()
        return builder, outlines

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    def _report(self, stage: str, share: float) -> None:
        self._send(Progress(self._number, stage, share))

    def _reporter(self, first: float, last: float) -> Callable[[str, float], None]:
        # It keeps this job's number, so that a thread that outlives the job is told to stop.
        number = self._number
        return lambda stage, share: self._send(Progress(number, stage, first + (last - first) * share))
