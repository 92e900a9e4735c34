"""Find the pairs of faces that meet, and the segments and points that each pair has in common.

In: faces. Out: `Contacts` and `Cuts`. This is the first half of the paper's "Subdivision of 2-cells".
"""
