"""Cut space once by all solids, then evaluate any Boolean formula over the atoms."""

from larviz import nodes, toolbox
from larviz.algebra.algebra import Algebra
from larviz.algebra.point_sets import PointSet
from larviz.algebra.result import Result
from larviz.booleans.part import Part
from larviz.chain.complex import ChainComplex
from larviz.errors import LarvizError, LarvizWarning
from larviz.files.opening import load, save
from larviz.presenting import show_in_notebooks as _show_in_notebooks
from larviz.presenting.window import show
from larviz.scene.build import arrange
from larviz.scene.model import Node, Scene
from larviz.scene.results import build

__version__ = "0.2.0"

__all__ = [
    "Algebra",
    "ChainComplex",
    "LarvizError",
    "LarvizWarning",
    "Node",
    "Part",
    "PointSet",
    "Result",
    "Scene",
    "arrange",
    "build",
    "load",
    "nodes",
    "save",
    "show",
    "toolbox",
]

_show_in_notebooks(Algebra, Node, Part, Result, Scene)
