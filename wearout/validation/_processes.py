"""Sharing the claims of the built-in papers between this process and workers, which load them by name.

Neighbouring claims share most of their exact values and simulations, so each process takes a run of them: the workers
forwards from evenly spaced starts, and this process backwards from the end, until they meet. A user's paper may hold
functions that cannot be sent, so it is always measured here.
"""

from collections.abc import Callable, Collection
from concurrent.futures import Future
from contextlib import suppress
from functools import lru_cache

from wearout import sim
from wearout.common._garbage import collecting_seldom
from wearout.sweeping._blas import one_thread
from wearout.sweeping.workers._local import LocalWorkers
from wearout.validation._built_in import built_in, file_of
from wearout.validation._claims._paper import Paper
from wearout.validation._measure import MeasuredClaim, MeasuredPaper, Part, measure_part
from wearout.validation._measuring._simulations import Simulations

_Place = tuple[str, int]
"""A paper's name, and the index of a claim. The index after the last stands for the self-check."""

_BYTES_PER_PROCESS = 25_000
"""Less of a paper file than this is measured in about the time that a worker takes to start."""


class SharedPapers:
    """The workers begin at once, while this process loads the papers. Whatever they fail at is measured here."""

    def __init__(self, names: Collection[str], seed: int, threads: int) -> None:
        sizes = {name: file_of(name).stat().st_size for name in names}
        self._names = sorted(names, key=lambda name: (-sizes[name], name))
        self._processes = min(threads, 1 + sum(sizes.values()) // _BYTES_PER_PROCESS)
        self._seed, self._threads = seed, threads // self._processes
        self._tickets: dict[LocalWorkers, dict[_Place, Future]] = {}
        self._measured: dict[_Place, Part] = {}

    def start(self) -> None:
        with suppress(Exception):
            for _ in range(self._processes - 1):
                worker = LocalWorkers(1)
                self._tickets[worker] = {}
                worker.call(_load, self._names[0])
            if self._tickets:
                # With a cold cache, each process would otherwise compile the kernels for itself.
                sim.load_kernels()

    def measure(self, papers: list[Paper], progress: Callable[[int], object]) -> list[MeasuredPaper]:
        by_name = {each.name: each for each in papers}
        places = {name: [(name, index) for index in range(len(by_name[name].claims) + 1)] for name in by_name}
        shared = [place for name in self._names for place in places[name]]
        self._hand_out(shared)
        own = [place for name in by_name if name not in self._names for place in places[name]]
        left = [*own, *(reversed(shared) if self._tickets else shared)]
        progress(0)
        with one_thread():
            while left:
                begun = [next(iter(each), None) for each in self._tickets.values()]
                if place := next((each for each in left if each not in begun), None):
                    simulations = _simulations(place[0], self._seed, self._threads)
                    self._measured[place] = measure_part(by_name[place[0]], place[1], simulations)
                self._collect(seconds=0 if place else 0.25)
                left = [each for each in left if each not in self._measured]
                progress(sum(isinstance(each, MeasuredClaim) for each in self._measured.values()))
        return [MeasuredPaper.of([self._measured[place] for place in places[name]]) for name in by_name]

    def close(self) -> None:
        _simulations.cache_clear()
        while self._tickets:
            self._tickets.popitem()[0].close()

    def _hand_out(self, places: list[_Place]) -> None:
        for number, (worker, tickets) in enumerate(self._tickets.items()):
            start = number * len(places) // self._processes
            with suppress(Exception):
                for place in places[start:]:
                    tickets[place] = worker.call(_measure_built_in, *place, self._seed, self._threads)

    def _collect(self, seconds: float) -> None:
        for worker, tickets in list(self._tickets.items()):
            try:
                finished = worker.finished(tickets.values(), seconds) if tickets else {}
            except Exception:  # If the fault is the paper's, it comes again here, with its own traceback.
                finished = dict.fromkeys(tickets.values())
            for place, ticket in list(tickets.items()):
                if (part := finished.get(ticket)) is not None:
                    self._measured.setdefault(place, part)
                if place in self._measured:
                    tickets.pop(place).cancel()
            if None in finished.values():
                del self._tickets[worker]
                worker.close()


@lru_cache(maxsize=1)
def _simulations(paper: str, seed: int, threads: int) -> Simulations:
    """Those of the last paper are let go."""
    return Simulations(seed, threads)


@collecting_seldom()
def _load(name: str) -> None:
    built_in(name)


@collecting_seldom()
def _measure_built_in(name: str, index: int, seed: int, threads: int) -> Part:
    part = measure_part(built_in(name), index, _simulations(name, seed, threads))
    for found in (each for reading in part.readings for each in reading) if isinstance(part, MeasuredClaim) else ():
        # They cannot be sent, and serve only to suggest corrections, which the built-in papers state themselves.
        found.points = []
    return part
