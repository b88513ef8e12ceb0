"""A list of values with their chances. A constant is a list of one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic.formulas._quadrature import on_array
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.numerics._log_terms import Floats
from wearout.model import TIE_SLACK

JUST_BEFORE = 1 - 4 * TIE_SLACK
"""A time multiplied by this is no longer tied with itself."""


class DiscreteDistribution(Distribution):
    """The values rise, and the last may be infinite. ``lattice`` is a step that divides them all."""

    is_discrete = True

    def __init__(self, values: Floats, chances: Floats, lattice: float | None = None, given: Any = None) -> None:
        self.breaks, self._chances, self._lattice = values[chances > 0], chances[chances > 0], lattice
        super().__init__(float(self.breaks[0]), float(self.breaks[-1]), float(self.breaks @ self._chances), given)
        below, above = np.append(0, self._chances.cumsum()), np.append(self._chances[::-1].cumsum()[::-1], 0)
        with np.errstate(all="ignore"):
            self._log_above = np.where(below < 0.5, np.log1p(-below), np.log(above))

    def pmf(self, t: Any) -> Any:
        """The chance of exactly this value."""
        return self.cdf(t) - self.cdf(np.where(np.equal(t, 0), -1, np.multiply(t, JUST_BEFORE)))

    def _count(self, t: ArrayLike) -> np.ndarray:
        """How many values are at most t."""
        return np.searchsorted(self.breaks, np.multiply(t, 1 + TIE_SLACK), "right")

    def _logsf(self, t: Floats) -> Floats:
        return self._log_above[self._count(t)]

    def _logpdf(self, t: Floats) -> Floats:
        raise ValueError(f"{self} has no density: use its pmf, its sf or its expect")

    def _age_at(self, hazard: Floats) -> Floats:
        return self.breaks[np.searchsorted(-self._log_above[1:-1], hazard * (1 - TIE_SLACK))]

    def _limited_mean(self, t: Floats) -> Floats:
        count = self._count(t)
        partial = np.append(0, (self.breaks * self._chances).cumsum())[count]
        return partial + np.where(count < len(self.breaks), t * np.exp(self._log_above[count]), 0)

    def _expect(self, function: Callable[..., Any], lb: Any, ub: Any, breaks: Any, args: Sequence[Any]) -> Any:
        low, high, *extra = (each[..., None] for each in np.broadcast_arrays(lb, ub, *args))
        inside = (self.breaks >= low * (1 - TIE_SLACK)) & (self.breaks <= high * (1 + TIE_SLACK))
        values = on_array(function, np.broadcast_to(self.breaks, inside.shape), extra)
        return np.where(inside, values, 0) @ self._chances
