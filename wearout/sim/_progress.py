"""Progress: a caller's function, or a bar on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from wearout.model import WearoutError
from wearout.model._errors import quoted

Report = Callable[[int, int], object]

_QUIET_SECONDS = 1.0


@contextmanager
def reporter(progress: Report | bool | None, label: str = "Simulating") -> Iterator[Report]:
    if callable(progress):
        yield progress
    elif progress is not None and not isinstance(progress, bool):
        raise WearoutError(f"progress must be True, False or a function of (done, total), not {quoted(progress)}")
    elif progress or (progress is None and sys.stderr is not None and sys.stderr.isatty()):
        with ExitStack() as cleanup:
            yield _Bar(cleanup, label, 0.0 if progress else _QUIET_SECONDS)
    else:
        yield lambda done, total: None


class _Bar:
    def __init__(self, cleanup: ExitStack, label: str, delay: float) -> None:
        self._label = label
        self._cleanup = cleanup
        self._delay = delay
        self._began: float | None = None
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        if self._bar is None:
            # Timed from the first report, so that compiling does not count as running.
            self._began = self._began or time.monotonic()
            if time.monotonic() - self._began < self._delay:
                return
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(console=Console(stderr=True), transient=self._delay > 0, redirect_stdout=False)
            self._task = bar.add_task(self._label, total=total)
            self._bar = self._cleanup.enter_context(bar)
        self._bar.update(self._task, completed=done, total=total)
