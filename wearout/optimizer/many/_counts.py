"""The best policy N at many costs."""

import math
from contextlib import suppress

import numpy as np

from wearout.analytic import evaluate
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import USUAL_ERROR
from wearout.analytic.policies._never_replacing import never_replacing
from wearout.model import Model, Policy, WearoutError
from wearout.optimizer.exact._best_n import listed_stages
from wearout.optimizer.exact._large_n import EXTRAPOLATION_ERROR, extrapolate, has_costly_means
from wearout.optimizer.exact._objective import LEAST_GAIN
from wearout.optimizer.many._points import Optima, Points

_STAGES = 160
_MEANS = ("uptime", "downtime", "delay", "failures", "availability")


def best_counts(points: Points) -> Optima:
    model, found, rows = points.model, Optima.unsettled(points.count), np.arange(points.count)
    if listed_stages(model) < math.inf or has_costly_means(model):
        return found
    heads = []

    def rates(priced: Model) -> Floats:
        """Policy N and never replacing, then their errors, and then policy N extrapolated."""
        heads.append(head := curve(priced, "N", math.inf, _STAGES))
        never, tail = never_replacing(priced), extrapolate(priced, head)
        if tail is None:
            raise WearoutError("the later stages cannot be foreseen")
        return np.concatenate([head.cost_rate, [never.cost_rate], head.error, [never.error], tail.cost_rate])

    cost_rates, errors, later = np.split(points.linear(rates), [_STAGES + 1, 2 * _STAGES + 2], axis=1)
    head, never = heads[0], never_replacing(model)
    availability = np.append(head.availability, never.availability)

    def gross(columns: np.ndarray) -> Floats:
        return cost_rates[rows, columns] + 2 * points.cost("reward_rate") * availability[columns]

    least = cost_rates[:, :-1].argmin(axis=1)
    finite = (cost_rates[:, :-1] <= (cost_rates + errors)[rows, least, None]).argmax(axis=1)
    margin = errors[rows, finite] + LEAST_GAIN * gross(finite)
    ends = cost_rates[rows, finite] + margin + errors[:, -1] < cost_rates[:, -1]
    best = np.where(ends, finite, _STAGES)
    # No later N may come near a finite best, or undercut never replacing.
    bar = cost_rates[rows, best] + gross(best) * np.where(ends, EXTRAPOLATION_ERROR, -LEAST_GAIN)
    settled = (later.min(axis=1, initial=np.inf) >= bar) & (best != _STAGES - 1)
    settled &= errors[rows, best] <= USUAL_ERROR * gross(best)

    means = dict.fromkeys(_MEANS, math.nan) | {"availability": never.availability}
    if not ends.all():
        with suppress(WearoutError):
            means = vars(evaluate(model, Policy()))
    for name in _MEANS:
        getattr(found, name)[:] = np.append(getattr(head, name), means[name])[best]
    found.cycle_length[:] = found.uptime + found.downtime + found.delay + model.replacement.mean
    found.limit[:], found.n[:], found.saving[:] = np.inf, np.where(ends, best + 1, np.inf), 0
    found.cost_rate[:], found.error[:] = np.where(settled, cost_rates[rows, best], np.nan), errors[rows, best]
    return found
