"""The two chunks of a GLB file: a description in JSON, and the arrays that it points into."""

import json
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.lines import whole

Json = dict[str, Any]

JSON, BINARY = b"JSON", b"BIN\0"
UINT, FLOAT = 5125, 5126
_COMPONENTS = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", UINT: "<u4", FLOAT: "<f4"}

# Many programs write millimetres with z up, against the specification, and so did larviz before it set this mark.
OUR_MARK = {"larviz": {"unit": "metre", "up": "y"}}
Y_UP = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])  # from our axes to glTF's


@contextmanager
def distrust() -> Iterator[None]:
    """The description is the file's word against the specification's: any part may be missing, or of any type."""
    try:
        with np.errstate(all="ignore"):  # what is not finite is refused later
            yield
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise LarvizError(f"the glTF description is damaged: {cause}") from None


def item(items: Sequence[Any], index: int) -> Any:
    if not 0 <= index < len(items):
        raise IndexError(f"the index {index} is out of range")
    return items[index]


class Container:
    """Use its methods within `distrust`."""

    def __init__(self, data: bytes) -> None:
        chunks = _chunks(data)
        self._binary = chunks.get(BINARY, memoryview(b""))
        with distrust():
            self.document: Json = json.loads(bytes(chunks.get(JSON, b"")).rstrip(b"\0"))
            extras = self.document.get("asset", {}).get("extras")
        self.is_ours = isinstance(extras, dict) and extras.get("larviz") == OUR_MARK["larviz"]

    def entry(self, kind: str, index: int) -> Json:
        found: Json = item(self.document[kind], index)
        return found

    def count(self, index: int) -> int:
        """How many items an accessor has, if the file holds them."""
        accessor = self.entry("accessors", index)
        if "bufferView" in accessor:
            self._view(accessor, accessor["componentType"], accessor["count"], 1)
        return max(int(accessor["count"]), 0)

    def floats(self, index: int, width: int) -> np.ndarray:
        """(count, width) float: the values of an accessor."""
        stored = self._stored(index, width)
        if self.entry("accessors", index).get("normalized"):
            return np.maximum(stored / np.iinfo(stored.dtype).max, -1)
        return stored.astype(float)

    def indices(self, index: int, width: int = 1) -> np.ndarray:
        """(count, width) int."""
        return whole(self._stored(index, width), "indices")

    def _stored(self, index: int, width: int) -> np.ndarray:
        accessor, count = self.entry("accessors", index), self.count(index)
        limits.check(count * width // 9, limits.FACES, "faces")
        kind = accessor["componentType"]
        if "bufferView" in accessor:
            values = self._view(accessor, kind, count, width)
        else:
            values = np.zeros((count, width), _COMPONENTS[kind])
        if sparse := accessor.get("sparse"):
            rows = self._view(sparse["indices"], sparse["indices"]["componentType"], sparse["count"], 1)
            values = values.copy()
            values[rows[:, 0]] = self._view(sparse["values"], kind, sparse["count"], width)
        return values

    def _view(self, source: Json, kind: int, count: int, width: int) -> np.ndarray:
        view = self.entry("bufferViews", source["bufferView"])
        if "uri" in self.entry("buffers", view["buffer"]):
            raise LarvizError("the geometry lies outside the file's own buffer, and is never fetched")
        dtype = np.dtype(_COMPONENTS[kind])
        start, offset = view.get("byteOffset", 0), source.get("byteOffset", 0)
        held = self._binary[start : start + view["byteLength"]]
        size = width * dtype.itemsize
        stride = view.get("byteStride") or size
        if min(start, offset, count, stride - size) < 0 or offset + stride * (count - 1) + size > len(held):
            raise LarvizError(f"truncated: an accessor promises {count:,} items, more than the file holds")
        return np.ndarray((count, width), dtype, held, offset, (stride, dtype.itemsize))


def _chunks(data: bytes) -> dict[bytes, memoryview]:
    if data[:4] != b"glTF"[: len(data)]:
        raise LarvizError("not a GLB file: it does not start with `glTF`")
    version, length = struct.unpack_from("<II", data, 4) if len(data) >= 20 else (2, 20)
    if version != 2:
        raise LarvizError(f"glTF version {version} cannot be read, only version 2")
    if length > len(data):
        raise LarvizError(f"truncated: the header promises {length:,} bytes, and the file holds {len(data):,}")
    chunks, offset = dict[bytes, memoryview](), 12
    for _ in JSON, BINARY:
        if offset + 8 <= length:
            size, kind = struct.unpack_from("<I4s", data, offset)
            offset += 8 + size
            if offset > length:
                raise LarvizError(f"truncated: a chunk promises {size:,} bytes, more than the file holds")
            chunks[kind] = memoryview(data)[offset - size : offset]
    return chunks
