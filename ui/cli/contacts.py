"""`larviz contacts`: what each pair of solids shares."""

import json
from argparse import Namespace
from typing import Any

from larviz.files.opening import open_scene
from larviz.scene.build import Builder

from . import outputs, report

_MEASURES = ("volume", "area", "length", "points")


def contacts(options: Namespace) -> None:
    with outputs.progress_bar() as progress:
        algebra = Builder(open_scene(options.file, parts=options.parts)).arrange(progress)
    rows: list[dict[str, Any]] = [
        {"solids": list(names), **{key: getattr(measures, key) for key in _MEASURES}}
        for names, measures in algebra.contacts().items()
    ]
    if options.json:
        print('{"contacts": [' + ",".join(f"\n  {json.dumps(row)}" for row in rows) + "\n]}", flush=True)
    elif rows:
        table = {" & ".join(row["solids"]): row for row in rows}
        print("\n".join(report.table("solids", _MEASURES, table)), flush=True)
    else:
        print("No two solids overlap or touch.", flush=True)
