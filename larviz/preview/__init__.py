"""A result that follows the mouse: while one solid moves, only what it meets is cut again.

`changes` finds what an edit touched, `backdrop` works out the result with that solid as nothing and as everything, and
`frame` cuts the solid against the triangles near it, with the stages of the arrangement.
"""
