"""Writing the result, the atoms, the complex or a picture."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QBuffer
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QWidget

from larviz.algebra.export import save_results
from larviz.errors import LarvizError
from larviz.formats import atomic, export

from ..state.session import Session
from .dialogs import ask_path, wait_for

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result

FORMAT_NAMES = {".obj": "Wavefront OBJ", ".glb": "glTF binary", ".dae": "COLLADA", ".vtu": "VTK grid"}
PICTURES = {"PNG": (".png",), "JPEG": (".jpg", ".jpeg")}


class Exports:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session

    def result(self) -> None:
        _, result = self._ready()
        self._write("Export the result", self._formats(), self._session.document.formula, result.save)

    def formulas(self) -> None:
        algebra, _ = self._ready()
        results = {name: algebra.evaluate(text) for name, text in self._session.document.scene.named_formulas.items()}
        self._write("Export all formulas", self._formats(), "formulas", lambda path: save_results(path, results))

    def atoms(self) -> None:
        """The atoms that are not hidden, exploded as they are on screen."""
        algebra, _ = self._ready()
        style = self._session.view.style
        cells = [cell for cell in range(1, algebra.atom_count + 1) if cell not in style.hidden]
        self._write(
            "Export the atoms", self._formats(), "atoms", lambda path: algebra.save_atoms(path, style.explode, cells)
        )

    def complex(self) -> None:
        algebra, _ = self._ready()
        self._write("Export the chain complex", {"NumPy arrays": (".npz",)}, "complex", algebra.complex.save)

    def picture(self, image: QImage) -> None:
        self._write("Save a picture", PICTURES, "picture", lambda path: save_image(image, path))

    def _ready(self) -> "tuple[Algebra, Result]":
        self._session.finishing.emit()
        for name, problem in self._session.engine.problems.items():
            raise LarvizError(f'The export would lack "{name}". Mend it or disable it first. {problem}')
        return self._session.engine.current()

    def _formats(self) -> dict[str, tuple[str]]:
        model = self._session.engine.model
        solid = [suffix for suffix in export.SUFFIXES if suffix != ".svg"]
        suffixes = [".svg", *solid] if model and model.dimension == 2 else solid
        return {FORMAT_NAMES.get(suffix, suffix[1:].upper()): (suffix,) for suffix in suffixes}

    def _write(
        self, title: str, kinds: Mapping[str, Sequence[str]], what: str, write: Callable[[Path], object]
    ) -> None:
        path = ask_path(self._window, self._session, title, kinds, f"{self._session.document.title}_{what}")
        if path:
            wait_for(self._window, self._session, f"Writing {path.name}…", lambda: write(path))
            self._session.told.emit("info", f"Wrote {path.name}")


def save_image(image: QImage, path: Path) -> None:
    kind = next((kind for kind, suffixes in PICTURES.items() if path.suffix.lower() in suffixes), None)
    buffer = QBuffer()
    if kind is None or not image.save(buffer, kind):
        raise LarvizError(f"{path.name}: a picture is saved as .png or .jpg.")
    with atomic.write(path) as file:
        file.write(buffer.data().data())
