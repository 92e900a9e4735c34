"""Where the actions stand: menus, toolbars and context menus."""

from collections.abc import Iterable

from ..commands.actions import FLAT_SHAPES
from ..common.contributions import Entries, Submenu
from .viewing import SIDES


def _each(prefix: str, names: Iterable[str]) -> str:
    return " ".join(prefix + name for name in names)


MENU_BAR = {
    "file_menu": "&File",
    "edit_menu": "&Edit",
    "add_menu": "&Add",
    "model_menu": "&Model",
    "tools_menu": "&Tools",
    "view_menu": "&View",
    "examples": "E&xamples",
    "help_menu": "&Help",
}
SUBMENUS = (
    Submenu("recent", "Open &Recent", "history"),
    Submenu("examples", "Examples", "book-open-variant"),
    Submenu("sides", "Standard &Views", "axis-arrow"),
    Submenu("colors", "&Colour", "palette-outline"),
    Submenu("themes", "&Theme", "theme-light-dark"),
    Submenu("panels", "&Panels", "dock-left"),
    Submenu("add", "More", "plus", "More shapes"),
    Submenu("more_solids", "More Solids", "shape-outline"),
    Submenu("flat_shapes", "Flat Shapes", "vector-square"),
)
_SHAPES = "add_box add_cylinder add_sphere add_cone add_text more_solids flat_shapes"
_WRAPPERS = "fillet chamfer offset | extrude revolve hull minkowski projection"
_REPEATS = "linked_copy mirrored_copy linear_array circular_array"
_ATOMS = "atoms_in atoms_out | isolate hide show_all"
# The names of the actions and submenus in each place; a bar is a separator.
PLACES = {
    "file_menu": "new open recent | save save_as | import | export export_formulas export_section export_atoms "
    "export_complex picture | quit",
    "edit_menu": "undo redo | cut copy paste duplicate delete | rename color enable | group ungroup seal "
    "unlink | find_node escape",
    "add_menu": f"{_SHAPES} | {_WRAPPERS} | {_REPEATS} pattern",
    "model_menu": "union intersection difference | formula shorten | arrange",
    "tools_menu": "",
    "view_menu": "view_result view_atoms view_faces view_solids | colors ghosts edges all_edges all_faces | "
    "isolate hide show_all | fit sides orthographic | grid axes box | contacts matrices | themes panels",
    "help_menu": "search help about",
    "sides": _each("from_", SIDES),
    "colors": "color_atom color_solid color_volume",
    "themes": "theme_system theme_light theme_dark",
    "add": f"{_SHAPES} | {_WRAPPERS} | import",
    "more_solids": "add_torus add_halfspace add_grid add_polyhedron add_heightmap",
    "flat_shapes": _each("add_", FLAT_SHAPES),
    "toolbar": "open save import export | undo redo | add_box add_cylinder add_sphere add_text add | union "
    "intersection difference",
    "toolbar_end": "search",
    "section_buttons": "export_section",
    "views": "view_result view_atoms view_faces view_solids",
    "view_bar": "colors ghosts all_edges box orthographic sides fit",
    "tree_buttons": "group ungroup duplicate mirrored_copy linear_array circular_array delete",
    "matrix_buttons": "all_faces",
    "atom_buttons": "isolate hide show_all",
    "tree_context": "union intersection difference | rename color enable | cut copy paste duplicate delete | "
    f"group ungroup seal | {_REPEATS} unlink",
    "atom_context": _ATOMS,
    "viewport_context": f"{_ATOMS} | fit sides colors all_faces",
}


def filled_places(more: Iterable[Entries]) -> dict[str, list[str]]:
    """The names in each place, with those that other parts of the program put there."""
    places = {place: content.split() for place, content in PLACES.items()}
    for entries in more:
        names = places.setdefault(entries.place, [])
        index = names.index(entries.after) + 1 if entries.after else len(names)
        names[index:index] = entries.names.split()
    return places
