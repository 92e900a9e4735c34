"""Read files, and decode text however it was saved."""

import codecs
import os
import stat
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from larviz import limits
from larviz.errors import LarvizError, LarvizWarning

FilePath = str | os.PathLike[str]

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any `LarvizError` raised inside."""
    try:
        yield
    except LarvizError as error:
        error.args = (f"{Path(path).name}: {error}", *error.args[1:])
        raise


@contextmanager
def opened(path: FilePath) -> Iterator[BinaryIO]:
    """An ordinary file that is within the size limit, open for reading."""
    file = Path(path)
    try:
        status = file.stat()
        if not stat.S_ISREG(status.st_mode):
            raise LarvizError(f"{file}: this is {'a folder, ' if file.is_dir() else ''}not a file")
        with naming(file):
            limits.check(status.st_size, limits.FILE_BYTES, "bytes in one file")
        with file.open("rb") as stream:
            yield stream
    except FileNotFoundError:
        raise LarvizError(f"{file}: file not found") from None
    except (OSError, ValueError) as error:
        raise LarvizError(f"{file}: cannot be read: {cause_of(error)}") from None


def read_bytes(path: FilePath) -> bytes:
    """The whole of an ordinary file that is within the size limit."""
    with opened(path) as file:
        return file.read()


def cause_of(error: OSError | ValueError) -> str:
    """Why the system refused a path."""
    if isinstance(error, UnicodeEncodeError):
        letters = ascii(error.object[error.start : error.end])
        return f"this system's locale ({error.encoding}) cannot spell {letters}; choose another name, or a UTF-8 locale"
    return getattr(error, "strerror", None) or str(error)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 if `data` has the mark, or the zero bytes, of one."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    zeros = [place for place, byte in enumerate(data[:4]) if not byte]
    return "utf-16-le" if zeros == [1, 3] else "utf-16-be" if zeros == [0, 2] else None


def narrow(data: bytes) -> bytes:
    """The same text with ASCII as single bytes, no byte-order mark, and LF at the ends of lines."""
    if encoding := wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise LarvizError(f"the file starts as {encoding.upper()} text, but is truncated or damaged") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def decode_name(data: bytes) -> str:
    """Text in UTF-8, or else in the Western code page of Windows."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def read_text(path: FilePath) -> str:
    """A text file in UTF-8, UTF-16 or UTF-32, with LF line ends. Anything else is read as Windows-1252, and warns."""
    data = read_bytes(path)
    with naming(path):
        data = narrow(data)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if b"\0" in data:
            raise LarvizError(f"{Path(path).name}: this is not a text file") from None
        message = f"{Path(path).name}: line {line} is not UTF-8, so the file was read as Windows-1252"
        warnings.warn(message, LarvizWarning, stacklevel=2)
        return decode_name(data)
