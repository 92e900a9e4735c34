"""The `larviz` command: its arguments, and how it ends. Each job imports only what it needs."""

import argparse
import io
import math
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from larviz import __version__
from larviz.errors import LarvizError, LarvizWarning

_USAGE = """larviz [FILE]                      open the window
       larviz eval FILE [options]         measure and export formulas; needs no display
       larviz export FILE -o OUT ...      only the results, by the quickest way
       larviz contacts FILE [--json]      what each pair of solids shares
       larviz render FILE -o PICTURE ...  save a picture"""
_FILE = "a scene (.larviz), or a mesh, STEP, SVG, DXF or OpenSCAD file"


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 when done, 1 for bad input or failure, and 2 for wrong usage."""
    words = list(sys.argv[1:] if argv is None else argv)
    command = {
        "eval": _eval_parser,
        "export": _export_parser,
        "contacts": _contacts_parser,
        "render": _render_parser,
    }.get(words[0] if words else "")
    parser = command() if command else _window_parser()
    parser.add_argument("--traceback", action="store_true", help="on failure, show where in the code")
    options = parser.parse_args(words[1:] if command else words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name may hold letters that the terminal lacks.
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", LarvizWarning)
            warnings.showwarning = partial(_show_warning, set())
            return options.run(options)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain of it again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Exception, KeyboardInterrupt) as error:
        if options.traceback:
            raise
        print(f"larviz: {_explain(error)}", file=sys.stderr)
    return 1


def _explain(error: BaseException) -> str:
    if isinstance(error, LarvizError | OSError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if isinstance(error, MemoryError):
        return "out of memory: try fewer faces or solids"
    return f"internal error: {type(error).__name__}: {error} (--traceback shows where)"


def _show_warning(shown: set[str], message: Warning | str, *_details: Any, **_more: Any) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        print(f"larviz: warning: {message}", file=sys.stderr)


def _amount(text: str) -> float:
    try:
        if 0 <= (amount := float(text)) < math.inf:
            return amount
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number that is 0 or more, not {text!r}")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_arguments: Any, **_more: Any) -> None:
        print("larviz", __version__)
        parser.exit()


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("larviz", _USAGE, epilog="Each command has its own --help.")
    parser.add_argument("file", metavar="FILE", type=Path, nargs="?", help=_FILE)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    parser.set_defaults(run=_open_window)
    return parser


def _results_parser(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"larviz {command}", description=description)
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help=_FILE)
    add(
        "-f", "--formula", action="append", help="a formula's name or text; may be repeated (default: all of the scene)"
    )
    add("-o", "--output", metavar="OUT", help="write the first formula; with {formula} in the path, a file for each")
    add("--json", action="store_true", help="report as JSON")
    add("--objects", metavar="OUT", type=Path, help="write the formulas as the objects of one file")
    add("--parts", action="store_true", help="open a mesh file as one solid for each of its objects")
    return parser


def _export_parser() -> argparse.ArgumentParser:
    parser = _results_parser("export", "Write the results of formulas, without working out all the atoms.")

    def run(options: argparse.Namespace) -> int:
        if not (options.output or options.objects or options.json):
            parser.error("give -o OUT to write a file, or --json to measure only")
        from .export import export

        export(options)
        return 0

    parser.set_defaults(run=run)
    return parser


def _eval_parser() -> argparse.ArgumentParser:
    parser = _results_parser("eval", "Arrange a file, then measure and export its formulas.")
    add = parser.add_argument
    add("--atoms", metavar="OUT", type=Path, help="write the atoms as named, coloured objects")
    add("--explode", metavar="AMOUNT", type=_amount, help="pull the written atoms apart, by 0.6 for example")
    add("--complex", metavar="OUT.npz", type=Path, help="write the points and boundary matrices")

    def run(options: argparse.Namespace) -> int:
        if options.explode is not None and options.atoms is None:
            parser.error("--explode goes with --atoms")
        from .evaluate import evaluate

        evaluate(options)
        return 0

    parser.set_defaults(run=run)
    return parser


def _contacts_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("larviz contacts", description="List the pairs of solids that overlap or touch.")
    parser.add_argument("file", metavar="FILE", type=Path, help=_FILE)
    parser.add_argument("--json", action="store_true", help="report as JSON")
    parser.add_argument("--parts", action="store_true", help="open a mesh file as one solid for each of its objects")

    def run(options: argparse.Namespace) -> int:
        from .contacts import contacts

        contacts(options)
        return 0

    parser.set_defaults(run=run)
    return parser


def _render_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("larviz render", description="Save a picture without opening the window.")
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help=_FILE)
    add("-o", "--output", metavar="PICTURE", type=Path, required=True, help="the file to write, such as out.png")
    add("-f", "--formula", help="a formula's name or text (default: the first of the scene)")
    add("--view", choices=("result", "atoms", "faces", "solids"), default="result")
    add("--explode", metavar="AMOUNT", type=_amount, default=0.0, help="pull atoms or faces apart, by 0.6 for example")
    parser.set_defaults(run=_render)
    return parser


def has_display() -> bool:
    if sys.platform in ("win32", "darwin") or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return True
    return not os.environ.get("QT_QPA_PLATFORM", "xcb").startswith(("xcb", "wayland"))


def _open_window(options: argparse.Namespace) -> int:
    if not has_display():
        raise LarvizError("there is no display to open a window on. `larviz eval FILE` works without one.")
    if options.file and not options.file.exists():
        raise LarvizError(f"{options.file}: file not found")
    from ..shell.app import run

    return run(options.file)


def _render(options: argparse.Namespace) -> int:
    from .render import render

    render(options.file, options.output, formula=options.formula, view=options.view, explode=options.explode)
    return 0
