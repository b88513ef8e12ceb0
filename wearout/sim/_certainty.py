"""Whether a run with no spread has no error, or has merely missed the cycles that differ."""

import math
import sys

import numpy as np

from wearout.model import Constant
from wearout.sim._layout import DAMAGE, DELAY, DRAWN, OPERATING, REPAIR, REPLACEMENT
from wearout.sim._plan import Problem
from wearout.sim._rules import U_EXPECTED, longest_downtime, longest_uptime, repair
from wearout.sim._stages import log_ends_within


def cannot_vary(problem: Problem, cycles: int) -> bool:
    """Given that the cycles so far were all alike, whether all others must be too."""
    plan = problem.plan
    random = [not isinstance(each, Constant) for each in problem.distributions]
    if random[REPLACEMENT]:
        return False
    if never_fails(problem):
        return True
    drifts = plan.cap != 1 and len(set(plan.operating_trend.ratios)) > 1
    if random[OPERATING] or drifts or (random[DAMAGE] and not _first_shock_always_fatal(problem)):
        return False
    trend = plan.repair_trend
    if plan.cap == 1 or never_repairs(problem):
        return True
    if may_wait(problem) and (random[DELAY] or plan.delay_chance < 1):
        return False
    if not (random[REPAIR] or len(set(trend.ratios)) > 1):
        return True
    if plan.rule == U_EXPECTED and len(set(trend.ratios)) > 1:
        return False
    bound = longest_downtime(plan.rule, plan.limit)
    if bound == math.inf:
        # A repair of random length would have shown, so these cycles end before any.
        return cycles > 1 and random[REPAIR]
    least = problem.distributions[REPAIR]._least * trend.factors[0] / max(trend.ratios, default=1.0)
    return bound == 0 or least > bound * plan.tie


def may_wait(problem: Problem) -> bool:
    return problem.distributions[DELAY].mean > 0 and not never_repairs(problem)


def never_repairs(problem: Problem) -> bool:
    """Whether the policy declines even the shortest first repair."""
    plan, trend, base = problem.plan, problem.plan.repair_trend, problem.distributions[REPAIR]
    if not len(trend.factors):
        return True
    factor = trend.factors[0] / max(trend.ratios, default=1.0)
    least = max(base._least * factor, sys.float_info.min) if base.mean else 0.0
    return not repair(plan.rule, plan.limit, plan.tie, 0.0, least, base.mean * factor)[1]


@np.errstate(all="ignore")
def never_fails(problem: Problem) -> bool:
    """Whether the policy always stops the system in its first stage, to the precision of a double."""
    plan, base = problem.plan, problem.distributions[OPERATING]
    bound, first = longest_uptime(plan.rule, plan.limit), plan.operating_trend.factors[:1]
    if plan.mechanism == DRAWN:
        return bound == 0 or base._least * first[0] > bound * plan.tie
    if bound == 0 or base._least > bound * plan.tie:
        return True
    return log_ends_within(problem, first, 1 + bound / base.mean)[0] < math.log(sys.float_info.epsilon)


def _first_shock_always_fatal(problem: Problem) -> bool:
    trend = problem.plan.operating_trend
    rises = problem.plan.cap != 1 and (trend.ratios < 1).any()
    return not rises and problem.distributions[DAMAGE]._least >= problem.plan.threshold * trend.factors.max()
