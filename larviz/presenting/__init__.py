"""Showing a model from Python: as a picture in a notebook, or in the window."""

from typing import Any


def show_in_notebooks(*classes: type) -> None:
    """Give them IPython's hook. They cannot import it themselves, since it stands above them all."""
    for each in classes:
        each._repr_mimebundle_ = _bundle  # type: ignore[attr-defined]


def _bundle(thing: Any, include: object = None, exclude: object = None) -> dict[str, str]:
    from larviz.presenting.notebook import bundle  # Here, to keep Pillow out of every other start.

    return bundle(thing)
