#!/usr/bin/env python3
"""Set up .venv, then open the window or run the tests. Needs only Python 3.11 or newer.

python3 .ci/start.py window [FILE]
python3 .ci/start.py test [PYTEST ARGUMENTS]
"""

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# What Qt's and VTK's wheels load from a Linux system, and the Debian package of each.
LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libXcursor.so.1": "libxcursor1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def loads(library):
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_from_system(testing):
    """What this Linux lacks, each with the Debian package that holds it."""
    missing = {library: package for library, package in LIBRARIES.items() if not loads(library)}
    if testing and not shutil.which("Xvfb"):
        missing["Xvfb"] = "xvfb"
    if not importlib.util.find_spec("ensurepip"):
        missing["Python's venv"] = f"python3.{sys.version_info.minor}-venv"
    return missing


def apt_line(packages):
    return f"apt-get update && apt-get install -y --no-install-recommends {' '.join(packages)}"


def apt_install(packages):
    """Whether the packages were installed. It never asks for a password."""
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not shutil.which("apt-get") or (prefix and not shutil.which("sudo")):
        return False
    # One broken source fails the update, though the packages may well come from the others.
    line = "export DEBIAN_FRONTEND=noninteractive; " + apt_line(packages).replace(" &&", ";")
    return subprocess.call([*prefix, "sh", "-c", line]) == 0


def prepare_linux(testing):
    missing = missing_from_system(testing)
    if missing and not apt_install(missing.values()):
        if not shutil.which("apt-get"):
            sys.exit(f"Install these with your package manager, then run this again: {', '.join(missing)}")
        sys.exit(
            f"System packages are missing. Run this line, then try again:\nsudo sh -c '{apt_line(missing.values())}'"
        )


def prepare_venv(testing):
    """Install the project, unless this pyproject.toml is installed already."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / "installed"
    enough = [f"{digest} test"] if testing else [f"{digest} test", f"{digest} window"]
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in enough:
        return
    subprocess.check_call([sys.executable, "-m", "venv", VENV])
    subprocess.check_call([PYTHON, "-m", "pip", "install", "--editable", ".[dev]" if testing else "."], cwd=ROOT)
    # An ordinary install compiles too. Where Python may not write bytecode itself, each start would take twice as long.
    subprocess.check_call([PYTHON, "-m", "compileall", "-q", "larviz", "ui"], cwd=ROOT)
    stamp.write_text(enough[-1])


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what meets an old Python first
        sys.exit(f"larviz needs Python 3.11 or newer, and this is {sys.version.split()[0]}")
    if not arguments or arguments[0] not in ("window", "test"):
        print(__doc__, file=sys.stderr)
        return 2
    testing = arguments[0] == "test"
    if sys.platform == "linux":
        prepare_linux(testing)
    try:
        prepare_venv(testing)
    except subprocess.CalledProcessError:
        sys.exit(f"Could not set up {VENV}; the cause is above.")
    if testing:
        return subprocess.call(
            [PYTHON, "-m", "pytest", *(arguments[1:] or ["-n", "auto", "--maxprocesses", "4"])], cwd=ROOT
        )
    return subprocess.call([PYTHON, "-m", "larviz_ui", *arguments[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
