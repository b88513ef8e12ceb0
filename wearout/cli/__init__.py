"""The command line: a module for each command, and the options, output and exit statuses that they share.

It may import any package, and none imports it. A command imports its engine only when it runs, so that ``--help``
is quick.
"""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Annotated

import typer

from wearout._version import __version__
from wearout.cli._check import check
from wearout.cli._evaluate import evaluate
from wearout.cli._exit_status import BAD_INPUT, guarded
from wearout.cli._fit import fit
from wearout.cli._optimize import optimize
from wearout.cli._output import complain, drop_unwritten, prepare_streams, show
from wearout.cli._simulate import simulate
from wearout.cli._sweep import sweep
from wearout.cli._validate import validate
from wearout.common._garbage import collecting_seldom

COMMANDS: tuple[Callable[..., None], ...] = (
    validate,
    evaluate,
    simulate,
    optimize,
    sweep,
    check,
    fit,
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in COMMANDS:
    app.command()(guarded(command))


@guarded
def _show_version(asked: bool) -> None:
    if asked:
        show(f"wearout {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", metavar="", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """What a replacement policy costs a repairable system that wears out, and whether published results hold."""


@contextmanager
def _sparing_the_collector(arguments: list[str]) -> Iterator[None]:
    """As it exits, Python searches all its objects for garbage several times, which takes longer than a small run."""
    keeps_what_it_makes = arguments[:1] in (["validate"], ["check"], ["simulate"])
    with collecting_seldom() if keeps_what_it_makes else nullcontext():
        try:
            yield
        finally:
            gc.freeze()


def _readying_an_audit(arguments: list[str]) -> AbstractContextManager[None]:
    """To read the command line takes a third as long as a worker takes to start."""
    if arguments[:1] != ["validate"] or any(each.startswith(("--threads", "--help", "-h")) for each in arguments):
        return nullcontext()
    from wearout.validation._running._workers import starting_early

    # As it loads, SciPy's OpenBLAS would keep the other cores busy. An audit holds it to one thread anyway.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return starting_early()


def main() -> None:
    prepare_streams()
    # Commands draw only into files, and Matplotlib cannot be imported if this names a backend that it lacks.
    os.environ["MPLBACKEND"] = "agg"
    try:
        with _sparing_the_collector(sys.argv[1:]), _readying_an_audit(sys.argv[1:]):
            app(prog_name="wearout")
    except OSError as error:
        # Commands are guarded, so this comes from printing the help or a usage error.
        complain(f"error: standard output cannot be written ({error.strerror})")
        sys.exit(BAD_INPUT)
    finally:
        drop_unwritten()
