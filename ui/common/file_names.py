"""Names of formulas as names of files."""

import re
import sys
from collections.abc import Sequence

from larviz.scene.sources import free_name

_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]|^[. ]|[. ]$|^$')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


def file_stems(names: Sequence[str]) -> list[str]:
    """For each formula, a file name that is safe and unlike the others. A name that is safe already stays."""
    fold = str.casefold if sys.platform in ("win32", "darwin") else str
    safe = {name: _UNSAFE.sub("_", name.encode(errors="replace")[:150].decode(errors="ignore")) for name in names}
    taken: set[str] = set()
    for name in sorted(names, key=lambda name: safe[name] != name):
        if sys.platform == "win32" and _DEVICE.match(name):
            safe[name] = "_" + safe[name]
        if fold(safe[name]) in taken:
            safe[name] = free_name(fold(safe[name]) + "_2", taken)
        taken.add(fold(safe[name]))
    return [safe[name] for name in names]
