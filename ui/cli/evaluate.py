"""`larviz eval`: load, arrange, evaluate, export and report."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter

from larviz.algebra.algebra import Algebra
from larviz.algebra.export import save_results
from larviz.algebra.result import Result
from larviz.arrangement.pipeline import Progress
from larviz.errors import LarvizError
from larviz.files.opening import open_scene
from larviz.formats import export
from larviz.formulas.syntax import FormulaError
from larviz.scene.build import Builder
from larviz.scene.check import formula_texts
from larviz.scene.model import blaming
from larviz.scene.sources import free_name

from . import report

_PLACEHOLDER = "{formula}"
_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f]|^[. ]|[. ]$|^$')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


def evaluate(options: Namespace) -> None:
    _check_outputs(options)
    start = perf_counter()
    with _progress_bar() as progress:
        scene = open_scene(options.file, parts=options.parts)
        texts = formula_texts(scene, options.formula)
        if not texts and (options.output or options.objects):
            raise LarvizError(f"{options.file.name}: it has no formula to write. Give one with -f.")
        builder = Builder(scene)
        builder.load()
        loaded = perf_counter()
        algebra = builder.arrange(progress)
    arranged = perf_counter()
    with blaming(scene.path):
        results = {name: _result(algebra, name, text) for name, text in texts.items()}
    seconds = {"load": loaded - start, "arrange": arranged - loaded, "evaluate": perf_counter() - arranged}
    _write(options, algebra, results)
    summary = report.summary(algebra, results, seconds)
    print(report.as_json(summary) if options.json else report.as_table(summary), flush=True)


def _result(algebra: Algebra, name: str, text: str) -> Result:
    try:
        return algebra.evaluate(text)
    except FormulaError as error:
        raise error.within(name) from None


def _check_outputs(options: Namespace) -> None:
    """Refuse a file that cannot be written now, and not after a long arrangement."""
    outputs = [(out, export.SUFFIXES) for out in (options.output, options.objects, options.atoms)]
    for out, suffixes in (*outputs, (options.complex, (".npz",))):
        if out is not None and Path(out).suffix.lower() not in suffixes:
            raise LarvizError(f"{out}: cannot write this kind of file; use one of {', '.join(suffixes)}")


def _write(options: Namespace, algebra: Algebra, results: dict[str, Result]) -> None:
    if options.output:
        names = list(results) if _PLACEHOLDER in options.output else list(results)[:1]
        for name, stem in zip(names, file_stems(names)):
            save_results(Path(options.output.replace(_PLACEHOLDER, stem)), {name: results[name]})
    if options.objects:
        save_results(options.objects, results)
    if options.atoms:
        algebra.save_atoms(options.atoms, explode=options.explode or 0.0)
    if options.complex:
        algebra.complex.save(options.complex)


def file_stems(names: Sequence[str]) -> list[str]:
    """For each formula, a file name that is safe and unlike the others. A name that is safe already stays."""
    fold = str.casefold if sys.platform in ("win32", "darwin") else str
    safe = {name: _UNSAFE.sub("_", name.encode(errors="replace")[:150].decode(errors="ignore")) for name in names}
    taken: set[str] = set()
    for name in sorted(names, key=lambda name: safe[name] != name):
        if sys.platform == "win32" and _DEVICE.match(name):
            safe[name] = "_" + safe[name]
        if fold(safe[name]) in taken:
            safe[name] = free_name(fold(safe[name]) + "_2", taken)
        taken.add(fold(safe[name]))
    return [safe[name] for name in names]


@contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    """A bar on stderr if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Loading", total=1)
        yield lambda stage, done: bar.update(task, description=stage, completed=done)
