"""The `larviz` command, and `python -m larviz_ui`: what concerns the process as a whole, around `cli.main`."""

import gc
import os
import sys

from .common import tuning


def run() -> int:
    # No product here is large enough for BLAS threads, which would spin on the core that a forked worker needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    batch = sys.argv[1:2] in (["eval"], ["export"], ["contacts"])
    # Imports and designs make some hundred thousand lasting objects, which the collector would walk again and again.
    gc.disable()
    if batch:
        tuning.keep_freed_memory()
        tuning.defer_rare_imports()
    from .cli.main import main

    gc.freeze()
    gc.enable()
    if not batch:
        return main()
    gc.set_threshold(200_000)
    status = main()
    # All files are closed. Freeing a large model piece by piece would only keep the user waiting.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


if __name__ == "__main__":
    sys.exit(run())
