"""Which fonts there are: the one that ships with larviz, the installed ones, and those in a given file or folder."""

import os
import struct
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

import fontpkg_arimo
import uharfbuzz as hb

from larviz.errors import LarvizError
from larviz.formats.fonts import FONT_SUFFIXES, WEB_SUFFIXES
from larviz.formats.text import naming, read_bytes

DEFAULT_FAMILY = "Arimo"
_OUTLINE_TABLES = {"glyf", "CFF ", "CFF2"}
_FAMILY, _STYLE, _WIDER_FAMILY, _WIDER_STYLE = 1, 2, 16, 17  # ids in OpenType's table of names


def folded(name: str) -> str:
    """A name without the case, spaces and hyphens that people vary."""
    return name.replace(" ", "").replace("-", "").replace("_", "").casefold()


class Entry:
    """One face of a font file. Only its family is read at once, since hundreds are opened to find one."""

    def __init__(self, path: str, face: hb.Face) -> None:
        self.path, self.face = path, face
        self.names = [name for key in (_WIDER_FAMILY, _FAMILY) if (name := face.get_name(key))] or [Path(path).stem]
        self.family = self.names[0]

    @cached_property
    def style(self) -> str:
        return self.face.get_name(_WIDER_STYLE) or self.face.get_name(_STYLE) or ""

    @cached_property
    def has_outlines(self) -> bool:
        return bool(self.face.glyph_count) and not _OUTLINE_TABLES.isdisjoint(self.face.table_tags)


def named(entries: Sequence[Entry], name: str) -> tuple[Entry, ...]:
    """The faces of a family, or else the one with this family and style, such as "DejaVu Sans Bold"."""
    name = folded(name)
    kin = [entry for entry in entries if name.startswith(tuple(map(folded, entry.names))) and entry.has_outlines]
    whole = tuple(entry for entry in kin if name in map(folded, entry.names))
    return whole or tuple(entry for entry in kin if name == folded(entry.family + entry.style))


@cache
def default() -> tuple[Entry, ...]:
    return in_folder(fontpkg_arimo.ROOT / "files")


@cache
def installed() -> tuple[Entry, ...]:
    found: dict[str, list[str]] = {}
    for top in _folders():
        for folder, _, names in os.walk(top):
            found.setdefault(os.path.realpath(folder), names)
    return tuple(entry for folder in sorted(found) for entry in _opened(folder, found[folder]))


def usable() -> list[Entry]:
    """The installed faces that hold letters. Those that a system keeps to itself draw only placeholders."""
    public = (entry for entry in installed() if not folded(entry.family).startswith((".", "lastresort")))
    return [entry for entry in public if entry.has_outlines]


def in_folder(folder: Path) -> tuple[Entry, ...]:
    return tuple(_opened(str(folder), next(os.walk(folder), ("", [], []))[2]))


def _opened(folder: str, names: Sequence[str]) -> Iterator[Entry]:
    """Files that cannot be read are passed over. The others are mapped, so only their names are fetched from disk."""
    for name in sorted(names):
        if name.lower().endswith(FONT_SUFFIXES):
            with suppress(hb.HarfBuzzError, UnicodeError):
                path = folder + os.sep + name
                yield from _entries(path, hb.Blob.from_file_path(path))


def in_file(path: Path) -> tuple[Entry, ...]:
    """The faces of a file that the user named, or an error that says what is wrong with it."""
    data = read_bytes(path)
    with naming(path):
        if path.suffix.lower() in WEB_SUFFIXES or data[:3] == b"wOF":
            raise LarvizError("a web font cannot be read; convert it to .ttf or .otf")
        if data[:4] not in (b"\0\1\0\0", b"OTTO", b"true", b"ttcf"):
            raise LarvizError("this is not a TrueType or OpenType font")
        if _end_of_tables(data) > len(data):
            raise LarvizError("the font is truncated")
        entries = tuple(entry for entry in _entries(str(path), hb.Blob(data)) if entry.has_outlines)
        if not any(len(entry.face.unicodes) for entry in entries):
            raise LarvizError("the font is damaged, or holds only bitmaps: it has no outlines of letters")
    return entries


def _entries(path: str, blob: hb.Blob) -> list[Entry]:
    first = hb.Face(blob)
    others = (hb.Face(blob, index) for index in range(1, min(first.count, 256)))
    return [Entry(path, face) for face in (first, *others)]


def _end_of_tables(data: bytes) -> float:
    """Where the file must reach to. HarfBuzz takes a table that is cut off for an absent one, and draws nothing."""
    try:
        start = struct.unpack_from(">I", data, 12)[0] if data.startswith(b"ttcf") else 0
        count = struct.unpack_from(">H", data, start + 4)[0]
        return max((sum(struct.unpack_from(">II", data, start + 20 + 16 * k)) for k in range(count)), default=0)
    except struct.error:
        return float("inf")


def _folders() -> list[Path]:
    home, variable = Path(os.path.expanduser("~")), os.environ.get  # noqa: PTH111 (Path.home raises if there is none)
    if sys.platform == "win32":
        folders = [
            Path(variable("WINDIR", "C:/Windows"), "Fonts"),
            Path(variable("LOCALAPPDATA", home), "Microsoft/Windows/Fonts"),
        ]
    elif sys.platform == "darwin":
        folders = [base / "Library/Fonts" for base in (home, Path("/"), Path("/System"))]
    else:
        shared = [variable("XDG_DATA_HOME") or home / ".local/share", "/usr/local/share", "/usr/share"]
        shared += filter(None, variable("XDG_DATA_DIRS", "").split(":"))
        folders = [home / ".fonts", *(Path(base, "fonts") for base in dict.fromkeys(shared))]
    return folders + [Path(folder) for folder in variable("OPENSCAD_FONT_PATH", "").split(os.pathsep) if folder]
