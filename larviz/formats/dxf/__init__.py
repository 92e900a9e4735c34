"""DXF in and out.

`records` reads the file, `curves` draws each entity, `placing` unfolds blocks and picks layers, and `joining` makes
loops of what meets end to end. ezdxf only writes: importing it takes far longer than reading a usual part.
"""

from larviz.formats.dxf.curves import Options
from larviz.formats.dxf.drawing import Drawing, read_dxf

__all__ = ["Drawing", "Options", "read_dxf"]
