"""What an event loop must offer to be run in batches."""

from typing import Any, NamedTuple, Protocol, TypeVar

from wearout.sim._arrays import Integers, Words


class Batch(NamedTuple):
    """Consecutive cycles, with random numbers of their own."""

    first: int
    cycles: int
    stream: Words
    stop: Integers  # its one number is set, from another thread, when the result is no longer wanted


class Sums(Protocol):
    """What the batches so far come to. Its size must not grow with the cycles."""

    cycles: int
    work: int  # the events played, at least one for each cycle; it sizes the batches, and limits the run

    def add(self, batch: Any, /) -> None:
        """Take in what ``Loop.play`` returned. Batches come in order, and on one thread."""

    def refuse_overflow(self) -> None:
        """Raise if no estimate can come of these sums, however long the run goes on."""


SumsT = TypeVar("SumsT", bound=Sums, covariant=True)


class Loop(Protocol[SumsT]):
    seed: int
    uses_pools: bool  # whether Python draws some of the variates, which makes events slower

    def empty_sums(self, cycles: int) -> SumsT:
        """For a run of at most this many cycles."""

    def play(self, batch: Batch) -> object:
        """Called on several threads at once, and first with no cycles. The result must depend on the batch alone."""
