"""STEP in, in millimetres. OpenCascade, as the extra `larviz[step]` brings it, cuts the true faces into triangles."""

import re
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from larviz.errors import LarvizError
from larviz.formats.face_list import FaceList
from larviz.formats.glb.container import Container
from larviz.formats.glb.reader import GltfScene
from larviz.formats.repair.closing import OpenMeshError, close
from larviz.formats.repair.wording import counted
from larviz.formats.reuse import stacked
from larviz.formats.soup import Soup
from larviz.formats.text import narrow

_USUAL_GAP, _LEAST_GAP = 0.01, 0.001  # mm
# The widest turn between triangles, in radians. Unless the user sets the gap, it keeps small holes round too.
_USUAL_TURN, _WIDE_TURN = 0.2, 0.5
# Now and then a face fails at one setting and not at its neighbours. These multiply the gap and the turn.
_RETRIES = (0.7, 0.45, 1.5, 4)
_SECONDS = 600

_NOT_INSTALLED = 3
_INSTALL = 'reading STEP needs an extra; install it with: pip install "larviz[step]"'
# A process of its own, since OpenCascade prints to standard output, cannot be interrupted, and may crash.
_PROGRAM = f"""
import sys
try:
    import cascadio
except ImportError as error:
    print(error, file=sys.stderr)
    sys.exit({_NOT_INSTALLED})
mesh = cascadio.load(sys.stdin.buffer.read(), tol_linear=float(sys.argv[2]), tol_angular=float(sys.argv[3]))
with open(sys.argv[1], "wb") as file:
    file.write(mesh)
"""


def read(data: bytes, fineness: float | None = None) -> Soup:
    """`fineness` is the widest gap between the triangles and the true faces."""
    if find_spec("cascadio") is None:
        raise LarvizError(_INSTALL)
    if fineness is not None and not fineness >= _LEAST_GAP:
        raise LarvizError(f'"fineness" must be at least {_LEAST_GAP} mm')
    text = narrow(data).lstrip()
    if b"ISO-10303-21" not in text[:4096].upper():
        raise LarvizError("not a STEP file: it does not start with `ISO-10303-21`")
    if b"END-ISO-10303-21" not in text:
        raise LarvizError("truncated: the file ends before `END-ISO-10303-21`")
    gap, turn = (_USUAL_GAP, _USUAL_TURN) if fineness is None else (fineness, _WIDE_TURN)
    parts = _parts(text, gap, turn)
    closed = {name: _closed(part, gap) for name, part in parts.items()}
    notes = list(next(iter(parts.values())).notes)
    for factor in _RETRIES:
        # A file of bare surfaces is open at any setting.
        if all(closed.values()) or not re.search(rb"CLOSED_SHELL\s*\(", text):
            break
        again = _parts(text, gap * factor, min(turn * factor, _WIDE_TURN))
        mended = {name: _closed(again[name], gap) for name, part in closed.items() if not part and name in again}
        closed |= mended
        if factor > 1 and (count := sum(map(bool, mended.values()))):
            notes.append(f"{counted(count, 'part')} came out open, and closed only at a fineness of {gap * factor:g}")
    soups = [closed[name] or part for name, part in parts.items()]
    return replace(stacked(soups, range(len(parts)), list(parts)), notes=tuple(notes))


def _closed(part: Soup, gap: float) -> Soup | None:
    """The part as triangles that are closed, or None. Cracks no wider than the gap are the tessellator's."""
    try:
        found = close(part.points, part.faces, gap / 2)
    except OpenMeshError:
        return None
    # Closing drops what looks stray, but here that would be the remains of a body.
    return None if found.notes else replace(part, faces=FaceList.of_triangles(found.faces.fans()[0]))


def _parts(text: bytes, gap: float, turn: float) -> dict[str, Soup]:
    mesh, damage = _tessellated(text, gap, turn)
    container, notes = Container(mesh), (f"{damage}, so some of it may be missing",) if damage else ()
    # A node has the name of an occurrence in the assembly, which is often a mere number; its mesh has the product's.
    for node in container.document.get("nodes", []):
        if "mesh" in node and container.entry("meshes", node["mesh"]).get("name"):
            node.pop("name", None)
    soup = GltfScene(container, in_metres=True).soup()
    return {name: Soup(*soup.only(soup.material(name)), soup.precision, notes=notes) for name in soup.part_names()}


def _tessellated(text: bytes, gap: float, turn: float) -> tuple[bytes, str]:
    """A GLB in metres, with the axes as they were; and what OpenCascade found wrong with the file, if anything."""
    with TemporaryDirectory() as folder:
        output = Path(folder, "mesh.glb")
        command = [sys.executable, "-P", "-c", _PROGRAM, str(output), repr(gap), repr(turn)]
        try:
            run = subprocess.run(command, input=text, capture_output=True, timeout=_SECONDS)
        except subprocess.TimeoutExpired:
            raise LarvizError(f'no mesh after {_SECONDS} s; set a larger "fineness"') from None
        if run.returncode == _NOT_INSTALLED:
            raise LarvizError(f"{_INSTALL} ({run.stderr.decode(errors='replace').strip()[-200:]})")
        mesh = output.read_bytes() if output.exists() else b""
    found = re.search(r"ERR \w+ : (?:Undefined Parsing: )?([^*\n]*)", run.stdout.decode(errors="replace"))
    damage = f"it is damaged ({found[1].strip()[:200]})" if found else ""
    if not mesh:
        raise LarvizError(damage or "it holds no solid or surface that can be read")
    return mesh, damage
