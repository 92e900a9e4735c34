"""GLB in. Numbers and axes are taken as they stand, unless larviz marked the file as in metres with y up."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.glb.container import Y_UP, Container, Json, distrust, item
from larviz.formats.glb.posing import Skins, morphed, placement
from larviz.formats.reuse import Node, assemble
from larviz.formats.soup import Soup

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_HARMLESS = (
    "KHR_materials",
    "KHR_texture",
    "EXT_texture",
    "KHR_lights",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
)


def read(data: bytes) -> Soup:
    container = Container(data)
    soup = GltfScene(container, in_metres=container.is_ours).soup()
    return replace(soup, points=soup.points @ Y_UP) if container.is_ours else soup


class GltfScene:
    """The default scene. If it is `in_metres`, it is given in millimetres."""

    def __init__(self, container: Container, in_metres: bool) -> None:
        self._container, self._in_metres, self._skins = container, in_metres, Skins(container)
        self._primitives = cache(self._read_primitives)
        self._flattened: list[str] = []

    def soup(self) -> Soup:
        with distrust():
            for extension in self._container.document.get("extensionsRequired", []):
                if not extension.startswith(_HARMLESS):
                    raise LarvizError(f"the extension {extension} cannot be read; export without compression")
            roots = self._roots()
            return assemble(roots, [f"{label} is scaled flat, so it was left out" for label in self._flattened[:3]])

    def _roots(self) -> list[Node]:
        document = self._container.document
        sources = document.get("nodes", [])
        nodes = [Node(f"node {k}", placement(source)) for k, source in enumerate(sources)]
        for node, source in zip(nodes, sources):
            node.matrix[:3, 3] *= 1000 if self._in_metres else 1
            if not self._is_hidden(node, source):
                node.children = [item(nodes, child) for child in source.get("children", [])]
                self._add_mesh(node, source)
        if document.get("scenes"):
            return [item(nodes, k) for k in self._container.entry("scenes", document.get("scene", 0)).get("nodes", [])]
        held = {child for source in sources for child in source.get("children", [])}
        return [node for k, node in enumerate(nodes) if k not in held]

    def _is_hidden(self, node: Node, source: Json) -> bool:
        """A scale of zero is how glTF hides a node and all below it. On one axis alone, it still shows."""
        extents = node.matrix[:3, :3].any(axis=0)
        if extents.any() and not extents.all():
            self._flattened.append(repr(source["name"]) if source.get("name") else node.label)
        return not extents.all() or not source.get("extensions", {}).get("KHR_node_visibility", {}).get("visible", True)

    def _add_mesh(self, node: Node, source: Json) -> None:
        if "EXT_mesh_gpu_instancing" in source.get("extensions", {}):
            raise LarvizError(f"{node.label} uses GPU instancing, which cannot be read")
        if "mesh" in source:
            mesh = self._container.entry("meshes", source["mesh"])
            weights = tuple(source.get("weights") or mesh.get("weights") or ())
            node.children += self._primitives(source["mesh"], weights, source.get("skin"))
            node.name = str(source.get("name") or mesh.get("name") or "")

    def _read_primitives(self, mesh: int, weights: tuple[float, ...], skin: int | None) -> list[Node]:
        found = []
        for primitive in self._container.entry("meshes", mesh)["primitives"]:
            mode, positions = primitive.get("mode", _TRIANGLES), primitive["attributes"].get("POSITION")
            if mode >= _TRIANGLES and positions is not None:
                corners = self._container.count(primitive.get("indices", positions))
                size = max(corners // 3 if mode == _TRIANGLES else corners, self._container.count(positions) // 3)
                load = cache(partial(self._primitive, primitive, weights, skin))
                found.append(Node(f"mesh {mesh}", load=load, size=size, in_place=skin is not None))
        return found

    def _primitive(self, primitive: Json, weights: tuple[float, ...], skin: int | None) -> Soup:
        points = morphed(self._container, primitive, weights)
        if skin is not None:
            points = self._skins.posed(skin, primitive, points)
        rounding = precision.estimate(points, precision.SINGLE_DIGITS)
        if skin is not None or any(weights):  # Sums of single floats have more digits, but are no better.
            rounding = 2 * precision.single_rounding(points)
        if self._in_metres:
            points, rounding = _millimetres(points), 1000 * rounding
        indices = self._container.indices(primitive["indices"]) if "indices" in primitive else np.arange(len(points))
        k = np.arange(max(len(indices) - 2, 0))
        if primitive.get("mode") == _STRIP:
            indices = indices[np.column_stack([k, k + 1 + k % 2, k + 2 - k % 2])]
        elif primitive.get("mode") == _FAN:
            indices = indices[np.column_stack([0 * k, k + 1, k + 2])]
        return Soup(points, FaceList.of_triangles(indices), rounding)


def _millimetres(metres: np.ndarray) -> np.ndarray:
    """10 mm is no single float in metres. Six digits always survive that rounding, so such numbers are restored."""
    scale = 10.0 ** (2 - np.floor(np.log10(np.abs(metres), out=np.zeros_like(metres), where=metres != 0)))
    short = np.rint(metres * 1000 * scale) / scale
    return np.where((short / 1000).astype(np.float32) == metres, short, metres * 1000)
