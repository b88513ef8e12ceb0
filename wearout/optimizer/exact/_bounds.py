"""Whether policies that were not computed could undercut a cost rate.

A cycle's excess over a level is its mean cost less the level times its mean length. It is negative just where the
cycle's cost rate is below the level.
"""

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.policies._cycle_costs import delay_cost_rate
from wearout.model import Model


def least_excess(model: Model, level: float, low: Floats, high: Floats) -> Floats:
    """Of any cycle whose mean uptime, downtime, delay and failures lie between ``low`` and ``high``."""
    costs, waiting = model.costs, delay_cost_rate(model)
    weights = (-costs._highest_reward - level, costs._lowest_repair_rate - level, waiting - level, costs.failure)
    excess = np.full(low.shape[1:], costs.replacement + (costs.replacement_rate - level) * model.replacement.mean)
    for i, weight in enumerate(weights):
        if weight and (i != 2 or model.delay):
            excess = excess + weight * (low[i] if weight > 0 else high[i])
    return excess


def may_overtake(excess: Floats, rounding: float = 0.0) -> np.ndarray:
    """For each row of excesses by N, whether it still falls at the last N, and fast enough to pass 0 soon."""
    last, half = excess[:, -1], excess[:, excess.shape[1] // 2]
    return (last < excess[:, -2] - rounding) & (last + 4 * (last - half) < 0)
