"""Sharing the claims of the built-in papers between this process and workers, which load them by name.

Neighbouring claims share most of their exact values and simulations, so each process takes a run of them: the workers
forwards from evenly spaced starts, and this process backwards from the end, until they meet. A user's paper may hold
functions that cannot be sent, so it is always measured here.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from wearout.common._blas import one_thread
from wearout.common._garbage import collecting_seldom
from wearout.papers._files import file_of
from wearout.validation._built_in import built_in
from wearout.validation._claims._paper import Paper
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._running._measure import MeasuredClaim, MeasuredPaper, Part, measure_part
from wearout.validation._running._workers import Workers, send

_Place = tuple[str, int]
"""A paper's name, and the index of a claim. The index after the last stands for the self-check."""

_SECONDS_TO_WAIT = 1.0


def measure(papers: list[Paper], workers: Workers, seed: int, progress: Callable[[int], object]) -> list[MeasuredPaper]:
    by_name = {each.name: each for each in papers}
    places = {name: [(name, index) for index in range(len(each.claims) + 1)] for name, each in by_name.items()}
    shared = [place for name in workers.names for place in places[name]]
    following = dict(pairwise(shared))
    own = [place for name in by_name if name not in workers.names for place in places[name]]
    simulations = lru_cache(maxsize=1)(lambda name: Simulations(seed, workers.threads))
    measured: dict[_Place, Part] = {}
    begun: dict[int, _Place | None] = {}

    def collect(seconds: float = 0) -> None:
        for worker, (place, part) in workers.received(seconds):
            measured.setdefault(place, part)
            begun[worker] = following.get(place)
        progress(sum(isinstance(each, MeasuredClaim) for each in measured.values()))

    with one_thread():
        for name, index in (*own, *(reversed(shared) if workers.count else shared)):
            if (name, index) not in measured:
                collect()
            if (name, index) in begun.values():
                collect(_SECONDS_TO_WAIT)
            if (name, index) not in measured:
                measured[name, index] = measure_part(by_name[name], index, simulations(name))
    collect()
    return [MeasuredPaper.of([measured[place] for place in places[name]]) for name in by_name]


@collecting_seldom()
def work(share: str, shares: str, seed: str, threads: str, *names: str) -> None:
    """The whole life of a worker, from its line of orders."""
    simulations = lru_cache(maxsize=1)(lambda name: Simulations(int(seed), int(threads)))
    for name, index in _share(names, int(share), int(shares)):
        part = measure_part(built_in(name), index, simulations(name))
        for found in (each for reading in part.readings for each in reading) if isinstance(part, MeasuredClaim) else ():
            # They cannot be sent, and serve only to suggest corrections, which the built-in papers state themselves.
            found.points = []
        send(((name, index), part))


def _share(names: Sequence[str], share: int, shares: int) -> Iterator[_Place]:
    """By the size of the files, so that no other paper need be read. The last worker goes on until it is stopped."""
    sizes = [file_of(name).stat().st_size for name in names]
    start, stop = (sum(sizes) * each / shares for each in (share, share + 1 if share < shares - 2 else shares))
    for name, size in zip(names, sizes, strict=True):
        if start < size and stop > 0:
            count = len(built_in(name).claims) + 1
            yield from ((name, index) for index in range(count) if start <= size * index / count < stop)
        start, stop = start - size, stop - size
