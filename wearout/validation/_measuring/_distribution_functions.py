"""The distribution functions of one period and of a running total, at any argument, for a formula's own integrals."""

import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts1

from wearout import analytic
from wearout.analytic import formulas
from wearout.analytic.laws._families import law_of
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.policies._totals import chances_within
from wearout.model import Distribution, Explicit, Multistate, Periods, Times, WearoutError
from wearout.validation._measuring._errors import NotApplicable

_NODES = chebpts1(20)
_DEGREES = np.arange(len(_NODES))
_WIDEST_PANEL = 2.0
"""In the logarithm of the argument."""
_MOST_HALVINGS = 4
_ACCURACY = 1e-9
_WORST_ERROR = 1e-6
_ERROR_OF_CLOSED_FORMS = 1e-14
_MOST_STAGES = 4096
_MOST_STATES = 20_000


def total_within(periods: Periods, clock: str, n: int, limits: Floats) -> Floats:
    """P(the first n periods add up to at most each limit). An integral asks at many, so they are interpolated."""
    if n == 0:
        return (limits >= 0) * 1.0
    if not 0 < n <= _MOST_STAGES:
        raise NotApplicable(f"a total of {n} periods is asked for, but they count from 0 to {_MOST_STAGES}")
    if n == 1 and isinstance(periods, Times):
        return period_within(periods, clock, 1, limits)
    stages = n if isinstance(periods.trend, Explicit) else max(4, 1 << (n - 1).bit_length())
    found = np.where(limits < 0, 0.0, np.where(limits == math.inf, 1.0, math.nan))
    for halvings in range(_MOST_HALVINGS + 1):
        if not len(left := np.flatnonzero(np.isnan(found))):
            return found.clip(0, 1)
        panels, offsets = np.divmod(np.log(limits[left].clip(1e-100)) / _WIDEST_PANEL * 2**halvings, 1)
        distinct, which = np.unique(panels, return_inverse=True)
        series = np.array([_panel(periods, clock, stages, halvings, each)[:, n - 1] for each in distinct.tolist()])
        series[~(np.abs(series[:, -3:]).max(axis=1) <= _ACCURACY)] = math.nan
        found[left] = (series[which] * np.cos(np.arccos(2 * offsets - 1)[:, None] * _DEGREES)).sum(axis=1)
    if len(left := np.flatnonzero(np.isnan(found))):
        found[left] = _from_engine(periods, clock, n, limits[left].clip(1e-100))[-1]
    return found.clip(0, 1)


@lru_cache(maxsize=4096)
def _panel(periods: Periods, clock: str, stages: int, halvings: int, panel: float) -> Floats:
    limits = np.exp((panel + (_NODES + 1) / 2) * _WIDEST_PANEL / 2**halvings)
    return np.asarray(chebfit(_NODES, _from_engine(periods, clock, stages, limits).T, len(_NODES) - 1))


@np.errstate(all="ignore")
def _from_engine(periods: Periods, clock: str, stages: int, limits: Floats) -> Floats:
    distinct, which = np.unique(limits, return_inverse=True)
    try:
        done = chances_within(periods, clock, distinct, stages)
    except WearoutError as error:
        raise NotApplicable(str(error)) from None
    if not np.all(done.unit * np.exp(done.log_error) <= _WORST_ERROR):
        raise NotApplicable("the exact engine is not accurate enough here")
    return done.values[:, which]


@lru_cache(maxsize=4096)
def period_values(periods: Periods, clock: str, name: str, limits: tuple[float, ...], n: int) -> Floats:
    """The values and the errors of "done" or "capped" for period n by itself, at each of some ascending limits."""
    chances, factors = _factors(periods, clock, n)
    if not isinstance(periods, Times):
        parts = [analytic.passage_values(_with_factor(periods, each), clock, name, limits, 1) for each in factors]
        return np.asarray(np.concatenate(parts, axis=-1) @ chances)
    if name == "done":
        values = period_within(periods, clock, n, np.array(limits))
    else:
        values = draw_capped(periods.distribution, np.array(limits)[:, None] / factors) @ (chances * factors)
    return np.array([values, _ERROR_OF_CLOSED_FORMS * values])


def _with_factor(periods: Periods, factor: float) -> Periods:
    return replace(periods, trend=Explicit([float(factor)]))


def period_within(periods: Periods, clock: str, n: int, limits: Floats) -> Floats:
    """P(period n by itself is at most each limit)."""
    if n < 1:
        raise WearoutError(f"there is no stage {n}: stages count from 1")
    chances, factors = _factors(periods, clock, n)
    if isinstance(periods, Times):
        return np.asarray(draw_within(periods.distribution, limits[:, None] / factors) @ chances)
    return np.asarray(chances @ [total_within(_with_factor(periods, each), clock, 1, limits) for each in factors])


def draw_within(distribution: Distribution, limits: Floats) -> Floats:
    return np.asarray(law_of(distribution).cdf(np.log(limits.clip(1e-300))), float)


def draw_beyond(distribution: Distribution, limits: Floats) -> Floats:
    return np.asarray(np.exp(law_of(distribution).log_sf(np.log(limits.clip(1e-300)))), float)


def draw_capped(distribution: Distribution, limits: Floats) -> Floats:
    return np.asarray(formulas.for_formula(distribution).limited_mean(limits), float)


@lru_cache(maxsize=100_000)
def at_one_limit(function: Callable[..., Floats], *arguments: Any) -> float:
    """One of the functions above, with a number for its last argument."""
    return float(function(*arguments[:-1], np.array(arguments[-1:], float))[0])


def at_any_shape(function: Callable[..., Floats], subject: tuple[Any, ...], *arguments: Any) -> Floats:
    """One of the functions above, with arrays for its limits and any stage; NaN for a stage that has no value."""
    *stage, limits = np.broadcast_arrays(*arguments)
    if not stage:
        return function(*subject, limits.ravel()).reshape(limits.shape)
    found = np.full(limits.shape, math.nan)
    for n in np.unique(arguments[0]).tolist():
        chosen = stage[0] == n
        with suppress(WearoutError):
            found[chosen] = function(*subject, n, limits[chosen])
    return found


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
