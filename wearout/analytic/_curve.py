"""Cost rates for every cap N, and many limits, at once."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic._cycle import Cycle, cycle_terms, outgrows
from wearout.analytic._terms import EPS, Floats, Terms, log_product, quietly
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError, checked_policy

WORST_ACCEPTED = 1e-3
_OVERFLOW = 709.0


@dataclass(frozen=True)
class Curve:
    """Arrays whose last axis is N = 1, 2, …, after an axis of limits if several were given."""

    cost_rate: Floats
    error: Floats
    uptime: Floats
    downtime: Floats
    failures: Floats
    availability: Floats
    doubt: Floats
    """The largest relative error among the cost rate and the means; infinite where there is no value."""
    endless: np.ndarray
    """Where the mean length of a cycle is truly infinite."""


@quietly
def curve(model: Model, kind: str, limit: ArrayLike, n_max: float, *, strict: bool = True) -> Curve:
    """Policy ``kind`` at one limit or several, for N = 1 … ``n_max``; for ``inf``, just the policy with no cap.

    A value that cannot be trusted is refused. Without ``strict`` it is NaN instead, and the caller must check.
    """
    limits, columns = np.unique(np.asarray(limit, float), return_inverse=True)
    for each in {limits[0], limits[-1]}:
        checked_policy(model, Policy(kind, float(each), n_max))
    groups = [group for group in (limits[limits < math.inf], limits[limits == math.inf]) if len(group)]
    if n_max == math.inf:
        cycles = [_uncapped(model, kind, group) for group in groups]
    else:
        cycles = [cycle_terms(model, kind, group, int(n_max)) for group in groups]
    parts = [vars(_rates(model, cycle, last_only=n_max == math.inf)) for cycle in cycles]
    rows = columns.reshape(np.shape(limit))
    result = Curve(**{name: np.hstack([part[name] for part in parts]).T[rows] for name in parts[0]})
    if strict:
        require_trusted(result.endless, result.doubt)
    return result


def require_trusted(endless: ArrayLike, doubt: ArrayLike) -> None:
    if np.any(endless):
        raise WearoutError(
            "the mean length of a cycle is infinite: it can reach a stage that no shock can end (the threshold is "
            "beyond every damage), or a time has an infinite mean; lower N, or end that period with a T or U limit"
        )
    if np.any(np.asarray(doubt) > WORST_ACCEPTED):
        raise WearoutError(
            "the exact engine cannot reach a trustworthy accuracy here, as the times are too sharply fixed or "
            "too far apart in size: lower N, change the limit, or simulate it instead"
        )


def _uncapped(model: Model, kind: str, limits: Floats) -> Cycle:
    if limits[0] == math.inf:
        raise WearoutError("this policy never replaces: give N or a finite limit")
    if not outgrows(model, kind, limits[-1], MAX_FAILURES):
        cycle = cycle_terms(model, kind, limits, MAX_FAILURES)
        if all(map(_has_converged, vars(cycle).values())):
            return cycle
    raise WearoutError(
        f"with no cap on N, cycles of over {MAX_FAILURES:,} failures still count, or the mean cycle is "
        "infinite because the periods lengthen so fast: cap N"
    )


def _has_converged(terms: Terms) -> bool:
    total = np.logaddexp.reduce(terms.log_value, axis=0)
    return bool(np.all((terms.log_most[-1] < np.maximum(total - 25, -700)) | (total == np.inf)))


@dataclass(frozen=True)
class _Total:
    value: Floats
    log_value: Floats
    log_range: tuple[Floats, Floats]


def _total(terms: Terms, rows: slice) -> _Total:
    log_value = np.logaddexp.accumulate(terms.log_value, axis=0)[rows]
    log_error = np.logaddexp.accumulate(terms.log_error, axis=0)[rows]
    log_least = np.logaddexp.accumulate(terms.log_least, axis=0)[rows]
    rounding = np.where(np.abs(log_value) < np.inf, 16 * EPS * (1 + np.abs(log_value)), 0)
    unit = math.log(terms.unit)
    log_least = np.where(log_least > 0, log_least * (1 - 16 * EPS), log_least * (1 + 16 * EPS)) - 16 * EPS
    log_range = log_least + unit, np.logaddexp(log_value, log_error) + rounding + unit
    # Summed plainly too, so that round numbers stay round.
    value = terms.unit * np.cumsum(np.exp(terms.log_value), axis=0)[rows]
    return _Total(np.where(value < np.inf, value, np.exp(log_value + unit)), log_value + unit, log_range)


def _rates(model: Model, cycle: Cycle, *, last_only: bool) -> Curve:
    rows = slice(-1, None) if last_only else slice(None)
    up, down, failures = (_total(terms, rows) for terms in (cycle.uptime, cycle.downtime, cycle.failures))
    costs, pause = model.costs, model.replacement.mean
    fixed = costs.replacement + costs.replacement_rate * pause

    def rate(log_up: Floats, log_down: Floats, log_failures: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost rate, its size before the reward is set against the costs, and the availability."""
        top = np.maximum(np.maximum(log_up, log_down), np.log(pause))
        uptime, downtime = np.exp(log_up - top), np.exp(log_down - top)
        length = uptime + downtime + np.exp(np.log(pause) - top)
        charges = np.exp(np.log(fixed + costs.failure * np.exp(log_failures)) - top) + costs.repair_rate * downtime
        reward = costs.reward_rate * uptime
        return (charges - reward) / length, (charges + reward) / length, uptime / length

    scaled, gross, share = rate(up.log_value, down.log_value, failures.log_value)
    length = up.value + down.value + pause
    cost = fixed + costs.failure * failures.value + costs.repair_rate * down.value - costs.reward_rate * up.value
    ordinary = (length < np.inf) & np.isfinite(cost)
    cost_rate, availability = np.where(ordinary, cost / length, scaled), np.where(ordinary, up.value / length, share)
    # The rate is monotone in each mean, so its extremes lie at the corners of their ranges.
    corners = [rate(*corner)[0] for corner in itertools.product(up.log_range, down.log_range, failures.log_range)]
    error = np.abs(np.array(corners) - cost_rate).max(axis=0) + 4 * EPS * gross

    repair = model.repair.distribution.mean if model.repair.distribution.mean < math.inf else 0
    # A billionth of a failure, and its repair, are as good as none.
    spreads = _spread(up, 0), _spread(failures, 1e-9), _spread(down, 1e-9 * repair)
    doubt = np.max([np.where(error == 0, 0, error / gross), *spreads], axis=0)
    endless = np.maximum(up.log_value, down.log_value) == np.inf
    doubt = np.where(np.isnan(doubt) | endless | ~np.isfinite(cost_rate), np.inf, doubt)
    values = (cost_rate, error, up.value, down.value, failures.value, availability)
    a, b, c, d, e, f = (np.where(doubt <= WORST_ACCEPTED, each, np.nan) for each in values)
    return Curve(a, b, c, d, e, f, doubt, endless)


def _spread(total: _Total, floor: float) -> Floats:
    """The uncertainty of a total, relative to itself or to the floor; none if it surely overflows."""
    log_size = np.maximum(total.log_value, np.log(floor))
    least, most = total.log_range
    return np.where(least > _OVERFLOW, 0, np.exp(log_product(most, -log_size)) - np.exp(log_product(least, -log_size)))
