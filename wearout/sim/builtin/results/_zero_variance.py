"""Whether a run with no spread has no error, or has merely missed the cycles that differ."""

import math
import sys

import numpy as np

from wearout.model import Constant, Discrete, Distribution
from wearout.model._distributions import may_be_zero
from wearout.sim.builtin.kernel._records import DAMAGE, DELAY, FORESEEN, OPERATING, REPAIR, REPLACEMENT, ROLES
from wearout.sim.builtin.planning._rules import Last
from wearout.sim.builtin.planning._system import TIE, SystemUnderPolicy


def cannot_vary(system: SystemUnderPolicy, cycles: int) -> bool:
    """Given that the cycles so far were all alike, whether all others must be too."""
    drawn = [not system.is_averaged(role) for role in range(ROLES)]
    random = [drawn[role] and not _is_fixed(each) for role, each in enumerate(system.distributions)]
    drifts = [
        system.policy.n > 1 and len({*zip(trend.ratios, trend.surcharges, strict=True)}) > 1 for trend in system.trends
    ]
    if random[REPLACEMENT]:
        return False
    if never_fails(system):
        return True
    if random[OPERATING] or (drifts[OPERATING] and (drawn[OPERATING] or system.shocks)):
        return False
    if drawn[OPERATING] and random[DAMAGE] and not _first_shock_always_fatal(system):
        return False
    if never_repairs(system):
        return True
    if may_wait(system) and drawn[DELAY] and (random[DELAY] or system.delay_chance < 1):
        return False
    if not (random[REPAIR] or (drifts[REPAIR] and drawn[REPAIR])):
        return True
    bound = system.longest(REPAIR)
    if bound < math.inf:
        return _exceeds(system, system.distributions[REPAIR]._least, bound)
    # A repair of random length would have shown, so these cycles end before any.
    continuous = not isinstance(system.distributions[REPAIR], Discrete)
    return cycles > 1 and random[REPAIR] and continuous and not (drifts[REPAIR] and system.rule.gauge == FORESEEN)


def may_wait(system: SystemUnderPolicy) -> bool:
    return system.distributions[DELAY].mean > 0 and not never_repairs(system)


def never_repairs(system: SystemUnderPolicy) -> bool:
    """Whether the cap allows no repair, or the policy declines even the shortest first one."""
    base, rule, limit = system.distributions[REPAIR], system.rule, system.policy.limit
    if system.policy.n == 1:
        return True
    if rule.last is not Last.DECLINED or base.mean == 0:
        return False
    return _exceeds(system, base.mean if rule.gauge == FORESEEN else base._least, limit)


@np.errstate(all="ignore")
def never_fails(system: SystemUnderPolicy) -> bool:
    """Whether the policy always stops the system in its first stage, to the precision of a double."""
    base, bound, first = system.distributions[OPERATING], system.longest(OPERATING), system.trends[0].factors[:1]
    if bound in (0, math.inf):
        return bound == 0
    if not system.shocks:
        return base._least * first[0] > bound * TIE
    chance = system.shocks.log_ends_within(system.threshold * first, 1 + bound / base.mean)[0]
    return base._least > bound * TIE or chance < math.log(sys.float_info.epsilon)


def _is_fixed(distribution: Distribution) -> bool:
    return isinstance(distribution, Constant | Discrete) and distribution._least == distribution.mean


def _exceeds(system: SystemUnderPolicy, size: float, limit: float) -> bool:
    """Whether a first repair of at least this size, before its trend, is surely past the limit."""
    trend = system.trends[REPAIR]
    if limit == 0:
        return size > 0 or not may_be_zero(system.distributions[REPAIR]) or system.distributions[REPAIR].mean == 0
    return size * trend.factors[0] / max(trend.ratios, default=1.0) > limit * TIE


def _first_shock_always_fatal(system: SystemUnderPolicy) -> bool:
    trend = system.trends[OPERATING]
    rises = system.policy.n > 1 and (trend.ratios < 1).any()
    damage, threshold = system.distributions[DAMAGE], system.threshold * trend.factors.max()
    # A damage equal to the threshold is harmless, and a table's least value does occur.
    return not rises and (
        damage._least > threshold * TIE if isinstance(damage, Discrete) else damage._least >= threshold
    )
