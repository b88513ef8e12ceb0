"""Progress: a caller's function, or one line that a terminal and a notebook can both redraw."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wearout.common._errors import WearoutError, quoted

Report = Callable[[int, int], object]

_REDRAW_SECONDS = 0.25
_WIDTH = 76


@contextmanager
def reporter(progress: Report | bool | None, doing: str, things: str) -> Iterator[Report]:
    if callable(progress):
        yield progress
    elif not isinstance(progress, bool | None):
        raise WearoutError(f"progress must be True, False or a function of (done, total), not {quoted(progress)}")
    elif progress or (progress is None and _someone_watches()):
        line = _Line(doing, things, delay=0.0 if progress else 1.0)
        try:
            yield line
        finally:
            if line.shown:
                print("\n" if progress else f"\r{'':{_WIDTH}}\r", end="", file=sys.stderr, flush=True)
    else:
        yield lambda done, total: None


def _someone_watches() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


class _Line:
    def __init__(self, doing: str, things: str, delay: float) -> None:
        self.shown = False
        self._doing, self._things, self._wait = doing, things, delay
        self._first: tuple[float, int] | None = None
        self._drawn = 0.0

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        # Counted from the first report, so that neither compiling nor resumed work passes for running.
        if self._first is None:
            self._first, self._drawn = (now, done), now
        if now < self._drawn + self._wait and not (self.shown and done == total):
            return
        began, resumed = self._first
        text = f"{self._doing}: {done:,} of {total:,} {self._things}"
        if resumed < done < total:
            text += f", about {(now - began) * (total - done) / (done - resumed):,.0f} s left"
        print(f"\r{text:{_WIDTH}}", end="", file=sys.stderr, flush=True)
        self.shown, self._drawn, self._wait = True, now, _REDRAW_SECONDS
