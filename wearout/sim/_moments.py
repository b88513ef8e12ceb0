"""Means, extremes and co-moments of the cycles' totals, in an array that merges without losing digits."""

import math

import numpy as np

from wearout.sim._jit import compiled
from wearout.sim._layout import TOTALS, Floats

# Rows. Those from PRODUCTS on hold the sums of products of deviations from the means.
COUNT, MEAN, LOWEST, HIGHEST, PRODUCTS = range(5)

LONGEST = 1e140
"""Squares of longer times could overflow, and squares of times below its reciprocal could vanish."""


def no_moments() -> Floats:
    moments = np.zeros((PRODUCTS + TOTALS, TOTALS))
    moments[LOWEST], moments[HIGHEST] = math.inf, -math.inf
    return moments


@compiled
def measure(totals: Floats, count: int, moments: Floats) -> bool:
    """Summarise a block, leaving deviations in ``totals``. False if a total is too large to square."""
    for row in range(TOTALS):
        values = totals[row]
        # Summed from the first value, so that equal values have exactly no spread.
        origin = lowest = highest = values[0]
        excess = 0.0
        for slot in range(count):
            excess += values[slot] - origin
            lowest, highest = min(lowest, values[slot]), max(highest, values[slot])
        mean = origin + excess / count
        if not (mean <= LONGEST and highest <= LONGEST):
            return False
        for slot in range(count):
            values[slot] -= mean
        moments[COUNT, row], moments[MEAN, row] = count, mean
        moments[LOWEST, row], moments[HIGHEST, row] = lowest, highest
        for other in range(row + 1):
            product = 0.0
            for slot in range(count):
                product += values[slot] * totals[other, slot]
            moments[PRODUCTS + row, other] = moments[PRODUCTS + other, row] = product
    return True


@compiled
def merge(into: Floats, part: Floats) -> None:
    """The pairwise update of Chan, Golub and LeVeque (1979)."""
    before = into[COUNT, 0]
    share = part[COUNT, 0] / (before + part[COUNT, 0])
    for row in range(TOTALS):
        for other in range(TOTALS):
            between = (part[MEAN, row] - into[MEAN, row]) * (part[MEAN, other] - into[MEAN, other])
            into[PRODUCTS + row, other] += part[PRODUCTS + row, other] + between * before * share
    for row in range(TOTALS):
        into[COUNT, row] += part[COUNT, row]
        into[MEAN, row] += (part[MEAN, row] - into[MEAN, row]) * share
        into[LOWEST, row] = min(into[LOWEST, row], part[LOWEST, row])
        into[HIGHEST, row] = max(into[HIGHEST, row], part[HIGHEST, row])
