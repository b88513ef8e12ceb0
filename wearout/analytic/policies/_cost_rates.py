"""From a cycle's terms to its cost rate, with an error bound, however large or small the means are."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.analytic.numerics._log_terms import EPS, Floats, Terms, log_product
from wearout.analytic.policies._cycle_costs import delay_cost_rate, replacement_cost
from wearout.analytic.policies._cycle_terms import Cycle
from wearout.model import Model
from wearout.model._scipy import mean_error

USUAL_ERROR = 1e-6
"""The relative error promised for any model. Beyond it, a result carries a warning."""
_WORST_ACCEPTED = 1e-3
_OVERFLOW = 709.0


def accuracy_warning(relative_error: float, usual: float = USUAL_ERROR) -> str:
    return f"the relative error may be {relative_error:.1g}, above the usual {usual:g}"


@dataclass(frozen=True)
class Curve:
    """Arrays whose last axis is N = 1, 2, …, after an axis of limits if several were given."""

    cost_rate: Floats
    error: Floats
    uptime: Floats
    downtime: Floats
    delay: Floats
    failures: Floats
    availability: Floats
    relative_error: Floats
    """The largest relative error among the cost rate and the means; infinite where there is no value."""
    endless: np.ndarray
    """Where the mean length of a cycle is truly infinite."""


@dataclass(frozen=True)
class _Total:
    value: Floats
    log_value: Floats
    log_range: Floats


_NOTHING = _Total(np.zeros((1, 1)), np.full((1, 1), -np.inf), np.full((1, 1, 1), -np.inf))


def _totals(series: list[Terms], rows: slice) -> list[_Total]:
    terms = Terms(np.array([each.log_value for each in series]), np.array([each.log_error for each in series]))
    logs = np.array([terms.log_value, terms.log_error, terms.log_least])
    log_value, log_error, log_least = np.logaddexp.accumulate(logs, axis=2)[:, :, rows]
    rounding = np.where(np.abs(log_value) < np.inf, 16 * EPS * (1 + np.abs(log_value)), 0)
    units = np.array([each.unit for each in series])[:, None, None]
    log_units = np.log(units)
    log_least = np.where(log_least > 0, log_least * (1 - 16 * EPS), log_least * (1 + 16 * EPS)) - 16 * EPS
    log_range = np.stack([log_least + log_units, np.logaddexp(log_value, log_error) + rounding + log_units], axis=1)
    # Summed plainly too, so that round numbers stay round.
    value = units * np.cumsum(np.exp(terms.log_value), axis=1)[:, rows]
    log_value = log_value + log_units
    return list(map(_Total, np.where(value < np.inf, value, np.exp(log_value)), log_value, log_range))


def rates(model: Model, cycle: Cycle, *, last_only: bool) -> Curve:
    waits = Terms(cycle.repairs.log_value, cycle.repairs.log_error, model._mean_wait) if model._mean_wait else None
    series = [cycle.uptime, cycle.downtime, cycle.failures, waits, cycle.surcharge]
    found = iter(_totals([each for each in series if each], slice(-1, None) if last_only else slice(None)))
    up, down, failures, delay, surcharge = (next(found) if each else _NOTHING for each in series)
    costs, replacement_time = model.costs, model.replacement.mean
    fixed, waiting_rate = replacement_cost(model), delay_cost_rate(model)
    reward_rate, repair_rate = costs._highest_reward, costs._lowest_repair_rate

    def rate(log_surcharge: Floats, log_failures: Floats, *log_times: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost rate, its size before the reward is set against the costs, and the availability."""
        top = np.maximum(np.maximum(*log_times[:2]), np.maximum(log_times[2], np.log(replacement_time)))
        uptime, downtime, waiting = (np.exp(each - top) for each in log_times)
        length = uptime + downtime + waiting + np.exp(np.log(replacement_time) - top)
        lump_costs = np.exp(np.log(fixed + costs.failure * np.exp(log_failures)) - top) + np.exp(log_surcharge - top)
        charges, reward = lump_costs + repair_rate * downtime + waiting_rate * waiting, reward_rate * uptime
        return (charges - reward) / length, (charges + reward) / length, uptime / length

    totals = surcharge, failures, up, down, delay
    scaled, gross, share = rate(*(total.log_value for total in totals))
    length = up.value + down.value + delay.value + replacement_time
    charges = fixed + costs.failure * failures.value + repair_rate * down.value + waiting_rate * delay.value
    cost = charges + surcharge.value - reward_rate * up.value
    ordinary = (length < np.inf) & np.isfinite(cost)
    cost_rate, availability = np.where(ordinary, cost / length, scaled), np.where(ordinary, up.value / length, share)
    cost_rate = np.maximum(cost_rate, 0.0 - reward_rate)
    # The rate is monotone in each mean, so its extremes lie at the corners of their ranges.
    ranges = [total.log_range[:, *[None] * place] for place, total in enumerate(totals)]
    corners = rate(*ranges)[0].reshape(-1, *cost_rate.shape)
    time_mean_error = mean_error(model.replacement, model.delay and model.delay.distribution)
    error = np.abs(corners - cost_rate).max(axis=0) + (4 * EPS + 2 * time_mean_error) * gross

    repair = model.repair.distribution.mean if model.repair.distribution.mean < math.inf else 0
    main = np.maximum(np.where(error == 0, 0, error / gross), _spread(up, 0))

    def relative_error_above(few: float) -> Floats:
        """With fewer failures than these, and their repairs, counted as good as none."""
        return np.maximum(main, np.maximum(_spread(failures, few), _spread(down, few * repair)))

    endless = np.maximum(up.log_value, down.log_value) == np.inf
    relative_error = relative_error_above(1e-9)
    # A rough count of very rare failures deserves a warning, but is no reason to withhold a sound cost rate.
    sound = relative_error <= _WORST_ACCEPTED
    sound = sound if sound.all() else relative_error_above(1e-6) <= _WORST_ACCEPTED
    relative_error = np.where(sound & ~endless & np.isfinite(cost_rate), relative_error, np.inf)
    values = {
        "cost_rate": cost_rate,
        "error": error,
        "uptime": up.value,
        "downtime": down.value,
        "delay": delay.value,
        "failures": failures.value,
        "availability": availability,
    }
    trusted = {name: np.where(relative_error < np.inf, value, np.nan) for name, value in values.items()}
    return Curve(**trusted, relative_error=relative_error, endless=endless)


def _spread(total: _Total, floor: float) -> Floats:
    """The uncertainty of a total, relative to itself or to the floor; none if it surely overflows."""
    log_size = np.maximum(total.log_value, np.log(floor))
    least, most = total.log_range
    return np.where(least > _OVERFLOW, 0, np.exp(log_product(most, -log_size)) - np.exp(log_product(least, -log_size)))
