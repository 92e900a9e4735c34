"""SVG in and out."""

from larviz.formats.svg.drawing import Drawing, FilledShape, read_svg

__all__ = ["Drawing", "FilledShape", "read_svg"]
