"""New, open, save, import and relink."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMessageBox, QWidget

from larviz.files import opening
from larviz.formats import meshes
from larviz.scene import edit, sources
from larviz.scene.model import Scene
from larviz.scene.storage import SUFFIX

from ..common.locations import EXAMPLES
from ..state.session import Session
from . import nodes
from .dialogs import ask, ask_path, wait_for

MOST_RECENT = 10
Role = QMessageBox.ButtonRole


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
        if path is None or not self.may_leave() or (parts := self._wants_parts(path)) is None:
            return
        scene = wait_for(
            self._window, self._session, f"Opening {path.name}…", partial(opening.open_scene, path, parts=parts)
        )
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
        if path is None or (parts := self._wants_parts(path)) is None:
            return
        scene = wait_for(
            self._window, self._session, f"Reading {path.name}…", partial(opening.open_scene, path, parts=parts)
        )
        name = path.stem.encode(errors="replace").decode().strip() or "Part"
        nodes.insert_scene(self._session, "Import", scene, name)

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
        kinds = {"Meshes": meshes.SUFFIXES} if node.type == "mesh" else {"Drawings": (".svg",)}
        path = ask_path(self._window, self._session, f"Find {scene.file(node).name}", kinds)
        if path is None:
            return
        # Files move together: others that are missing are looked for beside this one.
        found = {node.name: path}
        for other in missing:
            beside = path if scene.file(other) == scene.file(node) else path.with_name(scene.file(other).name)
            if beside.is_file():
                found.setdefault(other.name, beside)
        for each, file in found.items():
            scene = edit.set_fields(scene, each, file=file.as_posix())
        self._document.edit("Relink", scene)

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
