"""`larviz export`: only the results, by the quickest way."""

from argparse import Namespace
from time import perf_counter

from larviz.scene.build import Builder
from larviz.scene.results import build_all, needed_names

from . import outputs, report


def export(options: Namespace) -> None:
    outputs.check_suffixes([options.output, options.objects])
    start = perf_counter()
    with outputs.progress_bar() as progress:
        scene, texts = outputs.opened(options)
        if not (options.json or options.objects or outputs.one_for_each(options.output)):
            texts = dict(list(texts.items())[:1])  # No other is written or reported.
        builder = Builder(scene)
        builder.load(needed_names(texts))
        loaded = perf_counter()
        parts = build_all(builder, texts, progress)
    built = perf_counter()
    outputs.write_results(options, parts)
    summary = report.parts_summary(
        builder.terms.dimension or 3, parts, {"load": loaded - start, "build": built - loaded}
    )
    print(report.as_json(summary) if options.json else report.as_table(summary), flush=True)
