"""Read a DXF file as loops and loose lines."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import precision
from larviz.formats.dxf import joining, records
from larviz.formats.dxf.curves import Options
from larviz.formats.dxf.placing import Layout
from larviz.formats.meeting import Stroke, meet
from larviz.formats.text import FilePath, naming, read_bytes

UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
# Millimetres, for each value of $INSUNITS that a part or a building may have.
_STATED_UNITS = {0: 1.0, 1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 7: 1e6, 8: 25.4e-6, 9: 0.0254, 10: 914.4}
_STATED_UNITS |= {11: 1e-7, 12: 1e-6, 13: 1e-3, 14: 100.0, 15: 1e4, 16: 1e5, 21: 1200000 / 3937, 22: 100000 / 3937}
# Ends meet across a gap of this share of the drawing's diagonal. OpenSCAD goes by a grid of 1/1024 instead.
_REACH, _OPENSCAD_REACH = 2e-4, 2 / 1024


@dataclass(frozen=True, eq=False)
class Drawing:
    """In millimetres. Each loop is (n,) complex and does not repeat its first point; `lines` is (k, 2) complex."""

    loops: list[np.ndarray]
    lines: np.ndarray
    precision: float


def read_dxf(path: FilePath, options: Options | None = None) -> Drawing:
    """The model space as seen from above: the loops that its curves close, and the sides of the other curves."""
    data, options = read_bytes(path), options or Options()
    with naming(path), np.errstate(all="ignore"):  # what overflows is refused as too large
        sections = records.sections(data)
        layout = Layout(sections, options)
        notes = [*_skipped(layout, options), *layout.notes]
        drawing = _joined(layout, _unit(sections, options), options, notes)
    for note in notes:
        warnings.warn(f"{Path(path).name}: {note}", LarvizWarning, stacklevel=2)
    return drawing


def _unit(sections: Mapping[str, Sequence[records.Record]], options: Options) -> float:
    if options.units or options.openscad:
        return UNITS[options.units or "mm"]
    stated = next((record.flags() for record in sections.get("HEADER", ()) if record.kind == "$INSUNITS"), 0)
    if stated not in _STATED_UNITS:
        raise LarvizError(f'its unit, number {stated} of $INSUNITS, is not one for a part; set "units"')
    return _STATED_UNITS[stated]


def _skipped(layout: Layout, options: Options) -> Iterator[str]:
    """What is to be said of the entities that were left out."""
    if options.layer and not layout.curves and not layout.skipped:
        note = f'nothing is on the layer "{options.layer[:60]}"; it has {", ".join([*layout.layers][:12]) or "none"}'
        if not options.openscad:
            raise LarvizError(note)
        yield note
    elif not layout.curves:
        yield "it has no lines or curves"
    if layout.skipped:
        kinds = ", ".join(f"{count} {kind[:30]}" for kind, count in layout.skipped.most_common(8))
        read = (
            "as in OpenSCAD, only LINE, LWPOLYLINE, arcs and circles" if options.openscad else "only lines and curves"
        )
        yield f"skipped {kinds}; {read} are read, and no dimensions, notes or hatching"


def _joined(layout: Layout, unit: float, options: Options, notes: list[str]) -> Drawing:
    """What is to be said of the joining is added to `notes`."""
    placed = [(layer, curve) for layer, curve in layout.curves if len(curve.points) > 1]
    everything = np.concatenate([np.empty((0, 3)), *(curve.points for _, curve in placed)])
    if not len(everything) or not (diagonal := unit * float(np.hypot(*np.ptp(everything[:, :2], axis=0)))):
        return Drawing([], np.empty((0, 2), complex), 0.0)
    reach = min(_REACH * diagonal, _OPENSCAD_REACH if options.openscad else np.inf)
    if not options.openscad and unit * np.ptp(everything[:, 2]) > reach:
        notes.append("it does not lie in one plane of z, and was read as seen from above")
    layers: dict[str, list[Stroke]] = {}
    for layer, (points, sag) in placed:
        stroke = Stroke(unit * (points[:, 0] + 1j * points[:, 1]), np.full(len(points), unit * sag)).without_repeats()
        if len(stroke.points) > 1:
            layers.setdefault("" if options.openscad else layer, []).append(stroke)
    loops, rest = (_openscad_loops if options.openscad else _loops)(list(layers.values()), reach, notes)
    ends = np.array([curve.points[0, :2] for _, curve in placed])
    rounding = unit * precision.estimate(ends, 0)
    return Drawing([loop.points[:-1] for loop in loops if len(loop.points) > 3], meet(rest, loops, reach), rounding)


def _loops(layers: list[list[Stroke]], reach: float, notes: list[str]) -> tuple[list[Stroke], list[Stroke]]:
    """The loops and the loose curves. Each layer is joined alone first, so that a line on another forks no outline."""
    loops, rest = list[Stroke](), list[Stroke]()
    for curves in layers:
        curves = joining.without_copies(curves, reach)
        loops += [curve for curve in curves if curve.points[0] == curve.points[-1]]
        joined = joining.join([curve for curve in curves if curve.points[0] != curve.points[-1]], reach, choose=False)
        loops, rest = loops + joined.loops, rest + joined.rest
    joined = joining.join(joining.without_copies(rest, reach), reach, choose=True)
    loops = joining.without_copies(loops + joined.loops, reach)
    rest = joined.rest + [loop for loop in loops if len(loop.points) == 3]  # there and back
    if joined.branch is not None:
        notes.append(f"lines fork at {_shown(joined.branch)}, so only the outermost outline there is filled")
    if rest:
        where = _shown(_loosest_end(rest))
        notes.append(f"{len(rest)} of its curves close no loop, so they hold no area; one ends at {where}")
    return loops, rest


def _openscad_loops(layers: list[list[Stroke]], reach: float, notes: list[str]) -> tuple[list[Stroke], list[Stroke]]:
    joined = joining.close_all([curve for curves in layers for curve in curves], reach)
    if gaps := [trail for trail in joined.rest if len(trail.points) > 2]:
        notes.append(f"as in OpenSCAD, open outlines were closed by a line; one ends at {_shown(gaps[0].points[0])}")
    return joined.loops, []


def _loosest_end(curves: Sequence[Stroke]) -> complex:
    """An end that the fewest others share, since that is where a gap is."""
    ends, counts = np.unique([curve.points[[0, -1]] for curve in curves], return_counts=True)
    return complex(ends[counts.argmin()])


def _shown(point: complex) -> str:
    return f"({point.real + 0:.6g}, {point.imag + 0:.6g})"
