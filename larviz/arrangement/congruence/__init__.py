"""Give one number to what was found several times: equal points, the pieces of one edge, coinciding facets.

In: points, edges or facets that faces made apart. Out: maps onto one of each. This is the paper's "Congruence Chain
Complex". It runs as each point is made, and by exact equality where the paper takes an ε.
"""
