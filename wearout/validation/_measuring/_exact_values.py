"""What the exact engine says of a model, remembered, since hundreds of claims ask the same few questions.

The last bits of a value depend on the limits and stages that were computed with it. So the batch that gives a value is
fixed by the question and the system's grid, and never by what was asked before.
"""

import math
from collections.abc import Callable, Collection
from functools import lru_cache, partial

import numpy as np

from wearout import analytic
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.stages._means import mean_terms
from wearout.model import MAX_FAILURES, Explicit, Model, Periods, Policy, WearoutError
from wearout.model._policy import CLOCKS
from wearout.validation._evidence._statistics import Exact

Column = tuple[list[float], list[float]]
"""Values over n = 1, 2, …, and their errors."""
Limits = tuple[float, ...]
_Batch = Callable[[Limits, int], Floats | str]
"""For some limits and so many stages: an array by field, limit and stage, or the reason that there is none."""

_USUAL_STAGES = 12
_DEEPER = 1.6
"""Not more, as the work on a multistate trend grows as a power of the stages."""
_MOST_LIMITS = 200
_ERROR_OF_MEANS = 1e-12


class ExactValues:
    """The limits of each clock's grid are computed together, as far as ``stages``. Any other is computed alone."""

    def __init__(self, model: Model, stages: int = 0, operating: Limits = (), repair: Limits = ()) -> None:
        self.model = model
        listed = [len(each.factors) for each in (model.operating.trend, model.repair.trend) if type(each) is Explicit]
        self.most_stages = min(listed, default=MAX_FAILURES)
        self._stages = stages or _USUAL_STAGES
        self._grids = {"operating": operating, "repair": repair}
        self._columns: dict[tuple[str, str, float], Column] = {}
        self._curves: dict[tuple[str, float, int], Floats | str] = {}
        self._policies: dict[Policy, tuple[Exact, Exact]] = {}

    def over(self, policies: Collection[Policy]) -> "ExactValues":
        """The same values, batched for these policies, such as the cells of a printed table."""
        capped = [each for each in policies if each.n < math.inf]
        grids = (
            sorted({each.limit for each in capped if CLOCKS.get(each.kind) == clock and each.limit < math.inf})
            for clock in ("operating", "repair")
        )
        stages = int(max((each.n for each in capped), default=0))
        return exact_values(self.model, stages, *(tuple(each[:_MOST_LIMITS]) for each in grids))

    def table(self, clock: str, name: str, limits: Limits, stages: int) -> tuple[Floats, Floats]:
        """``column`` with a row for each limit, and at least so many stages. NaN stands where there is no value."""
        batch, depths = self._periods(clock, name), self._depths(stages)
        table = np.full((2, len(limits), max(stages, depths[-1])), np.nan)
        for place, limit in enumerate(limits):
            for depth in reversed(depths):
                row = _row(batch, self._grids[clock], limit, depth)
                table[:, place, :depth] = np.nan if isinstance(row, str) else row
        return table[0], table[1]

    def column(self, clock: str, name: str, limit: float, n: int) -> Column:
        """At least ``n`` entries of "mean", or of a name of ``analytic.passage_values``."""
        key = clock, name, math.inf if name == "mean" else limit
        if key not in self._columns or len(self._columns[key][0]) < n:
            if n > self.most_stages:
                raise WearoutError(f"stage {n} is asked for, but the model has only {self.most_stages:,}")
            found: Column = [], []
            for depth in self._depths(n):
                deeper = _row(self._periods(clock, name), self._grids[clock], key[2], depth)
                if isinstance(deeper, str):
                    raise WearoutError(deeper)
                for entries, row in zip(found, deeper.tolist(), strict=True):
                    entries += row[len(entries) :]
            self._columns[key] = found
        return self._columns[key]

    def means(self, clock: str, stages: int) -> list[float]:
        return self.column(clock, "mean", math.inf, stages)[0][:stages]

    def cost_rate(self, policy: Policy) -> Exact:
        return self._of(policy)[0]

    def cycle_length(self, policy: Policy) -> Exact:
        return self._of(policy)[1]

    def _of(self, policy: Policy) -> tuple[Exact, Exact]:
        if policy not in self._policies:
            self._policies[policy] = self._batched(policy) or self._alone(policy)
        return self._policies[policy]

    def _batched(self, policy: Policy) -> tuple[Exact, Exact] | None:
        if policy.n > self.most_stages:
            return None
        n = int(policy.n)
        depth = self._depths(n)[-1]
        grid = self._grids[CLOCKS[policy.kind]] if policy.kind in CLOCKS and n <= self._stages else ()
        if policy.kind == "Ue":
            # It has a fine grid to convolve at every stage, so it goes little deeper than it must.
            depth = min(depth, n if n <= 4 else 1 << (n - 1).bit_length())
        if (key := (policy.kind, policy.limit, depth)) not in self._curves:
            self._curves[key] = _row(partial(_policies, self.model, policy.kind), grid, policy.limit, depth)
        row = self._curves[key]
        if isinstance(row, str) or math.isnan(row[0, n - 1]):
            return None
        rate, rate_error, length, length_error = row[:, n - 1].tolist()
        return Exact(rate, rate_error), Exact(length, length_error)

    def _alone(self, policy: Policy) -> tuple[Exact, Exact]:
        result = analytic.evaluate(self.model, policy)
        return Exact(result.cost_rate, result.error), Exact(result.cycle_length, 0.0)

    def _periods(self, clock: str, name: str) -> _Batch:
        return partial(_periods, getattr(self.model, clock), clock, name)

    def _depths(self, n: int) -> list[int]:
        """The numbers of stages in the batches that reach stage n. A stage is read from the first that has it."""
        depths = [min(self._stages, self.most_stages)]
        while depths[-1] < min(n, self.most_stages):
            depths.append(min(math.ceil(_DEEPER * depths[-1]), self.most_stages))
        return depths


def _row(batch: _Batch, grid: Limits, limit: float, stages: int) -> Floats | str:
    if limit in grid and not isinstance(found := batch(grid, stages), str):
        return found[:, grid.index(limit)]
    found = batch((limit,), stages)
    return found if isinstance(found, str) else found[:, 0]


@lru_cache(maxsize=4096)
def _periods(periods: Periods, clock: str, name: str, limits: Limits, stages: int) -> Floats | str:
    try:
        if name != "mean":
            return np.array(analytic.passage_values(periods, clock, name, limits, stages))
        with np.errstate(all="ignore"):
            means = np.repeat(mean_terms(periods, clock, stages).values.T, len(limits), axis=0)
    except WearoutError as error:
        return str(error)
    return np.array([means, _ERROR_OF_MEANS * means])


@lru_cache(maxsize=4096)
def _policies(model: Model, kind: str, limits: Limits, stages: int) -> Floats | str:
    try:
        curve = analytic.curve(model, kind, limits, stages, strict=False)
    except WearoutError as error:
        return str(error)
    lengths = curve.uptime + curve.downtime + curve.delay + model.replacement.mean
    with np.errstate(all="ignore"):
        return np.array([curve.cost_rate, curve.error, lengths, curve.relative_error * lengths])


exact_values = lru_cache(maxsize=1024)(ExactValues)
