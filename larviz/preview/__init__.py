"""A result that follows the mouse: while one solid moves, only what it meets is cut again.

The result is R₁ inside the moving solid and R₀ outside it: the formula with that solid as everything and as nothing.
`changes` finds what an edit touched, `operands` writes the trees of R₀ and R₁, and `walls` holds their triangles.
`patches` cuts the solid against the few that it meets, with the arrangement's own stages. `follower` joins these.
"""
