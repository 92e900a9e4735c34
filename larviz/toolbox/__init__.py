"""For people who work with the chain complex itself. Vertices are numbered from 0, and matrices are scipy.sparse."""

from larviz.toolbox.matrices import characteristic_matrix, complex_from_cells, unsigned_boundary
from larviz.toolbox.solids import as_node
from larviz.toolbox.stages import congruence, gift_wrap
from larviz.toolbox.struct import Struct, r, s, t

__all__ = [
    "Struct",
    "as_node",
    "characteristic_matrix",
    "complex_from_cells",
    "congruence",
    "gift_wrap",
    "r",
    "s",
    "t",
    "unsigned_boundary",
]
