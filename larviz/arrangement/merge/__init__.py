"""Remove what is finer than the tolerance, and what only the cutting has left behind.

In: the exact cells. Out: the chain complex that users see. This is what the ε of the paper's congruence does for it.
"""
