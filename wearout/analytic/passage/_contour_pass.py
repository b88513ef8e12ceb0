"""One pass through the stages on one contour: multiply the transforms, then invert them all."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.analytic.laws._law import Transform
from wearout.analytic.laws._quadrature import stacked
from wearout.analytic.laws._stage import Transformer
from wearout.analytic.numerics._contour import Contour
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import Budget, TooMuchWork
from wearout.analytic.passage._specification import Measure, Passage, PassageSpec
from wearout.analytic.passage._stage_sums import StageSums

_MOST_POINTS = 2e7


@dataclass(frozen=True)
class ContourPass:
    passage: Passage
    unresolved: Floats
    """The part of the log errors, of ``done`` and of ``measured``, that a wider band would remove."""
    interpolated: bool


def contour_pass(spec: PassageSpec, contour: Contour, spacing: float | None, budget: Budget) -> ContourPass:
    stage, points = spec.stage, len(contour.z)
    budget.spend(stage.law.work(points))
    transformer = _TransformCache(
        stage.transformer(contour, moment=spec.measure is Measure.FINISHED), stage.work(points), budget
    )
    sums = StageSums(spec, contour)
    # For each state, E[exp(−z·total so far); state], over exp(log_scale).
    paths, log_scale = np.ones((1, points), complex), 0.0
    u: Floats = np.zeros(1)
    interpolated = False
    for n in range(spec.stages):
        step = stage.factors.step(n, spec.stages, u, spacing, reuse=stage.work(points) > 20 * points)
        if len(step.u) * points > _MOST_POINTS:
            raise TooMuchWork
        budget.spend(6000 + points * (len(step.u) + step.work / 20) + 30_000 * (step.work > 0) + 10 * step.work)
        u, earlier, paths, interpolated = step.u, paths, step.carry(paths), interpolated or step.interpolated
        counted = paths if step.weighted is None else step.weigh(earlier)
        period = transformer(u, on_grid=step.interpolated)

        if spec.measure is Measure.WITHIN:
            measured, log_size = (counted * period.complement).sum(axis=0), log_scale + math.log(contour.unit)
        elif spec.measure is Measure.STARTED:
            means, top = _shares(stage.log_mean(u))
            measured, log_size = means @ counted, log_scale + top + math.log(stage.law.mean)
            if np.any(means * np.abs(paths[:, 0]) < 1e-290) and np.any(means < 1e-250):
                log_size = math.nan
        shares, top = _shares(period.log_scale)
        log_scale += top
        if spec.measure is Measure.FINISHED:
            measured, log_size = shares @ (counted * period.moment), log_scale + math.log(contour.unit)
        paths = paths * period.value
        peak = float((np.abs(paths[:, 0]) * shares).max())
        paths *= (shares / peak if peak > 1e-300 else 0 * shares)[:, None]
        log_scale += float(np.log(max(peak, 0)))

        sums.add(paths.sum(axis=0), log_scale, measured, log_size)
        # Chernoff's bound, which must not pass for zero when it underflows.
        kept = sums.significant_states(np.log(np.abs(paths[:, 1]) + 1e-300) + log_scale + contour.damping)
        if not kept.any():
            break
        if not kept.all():
            u, paths = u[kept], paths[kept]
    return ContourPass(*sums.finish(), interpolated)


def _shares(logs: Floats) -> tuple[Floats, float]:
    top = float(logs.max())
    return (np.exp(logs - top) if abs(top) < math.inf else 1.0 * (logs == top)), top


class _TransformCache:
    """Reuses transforms: with no trend the last stage's factors come again, and on a grid any earlier ones may."""

    def __init__(self, transformer: Transformer, work: float, budget: Budget) -> None:
        self._transformer, self._work, self._budget = transformer, work, budget
        self._u: Floats = np.array([np.inf])
        self._known: Transform | None = None

    def __call__(self, u: Floats, *, on_grid: bool) -> Transform:
        new = self._u[np.minimum(np.searchsorted(self._u, u), len(self._u) - 1)] != u
        self._budget.spend(self._work * new.sum())
        if self._known is None or new.all():
            self._u, self._known = u, self._transformer(u)
            return self._known
        if new.any():
            every = np.append(self._u, u[new])
            self._u, self._known = np.sort(every), stacked([self._known, self._transformer(u[new])])[np.argsort(every)]
        found = self._known[np.searchsorted(self._u, u)]
        if not on_grid:
            self._u, self._known = u, found
        return found
