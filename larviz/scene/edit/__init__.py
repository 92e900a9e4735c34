"""Edits. Each gives a new, checked scene and leaves the old one as it is, or raises LarvizError.

A `parent` of None is the top of the tree, and an `index` of None is the end. An edit keeps what the formulas and the
linked copies meant: a copy of a cutter cuts, and a node that moves in the tree plays the part that it did.
"""

from larviz.scene.edit.definitions import (
    remove_formula,
    remove_parameter,
    rename_parameter,
    set_formula,
    set_parameter,
    set_tolerance,
)
from larviz.scene.edit.grouping import group, ungroup, ungroups_alike
from larviz.scene.edit.links import unlink
from larviz.scene.edit.repeats import beside, circular_array, duplicate, linear_array, linked_copy, mirrored_copy
from larviz.scene.edit.sealing import seal_groups
from larviz.scene.edit.splicing import new_node, placed_copy, topmost, unique_name
from larviz.scene.edit.tree import add, is_vacancy, move, remove, rename, set_field, set_fields, transform

__all__ = [
    "add", "beside", "circular_array", "duplicate", "group", "is_vacancy", "linear_array", "linked_copy",
    "mirrored_copy", "move", "new_node", "placed_copy", "remove", "remove_formula", "remove_parameter", "rename",
    "rename_parameter", "seal_groups", "set_field", "set_fields", "set_formula", "set_parameter", "set_tolerance",
    "topmost", "transform", "ungroup", "ungroups_alike", "unique_name", "unlink",
]  # fmt: skip
