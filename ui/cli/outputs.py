"""What `eval` and `export` share: the formulas asked for, the files written, and the progress bar."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from larviz.algebra.export import save_results
from larviz.algebra.meshed import Meshed
from larviz.arrangement.pipeline import Progress
from larviz.errors import LarvizError, LarvizWarning
from larviz.files.opening import open_scene
from larviz.formats import export
from larviz.scene.check import formula_texts
from larviz.scene.model import Scene

from ..common.file_names import file_stems

_PLACEHOLDER = "{formula}"
_FOR_PRINTING = (".stl", ".3mf")


def opened(options: Namespace) -> tuple[Scene, Mapping[str, str]]:
    """The scene, and the text of each formula that is asked for."""
    scene = open_scene(options.file, parts=options.parts)
    texts = formula_texts(scene, options.formula)
    if not texts and (options.output or options.objects):
        raise LarvizError(f"{options.file.name}: it has no formula to write. Give one with -f.")
    return scene, texts


def check_suffixes(outputs: Sequence[str | Path | None], suffixes: Sequence[str] = export.SUFFIXES) -> None:
    """Refuse a file that cannot be written now, and not after a long arrangement."""
    for out in outputs:
        if out is not None and Path(out).suffix.lower() not in suffixes:
            raise LarvizError(f"{out}: cannot write this kind of file; use one of {', '.join(suffixes)}")


def one_for_each(output: str | None) -> bool:
    return output is not None and _PLACEHOLDER in output


def write_results(options: Namespace, results: Mapping[str, Meshed]) -> None:
    if options.output:
        names = list(results) if one_for_each(options.output) else list(results)[:1]
        for name, stem in zip(names, file_stems(names)):
            _write(Path(options.output.replace(_PLACEHOLDER, stem)), {name: results[name]})
    if options.objects:
        _write(options.objects, results)


def _write(path: Path, results: Mapping[str, Meshed]) -> None:
    save_results(path, results)
    if path.suffix.lower() in _FOR_PRINTING:
        from larviz.inspection.weak_spots import weak_spots

        for name, result in results.items():
            for sentence in weak_spots(result).sentences(name):
                warnings.warn(f"{path.name}: {sentence}", LarvizWarning, stacklevel=1)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A bar on stderr if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Loading", total=1)
        yield lambda stage, done: bar.update(task, description=stage, completed=done)
