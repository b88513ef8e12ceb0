"""Sharing the built-in papers between this process and workers, which load them by name.

A user's paper may hold functions that cannot be sent, so it is always measured here.
"""

from collections.abc import Callable, Collection
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from wearout import sim
from wearout.common._garbage import collecting_seldom
from wearout.sweeping._job import one_thread
from wearout.sweeping.workers._local import LocalWorkers
from wearout.validation._built_in import built_in, file_of
from wearout.validation._claims._paper import Paper
from wearout.validation._measure import MeasuredPaper, measure_paper


class SharedPapers:
    """The workers begin at once, while this process loads the papers. Whatever they fail at is measured here."""

    def __init__(self, names: Collection[str], seed: int, threads: int) -> None:
        # The longest go first, so that the processes end together.
        self._waiting = sorted(names, key=lambda name: (-file_of(name).stat().st_size, name))
        processes = max(min(threads, len(names)), 1)
        self._seed, self._threads, self._count = seed, threads // processes, processes - 1
        self._workers: LocalWorkers | None = None
        self._running: dict[Future, str] = {}
        self._measured: dict[str, MeasuredPaper] = {}
        self._done = 0

    def start(self) -> None:
        if not self._count:
            return
        with suppress(Exception):
            self._workers = LocalWorkers(self._count)
            for _ in range(self._count):
                self._workers.call(_import)
            # With a cold cache, each process would otherwise compile the kernels for itself.
            sim.load_kernels()
            self._hand_out()

    def measure(self, papers: list[Paper], progress: Callable[[int], object]) -> list[MeasuredPaper]:
        def advance(claims: int, seconds: float = 0) -> None:
            self._done += claims
            self._collect(seconds)
            progress(self._done)

        advance(0)
        by_name = {each.name: each for each in papers}
        while left := [name for name in (*self._waiting, *by_name) if name not in self._measured]:
            name = next((each for each in left if each not in self._running.values()), None)
            if name is None:
                advance(0, seconds=0.25)
                continue
            self._waiting = [each for each in self._waiting if each != name]
            with one_thread():
                self._measured[name] = measure_paper(by_name[name], self._seed, self._threads, partial(advance, 1))
        return [self._measured[name] for name in by_name]

    def close(self) -> None:
        workers, self._workers, self._running = self._workers, None, {}
        if workers:
            workers.close()

    def _hand_out(self) -> None:
        while self._workers and self._waiting and len(self._running) < self._count:
            name = self._waiting.pop(0)
            self._running[self._workers.call(_measure_built_in, name, self._seed, self._threads)] = name

    def _collect(self, seconds: float) -> None:
        if not (self._workers and self._running):
            return
        try:
            for ticket, found in self._workers.finished(self._running, seconds).items():
                if found is None:
                    self.close()
                    return
                self._measured[self._running.pop(ticket)] = found
                self._done += len(found.claims)
            self._hand_out()
        except Exception:  # If the fault is the paper's, it comes again here, with its own traceback.
            self.close()


def _import() -> None:
    """To be sent this function, a worker has to import the package."""


@collecting_seldom()
def _measure_built_in(name: str, seed: int, threads: int) -> MeasuredPaper:
    measured = measure_paper(built_in(name), seed, threads)
    for part in (part for claim in measured.claims for reading in claim.readings for part in reading):
        # They cannot be sent, and serve only to suggest corrections, which the built-in papers state themselves.
        part.points = []
    return measured
