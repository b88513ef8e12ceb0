"""95% intervals from the profile likelihood."""

import math

import numpy as np
from scipy import special

from wearout.fitting.estimation._likelihood import Likelihood, Maximum, NoFit

CONFIDENCE = 0.95
_QUADRATIC_FROM = 5_000
"""With this many periods the profile is a parabola to the digits shown, and its curvature is enough."""
_MOST_TRIALS = 40


def interval(likelihood: Likelihood, maximum: Maximum, index: int) -> tuple[float, float]:
    """The bounds of one parameter. Where the data set none, the bound is the end of the parameter's range."""
    low, high = (likelihood.value(index, _bound(likelihood, maximum, index, side)) for side in (-1, 1))
    return low, high


def _critical_root(likelihood: Likelihood, index: int) -> float:
    """The square root of twice the drop in log-likelihood at a bound.

    The usual 1.96 covers too seldom on short logs. These values are exact for the trend and scale of an uncensored
    lognormal, and match the mean of the drop for its sigma.
    """
    n, k, usual = likelihood.count, likelihood.linear, special.ndtri(0.5 + CONFIDENCE / 2)
    if likelihood.base.form is None:
        return usual * math.sqrt(1 + k / (6 * n))
    if index == k:
        return usual * math.sqrt(n * (math.log(n / 2) - special.digamma((n - k) / 2)) - k)
    return math.sqrt(n * math.log1p(special.stdtrit(n - k, 0.5 + CONFIDENCE / 2) ** 2 / (n - k)))


def _bound(likelihood: Likelihood, maximum: Maximum, index: int, side: int) -> float:
    critical = _critical_root(likelihood, index)
    covariance = np.linalg.inv(maximum.curvature)[index]
    stride = side * covariance / math.sqrt(covariance[index])
    if likelihood.count >= _QUADRATIC_FROM and likelihood.last < likelihood.count / 50:
        return float(maximum.point[index] + critical * stride[index])
    # The secant method, kept within a bracket. Distances are in standard errors.
    inside, outside, distance = 0.0, math.inf, critical
    last, last_root, point = 0.0, 0.0, maximum.point
    for _ in range(_MOST_TRIALS):
        if distance == last:
            break
        try:
            found = likelihood.maximize(point + (distance - last) * stride, held=index)
        except NoFit:
            distance = (last + distance) / 2
            continue
        root = math.sqrt(max(2 * (maximum.log_likelihood - found.log_likelihood), 0))
        slope = (root - last_root) / (distance - last)
        ahead = distance + (critical - root) / slope if slope > 0 else math.inf
        if abs(root - critical) < 1e-4 and ahead < math.inf:
            return float(maximum.point[index] + ahead * stride[index])
        inside, outside = (inside, distance) if root > critical else (distance, outside)
        last, last_root, point = distance, root, found.point
        farthest = min(outside, 3 * distance)
        distance = ahead if inside < ahead < farthest else (inside + farthest) / 2
    return float(maximum.point[index] + outside * stride[index])
