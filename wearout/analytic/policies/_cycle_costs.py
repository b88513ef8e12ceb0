"""The costs of a cycle that are made of several parts of a model."""

from wearout.model import Model


def replacement_cost(model: Model) -> float:
    """The mean cost of one replacement, including that of the time it takes."""
    return model.costs.replacement + model.costs.replacement_rate * model.replacement.mean


def delay_cost_rate(model: Model) -> float:
    return model.delay.cost_rate if model.delay else 0.0
