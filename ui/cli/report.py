"""What `larviz eval` and `larviz export` print: one summary, as JSON or as a table."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from larviz.algebra.algebra import Algebra
from larviz.algebra.result import Result
from larviz.booleans.part import Part
from larviz.formulas.wording import shown

_MEASURES = {2: ("area", "perimeter"), 3: ("volume", "area")}


def summary(algebra: Algebra, results: Mapping[str, Result], seconds: Mapping[str, float]) -> dict[str, Any]:
    vertices, edges, faces = map(int, algebra.complex.counts[:3])
    atoms = int(algebra.atom_count)
    return {
        "dimension": algebra.dimension,
        "arrangement": {
            "vertices": vertices,
            "edges": edges,
            "faces": faces if algebra.dimension == 3 else atoms,
            "atoms": atoms,
        },
        "atoms": _atoms(algebra),
        "results": {name: _measures(result, algebra.dimension) for name, result in results.items()},
        "tolerance": float(algebra.tolerance),
        "moved": float(algebra.moved),
        "seconds": {stage: round(time, 6) for stage, time in seconds.items()},
    }


def parts_summary(dimension: int, parts: Mapping[str, Part], seconds: Mapping[str, float]) -> dict[str, Any]:
    results = {
        name: {key: getattr(part, key) for key in (*_MEASURES[dimension], "bodies", "euler", "bounded")}
        | {"triangles": len(part._surface.triangles)}
        for name, part in parts.items()
    }
    return {"dimension": dimension, "results": results, "seconds": {key: round(x, 6) for key, x in seconds.items()}}


def _atoms(algebra: Algebra) -> list[dict[str, Any]]:
    inside = algebra._atoms.arrangement.members[1:].sorted_indices()  # Dense, it would be atoms times solids.
    names = np.array(algebra.solids, dtype=object)[inside.indices].tolist()
    ends = inside.indptr[1:].tolist()
    key = _MEASURES[algebra.dimension][0]
    rows = zip(algebra.sizes[1:].tolist(), [0, *ends], ends)
    return [{key: size, "solids": names[start:end]} for size, start, end in rows]


def _measures(result: Result, dimension: int) -> dict[str, Any]:
    sizes = {key: getattr(result, key) for key in _MEASURES[dimension]}
    return {
        "atoms": int(result.bits[1:].sum()),
        "bodies": int(result.bodies),
        "bounded": bool(result.bounded),
        **{key: None if size is None else float(size) for key, size in sizes.items()},
        **dict(zip(("vertices", "edges", "faces"), map(int, result.counts))),
        "euler": int(result.euler),
    }


def as_json(report: Mapping[str, Any]) -> str:
    """One line for each top key."""
    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in report.items()) + "\n}"


def as_table(report: Mapping[str, Any]) -> str:
    head: list[str] = []
    columns: tuple[str, ...] = (*_MEASURES[report["dimension"]], "bodies", "euler", "triangles")
    if counts := report.get("arrangement"):
        cells = ", ".join(f"{key} {counts[key]:,}" for key in ("atoms", "faces", "edges", "vertices"))
        tolerance = f"{report['tolerance']:.3g}" if report["tolerance"] else "0 (exact)"
        moved = f"points moved by up to {report['moved']:.3g}" if report["moved"] else "nothing moved"
        head = [f"{report['dimension']}D arrangement: {cells}", f"Tolerance {tolerance}; {moved}", ""]
        columns = (*columns[:2], "atoms", "bodies", "faces", "edges", "vertices", "euler")
    times = ", ".join(f"{stage} {time:.3f} s" for stage, time in report["seconds"].items())
    return "\n".join([*head, *table("formula", columns, report["results"]), "", times])


def table(title: str, columns: Sequence[str], named: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The lines of a table with a row for each name."""
    rows = [[title, *columns]]
    for name, measures in named.items():
        printable = "".join(letter if letter.isprintable() else " " for letter in shown(name, 60))
        rows.append([printable, *(_cell(measures[column]) for column in columns)])
    first, *widths = (max(map(len, column)) for column in zip(*rows))
    return ["  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows]


def _cell(value: float | None) -> str:
    return "unbounded" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:.8g}"
