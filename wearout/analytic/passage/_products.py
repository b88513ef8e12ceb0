"""The transforms of the running total and of each period's measures: products over the stages, sums over the states."""

import math
from collections.abc import Iterable
from itertools import pairwise, takewhile

import numpy as np

from wearout.analytic.laws._law import Transform
from wearout.analytic.laws._stage import Stage
from wearout.analytic.laws._trend_factors import Step
from wearout.analytic.numerics._contour import Contour
from wearout.analytic.numerics._log_terms import Complexes, Floats, scaled
from wearout.analytic.passage._specification import Measure

Scaled = tuple[Complexes, float]
"""A transform over exp(log scale), and that log scale."""
Rows = dict[Measure | None, tuple[Complexes, Floats]]
"""The same with a row for each stage, by measure. None stands for the running total itself."""

_MANY_STATES = 20
_POINTS_AT_A_TIME = 40
_DIED_AWAY = 2e-17
"""Beside the foot of the line: all such points together add less than the rounding that is allowed for there."""


class Products:
    """Stage by stage, for factors that may be random."""

    def __init__(self, stage: Stage, contour: Contour, measures: Iterable[Measure]) -> None:
        self._stage, self._log_unit, self._measures = stage, math.log(contour.unit), set(measures)
        self.paths, self.log_scale = np.ones((1, len(contour.z)), complex), 0.0
        """For each state, E[exp(−z·total so far); state], over exp(log_scale)."""

    def advance(self, step: Step, period: Transform) -> dict[Measure | None, Scaled]:
        paths, found = step.carry(self.paths), dict[Measure | None, Scaled]()
        counted = paths if step.weighted is None else step.weigh(self.paths)
        ones = np.ones(len(paths))
        if Measure.WITHIN in self._measures:
            found[Measure.WITHIN] = _summed(ones, counted * period.complement), self.log_scale + self._log_unit
        if Measure.STARTED in self._measures:
            means, top = _shares(self._stage.log_mean(step.u))
            lost = means.min() < 1e-250 and np.any(means * np.abs(paths[:, 0]) < 1e-290)
            log_size = math.nan if lost else self.log_scale + top + math.log(self._stage.law.mean)
            found[Measure.STARTED] = _summed(means, counted), log_size
        shares, top = _shares(period.log_scale)
        self.log_scale += top
        if Measure.FINISHED in self._measures:
            found[Measure.FINISHED] = _summed(shares, counted * period.moment), self.log_scale + self._log_unit
        self.paths = paths * period.value
        peak = float((np.abs(self.paths[:, 0]) * shares).max())
        self.paths.view(float)[:] *= (shares / peak if peak > 1e-300 else 0 * shares)[:, None]
        self.log_scale += float(np.log(max(peak, 0)))
        return found | {None: (_summed(ones, self.paths), self.log_scale)}


def all_products(stage: Stage, contour: Contour, stages: int) -> Rows:
    """With no state left out or interpolated."""
    return (_over_states if stage.factors.is_random else _along_one_path)(stage, contour, stages)


def _over_states(stage: Stage, contour: Contour, stages: int) -> Rows:
    measures = [Measure.WITHIN, Measure.STARTED, Measure.FINISHED]
    products, transformer = Products(stage, contour, measures), stage.transformer(contour, moment=True)
    rows: Rows = {key: (np.zeros((stages, len(contour.z)), complex), np.empty(stages)) for key in (None, *measures)}
    steps = stage.factors.all_steps(stages)
    # The first stages have so few states that one call for all costs about as much as one for each.
    few = [step.u for step in takewhile(lambda step: len(step.u) < _MANY_STATES, steps)]
    first, ends = transformer(np.concatenate(few)), np.cumsum([0, *map(len, few)])
    for n, step in enumerate(steps):
        period = first[ends[n] : ends[n + 1]] if n < len(few) else transformer(step.u)
        for key, (transform, log_scale) in products.advance(step, period).items():
            rows[key][0][n, : len(transform)], rows[key][1][n] = transform, log_scale
        # No period's transform is larger than at the foot of the line, so what has died away stays so.
        if len(paths := products.paths) < _MANY_STATES:
            continue
        sample = np.abs(paths[:, 1::_POINTS_AT_A_TIME])
        last = np.flatnonzero(np.any(sample > _DIED_AWAY * sample[:, :1], axis=0)).max(initial=0)
        points = 2 + _POINTS_AT_A_TIME * (int(last) + 1)
        if points < paths.shape[1] and np.all(np.abs(paths[:, points:]) <= _DIED_AWAY * sample[:, :1]):
            products.paths = np.ascontiguousarray(paths[:, :points])
            transformer = stage.transformer(contour.first(points), moment=True)
    return rows


def _along_one_path(stage: Stage, contour: Contour, stages: int) -> Rows:
    transformer = stage.transformer(contour, moment=True)
    u = stage.extremes(stages)[0]
    period = transformer(u) if u.any() else transformer(u[:1])[np.zeros(stages, int)]
    assert period.moment is not None
    peaks = np.abs(period.value[:, 0])
    totals = np.ones((stages + 1, len(contour.z)), complex)
    totals[1:] = scaled(np.where(peaks > 1e-300, 1 / peaks, 0)[:, None], period.value)
    for before, row in pairwise(totals[1:]):
        row *= before
    log_scales = np.append(0.0, np.cumsum(period.log_scale + np.log(peaks)))
    log_sizes = log_scales[:-1] + math.log(contour.unit)
    return {
        None: (totals[1:], log_scales[1:]),
        Measure.WITHIN: (totals[:-1] * period.complement, log_sizes),
        Measure.FINISHED: (totals[:-1] * period.moment, log_sizes + period.log_scale),
    }


def _shares(logs: Floats) -> tuple[Floats, float]:
    top = float(np.maximum.reduce(logs))
    return (np.exp(logs - top) if abs(top) < math.inf else 1.0 * (logs == top)), top


def _summed(shares: Floats, rows: Complexes) -> Complexes:
    return np.asarray(shares @ rows.view(float)).view(complex)
