"""Compiled routines of SciPy, without the rest of their packages, whose import takes longer than most designs do."""

import sys
import threading
from functools import cache
from importlib import import_module, util
from types import ModuleType


@cache
def graphs() -> ModuleType:
    """A module with `connected_components` and `breadth_first_order`."""
    return _alone("scipy.sparse.csgraph", "_traversal")


@cache
def qhull() -> ModuleType:
    """A module with `ConvexHull` and `QhullError`."""
    return _alone("scipy.spatial", "_qhull", "scipy.linalg")


def _alone(package: str, module: str, *others: str) -> ModuleType:
    """A module of a package, which may need modules of `others` too; or else the whole package."""
    if package in sys.modules or threading.active_count() > 1:
        return import_module(package)
    # While a package stands there empty, its compiled modules load alone. A later import fills it as usual.
    specs = [spec for name in (package, *others) if name not in sys.modules and (spec := util.find_spec(name))]
    sys.modules.update({spec.name: util.module_from_spec(spec) for spec in specs})
    try:
        return import_module(f"{package}.{module}")
    except (ImportError, AttributeError):
        pass  # SciPy has moved it, or it needs more.
    finally:
        for spec in specs:
            del sys.modules[spec.name]
    return import_module(package)
