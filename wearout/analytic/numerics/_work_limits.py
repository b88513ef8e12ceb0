"""Caps on the work of one evaluation and of one search, counted rather than timed so that results are repeatable."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from wearout.model import WearoutError

WORK = 4e8
"""In units of about one complex division: a few seconds in all."""
_SEARCH_WORK = 6 * WORK
_COSTLY_SEARCH_WORK = WORK / 2
_REDUCED_WORK = WORK / 25


class TooMuchWork(WearoutError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "the exact engine cannot do this within its work limit: lower N or the limit, use fewer states, "
            "or simulate it instead"
        )


@dataclass
class _Search:
    spent: float = 0.0


_search: ContextVar[_Search | None] = ContextVar("search", default=None)


@contextmanager
def searching(counted: bool = True) -> Iterator[None]:
    """Adds up the work of the evaluations within, or else keeps them out of the search that is under way."""
    token = _search.set(_Search() if counted else None)
    try:
        yield
    finally:
        _search.reset(token)


def charge_search(work: float) -> None:
    if search := _search.get():
        search.spent += work


def search_work_exhausted() -> bool:
    return (search := _search.get()) is not None and search.spent > _SEARCH_WORK


@dataclass
class Budget:
    left: float = WORK

    def spend(self, work: float) -> None:
        if work > self.left:
            raise TooMuchWork
        self.left -= work
        charge_search(work)

    def for_refining(self, first_attempt: float) -> "Budget":
        """What may go into more digits of a value in hand. A search that has proved costly affords one wider band."""
        search = _search.get()
        reduced_work = max(_REDUCED_WORK, 4 * first_attempt)
        return (
            Budget(reduced_work) if search and search.spent > _COSTLY_SEARCH_WORK and reduced_work < self.left else self
        )
