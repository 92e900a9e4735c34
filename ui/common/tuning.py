"""Settings for a process that only does geometry. The library leaves them alone, since its host owns them."""

import ctypes
import sys
from contextlib import suppress
from importlib import util

_TRIM_THRESHOLD, _TOP_PAD, _MMAP_THRESHOLD = -1, -2, -3  # glibc's names for what `mallopt` sets
_RARELY_USED = "ctypeslib", "f2py", "fft", "ma", "polynomial", "random", "testing"


def keep_freed_memory() -> None:
    """The kernel makes and drops many large arrays. Taking each anew from the system costs a tenth of its time."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            for setting, megabytes in ((_TRIM_THRESHOLD, 256), (_TOP_PAD, 16), (_MMAP_THRESHOLD, 32)):
                ctypes.CDLL(None).mallopt(setting, megabytes << 20)


def defer_rare_imports() -> None:
    """SciPy touches every package of NumPy, which is a fifth of a start. These then load when first used."""
    import numpy

    for short in _RARELY_USED:
        if (name := f"numpy.{short}") not in sys.modules and (spec := util.find_spec(name)) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            module = sys.modules[name] = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, short, module)
