"""`larviz eval`: load, arrange, evaluate, export and report."""

from argparse import Namespace
from time import perf_counter

from larviz.algebra.algebra import Algebra
from larviz.algebra.result import Result
from larviz.errors import LarvizError, TooManyAtoms
from larviz.formulas.syntax import FormulaError
from larviz.scene.build import Builder
from larviz.scene.model import blaming

from . import outputs, report


def evaluate(options: Namespace) -> None:
    outputs.check_suffixes([options.output, options.objects, options.atoms])
    outputs.check_suffixes([options.complex], (".npz",))
    start = perf_counter()
    with outputs.progress_bar() as progress:
        scene, texts = outputs.opened(options)
        builder = Builder(scene)
        builder.load()
        loaded = perf_counter()
        try:
            algebra = builder.arrange(progress)
        except TooManyAtoms as error:
            raise LarvizError(f"{error} `larviz export` gives the results without the atoms.") from None
    arranged = perf_counter()
    with blaming(scene.path):
        results = {name: _result(algebra, name, text) for name, text in texts.items()}
    seconds = {"load": loaded - start, "arrange": arranged - loaded, "evaluate": perf_counter() - arranged}
    outputs.write_results(options, results)
    if options.atoms:
        algebra.save_atoms(options.atoms, explode=options.explode or 0.0)
    if options.complex:
        algebra.complex.save(options.complex)
    summary = report.summary(algebra, results, seconds)
    print(report.as_json(summary) if options.json else report.as_table(summary), flush=True)


def _result(algebra: Algebra, name: str, text: str) -> Result:
    try:
        return algebra.evaluate(text)
    except FormulaError as error:
        raise error.within(name) from None
