"""Rough sizes of each stage's periods and rough chances of reaching them, as logarithms, for the warnings."""

import math

import numpy as np

from wearout.model._policy import CLOCKS
from wearout.sim._batch import Tally
from wearout.sim._layout import DELAY, DRAWN, OPERATING, REPAIR, REPLACEMENT, Floats, Trend
from wearout.sim._plan import Problem
from wearout.sim._rules import U_EXPECTED, longest_downtime, longest_uptime
from wearout.sim._tails import POWERS, log_chance, log_moments

FEW_VISITS = 10

# Stands in for an infinite logarithm where a sum with its opposite would give NaN.
_HUGE = 1e6


def trend_of(problem: Problem, role: int) -> Trend:
    if role in (REPLACEMENT, DELAY):
        return Trend(np.ones(1), np.empty(0), np.empty(0))
    return problem.plan.operating_trend if role == OPERATING else problem.plan.repair_trend


def state_chances(trend: Trend) -> Floats:
    return np.diff(trend.cumulative_chances, prepend=0.0)


def steps(trend: Trend, role: int) -> Floats:
    """How many changes of state come before each period."""
    return np.arange(len(trend.factors), dtype=float) + (role == REPAIR)


def typical_factors(trend: Trend, role: int) -> Floats:
    return trend.factors * np.exp(-steps(trend, role) * (state_chances(trend) @ np.log(trend.ratios)))


def log_shocks(problem: Problem, factors: Floats) -> Floats:
    """The mean number of shocks in a stage with each of these factors."""
    return problem.mechanism.log_count(problem.plan.threshold * factors)


def log_ends_within(problem: Problem, factors: Floats, shocks: Floats | float) -> Floats:
    return problem.mechanism.log_ends_within(problem.plan.threshold * factors, shocks)


def log_sizes(problem: Problem, role: int, factors: Floats | None = None) -> Floats:
    """The first three moments of a role's periods, by power and stage, as far as the policy lets them run."""
    plan, trend = problem.plan, trend_of(problem, role)
    sizes = np.minimum(log_moments(problem.distributions[role]), _HUGE * POWERS**2)[:, None]
    if role == OPERATING and plan.mechanism != DRAWN:
        shocks = log_shocks(problem, typical_factors(trend, role) if factors is None else factors)
        # One long interval, or many ordinary ones.
        sizes = np.maximum(sizes + shocks, POWERS[:, None] * (sizes[0] + shocks))
    elif len(trend.ratios):
        growth = np.logaddexp.reduce(np.log(state_chances(trend)) - POWERS[:, None] * np.log(trend.ratios), axis=1)
        sizes = sizes + growth[:, None] * steps(trend, role)
    else:
        sizes = sizes + POWERS[:, None] * np.log(trend.factors)
    longest = {OPERATING: longest_uptime, REPAIR: longest_downtime}.get(role)
    bound = np.log(longest(plan.rule, plan.limit)) if longest else math.inf
    sizes = np.clip(sizes, -_HUGE, _HUGE * POWERS[:, None] ** 2)
    if role == DELAY:
        sizes += np.log(plan.delay_chance)
    if role == REPAIR and plan.rule == U_EXPECTED:
        # No repair is started whose mean is above the limit.
        sizes -= POWERS[:, None] * np.maximum(sizes[0] - np.log(plan.limit), 0)
    sizes[0] = np.minimum(sizes[0], bound)
    sizes[1] = np.fmin(sizes[1], sizes[0] + bound)
    sizes[2] = np.fmin(sizes[2], sizes[1] + bound)
    return sizes


def log_reach(problem: Problem, tally: Tally) -> dict[int, Floats]:
    """By role and stage, the chance that a cycle begins that period: as seen, or extrapolated where seen seldom."""
    plan = problem.plan
    seen = {role: tally.reached[role, : len(trend_of(problem, role).factors)] for role in (OPERATING, REPAIR)}
    reach = {role: np.log(visits / tally.cycles) for role, visits in seen.items()} | {REPLACEMENT: np.zeros(1)}
    reach[DELAY] = np.log([seen[REPAIR].sum() / tally.cycles])
    if plan.limit == math.inf:
        return reach
    clock = OPERATING if CLOCKS[problem.policy.kind] == "operating" else REPAIR
    fits = log_fits(problem, clock)
    last = max(int(np.count_nonzero(seen[OPERATING] >= FEW_VISITS)) - 1, 0)
    # passed[n] is the chance of getting beyond the watched period of stage last + n.
    passed = reach[OPERATING][last] + np.cumsum(fits[last:])
    guesses = {OPERATING: np.concatenate([reach[OPERATING][: last + 1], passed])}
    guesses[REPAIR] = guesses[OPERATING][1:] if clock == OPERATING else guesses[OPERATING]
    for role, visits in seen.items():
        guess = guesses[role][: len(visits)]
        # What was seen seldom is not common, whatever the extrapolation says.
        guess = np.minimum(guess, np.log((visits + 3) / tally.cycles))
        reach[role] = np.where(visits >= FEW_VISITS, reach[role], np.maximum(guess, reach[role]))
    return reach


def log_fits(problem: Problem, role: int) -> Floats:
    """The chance that each watched period fits in what is left of the limit, taken as an equal share of it."""
    base, trend = problem.distributions[role], trend_of(problem, role)
    factors = typical_factors(trend, role)
    shocked = role == OPERATING and problem.plan.mechanism != DRAWN
    least = np.full(len(factors), base._least) if shocked or base._least == 0 else base._least * factors
    spare = problem.plan.limit * problem.plan.tie - np.cumsum(least)
    room = least + spare / np.arange(1, len(factors) + 1)
    if shocked:
        fits = log_ends_within(problem, factors, np.maximum(room / base.mean, 1)) + log_chance(
            base, np.maximum(room, 0), above=False
        )
    else:
        fits = log_chance(base, np.nan_to_num(np.maximum(room, 0) / factors), above=False)
    if role == REPAIR and problem.plan.rule == U_EXPECTED:
        # A repair is started if its mean fits, and those before it did.
        spare += least - base.mean * factors
        fits = np.concatenate([[0.0], fits])[: len(fits)]
    return np.where(spare >= 0, np.nan_to_num(fits, nan=-np.inf, neginf=-np.inf), -np.inf)
