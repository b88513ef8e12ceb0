"""Kernels run on worker threads, which leaves the calling thread free to show progress and to hear Ctrl-C."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing

import numpy as np

from wearout.sim.running._loop import Batch, Loop, SumsT
from wearout.sim.variates._scratch import MOST_DRAWN
from wearout.sim.variates._xoshiro import streams

# A batch takes up to some tens of milliseconds. Its size must never depend on the clock or on the threads.
_MOST_WORK = 16_000_000
_MOST_POOLED_WORK = 2_000_000
_LEAST_WORK = 500_000
_PILOT_ENDS = (1, 32, 1024)


def running_sums(
    loop: Loop[SumsT], cycles: int, threads: int, while_waiting: Callable[[], object] = lambda: None
) -> Generator[SumsT, None, None]:
    """The sums after each batch, merged in order. Closing the iterator stops the workers."""
    sums = loop.empty_sums(cycles)
    stop, states = np.zeros(1, np.int64), streams(loop.seed)
    # No cycles: this compiles or loads the kernel here, where Ctrl-C can interrupt it.
    loop.play(Batch(0, 0, next(states), stop))
    pending: deque[Future[object]] = deque()
    workers = ThreadPoolExecutor(threads, thread_name_prefix="wearout")
    issued = 0

    def issue(size: int) -> None:
        nonlocal issued
        size = min(size, cycles - issued)
        pending.append(workers.submit(loop.play, Batch(issued, size, next(states), stop)))
        issued += size

    def collect() -> SumsT:
        while not wait([pending[0]], timeout=0.1).done:
            while_waiting()
        sums.add(pending.popleft().result())
        return sums

    try:
        most_work = _MOST_POOLED_WORK if loop.uses_pools else _MOST_WORK
        # A few small batches first find out what a cycle costs.
        for end in _PILOT_ENDS:
            if issued < cycles:
                issue(min(end - issued, max(1, most_work * sums.cycles // max(sums.work, 1))))
                yield collect()
        each = sums.work / sums.cycles
        while pending or issued < cycles:
            while issued < cycles and len(pending) < 3 * threads:
                # Small at first, so as not to overshoot a precision, and at last, so that threads finish together.
                work = min(max(each * min(issued / 8, (cycles - issued) / 4), _LEAST_WORK), most_work)
                size = max(int(work / each), min(MOST_DRAWN, int(most_work / each)), 1)
                issue(size if size < MOST_DRAWN else size - size % MOST_DRAWN)
            yield collect()
    finally:
        stop[0] = 1
        workers.shutdown(cancel_futures=True)


def play_all(loop: Loop[SumsT], cycles: int, most_events: int) -> SumsT | None:
    """The sums of all the cycles, or None once they have taken more than ``most_events``."""
    with closing(running_sums(loop, cycles, 1)) as running:
        for sums in running:
            if sums.work > most_events:
                return None
    return sums
