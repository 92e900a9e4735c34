"""The strokes and regions of one sketch node: what they are, and edits of them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from larviz.modelling.frames import tidied, tidy
from larviz.scene import edit
from larviz.scene.model import Scene
from larviz.scene.values import resolve
from larviz.shapes.sketch import KINDS, Regions, Stroke, strokes

# The kind and the index of a stroke, and which of its points hold the x and the y of a handle.
Place = tuple[str, int, int, int]
CENTRE, RIM = 0, 1  # the "points" of a circle


class Handle(NamedTuple):
    point: np.ndarray
    places: list[Place]  # all that meet there, and move together


@dataclass(frozen=True, eq=False)
class Drawing:
    scene: Scene
    name: str

    @cached_property
    def values(self) -> Any:
        return resolve(self.scene, self.scene[self.name]).own

    @cached_property
    def strokes(self) -> list[Stroke]:
        return strokes(self.values["sides"], **{kind: self.values[kind] for kind in KINDS})

    @cached_property
    def regions(self) -> Regions:
        return Regions(self.strokes)

    @cached_property
    def chosen(self) -> set[int]:
        points = self.values["regions"]
        return set(range(1, self.regions.count + 1) if points is None else map(self.regions.at, points)) - {0}

    @cached_property
    def handles(self) -> list[Handle]:
        found: dict[tuple, Handle] = {}
        for place, point in self._places():
            found.setdefault(tidied(point), Handle(point, [])).places.append(place)
        return list(found.values())

    def choosing(self, regions: Collection[int]) -> "Drawing":
        points = [self._short_point(region) for region in sorted(regions)]
        return Drawing(edit.set_fields(self.scene, self.name, regions=points), self.name)

    def adding(self, kind: str, *shapes: np.ndarray) -> "Drawing":
        """With more strokes of one kind, each as its field holds it. What was filled stays so, in all its parts."""
        more = self._with({kind: [*self._written(kind), *map(tidied, shapes)]})
        inside = [k for k, point in enumerate(more.regions.inner_points) if k and self.regions.at(point) in self.chosen]
        return more.choosing(inside)

    def removing(self, stroke: Stroke) -> "Drawing":
        """Without a stroke. A region is filled if a part of it was."""
        rows = self._written(stroke.kind)
        less = self._with({stroke.kind: rows[: stroke.number] + rows[stroke.number + 1 :]})
        return less.choosing({less.regions.at(self.regions.inner_points[region]) for region in self.chosen} - {0})

    def moving(self, handle: Handle, point: np.ndarray) -> "Drawing":
        """With a handle at another point. A region is filled if the one most like it was."""
        fields = {kind: self._written(kind) for kind in KINDS}
        x, y = tidied(point)
        for kind, index, x_in, y_in in handle.places:
            if kind != "circles":
                rows = [list(each) for each in fields[kind][index]]
                rows[x_in][0], rows[y_in][1] = x, y
                fields[kind][index] = rows
            elif x_in == CENTRE:
                fields[kind][index] = (x, y, fields[kind][index][2])
            elif radius := tidy(np.linalg.norm(point - np.array(self.values[kind][index][:2], float))):
                fields[kind][index] = (*fields[kind][index][:2], radius)
        after = self._with(fields)
        if not self.chosen:
            return after
        old, new = self._borders, after._borders

        def likeness(region: int, earlier: int) -> tuple[float, bool]:
            shared = len(new[region] & old[earlier]) / max(len(new[region] | old[earlier]), 1)
            return shared, self.regions.at(after.regions.inner_points[region]) == earlier

        return after.choosing([k for k in new if max(old, key=lambda earlier: likeness(k, earlier)) in self.chosen])

    def _written(self, kind: str) -> list:
        return list(self.scene[self.name].fields.get(kind) or ())

    def _with(self, fields: dict[str, list]) -> "Drawing":
        changes = {kind: rows or None for kind, rows in fields.items()}
        return Drawing(edit.set_fields(self.scene, self.name, **changes, regions=()), self.name)

    def _places(self) -> Iterator[tuple[Place, np.ndarray]]:
        for kind in KINDS:
            for index, shape in enumerate(self.values[kind]):
                points = np.array(shape, float)
                if kind == "circles":
                    points = points[:2] + [[0, 0], [points[2], 0]]
                pairs = [(k, k) for k in range(len(points))] + [(0, 1), (1, 0)] * (kind == "rectangles")
                for x_in, y_in in pairs:
                    yield (kind, index, x_in, y_in), np.array([points[x_in, 0], points[y_in, 1]])

    @cached_property
    def _borders(self) -> dict[int, set[tuple[str, int, bool]]]:
        """For each region, the strokes around it, and whether it lies to the left of each."""
        owners = [stroke for stroke in self.strokes for _ in stroke.points[1:]]
        tails = np.concatenate([np.zeros((0, 2)), *(stroke.points[:-1] for stroke in self.strokes)])
        steps = np.concatenate([np.zeros((0, 2)), *(np.diff(stroke.points, axis=0) for stroke in self.strokes)])
        found: dict[int, set[tuple[str, int, bool]]] = {}
        for region in range(1, self.regions.count + 1):
            found[region] = set()
            for loop in self.regions.loops([region]):
                sides = np.roll(loop, -1, axis=0) - loop
                offsets = (loop + sides / 2)[:, None] - tails
                shares = np.clip((offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-300), 0, 1)
                rows = np.linalg.norm(offsets - shares[..., None] * steps, axis=2).argmin(axis=1)
                along = (sides * steps[rows]).sum(axis=1) > 0
                found[region] |= {(owners[k].kind, owners[k].number, bool(left)) for k, left in zip(rows, along)}
        return found

    def _short_point(self, region: int) -> tuple:
        """A point of few digits that is not on the region's rim."""
        point = self.regions.inner_points[region]
        corners = np.concatenate(self.regions.loops([region]))
        first = 1 - int(np.floor(np.log10(np.ptp(corners, axis=0).min())))
        rounded = (tidied(np.round(point, digits)) for digits in range(first, first + 6))
        return next((each for each in rounded if self.regions.at(each) == region), tidied(point))
