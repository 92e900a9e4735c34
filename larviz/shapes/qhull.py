"""SciPy's Qhull, without the rest of `scipy.spatial`, whose import takes longer than most designs do."""

import sys
from functools import cache
from importlib import import_module, util
from types import ModuleType


@cache
def qhull() -> ModuleType:
    """A module with `ConvexHull` and `QhullError`."""
    package = "scipy.spatial"
    if package not in sys.modules and (spec := util.find_spec(package)):
        # While the package stands there empty, its compiled module loads alone. A later import fills it as usual.
        sys.modules[package] = util.module_from_spec(spec)
        try:
            return import_module(f"{package}._qhull")
        except ImportError:
            pass  # SciPy has moved it.
        finally:
            del sys.modules[package]
    return import_module(package)
