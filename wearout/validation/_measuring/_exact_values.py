"""What the exact engine says of a model, remembered, since hundreds of claims ask the same few questions."""

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from wearout import analytic
from wearout.analytic._evaluate_grid import batched_curves
from wearout.model import MAX_FAILURES, Explicit, Model, Periods, Policy, WearoutError
from wearout.validation._evidence._statistics import Exact

Column = tuple[list[float], list[float]]
"""Values over n = 1, 2, …, and their errors."""

_LEAST_STAGES = 12
_ERROR_OF_MEANS = 1e-12


class ExactValues:
    def __init__(self, model: Model) -> None:
        self.model = model
        listed = [len(each.factors) for each in (model.operating.trend, model.repair.trend) if type(each) is Explicit]
        self.most_stages = min(listed, default=MAX_FAILURES)
        self._columns = {clock: _columns_of(getattr(model, clock), clock) for clock in ("operating", "repair")}
        self._policies: dict[Policy, tuple[Exact, Exact]] = {}

    def column(self, clock: str, name: str, limit: float, n: int, likely: int = _LEAST_STAGES) -> Column:
        """At least ``n`` entries of "mean", or of a name of ``analytic.passage_values``; ``likely`` will be needed."""
        known, key = self._columns[clock], (name, math.inf if name == "mean" else limit)
        if key not in known or len(known[key][0]) < n:
            if n > self.most_stages:
                raise WearoutError(f"stage {n} is asked for, but the model has only {self.most_stages:,}")
            stages = min(likely if n <= likely else 2 * n, self.most_stages)
            if name == "mean":
                means = analytic.stage_means(self.model, clock, stages)
                known[key] = means.tolist(), (_ERROR_OF_MEANS * means).tolist()
            else:
                for field, (values, errors) in analytic.passage_values(self.model, clock, name, limit, stages).items():
                    known[field, limit] = values.tolist(), errors.tolist()
        return known[key]

    def means(self, clock: str, stages: int) -> list[float]:
        return self.column(clock, "mean", math.inf, stages)[0][:stages]

    def cost_rate(self, policy: Policy) -> Exact:
        return self._of(policy)[0]

    def cycle_length(self, policy: Policy) -> Exact:
        return self._of(policy)[1]

    def _of(self, policy: Policy) -> tuple[Exact, Exact]:
        if policy not in self._policies:
            self.prepare([policy])
        if policy not in self._policies:
            result = analytic.evaluate(self.model, policy)
            self._policies[policy] = Exact(result.cost_rate, result.error), Exact(result.cycle_length, 0.0)
        return self._policies[policy]

    def prepare(self, policies: Collection[Policy]) -> None:
        """Evaluate in batches, and keep every smaller N too. What a batch cannot give is left to ``evaluate``."""
        wanted = [each for each in policies if each not in self._policies]
        for batch, rows, curve in batched_curves(self.model, wanted):
            lengths = curve.uptime + curve.downtime + curve.delay + self.model.replacement.mean
            for limit, row in rows.items():
                for column in np.flatnonzero(~np.isnan(curve.cost_rate[row])).tolist():
                    rate, error, length, share = (
                        float(each[row, column])
                        for each in (curve.cost_rate, curve.error, lengths, curve.relative_error)
                    )
                    found = Exact(rate, error), Exact(length, share * length)
                    self._policies.setdefault(Policy(batch[0].kind, limit, column + 1), found)


@lru_cache(maxsize=1024)
def _columns_of(periods: Periods, clock: str) -> dict[tuple[str, float], Column]:
    """One store for all the models that have these periods."""
    return {}


@lru_cache(maxsize=512)
def exact_values(model: Model) -> ExactValues:
    return ExactValues(model)
