"""The regenerative ratio estimator: mean cost over mean length, with its error by the delta method."""

import math
import sys
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from wearout.model import WearoutError
from wearout.sim._batch import Tally
from wearout.sim._certainty import cannot_vary, may_wait, never_fails
from wearout.sim._layout import DOWNTIME, FAILURES, REPAIR, TOTALS, UPTIME, WAITING, Floats
from wearout.sim._moments import HIGHEST, LONGEST, LOWEST, MEAN, PRODUCTS
from wearout.sim._plan import Problem
from wearout.sim._stages import FEW_VISITS

IS_TIME = np.array([1.0, 1.0, 1.0, 1.0, 0.0])

_NORMAL_QUANTILE = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Estimate:
    cost_rate: float
    stderr: float
    half_width: float
    cycle_length: float
    means: Floats  # by total
    weights: Floats  # by total: how far the cost rate moves when that mean rises by one
    covariance: Floats | None  # of the means; None where the cycles do not show it

    def stderr_of(self, weights: Floats) -> float:
        """The standard error of a weighted sum of the means."""
        return _stderr(self.covariance, weights)


def estimate(problem: Problem, tally: Tally) -> Estimate:
    costs, cycles, means = problem.model.costs, tally.cycles, tally.moments[MEAN].copy()
    delay_rate = problem.model.delay.cost_rate if problem.model.delay else 0.0
    prices = np.array([-costs.reward_rate, costs.repair_rate, costs.replacement_rate, delay_rate, costs.failure])
    length = float(means @ IS_TIME)
    if length < 1 / LONGEST:
        raise WearoutError(f"the mean cycle lasts {length:g}, too short to simulate: use a smaller time unit")
    with np.errstate(over="ignore", invalid="ignore"):
        rate = costs.replacement / length + float(prices @ (means / length))
        gross = costs.replacement / length + float(abs(prices) @ (means / length))
        weights = (prices - rate * IS_TIME) / length
    if not np.isfinite([gross, *weights]).all():
        raise WearoutError("the cost rate overflows a double: state the costs in a larger unit")

    if (tally.moments[LOWEST] == tally.moments[HIGHEST]).all():
        covariance = np.zeros((len(means), len(means))) if cannot_vary(problem, cycles) else None
    else:
        covariance = tally.moments[PRODUCTS:] / (cycles * (cycles - 1.0))
    stderr = _stderr(covariance, weights)
    if covariance is not None and covariance.any():
        # Where one huge period settles the cost rate, rounding is all the error there is.
        stderr = max(stderr, 4 * sys.float_info.epsilon * gross)
    half_width = stderr * _student_quantile(cycles - 1) if 0 < stderr < math.inf else stderr
    return Estimate(rate, stderr, half_width, length, means, weights, covariance)


def total_stderrs(problem: Problem, tally: Tally, found: Estimate) -> list[float]:
    """By total. One that sat at its bound in nearly every cycle is known only to one cycle's worth."""
    stderrs = [found.stderr_of(only) for only in np.eye(TOTALS)]
    policy, limited = problem.policy, tally.ended_by_limit
    if found.means[WAITING] == 0 and tally.reached[REPAIR].any() and may_wait(problem):
        stderrs[WAITING] = math.inf
    if found.covariance is None or not found.covariance.any() or policy.limit == math.inf or never_fails(problem):
        return stderrs
    if found.means[FAILURES] == 0:
        stderrs[FAILURES] = 1 / tally.cycles
        if policy.n > 1 and problem.model.repair.distribution.mean > 0:
            stderrs[DOWNTIME] = math.inf
        if policy.n > 1 and may_wait(problem):
            stderrs[WAITING] = math.inf
    if policy.n == math.inf:
        return stderrs
    bounded = []
    if tally.cycles - limited < FEW_VISITS:
        bounded += {"T": [UPTIME], "U": [DOWNTIME]}.get(policy.kind, [])
    if limited < FEW_VISITS and (policy.n > 1 or policy.kind == "T"):
        bounded.append(FAILURES)
    for total in bounded:
        stderrs[total] = max(stderrs[total], float(found.means[total]) / tally.cycles)
    return stderrs


def _stderr(covariance: Floats | None, weights: Floats) -> float:
    if covariance is None:
        return math.inf
    weights = np.where(covariance.diagonal() > 0, weights, 0.0)
    largest = float(abs(weights).max())
    if largest == 0:
        return 0.0
    return largest * math.sqrt(max(float((weights / largest) @ covariance @ (weights / largest)), 0.0))


def _student_quantile(freedom: int) -> float:
    if freedom < 1000:
        from scipy.special import stdtrit

        return float(stdtrit(freedom, 0.975))
    # Fisher's expansion, good to 1e-8 here, spares the usual run an import.
    z = _NORMAL_QUANTILE
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
