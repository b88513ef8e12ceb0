"""The best limit and N at many costs: one surface of means, priced at each point, and one exact check of them all."""

import math
from contextlib import suppress

import numpy as np
from scipy import interpolate

from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import USUAL_ERROR, Curve
from wearout.analytic.policies._cycle_costs import delay_cost_rate, replacement_cost
from wearout.model import DeltaShocks, Exponential, Gamma, Lognormal, Model, Policy, Times, WearoutError, Weibull
from wearout.model._policy import CLOCKS
from wearout.model._policy_checks import accumulates
from wearout.optimizer.exact._best_n_at_limit import accumulation_limit
from wearout.optimizer.exact._bounds import least_excess, may_overtake
from wearout.optimizer.exact._limit_scan import LimitScales
from wearout.optimizer.exact._objective import LEAST_GAIN, Objective
from wearout.optimizer.exact._refinement import rounded
from wearout.optimizer.many._counts import best_counts
from wearout.optimizer.many._points import Optima, Points

_MEANS = ("uptime", "downtime", "delay", "failures")
_MOST_STAGES, _MOST_LIMITS, _LIMITS_IN_A_PASS = 60, 500, 200
_SUBDIVISIONS = 8


def best_limits(points: Points, kind: str) -> Optima:
    model, found = points.model, best_counts(points)
    usable = np.isfinite(found.cost_rate) & (found.n <= _MOST_STAGES) & points.valid
    if not (usable.any() and _is_smooth(model, kind)):
        return Optima.unsettled(points.count)
    surface = _Surface(model, kind, int(found.n[usable].min()), int(found.n[usable].max()))
    plain, dips = found.cost_rate.copy(), {}
    found.cost_rate[:] = np.nan
    for point in np.flatnonzero(usable).tolist():
        priced = points.at(point)
        limiting = accumulation_limit(Objective(priced), kind, 1e300)
        dip = surface.least(priced, plain[point])
        if dip and not (limiting and limiting.cost_rate <= dip[1]):
            if dip[0] < math.inf:
                dips[point] = priced, *dip
            else:
                found.cost_rate[point] = plain[point]
    ordered = sorted(dips, key=lambda point: dips[point][1])
    for start in range(0, len(ordered), _LIMITS_IN_A_PASS):
        some = ordered[start : start + _LIMITS_IN_A_PASS]
        with suppress(WearoutError):
            exact = curve(model, kind, [dips[point][1] for point in some], surface.cap, strict=False)
            for row, point in enumerate(some):
                own = Curve(**{name: values[row] for name, values in vars(exact).items()})
                _confirm(found, point, kind, own, plain[point], *dips[point])
    return found


def _is_smooth(model: Model, kind: str) -> bool:
    periods = getattr(model, CLOCKS[kind])
    base = periods.distribution if isinstance(periods, Times) else periods.interval
    return (
        kind != "Ue"
        and not isinstance(periods, DeltaShocks)
        and isinstance(base, Exponential | Gamma | Weibull | Lognormal)
    )


def _rates(model: Model, means: Floats) -> tuple[Floats, Floats]:
    """Cost rates, and the same with rewards counted as costs, from means in the order of ``_MEANS``."""
    (uptime, downtime, delay, failures), costs = means, model.costs
    charges = replacement_cost(model) + costs._highest_repair_rate * downtime + costs.failure * failures
    charges, rewards = charges + delay_cost_rate(model) * delay, costs._highest_reward * uptime
    length = uptime + downtime + delay + model.replacement.mean
    return (charges - rewards) / length, (charges + rewards) / length


class _Surface:
    """The means by limit and N, on a grid finer than any dip can be, and interpolated between."""

    def __init__(self, model: Model, kind: str, least_n: int, most_n: int) -> None:
        self.cap = int(1.5 * most_n) + 10
        few, many = (LimitScales.of(model, kind, n) for n in (least_n, most_n))
        low, high, step = few.low - 2, many.high - 1, min(many.resolution, 0.05)
        if not (high - low) / step < _MOST_LIMITS:
            raise WearoutError("the times are too sharply fixed for one grid")
        y = np.arange(low, high + step, step)
        # Beyond the bulk of the best cycles, a coarser grid serves only to bound the cost.
        beyond = y[-1] + np.cumsum(np.geomspace(0.2, 3, 14))
        exact = curve(model, kind, np.exp([*y, *beyond, math.inf]), self.cap)
        means = np.array([getattr(exact, name) for name in _MEANS])
        lows = np.concatenate([0 * means[:, :1], means[:, len(y) - 1 : -1]], axis=1)
        highs = np.concatenate([means[:, :1], means[:, len(y) :]], axis=1)
        self._outside = lows.reshape(len(_MEANS), -1), highs.reshape(len(_MEANS), -1)
        if not means.max() < 1e100:
            raise WearoutError("the means are too large to interpolate")
        self._on_grid = means[:, : len(y)]
        self._y = np.linspace(y[0], y[-1], _SUBDIVISIONS * (len(y) - 1) + 1)
        self._means = np.ascontiguousarray(interpolate.make_interp_spline(y, self._on_grid, 5, axis=1)(self._y))

    def least(self, model: Model, plain: float) -> tuple[float, float] | None:
        """The best limit and its cost rate, or None if the grid leaves doubt. ``plain`` is the best policy N's."""
        rates, gross = _rates(model, self._on_grid)
        # Only the columns and stretches that come near the least need the finer grid.
        near = rates <= rates.min() + 0.01 * gross
        rows = np.flatnonzero(near.any(axis=1))
        first, last = max(rows[0] - 1, 0) * _SUBDIVISIONS, (rows[-1] + 1) * _SUBDIVISIONS + 1
        fine = _rates(model, self._means[:, first:last])[0]
        row, column = np.unravel_index(fine.argmin(), fine.shape)
        margin = LEAST_GAIN * float(gross.flat[rates.argmin()])
        if fine[row, column] >= plain - margin:
            limit, rate = math.inf, plain
        elif 0 < row < len(fine) - 1 and fine[row, column] < plain - 1e3 * margin:
            limit, rate = self._vertex(fine, first)
        else:
            return None
        return (limit, rate) if self._ends_are_dearer(model, rate - margin, rates) else None

    def _vertex(self, fine: Floats, first: int) -> tuple[float, float]:
        """Of the parabola through each column's least value, the lowest."""
        rows, columns = np.clip(fine.argmin(axis=0), 1, len(fine) - 2), np.arange(fine.shape[1])
        before, least, after = (fine[rows + step, columns] for step in (-1, 0, 1))
        shift = np.clip(np.nan_to_num((before - after) / (before + after - 2 * least) / 2), -1, 1)
        values = np.minimum(least - (before - after) * shift / 4, least)
        best = values.argmin()
        y = self._y[first + rows[best]] + shift[best] * (self._y[1] - self._y[0])
        return rounded(math.exp(y), 8), float(values[best])

    def _ends_are_dearer(self, model: Model, level: float, rates: Floats) -> bool:
        """Every mean grows with the limit, which bounds the cost beyond both ends of the grid."""
        if least_excess(model, level, *self._outside).min() < 0:
            return False
        # Nor may a cycle that is still gaining at the last N be about to overtake the best.
        excess = (rates - level) * (self._on_grid[:3].sum(axis=0) + model.replacement.mean)
        rounding = LEAST_GAIN * abs(replacement_cost(model) - level * model.replacement.mean)
        return not may_overtake(excess, rounding).any()


def _confirm(
    found: Optima, point: int, kind: str, exact: Curve, plain: float, model: Model, limit: float, expected: float
) -> None:
    """Settles the point if the exact values at its limit bear the interpolation out."""
    means = np.array([getattr(exact, name) for name in _MEANS])
    rates, gross = _rates(model, means)
    errors, least = 2 * exact.relative_error * gross, rates.argmin()
    if not max(abs(rates[least] - expected) * 10, errors[least]) <= USUAL_ERROR * gross[least]:
        return
    ties = rates <= rates[least] + LEAST_GAIN * gross[least]
    column = n = int(ties.argmax())
    if ties[-1] and not accumulates(model, Policy(kind, limit)):
        if (means[:, -1] > means[:, -2] * (1 + LEAST_GAIN)).any():
            return
        column, n = -1, math.inf  # type: ignore[assignment]
    elif column > len(rates) - 4:
        return
    found.limit[point], found.n[point], found.saving[point] = limit, n + 1, plain - rates[column]
    found.cost_rate[point], found.error[point] = rates[column], errors[column]
    for name in (*_MEANS, "availability"):
        getattr(found, name)[point] = getattr(exact, name)[column]
    found.cycle_length[point] = means[:3, column].sum() + model.replacement.mean
