"""Failures that follow a life's own hazard, up to a fatal one or the N-th."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.formulas._quadrature import integrate
from wearout.analytic.formulas.distributions._continuous import ContinuousDistribution
from wearout.analytic.formulas.distributions._discrete import DiscreteDistribution
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.formulas.tools._enumeration import cumulative
from wearout.analytic.formulas.tools._mesh import Piecewise
from wearout.analytic.numerics._log_terms import EPS, Floats, ignore_float_errors
from wearout.model import TIE_SLACK, WearoutError

NEVER = DiscreteDistribution(np.array([math.inf]), np.ones(1))

NO_LATER_FAILURE = "the life has no value above {:g}, so nothing says when a unit of that age fails: lower T or N"


class MinimalRepairs(NamedTuple):
    """What `minimal_repairs` returns."""

    ending: Distribution
    failures: Piecewise


@ignore_float_errors
def minimal_repairs(life: Distribution, upto: float, fatal: float = 0.0, most: float = math.inf) -> MinimalRepairs:
    """Follow a unit whose repairs leave its age as it was, until a failure is fatal or is the last allowed.

    Parameters
    ----------
    life : Distribution
        One that a formula was handed.
    upto : float
        The greatest age that will be needed.
    fatal : float, default 0
        The chance that a failure is fatal.
    most : int, optional
        The number of the failure that is not repaired.

    Returns
    -------
    ending : Distribution
        The age at the failure that is not repaired.
    failures : callable
        The mean number of failures up to an age, with that one.

    Examples
    --------
    >>> from wearout.formulas import for_formula, minimal_repairs
    >>> ending, failures = minimal_repairs(for_formula(wearout.Exponential(10)), upto=100, most=3)
    >>> print(round(ending.median(), 4), round(failures(100), 4))
    26.7406 2.9967
    """
    if isinstance(life, DiscreteDistribution):
        found = _on_values(life, fatal, most)
        if upto > life._high * (1 + TIE_SLACK) and found.ending._high == math.inf:
            raise WearoutError(NO_LATER_FAILURE.format(life._high))
        return found
    if fatal and most < math.inf:
        record_error(4 * EPS / (fatal * most), "the chance of a fatal failure is too small")
    found = _on_hazard(life, fatal, most)
    reach = min(upto, found.ending.breaks[-1])
    if reach < life._high and life.logsf(reach) == -math.inf:
        raise Inaccurate.because("SciPy cannot follow the life's hazard to so great an age")
    if reach > 1e300 and upto == math.inf and found.ending is not NEVER:
        raise Inaccurate.because("the life's tail is so heavy that the mean cycle is vast or infinite")
    return found


@ignore_float_errors
def final_hazard(life: Distribution) -> float:
    """Find the limit of the hazard as age grows, which is the long-run rate of failures under minimal repair.

    Parameters
    ----------
    life : Distribution
        One that a formula was handed.

    Returns
    -------
    float
        The limit, which may be 0 or ``inf``.

    Examples
    --------
    >>> from wearout.formulas import final_hazard, for_formula
    >>> round(final_hazard(for_formula(wearout.Gamma(3, scale=4))), 9)
    0.25
    """
    if life._high < math.inf:
        return math.inf
    ages = life.median() * np.array([1e20, 1e40])
    hazards = -life.logpdf(ages)
    if not hazards[0] < math.inf:
        raise Inaccurate.because("SciPy cannot follow the life's hazard to its limit")
    early, late = hazards / ages
    if hazards[1] > 1e290 or late > early * (1 + 1e-9):
        return math.inf
    return 0.0 if late < early * (1 - 1e-9) else float(late)


class _Ending(ContinuousDistribution):
    """Its mean is an integral, which is taken only if it is needed."""

    def _limited_mean(self, t: Floats) -> Floats:
        return integrate(self.sf, 0, np.minimum(t, self._high), self.breaks)


@lru_cache(maxsize=256)
def _on_hazard(life: Distribution, fatal: float, most: float) -> MinimalRepairs:
    """Against the cumulative hazard u, failures come as a Poisson process of rate 1."""
    spared = 1 - fatal

    def log_unfinished(u: Floats) -> Floats:
        if most == math.inf or not spared:
            return -fatal * u
        done = special.gammainc(most, spared * u)
        return np.where(done < 0.5, np.log1p(-done), np.log(special.gammaincc(most, spared * u))) - fatal * u

    def logpdf(t: Floats) -> Floats:
        u = hazard(t)
        logs = np.log(fatal) + log_unfinished(u)
        if most < math.inf:
            logs = np.logaddexp(logs, most * np.log(spared) + special.xlogy(most - 1, u) - u - math.lgamma(most))
        return logs + life.logpdf(t) + u

    def hazard(t: Floats) -> Floats:
        return np.minimum(-life.logsf(t), 1e300)

    def failures(t: Floats) -> Floats:
        u = hazard(t)
        if fatal:
            by_count = spared**most * special.gammainc(most, u) if most < math.inf else 0
            return (-np.expm1(log_unfinished(u)) - by_count) / fatal
        if most == math.inf:
            return -life.logsf(t)
        return u * special.gammaincc(most, u) + most * special.gammainc(most + 1, u)

    ending: Distribution = NEVER
    if fatal or most < math.inf:
        ending = _Ending(lambda t: log_unfinished(hazard(t)), logpdf, life._low, life._high, math.nan)
    return MinimalRepairs(ending, Piecewise(failures, life.breaks))


@lru_cache(maxsize=32)
def _on_values(life: DiscreteDistribution, fatal: float, most: float) -> MinimalRepairs:
    """The unit fails at each value, or not, whatever it did at the others."""
    by_repairs = np.zeros(int(min(most, len(life.breaks) + 1)))
    by_repairs[0] = 1
    failures, endings = [], []
    for hazard in -np.expm1(np.diff(life._log_above)):
        failing = hazard * by_repairs
        by_repairs = by_repairs - failing + (1 - fatal) * np.append(0, failing[:-1])
        failures.append(failing.sum())
        endings.append(fatal * failing.sum() + (1 - fatal) * failing[-1])
    ending = DiscreteDistribution(np.append(life.breaks, math.inf), np.append(endings, by_repairs.sum()))
    return MinimalRepairs(ending, Piecewise(lambda t: cumulative((life.breaks, np.array(failures)), t), life.breaks))
