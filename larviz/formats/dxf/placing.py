"""The curves of a drawing in their places, with its blocks unfolded and its layers picked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from larviz import limits
from larviz.formats.dxf import curves
from larviz.formats.dxf.curves import Curve, Options
from larviz.formats.dxf.records import Record

_FROZEN, _EXTERNAL = 1, 4  # flags of a layer, and of a block
_UNSEEN = ("POINT", "VIEWPORT", "ATTDEF")  # nobody misses these


class _Block(NamedTuple):
    base: np.ndarray
    records: list[Record]


class Layout:
    """`curves` holds each with its layer. `skipped` counts the kinds left out, and `notes` tells the rest."""

    def __init__(self, sections: Mapping[str, Sequence[Record]], options: Options) -> None:
        self.curves: list[tuple[str, Curve]] = []
        self.skipped = Counter[str]()
        self.notes: dict[str, None] = {}
        self.layers: dict[str, None] = {}
        self._options, self._blocks = options, _blocks(sections.get("BLOCKS", ()))
        self._hidden = {
            record.name(2).casefold()
            for record in sections.get("TABLES", ())
            if record.kind == "LAYER" and (record.flags() & _FROZEN or record.flags(62) < 0)
        }
        self._drawn: dict[Record, Curve] = {}
        self._counts: dict[str, int | None] = {}
        self._points = 0
        # Code 67 marks the paper space, which holds the frame and the title of a sheet.
        model = [record for record in sections.get("ENTITIES", ()) if options.openscad or not record.flags(67)]
        self._count(model, 0)
        self._place(model, np.eye(4), None)

    def _count(self, records: Sequence[Record], depth: int) -> int:
        """How many things inserts place, found without unfolding them."""
        limits.check(depth, limits.NESTING, "levels of nesting")
        total = len(records) if depth else 0
        for record in records:
            if record.kind == "INSERT" and (name := record.name(2).casefold()) in self._blocks:
                if name not in self._counts:
                    self._counts[name] = None
                    self._counts[name] = self._count(self._blocks[name].records, depth + 1)
                if (count := self._counts[name]) is None:
                    raise record.error(f'the block "{record.name(2)}" holds itself')
                total += max(count, 1) * max(record.flags(70), 1) * max(record.flags(71), 1)
        limits.check(total, limits.PLACEMENTS, "placed objects")
        return total

    def _place(self, records: Sequence[Record], matrix: np.ndarray, above: str | None) -> None:
        """`above` is the layer of the insert that places these records."""
        for record in records:
            layer = record.name(8) or "0"
            if above is not None and (layer == "0" or self._options.openscad):
                layer = above
            if record.kind == "INSERT":
                self._insert(record, matrix, layer)
            elif record.kind not in _UNSEEN and self._is_wanted(record, layer):
                self._add(record, matrix, layer)

    def _is_wanted(self, record: Record, layer: str) -> bool:
        self.layers[layer] = None
        wanted = self._options.layer
        if self._options.openscad:
            return wanted in (None, layer)
        if wanted is None and layer.casefold() in self._hidden:
            self.notes[f'the layer "{layer}" is switched off, and was skipped'] = None
            return False
        return not record.flags(60) and (wanted is None or wanted.casefold() == layer.casefold())

    def _add(self, record: Record, matrix: np.ndarray, layer: str) -> None:
        if not curves.is_drawn(record, self._options):
            self.skipped[record.kind] += 1
            return
        if record not in self._drawn:
            self._drawn[record] = curves.draw(record, self._options)
            self._note_losses(record)
        points, sag = self._drawn[record]
        self._points += len(points)
        limits.check(self._points, limits.FACES, "points in a drawing")
        points = points @ matrix[:3, :3].T + matrix[:3, 3]
        if not np.abs(points).max(initial=0) < 1e60:
            raise record.error("its blocks make it too large")
        self.curves.append((layer, Curve(points, sag and sag * float(np.linalg.norm(matrix[:2, :3], axis=0).max()))))

    def _note_losses(self, record: Record) -> None:
        if record.kind.endswith("POLYLINE"):
            if any(record.numbers(code).any() for code in (40, 41, 43)):
                self.notes["the width of polylines was ignored"] = None
            if self._options.openscad and record.numbers(42).any():
                self.notes["as in OpenSCAD, the arcs within polylines are read as straight"] = None

    def _insert(self, record: Record, matrix: np.ndarray, layer: str) -> None:
        block = self._blocks.get(record.name(2).casefold())
        if block is None:
            self.notes[f'the block "{record.name(2)}" is not in the file, and was skipped'] = None
        elif self._options.layer or self._is_wanted(record, layer):  # a block may hold other layers than its own
            for placement in self._placements(record, block):
                self._place(block.records, matrix @ placement, layer)

    def _placements(self, record: Record, block: _Block) -> Iterator[np.ndarray]:
        """(4, 4) for each copy in an insert's rows and columns. OpenSCAD knows of neither those nor a base point."""
        plain = bool(self._options.openscad)
        turn = np.exp(1j * np.radians(record.number(50, 0))).round(15)
        frame = curves.axes(record, self._options).T
        turned = frame @ [[turn.real, -turn.imag, 0], [turn.imag, turn.real, 0], [0, 0, 1]]
        linear = turned * [record.number(code, 1) for code in (41, 42, 43)]
        origin = frame @ record.point(10, (0, 0, 0)) - (0 if plain else linear @ block.base)
        columns, rows = (1 if plain else max(record.flags(code), 1) for code in (70, 71))
        for column, row in np.ndindex(columns, rows):
            shift = origin + turned @ [column * record.number(44, 0), row * record.number(45, 0), 0]
            yield np.vstack([np.column_stack([linear, shift]), [0, 0, 0, 1]])


def _blocks(records: Sequence[Record]) -> dict[str, _Block]:
    """By their folded names. A block that only refers to another file is left out."""
    found, members = {}, list[Record]()
    for record in records:
        if record.kind == "BLOCK":
            members = []
            if not record.flags() & _EXTERNAL:
                found[record.name(2).casefold()] = _Block(record.point(10, (0, 0, 0)), members)
        elif record.kind != "ENDBLK":
            members.append(record)
    return found
