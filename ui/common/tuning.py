"""Settings for a process of our own. The library leaves them alone, since its host owns them."""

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
    """SciPy touches every package of NumPy, which is a fifth of a start."""
    for short in _RARELY_USED:
        defer(f"numpy.{short}")


def defer(name: str) -> None:
    """Let a module of a package be imported at no cost, and run it when one of its names is first used."""
    # `importlib.util.LazyLoader` would run it at the first import statement, in Python 3.11.
    if name in sys.modules or not (spec := util.find_spec(name)) or not (loader := spec.loader):
        return
    module = sys.modules[name] = util.module_from_spec(spec)
    names, bare = vars(module), dict(vars(module))

    def load(attribute: str) -> object:
        del names["__getattr__"]
        names.update(bare)
        loader.exec_module(module)
        return getattr(module, attribute)

    names.pop("__path__", None)  # so that a package runs before any module in it does
    names["__getattr__"] = load
    package, _, short = name.rpartition(".")
    setattr(sys.modules[package], short, module)
