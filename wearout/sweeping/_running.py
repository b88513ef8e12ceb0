"""Getting every point computed, here or by workers that may die."""

import time
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from itertools import islice
from typing import Any, Protocol

import numpy as np

from wearout.common._blas import one_thread
from wearout.sweeping._job import CHUNK_SECONDS, Job, Row
from wearout.sweeping._points import Grid, Point

Record = Callable[[list[tuple[int, Row]]], None]

WORTH_SHARING = 3.0
"""Seconds of work left that repay the second or so that workers take to start."""
_LARGEST_CHUNK = 1000
_DIED = {"problem": "the worker died while computing this point, perhaps for want of memory", "retry": True}


class Workers(Protocol):
    def slots(self) -> int:
        """How many chunks can run at once."""

    def submit(self, job: Job, points: list[Point]) -> Any: ...

    def finished(self, tickets: Collection[Any]) -> dict[Any, tuple[list[Row], float] | None]:
        """After a short wait, what ``run_chunk`` gave for some tickets, or None if its worker died."""

    def close(self) -> None: ...


def waiting(done: np.ndarray) -> Iterator[int]:
    return (number for number in range(len(done)) if not done[number])


def run_locally(job: Job, grid: Grid, done: np.ndarray, workers: int, record: Record) -> None:
    """Compute points in this process, until their pace shows that the rest are worth starting workers for."""
    left, todo = int(np.count_nonzero(~done)), waiting(done)
    may_share, spent = workers > 1, 0.0
    with one_thread():
        for count, number in enumerate(todo, 1):
            began = time.perf_counter()
            row = job.row(grid.point(number), threads=workers)
            seconds = time.perf_counter() - began
            record([(number, row)])
            # The first point also pays for imports, and for loading or compiling the simulator.
            spent += seconds if count > 1 else max(seconds - 1, 0) * (job.method == "exact")
            rest = left - count
            if may_share and rest > 1 and min(30 * spent, spent / count * rest) >= WORTH_SHARING:
                from wearout.sweeping.workers._local import start

                if pool := start(job, grid, min(workers, rest)):
                    return run_on(pool, job, grid, todo, rest, record)
                may_share = False


def run_on(workers: Workers, job: Job, grid: Grid, todo: Iterator[int], left: int, record: Record) -> None:
    """Keep only a few chunks submitted, so that memory does not grow with the grid."""
    running: dict[Any, list[int]] = {}
    unfinished: deque[int] = deque()
    # Points whose worker died are run again one at a time, so that only the one that killed it is lost.
    to_isolate: deque[int] = deque()
    alone, size = None, 1

    def send(numbers: list[int]) -> Any:
        ticket = workers.submit(job, [grid.point(number) for number in numbers])
        running[ticket] = numbers
        return ticket

    with closing(workers):
        while left:
            if to_isolate and not running:
                alone = send([to_isolate.popleft()])
            while not to_isolate and alone not in running and len(running) < 2 * (slots := workers.slots()):
                most = min(size, 1 + left // (2 * slots))
                numbers = [unfinished.popleft() for _ in range(min(most, len(unfinished)))] or [*islice(todo, most)]
                if not numbers:
                    break
                send(numbers)
            for ticket, outcome in workers.finished(running).items():
                numbers = running.pop(ticket)
                if outcome is None and ticket is not alone:
                    to_isolate.extend(numbers)
                    continue
                rows, seconds = outcome or ([_DIED], CHUNK_SECONDS)
                record(list(zip(numbers, rows, strict=False)))
                unfinished.extend(numbers[len(rows) :])
                left -= len(rows)
                size = min(1 + int(0.8 * CHUNK_SECONDS * len(rows) / max(seconds, 1e-6)), _LARGEST_CHUNK)
