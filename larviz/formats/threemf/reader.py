"""3MF in."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise

import numpy as np

from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.lines import parse_numbers
from larviz.formats.markup import Element
from larviz.formats.reuse import Node, assemble, check_unfolding
from larviz.formats.soup import Soup
from larviz.formats.threemf.bulk import Model
from larviz.formats.threemf.package import Package, normal
from larviz.formats.threemf.slicers import Volume, read_project

_MILLIMETRES = {"micron": 0.001, "millimeter": 1, "centimeter": 10, "inch": 25.4, "foot": 304.8, "meter": 1000}
_NO_MATERIAL = {"support", "solidsupport", "other"}
# Extensions that we follow, or that change no shape.
_KNOWN_EXTENSIONS = (
    "http://schemas.microsoft.com/3dmanufacturing/core/",
    "http://schemas.microsoft.com/3dmanufacturing/production/2015/06",
    "http://schemas.microsoft.com/3dmanufacturing/material/",
    "http://schemas.microsoft.com/3dmanufacturing/trianglesets/",
    "http://schemas.slic3r.org/3mf/",
    "http://schemas.bambulab.com/package/",
)

_Key = tuple[str, str]  # an object: its model's path, and its id


def read(data: bytes) -> Soup:
    return _Build(Package(data)).soup()


class _Build:
    """The objects of a package as a tree of nodes. Each model is read when something first refers to it."""

    def __init__(self, package: Package) -> None:
        self._package, self._project = package, read_project(package)
        self._models: dict[str, Model] = {}
        self._definitions: dict[_Key, Element] = {}
        self._contents: dict[_Key, Node] = {}
        self._dropped: dict[_Key, str] = {}

    def soup(self) -> Soup:
        path = self._package.main
        model = self._model(path).root
        items = []
        self._check_unfolding([self._target(item, path) for item in model.find("build", "item")])
        for item in model.find("build", "item"):
            # A build item is one object, whatever it is made of.
            key = self._target(item, path)
            name = self._definitions[key].get("name") or f"object_{key[1]}"
            items.append(replace(self._reference(item, path), name=name))
        unit = model.get("unit", "millimeter").lower()
        if unit not in _MILLIMETRES:
            raise model.error(f"unknown unit {unit!r}")
        notes = list(dict.fromkeys(self._project.notes))
        if dropped := list(self._dropped.values()):
            more = f" and {len(dropped) - 3:,} more" * (len(dropped) > 3)
            notes.append(f"left out what the file marks as no part of the model: {', '.join(dropped[:3])}{more}")
        return assemble([Node("the model", np.diag([_MILLIMETRES[unit]] * 3 + [1.0]), children=items)], notes)

    def _check_unfolding(self, roots: list[_Key]) -> None:
        """Before there is a node for each placement."""

        def components(key: _Key) -> list[_Key]:
            return [self._target(found, key[0]) for found in self._definitions[key].find("components", "component")]

        check_unfolding(roots, components, lambda key: f"object {key[1]}", lambda key: self._mesh(key)[1])

    def _mesh(self, key: _Key) -> tuple[Callable[[], Soup] | None, int]:
        """What reads an object's own mesh, if it has one, and that mesh's size."""
        model, source = self._models[key[0]], self._definitions[key]
        for path in ("mesh", "beamlattice"), ("booleanshape",), ("displacementmesh",):
            for unknown in source.find(*path):
                raise unknown.error("this extension of 3MF cannot be read; export a plain mesh")
        vertices, triangles = source.find("mesh", "vertices"), source.find("mesh", "triangles")
        if not vertices or not triangles:
            return None, 0
        size = max(model.length(triangles[0]), model.length(vertices[0]) // 3)
        return cache(partial(_read_mesh, model, vertices[0], triangles[0])), size

    def _model(self, path: str) -> Model:
        if path not in self._models:
            self._models[path] = model = Model.parse(self._package.unpacked(path))
            for prefix in model.root.get("requiredextensions").split():
                address = model.root.attributes.get(f"xmlns:{prefix}", prefix)
                if not address.startswith(_KNOWN_EXTENSIONS):
                    raise LarvizError(f"it requires the extension {address}, which cannot be read; export a plain mesh")
            self._definitions |= {(path, found.get("id")): found for found in model.root.find("resources", "object")}
        return self._models[path]

    def _target(self, element: Element, path: str) -> _Key:
        key = normal(element.get("path", path)), element.get("objectid")
        self._model(key[0])
        if key not in self._definitions:
            raise element.error(f"there is no object {key[1]!r}")
        return key

    def _reference(self, element: Element, path: str, any_type: bool = False) -> Node:
        """A build item or a component: an object under a placement."""
        key = self._target(element, path)
        numbers = parse_numbers((element.get("transform") or "1 0 0 0 1 0 0 0 1 0 0 0").encode())
        if numbers is None or len(numbers) != 12:
            raise element.error("a transform must be twelve numbers")
        label, matrix = f"object {key[1]}", np.vstack([numbers.reshape(4, 3).T, [0, 0, 0, 1]])
        source = self._definitions[key]
        if source.get("type") in _NO_MATERIAL and not any_type:
            self._dropped[key] = f"the {source.get('type')} object {source.get('name') or key[1]!r}"
            return Node(label)
        if key not in self._contents:
            self._contents[key] = Node(label)
            self._fill(self._contents[key], key)
        return replace(self._contents[key], matrix=matrix)

    def _fill(self, node: Node, key: _Key) -> None:
        path, source = key[0], self._definitions[key]
        components = source.find("components", "component")
        load, size = self._mesh(key)
        volumes = self._project.volumes.get(key[1]) if path == self._package.main else None
        if not volumes:
            node.load, node.size = load, size
            node.children += (self._reference(component, path) for component in components)
            return
        if load:
            entries = [(volume, _run_of(node.label, load, size, volume)) for volume in volumes]
        else:
            # Bambu Studio types all but the material as "other", so here the settings alone decide. It also lets
            # a negative part cut all parts, where PrusaSlicer cuts those listed before it.
            paired = zip((_volume_of(volumes, k, component) for k, component in enumerate(components)), components)
            entries = [(volume, self._reference(component, path, True)) for volume, component in paired]
        listed = [(volume, child) for volume, child in entries if volume.role]
        if not load or listed and listed[0][0].role == "negative":  # PrusaSlicer never saves one first.
            listed.sort(key=lambda entry: entry[0].role == "negative")
        if spared := [
            later for (one, _), (later, _) in pairwise(listed) if (one.role, later.role) == ("negative", "part")
        ]:
            # By a setting of its own, PrusaSlicer may sort the list when it opens the file.
            self._project.notes.append(
                f"the part {spared[0].name!r} is listed after a negative volume, which does not cut it"
            )
        whole = self._project.names[key[1]]
        for volume, child in listed:
            name = (whole or volume.name) if len(entries) == 1 else (volume.name or whole)
            node.children.append(replace(child, name=name or source.get("name") or "part", role=volume.role or "part"))


def _volume_of(volumes: list[Volume], place: int, component: Element) -> Volume:
    """Parts with equal meshes share an id, so the place in the list is asked first."""
    wanted = component.get("objectid")
    found = (volume for volume in volumes[place : place + 1] + volumes if volume.component == wanted)
    return next(found, Volume("", "part", None, wanted))


def _run_of(label: str, load: Callable[[], Soup], size: int, volume: Volume) -> Node:
    def run() -> Soup:
        whole, rows = load(), volume.triangles
        if rows is None:
            return whole
        if not 0 <= rows.start <= rows.stop <= len(whole.faces):
            raise LarvizError(f"the slicer's part {volume.name!r} lists triangles that {label} does not have")
        return Soup(*whole.faces.take(np.arange(rows.start, rows.stop)).compacted(whole.points), whole.precision)

    count = size if volume.triangles is None else volume.triangles.stop - volume.triangles.start
    return Node(label, load=cache(run), size=min(max(count, 0), size))


def _read_mesh(model: Model, vertices: Element, triangles: Element) -> Soup:
    points, written = model.triples(vertices, float, "each vertex needs the numbers x, y and z")
    corners, _ = model.triples(triangles, np.int64, "each triangle needs the indices v1, v2 and v3")
    return Soup(points, FaceList.of_triangles(corners), precision.estimate(points, precision.written_digits(written)))
