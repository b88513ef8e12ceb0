"""Worker processes on this machine. Loky starts them without importing the caller's script again."""

import os
import signal
import threading
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

from loky import ProcessPoolExecutor

from wearout.model import WearoutError
from wearout.sweeping._grid import Point
from wearout.sweeping._job import Job, Row, run_chunk

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._lifeline, self._held_end = Pipe(duplex=False)
        self._pool = self._new_pool()

    def _new_pool(self) -> Any:
        return ProcessPoolExecutor(self._count, initializer=_prepare, initargs=(self._lifeline,), env=_ONE_THREAD)

    def require_able(self, *cargo: Any) -> None:
        """Raise unless a worker starts, and can be sent the cargo."""
        self._pool.submit(len, cargo).result()

    def slots(self) -> int:
        return self._count

    def submit(self, job: Job, points: list[Point]) -> Future:
        try:
            return self._pool.submit(run_chunk, job, points)
        except BrokenExecutor:
            self._pool.shutdown(kill_workers=True)
        try:
            self._pool = self._new_pool()
            self.require_able()
        except (BrokenExecutor, OSError) as error:
            raise WearoutError(f"a worker died and no other would start ({error}); use one worker") from None
        return self.submit(job, points)

    def finished(self, tickets: Collection[Future]) -> dict[Future, tuple[list[Row], float] | None]:
        done = wait(tickets, timeout=0.25, return_when=FIRST_COMPLETED).done
        return {each: None if isinstance(each.exception(), BrokenExecutor) else each.result() for each in done}

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)
        self._held_end.close()
        self._lifeline.close()


def start(job: Job, sample: Point, count: int) -> LocalWorkers | None:
    """None where processes cannot be started or the model cannot be pickled: one core gives the same result."""
    workers = None
    try:
        workers = LocalWorkers(count)
        workers.require_able(job, sample)
    except BaseException as error:
        if workers is not None:
            workers.close()
        if not isinstance(error, Exception):
            raise
        return None
    return workers


def _prepare(lifeline: Any) -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, args=(lifeline,), daemon=True).start()


def _exit_with_parent(lifeline: Any) -> None:
    """Nothing is ever sent, so this returns only when the parent's end closes, however the parent died."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
