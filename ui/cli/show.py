"""The process behind `larviz.show`: a pickled scene comes on stdin, and one line goes back on stdout."""

import os
import pickle
import sys

from .main import has_display


def main() -> int:
    scene = pickle.load(sys.stdin.buffer)
    if not has_display():
        print("There is no display to open a window on. In a notebook, the model itself shows as a picture.")
        return 1
    print("ready", flush=True)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # nobody reads the pipe any more
    from ..shell.app import run

    return run(scene)


if __name__ == "__main__":
    sys.exit(main())
