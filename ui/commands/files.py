"""New, open, save, import and relink."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMessageBox, QWidget

from larviz.files import opening
from larviz.formats import fonts, meshes
from larviz.scene import edit, sources
from larviz.scene.model import Node, Scene, file_key
from larviz.scene.storage import SUFFIX

from ..common.locations import EXAMPLES
from ..state.session import Session
from . import nodes, sizes
from .dialogs import ask, ask_path, wait_for
from .units import ask_placement

MOST_RECENT = 10
Role = QMessageBox.ButtonRole
# The files that each type of node reads.
KINDS: dict[str, dict[str, tuple[str, ...]]] = {
    "mesh": {"Meshes": meshes.SUFFIXES},
    "svg": {"Drawings": (".svg",)},
    "dxf": {"Drawings": (".dxf",)},
    "text": {"Fonts": fonts.FONT_SUFFIXES},
    "heightmap": {"Pictures and tables of heights": (".png", ".dat", ".txt")},
}


class Files:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session, self._document = window, session, session.document

    @property
    def recent(self) -> list[Path]:
        return [Path(path) for path in self._session.settings.value("recent", [], list)]

    def may_leave(self) -> bool:
        """Whether the scene may be closed, after asking about unsaved changes."""
        self._session.finishing.emit()
        if not self._document.modified:
            return True
        answers = {"Save": Role.AcceptRole, "Discard": Role.DestructiveRole, "Cancel": Role.RejectRole}
        answer = ask(self._window, f'Save the changes to "{self._document.title}"?', answers)
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self) -> None:
        if self.may_leave():
            self._document.open(Scene())

    def open(self, path: Path | None = None) -> None:
        kinds = {"Scenes and models": opening.SUFFIXES, "Scenes": opening.SCENE_SUFFIXES}
        path = path or ask_path(self._window, self._session, "Open", kinds)
        if path is None or not self.may_leave() or (scene := self._read(path)) is None:
            return
        path = path.absolute()
        example = path.parent.resolve() == EXAMPLES.resolve()
        # Save must write neither over an imported file nor into the installation.
        own = path.suffix.lower() in opening.SCENE_SUFFIXES and not example
        self._document.open(scene, path if own else None, path.stem)
        if not example:
            self._remember(path)

    def save(self, choose: bool = False) -> bool:
        self._session.finishing.emit()
        path = None if choose else self._document.path
        path = path or ask_path(self._window, self._session, "Save", {"Scenes": [SUFFIX]}, self._document.title)
        if path is None:
            return False
        with self._session.telling_errors():
            self._document.mark_saved(opening.save(self._document.scene, path), path)
            self._remember(path)
            self._session.told.emit("info", f"Saved {path.name}")
            return True
        return False

    def import_(self, path: Path | None = None) -> None:
        kinds = {"Models and scenes": opening.SUFFIXES}
        path = path or ask_path(self._window, self._session, "Import", kinds)
        if path and (scene := self._read(path)):
            nodes.insert_scene(self._session, "Import", scene, _node_name(path))

    def add_heightmap(self) -> None:
        if path := ask_path(self._window, self._session, "Add a heightmap", KINDS["heightmap"]):
            size = sizes.fitting_size(self._session)
            lengths = {"width": sizes.plain_number(4 * size), "height": sizes.thin(2 * size), "base": sizes.thin(size)}
            node = Node(_node_name(path), "heightmap", {"file": path.absolute().as_posix(), **lengths})
            nodes.insert_scene(self._session, "Add heightmap", Scene([node]))

    def drop(self, path: Path) -> None:
        """A scene is opened. Any other file joins the scene, if there is one."""
        whole = path.suffix.lower() in opening.SCENE_SUFFIXES or not self._document.scene.nodes
        self.open(path) if whole else self.import_(path)

    def relink(self, name: str | None = None) -> None:
        """Point a node, by default the first whose file is missing, at another file."""
        scene = self._document.scene
        missing = sources.missing_files(scene)
        if name is None and not missing:  # it has come back by itself
            self._document.refresh()
            return
        node = scene[name] if name else missing[0]
        key = file_key(node)
        title = f"Find {scene.file(node).name}" if key else "Choose a font"
        path = ask_path(self._window, self._session, title, KINDS[node.type])
        if path is None:
            return
        # Files move together: others that are missing are looked for beside this one.
        found = {node.name: path}
        for other in missing if key else ():
            beside = path if scene.file(other) == scene.file(node) else path.with_name(scene.file(other).name)
            if beside.is_file():
                found.setdefault(other.name, beside)
        for each, file in found.items():
            scene = edit.set_fields(scene, each, **{file_key(scene[each]) or "font": file.as_posix()})
        self._document.edit("Relink", scene)

    def _read(self, path: Path) -> Scene | None:
        """A file as a scene, after the questions that it raises. None if one of them was cancelled."""
        if (parts := self._wants_parts(path)) is None:
            return None
        placement = ask_placement(self._window, path) if path.is_file() and meshes.units_unknown(path) else {}
        if placement is None:
            return None
        read = partial(opening.open_scene, path, parts=parts)
        scene = wait_for(self._window, self._session, f"Reading {path.name}…", read)
        return edit.set_fields(scene, scene.nodes[0].name, **placement) if placement else scene

    def _wants_parts(self, path: Path) -> bool | None:
        """Whether to make a solid of each object of the file. None to do nothing."""
        if path.suffix.lower() not in meshes.SUFFIXES:
            return False
        names = wait_for(self._window, self._session, f"Reading {path.name}…", lambda: meshes.part_names(path))
        if len(names) < 2:
            return False
        answers = {"A solid for each": Role.AcceptRole, "One solid": Role.ActionRole, "Cancel": Role.RejectRole}
        answer = ask(self._window, f"{path.name} holds {len(names)} objects. How should they come in?", answers)
        return None if answer is None else answer != "One solid"

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys(map(str, [path, *self.recent]))
        self._session.settings.setValue("recent", list(paths)[:MOST_RECENT])


def _node_name(path: Path) -> str:
    return path.stem.encode(errors="replace").decode().strip() or "Part"
