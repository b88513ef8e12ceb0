"""Age replacement, ``T,N=1``, straight from the lifetime's distribution, with no inversion."""

import math

import numpy as np
import scipy

from wearout.analytic.laws._families import law_of
from wearout.analytic.laws._quadrature import DensityLaw
from wearout.analytic.numerics._log_terms import EPS, Floats
from wearout.analytic.policies._cycle_costs import replacement_cost
from wearout.model import Explicit, Exponential, Gamma, Lognormal, Times, Weibull
from wearout.optimizer.exact._near_optimal import limit_range
from wearout.optimizer.exact._objective import Candidate, Objective, SearchResult
from wearout.optimizer.exact._refinement import rounded

_EARLY = 1 / (1 + np.exp(np.append(np.geomspace(600, 16, 16), np.arange(14, 0, -0.25))))
_LATE = 1 / (1 + np.exp(np.append(np.arange(0, 8, 0.25), np.arange(8, 40, 1.0))))


def search_age(objective: Objective) -> tuple[SearchResult, Candidate] | None:
    """The optimum and running to failure; None for the cases that are left to the general search.

    The cost rate falls while failure·hazard − reward_rate is below it. These families' hazards turn at most once, so
    there is at most one dip, and it is a root of that difference.
    """
    model, costs, replacement_time = objective.model, objective.model.costs, objective.model.replacement.mean
    life, fixed = model.operating, replacement_cost(model)
    if objective.min_availability or not fixed or not isinstance(life, Times) or isinstance(life.trend, Explicit):
        return None
    if not isinstance(life.distribution, Exponential | Gamma | Weibull | Lognormal):
        return None
    law = law_of(life.distribution)
    assert isinstance(law, DensityLaw)

    def cycle(y: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost rate, uptime and log survival at the age exp(y)."""
        log_sf = law.log_sf(y)
        uptime = law.partial_mean(y) + np.exp(y + log_sf)
        return (
            (fixed + costs.failure * law.cdf(y) - costs._first_reward * uptime) / (uptime + replacement_time),
            uptime,
            log_sf,
        )

    def slope(y: Floats) -> Floats:
        cost_rate, _, log_sf = cycle(y)
        return costs.failure * np.exp(law.log_density(y) - y - log_sf) - costs._first_reward - cost_rate

    def candidate(limit: float, cost_rate: float, uptime: float) -> Candidate:
        share = uptime / (uptime + replacement_time)
        return Candidate(limit, 1, cost_rate, 256 * EPS * (cost_rate + 2 * costs._first_reward * share), share)

    y = np.log(np.append(law.quantile(_EARLY), law.upper_quantile(_LATE)))
    y = y[np.abs(y) < 700]
    slopes, dip = slope(y), None
    if len(y) < 100 or law.variation < 0.01 or np.isnan(slopes).any() or (slopes[0] >= 0 and not replacement_time):
        return None
    if len(turns := np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))):
        root = scipy.optimize.brentq(lambda at: slope(np.array([at]))[0], y[turns[0]], y[turns[0] + 1], xtol=1e-13)
        limit = rounded(math.exp(root), 12)
        cost_rate, uptime, _ = cycle(np.log([limit]))
        dip = candidate(limit, float(cost_rate[0]), float(uptime[0]))
    to_failure = (fixed + costs.failure - costs._first_reward * law.mean) / (law.mean + replacement_time)
    never, at_once = (
        candidate(math.inf, to_failure, law.mean),
        candidate(0.0, fixed / replacement_time, 0.0) if replacement_time else None,
    )
    best = objective.simplest(never, at_once, dip)
    if best is None:
        return None
    limits = np.concatenate([[0], np.exp(y), [np.inf]])
    known = np.concatenate([[at_once.cost_rate if at_once else np.inf], cycle(y)[0], [to_failure]])
    return SearchResult(best, limit_range(best, limits, known, lambda limits: cycle(np.log(limits))[0])), never
