"""Cumulative hazards, in forms that a kernel can invert: a formula's parameters, or a table."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from wearout.common._warnings import silenced
from wearout.model import _distributions as m
from wearout.model._scipy import SciPyDistribution
from wearout.sim._arrays import Floats

EXPONENTIAL, WEIBULL, GOMPERTZ, UNIFORM, DISCRETE, TABULATED = range(6)

DEGREE = 7
_TOLERANCE = 1e-10
_ROUGHEST = 1e-7
_LARGEST_HAZARD = 1e8
_MOST_PANELS = 4000

# A polynomial goes through every other one of these points, and is tested at the rest.
_PLACES = -np.cos(np.linspace(0, math.pi, 2 * DEGREE + 1))
_POWERS = np.vander(_PLACES, DEGREE + 1, increasing=True)


def hazard_of(distribution: m.Distribution) -> tuple[int, float, float]:
    """The form, and its two parameters. The second of a tabulated one is the top of its range."""
    match distribution:
        case m.Exponential():
            return EXPONENTIAL, distribution.mean, 0.0
        case m.Weibull():
            return WEIBULL, distribution.scale, distribution.shape
        case m.Gompertz():
            return GOMPERTZ, distribution.scale, distribution.shape
        case m.Uniform():
            return UNIFORM, distribution.low, distribution.high
        case m.Constant() | m.Discrete():
            return DISCRETE, 0.0, 0.0
        case SciPyDistribution():
            return TABULATED, 0.0, float(distribution.frozen.support()[1])
    return TABULATED, 0.0, math.inf


@lru_cache(maxsize=64)
def hazard_table(distribution: m.Distribution) -> tuple[int, Floats]:
    """How many values or panels there are, and the table that ``draw_after`` reads."""
    if isinstance(distribution, m.Constant):
        return 1, np.array([distribution.mean, 0.0])
    if isinstance(distribution, m.Discrete):
        values, chances = map(np.array, distribution._atoms)
        return len(values), np.concatenate([values, -np.log(chances[::-1].cumsum()[::-1])])
    with silenced(), np.errstate(all="ignore"):
        frozen = _frozen(distribution)
        hazard = partial(_cumulative_hazard, frozen)
        return _panels(hazard, _first_ends(frozen, hazard))


def _frozen(distribution: Any) -> Any:
    from scipy import stats

    match distribution:
        case m.Gamma():
            return stats.gamma(distribution.shape, scale=distribution.scale)
        case m.Lognormal():
            return stats.lognorm(distribution.sigma, scale=distribution.scale)
        case m.Normal():
            return stats.truncnorm(-distribution.mode / distribution.sd, math.inf, distribution.mode, distribution.sd)
    return distribution.frozen


def _first_ends(frozen: Any, hazard: Callable[[Floats], Floats]) -> Floats:
    """Panels that halve towards each end of the range, and double from the median as far as the hazard is known."""
    (low, top), median, halvings = frozen.support(), float(frozen.ppf(0.5)), 2.0 ** -np.arange(1.0, 1000)
    below = low + (median - low) * halvings[:: 1 if frozen.cdf(low + (median - low) * 1e-12) > 1e-12 else 1000]
    below = below[: np.count_nonzero(frozen.cdf(below) > _TOLERANCE / 10) + 1]
    if top < math.inf:
        above = top - (top - median) * halvings[:50]
    else:
        above = median + (float(frozen.ppf(0.75)) - median) / halvings[:110]
    for reached in range(0, len(above), 10):
        known = hazard(above[reached : reached + 10]) < _LARGEST_HAZARD
        if not known.all():
            above = above[: reached + known.argmin() + 1]
            break
    return np.unique([low, *below, median, *above])


def _panels(hazard: Callable[[Floats], Floats], ends: Floats) -> tuple[int, Floats]:
    """Halve panels until a polynomial fits each. The table ends at the first that none will fit."""
    lows, highs, fitted, tolerance = ends[:-1], ends[1:], [], _TOLERANCE
    for _ in range(100):
        ages = lows[:, None] + (highs - lows)[:, None] * (_PLACES + 1) / 2
        values = hazard(ages.ravel()).reshape(ages.shape)
        rises = values - values[:, :1]
        coefficients = rises[:, ::2] @ np.linalg.inv(_POWERS[::2]).T
        rounding = 1e-13 * values[:, -1] + 2e-15 * highs * rises[:, -1] / (highs - lows)
        fits = np.isfinite(values).all(axis=1) & (
            abs(coefficients @ _POWERS.T - rises).max(axis=1) <= tolerance + rounding
        )
        fitted.append(np.column_stack([lows, highs, values[:, 0], values[:, -1], coefficients])[fits])
        halved = ~fits & (values[:, 0] < _LARGEST_HAZARD) & (highs - lows > 1e-15 * highs)
        lows, highs = lows[halved], highs[halved]
        room = max(_MOST_PANELS - sum(map(len, fitted)), 0) // 8
        lows, highs = np.sort(lows)[:room], np.sort(highs)[:room]
        if not len(lows):
            break
        lows, highs = np.append(lows, (lows + highs) / 2), np.append((lows + highs) / 2, highs)
        # What halving does not cure is noise in SciPy's function.
        tolerance = min(1.5 * tolerance, _ROUGHEST)
    table = np.concatenate(fitted)
    table = table[table[:, 0].argsort()]
    table = table[np.logical_and.accumulate(table[:, 0] == np.append(ends[0], table[:-1, 1]))]
    hazards = np.maximum.accumulate(np.append(0.0, table[:, 3]))
    return len(table), np.concatenate([ends[:1], table[:, 1], hazards, table[:, 4:].ravel()])


def _cumulative_hazard(frozen: Any, ages: Floats) -> Floats:
    """From the density where SciPy's chance of survival has underflowed, or is one less a number close to one."""
    hazards = -frozen.logsf(ages)
    units = np.exp(-hazards) * 2.0**53
    is_coarse = (hazards > 11) & (units < 1e11) & (abs(units - units.round()) < 1e-14 * units)
    # A formula for the logarithm itself goes on past 750.
    lost = is_coarse | ~np.isfinite(hazards) | ((hazards > 650) & (hazards < 750))
    if lost.any() and frozen.support()[1] == math.inf:
        hazards[lost] = _hazard_from_density(frozen, ages[lost])
    return hazards


def _hazard_from_density(frozen: Any, ages: Floats) -> Floats:
    """The trapezoidal rule, in the logarithm of the time past each age."""
    from scipy.special import logsumexp

    step = 0.25
    logs = np.log(ages)[:, None] + np.arange(-50, 50, step)
    terms = frozen.logpdf(ages[:, None] + np.exp(logs)) + logs
    return -logsumexp(np.where(np.isnan(terms), -np.inf, terms), axis=1) - math.log(step)
