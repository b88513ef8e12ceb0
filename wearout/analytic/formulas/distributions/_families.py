"""From a model's distribution to the one that its formula is handed."""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import special

from wearout import model
from wearout.analytic.formulas.distributions._continuous import ContinuousDistribution
from wearout.analytic.formulas.distributions._discrete import DiscreteDistribution
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.laws._families import law_of
from wearout.analytic.laws._panel_laws import _called
from wearout.analytic.numerics._log_terms import Floats, ignore_float_errors
from wearout.model._distributions import as_distribution
from wearout.model._scipy import RandomVariable, defines

_TAIL_STEP = 0.2
_TAIL_NODES = np.arange(-36, 40, _TAIL_STEP)


def for_formula(distribution: Any) -> Distribution:
    """Give a distribution the methods that it has inside a formula.

    Parameters
    ----------
    distribution : distribution
        One of wearout's, or a continuous one from ``scipy.stats``.

    Returns
    -------
    Distribution
        With ``sf``, ``cdf``, ``pdf``, ``ppf``, ``expect`` and the rest.

    Examples
    --------
    >>> from wearout.formulas import for_formula
    >>> print(round(for_formula(wearout.Weibull(3, scale=100)).sf(100), 6))
    0.367879
    """
    if isinstance(distribution, Distribution):
        return distribution
    return _with_methods(as_distribution("distribution", distribution))


@lru_cache(maxsize=64)
@ignore_float_errors
def _with_methods(given: model.Distribution) -> Distribution:
    if isinstance(given, model.SciPyDistribution):
        low, high = map(float, _called(lambda _: given.frozen.support(), None))
        logpdf = partial(_called, given.frozen.logpdf)
        return ContinuousDistribution(partial(_scipy_logsf, given.frozen, high), logpdf, low, high, given.mean, given)
    law: Any = law_of(given)
    if law.atoms:
        return DiscreteDistribution(law.atoms[0], law.atoms[1], law.lattice, given)

    def logsf(t: Floats) -> Floats:
        logs = np.array(law.log_sf(y := np.asarray(np.log(t))))
        # Some of these are logarithms of a number near 1, and have lost the digits of the lower tail.
        if (early := logs > -1e-3).any():
            logs[early] = np.log1p(-law.cdf(y[early]))
        return logs

    def density(t: Floats) -> Floats:
        y = np.log(np.maximum(t, 5e-324))
        return law.log_density(y) - y

    return ContinuousDistribution(logsf, density, law.low, law.high, given.mean, given)


def _scipy_logsf(frozen: Any, high: float, t: Floats) -> Floats:
    # SciPy's own logsf searches for the median at every point, unless the family has a formula.
    times = np.atleast_1d(t)
    logs = np.log(_called(frozen.sf, times))
    if (early := logs > -1e-3).any():
        logs[early] = np.log1p(-_called(frozen.cdf, times[early]))
    is_exact = isinstance(frozen, RandomVariable) or defines(frozen, "_sf")
    lost = ~(logs > (-690 if is_exact else -12)) & (times < high)
    if lost.any() and defines(frozen, "_logsf"):
        logs[lost] = _called(frozen.logsf, times[lost])
        lost &= ~(logs > -np.inf)
    if lost.any():
        logs[lost] = np.concatenate(
            [_log_tail(frozen, high, part) for part in np.array_split(times[lost], 1 + lost.sum() // 1000)]
        )
    return logs.reshape(np.shape(t))


def _log_tail(frozen: Any, high: float, t: Floats) -> Floats:
    """The integral of the density beyond each time, where SciPy's survival function has lost its digits."""
    s, start = _TAIL_NODES, t[:, None]
    if high == math.inf:
        log_steps = log_slopes = np.log(start) + s
    else:
        log_steps = np.log(high - start) + special.log_expit(s)
        log_slopes = log_steps + special.log_expit(-s)
    logs = _called(frozen.logpdf, np.minimum(start + np.exp(log_steps), min(high, 1e308))) + log_slopes
    return np.logaddexp.reduce(np.where(logs < np.inf, logs, -np.inf), axis=1) + math.log(_TAIL_STEP)
