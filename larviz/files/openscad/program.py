"""A `.scad` file is a program, which only OpenSCAD can run. It flattens it to the text of a `.csg` file."""

import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats.text import read_bytes, read_text

_SECONDS = 120
_MOST_WARNINGS = 10


def flatten(path: Path) -> str:
    command = shutil.which("openscad")
    if command is None:
        raise LarvizError(
            f"{path.name}: opening .scad needs `openscad` on the PATH. Or export it from OpenSCAD as .csg."
        )
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "flat.csg")
        # OpenSCAD reads only plain UTF-8. Other text goes in by stdin, with files still found beside the source.
        text = read_text(path).encode()
        plain = text == read_bytes(path).replace(b"\r\n", b"\n")
        try:
            run = subprocess.run(
                [command, "-o", str(out), str(path.absolute()) if plain else "-"],
                input=b"" if plain else text,
                cwd=path.absolute().parent,
                capture_output=True,
                timeout=_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise LarvizError(f"{path.name}: OpenSCAD did not finish within {_SECONDS} s.") from None
        except OSError as error:
            raise LarvizError(f"{path.name}: OpenSCAD could not be started: {error.strerror}") from None
        lines = run.stderr.decode(errors="replace").splitlines()
        errors = [line.removeprefix("ERROR: ") for line in lines if line.startswith("ERROR")]
        if errors or run.returncode or not out.exists():
            cause = (errors or lines[-1:] or [f"it ended with status {run.returncode}"])[0]
            raise LarvizError(f"{path.name}: OpenSCAD says: {cause}")
        for line in list(dict.fromkeys(line for line in lines if line.startswith("WARNING")))[:_MOST_WARNINGS]:
            warnings.warn(f"{path.name}: OpenSCAD says: {line.removeprefix('WARNING: ')}", LarvizWarning, stacklevel=2)
        return read_text(out)
