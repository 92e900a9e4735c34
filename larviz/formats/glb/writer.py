"""GLB out: a node for each part, in metres with y up."""

import json
import struct
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz.formats.glb.container import BINARY, FLOAT, JSON, OUR_MARK, UINT, Y_UP, Json
from larviz.formats.part import NamedMesh, single_precision


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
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
        points = single_precision(part.points @ Y_UP.T / 1000)
        bounds = {"min": points.min(axis=0).tolist(), "max": points.max(axis=0).tolist()}
        position = store(points, 34962, componentType=FLOAT, type="VEC3", **bounds)
        indices = store(part.triangles.ravel().astype("<u4"), 34963, componentType=UINT, type="SCALAR")
        primitive = {"attributes": {"POSITION": position}, "indices": indices, "material": k}
        surface = {"baseColorFactor": [*map(_linear, part.rgb), 1], "metallicFactor": 0, "roughnessFactor": 0.6}
        lists["materials"].append({"name": part.name, "pbrMetallicRoughness": surface})
        lists["meshes"].append({"name": part.name, "primitives": [primitive]})
        lists["nodes"].append({"name": part.name, "mesh": k})
    asset = {"version": "2.0", "generator": "larviz", "extras": OUR_MARK}
    document: Json = {"asset": asset, "scene": 0, "scenes": [{}]}
    if parts:  # glTF allows no empty lists
        document |= lists | {"scenes": [{"nodes": list(range(len(parts)))}], "buffers": [{"byteLength": len(binary)}]}
    text = json.dumps(document, separators=(",", ":")).encode()
    chunks = [(JSON, text + b" " * (-len(text) % 4)), *([(BINARY, bytes(binary))] if parts else [])]
    file.write(struct.pack("<4sII", b"glTF", 2, 12 + sum(8 + len(chunk) for _, chunk in chunks)))
    for kind, chunk in chunks:
        file.writelines([struct.pack("<I4s", len(chunk), kind), chunk])


def _linear(channel: int) -> float:
    """glTF's colours are linear in light, and ours are sRGB."""
    value = channel / 255
    return value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
