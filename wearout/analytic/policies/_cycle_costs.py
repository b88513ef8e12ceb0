"""The costs of a cycle that are made of several parts of a model."""

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.model import Model, Multistate, Times


def replacement_cost(model: Model) -> float:
    """The mean cost of one replacement, including that of the time it takes."""
    return model.costs.replacement + model.costs.replacement_rate * model.replacement.mean


def delay_cost_rate(model: Model) -> float:
    return model.delay.cost_rate if model.delay else 0.0


def unit_costs(model: Model) -> Floats:
    """Of uptime, downtime, delay and a failure, for a model with no rates by state. A reward is a negative cost."""
    costs = model.costs
    return np.array([-costs._highest_reward, costs._highest_repair_rate, delay_cost_rate(model), costs.failure])


def later_cost_rate(model: Model, clock: str) -> float:
    """The mean cost per unit of "operating" or "repair" time, late in a cycle. A reward is a negative cost.

    Drawn times are shorter in states with higher ratios. Stages of shocks that settle no longer depend on the state.
    """
    periods = getattr(model, clock)
    sign, rates = (-1, model.costs.reward_rate) if clock == "operating" else (1, model.costs.repair_rate)
    if isinstance(rates, tuple) and isinstance(periods.trend, Multistate):
        times = np.divide(periods.trend.probabilities, periods.trend.ratios if isinstance(periods, Times) else 1)
        rates = np.average(rates, weights=times)
    return float(sign * rates)


def mean_surcharge(
    model: Model, cost_rate: Floats, up: Floats, down: Floats, delay: Floats, failures: Floats
) -> Floats:
    """The part of a cycle's mean cost that comes of states with worse rates than the best."""
    costs = model.costs
    charges = replacement_cost(model) + costs.failure * failures + delay_cost_rate(model) * delay
    at_best = charges + costs._lowest_repair_rate * down - costs._highest_reward * up
    return cost_rate * (up + down + delay + model.replacement.mean) - at_best
