"""Stop an arrangement that would not fit in memory, while it is still small enough to stop."""

import os
from contextlib import suppress
from pathlib import Path

from larviz.errors import TooManyAtoms

_ASK_ABOVE = 2**28  # bytes; any machine has this much
_SHARE = 0.6  # of what is free: the estimates are rough, and the window needs some too
_UNKNOWN = 8 * 2**30  # what a machine is taken to have free if it does not say


def require(count: int, each: int, what: str) -> None:
    """Refuse `count` of `what`, a plural, if each will take so many bytes by the end of the arrangement."""
    if count * each > _ASK_ABOVE and count * each > _SHARE * (free := _free()):
        raise TooManyAtoms(
            f"There are too many atoms for this machine: {count:,} {what} or more would take "
            f"{count * each / 2**30:.1f} GB of its {free / 2**30:.1f} GB. Seal groups whose insides you do not need."
        )


def _free() -> int:
    free = _UNKNOWN
    with suppress(AttributeError, ValueError, OSError):
        free = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    with suppress(OSError, ValueError, IndexError):
        free = 1024 * int(Path("/proc/meminfo").read_text().partition("MemAvailable:")[2].split()[0])
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError):
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
            free = min(free, limit)
    return free
