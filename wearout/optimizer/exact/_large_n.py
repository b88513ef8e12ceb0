"""Extrapolates policy N beyond the stages computed exactly, out to N = 10¹⁵. It only says where to search."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wearout.analytic.laws._trend_factors import Factors
from wearout.analytic.numerics._log_terms import HUGE_LOG, Floats
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._cycle_costs import delay_cost_rate, later_cost_rate, mean_surcharge, replacement_cost
from wearout.analytic.stages._growth import ONE, growth_of, is_level
from wearout.analytic.stages._means import stage_means
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import MAX_FAILURES, Model, Multistate, PartialProduct, Shocks
from wearout.optimizer.exact._objective import Candidate, Objective

_COUNTS = np.unique(np.round(np.append(np.geomspace(10, 1e4, 200), np.geomspace(1e4, 1e15, 160))))
EXTRAPOLATION_ERROR = 2e-3
"""Of an extrapolated total, relatively."""
_MOST_STAGES_WITHOUT_TAIL = 384
_LARGEST_LOG = 1e4
"""Past this, the ratio of two means is lost in the rounding of their logarithms."""


@dataclass(frozen=True)
class Extrapolation:
    n: Floats
    cost_rate: Floats
    availability: Floats


def extrapolate(model: Model, head: Curve) -> Extrapolation | None:
    """Continues ``head``; None where the later means cannot be foreseen."""
    stages = len(head.cost_rate)
    n = np.append(stages, _COUNTS[_COUNTS.searchsorted(stages, "right") :])
    log_up, log_down = _log_means(model, "operating", n), _log_means(model, "repair", n - 1)
    if log_up is None or log_down is None:
        return None
    kept = np.logical_and.accumulate(np.maximum(log_up, log_down) < _LARGEST_LOG)
    n, log_up, log_down = n[kept], log_up[kept], log_down[kept]
    if len(n) < 2 or not head.uptime[-1] + head.downtime[-1] < math.inf:
        return Extrapolation(n[:0], n[:0], n[:0])
    log_up, log_down = _log_totals(head.uptime[-1], n, log_up), _log_totals(head.downtime[-1], n, log_down)
    n, costs, replacement_time = n[1:], model.costs, model.replacement.mean
    top = np.maximum(log_up, log_down)
    up, down, unit = np.exp(log_up - top), np.exp(log_down - top), np.exp(-top)
    waits = (n - 1) * model._mean_wait
    charges = replacement_cost(model) + costs.failure * n + waits * delay_cost_rate(model)
    up_rate, down_rate = (later_cost_rate(model, clock) for clock in ("operating", "repair"))
    if costs._by_state:
        # The early stages do not have the later ones' mean rates.
        means = head.uptime, head.downtime, head.delay, head.failures
        later = (up_rate + costs._highest_reward) * means[0] + (down_rate - costs._lowest_repair_rate) * means[1]
        charges = charges + (mean_surcharge(model, head.cost_rate, *means) - later)[-1]
    length = up + down + (waits + replacement_time) * unit
    return Extrapolation(n, (charges * unit + down_rate * down + up_rate * up) / length, up / length)


def cheapest_extrapolated(
    objective: Objective, tail: Extrapolation | None, never: Candidate | None
) -> Candidate | None:
    """None, too, where the extrapolation only falls towards the cost of never replacing."""
    if tail is None or not np.any((costs := objective.costs(tail.cost_rate, tail.availability)) < np.inf):
        return None
    i = int(costs.argmin())
    far = Candidate(math.inf, float(tail.n[i]), float(costs[i]), 0.0, float(tail.availability[i]))
    rises = costs[-1] > far.cost_rate + objective.margin(far)
    explained = (
        never
        and objective.allows(never.availability)
        and never.cost_rate < far.cost_rate + EXTRAPOLATION_ERROR * objective.gross(far)
    )
    if explained and not rises:
        return None
    unattainable = (
        f"the best N is {f'near {far.n:.2g}' if rises else 'vast'}, with a cost rate of about {far.cost_rate:.4g}, "
        f"but N may be at most {MAX_FAILURES:,}: the wear is too slow to matter sooner, so fix N"
    )
    return replace(far, unattainable=unattainable)


def stages_wanted(objective: Objective, head: Curve, tail: Extrapolation | None, best: Candidate | None) -> int:
    """Enough to hold every dip that competes with the best, and the ends of the range within 1% of it."""
    stages, last = len(head.cost_rate), objective.costs(head.cost_rate[-2:], head.availability[-2:])
    if tail is None:
        if np.isnan(head.cost_rate[-1]) or objective.attains_lower_bound(best):
            return stages
        is_near = best is not None and best.n < math.inf and last[1] <= best.near
        may_qualify = last[1] == np.inf and head.availability[-1] > head.availability[-2]
        return min(4 * stages, _MOST_STAGES_WITHOUT_TAIL) if last[1] < last[0] or is_near or may_qualify else stages
    n = np.append(stages, tail.n)
    marks = np.zeros(len(n), bool)
    if objective.min_availability:
        # The floor may be met only between two extrapolated counts.
        share = np.concatenate([head.availability[-2:], tail.availability, [np.inf]])
        marks |= (share[1:-1] >= share[:-2]) & (share[1:-1] > share[2:] + 1e-12)
    if best and objective.gross(best):
        costs = np.append(last[1], objective.costs(tail.cost_rate, tail.availability))
        inside, middle = costs <= best.near, costs[1:-1]
        if best.n < math.inf or not has_costly_means(objective.model):
            marks[:-1] |= inside[:-1] != inside[1:]
        dips = (middle <= costs[:-2]) & (middle + objective.margin(best) / 100 < costs[2:])
        marks[1:-1] |= dips & (middle <= best.cost_rate + EXTRAPOLATION_ERROR * objective.gross(best))
        if best.n < math.inf:
            marks |= (n == best.n) | (inside & (best.unattainable != "" or not inside[-1]))
    return int(min(1.25 * n[marks & (n <= MAX_FAILURES)].max(initial=0), MAX_FAILURES))


def _log_means(model: Model, clock: str, n: Floats) -> Floats | None:
    periods = getattr(model, clock)
    stage, trend = stage_of(periods, clock), periods.trend
    if isinstance(trend, Multistate):
        if clock == "operating" and has_costly_means(model):
            return _extrapolated(model, n)
        first, second = stage.factors.log_mean_factors(2)
        u = first + (n - 1) * (second - first)
    else:
        u = trend._log_factor(np.minimum(n, 2000) if isinstance(trend, PartialProduct) else n)
    if is_level(trend):
        u = np.zeros_like(n)
    if stage.law.mean == 0:
        return np.full_like(n, -HUGE_LOG)
    return stage.log_mean(np.clip(u, -HUGE_LOG, HUGE_LOG)) + math.log(stage.law.mean)


def has_costly_means(model: Model) -> bool:
    """Shocks under a random trend have no closed form: each stage is averaged over its states."""
    return isinstance(model.operating, Shocks) and Factors(model.operating.trend, "operating").is_random


def _extrapolated(model: Model, n: Floats) -> Floats | None:
    """Means that have a finite limit go on closing the gap to it at the rate of the last stage computed."""
    growth = growth_of(model.operating, "operating")
    if growth.endless or growth.at_least or growth.log.keys() != {ONE}:
        return None
    limit = math.exp(growth.log[ONE])
    before, last = stage_means(model, "operating", int(n[0]))[-2:] / limit - 1
    if abs(last) < 1e-9:
        return np.full_like(n, growth.log[ONE])
    return growth.log[ONE] + np.log1p(last * (last / before) ** (n - n[0])) if 0 < last / before < 1 else None


def _log_totals(start: float, n: Floats, log_means: Floats) -> Floats:
    """Running totals, taking the means between two counts to form a geometric series."""
    steps, rise = np.diff(n), np.diff(log_means)
    fall = -np.maximum(np.abs(rise), 1e-200)
    largest = np.where(rise > 0, log_means[1:], log_means[:-1] + rise / steps)
    parts = largest + np.log(np.expm1(fall) / np.expm1(fall / steps))
    return np.logaddexp.accumulate(np.append(np.log(start), parts))[1:]
