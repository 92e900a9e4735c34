"""Which fields the Properties panel shows for some nodes, and what it calls them."""

from collections.abc import Sequence
from dataclasses import replace

from larviz.scene import schema
from larviz.scene.model import Node

_LABELS = {
    "op": "Operation",
    "center": "Centred",
    "color": "Colour",
    "translate": "Position",
    "rotate": "Rotation",
    "of": "Original",
    "halign": "Align x",
    "valign": "Align y",
    "openscad": "As OpenSCAD",
    "dpi": "DPI",
    "what": "Was",
    "cut": "Section",
}
_MILLIMETRES = (
    "size", "radius", "top_radius", "tube_radius", "height", "width", "base", "distance", "step", "translate",
    "tolerance", "rounding", "fineness",
)  # fmt: skip
_DEGREES = ("rotate", "angle", "twist", "turn")
_RARE = ("matrix", "poles", "slices", "fineness")


def title(field: schema.Field) -> str:
    return _LABELS.get(field.name, field.name.replace("_", " ").capitalize())


def unit(field: schema.Field) -> str:
    return "mm" if field.name in _MILLIMETRES else "°" if field.name in _DEGREES else ""


def is_advanced(field: schema.Field) -> bool:
    return field.advanced or field.name in _RARE


def shared_fields(nodes: Sequence[Node]) -> list[schema.Field]:
    """Those that all of the nodes have, in the same form."""
    first, *others = (schema.TYPES[kind] for kind in dict.fromkeys(node.type for node in nodes))

    def shared(field: schema.Field) -> bool:
        twins = [other.all_fields.get(field.name) for other in others]
        return all(
            twin and (twin.kind, twin.length, twin.choices) == (field.kind, field.length, field.choices)
            for twin in twins
        )

    matrix, *steps = schema.PLACEMENT
    placement = [*reversed(steps), *([matrix] if any("matrix" in node.fields for node in nodes) else [])]
    fields = [
        field for field in (*first.fields, *placement, *schema.COMMON) if shared(field) and field.kind != "packed"
    ]
    # Where the types differ in a default, a value that equals one of them must still be written down.
    unlike = {f.name for f in fields if any(other.all_fields[f.name].default != f.default for other in others)}
    return [replace(field, default=None) if field.name in unlike else field for field in fields]
