"""Every action of the menus and toolbars, as data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from PyQt6.QtGui import QKeySequence

from ..commands import formulas, nodes
from ..commands.arrays import ArrayDialog
from ..commands.dialogs import ask_color
from ..style.glyphs import NODE_GLYPHS, OPERATION_GLYPHS

if TYPE_CHECKING:
    from .window import Window

Key = QKeySequence.StandardKey
SOLIDS = ("box", "cylinder", "cone", "sphere", "torus", "grid", "polyhedron")
FLAT_SHAPES = ("rectangle", "circle", "polygon", "segments")
SIDES = {"isometric": "0", "front": "5", "right": "6", "top": "7", "back": "8", "left": "9", "bottom": ""}


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    run: Callable[[], object]
    glyph: str = ""
    keys: tuple[Key | str, ...] = ()
    tip: str = ""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], bool] | None = None


def declare(window: "Window") -> Iterator[Action]:
    for part in (_file_actions, _edit_actions, _model_actions, _view_actions, _atom_actions):
        yield from part(window)


# fmt: off
def _file_actions(window: "Window") -> Iterator[Action]:
    files, exports = window.files, window.exports

    def filled() -> bool:
        return bool(window.session.document.terms.leaves)

    yield Action("new", "&New", files.new, "file-outline", (Key.New,))
    yield Action("open", "&Open…", files.open, "folder-open-outline", (Key.Open,))
    yield Action("save", "&Save", files.save, "content-save-outline", (Key.Save,))
    yield Action("save_as", "Save &As…", partial(files.save, choose=True), "", (Key.SaveAs, "Ctrl+Shift+S"))
    yield Action("import", "&Import…", files.import_, "tray-arrow-down", ("Ctrl+I",),
                 "Add a mesh, a drawing or another scene")
    yield Action("export", "&Export Result…", exports.result, "tray-arrow-up", ("Ctrl+E",), enabled=filled)
    yield Action("export_formulas", "Export All &Formulas…", exports.formulas, enabled=filled)
    yield Action("export_atoms", "Export A&toms…", exports.atoms, enabled=filled)
    yield Action("export_complex", "Export &Chain Complex…", exports.complex, enabled=filled)
    yield Action("picture", "Save &Picture…", lambda: exports.picture(window.viewport.image()), "camera-outline")
    yield Action("quit", "&Quit", window.close, "", (Key.Quit, "Ctrl+Q"))
    yield Action("help", "&Mouse and Keys", window.show_help, "help-circle-outline", ("F1",))
    yield Action("about", "&About larviz", window.show_about)


def _edit_actions(window: "Window") -> Iterator[Action]:
    session, document = window.session, window.session.document
    history = document.history

    def on_selection(name: str, text: str, run: Callable[..., object], *more: Any) -> Action:
        return Action(name, text, partial(run, session), *more, enabled=lambda: document.selection)  # type: ignore[misc]

    def recolor(_: object) -> None:
        if color := ask_color(window, document.colors.get(document.selection[0], "gray")):
            nodes.set_field(session, document.selection, "color", color)

    def single() -> bool:
        return len(document.selection) == 1

    yield Action("undo", "&Undo", history.undo, "undo", (Key.Undo,), enabled=history.canUndo)
    yield Action("redo", "&Redo", history.redo, "redo", ("Ctrl+Shift+Z", Key.Redo, "Ctrl+Y"), enabled=history.canRedo)
    yield on_selection("cut", "Cu&t", nodes.cut, "content-cut", (Key.Cut,))
    yield on_selection("copy", "&Copy", nodes.copy, "content-copy", (Key.Copy,))
    yield Action("paste", "&Paste", partial(nodes.paste, session), "content-paste", (Key.Paste,))
    yield on_selection("duplicate", "&Duplicate", nodes.duplicate, "content-duplicate", ("Ctrl+D",))
    yield on_selection("delete", "De&lete", nodes.delete, "trash-can-outline", ("Del", "Backspace"))
    yield Action("rename", "Re&name", window.tree.start_rename, "pencil-outline", ("F2",), enabled=single)
    yield on_selection("color", "C&olour…", recolor, "palette-outline")
    yield on_selection("enable", "&Enable or Disable", lambda _: nodes.toggle_enabled(session, document.selection),
                       "eye-outline", ("E",))
    yield on_selection("group", "&Group", nodes.group, "folder-plus-outline", ("Ctrl+G",))
    yield on_selection("ungroup", "Ungroup", nodes.ungroup, "folder-remove-outline", ("Ctrl+Shift+G",))
    for name, glyph, circular in (("linear", "dots-horizontal", False), ("circular", "dots-circle", True)):
        yield Action(f"{name}_array", f"{name.capitalize()} Array…",
                     partial(lambda circular: ArrayDialog(window, session, circular).open(), circular),
                     glyph, enabled=single)
    for kind, tip in (("extrude", "Raise the selected flat shapes along z"), ("hull", "Wrap the selection"),
                      ("revolve", "Turn the selected flat shapes about z")):
        yield on_selection(kind, kind.capitalize(), partial(nodes.group, kind=kind), NODE_GLYPHS[kind], (), tip)
    for operation, text, key, tip in (
        ("union", "&Union", "Ctrl+U", "Add the selected solid to the result. Of several, a new formula"),
        ("intersection", "&Intersect", "Ctrl+T", "Keep what lies in the selected solid. Of several, a new formula"),
        ("difference", "&Subtract", "Ctrl+B", "Cut the selected solid away. Of several, the first less the rest"),
    ):
        yield on_selection(operation, text, partial(formulas.combine, operation=operation),
                           OPERATION_GLYPHS[operation], (key,), tip)


def _model_actions(window: "Window") -> Iterator[Action]:
    session, view = window.session, window.session.view
    for kind in (*SOLIDS, *FLAT_SHAPES):
        yield Action(f"add_{kind}", kind.capitalize(), partial(nodes.add, session, kind), NODE_GLYPHS[kind],
                     tip=f"Add {'loose' if kind == 'segments' else 'a'} {kind}")
    for tool, text, glyph, key, tip in (
        ("move", "Move", "cursor-move", "G", "Select solids and move them"),
        ("turn", "Turn", "rotate-right", "R", "Select solids and turn them"),
        ("scale", "Scale", "resize", "S", "Select solids and scale them"),
        ("shape", "Pick Atoms", "cursor-default-click-outline", "A", "Click atoms into the result or out of it"),
        ("inspect", "Inspect Face", "information-outline", "Q", "Click a face for its area, loops and atoms"),
        ("measure", "Measure", "ruler", "M", "The distance between two vertices"),
    ):
        yield Action(f"tool_{tool}", text, partial(view.set_tool, tool), glyph, (key,), tip,
                     checked=partial(lambda tool: view.tool == tool, tool))
    yield Action("formula", "Type a &Formula", window.formula_bar.focus, "function-variant", ("Ctrl+L",))
    yield Action("escape", "Deselect", window.viewport.escape, "", ("Esc",))
    yield Action("arrange", "Arrange Again", window.reload, "refresh", ("F5",), "Read changed files, and arrange")


def _view_actions(window: "Window") -> Iterator[Action]:
    view, viewport = window.session.view, window.viewport

    def aid(name: str, text: str, glyph: str, *keys: str) -> Action:
        return Action(name, text, lambda: view.set_aids(**{name: not getattr(view.aids, name)}), glyph, keys,
                      checked=lambda: getattr(view.aids, name))

    for key, (name, tip) in enumerate({
        "result": "The formula's shape", "atoms": "All atoms, each in its own colour",
        "faces": "The result's faces, each in its own colour", "solids": "The solids that went in",
    }.items(), 1):
        yield Action(f"view_{name}", name.capitalize(), partial(view.set_view, name), "", (str(key),), tip,
                     checked=partial(lambda name: view.style.view == name, name))
    for name in ("atom", "solid", "volume"):
        yield Action(f"color_{name}", f"By {name.capitalize()}", partial(view.set, coloring=name),
                     enabled=lambda: view.style.view in ("result", "atoms"),
                     checked=partial(lambda name: view.style.coloring == name, name))
    for side, digit in SIDES.items():
        yield Action(f"from_{side}", side.capitalize(), partial(viewport.look_from, side), "", (digit,),
                     enabled=lambda: not viewport.camera.flat)
    for name in ("system", "light", "dark"):
        yield Action(f"theme_{name}", name.capitalize(), partial(window.set_theme, name),
                     checked=partial(lambda name: window.theme_name == name, name))
    yield Action("fit", "&Fit", viewport.fit, "fit-to-screen-outline", ("F",), "Fit the model in the view")
    yield Action("ghosts", "G&hosts of Atoms Left Out", lambda: view.set(ghosts=not view.style.ghosts), "ghost-outline",
                 enabled=lambda: view.style.view in ("result", "atoms"), checked=lambda: view.style.ghosts)
    yield Action("edges", "&Edges", lambda: view.set(edges=not view.style.edges), "vector-square",
                 checked=lambda: view.style.edges)
    yield aid("orthographic", "&Orthographic", "perspective-less", "O")
    yield aid("grid", "Ground &Grid", "grid")
    yield aid("axes", "&Axes", "axis-arrow")
    yield aid("box", "&Bounding Box", "cube-scan", "B")
    yield aid("snap", "Snap", "magnet")
    yield Action("reset_layout", "Reset the Layout", window.docks.reset)


def _atom_actions(window: "Window") -> Iterator[Action]:
    session, view = window.session, window.session.view

    def marked() -> int:
        return len(view.marked)

    yield Action("atoms_in", "Add to the Result", lambda: formulas.choose_atoms(session, view.marked, True), "plus",
                 enabled=marked)
    yield Action("atoms_out", "Take out of the Result", lambda: formulas.choose_atoms(session, view.marked, False),
                 "minus", enabled=marked)
    yield Action("isolate", "&Isolate Atoms", view.isolate_marked, "image-filter-center-focus", ("I",),
                 "Show only the selected atoms", marked)
    yield Action("hide", "Hi&de Atoms", view.hide_marked, "eye-off-outline", ("H",), "Hide the selected atoms", marked)
    yield Action("show_all", "Sho&w All Atoms", lambda: view.set(hidden=frozenset()), "eye-outline", ("Shift+H",),
                 enabled=lambda: view.style.hidden)
# fmt: on
