"""One Boolean result without all the atoms: a tree is worked out from its leaves, and the inside is dropped as it goes.

Each step is an arrangement by the same kernel as `larviz.arrange`, so the solid is the same.
"""
