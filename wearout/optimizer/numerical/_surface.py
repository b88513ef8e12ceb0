"""The values that a search has computed, and when one is better than another."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wearout.optimizer.exact._objective import LEAST_GAIN
from wearout.optimizer.numerical._axes import Axis
from wearout.optimizer.numerical._question import Point


class Value(NamedTuple):
    """What is known of one policy. With a ``problem``, nothing is."""

    cost_rate: float = math.nan
    error: float = 0.0
    availability: float | None = None
    availability_error: float = 0.0
    problem: str = ""
    is_barred: bool = False
    """The model forbids the policy, as against its value being out of reach."""

    def is_same_as(self, other: "Value") -> bool:
        rates = math.isclose(self.cost_rate, other.cost_rate, rel_tol=LEAST_GAIN) and math.isfinite(self.cost_rate)
        return rates and math.isclose(self.availability or 0, other.availability or 0, rel_tol=1e-12)


@dataclass(frozen=True)
class Surface:
    """A score, to be made least, at each point. It is the cost rate, or else the share of time spent down."""

    axes: tuple[Axis, ...]
    compute: Callable[[Point], Value]
    objective: str = "cost"
    min_availability: float = 0.0
    is_noisy: bool = False
    values: dict[Point, Value] = field(default_factory=dict)
    _lines: dict[tuple[int, Point], list[float]] = field(default_factory=lambda: defaultdict(list))

    @property
    def resolution(self) -> float:
        """Values of a variable that are closer than this, relative to their size, are not told apart."""
        return 2e-3 if self.is_noisy else 1e-11

    def __getitem__(self, point: Point) -> Value:
        if point not in self.values:
            self.values[point] = self._implied(point) or self.compute(point)
            for k, value in enumerate(point):
                self._lines[k, moved(point, k, 0)].append(value)
        return self.values[point]

    def _implied(self, point: Point) -> Value | None:
        """Once a count has ceased to act, a larger one, which is slower to compute, is the same as infinity."""
        for k, axis in enumerate(self.axes):
            if axis.is_count and axis.low < point[k] < axis.high == math.inf:
                below = sorted(each for each in self._lines[k, moved(point, k, 0)] if each < point[k])
                if len(below) > 2:
                    never = self[moved(point, k, math.inf)]
                    first, *last = (self.values[moved(point, k, each)] for each in (below[0], *below[-2:]))
                    if all(each.is_same_as(never) for each in last) and not first.is_same_as(never):
                        return never
        return None

    def for_availability(self) -> "Surface":
        """The same values, shared, under the other objective."""
        return replace(self, objective="availability", min_availability=0.0)

    def line(self, point: Point, k: int) -> list[Point]:
        """The computed points that differ from this one only in variable k, in order. It is one of them."""
        self[point]
        return [moved(point, k, value) for value in sorted(self._lines[k, moved(point, k, 0)])]

    def raw_score(self, point: Point) -> float:
        """Heedless of the floor on availability. NaN where there is no value."""
        value = self[point]
        if self.objective == "cost":
            return value.cost_rate
        return math.nan if value.availability is None else 1 - value.availability

    def score(self, point: Point) -> float:
        """Infinite where there is no value, or the floor is not met."""
        score, floor = self.raw_score(point), self.min_availability * (1 - 1e-15)
        return math.inf if math.isnan(score) or (floor and (self[point].availability or 0) < floor) else score

    def margin(self, point: Point) -> float:
        """How much lower another score must be to count as lower."""
        value, score = self[point], self.raw_score(point)
        error = value.error if self.objective == "cost" else value.availability_error + 1e-15
        return error + LEAST_GAIN * abs(score) if math.isfinite(score) else 0.0

    def beats(self, first: Point, second: Point) -> bool:
        return self.score(first) + max(self.margin(first), self.margin(second)) < self.score(second)

    def best(self) -> Point:
        return min(self.values, key=self.score)


def moved(point: Point, k: int, value: float) -> Point:
    return (*point[:k], value, *point[k + 1 :])
