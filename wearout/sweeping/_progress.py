"""Progress: a caller's function, or one line that a terminal and a notebook can both redraw."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wearout.model import WearoutError
from wearout.model._errors import quoted

Report = Callable[[int, int], object]

_REDRAW_SECONDS = 0.25
_WIDTH = 60


@contextmanager
def reporter(progress: Report | bool | None) -> Iterator[Report]:
    if callable(progress):
        yield progress
    elif not isinstance(progress, bool | None):
        raise WearoutError(f"progress must be True, False or a function of (done, total), not {quoted(progress)}")
    elif progress or (progress is None and _someone_watches()):
        line = _Line(delay=0.0 if progress else 1.0)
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
    def __init__(self, delay: float) -> None:
        self.shown = False
        self._began = time.monotonic()
        self._due = self._began + delay
        self._resumed: int | None = None

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        self._resumed = done if self._resumed is None else self._resumed
        if now < self._due and not (self.shown and done == total):
            return
        text = f"sweeping: {done:,} of {total:,} points"
        if self._resumed < done < total:
            text += f", about {(now - self._began) * (total - done) / (done - self._resumed):,.0f} s left"
        print(f"\r{text:{_WIDTH}}", end="", file=sys.stderr, flush=True)
        self.shown, self._due = True, now + _REDRAW_SECONDS
