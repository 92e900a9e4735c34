"""The icon of each type of node, and of each operation."""

NODE_GLYPHS = {
    "group": "folder-outline",
    "box": "cube-outline",
    "cylinder": "cylinder",
    "cone": "cone",
    "sphere": "sphere",
    "torus": "circle-double",
    "grid": "grid",
    "polyhedron": "pyramid",
    "complex": "hexagon-multiple",
    "mesh": "file-cad",
    "rectangle": "rectangle-outline",
    "circle": "circle-outline",
    "polygon": "pentagon-outline",
    "segments": "vector-polyline",
    "svg": "vector-curve",
    "extrude": "arrow-expand-up",
    "revolve": "rotate-360",
    "hull": "vector-polygon",
}
OPERATION_GLYPHS = {
    "union": "set-all",
    "intersection": "set-center",
    "difference": "set-left",
    "xor": "set-left-right",
}
