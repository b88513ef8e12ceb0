"""The mean of simulated values, with its error and any reason to distrust that."""

import math
from operator import add

import numpy as np
from numpy.typing import NDArray

from wearout import sim
from wearout.validation._evidence._statistics import ROUNDING, Estimate, unavailable

_LEAST_EFFECTIVE = 50


class RunningMean:
    """The mean of values that arrive in parts."""

    def __init__(self) -> None:
        self._count, self._centre, self._sums = 0, math.nan, [0.0] * 3

    def add(self, values: NDArray[np.float64]) -> None:
        self._centre, *sums = sim.central_sums(values, self._centre)
        self._count, self._sums = self._count + len(values), list(map(add, self._sums, sums))

    @classmethod
    def of_tally(cls, values: NDArray[np.float64], frequencies: NDArray[np.int64]) -> "RunningMean":
        found = cls()
        found._count = int(frequencies.sum())
        found._centre = float(values @ frequencies) / found._count
        found._sums = [float((values - found._centre) ** power @ frequencies) for power in (1, 2, 4)]
        return found

    def estimate(self) -> Estimate:
        count, (first, second, fourth) = self._count, self._sums
        value = self._centre + first / count
        if not math.isfinite(value + fourth):
            return unavailable("the simulated values overflow")
        stderr = math.sqrt(max(second - first * first / count, 0) / (count - 1) / count)
        if stderr <= ROUNDING * abs(value) or fourth == 0:
            return Estimate(value, stderr, count, "every cycle gave the same value")
        # About how many cycles carry the variance. Its root bounds the skewness of the mean, which widens the tails.
        effective = second / fourth * second
        warning = "too few cycles carry the variance" if effective < _LEAST_EFFECTIVE else ""
        return Estimate(value, stderr, count, warning, stderr_inflation=1 + 2 / math.sqrt(effective))
