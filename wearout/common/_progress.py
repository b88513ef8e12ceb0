"""Progress, as one line on standard error that a terminal and a notebook can both redraw."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress

from wearout.common._errors import WearoutError, quoted

Report = Callable[[int, int], object]
"""A function of (done, total)."""

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.25


@contextmanager
def reporter(progress: Report | bool | None, doing: str, things: str) -> Iterator[Report]:
    """For work of known length. ``progress`` is the caller's own function, or says whether to draw the line.

    With ``None`` it is drawn only on a terminal or in a notebook, once the work proves slow, and is erased at the end.
    """
    if callable(progress):
        yield progress
    elif not isinstance(progress, bool | None):
        raise WearoutError(f"progress must be True, False or a function of (done, total), not {quoted(progress)}")
    elif progress or (progress is None and _is_interactive()):
        with closing(_Line(doing, things, requested=bool(progress))) as line:
            yield line.update
    else:
        yield lambda done, total: None


@contextmanager
def elapsed_time(doing: str) -> Iterator[None]:
    """For work of unknown length: the seconds so far, on the terms of ``reporter(None, ...)``."""
    if not _is_interactive():
        yield
        return
    line, finished, start = _Line(doing), threading.Event(), time.monotonic()

    def tick() -> None:
        finished.wait(_QUIET_SECONDS)
        while not finished.is_set():
            line.draw(f"{time.monotonic() - start:,.0f} s so far")
            finished.wait(_REDRAW_SECONDS)

    clock = threading.Thread(target=tick, daemon=True)
    clock.start()
    with closing(line):
        try:
            yield
        finally:
            finished.set()
            clock.join()


def _is_interactive() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


class _Line:
    """A ``requested`` line appears at once, and stays."""

    def __init__(self, doing: str, things: str = "", *, requested: bool = False) -> None:
        self._doing, self._things, self._requested = doing, things, requested
        self._first: tuple[float, int] | None = None
        self._due, self._width = 0.0, 0

    def update(self, done: int, total: int) -> None:
        now = time.monotonic()
        # Counted from the first report, so that neither compiling nor resumed work passes for running.
        if self._first is None:
            self._first, self._due = (now, done), now + (0 if self._requested else _QUIET_SECONDS)
        if now < self._due and not (self._width and done == total):
            return
        began, resumed = self._first
        text = f"{done:,} of {total:,} {self._things}"
        if resumed < done < total:
            text += f", about {(now - began) * (total - done) / (done - resumed):,.0f} s left"
        self.draw(text)
        self._due = now + _REDRAW_SECONDS

    def draw(self, status: str) -> None:
        text = f"{self._doing}: {status}".ljust(self._width)
        # A line that wraps cannot be redrawn.
        with suppress(AttributeError, OSError, ValueError):
            if columns := os.get_terminal_size(sys.stderr.fileno()).columns:
                text = text[: columns - 1]
        self._width = len(text)
        _write(f"\r{text}")

    def close(self) -> None:
        if self._width:
            _write("\n" if self._requested else f"\r{'':{self._width}}\r")


def _write(text: str) -> None:
    # A line that has nowhere to go must not cost the result.
    with suppress(OSError, ValueError):
        print(text, end="", file=sys.stderr, flush=True)
