"""The cost rates computed so far over limits and caps, and what they prove about the limits in between."""

import math
from bisect import bisect_left

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import search_work_exhausted
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import USUAL_ERROR, Curve
from wearout.analytic.policies._cycle_costs import mean_surcharge
from wearout.model import Policy, Times, WearoutError
from wearout.model._policy_checks import accumulates
from wearout.optimizer.exact._age_curve import age_curve
from wearout.optimizer.exact._bounds import least_excess
from wearout.optimizer.exact._objective import Candidate, Objective, highest

BLOCK = math.log(2.9)
"""Limits within this distance, in logarithms, share one inversion."""

_FIELDS = ("cost_rate", "error", "availability", "uptime", "downtime", "delay", "failures")
_MOST_REFUSALS = 12
_SUSPECT_STAGES, _MOST_TRIAL_STAGES = 200, 3000


def has_converged(capped: Curve) -> bool:
    """Whether the last quarter of the stages added nothing."""
    earlier = 3 * capped.failures.shape[-1] // 4 - 1
    means = (capped.uptime, capped.downtime, capped.failures)
    return not any(np.any(each[..., -1] > each[..., earlier] * (1 + 1e-12)) for each in means)


class CostSurface:
    """Rows are limits in ascending order, from 0 to infinity. Columns are N = 1 … ``cap``, or else ``cap`` alone.

    A *cell* is the stretch of limits between two rows. What the engine refuses is NaN.
    """

    def __init__(self, objective: Objective, kind: str, cap: float, *, every_n: bool) -> None:
        self.objective, self.kind, self.cap = objective, kind, cap
        self.caps = list(range(1, int(cap) + 1)) if every_n else [cap]
        self.refusals: list[WearoutError] = []
        self._trial_stages, self._cycle_is_finite = 40, False
        self.limits: Floats = np.array([0.0, math.inf])
        self._values = np.full((len(_FIELDS), 2, len(self.caps)), np.nan)
        self._values[3:, 0] = 0
        if kind != "T" or objective.model.replacement.mean > 0:
            self._values[:, :1] = self._computed(self.limits[:1])
        if cap < math.inf:
            self._values[:, 1:] = self._computed(self.limits[1:])

    @property
    def cost_rate(self) -> Floats:
        return self._values[0]

    @property
    def error(self) -> Floats:
        return self._values[1]

    @property
    def availability(self) -> Floats:
        return self._values[2]

    @property
    def failures(self) -> Floats:
        return self._values[6]

    @property
    def length(self) -> Floats:
        return self._values[3:6].sum(axis=0) + self.objective.model.replacement.mean

    @property
    def costs(self) -> Floats:
        return self.objective.costs(self.cost_rate, self.availability)

    def add(self, limits: Floats) -> None:
        """A limit given again is computed again, so that close neighbours share their small errors."""
        if search_work_exhausted():
            own = self.best()
            seen = f" (the best so far is near {self.kind}={own.limit:.5g},N={own.n})" if own and own.limit else ""
            raise WearoutError(
                f"the search for {self.kind} cannot be finished within the work limit{seen}: fix N at a low value, "
                "use fewer states, or sweep the limit by simulation"
            )
        limits = np.unique(limits)
        values = np.concatenate([self._computed(limits), self._values], axis=1)
        self.limits, rows = np.unique(np.append(limits, self.limits), return_index=True)
        self._values = values[:, rows]

    def curve(self, limits: Floats, cap: float) -> Curve:
        """For no cap, one too high to matter stands in where there is one: that is many times quicker."""
        model = self.objective.model
        if (self.kind, cap) == ("T", 1) and isinstance(model.operating, Times) and 0 < limits[0] <= limits[-1] < np.inf:
            return age_curve(model, model.operating, limits)
        while cap == math.inf and self._trial_stages < _MOST_TRIAL_STAGES:
            if self._trial_stages > _SUSPECT_STAGES and not self._cycle_is_finite:
                # This refuses at once if the mean cycle is infinite, which no cap would show.
                curve(model, self.kind, limits[0], cap, strict=False)
                self._cycle_is_finite = True
            capped = curve(model, self.kind, limits, self._trial_stages, strict=False)
            if has_converged(capped):
                return capped
            self._trial_stages = int(max(2 * self._trial_stages, 1.5 * highest(capped.failures)))
        return curve(model, self.kind, limits, cap, strict=False)

    def candidate(self, row: int, column: int) -> Candidate:
        cost_rate, error, availability = map(float, self._values[:3, row, column])
        return Candidate(float(self.limits[row]), self.caps[column], cost_rate, error, availability)

    def cheapest(self) -> tuple[int, int] | None:
        """The row and column of the best finite limit: the least N, of those that tie."""
        costs = self.costs[:-1]
        row, column = divmod(int(costs.argmin()), costs.shape[1])
        if costs[row, column] == np.inf:
            return None
        column = int(
            np.argmax(costs.min(axis=0) <= costs[row, column] + self.objective.margin(self.candidate(row, column)))
        )
        return int(costs[:, column].argmin()), column

    def best(self) -> Candidate | None:
        place = self.cheapest()
        return self.candidate(*place) if place else None

    def possible_gains(self, best: Candidate | None) -> Floats:
        """For each cell and column, a bound on how far a policy there can undercut ``best``; 0 if by nothing real.

        Every mean of a cycle grows with the limit, so within a cell it lies between its values at the two ends.
        """
        model, means = self.objective.model, self._values[3:]
        low = np.fmax.accumulate(np.fmax(means, 0), axis=1)[:, :-1]
        high = np.fmin.accumulate(np.fmin(means, np.inf)[:, ::-1], axis=1)[:, ::-1][:, 1:]
        costs, replacement_time = model.costs, model.replacement.mean
        shortest = low[:3].sum(axis=0) + replacement_time
        allowed = self.objective.allows(1 / (1 + (low[1] + low[2] + replacement_time) / high[0]))
        if best is None:
            return np.where(allowed, np.inf, 0.0)
        level = best.cost_rate
        excess = least_excess(model, level, low, high)
        if costs._by_state:
            excess = excess + np.fmax.accumulate(np.fmax(mean_surcharge(model, self.cost_rate, *means), 0))[:-1]
        gains = np.minimum(-excess / shortest, level + costs._highest_reward)
        noise = np.fmax(np.fmax(self.error[:-1], self.error[1:]), 0)
        return np.where(allowed & (gains > self.objective.margin(best) + 2 * noise), gains, 0.0)

    def hidden_gain(self, best: Candidate) -> float:
        """By how much a policy's own error would let it undercut ``best``, if that is beyond the usual accuracy."""
        gain = highest(best.cost_rate - best.error - (self.costs - self.error))
        return gain if gain > USUAL_ERROR * self.objective.gross(best) else 0.0

    def _computed(self, limits: Floats) -> Floats:
        values = np.full((len(_FIELDS), len(limits), len(self.caps)), np.nan)
        if self.cap == math.inf and self._accumulates(limits[-1]):
            if count := bisect_left(list(limits), True, key=self._accumulates):
                values[:, :count] = self._computed(limits[:count])
        elif len(self.refusals) < _MOST_REFUSALS and not search_work_exhausted():
            try:
                return self._columns(self.curve(limits, self.cap))
            except WearoutError as error:
                self.refusals.append(error)
            if limits[-1] > 1.5 * limits[0]:
                lower = limits < math.sqrt(limits[0]) * math.sqrt(limits[-1])
                return np.concatenate([self._computed(limits[lower]), self._computed(limits[~lower])], axis=1)
        return values

    def _accumulates(self, limit: float) -> bool:
        return accumulates(self.objective.model, Policy(self.kind, float(limit)))

    def _columns(self, computed: Curve) -> Floats:
        values = [getattr(computed, name) for name in _FIELDS]
        return np.stack(values)[:, :, -len(self.caps) :]
