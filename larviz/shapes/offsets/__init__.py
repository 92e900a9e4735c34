"""Offsets and Minkowski sums.

In: solved shapes. Out: a solved shape where convexity makes that easy; otherwise a tree that is still to be solved,
most often one closed surface that crosses itself and holds what it winds around. docs/offsets.md has the method.
"""
