"""The trends that are fitted: those that scale each stage by a factor sₙ, and those in which a unit keeps its age."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearout.fitting._periods import Floats, Integers
from wearout.model import AlphaSeries, FixedTrend, Geometric, PartialProduct, PartialSum


@dataclass(frozen=True)
class TrendFamily:
    """log sₙ = offset(n) − coefficient × score(n, last), where ``last`` is the highest stage seen."""

    make: Callable[[float], FixedTrend]
    parameter: str
    score: Callable[[Integers, int], Floats]
    value: Callable[[float, int], float]
    """The parameter, from the coefficient and ``last``."""
    offset: Callable[[Integers], Floats] = lambda n: np.zeros(len(n))


def exp(x: float) -> float:
    return math.exp(x) if x < 709 else math.inf


# Each score runs from 0 to 1. That keeps Newton's method well scaled, and 2ⁿ from overflowing.
TRENDS: dict[str, TrendFamily | None] = {
    "none": None,
    "geometric": TrendFamily(
        Geometric, "ratio", lambda n, last: (n.astype(float) - 1) / (last - 1), lambda c, last: exp(c / (last - 1))
    ),
    "alpha-series": TrendFamily(
        AlphaSeries,
        "alpha",
        lambda n, last: np.log(n.astype(float)) / math.log(last),
        lambda c, last: c / math.log(last),
    ),
    "partial-product": TrendFamily(
        PartialProduct,
        "beta0",
        lambda n, last: np.where(n > 1, np.exp2(np.maximum(n - last, -500.0)), 0.0),
        lambda c, last: exp(math.ldexp(c, 2 - last)),
    ),
    "partial-sum": TrendFamily(
        PartialSum,
        "beta0",
        lambda n, last: (n > 1).astype(float),
        lambda c, last: exp(c),
        lambda n: -math.log(2) * np.maximum(n - 2, 0),
    ),
}

MINIMAL_REPAIR, KIJIMA_1, KIJIMA_2 = VIRTUAL_AGES = "minimal-repair", "kijima-1", "kijima-2"
"""After a period X, a repair turns the virtual age v into v + X, v + qX or q(v + X)."""

EVERY_TREND = (*TRENDS, *VIRTUAL_AGES)
