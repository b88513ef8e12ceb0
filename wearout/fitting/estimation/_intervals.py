"""95% intervals from the profile likelihood."""

import math
from functools import cache

import numpy as np
from scipy import optimize, special

from wearout.fitting._periods import Floats
from wearout.fitting.estimation._likelihood import Likelihood
from wearout.fitting.estimation._newton import Maximum, NoFit

CONFIDENCE = 0.95
_QUADRATIC_FROM = 5_000
_MOST_TRIALS = 40


def interval(likelihood: Likelihood, maximum: Maximum, index: int, contends: bool) -> tuple[float, float]:
    """The bounds of one parameter. Where the data set none, the bound is the end of the parameter's range.

    In a long log a profile is slow, so it is traced only where it may be no parabola and the candidate ``contends``.
    """
    error, reach = math.sqrt(maximum.covariance(likelihood.bounds)[index, index]), likelihood.bounds[index]
    is_share = likelihood.names[index] in likelihood.shares
    is_parabola = is_quadratic(likelihood) and (not is_share or 0 < error < 0.1)
    if is_parabola or (is_long(likelihood) and error > 0 and not contends):
        width = _critical_root(likelihood, index) * error
        ends = np.clip(maximum.point[index] + np.array([-width, width]), -reach, reach).tolist()
    else:
        ends = [(_share_bound if is_share else _bound)(likelihood, maximum, index, side) for side in (-1, 1)]
    return likelihood.value(index, ends[0]), likelihood.value(index, ends[1])


def is_long(likelihood: Likelihood) -> bool:
    return bool(np.count_nonzero(likelihood.periods.ended) >= _QUADRATIC_FROM)


def is_quadratic(likelihood: Likelihood) -> bool:
    """Whether the log is so long that the profile is a parabola to the digits shown, and its curvature is enough."""
    # These two trends rest on a few periods at one end of a long life.
    leans_on_few = likelihood.trend.startswith("partial")
    return is_long(likelihood) and not (leans_on_few and likelihood.last >= likelihood.count / 50)


def _critical_root(likelihood: Likelihood, index: int) -> float:
    """The square root of twice the drop in log-likelihood at a bound.

    The usual 1.96 covers too seldom on short logs. These values are exact for the trend and scale of an uncensored
    lognormal, and match the mean of the drop for its sigma.
    """
    n, k, usual = likelihood.count, likelihood.linear + len(likelihood.shares), special.ndtri(0.5 + CONFIDENCE / 2)
    if likelihood.base.form is None:
        return usual * math.sqrt(1 + k / (6 * n))
    if index == k:
        return usual * math.sqrt(n * (math.log(n / 2) - special.digamma((n - k) / 2)) - k)
    return math.sqrt(n * math.log1p(special.stdtrit(n - k, 0.5 + CONFIDENCE / 2) ** 2 / (n - k)))


def _bound(likelihood: Likelihood, maximum: Maximum, index: int, side: int, thorough: bool = False) -> float:
    critical = _critical_root(likelihood, index)
    covariance = maximum.covariance(likelihood.bounds)[index]
    stride = side * covariance / math.sqrt(covariance[index])
    # The secant method, kept within a bracket. Distances are in standard errors.
    inside, outside, distance = 0.0, math.inf, critical
    last, last_root, point = 0.0, 0.0, maximum.point
    for _ in range(_MOST_TRIALS):
        if distance == last:
            break
        try:
            found = _profile(likelihood, point + (distance - last) * stride, index, thorough)
        except NoFit:
            distance = (last + distance) / 2
            continue
        root = math.sqrt(max(2 * (maximum.log_likelihood - found.log_likelihood), 0))
        slope = (root - last_root) / (distance - last)
        ahead = distance + (critical - root) / slope if slope > 0 else math.inf
        if abs(root - critical) < 1e-4 and ahead < math.inf:
            if (
                likelihood.shares
                and not thorough
                and _profile(likelihood, found.point, index, True).log_likelihood > found.log_likelihood + 1e-3
            ):
                return _bound(likelihood, maximum, index, side, thorough=True)
            return float(maximum.point[index] + ahead * stride[index])
        inside, outside = (inside, distance) if root > critical else (distance, outside)
        last, last_root, point = distance, root, found.point
        farthest = min(outside, 3 * distance)
        distance = ahead if inside < ahead < farthest else (inside + farthest) / 2
    return float(maximum.point[index] + outside * stride[index])


def _profile(likelihood: Likelihood, start: Floats, index: int, thorough: bool) -> Maximum:
    """The maximum with one coordinate held. A ``thorough`` search tries each q from both ends too, for another peak."""
    starts = [start]
    for name in likelihood.shares if thorough else ():
        place = np.arange(len(start)) == likelihood.names.index(name)
        starts += [np.where(place, end * likelihood.reach, start) for end in (-0.8, 0.8)]
    return likelihood.best_of(starts, held=index)


def _share_bound(likelihood: Likelihood, maximum: Maximum, index: int, side: int) -> float:
    """The profile of a q may dip and rise again, so all of its range is scanned for the outermost crossing."""
    critical, edge, at = _critical_root(likelihood, index), side * likelihood.reach, float(maximum.point[index])
    quadratic = is_quadratic(likelihood)
    points = {at: maximum.point}

    @cache
    def excess(coordinate: float) -> float:
        start = points[min(points, key=lambda each: abs(each - coordinate))].copy()
        start[index] = coordinate
        try:
            found = likelihood.maximize(start, held=index)
        except NoFit:
            return critical
        points[coordinate] = found.point
        return math.sqrt(max(2 * (maximum.log_likelihood - found.log_likelihood), 0)) - critical

    scan, last_inside = np.linspace(at, edge, math.ceil(abs(edge - at) / 1.5) + 1), 0
    for place in range(1, len(scan)):
        if excess(scan[place]) <= 0:
            last_inside = place
        elif quadratic or excess(scan[place]) > 2 * critical:
            break
    if last_inside == len(scan) - 1:
        return edge
    return float(optimize.brentq(excess, scan[last_inside], scan[last_inside + 1], xtol=0.1 if quadratic else 1e-4))
