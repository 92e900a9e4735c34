"""Fillets and chamfers.

No Boolean is needed. The blends are made as one skin whose rim lies exactly on the body's faces, and those faces are
cut back to it. So a blend is flush, and touches nothing but its own faces.

| step | files |
|---|---|
| find the sharp edges, and those that are picked | `surface`, `chains`, `plane`, `strips`, `layout` |
| fit cross-sections along them | `stations`, `rolling`, `lines`, `runs` |
| close the ends and corners | `corners`, `ends`, `mitres`, `rings`, `patches`, with `site` and `skin` |
| cut the faces back to the skin | `spots`, `tracing`, `stitching` |
| see that all had room, or find the most that has | `room`, `fitting` |

`matching` tells which chain is which after the body has been edited.
"""

from larviz.shapes.blends.blending import DoesNotFit, chamfer, fillet
from larviz.shapes.blends.chains import Chain, SharpEdges

__all__ = ["Chain", "DoesNotFit", "SharpEdges", "chamfer", "fillet"]
