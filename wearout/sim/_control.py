"""The fast method's control variate: a cycle's luck, the amount by which its watched periods beat their means.

Luck has mean zero, so any multiple of it may be taken off a total. The multiple is found by regression, and only
where the sample can support one: otherwise the interval would be narrower than it has earned.
"""

import math

import numpy as np

from wearout.sim._layout import FAILURES, LUCK, TOTALS, Floats
from wearout.sim._ledger import Tally
from wearout.sim._problem import Problem
from wearout.sim._rules import Last
from wearout.sim._tails import log_moments

_ENOUGH_CYCLES = 200
_LARGEST_SHARE = 0.1
_CYCLES_PER_SQUARED_SKEWNESS = 25


def slopes_on_luck(problem: Problem, tally: Tally) -> Floats:
    """By total; zeros if the luck is not to be used."""
    squares = tally.products[LUCK, LUCK]
    if 0 < squares < math.inf and _endings_differ(problem, tally) and _is_light_tailed(problem, tally):
        return tally.products[LUCK, :TOTALS] / squares
    return np.zeros(TOTALS)


def _endings_differ(problem: Problem, tally: Tally) -> bool:
    """Among cycles that end alike luck may explain everything, and then only the others show the error."""
    at_limit = tally.ended_by_limit * (problem.rule.last is not Last.FINISHED)
    unusual = min(at_limit, tally.cycles - at_limit)
    ended = -np.diff(tally.reached[0], append=0)
    return max(unusual, tally.cycles - ended.max()) >= _ENOUGH_CYCLES and tally.means[FAILURES] > 0


def _is_light_tailed(problem: Problem, tally: Tally) -> bool:
    _, second, third = log_moments(problem.distributions[problem.rule.clock]).tolist()
    near_normal = 2 * third - 3 * second + math.log(_CYCLES_PER_SQUARED_SKEWNESS) < math.log(tally.cycles)
    return near_normal and tally.farthest[LUCK] < math.sqrt(_LARGEST_SHARE * tally.products[LUCK, LUCK])
