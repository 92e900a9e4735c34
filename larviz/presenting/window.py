"""Opens the window from Python, in a process of its own, so that the library stays free of Qt."""

import contextlib
import pickle
import subprocess
import sys
from collections.abc import Iterable

from larviz.algebra.algebra import Algebra
from larviz.algebra.meshed import Meshed
from larviz.errors import LarvizError
from larviz.scene.build import as_scene
from larviz.scene.check import check
from larviz.scene.model import Node, Scene

_open: list["subprocess.Popen[bytes]"] = []  # kept until they have ended, so that they can be reaped


def show(*things: Scene | Node | Meshed | Iterable[Node | Meshed], wait: bool = False) -> None:
    """Open a scene, or some nodes, results and parts, in the window.

    The window has a copy, and outlives the program. With `wait`, this returns only when it is closed.
    """
    if any(isinstance(thing, Algebra) for thing in things):
        raise LarvizError("An algebra does not keep its scene. Show the scene, or a result.")
    items: list = [item for thing in things for item in (thing if isinstance(thing, list | tuple) else [thing])]
    scene = check(as_scene(items[0] if len(items) == 1 else items))
    _open[:] = [process for process in _open if process.poll() is None]
    # In a session of its own, interrupting a notebook does not close it. -P keeps the current folder off its path.
    command, pipe = [sys.executable, "-P", "-m", "larviz_ui.cli.show"], subprocess.PIPE
    _open.append(process := subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True))
    assert process.stdin and process.stdout
    with contextlib.suppress(BrokenPipeError), process.stdin:
        pickle.dump(scene, process.stdin)
    with process.stdout:
        answer = process.stdout.readline().decode(errors="replace")
    if answer.strip() != "ready":
        process.wait()
        raise LarvizError(answer.strip() or "The window could not be started.")
    if wait:
        process.wait()
