"""Worker processes on this machine. Loky starts them without importing the caller's script again."""

import os
import signal
import threading
import time
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

from loky import ProcessPoolExecutor

from wearout.common._blas import ONE_THREAD
from wearout.model import WearoutError
from wearout.sweeping._job import Job, run_chunk
from wearout.sweeping._points import Grid, Point

START_SECONDS = 60.0
SILENCE_SECONDS = 300.0
"""A worker that sends no heartbeat for this long counts as dead. A long point does not stop the heartbeats."""
_HEARTBEAT_SECONDS = 0.5


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._lifeline, self._held_end = Pipe(duplex=False)
        self._heartbeats, self._beating_end = Pipe(duplex=False)
        self._silences: dict[int, float] = {}
        self._listened = time.monotonic()
        self._pool = self._new_pool()

    def _new_pool(self) -> Any:
        pipes = (self._lifeline, self._beating_end)
        return ProcessPoolExecutor(self._count, initializer=_prepare, initargs=pipes, env=ONE_THREAD)

    def require_able(self, *cargo: Any) -> None:
        """Raise unless a worker starts, and can be sent the cargo."""
        self._pool.submit(len, cargo).result(START_SECONDS)

    def slots(self) -> int:
        return self._count

    def submit(self, job: Job, points: list[Point]) -> Future:
        try:
            return self._pool.submit(run_chunk, job, points)
        except BrokenExecutor:
            self._restart()
        return self.submit(job, points)

    def finished(self, tickets: Collection[Future], seconds: float = 0.25) -> dict[Future, Any]:
        """The results that come within this time; ``None`` for one whose worker died."""
        done = wait(tickets, timeout=seconds, return_when=FIRST_COMPLETED).done
        if self._longest_silence() > SILENCE_SECONDS and not done:
            self._restart()
            return dict.fromkeys(tickets)
        return {each: None if isinstance(each.exception(), BrokenExecutor) else each.result() for each in done}

    def close(self) -> None:
        self._end_pool()
        for end in (self._held_end, self._lifeline, self._heartbeats, self._beating_end):
            end.close()

    def _longest_silence(self) -> float:
        now = time.monotonic()
        # Time in which this process was itself stopped or busy is not held against the workers.
        passed, self._listened = min(now - self._listened, 1.0), now
        heard = set()
        while self._heartbeats.poll():
            heard.add(self._heartbeats.recv())
        self._silences = {pid: 0 if pid in heard else self._silences.get(pid, 0) + passed for pid in self._pids()}
        return max(self._silences.values(), default=0)

    def _pids(self) -> list[int]:
        return list(getattr(self._pool, "_processes", None) or ())

    def _restart(self) -> None:
        self._end_pool()
        try:
            self._pool = self._new_pool()
            self.require_able()
        except (BrokenExecutor, OSError) as error:
            reason = str(error) or f"none answered in {START_SECONDS:g} s"
            raise WearoutError(f"a worker died and no other would start ({reason}); use one worker") from None

    def _end_pool(self) -> None:
        """Loky alone would wait for ever on a result that is half sent, until every end that could write is closed."""
        for pid in self._pids():
            with suppress(OSError):
                os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        with suppress(AttributeError, OSError):
            self._pool._result_queue._writer.close()
        self._pool.shutdown(kill_workers=True)


def start(job: Job, grid: Grid, count: int) -> LocalWorkers | None:
    """None where processes cannot be started or the model cannot be pickled: one core gives the same result."""
    workers = None
    try:
        workers = LocalWorkers(count)
        workers.require_able(job, grid)
    except BaseException as error:
        if workers is not None:
            workers.close()
        if not isinstance(error, Exception):
            raise
        return None
    return workers


def _prepare(lifeline: Any, heartbeats: Any) -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_beat_while_parent_lives, args=(lifeline, heartbeats), daemon=True).start()


def _beat_while_parent_lives(lifeline: Any, heartbeats: Any) -> None:
    """Nothing is sent on the lifeline, so it stirs only when the parent's end closes, however the parent died."""
    with suppress(EOFError, OSError):
        while not lifeline.poll(_HEARTBEAT_SECONDS):
            heartbeats.send(os.getpid())
    os._exit(1)
