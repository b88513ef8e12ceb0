"""How a formula can fail, and the record of the errors that its numerical tools have made."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from wearout.model import WearoutError

_WORST_ACCEPTED = 2.5e-7
"""In each of a cycle's means, which leaves their ratio good to 1e-6."""
_ROUNDING = 1e-13

_worst: ContextVar[list[float] | None] = ContextVar("worst", default=None)


class NoFormula(WearoutError):
    """There is no formula for what was asked, though it can be simulated."""


class Inaccurate(NoFormula):
    """This one policy is beyond a formula's accuracy, or its limit on work."""

    @classmethod
    def because(cls, reason: str) -> "Inaccurate":
        return cls(f"the formula cannot reach its accuracy here, as {reason}; simulate instead")


class FormulaError(WearoutError):
    """A formula raised an exception, or returned something that is not a cost rate."""


@contextmanager
def recording_errors() -> Iterator[None]:
    token = _worst.set([_ROUNDING])
    try:
        yield
    finally:
        _worst.reset(token)


def record_error(relative: float, reason: str) -> None:
    """Note a tool's estimate of its error, or refuse for this ``reason`` if that is too large."""
    if not relative <= _WORST_ACCEPTED:
        raise Inaccurate.because(reason)
    if worst := _worst.get():
        worst[0] = max(worst[0], float(relative))


def worst_error() -> float:
    return (_worst.get() or [_WORST_ACCEPTED])[0]
