"""Tail chances and moments of the base distributions. They serve the warnings, the refusals and the fast method."""

import math
import warnings

import numpy as np

from wearout import model as m
from wearout.sim._layout import Floats

POWERS = np.array([1.0, 2.0, 3.0])


def log_chance(distribution: m.Distribution, x: Floats, *, above: bool) -> Floats:
    """log P(X > x), or log P(X ≤ x)."""
    with np.errstate(all="ignore"):
        match distribution:
            case m.Constant():
                return np.log((distribution.mean > x * (1 + m.TIE_SLACK)) == above, dtype=float)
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
            case m.SciPyDistribution():
                return np.log(np.clip(distribution.frozen.sf(x) if above else distribution.frozen.cdf(x), 0, 1))
        return -hazard if above else np.log(-np.expm1(-hazard))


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
        case m.SciPyDistribution():
            return _scipy_log_moments(distribution)
    return POWERS * (math.log(distribution.mean) if distribution.mean else -math.inf)


def _scipy_log_moments(distribution: m.SciPyDistribution) -> Floats:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        variance, skewness = distribution.frozen.stats("vs")
        spread = variance / distribution.mean / distribution.mean
    if not (distribution.mean < math.inf and 0 <= spread < math.inf):
        return np.array([math.log(distribution.mean), math.inf, math.inf])
    # A finite variance still gives a normal limit, only more slowly, so no third moment counts as a large one.
    skewness = abs(skewness) if math.isfinite(skewness) else 30.0
    return POWERS * math.log(distribution.mean) + np.log([1, 1 + spread, 1 + 3 * spread + skewness * spread**1.5])
