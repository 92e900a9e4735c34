"""Binary glTF in and out. Numbers and axes are taken as they stand."""

import json
import struct
from collections.abc import Sequence
from functools import cache
from typing import Any, BinaryIO

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.faces import Faces
from larviz.formats.lines import whole
from larviz.formats.part import Part, single_precision
from larviz.formats.reuse import Node, assemble
from larviz.formats.soup import Soup

_UINT, _FLOAT = 5125, 5126
_COMPONENTS = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", _UINT: "<u4", _FLOAT: "<f4"}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_JSON, _BINARY = b"JSON", b"BIN\0"
_HARMLESS = ("KHR_materials", "KHR_texture", "EXT_texture", "KHR_lights", "KHR_mesh_quantization")

Json = dict[str, Any]


def read(data: bytes) -> Soup:
    chunks = _chunks(data)
    try:
        document = json.loads(bytes(chunks.get(_JSON, b"")).rstrip(b"\0"))
        for extension in document.get("extensionsRequired", []):
            if not extension.startswith(_HARMLESS):
                raise LarvizError(f"the extension {extension} cannot be read; export without compression")
        with np.errstate(all="ignore"):  # what is not finite is refused later
            roots = _roots(document, chunks.get(_BINARY, memoryview(b"")))
    # The document is the file's word against the specification's: any part of it may be missing, or of any type.
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise LarvizError(f"the glTF description is damaged: {cause}") from None
    return assemble(roots)


def _chunks(data: bytes) -> dict[bytes, memoryview]:
    if data[:4] != b"glTF"[: len(data)]:
        raise LarvizError("not a GLB file: it does not start with `glTF`")
    version, length = struct.unpack_from("<II", data, 4) if len(data) >= 20 else (2, 20)
    if version != 2:
        raise LarvizError(f"glTF version {version} cannot be read, only version 2")
    if length > len(data):
        raise LarvizError(f"truncated: the header promises {length:,} bytes, and the file holds {len(data):,}")
    chunks, offset = dict[bytes, memoryview](), 12
    for _ in _JSON, _BINARY:
        if offset + 8 <= length:
            size, kind = struct.unpack_from("<I4s", data, offset)
            offset += 8 + size
            if offset > length:
                raise LarvizError(f"truncated: a chunk promises {size:,} bytes, more than the file holds")
            chunks[kind] = memoryview(data)[offset - size : offset]
    return chunks


def _item(items: Sequence[Any], index: int) -> Any:
    if not 0 <= index < len(items):
        raise IndexError(f"the index {index} is out of range")
    return items[index]


def _roots(document: Json, binary: memoryview) -> list[Node]:
    faces_read = 0

    @cache
    def primitives(index: int) -> list[Node]:
        nonlocal faces_read
        found = []
        for primitive in _item(document["meshes"], index)["primitives"]:
            if primitive.get("mode", _TRIANGLES) >= _TRIANGLES and "POSITION" in primitive["attributes"]:
                soup = _primitive(document, binary, primitive)
                faces_read += max(len(soup.faces), len(soup.points) // 3)  # primitives may share one large buffer
                limits.check(faces_read, limits.FACES, "faces")
                found.append(Node(f"mesh {index}", soup=soup))
        return found

    sources = document.get("nodes", [])
    nodes = [Node(f"node {k}", _matrix(source)) for k, source in enumerate(sources)]
    for node, source in zip(nodes, sources):
        node.children = [_item(nodes, child) for child in source.get("children", [])]
        if "EXT_mesh_gpu_instancing" in source.get("extensions", {}):
            raise LarvizError(f"{node.label} uses GPU instancing, which cannot be read")
        if "mesh" in source:
            node.children += primitives(source["mesh"])
            node.name = str(source.get("name") or document["meshes"][source["mesh"]].get("name") or "")
    if document.get("scenes"):
        return [_item(nodes, k) for k in _item(document["scenes"], document.get("scene", 0)).get("nodes", [])]
    held = {child for node in nodes for child in node.children}
    return [node for node in nodes if node not in held]


def _matrix(node: Json) -> np.ndarray:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    quaternion = np.array(node.get("rotation", [0, 0, 0, 1]), float)
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * np.array(node.get("scale", [1, 1, 1]), float)
    matrix[:3, 3] = node.get("translation", [0, 0, 0])
    return matrix


def _primitive(document: Json, binary: memoryview, primitive: Json) -> Soup:
    positions = _item(document["accessors"], primitive["attributes"]["POSITION"])
    stored = _accessor(document, binary, positions, 3)
    points = stored.astype(float)
    if positions.get("normalized"):
        points = np.maximum(points / np.iinfo(stored.dtype).max, -1)
    indices = np.arange(len(points))
    if "indices" in primitive:
        indices = whole(_accessor(document, binary, _item(document["accessors"], primitive["indices"]), 1), "indices")
    k = np.arange(max(len(indices) - 2, 0))
    if primitive.get("mode") == _STRIP:
        indices = indices[np.column_stack([k, k + 1 + k % 2, k + 2 - k % 2])]
    elif primitive.get("mode") == _FAN:
        indices = indices[np.column_stack([0 * k, k + 1, k + 2])]
    return Soup(points, Faces.of_triangles(indices.reshape(-1, 3)), precision.estimate(points, precision.SINGLE_DIGITS))


def _accessor(document: Json, binary: memoryview, accessor: Json, width: int) -> np.ndarray:
    """(count, width), in the stored type."""
    if "sparse" in accessor:
        raise LarvizError("sparse accessors cannot be read")
    view = _item(document["bufferViews"], accessor["bufferView"])
    if "uri" in _item(document["buffers"], view["buffer"]):
        raise LarvizError("the geometry lies outside the file's own buffer, and is never fetched")
    dtype, count = np.dtype(_COMPONENTS[accessor["componentType"]]), accessor["count"]
    start, offset = view.get("byteOffset", 0), accessor.get("byteOffset", 0)
    held = binary[start : start + view["byteLength"]]
    size = width * dtype.itemsize
    stride = view.get("byteStride") or size
    if min(start, offset, count, stride - size) < 0 or offset + stride * (count - 1) + size > len(held):
        raise LarvizError(f"truncated: an accessor promises {count:,} items, more than the file holds")
    limits.check(count // 3, limits.FACES, "faces")
    return np.ndarray((count, width), dtype, held, offset, (stride, dtype.itemsize))


def write(file: BinaryIO, parts: Sequence[Part]) -> None:
    lists: dict[str, list[Json]] = {key: [] for key in ("nodes", "meshes", "materials", "accessors", "bufferViews")}
    binary = bytearray()

    def store(array: np.ndarray, target: int, **accessor: object) -> int:
        index = len(lists["accessors"])
        view = {"buffer": 0, "byteOffset": len(binary), "byteLength": array.nbytes, "target": target}
        lists["bufferViews"].append(view)
        lists["accessors"].append({"bufferView": index, "count": len(array), **accessor})
        binary.extend(array.tobytes())
        return index

    for k, part in enumerate(parts):
        points = single_precision(part.points)
        bounds = {"min": points.min(axis=0).tolist(), "max": points.max(axis=0).tolist()}
        position = store(points, 34962, componentType=_FLOAT, type="VEC3", **bounds)
        indices = store(part.triangles.ravel().astype("<u4"), 34963, componentType=_UINT, type="SCALAR")
        primitive = {"attributes": {"POSITION": position}, "indices": indices, "material": k}
        surface = {"baseColorFactor": [*map(_linear, part.rgb), 1], "metallicFactor": 0, "roughnessFactor": 0.6}
        lists["materials"].append({"name": part.name, "pbrMetallicRoughness": surface})
        lists["meshes"].append({"name": part.name, "primitives": [primitive]})
        lists["nodes"].append({"name": part.name, "mesh": k})
    document: Json = {"asset": {"version": "2.0", "generator": "larviz"}, "scene": 0, "scenes": [{}]}
    if parts:  # glTF allows no empty lists
        document |= lists | {"scenes": [{"nodes": list(range(len(parts)))}], "buffers": [{"byteLength": len(binary)}]}
    text = json.dumps(document, separators=(",", ":")).encode()
    chunks = [(_JSON, text + b" " * (-len(text) % 4)), *([(_BINARY, bytes(binary))] if parts else [])]
    file.write(struct.pack("<4sII", b"glTF", 2, 12 + sum(8 + len(chunk) for _, chunk in chunks)))
    for kind, chunk in chunks:
        file.writelines([struct.pack("<I4s", len(chunk), kind), chunk])


def _linear(channel: int) -> float:
    """glTF's colours are linear in light, and ours are sRGB."""
    value = channel / 255
    return value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
