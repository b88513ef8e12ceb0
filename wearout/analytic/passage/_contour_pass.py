"""One pass through the stages on one contour: multiply the transforms, then invert them all."""

from dataclasses import dataclass

import numpy as np

from wearout.analytic.laws._law import Transform
from wearout.analytic.laws._quadrature import stacked
from wearout.analytic.laws._stage import Transformer
from wearout.analytic.numerics._contour import Contour
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import Budget, TooMuchWork
from wearout.analytic.passage._products import Products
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
    products = Products(stage, contour, [spec.measure])
    u: Floats = np.zeros(1)
    interpolated = False
    for n in range(spec.stages):
        step = stage.factors.step(n, spec.stages, u, spacing, reuse=stage.work(points) > 20 * points)
        if len(step.u) * points > _MOST_POINTS:
            raise TooMuchWork
        budget.spend(6000 + points * (len(step.u) + step.work / 20) + 30_000 * (step.work > 0) + 10 * step.work)
        u, interpolated = step.u, interpolated or step.interpolated
        found = products.advance(step, transformer(u, on_grid=step.interpolated))
        sums.add(*found[None], *found[spec.measure])
        # Chernoff's bound, which must not pass for zero when it underflows.
        log_chances = np.log(np.abs(products.paths[:, 1]) + 1e-300) + products.log_scale + contour.damping
        kept = sums.significant_states(log_chances)
        if not kept.any():
            break
        if not kept.all():
            u, products.paths = u[kept], products.paths[kept]
    return ContourPass(*sums.finish(), interpolated)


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
