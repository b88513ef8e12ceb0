"""A table of values and their chances."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from wearout.analytic.laws._law import FAR, Law, Transform
from wearout.analytic.numerics._log_terms import Complexes, Floats
from wearout.model import TIE_SLACK, Discrete

_FINEST_LATTICE = 1_000_000
_FEW_VALUES = 32


class DiscreteLaw(Law):
    def __init__(self, given: Discrete) -> None:
        self.values, self.chances = map(np.array, given._atoms)
        self.atoms, self.lattice = (self.values, self.chances), _common_step(given._atoms[0])
        self.mean, self.low, self.high = given.mean, float(self.values[0]), float(self.values[-1])
        self.variation = math.sqrt(self.chances @ (self.values / self.mean - 1) ** 2) if self.mean else 0.0
        self._below = np.concatenate([[0], self.chances.cumsum()[:-1], [1]])
        self._above = np.concatenate([[1], self.chances[::-1].cumsum()[-2::-1], [0]])

    def _count(self, y: Floats) -> np.ndarray:
        """How many values are at most exp(y)."""
        return np.searchsorted(np.log(self.values), y + TIE_SLACK, "right")

    def cdf(self, y: Floats) -> Floats:
        return self._below[self._count(y)]

    def log_sf(self, y: Floats) -> Floats:
        return np.log(self._above[self._count(y)])

    def partial_mean(self, y: Floats) -> Floats:
        return np.append(0.0, (self.values * self.chances).cumsum())[self._count(y)]

    def quantile(self, chance: Floats) -> Floats:
        return self.values[np.searchsorted(self._below[1:-1], chance)]

    def work(self, points: int) -> float:
        return len(self.values) * (500 + 8.0 * points)

    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        return self._of_least(z, u, np.full(len(u), len(self.values)))

    def transform_up_to(self, z: Complexes, u: float, ceilings: Floats) -> Transform:
        return self._of_least(z, np.full_like(ceilings, u), self._count(ceilings))

    def _of_least(self, z: Complexes, u: Floats, counts: np.ndarray) -> Transform:
        """Each row keeps so many of the values, and moves the others to infinity."""
        value, complement, first = np.zeros((3, len(u), len(z)), complex)
        for rank in range(counts.max(initial=0)):
            x = np.exp(np.minimum(u + np.log(self.values[rank]), FAR))[:, None]
            chance = self.chances[rank] * (rank < counts)[:, None]
            term = chance * np.exp(-x * z)
            value += term
            first += x * term
            complement -= chance * np.expm1(-x * z)
        return Transform(np.where(counts, 0.0, -np.inf), value, complement + self._above[counts, None], first)

    @cached_property
    def _cells(self) -> tuple[Floats, Floats]:
        """Runs of values, each at its least. The first value stands alone, as it may be 0."""
        starts = np.union1d(0, np.arange(1, len(self.values), 1 + len(self.values) // _FEW_VALUES))
        return self.values[starts], np.add.reduceat(self.chances, starts)


def _common_step(values: tuple[float, ...]) -> float | None:
    parts = 1
    for value in values[:-1]:
        ratio = Fraction(value / values[-1]).limit_denominator(_FINEST_LATTICE)
        parts = math.lcm(parts, ratio.denominator)
        if parts > _FINEST_LATTICE or not math.isclose(ratio, value / values[-1], rel_tol=1e-15):
            return None
    return values[-1] / parts
