"""The ratio estimator, given the built-in model's costs and totals."""

import math

import numpy as np

from wearout.model import SciPyDistribution
from wearout.model._scipy import mean_error
from wearout.sim.builtin._sums import PolicySample
from wearout.sim.builtin.kernel._records import DOWNTIME, FAILURES, REPAIR, TOTALS, UPTIME, WAITING
from wearout.sim.builtin.planning._rules import Last
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.builtin.results._control_variate import control_slopes
from wearout.sim.builtin.results._stage_moments import FEW_VISITS
from wearout.sim.builtin.results._zero_variance import cannot_vary, may_wait, never_fails
from wearout.sim.estimation._ratio import Estimate, ratio_estimate

IS_TIME = np.array([1.0, 1.0, 1.0, 1.0, 0.0, 0.0])

# The relative errors of the means that the fast method computes. SciPy may have found its own by quadrature.
_MEANS_ACCURACY = 1e-12
_SCIPY_ACCURACY = 1e-8


def estimate_cost_rate(system: SystemUnderPolicy, sample: PolicySample) -> Estimate:
    costs, delay_rate = system.model.costs, system.model.delay.cost_rate if system.model.delay else 0.0
    from_scipy = any(isinstance(each, SciPyDistribution) for each in system.distributions)
    accuracy = max(_SCIPY_ACCURACY, mean_error(*system.distributions)) if from_scipy else _MEANS_ACCURACY
    rates = -costs._highest_reward, costs._lowest_repair_rate, costs.replacement_rate, delay_rate
    return ratio_estimate(
        sample,
        np.array([*rates, costs.failure, float(costs._by_state)]),
        IS_TIME,
        fixed_cost=costs.replacement,
        slopes=control_slopes(system, sample),
        accuracy=system.fast * accuracy,
        is_certain=not sample.farthest[:TOTALS].any() and cannot_vary(system, sample.cycles),
    )


def total_stderrs(system: SystemUnderPolicy, sample: PolicySample, estimate: Estimate) -> list[float]:
    """By total. One that sat at its bound in nearly every cycle is known only to one cycle's worth."""
    stderrs = [estimate.stderr_of(only) for only in np.eye(TOTALS)]
    policy, limited = system.policy, sample.ended_by_limit
    if estimate.covariance is None or estimate.is_exact or never_fails(system):
        return stderrs
    if estimate.means[WAITING] == 0 and may_wait(system):
        stderrs[WAITING] = math.inf
    if policy.limit == math.inf:
        return stderrs
    if estimate.means[FAILURES] == 0:
        stderrs[FAILURES] = 1 / sample.cycles
        if policy.n > 1 and system.distributions[REPAIR].mean > 0:
            stderrs[DOWNTIME] = math.inf
    if policy.n == math.inf:
        return stderrs
    bounded = []
    if sample.cycles - limited < FEW_VISITS and system.rule.last is Last.CUT:
        bounded.append(system.rule.clock)
    if limited < FEW_VISITS and (policy.n > 1 or system.longest(UPTIME) < math.inf):
        bounded += [FAILURES, *filter(system.is_averaged, (UPTIME, DOWNTIME, WAITING))]
    for total in bounded:
        stderrs[total] = max(stderrs[total], float(estimate.means[total]) / sample.cycles)
    return stderrs
