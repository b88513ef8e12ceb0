"""The regenerative ratio estimator: mean cost over mean length, with its error by the delta method."""

import math
import sys
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from wearout.common._errors import WearoutError
from wearout.sim._arrays import Floats

LONGEST = 1e140
"""Squares of longer times could overflow, and squares of times below its reciprocal could vanish."""

_NORMAL_QUANTILE = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Moments:
    """Of the totals of some cycles, such as their cost, length and failures. A control variate may come last."""

    cycles: int
    means: Floats
    products: Floats  # sums of products of deviations from the means
    farthest: Floats  # roughly the largest deviation


@dataclass(frozen=True)
class Estimate:
    cost_rate: float
    stderr: float
    half_width: float
    cycle_length: float
    means: Floats  # by total
    is_time: Floats  # by total: 1 if it is part of the cycle's length, and otherwise 0
    weights: Floats  # by total: how far the cost rate moves when that mean rises by one
    slopes: Floats  # by total: how much of the control variate was taken off it
    covariance: Floats | None  # of the means; None where the cycles do not show it
    accuracy: float  # the relative error of means that were computed rather than sampled
    rounding: float  # the least error that the cost rate can be said to have

    @property
    def is_exact(self) -> bool:
        return self.covariance is not None and not self.covariance.any()

    def stderr_of(self, weights: Floats) -> float:
        """The standard error of a weighted sum of the means."""
        return max(
            _stderr(self.covariance, weights), self.accuracy * float(abs(weights) @ (self.is_time * abs(self.means)))
        )


def ratio_estimate(
    moments: Moments,
    prices: Floats,
    is_time: Floats,
    *,
    fixed_cost: float = 0.0,
    slopes: Floats | None = None,
    accuracy: float = 0.0,
    is_certain: bool = False,
) -> Estimate:
    """A cycle with these totals costs ``fixed_cost + prices @ totals``, and lasts ``is_time @ totals``.

    A total that is in neither sum is only estimated. ``slopes`` are the multiples of the control variate to take off
    the totals. ``is_certain`` says that cycles which were all alike could not have been otherwise.
    """
    cycles, totals = moments.cycles, len(prices)
    means, products = moments.means[:totals], moments.products[:totals, :totals]
    slopes = np.zeros(totals) if slopes is None else slopes
    if slopes.any():
        means = means - slopes * moments.means[totals]
        products = products - np.outer(slopes, moments.products[totals, :totals])
    length = float(means @ is_time)
    if length < 1 / LONGEST:
        raise WearoutError(f"the mean cycle lasts {length:g}, too short to simulate: use a smaller time unit")
    with np.errstate(over="ignore", invalid="ignore"):
        rate = fixed_cost / length + float(prices @ (means / length))
        gross = fixed_cost / length + float(abs(prices) @ abs(means / length))
        weights = (prices - rate * is_time) / length
    if not np.isfinite([gross, *weights]).all():
        raise WearoutError("the cost rate overflows a double: state the costs in a larger unit")

    covariance: Floats | None
    if moments.farthest[:totals].any():
        # Where one huge period settles the cost rate, rounding is all the error there is.
        covariance, rounding = products / (cycles * (cycles - 1.0)), 4 * sys.float_info.epsilon * gross
    else:
        covariance, rounding = np.zeros_like(products) if is_certain else None, 0.0
    rounding = max(rounding, accuracy * gross)
    stderr = max(_stderr(covariance, weights), rounding)
    freedom = cycles - 1 if stderr > rounding else sys.maxsize
    half_width = stderr * student_quantile(freedom) if 0 < stderr < math.inf else stderr
    return Estimate(rate, stderr, half_width, length, means, is_time, weights, slopes, covariance, accuracy, rounding)


def share_of_time(estimate: Estimate, total: int) -> Estimate:
    """The same estimate, with one total's share of the cycle's length in place of the cost rate."""
    share = float(estimate.means[total]) / estimate.cycle_length
    weights = (np.eye(len(estimate.means))[total] - share * estimate.is_time) / estimate.cycle_length
    stderr, rounding = estimate.stderr_of(weights), estimate.accuracy * share
    half_width = _NORMAL_QUANTILE * stderr
    return replace(estimate, cost_rate=share, stderr=stderr, half_width=half_width, weights=weights, rounding=rounding)


def _stderr(covariance: Floats | None, weights: Floats) -> float:
    if covariance is None:
        return math.inf
    weights = np.where(covariance.diagonal() > 0, weights, 0.0)
    largest = float(abs(weights).max())
    if largest == 0:
        return 0.0
    return largest * math.sqrt(max(float((weights / largest) @ covariance @ (weights / largest)), 0.0))


@lru_cache(maxsize=256)
def student_quantile(freedom: int) -> float:
    if freedom < 200:
        from scipy.special import stdtrit

        return float(stdtrit(freedom, 0.975))
    # Fisher's expansion, good to 1e-9 here, spares the usual run an import.
    z = _NORMAL_QUANTILE
    terms = (z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96, (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
    return z + sum(term / freedom ** (power + 1) for power, term in enumerate(terms))
