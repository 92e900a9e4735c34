"""What all stages share: solids, polygons as half-edges, box trees, rays, measures and tolerances.

No step of the paper is here, but its spatial index is: `boxes`.
"""
