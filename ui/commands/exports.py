"""Writing results, the section, the atoms, the complex or a picture."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QBuffer
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QMessageBox, QWidget

from larviz.algebra.export import save_results
from larviz.errors import LarvizError
from larviz.formats import atomic, export

from ..common.file_names import file_stems
from ..common.wording import listed
from ..state.session import Session
from .dialogs import ask, ask_path, wait_for
from .sections import save_section
from .weak_spots import may_export

FORMAT_NAMES = {".obj": "Wavefront OBJ", ".glb": "glTF binary", ".dae": "COLLADA", ".vtu": "VTK grid"}
PICTURES = {"PNG": (".png",), "JPEG": (".jpg", ".jpeg")}
FOR_PRINTING = (".stl", ".3mf")
Parts = Mapping[str, Any]  # each a Result or, before the atoms are there, a Part


class Exports:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session

    def result(self) -> None:
        name = self._current_formula()
        if path := self._ask("Export the result", self._formats(), name):
            self._write_parts([name], [path], lambda parts: parts[name].save(path))

    def formulas(self) -> None:
        """As the objects of one file, or as a file for each where the format holds one object."""
        self._current_formula()
        names = list(self._session.document.scene.named_formulas)
        path = self._ask("Export all formulas", self._formats(), "formulas")
        if path is None:
            return
        if path.suffix.lower() not in export.ONE_MESH or len(names) == 1:
            self._write_parts(names, [path], lambda parts: save_results(path, parts))
            return
        paths = [path.with_stem(f"{path.stem}_{stem}") for stem in file_stems(names)]

        def write(parts: Parts) -> None:
            for name in names:  # before the first file, so that a set is whole or not there
                if not parts[name].bounded:
                    raise LarvizError(f'"{name}" is unbounded. Intersect it with a solid to export it.')
            for name, own in zip(names, paths):
                save_results(own, {name: parts[name]})

        if self._may_replace(paths):
            self._write_parts(names, paths, write)

    def section(self) -> None:
        """Where the section plane cuts the result, at its true size."""
        name, plane = self._current_formula(), self._session.view.section
        if plane is None:
            raise LarvizError("There is no section. Choose X, Y or Z under the model first.")
        if path := self._ask("Export the section", _kinds(export.FLAT_ONLY), f"{name}_section"):
            self._write([path], partial(save_section, path, self._session.document.scene, name, plane))

    def atoms(self) -> None:
        """The atoms that are not hidden, exploded as they are on screen."""
        self._current_formula()
        (algebra, _), style = self._session.engine.current(), self._session.view.style
        cells = [cell for cell in range(1, algebra.atom_count + 1) if cell not in style.hidden]
        if path := self._ask("Export the atoms", self._formats(), "atoms"):
            self._write([path], lambda: algebra.save_atoms(path, style.explode, cells))

    def complex(self) -> None:
        self._current_formula()
        algebra, _ = self._session.engine.current()
        if path := self._ask("Export the chain complex", {"NumPy arrays": (".npz",)}, "complex"):
            self._write([path], lambda: algebra.complex.save(path))

    def picture(self, image: QImage) -> None:
        if path := self._ask("Save a picture", PICTURES, "picture"):
            self._write([path], lambda: save_image(image, path))

    def _current_formula(self) -> str:
        """Its name, if the model is whole."""
        self._session.finishing.emit()
        self._refuse_gaps()
        return self._session.document.formula

    def _refuse_gaps(self) -> None:
        for name, problem in self._session.engine.problems.items():
            raise LarvizError(f'The export would lack "{name}". Mend it or disable it first. {problem}')

    def _formats(self) -> dict[str, tuple[str]]:
        solid = [suffix for suffix in (*FOR_PRINTING, *export.SUFFIXES) if suffix not in export.FLAT_ONLY]
        return _kinds([*export.FLAT_ONLY, *solid] if self._session.document.terms.dimension == 2 else solid)

    def _ask(self, title: str, kinds: Mapping[str, Sequence[str]], what: str) -> Path | None:
        return ask_path(self._window, self._session, title, kinds, f"{self._session.document.title}_{what}")

    def _may_replace(self, paths: Sequence[Path]) -> bool:
        """The file dialog asked only about the name that was typed."""
        there = [path.name for path in paths if path.exists()]
        answers = {"Replace": QMessageBox.ButtonRole.AcceptRole, "Cancel": QMessageBox.ButtonRole.RejectRole}
        return not there or ask(self._window, f"Replace {listed(there)}?", answers) is not None

    def _write_parts(self, names: Sequence[str], paths: Sequence[Path], write: Callable[[Parts], object]) -> None:
        def built(parts: Parts) -> None:
            with self._session.telling_errors():
                self._refuse_gaps()
                if may_export(self._window, self._session, parts):
                    self._write(paths, lambda: write(parts))

        self._session.engine.with_parts(names, built)

    def _write(self, paths: Sequence[Path], write: Callable[[], object]) -> None:
        names = listed([path.name for path in paths], 4)
        wait_for(self._window, self._session, f"Writing {names}…", write)
        self._session.told.emit("info", f"Wrote {names}")


def _kinds(suffixes: Sequence[str]) -> dict[str, tuple[str]]:
    return {FORMAT_NAMES.get(suffix, suffix[1:].upper()): (suffix,) for suffix in suffixes}


def save_image(image: QImage, path: Path) -> None:
    kind = next((kind for kind, suffixes in PICTURES.items() if path.suffix.lower() in suffixes), None)
    buffer = QBuffer()
    if kind is None or not image.save(buffer, kind):
        raise LarvizError(f"{path.name}: a picture is saved as .png or .jpg.")
    with atomic.write(path) as file:
        file.write(buffer.data().data())
