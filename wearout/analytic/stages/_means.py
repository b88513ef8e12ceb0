"""The mean length of each stage: λₙ for operating times and μₙ for repairs."""

import math
from bisect import bisect_right
from functools import lru_cache

import numpy as np
from scipy import special

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.laws._trend_factors import FIRST_SPACING, SPACING_RATIO
from wearout.analytic.numerics._log_terms import Floats, Terms, ignore_float_errors, log_product
from wearout.analytic.numerics._work_limits import Budget, TooMuchWork, searching
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import Model, Periods

_MOST_EXACT_STATES = 2e6
_TOLERANCE = 1e-12


@ignore_float_errors
def stage_means(model: Model, clock: str, stages: int) -> Floats:
    """The means of the first ``stages`` "operating" or "repair" periods."""
    return mean_terms(getattr(model, clock), clock, stages).values[:, 0]


@lru_cache(maxsize=32)
@searching(counted=False)  # or the course of a search would depend on what is in the cache
def mean_terms(periods: Periods, clock: str, stages: int, weights: tuple[float, ...] = ()) -> Terms:
    stage = stage_of(periods, clock, weights)
    if isinstance(stage, DrawnStage) or not stage.factors.is_random or stages == 0:
        means = _in_unit(stage, Terms.exact(stage.log_mean(stage.factors.log_mean_factors(stages))[:, None]))
        return means * Terms.exact(stage.factors.log_mean_weights(stages)[:, None]) if weights else means
    return _in_unit(stage, _averaged(stage, stages))


def mean_bounds(stage: Stage, stages: int) -> Floats:
    """Cheap upper bounds on the logarithms in ``mean_terms``."""
    u = stage.factors.log_mean_factors(stages) if isinstance(stage, DrawnStage) else stage.extremes(stages)[1]
    return _in_unit(stage, Terms.exact(stage.log_mean_bound(u))).log_value


def _in_unit(stage: Stage, terms: Terms) -> Terms:
    if 0 < stage.law.mean < math.inf:
        error = np.logaddexp(
            terms.log_error,
            log_product(terms.log_value, np.log(stage.defect + stage.mean_error + stage.law.mean_error)),
        )
        return Terms(terms.log_value, error, stage.law.mean)
    return Terms.exact(np.full_like(terms.log_value, np.log(stage.law.mean)))


def _averaged(stage: Stage, stages: int) -> Terms:
    """With shocks the mean is not proportional to the factor, so it is averaged over the states."""
    budget = Budget()
    if stage.factors.states(stages) <= _MOST_EXACT_STATES:
        return Terms.exact(_log_means_over_states(stage, stages, None, budget))
    spacing = FIRST_SPACING
    best = Terms(_log_means_over_states(stage, stages, spacing, budget), np.full((stages, 1), np.inf))
    # No grid can settle a mean more finely than the stage itself is known.
    tolerance = math.log(max(_TOLERANCE, stage.defect + stage.mean_error))
    while not np.all(best.log_error <= best.log_value + tolerance) and spacing > 1e-4:
        spacing /= SPACING_RATIO
        try:
            finer = _log_means_over_states(stage, stages, spacing, budget)
        except TooMuchWork:
            break
        change = np.where(finer == best.log_value, 0, np.abs(np.expm1(best.log_value - finer)))
        best = Terms(finer, np.where(change == 0, -np.inf, finer + np.log(2 * change)))
    if np.all(best.log_error <= best.log_value + tolerance):
        return best
    # The early stages have few states, and should not suffer for the later ones.
    early = bisect_right(range(stages), _MOST_EXACT_STATES / 20, key=stage.factors.states) - 1
    return best.improved_by(Terms.exact(_log_means_over_states(stage, early, None, Budget())))


def _log_means_over_states(stage: Stage, stages: int, spacing: float | None, budget: Budget) -> Floats:
    longest = stage.log_mean_bound(stage.extremes(stages)[1])
    longest_ahead = np.maximum.accumulate(longest[::-1])[::-1]
    u: Floats = np.zeros(1)
    chances = np.ones(1)
    log_means = np.full((stages, 1), np.inf)
    for n in np.flatnonzero(longest < np.inf).tolist():
        step = stage.factors.step(n, stages, u, spacing)
        budget.spend(20_000 + 10 * step.work + 5.0 * len(step.u))
        u, earlier, chances = step.u, chances, step.carry(chances)
        log_mean, sign = special.logsumexp(stage.log_mean(u), b=chances, return_sign=True)
        # A state too unlikely for a double can still hold most of a mean this long.
        lost = longest[n] - log_mean > 650 and np.any(np.abs(chances) < 1e-300)
        log_means[n] = log_mean if sign > 0 and log_mean < np.inf and not lost else np.nan
        if step.weighted is not None and not np.isnan(log_means[n]):
            log_means[n] += np.log(max(step.weigh(earlier) @ np.exp(stage.log_mean(u) - log_mean), 0))
        matters = np.log(np.abs(chances)) + longest_ahead[n] > -55
        u, chances = u[matters], chances[matters]
    return log_means
