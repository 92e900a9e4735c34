"""Which fonts there are: the one that ships with larviz, the installed ones, and those in a given file or folder."""

import os
import re
import struct
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import fontpkg_arimo
import uharfbuzz as hb

from larviz.errors import LarvizError
from larviz.formats.fonts import FONT_SUFFIXES, WEB_SUFFIXES
from larviz.formats.text import naming, read_bytes

DEFAULT_FAMILY = "Arimo"
_OUTLINE_TABLES = {"glyf", "CFF ", "CFF2"}
_FAMILY, _STYLE, _FULL_NAME, _WIDER_FAMILY, _WIDER_STYLE = 1, 2, 4, 16, 17  # ids in OpenType's table of names


def folded(name: str) -> str:
    """A name without the case, spaces and hyphens that people vary."""
    return re.sub(r"[\s_-]", "", name).casefold()


@dataclass(frozen=True, eq=False)
class Entry:
    """One face of a font file. The names after `family`, which is for show, are folded."""

    path: Path
    face: hb.Face
    family: str
    families: frozenset[str]
    style: str
    full_name: str


@cache
def default() -> tuple[Entry, ...]:
    return in_folder(fontpkg_arimo.ROOT / "files")


@cache
def installed() -> tuple[Entry, ...]:
    seen: dict[str, None] = {}
    for top in _folders():
        for folder, _, _ in os.walk(top):
            seen.setdefault(os.path.realpath(folder))
    return tuple(entry for folder in sorted(seen) for entry in in_folder(Path(folder)))


def in_folder(folder: Path) -> tuple[Entry, ...]:
    """Files that cannot be read are passed over. The others are mapped, so only their names are fetched from disk."""
    found: list[Entry] = []
    with suppress(OSError):
        for name in sorted(os.listdir(folder)):  # noqa: PTH208 (a path for each file of a large folder is slow)
            if name.lower().endswith(FONT_SUFFIXES) and (path := folder / name).is_file():
                with suppress(hb.HarfBuzzError, UnicodeError):
                    found += _entries(path, hb.Blob.from_file_path(path))
    return tuple(found)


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
        entries = _entries(path, hb.Blob(data))
        if not any(len(entry.face.unicodes) for entry in entries):
            raise LarvizError("the font is damaged, or holds only bitmaps: it has no outlines of letters")
    return entries


def _entries(path: Path, blob: hb.Blob) -> tuple[Entry, ...]:
    first = hb.Face(blob)
    found = []
    for face in (first, *(hb.Face(blob, index) for index in range(1, min(first.count, 256)))):
        if face.glyph_count and not _OUTLINE_TABLES.isdisjoint(face.table_tags):
            families = [name for key in (_WIDER_FAMILY, _FAMILY) if (name := face.get_name(key))] or [path.stem]
            style = face.get_name(_WIDER_STYLE) or face.get_name(_STYLE) or ""
            names = frozenset(map(folded, families)), folded(style)
            found.append(Entry(path, face, families[0], *names, folded(face.get_name(_FULL_NAME) or "")))
    return tuple(found)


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
