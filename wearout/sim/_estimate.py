"""The regenerative ratio estimator: mean cost over mean length, with its error by the delta method."""

import math
import sys
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from wearout.model import Constant, Multistate, Times, WearoutError
from wearout.sim._batch import Tally
from wearout.sim._layout import DAMAGE, OPERATING, REPAIR, Floats
from wearout.sim._moments import HIGHEST, LONGEST, LOWEST, MEAN, PRODUCTS
from wearout.sim._plan import Problem
from wearout.sim._rules import longest_downtime, longest_uptime

IS_TIME = np.array([1.0, 1.0, 1.0, 0.0])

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
    prices = np.array([-costs.reward_rate, costs.repair_rate, costs.replacement_rate, costs.failure])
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
        covariance = np.zeros((len(means), len(means))) if _cannot_vary(problem, cycles) else None
    else:
        covariance = tally.moments[PRODUCTS:] / (cycles * (cycles - 1.0))
    stderr = _stderr(covariance, weights)
    if covariance is not None and covariance.any():
        # Where one huge period settles the cost rate, rounding is all the error there is.
        stderr = max(stderr, 4 * sys.float_info.epsilon * gross)
    half_width = stderr * _student_quantile(cycles - 1) if 0 < stderr < math.inf else stderr
    return Estimate(rate, stderr, half_width, length, means, weights, covariance)


def _stderr(covariance: Floats | None, weights: Floats) -> float:
    if covariance is None:
        return math.inf
    weights = np.where(covariance.diagonal() > 0, weights, 0.0)
    largest = float(abs(weights).max())
    if largest == 0:
        return 0.0
    return largest * math.sqrt(max((weights / largest) @ covariance @ (weights / largest), 0.0))


def _student_quantile(freedom: int) -> float:
    if freedom < 1000:
        from scipy.special import stdtrit

        return float(stdtrit(freedom, 0.975))
    # Fisher's expansion, good to 1e-8 here, spares the usual run an import.
    z = _NORMAL_QUANTILE
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)


def _cannot_vary(problem: Problem, cycles: int) -> bool:
    """Given that the cycles so far were all alike, whether all others must be too."""
    model, plan = problem.model, problem.plan
    random = [not isinstance(each, Constant) for each in problem.distributions]
    if cycles == 1 and not isinstance(model.replacement, Constant):
        return False

    def always_passes(role: int, bound: float, factor: float = 1.0) -> bool:
        return bound == 0 or problem.distributions[role]._least * factor > bound * plan.tie

    def first_factor(trend_ratios: Floats, factors: Floats) -> float:
        return float(1 / trend_ratios.max() if len(trend_ratios) else factors[0])

    drawn = isinstance(model.operating, Times)
    if always_passes(OPERATING, longest_uptime(plan.rule, plan.limit), plan.operating_trend.factors[0] if drawn else 1):
        return True
    drifts = isinstance(model.operating.trend, Multistate) and len(set(plan.operating_trend.ratios)) > 1
    if random[OPERATING] or (random[DAMAGE] and plan.threshold > 0) or (drifts and plan.cap != 1):
        return False
    if plan.cap == 1 or not (random[REPAIR] or len(set(plan.repair_trend.ratios)) > 1):
        return True
    bound = longest_downtime(plan.rule, plan.limit)
    if bound == math.inf:
        # A repair of random length would have shown, so these cycles end before any.
        return cycles > 1 and random[REPAIR]
    return always_passes(REPAIR, bound, first_factor(plan.repair_trend.ratios, plan.repair_trend.factors))
