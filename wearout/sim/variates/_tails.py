"""Tail chances and moments of the distributions. They serve the warnings, the refusals and the fast method."""

import math

import numpy as np

from wearout.common._warnings import silenced
from wearout.model import _distributions as m
from wearout.model._limits import TIE_SLACK
from wearout.model._scipy import SciPyDistribution
from wearout.sim._arrays import Floats
from wearout.sim.variates._pools import upper_quantiles

POWERS = np.array([1.0, 2.0, 3.0])


def log_chance(distribution: m.Distribution, x: Floats, *, above: bool) -> Floats:
    """log P(X > x), or log P(X ≤ x)."""
    with np.errstate(all="ignore"):
        match distribution:
            case m.Constant():
                return np.log((distribution.mean > x * (1 + TIE_SLACK)) == above, dtype=float)
            case m.Uniform():
                span = distribution.high - x if above else x - distribution.low
                return np.log(np.clip(span / (distribution.high - distribution.low), 0, 1))
            case m.Exponential():
                hazard = x / distribution.mean
            case m.Weibull():
                hazard = (x / distribution.scale) ** distribution.shape
            case m.Lognormal():
                z = np.log(x / distribution.scale) / (distribution.sigma * math.sqrt(2))
                return np.log([math.erfc(each if above else -each) / 2 for each in z])
            case m.Gamma():
                from scipy.special import gammainc, gammaincc

                return np.log((gammaincc if above else gammainc)(distribution.shape, x / distribution.scale))
            case m.Gompertz():
                hazard = distribution.shape * np.expm1(x / distribution.scale)
            case m.Normal():
                return _normal_log_chance(distribution, x, above)
            case m.Discrete():
                values, chances = map(np.array, distribution._atoms)
                sums = np.append(chances[::-1].cumsum()[::-1], 0) if above else np.append(0, chances.cumsum())
                return np.log(sums[np.searchsorted(values, x * (1 + TIE_SLACK), "right")] / sums.max())
            case SciPyDistribution():
                with silenced():
                    return np.log(np.clip(distribution.frozen.sf(x) if above else distribution.frozen.cdf(x), 0, 1))
        return -hazard if above else np.log(-np.expm1(-hazard))


def _normal_log_chance(normal: m.Normal, x: Floats, above: bool) -> Floats:
    from scipy.special import log_ndtr, ndtr

    start, width = -normal.mode / normal.sd, x / normal.sd
    if above:
        return np.minimum(log_ndtr(-start - width) - log_ndtr(-start), 0)
    # Simpson's rule where the difference would cancel.
    heights = [weight * np.exp(-((start + part * width) ** 2) / 2) for part, weight in ((0, 1), (0.5, 4), (1, 1))]
    narrow = width * sum(heights) / (6 * math.sqrt(2 * math.pi))
    return np.minimum(np.log(np.where(width < 1e-4, narrow, ndtr(start + width) - ndtr(start)) / ndtr(-start)), 0)


def log_moments(distribution: m.Distribution) -> Floats:
    """log E X, log E X² and log E X³, roughly where the tail is light."""
    match distribution:
        case m.Gamma():
            return POWERS * math.log(distribution.scale) + np.cumsum(np.log(distribution.shape + (POWERS - 1)))
        case m.Weibull():
            gammas = [math.lgamma(1 + power / distribution.shape) for power in POWERS]
            return POWERS * math.log(distribution.scale) + gammas
        case m.Lognormal():
            return POWERS * math.log(distribution.scale) + (POWERS * distribution.sigma) ** 2 / 2
        case m.Discrete():
            with np.errstate(divide="ignore"):
                values, chances = np.log(distribution._atoms)
            return np.logaddexp.reduce(chances + POWERS[:, None] * values, axis=1)
        case m.Normal() | m.Gompertz():
            ratios = upper_quantiles(distribution, (np.arange(2000) + 0.5) / 2000) / distribution.mean
            return POWERS * math.log(distribution.mean) + np.log(
                np.mean(ratios ** POWERS[:, None], axis=1) / ratios.mean() ** POWERS
            )
        case SciPyDistribution():
            return _scipy_log_moments(distribution)
    return POWERS * (math.log(distribution.mean) if distribution.mean else -math.inf)


def _scipy_log_moments(distribution: SciPyDistribution) -> Floats:
    first, second, third = distribution._log_moments
    if not second - 2 * first < 400:
        return np.array([math.log(distribution.mean), math.inf, math.inf])
    spread = max(math.expm1(second - 2 * first), 0)
    # A finite variance still gives a normal limit, only more slowly, so no third moment counts as a large one.
    lopsided = abs(math.expm1(third - 3 * first) - 3 * spread) if third - 3 * first < 700 else 30 * spread**1.5
    return POWERS * math.log(distribution.mean) + np.log([1, 1 + spread, 1 + 3 * spread + lopsided])
