"""Trends: the factor by which each stage's time, or threshold, differs from the base."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from wearout.common._errors import ParameterError, listed, non_negative, positive, quoted, real, settle
from wearout.model._limits import MAX_FAILURES, MAX_STATES

Floats = NDArray[np.float64]


class FixedTrend(ABC):
    """A trend with no randomness."""

    kind: ClassVar[str]

    @abstractmethod
    def _log_factor(self, n: Floats) -> Floats:
        """log sₙ for stages n = 1, 2, …"""

    @abstractmethod
    def _least_total(self) -> float:
        """s₁ + s₂ + … for ever, or a lower bound on it that is infinite exactly when it is."""

    def _log_factors(self, stages: int) -> Floats:
        """log s₁ … log s_stages. Logarithms, because the factors themselves soon overflow."""
        with np.errstate(over="ignore"):
            return self._log_factor(np.arange(1.0, stages + 1))


@dataclass(frozen=True)
class NoTrend(FixedTrend):
    """Every stage is like the first."""

    kind = "none"

    def _log_factor(self, n: Floats) -> Floats:
        return np.zeros_like(n)

    def _least_total(self) -> float:
        return math.inf


@dataclass(frozen=True)
class Geometric(FixedTrend):
    """The geometric process: stage n has the factor ratio^−(n−1).

    Parameters
    ----------
    ratio : float
        Above 1, the periods shorten. Below 1, they lengthen.
    """

    kind = "geometric"
    ratio: float

    def __post_init__(self) -> None:
        settle(self, ratio=positive("ratio", self.ratio))

    def _log_factor(self, n: Floats) -> Floats:
        return (1 - n) * math.log(self.ratio)

    def _least_total(self) -> float:
        return _geometric_total(1 / self.ratio)


@dataclass(frozen=True)
class QuasiRenewal(FixedTrend):
    """The quasi-renewal process: stage n has the factor factor^(n−1).

    Parameters
    ----------
    factor : float
        Below 1, the periods shorten. Above 1, they lengthen.
    """

    kind = "quasi-renewal"
    factor: float

    def __post_init__(self) -> None:
        settle(self, factor=positive("factor", self.factor))

    def _log_factor(self, n: Floats) -> Floats:
        return (n - 1) * math.log(self.factor)

    def _least_total(self) -> float:
        return _geometric_total(self.factor)


@dataclass(frozen=True)
class AlphaSeries(FixedTrend):
    """The alpha-series process: stage n has the factor n^−alpha.

    Parameters
    ----------
    alpha : float
        If positive, the periods shorten. If negative, they lengthen.
    """

    kind = "alpha-series"
    alpha: float

    def __post_init__(self) -> None:
        settle(self, alpha=real("alpha", self.alpha))

    def _log_factor(self, n: Floats) -> Floats:
        return -self.alpha * np.log(n)

    def _least_total(self) -> float:
        return _leading_total(self) if self.alpha > 1 else math.inf


@dataclass(frozen=True)
class PartialProduct(FixedTrend):
    """The partial product process: stage 1 has the factor 1, and stage n has beta0^−(2^(n−2)).

    Parameters
    ----------
    beta0 : float
        Above 1, the periods shorten.
    """

    kind = "partial-product"
    beta0: float

    def __post_init__(self) -> None:
        settle(self, beta0=positive("beta0", self.beta0))

    def _log_factor(self, n: Floats) -> Floats:
        return np.where(n > 1, np.ldexp(-math.log(self.beta0), n.astype(np.int32) - 2), 0.0)

    def _least_total(self) -> float:
        return _leading_total(self) if self.beta0 > 1 else math.inf


@dataclass(frozen=True)
class PartialSum(FixedTrend):
    """The partial sum process: stage 1 has the factor 1, and stage n has 1 / (2^(n−2)·beta0).

    Parameters
    ----------
    beta0 : float
        The second stage's factor is one over this. After that stage, the periods halve.
    """

    kind = "partial-sum"
    beta0: float

    def __post_init__(self) -> None:
        settle(self, beta0=positive("beta0", self.beta0))

    def _log_factor(self, n: Floats) -> Floats:
        return np.where(n > 1, (2 - n) * math.log(2) - math.log(self.beta0), 0.0)

    def _least_total(self) -> float:
        return 1 + 2 / self.beta0


@dataclass(frozen=True)
class Explicit(FixedTrend):
    """A trend whose factors are listed.

    Parameters
    ----------
    factors : sequence of float
        One for each stage. A policy must not need more stages than are listed.
    """

    kind = "explicit"
    factors: Sequence[float]

    def __post_init__(self) -> None:
        factors = listed("factors", self.factors, MAX_FAILURES)
        settle(self, factors=tuple(positive("factors", each) for each in factors))

    def _log_factor(self, n: Floats) -> Floats:
        return np.log(self.factors)[n.astype(np.intp) - 1]

    def _least_total(self) -> float:
        return math.fsum(self.factors)


@dataclass(frozen=True)
class Multistate:
    """A random trend: each step draws a state, and divides the running factor by that state's ratio.

    The first step applies to the second operating time, but to the first repair time.

    Parameters
    ----------
    probabilities, ratios : sequence of float
        One of each for each of up to 16 states.
    """

    kind: ClassVar[str] = "multistate"
    probabilities: Sequence[float]
    ratios: Sequence[float]

    def __post_init__(self) -> None:
        chances = [
            non_negative("probabilities", each) for each in listed("probabilities", self.probabilities, MAX_STATES)
        ]
        ratios = [positive("ratios", each) for each in listed("ratios", self.ratios, MAX_STATES)]
        if len(ratios) != len(chances):
            raise ParameterError(
                "ratios", f"must have one entry for each probability ({len(chances)}), not {len(ratios)}"
            )
        if abs(sum(chances) - 1) > 1e-9:
            raise ParameterError("probabilities", f"must sum to 1, but they sum to {sum(chances):.10g}")
        settle(self, probabilities=tuple(chances), ratios=tuple(ratios))

    def _states(self) -> tuple[Floats, Floats]:
        """The probabilities and ratios of the states that can occur, the former summing to exactly 1."""
        chances, ratios = np.array(self.probabilities), np.array(self.ratios)
        return chances[chances > 0] / chances.sum(), ratios[chances > 0]

    def _least_total(self) -> float:
        """The least possible 1 + s₂ + s₃ + …, or infinity if the factors drift upwards."""
        chances, ratios = self._states()
        return math.inf if chances @ np.log(ratios) < -1e-15 else _geometric_total(1 / ratios.max())


Trend = FixedTrend | Multistate

TRENDS: dict[str, type[Trend]] = {
    each.kind: each for each in (Geometric, QuasiRenewal, AlphaSeries, PartialProduct, PartialSum, Explicit, Multistate)
}


def as_trend(value: Any) -> Trend:
    if value is None:
        return NoTrend()
    if not isinstance(value, Trend):
        raise ParameterError("trend", f"must be a trend such as wearout.Geometric(1.1), not {quoted(value)}")
    return value


def _geometric_total(factor: float) -> float:
    return 1 / (1 - factor) if factor < 1 else math.inf


def _leading_total(trend: FixedTrend) -> float:
    return float(np.exp(trend._log_factors(MAX_FAILURES)).sum())
