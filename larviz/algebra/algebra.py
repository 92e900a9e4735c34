"""The Boolean algebra over the atoms of an arrangement."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from os import PathLike

import numpy as np
from scipy import sparse

from larviz.algebra.atoms import Atoms, frozen
from larviz.algebra.contacts import contacts
from larviz.algebra.point_sets import Measures
from larviz.algebra.result import Result
from larviz.algebra.tessellation import Tessellation
from larviz.arrangement import pipeline
from larviz.arrangement.core.solid import Solid
from larviz.arrays import NO_IDS, mask_of, offsets
from larviz.chain.complex import ChainComplex
from larviz.errors import LarvizError, LarvizWarning
from larviz.formulas.bits import pack
from larviz.formulas.names import Combination, Definition, Namespace
from larviz.formulas.shorten import formula_for
from larviz.formulas.syntax import parse

Cells = Result | np.ndarray | Iterable[int]


class Algebra:
    """Space cut into cells, with the names that stand for sets of them. Cell 0 is the outer one; the rest are atoms."""

    def __init__(self, atoms: Atoms, solids: Sequence[str], definitions: Mapping[str, Definition]) -> None:
        self._atoms, self._definitions = atoms, dict(definitions)
        self.solids = tuple(solids)
        self._numbers = {name: number for number, name in enumerate(self.solids)}
        bits = dict(zip(self.solids, atoms.solids, strict=True))
        self._names = Namespace(bits, self._definitions, atoms.universe, atoms.locate)

    def __repr__(self) -> str:
        return f"<Algebra of {len(self.solids)} solids and {self.atom_count} atoms in {self.dimension}D>"

    def evaluate(self, formula: str) -> Result:
        """The result of a formula over the names of solids, groups and named formulas."""
        packed = self._names.evaluate(formula)
        steps = parse(formula)
        return (
            self[steps[0].name]
            if len(steps) == 1 and steps[0].kind == "name"
            else Result(self._atoms, self.solids, packed)
        )

    def __getitem__(self, name: str) -> Result:
        """A solid, a group or a named formula."""
        return Result(self._atoms, self.solids, self._names.lookup(name), self._united(name))

    def __contains__(self, name: object) -> bool:
        return name in self._numbers or name in self._definitions

    def __iter__(self) -> Iterator[str]:
        """The names of the solids, then those of the groups and the named formulas."""
        return iter((*self.solids, *self._definitions))

    def __len__(self) -> int:
        return len(self.solids) + len(self._definitions)

    def __bool__(self) -> bool:
        return True

    def contacts(self, names: Iterable[str] | None = None) -> dict[tuple[str, str], Measures]:
        """For each pair of solids whose closures meet, in the order of the tree: the measures of what they share.

        With `names`, the same for those solids, groups and named formulas.
        """
        if isinstance(names, str):
            raise LarvizError("contacts are between two or more names; give a list of them")
        found, members, lines = self._atoms.strata, self._atoms.arrangement.members, self._atoms.strata.lines
        chosen = self.solids if names is None else tuple(names)
        if names is not None:
            results = [self[name] for name in chosen]
            members = _columns([np.flatnonzero(result.bits) for result in results], self._atoms.count)
            lines = lines @ _columns([result._named for result in results], len(self.solids))
        return {
            (chosen[first], chosen[second]): shared
            for (first, second), shared in contacts(found, members, lines).items()
        }

    def _united(self, name: str) -> list[int]:
        """The solids that a name stands for the plain union of, if any solid is loose lines."""
        found, seen, stack = [], set(), [name] if self._atoms.arrangement.lines.nnz else []
        while stack:
            if (name := stack.pop()) in self._numbers:
                found.append(self._numbers[name])
            elif name not in seen and (meaning := self._definitions.get(name)) is not None:
                seen.add(name)
                if isinstance(meaning, Combination):
                    stack += meaning.operands if meaning.op == "union" else ()
                elif all(step.kind in ("name", "union") for step in parse(meaning)):
                    stack += [step.name for step in parse(meaning) if step.kind == "name"]
        return found

    def select(self, cells: Cells) -> Result:
        """The result made of some cells, given as ids or as a (cells,) mask."""
        if isinstance(cells, Result):
            return Result(self._atoms, self.solids, 0) | cells
        chosen, count = np.asarray(cells if isinstance(cells, np.ndarray) else list(cells)), self._atoms.count
        if chosen.dtype != bool:
            if chosen.size and (chosen.dtype.kind not in "iu" or chosen.min() < 0 or chosen.max() >= count):
                raise LarvizError(f"cells are whole numbers from 0 to {count - 1}")
            chosen = mask_of(chosen.astype(np.intp), count)
        if chosen.shape != (count,):
            raise LarvizError(f"a mask needs one entry for each of the {count} cells, the outer one first")
        return Result(self._atoms, self.solids, pack(chosen))

    def formula_for(self, cells: Cells) -> str:
        """A short formula over the names of solids and groups that gives exactly these cells."""
        groups = [name for name, meaning in self._definitions.items() if isinstance(meaning, Combination)]
        terms = {name: self._names.lookup(name) for name in (*self.solids, *groups)}
        return formula_for(self.select(cells).bits, terms, self._atoms.short_point, taken=self._definitions)

    def locate(self, point: Sequence[float]) -> int:
        """The cell that holds a point. A point on a boundary between two is an error."""
        return self._atoms.locate(point)

    def save_atoms(self, path: str | PathLike[str], explode: float = 0.0, cells: Cells | None = None) -> None:
        """Write atoms as named, coloured objects. `explode` 1 doubles each one's distance from the middle."""
        from larviz.algebra.export import save_atoms

        if not math.isfinite(explode):
            raise LarvizError("explode must be a finite number")
        chosen = np.arange(1, self._atoms.count) if cells is None else self.select(cells).atoms
        save_atoms(path, self._atoms, self.solids, chosen, explode)

    def renamed(self, solids: Sequence[str], definitions: Mapping[str, Definition]) -> "Algebra":
        """The same cells under other names. For the window; not public."""
        return Algebra(self._atoms, solids, definitions)

    @property
    def dimension(self) -> int:
        """2 for a flat scene, else 3."""
        return self._atoms.dimension

    @property
    def atom_count(self) -> int:
        """How many bounded cells there are."""
        return self._atoms.count - 1

    @property
    def complex(self) -> ChainComplex:
        """The points, and the boundary matrices of the arrangement."""
        return self._atoms.complex

    @property
    def membership(self) -> np.ndarray:
        """(cells, solids) bool."""
        return self._atoms.membership

    @property
    def sizes(self) -> np.ndarray:
        """(cells,) volumes, or in the plane areas. The outer cell's is infinite."""
        return frozen(self._atoms.merged.sizes)

    @property
    def facet_sizes(self) -> np.ndarray:
        """The area of each face, or in the plane the length of each edge."""
        return frozen(self._atoms.merged.facet_sizes)

    @property
    def centroids(self) -> np.ndarray:
        """(cells, 3) centres of mass, which need not lie inside their cells."""
        return self._atoms.centroids

    @property
    def interior_points(self) -> np.ndarray:
        """(cells, dimension) a point inside each cell."""
        return self._atoms.interior[0]

    @property
    def tessellation(self) -> Tessellation:
        """The triangles of all faces. For the window; not public."""
        return self._atoms.tessellation

    @property
    def tolerance(self) -> float:
        """The largest tolerance of any solid."""
        return self._atoms.tolerance

    @property
    def moved(self) -> float:
        """The furthest that snapping or merging moved anything."""
        return self._atoms.arrangement.moved

    @property
    def checks(self) -> dict[str, bool]:
        """The invariants of the complex, by name. The slower ones are tested when this is first asked for."""
        return dict(self._atoms.checks)


def _columns(rows: Sequence[Sequence[int] | np.ndarray], height: int) -> sparse.csc_array:
    """True at these rows of each column."""
    indices = np.concatenate([NO_IDS, *(np.asarray(own, dtype=np.intp) for own in rows)])
    entries = np.ones(len(indices), dtype=bool), indices, offsets(np.array([len(own) for own in rows], dtype=np.intp))
    return sparse.csc_array(entries, shape=(height, len(rows)))


def arrange_solids(
    solids: Sequence[Solid],
    *,
    definitions: Mapping[str, Definition] | None = None,
    tolerance: float | None = None,
    progress: pipeline.Progress | None = None,
    executor: Executor | None = None,
) -> Algebra:
    atoms = Atoms(pipeline.arrange(solids, tolerance, progress or pipeline.silent, executor))
    for solid, cells in zip(solids, atoms.solids):
        if not cells and solid.shape.encloses:
            warn_of_nothing(solid.name)
    return Algebra(atoms, [solid.name for solid in solids], definitions or {})


def warn_of_nothing(name: str) -> None:
    text = f'"{name}" holds nothing: it encloses no space, or is thinner than the tolerance'
    warnings.warn(text, LarvizWarning, stacklevel=3)
