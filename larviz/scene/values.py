"""From what a node says to checked, exact values."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.wording import nearest, shown
from larviz.scene import bounds, schema
from larviz.scene.expressions import parameter_values
from larviz.scene.frozen import Frozen, spelling
from larviz.scene.keys import key_of
from larviz.scene.model import Node, Scene
from larviz.scene.readers import Names, are_plain, read, spread

__all__ = ["Values", "read", "resolve", "scene_tolerance", "spread", "world_placement"]

_SHARED = {field.name: field for field in (*schema.PLACEMENT, *schema.COMMON)}
_MOST_KEPT, _MOST_BYTES = 1 << 15, 1 << 26


class Values(NamedTuple):
    """A node with its defaults filled in and its expressions worked out.

    `own` holds the fields of its type, and `key` is equal where they are. `placement` is relative to the parent, and
    `flattens` if it is singular. `color` is "#rrggbb" or a CSS name.
    """

    own: Mapping[str, Any]
    key: Hashable
    faces: int
    placement: Affine
    flattens: bool
    tolerance: Fraction | None
    rounding: float | None
    color: str | None


def resolve(scene: Scene, node: Node) -> Values:
    """The values of a node, or an error that says which field is wrong."""
    fields: Any = node.fields
    last = fields.resolved
    if last and last[0] == node.type and (last[1] is scene.parameters or last[1] == scene.parameters):
        return last[2]
    values = resolve_fields(node.type, fields, Frozen.of(scene.parameters))
    fields.resolved = node.type, scene.parameters, values
    return values


def resolve_fields(type_name: str, fields: Mapping[str, Any], parameters: Frozen) -> Values:
    """As `resolve`, for frozen values. A scene has few shapes in many places, so each part is remembered alone."""
    given, shared = {}, {}
    for name, value in fields.items():
        if name not in _SHARED:
            given[name] = value
        elif value is not None:
            shared[name] = _shared(name, value, parameters)
    spelled = spelling((type_name, given))
    own = _memory.get((spelled, parameters)) or _memory.keep(spelled, parameters, _own(type_name, given, parameters))
    placement, flattens = Affine.identity(), False
    for name in ("matrix", "scale", "rotate", "translate"):
        if name in shared:
            placement = shared[name] @ placement
            flattens = flattens or (name in ("matrix", "scale") and shared[name].singular)
    tolerance, rounding, color = shared.get("tolerance"), shared.get("rounding"), shared.get("color")
    return Values(own[0], own[1], own[2], placement, flattens, tolerance, rounding, color)


def scene_tolerance(scene: Scene) -> float | None:
    tolerance = read(schema.TOLERANCE, scene.tolerance, parameter_values(Frozen.of(scene.parameters)))
    return None if tolerance is None else float(tolerance)


def world_placement(scene: Scene, name: str | None) -> Affine:
    """From a node's own coordinates to the scene's. None stands for the top of the tree."""
    placement = Affine.identity()
    for node in [] if name is None else [*scene.ancestors(name), scene[name]]:
        placement = placement @ resolve(scene, node).placement
    return placement


class _Memory(dict[Hashable, Any]):
    """Values by how they were spelled, and under which parameters. It starts afresh when it is full."""

    _size = 0

    def keep(self, spelled: Any, parameters: Frozen, value: Any) -> Any:
        if len(self) > _MOST_KEPT or self._size > _MOST_BYTES:
            self.clear()
            self._size = 0
        self._size += len(spelled)
        self[spelled, parameters] = value
        return value


_memory = _Memory()


def _own(type_name: str, given: Mapping[str, Any], parameters: Frozen) -> tuple[Mapping[str, Any], Hashable, int]:
    if not isinstance(type_name, str) or type_name not in schema.TYPES:
        raise LarvizError(f'Unknown type "{shown(type_name)}".{nearest(str(type_name), schema.TYPES)}')
    kind, names = schema.TYPES[type_name], parameter_values(parameters)
    for key in given:
        if key not in kind.all_fields:
            hint = nearest(str(key), [*kind.all_fields, "children"] if kind.has_children else kind.all_fields)
            raise LarvizError(f'Unknown key "{shown(key)}" for the type {type_name}.{hint}')
    own = {field.name: read(field, given.get(field.name), names) for field in kind.fields}
    if type_name == "cylinder" and own["top_radius"] is None:
        own["top_radius"] = own["radius"]
    faces = bounds.checked_faces(type_name, own)
    return own, key_of(type_name, *map(_hashable, own.values())), faces


def _hashable(value: Any) -> Hashable:
    """The same, with pairs of integers for fractions, which are slow to hash."""
    if type(value) is Fraction:
        return value.as_integer_ratio()
    return tuple(map(_hashable, value)) if type(value) is tuple else value


def _shared(name: str, value: Any, parameters: Frozen) -> Any:
    """One of the fields that all types have. Those of the placement give a map."""
    if name == "translate" and type(value) is tuple and len(value) == 3 and are_plain(value):
        return Affine.translation(value)  # Most are met only once.
    spelled = spelling((name, value))
    if (known := _memory.get((spelled, parameters))) is not None:
        return known
    return _memory.keep(spelled, parameters, _read_shared(name, value, parameter_values(parameters)))


def _read_shared(name: str, value: Any, names: Names) -> Any:
    exact = read(_SHARED[name], value, names)
    step = {"scale": Affine.scaling, "rotate": Affine.rotation, "translate": Affine.translation}.get(name)
    return step(exact) if step else float(exact) if name == "rounding" else exact
