"""Results on standard output; messages and progress on standard error."""

import codecs
import io
import os
import sys
import threading
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from rich.console import Console, RenderableType

from wearout.common._formats import printable, strict_json
from wearout.model import WearoutError

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn

_PLAIN = {"±": "+/-", "−": "-", "–": "-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "∞": "inf", "→": "->"}
_QUIET_SECONDS = 0.5


def prepare_streams() -> None:
    """Let a terminal that is not UTF-8 show a stand-in for what it cannot encode."""
    codecs.register_error("wearout", _stand_in)
    for descriptor, name in enumerate(("stdout", "stderr"), start=1):
        if getattr(sys, name) is None:
            # It was closed, and the next file to be opened would take its place.
            _discard(descriptor)
            setattr(sys, name, os.fdopen(descriptor, "w", closefd=False))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="wearout")


def drop_unwritten() -> None:
    """Python flushes both streams as it exits, and would change the status to 120 if one is full or a closed pipe."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            _discard(stream.fileno())
        except ValueError:
            continue


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    likeness = _PLAIN.get(character) or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return likeness or ascii(character)[1:-1], error.start + 1


def show(*parts: RenderableType) -> None:
    """Print strings as they are, never as markup, and lay out Rich's own objects."""
    console = Console(markup=False, emoji=False, highlight=False)
    for part in parts:
        if isinstance(part, str):
            _write(printable(part) + "\n")
        else:
            with console.capture() as laid_out:
                console.print(part)
            _write("".join(line.rstrip() + "\n" for line in laid_out.get().splitlines()))


def show_result(result: Any, as_json: bool) -> None:
    """Print anything that has ``to_dict`` and ``__str__``."""
    if as_json:
        _write(strict_json(result.to_dict()))
    else:
        show(str(result))


def _write(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WearoutError(f"standard output cannot be written ({error.strerror})") from None


def complain(message: str) -> None:
    # A message that has nowhere to go must not cost the result, or change the exit status.
    with suppress(OSError):
        print(printable(message), file=sys.stderr)


@contextmanager
def _passing_display(*columns: "ProgressColumn | str") -> Iterator["Progress"]:
    """On standard error. The caller starts it, and it leaves no trace."""
    from rich.progress import Progress

    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
    try:
        yield bar
    finally:
        if bar.live.is_started:
            bar.stop()


@contextmanager
def signs_of_life(label: str) -> Iterator[None]:
    """For work whose length is not known: a spinner and a clock, on the same terms as ``progress_bar``."""
    from rich.progress import SpinnerColumn, TimeElapsedColumn

    with _passing_display(SpinnerColumn("line"), label, TimeElapsedColumn()) as bar:
        bar.add_task(label)
        due = threading.Timer(_QUIET_SECONDS, bar.start)
        if bar.console.is_interactive:
            due.start()
        try:
            yield
        finally:
            due.cancel()
            if due.is_alive():
                due.join()


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """A ``(done, total)`` callback. Its bar shows only on a terminal, once the work proves slow."""
    with _passing_display() as bar:
        task = bar.add_task(label, total=None)
        due = time.monotonic() + _QUIET_SECONDS

        def report(done: float, total: float) -> None:
            bar.update(task, completed=done, total=total)
            if bar.console.is_interactive and time.monotonic() >= due:
                bar.start()

        yield report
