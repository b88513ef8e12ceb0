"""What the caller knows at one point: the symbols' values, and any integrals and means that it has exactly."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.latex._errors import MOST_STEPS, TOO_MUCH_WORK, EvaluationError, TooMuchWork

COSTLY = ("sum", "product", "integral")
WORST_CANCELLATION = 1e-7
"""A sum that is a smaller share of its largest term is taken again with more digits."""

Mean = Callable[[Any], Any]
Bound = dict[str, Any]
Compiled = Callable[["Values", Bound], Any]


@dataclass(frozen=True)
class Distribution:
    """A distribution function. Each callable takes the symbol's indices, if it has any, and then a time t.

    ``capped`` is the integral of 1 − F from 0 to t, which may be infinite. It gives the integrals of F, of 1 − F and
    of u dF(u) with no quadrature. ``sf`` is 1 − F, where that is known better than by subtraction.
    ``on_arrays`` has the same callables for arrays of arguments, which give NaN where there is no value.
    """

    cdf: Callable[..., Any]
    capped: Callable[..., Any] | None = None
    sf: Callable[..., Any] | None = None
    on_arrays: "Distribution | None" = None

    def __call__(self, *arguments: float) -> Any:
        return self.cdf(*arguments) if arguments[-1] >= 0 else 0.0


class Values(dict[str, Any]):
    """The symbols' values by key, each looked up once.

    ``mean(variable)`` gives every E[...] and P(...), where ``variable(lookup)`` is what they average, on the paths
    of the lookup that it is given. Without it, they are averages over the paths of this lookup.
    """

    def __init__(self, lookup: Callable[[str], Any], mean: Mean | None = None) -> None:
        self.lookup, self.mean = lookup, mean
        self.known: dict[Hashable, Any] = {}
        """Sums, integrals and means, which recur within a formula and from one formula to the next."""
        # The mpmath context, once floating point has proved too coarse or too narrow.
        self.precise: Any = None
        self.widens: Values | None = None
        self.one: Any = 1.0
        self.steps_left = MOST_STEPS

    def __missing__(self, key: str) -> Any:
        value = self.lookup(key)
        if isinstance(value, np.generic):
            value = value.item()
        self[key] = value
        return value

    @property
    def plain(self) -> "Values":
        """The same values as floats."""
        return self if self.widens is None else self.widens

    def spend(self, steps: float) -> None:
        self.steps_left -= int(steps if steps < 1e18 else 1e18)
        if self.steps_left < 0:
            raise TooMuchWork(TOO_MUCH_WORK)


def whole(value: Any, role: str) -> int:
    if type(value) is int:
        return value
    if not math.isfinite(value) or abs(value - round(value)) > 1e-9:
        raise EvaluationError(f"{role} must be a whole number, and is {float(value):g}")
    return round(float(value))
