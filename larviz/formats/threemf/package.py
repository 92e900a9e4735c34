"""The ZIP archive of a 3MF file, and the XML in it."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import unquote

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import markup
from larviz.formats.markup import Element
from larviz.formats.threemf.bulk import Census

MODEL = "3D/3dmodel.model"
_CHUNK = 2**18
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


@lru_cache(maxsize=64)
def normal(path: str) -> str:
    """A path in the archive, spelled as any other path to the same entry is."""
    return unquote(path).replace("\\", "/").lstrip("/").lower()


class Package:
    def __init__(self, data: bytes) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise LarvizError("not a 3MF file, or truncated: it is no whole ZIP archive") from None
        entries = self._archive.infolist()
        limits.check(sum(entry.file_size for entry in entries), limits.UNPACKED_BYTES, "bytes when unpacked")
        self._entries = {normal(entry.filename): entry for entry in entries}
        links = relationships.children if (relationships := self.optional("_rels/.rels")) else []
        self.main = normal(next((link.get("Target") for link in links if link.get("Type").endswith("/3dmodel")), MODEL))
        self._check_size()

    def optional(self, path: str) -> Element | None:
        """The root of a small XML file, if the archive has it."""
        if normal(path) not in self._entries:
            return None
        data = self.unpacked(normal(path))
        try:
            return markup.parse(data)
        except LarvizError as error:
            raise type(error)(f"{path}: {error}") from None

    def unpacked(self, path: str) -> bytes:
        data = io.BytesIO()
        data.writelines(self._chunks(path))
        return data.getvalue()

    def _check_size(self) -> None:
        """Count the models' tags as they stream by, so that too many are refused before any is held."""
        census = Census()
        models = [path for path in self._entries if path == self.main or path.endswith(".model")]
        if census.could_refuse(sum(self._entries[path].file_size for path in models)):
            for path in models:
                for chunk in self._chunks(path):
                    census.add(chunk)

    def _chunks(self, path: str) -> Iterator[bytes]:
        if path not in self._entries:
            raise LarvizError(f"the archive has no {path}")
        try:
            # No more is unpacked than the archive's directory owned up to.
            with self._archive.open(self._entries[path]) as entry:
                while chunk := entry.read(_CHUNK):
                    yield chunk
        except _ZIP_ERRORS as error:
            raise LarvizError(f"{path} is damaged or cannot be unpacked: {error}") from None
