"""Cut each face, in its own plane, by the segments that other faces leave on it.

In: faces and their `Cuts`. Out: `Pieces`, which meet only in whole edges and vertices. This is the second half of the
paper's "Subdivision of 2-cells"; it calls on `cells` for the gift wrapping in 2D.
"""
