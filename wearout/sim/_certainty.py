"""Whether a run with no spread has no error, or has merely missed the cycles that differ."""

import math
import sys

import numpy as np

from wearout.model import Constant
from wearout.sim._layout import DAMAGE, DRAWN, OPERATING, REPAIR, REPLACEMENT
from wearout.sim._plan import Problem
from wearout.sim._rules import longest_downtime, longest_uptime
from wearout.sim._stages import log_shocks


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
    if plan.cap == 1 or not (random[REPAIR] or len(set(trend.ratios)) > 1):
        return True
    bound = longest_downtime(plan.rule, plan.limit)
    if bound == math.inf:
        # A repair of random length would have shown, so these cycles end before any.
        return cycles > 1 and random[REPAIR]
    least = problem.distributions[REPAIR]._least * trend.factors[0] / max(trend.ratios, default=1.0)
    return bound == 0 or least > bound * plan.tie


@np.errstate(all="ignore")
def never_fails(problem: Problem) -> bool:
    """Whether the policy always stops the system in its first stage, to the precision of a double."""
    plan, base = problem.plan, problem.distributions[OPERATING]
    bound, first = longest_uptime(plan.rule, plan.limit), plan.operating_trend.factors[:1]
    if plan.mechanism == DRAWN:
        return bound == 0 or base._least * first[0] > bound * plan.tie
    if bound == 0 or base._least > bound * plan.tie:
        return True
    return math.log1p(bound / base.mean) - log_shocks(problem, first)[0] < math.log(sys.float_info.epsilon)


def _first_shock_always_fatal(problem: Problem) -> bool:
    trend = problem.plan.operating_trend
    rises = problem.plan.cap != 1 and (trend.ratios < 1).any()
    return not rises and problem.distributions[DAMAGE]._least >= problem.plan.threshold * trend.factors.max()
