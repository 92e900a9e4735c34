"""Write a file whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from larviz.errors import LarvizError
from larviz.formats.text import FilePath, cause_of


@contextmanager
def write(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends well. On failure the old file stays whole."""
    try:
        target = Path(os.path.realpath(os.fsdecode(os.fsencode(path))))  # a link keeps pointing at the file
    except ValueError as error:
        raise LarvizError(f"{path}: cannot be written: {cause_of(error)}") from None
    # Beside the target, since a rename is atomic only within one file system.
    draft = target.parent / f".larviz-{os.urandom(8).hex()}.tmp"
    try:
        mode = _mode_to_keep(target)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            with suppress(OSError):  # some file systems have no modes
                draft.chmod(mode)
        draft.replace(target)
    except OSError as error:
        cause = cause_of(error) if target.parent.is_dir() else "its folder does not exist"
        raise LarvizError(f"{path}: cannot be written: {cause}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _mode_to_keep(target: Path) -> int | None:
    """The permissions of the file to be replaced, if there is one. A rename alone would ignore them."""
    if not target.exists():
        return None
    if not target.is_file():
        raise OSError(f"it is {'a folder, ' if target.is_dir() else ''}not a file")
    if not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    return stat.S_IMODE(target.stat().st_mode)
