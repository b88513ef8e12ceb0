"""Kernels run on worker threads, which leaves the calling thread free to show progress and to hear Ctrl-C."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing

import numpy as np

from wearout.sim._batch import Recording, Tally, play_batch
from wearout.sim._layout import BLOCK
from wearout.sim._plan import Problem

# A batch takes some tens of milliseconds. Its size must never depend on the clock or on the threads.
_BATCH_EVENTS = 2_000_000
_BATCH_CYCLES = 64 * BLOCK
_PILOT_ENDS = (1, 32, BLOCK)


def tallies(
    problem: Problem,
    cycles: int,
    threads: int,
    *,
    while_waiting: Callable[[], object] = lambda: None,
    recording: Recording | None = None,
) -> Generator[Tally, None, None]:
    """The running tally after each batch, merged in order. Closing the iterator stops the workers."""
    tally = Tally.empty(problem)
    stop = np.zeros(1, np.int64)
    # No cycles: this compiles or loads the kernel here, where Ctrl-C can interrupt it.
    play_batch(problem, 0, 0, stop, None)
    pending: deque[Future[Tally]] = deque()
    workers = ThreadPoolExecutor(threads, thread_name_prefix="wearout")
    issued = 0

    def issue(size: int) -> None:
        nonlocal issued
        size = min(size, cycles - issued)
        pending.append(workers.submit(play_batch, problem, issued, size, stop, recording))
        issued += size

    def collect() -> Tally:
        while not wait([pending[0]], timeout=0.1).done:
            while_waiting()
        tally.add(pending.popleft().result())
        return tally

    try:
        # A few small batches first find out what a cycle costs.
        for end in _PILOT_ENDS:
            if issued < cycles:
                issue(min(end - issued, _batch_size(tally)))
                yield collect()
        size = _batch_size(tally)
        while pending or issued < cycles:
            while issued < cycles and len(pending) < 2 * threads:
                issue(size)
            yield collect()
    finally:
        stop[0] = 1
        workers.shutdown(cancel_futures=True)


def _batch_size(tally: Tally) -> int:
    size = min(_BATCH_CYCLES, max(1, _BATCH_EVENTS * tally.cycles // max(tally.events, 1)))
    return size if size < BLOCK else size - size % BLOCK


def play_all(problem: Problem, cycles: int, most_events: int, recording: Recording | None = None) -> Tally | None:
    """The tally of all the cycles, or None once they have taken more than ``most_events``."""
    with closing(tallies(problem, cycles, 1, recording=recording)) as running:
        for tally in running:
            if tally.events > most_events:
                return None
    return tally
