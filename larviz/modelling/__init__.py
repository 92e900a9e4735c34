"""The geometry and the scene edits behind the window's mouse tools.

An edit takes a scene and gives a new one made of plain nodes and formulas, or raises LarvizError. Where it takes a
`formula`, that names the result being worked on. A `size` is a number or an expression, as in a node's field.
"""
