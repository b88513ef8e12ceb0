"""Policy N under a discount. The mean discount factor over a period is its Laplace transform at the discount rate."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wearout.analytic.laws._stage import Stage
from wearout.analytic.laws._trend_factors import FIRST_SPACING, SPACING_RATIO
from wearout.analytic.numerics._contour import STEP, Contour
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import Budget, TooMuchWork
from wearout.analytic.passage._contour_pass import _TransformCache
from wearout.analytic.policies._cycle_costs import delay_cost_rate
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import MAX_FAILURES, Distribution, Model, Times

_DAMPING = 40.0
"""The discount over the contour's unit of time. A transform may ignore what comes later."""
_NEGLIGIBLE = 1e-17
_ROUNDING = 1e-11
_MOST_SPACINGS = 5


class DiscountedCurve(NamedTuple):
    """For N = 1, 2, … It stops early where all later N have the last value."""

    cost_rate: Floats
    relative_error: Floats
    size: Floats
    """The cost rate before rewards are set against costs."""


class _Period(NamedTuple):
    """Discounted by the earlier periods of the same clock. Times are multiplied by the discount rate."""

    factor: float
    """At its end."""
    time: float
    charge: float
    interpolated: bool


def discounted_curve(model: Model, discount: float, n: float) -> DiscountedCurve:
    contour = Contour(np.array([_DAMPING / discount]), _DAMPING, STEP, None)
    budget, spacing = Budget(), FIRST_SPACING
    found, interpolated = _curve(model, discount, n, contour, spacing, budget)
    for _ in range(_MOST_SPACINGS * interpolated):
        spacing /= SPACING_RATIO
        finer = _curve(model, discount, n, contour, spacing, budget)[0]
        coarser = found.cost_rate[np.minimum(np.arange(len(finer.size)), len(found.size) - 1)]
        change = 2 * np.abs(finer.cost_rate - coarser) / np.maximum(finer.size, 1e-300)
        found = finer._replace(relative_error=finer.relative_error + change)
        if change.max() < 1e-8:
            break
    return found


def _curve(
    model: Model, discount: float, n: float, contour: Contour, spacing: float, budget: Budget
) -> tuple[DiscountedCurve, bool]:
    costs, count, stages = model.costs, int(min(n, MAX_FAILURES)), list[Stage]()

    def periods(clock: str, rates: float | tuple[float, ...], of: Distribution | None = None) -> Iterator[_Period]:
        given, by_state = Times(of) if of else getattr(model, clock), rates if isinstance(rates, tuple) else ()
        stages.append(stage_of(given, clock, by_state))
        needed = 1 if of else count - (clock == "repair")
        return _periods(stages[-1], 1.0 if isinstance(rates, tuple) else rates, needed, contour, spacing, budget)

    replacing = next(periods("operating", costs.replacement_rate, model.replacement))
    wait = model.delay.probability * next(periods("operating", 0, model.delay.distribution)).time if model.delay else 0
    operating, repairs = periods("operating", costs.reward_rate), periods("repair", costs.repair_rate)
    # The two clocks and the waits are independent, so their discount factors multiply.
    stopped, waits, time, charges, rewards, interpolated, rows = 1.0, 1.0, 0.0, 0.0, 0.0, False, []
    for stage, period in enumerate(operating, 1):
        at_failure = period.factor * stopped * waits
        time, rewards = time + period.time * stopped * waits, rewards + period.charge * stopped * waits
        charges, interpolated = charges + discount * costs.failure * at_failure, interpolated or period.interpolated
        last = at_failure * (discount * costs.replacement + replacing.charge)
        rows.append(np.array([charges + last, rewards]) / (time + at_failure * replacing.time))
        if at_failure < _NEGLIGIBLE or stage == n:
            break
        if stage == MAX_FAILURES:
            raise TooMuchWork
        repair, waits = next(repairs), waits * (1 - wait)
        time += at_failure * wait + period.factor * waits * repair.time
        charges += at_failure * wait * delay_cost_rate(model) + period.factor * waits * repair.charge
        stopped, interpolated = repair.factor, interpolated or repair.interpolated
    paid, earned = np.array(rows).T
    defect = sum(each.defect + each.law.defect for each in stages)
    return DiscountedCurve(paid - earned, np.full_like(paid, _ROUNDING + 4 * defect), paid + earned), interpolated


def _periods(
    stage: Stage, rate: float, count: int, contour: Contour, spacing: float, budget: Budget
) -> Iterator[_Period]:
    factors = stage.factors
    transformer = _TransformCache(stage.transformer(contour, moment=False), stage.work(len(contour.z)), budget)
    mean_weights = np.ones(count) if factors.weights is None else np.exp(factors.log_mean_weights(count))
    u: Floats = np.zeros(1)
    reached = np.ones(1)
    for n in range(count):
        step = factors.step(n, count, u, spacing, reuse=True)
        budget.spend(10_000 + 30_000 * (step.work > 0) + 10 * step.work)
        u, earlier, reached = step.u, reached, step.carry(reached)
        transform = transformer(u, on_grid=step.interpolated)
        times = transform.complement[:, 1].real
        counted = reached * mean_weights[n] if step.weighted is None else step.weigh(earlier)
        time, reached = reached @ times, reached * transform.plain[:, 1].real
        yield _Period(float(reached.sum()), float(time), rate * float(counted @ times), step.interpolated)
        matters = np.abs(reached) >= _NEGLIGIBLE**2 * np.abs(reached).max()
        u, reached = u[matters], reached[matters]
