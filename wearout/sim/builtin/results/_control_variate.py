"""The fast method's control variate: the amount by which the periods on a policy's clock exceed their means.

It has mean zero, so any multiple of it may be taken off a total. The multiple is found by regression, and only
where the sample can support one: otherwise the interval would be narrower than it has earned.
"""

import math

import numpy as np

from wearout.sim._arrays import Floats
from wearout.sim.builtin._sums import PolicySample
from wearout.sim.builtin.kernel._records import CONTROL, FAILURES, TOTALS
from wearout.sim.builtin.planning._rules import Last
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.variates._tails import log_moments

_ENOUGH_CYCLES = 200
_LARGEST_SHARE = 0.1
_CYCLES_PER_SQUARED_SKEWNESS = 25


def control_slopes(system: SystemUnderPolicy, sample: PolicySample) -> Floats:
    """By total; zeros if the control variate is not to be used."""
    squares = sample.products[CONTROL, CONTROL]
    if 0 < squares < math.inf and _endings_differ(system, sample) and _is_light_tailed(system, sample):
        return sample.products[CONTROL, :TOTALS] / squares
    return np.zeros(TOTALS)


def _endings_differ(system: SystemUnderPolicy, sample: PolicySample) -> bool:
    """Among cycles that end alike the control may explain everything, and then only the others show the error."""
    at_limit = sample.ended_by_limit * (system.rule.last is not Last.FINISHED)
    unusual = min(at_limit, sample.cycles - at_limit)
    ended = -np.diff(sample.reached[0], append=0)
    return max(unusual, sample.cycles - ended.max()) >= _ENOUGH_CYCLES and sample.means[FAILURES] > 0


def _is_light_tailed(system: SystemUnderPolicy, sample: PolicySample) -> bool:
    _, second, third = log_moments(system.distributions[system.rule.clock]).tolist()
    near_normal = 2 * third - 3 * second + math.log(_CYCLES_PER_SQUARED_SKEWNESS) < math.log(sample.cycles)
    return near_normal and sample.farthest[CONTROL] < math.sqrt(_LARGEST_SHARE * sample.products[CONTROL, CONTROL])
