"""The objective of a search, its candidates and result, and when one policy counts as better than another."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.analytic.numerics._log_terms import EPS, Floats
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._never_replacing import LimitingRate
from wearout.model import Model

LEAST_GAIN = 1e-9
"""The best accuracy that the engine promises, as a share of costs plus rewards. A smaller gain is no gain."""
NEAR = 0.01

Range = tuple[float, float]


class OpenRange(tuple[float, float]):
    """A range whose upper end is only as far as it was followed."""


@dataclass(frozen=True)
class Candidate:
    limit: float
    n: float
    cost_rate: float
    error: float
    availability: float
    unattainable: str = ""
    """Why this cost rate, though it can be approached, belongs to no policy that can be reported."""

    @classmethod
    def from_curve(cls, curve: Curve, index: Any, limit: float, n: float) -> "Candidate":
        cost_rate, error, share = (float(each[index]) for each in (curve.cost_rate, curve.error, curve.availability))
        return cls(limit, n, cost_rate, error, share)

    @classmethod
    def from_limiting_rate(
        cls, rate: LimitingRate, limit: float = math.inf, n: float = math.inf, unattainable: str = ""
    ) -> "Candidate":
        return cls(limit, n, rate.cost_rate, rate.error, rate.availability, unattainable)

    @property
    def near(self) -> float:
        """The highest cost rate that is within 1% of this one."""
        return self.cost_rate + NEAR * abs(self.cost_rate) + 2 * self.error


@dataclass(frozen=True)
class SearchResult:
    """The outcome of a search. With no ``best``, no policy met the floor on availability."""

    best: Candidate | None
    limit_range: Range | None = None
    n_range: Range | None = None
    warnings: tuple[str, ...] = ()
    most_available: float = 0.0


@dataclass(frozen=True)
class Objective:
    """The least cost rate of a model, subject to a floor on availability."""

    model: Model
    min_availability: float = 0.0
    brief: bool = False
    """Whether to leave out the range of near-optimal limits."""

    def allows(self, availability: Any) -> Any:
        return availability >= self.min_availability * (1 - 4 * EPS)

    def costs(self, cost_rate: Floats, availability: Floats) -> Floats:
        """Infinite wherever a policy is unknown or not allowed."""
        return np.where(self.allows(availability), cost_rate, np.inf)

    def gross(self, candidate: Candidate) -> float:
        """Costs plus rewards, the yardstick of a cost rate that may itself be zero."""
        return candidate.cost_rate + 2 * self.model.costs._highest_reward * candidate.availability

    def margin(self, candidate: Candidate) -> float:
        return candidate.error + LEAST_GAIN * self.gross(candidate)

    def beats(self, first: Candidate, second: Candidate | None) -> bool:
        return second is None or first.cost_rate + self.margin(first) + second.error < second.cost_rate

    def attains_lower_bound(self, candidate: Candidate | None) -> bool:
        """No cost rate lies below minus the reward rate."""
        return candidate is not None and candidate.cost_rate <= -self.model.costs._highest_reward

    def simplest(self, *candidates: Candidate | None) -> Candidate | None:
        """The first allowed candidate that no other beats."""
        allowed = [each for each in candidates if each and each.cost_rate < math.inf and self.allows(each.availability)]
        cheapest = min(allowed, key=lambda each: each.cost_rate, default=None)
        return next((each for each in allowed if cheapest and not self.beats(cheapest, each)), None)

    def cheapest_n(self, curve: Curve, limit: float) -> Candidate | None:
        """The least N that ties with the cheapest on a curve for one limit."""
        costs = self.costs(curve.cost_rate, curve.availability)
        index = int(costs.argmin())
        if costs[index] == np.inf:
            return None
        index = int(np.argmax(costs <= costs[index] + curve.error[index]))
        return Candidate.from_curve(curve, index, limit, index + 1)


def run_around(inside: np.ndarray, index: int) -> tuple[int, int]:
    """The first and last index of the unbroken run of true values through ``index``."""
    outside = np.flatnonzero(~inside)
    before, after = outside[outside < index], outside[outside > index]
    return int(before[-1]) + 1 if len(before) else 0, int(after[0]) - 1 if len(after) else len(inside) - 1


def highest(values: Floats) -> float:
    return float(np.fmax.reduce(values, axis=None, initial=0.0))
