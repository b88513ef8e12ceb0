"""The distribution functions of one period and of a running total, at any argument, for a formula's own integrals."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts1

from wearout.analytic.laws._families import law_of
from wearout.analytic.passage._specification import Measure
from wearout.analytic.policies._totals import measured
from wearout.model import Distribution, Explicit, Multistate, Periods, Times, WearoutError
from wearout.validation._measuring._sample_paths import Floats
from wearout.validation._measuring._symbols import NotApplicable

_NODES = chebpts1(20)
_DEGREES = np.arange(len(_NODES))
_WIDEST_PANEL = 2.0
"""In the logarithm of the argument."""
_MOST_HALVINGS = 4
_ACCURACY = 1e-9
_WORST_ERROR = 1e-6
_MOST_STAGES = 4096
_MOST_STATES = 20_000


@lru_cache(maxsize=100_000)
def total_within(periods: Periods, clock: str, n: int, limit: float) -> float:
    """P(the first n periods add up to at most the limit). An integral asks at many limits, so they are interpolated."""
    if limit < 0 or n == 0 or limit == math.inf:
        return float(limit >= 0)
    if not 0 < n <= _MOST_STAGES:
        raise NotApplicable(f"a total of {n} periods is asked for, but they count from 0 to {_MOST_STAGES}")
    if n == 1 and isinstance(periods, Times):
        return period_within(periods, clock, 1, limit)
    stages = n if isinstance(periods.trend, Explicit) else max(12, 1 << n.bit_length())
    place = math.log(max(limit, 1e-100))
    for halvings in range(_MOST_HALVINGS + 1):
        panel, offset = divmod(place / _WIDEST_PANEL * 2**halvings, 1)
        series = _panel(periods, clock, stages, halvings, panel)[:, n - 1]
        if np.abs(series[-3:]).max() <= _ACCURACY:
            return min(max(float(series @ np.cos(_DEGREES * math.acos(2 * offset - 1))), 0.0), 1.0)
    return float(_from_engine(periods, clock, n, np.array([math.exp(place)]))[-1, 0])


@lru_cache(maxsize=4096)
def _panel(periods: Periods, clock: str, stages: int, halvings: int, panel: float) -> Floats:
    limits = np.exp((panel + (_NODES + 1) / 2) * _WIDEST_PANEL / 2**halvings)
    return np.asarray(chebfit(_NODES, _from_engine(periods, clock, stages, limits).T, len(_NODES) - 1))


@np.errstate(all="ignore")
def _from_engine(periods: Periods, clock: str, stages: int, limits: Floats) -> Floats:
    try:
        done = measured(periods, clock, limits, Measure.WITHIN, np.zeros(stages)).done
    except WearoutError as error:
        raise NotApplicable(str(error)) from None
    if not np.all(done.unit * np.exp(done.log_error) <= _WORST_ERROR):
        raise NotApplicable("the exact engine is not accurate enough here")
    return np.asarray(done.values, float)


@lru_cache(maxsize=100_000)
def period_within(periods: Periods, clock: str, n: int, limit: float) -> float:
    """P(period n by itself is at most the limit)."""
    if n < 1:
        raise WearoutError(f"there is no stage {n}: stages count from 1")
    chances, factors = _factors(periods, clock, n)
    if isinstance(periods, Times):
        return float(_cdf(periods.distribution, limit / factors) @ chances)
    stages = (replace(periods, trend=Explicit([each])) for each in factors.tolist())
    return float(chances @ [total_within(each, clock, 1, limit) for each in stages])


def _cdf(distribution: Distribution, limits: Floats) -> Floats:
    return np.asarray(law_of(distribution).cdf(np.log(np.maximum(limits, 1e-300))), float)


@lru_cache(maxsize=100_000)
def draw_within(distribution: Distribution, limit: float) -> float:
    return float(_cdf(distribution, np.array([limit]))[0])


@lru_cache(maxsize=100_000)
def draw_beyond(distribution: Distribution, limit: float) -> float:
    return float(np.exp(law_of(distribution).log_sf(np.log([max(limit, 1e-300)])))[0])


@lru_cache(maxsize=1024)
def _factors(periods: Periods, clock: str, n: int) -> tuple[Floats, Floats]:
    """The chances and the values of a stage's factor, from the trend's own recursion."""
    trend = periods.trend
    if not isinstance(trend, Multistate):
        return np.ones(1), np.exp(trend._log_factors(n)[-1:])
    chances = {1.0: 1.0}
    for _ in range(n - (clock == "operating")):
        before, chances = chances, defaultdict(float)
        for factor, chance in before.items():
            for probability, ratio in zip(trend.probabilities, trend.ratios, strict=True):
                chances[float(f"{factor / ratio:.12g}")] += chance * probability
        if len(chances) > _MOST_STATES:
            raise NotApplicable(f"the factor of stage {n} has too many values to list")
    return np.array(list(chances.values())), np.array(list(chances))
