"""Find the cells between the facets, and the solids that hold each.

In: facets that meet only in whole edges and vertices. Out: the cell on each side of each facet, and a row of bits for
each cell. `wrap` is the paper's "Topological Gift Wrapping", in 2D and in 3D; `nest` its "Cycles and Boundaries";
`classify` its "Binary representation of Boolean terms".
"""
