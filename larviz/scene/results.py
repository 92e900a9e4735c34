"""From a scene straight to the solids that its formulas stand for."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor

from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.pipeline import Progress, silent
from larviz.booleans.part import Part
from larviz.booleans.solve import solutions
from larviz.booleans.tree import Tree, leaves
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.syntax import FormulaError, parse
from larviz.scene.build import Builder, as_scene
from larviz.scene.check import formula_texts
from larviz.scene.leaves import operands
from larviz.scene.model import Node, Scene, blaming
from larviz.scene.trees import Trees
from larviz.scene.values import scene_tolerance


def build(
    scene: Scene | Node | Iterable[Node],
    formula: str | None = None,
    *,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Part:
    """The solid of one formula of a scene, or of some nodes, by the quickest way: without all the atoms.

    `formula` is a name or a text, by default the scene's first. `progress` is told the stage and the fraction done.
    `executor` works out independent subtrees; without one they share this machine's cores.
    """
    builder = Builder(as_scene(scene))
    texts = formula_texts(builder.scene, None if formula is None else [formula])
    if not texts:
        raise LarvizError("The scene has no formula. Give one.")
    name = next(iter(texts))
    return build_all(builder, {name: texts[name]}, progress, executor)[name]


def build_all(
    builder: Builder, texts: Mapping[str, str], progress: Progress | None = None, executor: Executor | None = None
) -> dict[str, Part]:
    """The solid of each formula, by its name. What they have in common is worked out once."""
    progress, tolerance = progress or silent, scene_tolerance(builder.scene)
    progress("prepare", 0.0)
    trees, signed = Trees(builder.terms, builder.solids(needed_names(texts)), tolerance), {}
    with blaming(builder.scene.path):
        for name, text in texts.items():
            try:
                signed[name] = trees.of(text)
            except FormulaError as error:
                raise error.within(name) from None
        nothing = Solid("", Shape.empty(builder.terms.dimension or 3), Affine.identity())
        wanted = [tree if leaves(tree) else nothing for tree, _ in signed.values()]
        found = solutions(wanted, tolerance, progress, executor)
    progress("done", 1.0)
    return {name: Part(solution, not signed[name].complemented) for name, solution in zip(texts, found)}


def needed_names(texts: Mapping[str, str]) -> list[str] | None:
    """The names that formulas use; None if they have an `at(…)`, whose atom any solid may bound."""
    if any(step.kind == "at" for text in texts.values() for step in parse(text)):
        return None
    return [name for text in texts.values() for name in operands(text)]


def part_of(tree: Tree, tolerance: float | None = None, progress: Progress = silent) -> Part:
    """The solid of a bare tree."""
    return Part(solutions([tree], tolerance, progress)[0])
