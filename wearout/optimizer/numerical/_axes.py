"""The variables of a search, and the values at which each is first tried."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wearout.analytic.laws._families import law_of
from wearout.model import MAX_FAILURES, Distribution

_STEP = 1.25
_MARGIN = 8.0
_MOST_STEPS = 64
_MOST_JUMPS = 48
_NARROW = 3.0
"""A distribution whose last decile is less than this times its first could put a dip between two steps."""
_LEVELS = np.array([1e-6, 1e-4, 0.003, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
_COUNTS = (*range(13), 14, 16, 20, 25, 32, 48, 64)


@dataclass(frozen=True)
class Scales:
    """What a model's parameters say about the sizes of its variables, in whatever units they have."""

    sizes: tuple[float, ...]
    features: tuple[float, ...]
    """Where the cost rate may turn sharply, or jump."""
    horizon: float | None

    @classmethod
    def of(cls, parameters: Iterable[Any], horizon: float | None) -> "Scales":
        sizes, features, numbers = [], [], []
        for value in parameters:
            if isinstance(value, Distribution) and value.mean > 0:
                law = law_of(value)
                quantiles = law.quantile(_LEVELS)
                sizes.append(value.mean if value.mean < math.inf else float(quantiles[6]))
                if law.atoms:
                    features += _around_jumps(law.atoms[0])
                elif quantiles[8] < _NARROW * quantiles[4]:
                    features += quantiles.tolist()
                elif value._least:
                    features.append(value._least)
            elif type(value) in (int, float) and 0 < value < math.inf:
                numbers.append(float(value))
        # A number may be a cost, so it sets the scale only where no distribution does.
        return cls(tuple(sizes or numbers or [1.0]), (*features, *numbers), horizon)

    def past_a_jump(self, period: float) -> float:
        """The next period at which the cost drops, as one replacement fewer falls within the horizon."""
        if not self.horizon or not 1e-7 < period / self.horizon <= 1:
            return period
        return self.horizon / math.floor(self.horizon / period) * (1 + 1e-9)


def _around_jumps(atoms: np.ndarray) -> list[float]:
    """The least values and sums of values, each with a point just short of it."""
    jumps = atoms = atoms[atoms > 0][: 20 * _MOST_JUMPS]
    for _ in range(3 if len(atoms) < _MOST_JUMPS else 0):
        jumps = np.union1d(atoms, np.unique(np.add.outer(jumps, atoms))[:_MOST_JUMPS])
    return [*jumps.tolist(), *(jumps * (1 - 1e-8)).tolist()]


@dataclass(frozen=True)
class Axis:
    name: str
    is_count: bool
    low: float
    high: float
    scales: Scales

    @cached_property
    def span(self) -> tuple[float, float]:
        """The range that is scanned closely. A search goes beyond it for as long as that may pay."""
        low, high = min(self.scales.sizes) / _MARGIN, max(self.scales.sizes) * _MARGIN
        if self.is_count:
            low, high = 1, _COUNTS[-1]
        low = self.low if self.low > 0 else min(low, self.high / _MARGIN**2) if self.high > 0 else low
        return low, self.high if 0 < self.high < math.inf else max(high, low * _MARGIN**2)

    @property
    def largest(self) -> float:
        """The largest finite value that is tried."""
        return self.high if self.high < math.inf else max(MAX_FAILURES, self.span[1]) if self.is_count else 1e200

    def clipped(self, value: float) -> float:
        if value == self.high:
            return self.high
        value = min(max(value, self.low, -1e200), self.largest)
        return round(value) if self.is_count else float(value)

    def coarse(self, size: int) -> list[float]:
        """About so many values, for a grid over several variables."""
        low, high = self.span
        if self.low < 0 or (self.high < math.inf and not self.is_count):
            ends = max(self.low, -high), min(self.high, high)
            values = [*np.linspace(*ends, (size + 1) // 2 + 1), *np.geomspace(low, high, size // 2)]
        else:
            values = list(np.geomspace(low, high if self.high < math.inf else high / 2, size))
        return sorted({*map(self.clipped, values), self.high})

    @cached_property
    def fine(self) -> list[float]:
        """Close enough together that a dip should not hide between two."""
        low, high = self.span
        steps = min(math.ceil(math.log(high / low) / math.log(_STEP)), _MOST_STEPS)
        values = [*np.geomspace(low, high, steps + 1)]
        if self.is_count:
            values = [*(self.low + each for each in _COUNTS[:-1]), *(each for each in values if each > _COUNTS[-2])]
        else:
            values += [low / 2, low / 4, 2 * high, 4 * high]
            if horizon := self.scales.horizon:
                values = [*map(self.scales.past_a_jump, values), *(each for each in values if each > horizon / 4)]
                values.append(self.scales.past_a_jump(horizon))
            values += [each for each in self.scales.features if 0 < each <= 4 * high]
            values += [-each for each in values] + [0.0] if self.low < 0 else []
        if self.high - self.low < math.inf:
            values += [*np.linspace(self.low, self.high, 25)]
        return sorted({*map(self.clipped, values), self.low, self.high} - {-math.inf})

    def between(self, left: float, right: float) -> float:
        middle = math.sqrt(left) * math.sqrt(right) if 0 < 2 * left < right else (left + right) / 2
        if self.is_count:
            return int(middle)
        jumps = map(self.scales.past_a_jump, (middle, left))
        return next((each for each in jumps if left < each < right), middle)

    def size(self, value: float) -> float:
        """What a step from this value is measured against."""
        return abs(value) if value and self.low >= 0 else max(abs(value), self.span[0])
