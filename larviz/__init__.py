"""Cut space once by all solids, then evaluate any Boolean formula over the atoms."""

from larviz import nodes
from larviz.errors import LarvizError, LarvizWarning
from larviz.files.opening import load, save
from larviz.scene.model import Node, Scene

__all__ = [
    "LarvizError",
    "LarvizWarning",
    "Node",
    "Scene",
    "load",
    "nodes",
    "save",
]
