"""Kernels run on worker threads, which leaves the calling thread free to show progress and to hear Ctrl-C."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing

import numpy as np

from wearout.sim._batch import Batch, Recording, play_batch
from wearout.sim._layout import BLOCK, POOLED
from wearout.sim._ledger import Ledger
from wearout.sim._plan import Job
from wearout.sim._xoshiro import streams

# A batch takes up to some tens of milliseconds. Its size must never depend on the clock or on the threads.
_MOST_WORK = 16_000_000
_MOST_POOLED_WORK = 2_000_000
_LEAST_WORK = 500_000
_PILOT_ENDS = (1, 32, 1024)


def ledgers(
    job: Job,
    cycles: int,
    threads: int,
    *,
    while_waiting: Callable[[], object] = lambda: None,
    recording: Recording | None = None,
) -> Generator[Ledger, None, None]:
    """The running ledger after each batch, merged in order. Closing the iterator stops the workers."""
    ledger = Ledger(job.system, job.cells, job.fast, -(-cycles // int(job.plan["group_size"])))
    stop, states = np.zeros(1, np.int64), streams(job.seed)
    # No cycles: this compiles or loads the kernel here, where Ctrl-C can interrupt it.
    play_batch(job, 0, 0, next(states), 1, stop, None)
    pending: deque[Future[Batch]] = deque()
    workers = ThreadPoolExecutor(threads, thread_name_prefix="wearout")
    issued = 0

    def issue(size: int) -> None:
        nonlocal issued
        size, depth = min(size, cycles - issued), 2 * ledger.deepest + 32
        pending.append(workers.submit(play_batch, job, issued, size, next(states), depth, stop, recording))
        issued += size

    def collect() -> Ledger:
        while not wait([pending[0]], timeout=0.1).done:
            while_waiting()
        ledger.add(pending.popleft().result())
        return ledger

    try:
        most_work = _MOST_POOLED_WORK if POOLED in job.plan["families"] else _MOST_WORK
        # A few small batches first find out what a cycle costs.
        for end in _PILOT_ENDS:
            if issued < cycles:
                issue(min(end - issued, max(1, most_work * ledger.cycles // max(ledger.work, 1))))
                yield collect()
        each = ledger.work / ledger.cycles
        while pending or issued < cycles:
            while issued < cycles and len(pending) < 3 * threads:
                # Small at first, so as not to overshoot a precision, and at last, so that threads finish together.
                work = min(max(each * min(issued / 8, (cycles - issued) / 4), _LEAST_WORK), most_work)
                size = max(int(work / each), min(BLOCK, int(most_work / each)), 1)
                issue(size if size < BLOCK else size - size % BLOCK)
            yield collect()
    finally:
        stop[0] = 1
        workers.shutdown(cancel_futures=True)


def play_all(job: Job, cycles: int, most_events: int, recording: Recording | None = None) -> Ledger | None:
    """The ledger of all the cycles, or None once they have taken more than ``most_events``."""
    with closing(ledgers(job, cycles, 1, recording=recording)) as running:
        for ledger in running:
            if ledger.work > most_events:
                return None
    return ledger
