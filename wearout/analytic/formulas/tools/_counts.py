"""A life against other times: which ends first, and how many intervals begin before it ends."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.formulas._quadrature import integrate
from wearout.analytic.formulas.distributions._continuous import joined
from wearout.analytic.formulas.distributions._discrete import JUST_BEFORE, DiscreteDistribution
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.formulas.tools._enumeration import MOST_WORK, TOO_MANY_VALUES, renewal_atoms
from wearout.analytic.formulas.tools._sums import renewals
from wearout.analytic.numerics._log_terms import Floats, ignore_float_errors

_COUNTED = 2**14
"""Intervals of a discrete length are counted one by one this far, and by their average from there on."""


@ignore_float_errors
def mean_of_least(
    first: Distribution, factors: ArrayLike, second: Distribution, second_factors: ArrayLike = 1.0
) -> Any:
    """Find the mean of the lesser of two independent times, each multiplied by a factor.

    Parameters
    ----------
    first, second : Distribution
        Ones that a formula was handed.
    factors, second_factors : float or array
        The factors of the first, and of the second.

    Returns
    -------
    float or array
        A mean for each pair of factors.

    Examples
    --------
    >>> from wearout.formulas import for_formula, mean_of_least
    >>> life = for_formula(wearout.Exponential(12))
    >>> mean_of_least(life, [1, 3], life).round(6)
    array([6., 9.])
    """
    ratios, places = np.unique(np.divide(second_factors, factors), return_inverse=True)
    breaks = joined(first.breaks, ratios[:, None] * second.breaks)
    means = integrate(lambda t, ratio: first.sf(t) * second.sf(t / ratio), 0, math.inf, breaks, (ratios,))
    return np.multiply(factors, means[places].reshape(np.broadcast(factors, second_factors).shape))


@ignore_float_errors
def intervals_begun(life: Distribution, interval: Distribution, factors: ArrayLike = 1.0) -> Any:
    """Find the mean number of random intervals, laid end to end from 0, that begin before a life ends.

    Parameters
    ----------
    life, interval : Distribution
        Ones that a formula was handed.
    factors : float or array, default 1
        The life is multiplied by each in turn.

    Returns
    -------
    float or array
        A mean for each factor.

    Examples
    --------
    >>> from wearout.formulas import for_formula, intervals_begun
    >>> intervals_begun(for_formula(wearout.Exponential(10)), for_formula(wearout.Exponential(2)), [1, 2]).round(6)
    array([ 6., 11.])
    """
    scales, places = np.unique(factors, return_inverse=True)
    longest = life.breaks[-1] * scales.max(initial=0)
    if life.is_discrete or not isinstance(interval, DiscreteDistribution):
        count = renewals(interval, longest)
        breaks = () if life.is_discrete else count.breaks / scales[:, None]
        means = life.expect(lambda x, scale: count(x * scale * JUST_BEFORE), breaks=breaks, args=(scales,))
    else:
        cut = min(longest, _COUNTED * interval.mean)
        times, counts = renewal_atoms(interval, cut)
        reached = np.searchsorted(times, life.breaks[-1] * scales, "right")
        if reached.sum() > 3 * MOST_WORK:
            raise Inaccurate.because(TOO_MANY_VALUES)
        means = np.array([life.sf(times[:n] / scale) @ counts[:n] for scale, n in zip(scales, reached, strict=True)])
        if cut < longest:
            offset = cut / interval.mean + interval.moment(2) / (2 * interval.mean**2) - counts.sum()
            means += offset * life.sf(cut / scales)
            means += _later(life, cut / scales, math.inf, interval.mean / scales, interval._high / scales, means)
    return means[places].reshape(np.shape(factors))[()]


@ignore_float_errors
def periods_begun(life: Distribution, period: float, most: float = math.inf) -> float:
    """Find the mean number of equal periods that begin before a life ends: Σ sf(k·period), for k from 0.

    Parameters
    ----------
    life : Distribution
        One that a formula was handed.
    period : float
        The length of each period.
    most : int, optional
        Count no more than this many.

    Returns
    -------
    float
        The mean.

    Examples
    --------
    >>> from wearout.formulas import for_formula, periods_begun
    >>> periods_begun(for_formula(wearout.Uniform(0, 4)), 1)
    2.5
    """
    if life.is_discrete:
        return float(life.expect(lambda x: np.minimum(np.ceil(x / period * JUST_BEFORE), most)))
    needed = min(most, life.breaks[-1] / period + 1)
    mean = life.sf(period * np.arange(int(min(needed, _COUNTED)))).sum()
    if needed > _COUNTED:
        cut, end = _COUNTED * period, most * period
        mean += (life.sf(cut) - life.sf(end)) / 2 + _later(life, np.array(cut), end, period, period, mean)
    return float(mean)


def _later(life: Distribution, cut: Floats, end: float, mean: Any, longest: Any, earlier: Floats) -> Floats:
    """The intervals between ``cut`` and ``end``, as if they came evenly. Their steps matter as the density varies."""
    if end < math.inf:
        later = integrate(life.sf, cut, end, life.breaks) / mean
    else:
        later = np.maximum(life.limited_mean(end) - life.limited_mean(cut), 0) / mean
    starts = np.maximum(life.breaks[:-1], cut[..., None])
    spans = np.maximum(life.breaks[1:] - starts, np.asarray(mean)[..., None])
    density = ((life.sf(starts) - life.sf(starts + spans)) / spans).max(axis=-1)
    error = density * longest**2 / mean / (earlier + later)
    record_error(np.max(error), "the life is too nearly constant for so many intervals")
    return later
