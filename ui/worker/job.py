"""One job of the worker: from a scene to its algebra and the arrays that draw it."""

import contextlib
import time
import warnings
from collections.abc import Callable, Sequence

import numpy as np

from larviz.algebra.algebra import arrange_solids
from larviz.arrangement.core.solid import Solid
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats.meshes import OpenMeshError
from larviz.scene import build
from larviz.scene.model import Scene
from larviz.scene.terms import Leaf, terms
from larviz.scene.values import scene_tolerance, world_placement

from ..common.wording import cause, warning_texts
from ..display.model import build_model
from ..display.outlines import outline_solids, placed
from .messages import Answer, Built, Message, Progress

# The share of the progress bar at which the arrangement proper starts and ends.
FIRST, LAST = 0.05, 0.85
MANY_ATOMS = 1000


def arrange(number: int, scene: Scene, send: Callable[[Message], None]) -> Answer:
    def report(stage: str, share: float) -> None:
        send(Progress(number, stage, share))

    started = time.perf_counter()
    found = terms(scene)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", LarvizWarning)
        report("reading", 0)
        solids, problems, open_edges = _solids(scene, found.leaves)
        outlines = outline_solids(solids)
        send(Built(number, outlines, problems, open_edges, warning_texts(caught)))
        caught.clear()
        algebra = arrange_solids(
            solids,
            definitions=found.definitions,
            tolerance=scene_tolerance(scene),
            progress=lambda stage, share: report(stage, FIRST + (LAST - FIRST) * share),
        )
        report("triangulating", LAST)
        model = build_model(algebra, outlines)
        if algebra.atom_count > MANY_ATOMS:
            # What at(…) needs is made on first use. At the first click, that would stall the window.
            with contextlib.suppress(LarvizError):
                algebra.locate(algebra.interior_points[1].tolist())
        report("drawing", 1)
    return Answer(number, algebra, model, warning_texts(caught), time.perf_counter() - started)


def _solids(scene: Scene, leaves: Sequence[Leaf]) -> tuple[list[Solid], dict[int, str], np.ndarray]:
    """A solid that cannot be built stands empty, so that the rest shows while it is mended."""
    faults: dict[str, str] = {}
    open_edges = [np.zeros((0, 2, 3))]

    def note(name: str, error: LarvizError) -> None:
        # The window names the node itself, since it may be renamed while the fault lasts.
        faults[name] = cause(error, name)
        if isinstance(error, OpenMeshError):
            open_edges.append(placed(error.edges, world_placement(scene, name).floats))

    solids = build.solids(scene, note)
    problems = {
        index: faults[node.name]
        for index, leaf in enumerate(leaves)
        for node in leaf.node.walk()
        if node.name in faults
    }
    return solids, problems, np.concatenate(open_edges)
