"""Rough sizes of each stage's periods and rough chances of reaching them, as logarithms, for the warnings."""

import math
import sys
from functools import lru_cache

import numpy as np

from wearout.model import Distribution
from wearout.sim._arrays import Floats
from wearout.sim.builtin._sums import PolicySample
from wearout.sim.builtin.kernel._records import DELAY, FORESEEN, OPERATING, REPAIR, REPLACEMENT
from wearout.sim.builtin.planning._system import TIE, SystemUnderPolicy, Trend
from wearout.sim.variates._tails import POWERS, log_chance, log_moments

FEW_VISITS = 10

# Stands in for an infinite logarithm where a sum with its opposite would give NaN.
_HUGE = 1e6
_POWERS = POWERS[:, None]
_HUGEST = _HUGE * _POWERS**2
_ONE_PERIOD = Trend(np.ones(1))


def trend_of(system: SystemUnderPolicy, role: int) -> Trend:
    return system.trends[role] if role in (OPERATING, REPAIR) else _ONE_PERIOD


def typical_factors(trend: Trend, role: int) -> Floats:
    if not len(trend.ratios):
        return trend.factors
    return trend.factors * np.exp(-trend.steps(role) * (trend.chances @ np.log(trend.ratios)))


def log_sizes(system: SystemUnderPolicy, role: int, factors: Floats | None = None) -> Floats:
    """The first three moments of a role's periods, by power and stage, as far as the policy lets them run."""
    sizes, trend = _log_moments(system.distributions[role]), trend_of(system, role)
    if role == OPERATING and system.shocks:
        shocks = system.log_shocks(typical_factors(trend, role) if factors is None else factors)
        # One long interval, or many ordinary ones.
        sizes = np.maximum(sizes + shocks, _POWERS * (sizes[0] + shocks))
    elif len(trend.ratios):
        growth = np.logaddexp.reduce(np.log(trend.chances) - _POWERS * np.log(trend.ratios), axis=1)
        sizes = sizes + growth[:, None] * trend.steps(role)
    elif trend is not _ONE_PERIOD:
        sizes = sizes + _POWERS * np.log(trend.factors)
    sizes = np.minimum(np.maximum(sizes, -_HUGE), _HUGEST)
    if role == DELAY:
        sizes += np.log(system.delay_chance)
    if role == REPAIR and system.rule.gauge == FORESEEN:
        # No repair is started whose mean is above the limit.
        sizes -= _POWERS * np.maximum(sizes[0] - np.log(system.policy.limit), 0)
    if (longest := system.longest(role) if role in (OPERATING, REPAIR) else math.inf) < math.inf:
        bound = np.log(longest)
        sizes[0] = np.minimum(sizes[0], bound)
        sizes[1] = np.fmin(sizes[1], sizes[0] + bound)
        sizes[2] = np.fmin(sizes[2], sizes[1] + bound)
    return sizes


@lru_cache(maxsize=256)
def _log_moments(distribution: Distribution) -> Floats:
    return np.minimum(log_moments(distribution)[:, None], _HUGEST)


def log_reach(system: SystemUnderPolicy, sample: PolicySample) -> dict[int, Floats]:
    """By role and stage, the chance that a cycle begins that period: as seen, or extrapolated where seen seldom."""
    seen, clock = sample.reached, system.rule.clock
    reach = {role: np.log(visits / sample.cycles) for role, visits in enumerate(seen)} | {REPLACEMENT: np.zeros(1)}
    reach[DELAY] = np.log([seen[REPAIR].sum() / sample.cycles])
    if system.policy.limit == math.inf or min(visits.min(initial=FEW_VISITS) for visits in seen) >= FEW_VISITS:
        return reach
    fits = log_fits(system, clock)
    last = max(int(np.count_nonzero(seen[OPERATING] >= FEW_VISITS)) - 1, 0)
    # passed[n] is the chance of getting beyond the limited period of stage last + n.
    passed = reach[OPERATING][last] + np.cumsum(fits[last:])
    guesses = {OPERATING: np.concatenate([reach[OPERATING][: last + 1], passed])}
    guesses[REPAIR] = guesses[OPERATING][1:] if clock == OPERATING else guesses[OPERATING]
    for role, visits in enumerate(seen):
        guess = guesses[role][: len(visits)]
        # What was seen seldom is not common, whatever the extrapolation says.
        guess = np.minimum(guess, np.log((visits + 3) / sample.cycles))
        reach[role] = np.where(visits >= FEW_VISITS, reach[role], np.maximum(guess, reach[role]))
    return reach


def log_fits(system: SystemUnderPolicy, role: int) -> Floats:
    """The chance that each limited period fits in what is left of the limit, taken as an equal share of it."""
    base, factors = system.distributions[role], typical_factors(system.trends[role], role)
    shocks = system.shocks if role == OPERATING else None
    least = np.full(len(factors), base._least) if shocks or base._least == 0 else base._least * factors
    spare = system.policy.limit * TIE - np.cumsum(least)
    room = np.maximum(least + spare / np.arange(1, len(factors) + 1), 0)
    if shocks:
        fits = shocks.log_ends_within(system.threshold * factors, np.maximum(room / base.mean, 1))
        fits = fits + log_chance(base, room, above=False)
    else:
        fits = log_chance(base, np.minimum(np.fmax(room / factors, 0), sys.float_info.max), above=False)
    if system.rule.gauge == FORESEEN:
        # A repair is started if its mean fits, and those before it did.
        spare += least - base.mean * factors
        fits = np.concatenate([[0.0], fits])[: len(fits)]
    return np.where(spare >= 0, np.fmax(fits, -np.inf), -np.inf)
