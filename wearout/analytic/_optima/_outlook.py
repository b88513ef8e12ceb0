"""A sketch of policy N beyond the stages computed exactly, out to N = 10¹⁵. It says where to look, and no more."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.analytic._mechanisms import stage_of
from wearout.analytic._rates import Curve
from wearout.analytic._stages import DrawnStage
from wearout.analytic._terms import HUGE_LOG, Floats
from wearout.model import Model, Multistate, PartialProduct

_COUNTS = np.unique(np.round(np.append(np.geomspace(10, 1e4, 200), np.geomspace(1e4, 1e15, 160))))
_LARGEST_LOG = 1e4
"""Past this, the ratio of two means is lost in the rounding of their logarithms."""


@dataclass(frozen=True)
class Outlook:
    n: Floats
    cost_rate: Floats
    availability: Floats


def outlook(model: Model, head: Curve) -> Outlook | None:
    """Continues ``head``; None where the means have no closed form, which is for shocks under a multistate trend."""
    stages = len(head.cost_rate)
    n = np.append(stages, _COUNTS[_COUNTS.searchsorted(stages, "right") :])
    log_up, log_down = _log_means(model, "operating", n), _log_means(model, "repair", n - 1)
    if log_up is None or log_down is None:
        return None
    kept = np.logical_and.accumulate(np.maximum(log_up, log_down) < _LARGEST_LOG)
    n, log_up, log_down = n[kept], log_up[kept], log_down[kept]
    if len(n) < 2 or not head.uptime[-1] + head.downtime[-1] < math.inf:
        return Outlook(n[:0], n[:0], n[:0])
    log_up, log_down = _log_totals(head.uptime[-1], n, log_up), _log_totals(head.downtime[-1], n, log_down)
    n, costs, delay, pause = n[1:], model.costs, model.delay, model.replacement.mean
    top = np.maximum(log_up, log_down)
    up, down, unit = np.exp(log_up - top), np.exp(log_down - top), np.exp(-top)
    waits = (n - 1) * (delay.probability * delay.distribution.mean if delay else 0)
    charges = costs.replacement + costs.replacement_rate * pause + costs.failure * n
    charges = charges + waits * (delay.cost_rate if delay else 0)
    length = up + down + (waits + pause) * unit
    return Outlook(n, (charges * unit + costs.repair_rate * down - costs.reward_rate * up) / length, up / length)


def _log_means(model: Model, clock: str, n: Floats) -> Floats | None:
    periods = getattr(model, clock)
    stage, trend = stage_of(periods, clock), periods.trend
    if isinstance(trend, Multistate):
        if stage.factors.is_random and not isinstance(stage, DrawnStage):
            return None
        first, second = stage.factors.log_mean_factors(2)
        u = first + (n - 1) * (second - first)
    else:
        u = trend._log_factor(np.minimum(n, 2000) if isinstance(trend, PartialProduct) else n)
    if stage.law.mean == 0:
        return np.full_like(n, -HUGE_LOG)
    return stage.log_mean(np.clip(u, -HUGE_LOG, HUGE_LOG)) + math.log(stage.law.mean)


def _log_totals(start: float, n: Floats, log_means: Floats) -> Floats:
    """Running totals, taking the means between two counts to form a geometric series."""
    steps, rise = np.diff(n), np.diff(log_means)
    fall = -np.maximum(np.abs(rise), 1e-200)
    largest = np.where(rise > 0, log_means[1:], log_means[:-1] + rise / steps)
    parts = largest + np.log(np.expm1(fall) / np.expm1(fall / steps))
    return np.logaddexp.accumulate(np.append(np.log(start), parts))[1:]
