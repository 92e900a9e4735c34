"""The actions that work on the session alone."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QWidget

from ..common.contributions import Action
from ..state.session import Session
from ..style.glyphs import NODE_GLYPHS, OPERATION_GLYPHS
from . import adding, formulas, nodes
from .arrays import CircularArrayDialog, LinearArrayDialog, MirrorDialog
from .clipboard import Clipboard
from .dialogs import ask_color
from .exports import Exports
from .files import Files

Key = QKeySequence.StandardKey
# The everyday solids and text are not here: they follow the mouse, so they are among the tools.
RARE_SOLIDS = ("grid", "polyhedron")
FLAT_SHAPES = ("rectangle", "circle", "polygon", "segments")
# The nodes that wrap the selection, with their titles and tips.
WRAPPERS = {
    "fillet": ("Fillet", "Round all sharp edges of the selection"),
    "chamfer": ("Chamfer", "Bevel all sharp edges of the selection"),
    "offset": ("Offset", "Grow or shrink the selection, for a clearance or a wall"),
    "extrude": ("Extrude", "Raise the selected flat shapes along z"),
    "revolve": ("Revolve", "Turn the selected flat shapes about z"),
    "hull": ("Hull", "Wrap the selection in its convex hull"),
    "minkowski": ("Minkowski Sum", "Sweep one selected shape over the other"),
    "projection": ("Projection", "The shadow of the selection on the ground, or its section there"),
    "pattern": ("Pattern", "Repeat the selection, by a step and a turn"),
}


# fmt: off
def file_actions(session: Session, files: Files, exports: Exports) -> Iterator[Action]:
    def filled() -> bool:
        return bool(session.document.terms.leaves)

    yield Action("new", "&New", files.new, "file-outline", (Key.New,))
    yield Action("open", "&Open…", files.open, "folder-open-outline", (Key.Open,))
    yield Action("save", "&Save", files.save, "content-save-outline", (Key.Save,))
    yield Action("save_as", "Save &As…", partial(files.save, choose=True), "", (Key.SaveAs, "Ctrl+Shift+S"))
    yield Action("import", "&Import…", files.import_, "tray-arrow-down", ("Ctrl+I",),
                 "Add a mesh, a STEP part, an SVG or DXF drawing, or another scene")
    yield Action("add_heightmap", "Heightmap…", files.add_heightmap, NODE_GLYPHS["heightmap"],
                 tip="Add a relief from a picture or a table of heights")
    yield Action("export", "&Export Result…", exports.result, "tray-arrow-up", ("Ctrl+E",),
                 "Write the result as STL, 3MF, OBJ or another format", filled)
    yield Action("export_formulas", "Export All &Formulas…", exports.formulas, enabled=filled)
    yield Action("export_section", "Export Sectio&n…", exports.section, "content-save-move-outline",
                 tip="Write the section as SVG or DXF, for a laser cutter",
                 enabled=lambda: filled() and session.view.style.section_axis is not None)
    yield Action("export_atoms", "Export A&toms…", exports.atoms, enabled=filled)
    yield Action("export_complex", "Export &Chain Complex…", exports.complex, enabled=filled)


def edit_actions(window: QWidget, session: Session) -> Iterator[Action]:
    document = session.document
    history, clipboard = document.history, Clipboard(session)

    def on_selection(name: str, text: str, run: Callable[..., object], *more: Any) -> Action:
        return Action(name, text, partial(run, session), *more, enabled=lambda: document.selection)  # type: ignore[misc]

    def recolor(_: object) -> None:
        if color := ask_color(window, document.colors.get(document.selection[0], "gray")):
            nodes.set_field(session, document.selection, "color", color)

    def selected(*kinds: str) -> Callable[[], bool]:
        return lambda: any(document.scene[name].type in kinds for name in document.selection)

    yield Action("undo", "&Undo", history.undo, "undo", (Key.Undo,), enabled=history.canUndo)
    yield Action("redo", "&Redo", history.redo, "redo", ("Ctrl+Shift+Z", Key.Redo, "Ctrl+Y"), enabled=history.canRedo)
    yield on_selection("cut", "Cu&t", lambda _: clipboard.cut(), "content-cut", (Key.Cut,))
    yield on_selection("copy", "&Copy", lambda _: clipboard.copy(), "content-copy", (Key.Copy,))
    yield Action("paste", "&Paste", clipboard.paste, "content-paste", (Key.Paste,))
    yield on_selection("duplicate", "&Duplicate", nodes.duplicate, "content-duplicate", ("Ctrl+D",))
    yield on_selection("delete", "De&lete", nodes.delete, "trash-can-outline", ("Del", "Backspace"))
    yield on_selection("color", "C&olour…", recolor, "palette-outline")
    yield on_selection("enable", "&Enable or Disable", lambda _: nodes.toggle_enabled(session, document.selection),
                       "eye-outline", ("E",))
    yield on_selection("group", "&Group", nodes.group, "folder-plus-outline", ("Ctrl+G",))
    yield on_selection("ungroup", "Ungroup", nodes.ungroup, "folder-remove-outline", ("Ctrl+Shift+G",))
    yield Action("seal", "Seal or Unseal", partial(nodes.toggle_sealed, session), NODE_GLYPHS["sealed"],
                 tip="A sealed group enters the scene as one solid, so it makes fewer atoms", enabled=selected("group"))
    yield Action("unlink", "Unlin&k", partial(nodes.unlink, session), "link-variant-off",
                 tip="Make a pattern or a linked copy into nodes of their own", enabled=selected("copy", "pattern"))
    yield Action("shorten", "S&horten the Formula", partial(formulas.shorten, session), "arrow-collapse-horizontal",
                 tip="Write the formula afresh, as briefly as the atoms allow", enabled=lambda: document.terms.leaves)
    for operation, text, key, tip in (
        ("union", "&Union", "Ctrl+U", "Add the selected solid to the result. Of several, a new formula"),
        ("intersection", "&Intersect", "Ctrl+T", "Keep what lies in the selected solid. Of several, a new formula"),
        ("difference", "&Subtract", "Ctrl+B", "Cut the selected solid away. Of several, the first less the rest"),
    ):
        yield Action(operation, text, partial(formulas.combine, session, operation), OPERATION_GLYPHS[operation],
                     (key,), tip, lambda: document.selection, labelled=True)


def add_actions(window: QWidget, session: Session) -> Iterator[Action]:
    document = session.document

    def selected() -> int:
        return len(document.selection)

    for kind in (*RARE_SOLIDS, *FLAT_SHAPES):
        yield Action(f"add_{kind}", kind.capitalize(), partial(adding.add, session, kind), NODE_GLYPHS[kind],
                     tip=f"Add {'loose' if kind == 'segments' else 'a'} {kind}")
    yield Action("add_halfspace", "Halfspace", partial(adding.add_halfspace, session), NODE_GLYPHS["halfspace"],
                 tip="Cut away all on one side of a plane")
    for kind, (title, tip) in WRAPPERS.items():
        yield Action(kind, title, partial(adding.wrap, session, kind), NODE_GLYPHS[kind], (), tip, selected)
    yield Action("linked_copy", "Linked Copy", partial(adding.linked_copy, session), NODE_GLYPHS["copy"],
                 ("Ctrl+Shift+D",), "A copy that follows every edit of its original", selected)
    for name, title, glyph, tip, dialog in (
        ("linear_array", "Linear Array…", "dots-horizontal", "Repeat the selection in a row", LinearArrayDialog),
        ("circular_array", "Circular Array…", "dots-circle", "Repeat the selection about an axis", CircularArrayDialog),
        ("mirrored_copy", "Mirrored Copy…", "flip-horizontal", "A linked mirror image of the selection", MirrorDialog),
    ):
        yield Action(name, title, partial(lambda dialog: dialog(window, session).open(), dialog), glyph, (), tip,
                     lambda: selected() == 1)


def view_actions(session: Session) -> Iterator[Action]:
    view = session.view

    def aid(name: str, text: str, glyph: str, *keys: str) -> Action:
        return Action(name, text, lambda: view.set_aids(**{name: not getattr(view.aids, name)}), glyph, keys,
                      checked=lambda: getattr(view.aids, name))

    def show_all_faces() -> None:
        view.set(all_faces=not (view.style.all_faces and view.style.view == "faces"))
        view.set_view("faces")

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
    yield Action("ghosts", "G&hosts of Atoms Left Out", lambda: view.set(ghosts=not view.style.ghosts), "ghost-outline",
                 enabled=lambda: view.style.view in ("result", "atoms"), checked=lambda: view.style.ghosts)
    yield Action("edges", "&Edges", lambda: view.set(edges=not view.style.edges), "vector-square",
                 checked=lambda: view.style.edges)
    yield Action("all_edges", "A&ll Edges", lambda: view.set(all_edges=not view.style.all_edges, edges=True),
                 "vector-triangle", tip="Draw the edges of every face, not only creases and outlines",
                 checked=lambda: view.style.all_edges)
    yield Action("all_faces", "All Faces of the Arra&ngement", show_all_faces, "layers-triple-outline",
                 tip="Show the faces between and outside the result's atoms too",
                 checked=lambda: view.style.all_faces and view.style.view == "faces")
    yield aid("orthographic", "&Orthographic", "perspective-less", "O")
    yield aid("grid", "Ground &Grid", "grid")
    yield aid("axes", "&Axes", "axis-arrow")
    yield aid("box", "&Bounding Box", "cube-scan", "B")
    yield aid("snap", "Snap", "magnet")


def atom_actions(session: Session) -> Iterator[Action]:
    view = session.view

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
