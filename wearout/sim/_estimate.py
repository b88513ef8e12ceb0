"""The regenerative ratio estimator: mean cost over mean length, with its error by the delta method."""

import math
import sys
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from wearout.model import SciPyDistribution, WearoutError
from wearout.model._scipy import mean_error
from wearout.sim._certainty import cannot_vary, may_wait, never_fails
from wearout.sim._control import slopes_on_luck
from wearout.sim._layout import DOWNTIME, FAILURES, LUCK, REPAIR, TOTALS, UPTIME, WAITING, Floats
from wearout.sim._ledger import LONGEST, Tally
from wearout.sim._problem import Problem
from wearout.sim._rules import Last
from wearout.sim._stages import FEW_VISITS

IS_TIME = np.array([1.0, 1.0, 1.0, 1.0, 0.0])

_NORMAL_QUANTILE = NormalDist().inv_cdf(0.975)

# The relative errors of the means that the fast method computes. SciPy may have found its own by quadrature.
_MEANS_ACCURACY = 1e-12
_SCIPY_ACCURACY = 1e-8


@dataclass(frozen=True)
class Estimate:
    cost_rate: float
    stderr: float
    half_width: float
    cycle_length: float
    means: Floats  # by total
    weights: Floats  # by total: how far the cost rate moves when that mean rises by one
    slopes: Floats  # by total: how much of the mean luck was taken off it
    covariance: Floats | None  # of the means; None where the cycles do not show it
    accuracy: float  # the relative error of means that were computed rather than sampled
    rounding: float  # the least error that the cost rate can be said to have

    @property
    def is_exact(self) -> bool:
        return self.covariance is not None and not self.covariance.any()

    def stderr_of(self, weights: Floats) -> float:
        """The standard error of a weighted sum of the means."""
        return max(_stderr(self.covariance, weights), self.accuracy * float(abs(weights) @ (IS_TIME * abs(self.means))))


def estimate(problem: Problem, tally: Tally) -> Estimate:
    model, cycles, slopes = problem.model, tally.cycles, slopes_on_luck(problem, tally)
    means, products = tally.means[:TOTALS], tally.products[:TOTALS, :TOTALS]
    if slopes.any():
        means, products = means - slopes * tally.means[LUCK], products - np.outer(slopes, tally.products[LUCK, :TOTALS])
    costs, delay_rate = model.costs, model.delay.cost_rate if model.delay else 0.0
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

    covariance: Floats | None
    if tally.farthest[:TOTALS].any():
        # Where one huge period settles the cost rate, rounding is all the error there is.
        covariance, rounding = products / (cycles * (cycles - 1.0)), 4 * sys.float_info.epsilon * gross
    else:
        covariance, rounding = np.zeros_like(products) if cannot_vary(problem, cycles) else None, 0.0
    from_scipy = any(isinstance(each, SciPyDistribution) for each in problem.distributions)
    accuracy = problem.fast * (
        max(_SCIPY_ACCURACY, mean_error(*problem.distributions)) if from_scipy else _MEANS_ACCURACY
    )
    rounding = max(rounding, accuracy * gross)
    stderr = max(_stderr(covariance, weights), rounding)
    freedom = cycles - 1 if stderr > rounding else sys.maxsize
    half_width = stderr * student_quantile(freedom) if 0 < stderr < math.inf else stderr
    return Estimate(rate, stderr, half_width, length, means, weights, slopes, covariance, accuracy, rounding)


def total_stderrs(problem: Problem, tally: Tally, found: Estimate) -> list[float]:
    """By total. One that sat at its bound in nearly every cycle is known only to one cycle's worth."""
    stderrs = [found.stderr_of(only) for only in np.eye(TOTALS)]
    policy, limited = problem.policy, tally.ended_by_limit
    if found.covariance is None or found.is_exact or never_fails(problem):
        return stderrs
    if found.means[WAITING] == 0 and may_wait(problem):
        stderrs[WAITING] = math.inf
    if policy.limit == math.inf:
        return stderrs
    if found.means[FAILURES] == 0:
        stderrs[FAILURES] = 1 / tally.cycles
        if policy.n > 1 and problem.distributions[REPAIR].mean > 0:
            stderrs[DOWNTIME] = math.inf
    if policy.n == math.inf:
        return stderrs
    bounded = []
    if tally.cycles - limited < FEW_VISITS and problem.rule.last is Last.CUT:
        bounded.append(problem.rule.clock)
    if limited < FEW_VISITS and (policy.n > 1 or problem.longest(UPTIME) < math.inf):
        bounded += [FAILURES, *filter(problem.is_averaged, (UPTIME, DOWNTIME, WAITING))]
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


def student_quantile(freedom: int) -> float:
    if freedom < 200:
        from scipy.special import stdtrit

        return float(stdtrit(freedom, 0.975))
    # Fisher's expansion, good to 1e-9 here, spares the usual run an import.
    z = _NORMAL_QUANTILE
    terms = (z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96, (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
    return z + sum(term / freedom ** (power + 1) for power, term in enumerate(terms))
