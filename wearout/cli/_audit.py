"""What ``validate`` and ``check`` share: their options, and running an audit through to its exit status."""

import atexit
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wearout.cli._exit_status import CHECK_FAILED
from wearout.cli._options import whole_number
from wearout.cli._output import complain, show, write
from wearout.common._formats import strict_json
from wearout.common._progress import reporter
from wearout.validation import _reports

if TYPE_CHECKING:
    from wearout.validation import Report

Out = Annotated[str | None, typer.Option(metavar="DIR", help="Write report.html, report.json and report.csv here.")]
Strict = Annotated[bool, typer.Option("--strict", metavar="", help="Exit with status 1 unless every claim holds.")]
Seed = Annotated[int | None, typer.Option(parser=whole_number, metavar="S", help="Of every simulation; 1 if left out.")]

_replaced_streams: list[Any] = []
"""A wrapper that a user's code put in place of a stream would close that stream if it were collected."""


def run_audit(
    audit: Callable[..., "Report"],
    out: str | None,
    strict: bool,
    as_json: bool,
    cells: bool,
    table: str | None = None,
) -> None:
    """``audit`` is called with ``progress``."""
    if out is not None:
        _reports.require_folder(out, table)
    with reporter(None, "validating", "claims") as progress, _printing_to_stderr():
        report = audit(progress=progress)
    # Files come first, so that a closed pipe cannot lose them; a failure to write them loses no result either.
    try:
        if out is not None:
            complain(f"wrote {', '.join(map(str, report.save(out)))}")
    finally:
        if as_json:
            write(strict_json(report._contents()))
            # Registered last, so it runs before any exit handler of a user's file can print.
            atexit.register(_send_stdout_to_stderr)
        else:
            show(*_reports.summary(report, cells=cells))
    if not report.engines_agree or (strict and not report.all_hold):
        raise typer.Exit(CHECK_FAILED)


def _send_stdout_to_stderr() -> None:
    with suppress(OSError, ValueError):
        sys.stdout.flush()
        os.dup2(2, 1)


@contextmanager
def _printing_to_stderr() -> Iterator[None]:
    """Keep standard output for the result, whether a user's file prints from Python, from C or from a subprocess."""
    original = sys.stdout
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            try:
                yield
            finally:
                _replaced_streams.append(sys.stdout)
                for stream in (sys.stdout, original):
                    if not getattr(stream, "closed", True):
                        stream.flush()
    finally:
        os.dup2(saved, 1)
        os.close(saved)
