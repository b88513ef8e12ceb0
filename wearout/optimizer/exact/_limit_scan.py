"""Scans every range of limits that could hold a better policy, more finely where the times vary little."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.analytic.laws._stage import DrawnStage
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.stages._means import stage_means
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import Model, Times
from wearout.model._policy import CLOCKS
from wearout.optimizer.exact._cost_surface import BLOCK, CostSurface
from wearout.optimizer.exact._objective import Candidate

FINEST = 1e-11
_COARSEST = BLOCK / 14
_FAR, _FARTHEST = 25.0, 300.0
_MOST_ROUNDS = 40
_CELLS_A_ROUND = 24


@dataclass(frozen=True)
class LimitScales:
    """Logarithms of limits: the bulk of the watched total lies between ``low`` and ``high``."""

    low: float
    centre: float
    high: float
    resolution: float
    """The widest cell in which no dip can hide."""

    @classmethod
    def of(cls, model: Model, kind: str, n: int) -> "LimitScales":
        clock = CLOCKS[kind]
        stage = stage_of(getattr(model, clock), clock)
        law, means = stage.law, stage_means(model, clock, max(n - (clock == "repair"), 1))
        first = float(means[0]) if means[0] < math.inf else float(law.quantile(np.array([0.5]))[0])
        total = min(float(np.nansum(means)), first * (1e9 if means[0] < math.inf else n))
        drawn = isinstance(stage, DrawnStage)
        low = first / (10 if law.variation <= 1 else 100) if drawn else max(min(first / 10, law.mean / 2), first / 1e3)
        # A sum of k times has features as narrow as their relative spread over √k.
        terms = n if drawn else max(total / law.mean, 1)
        resolution = max(law.variation / math.sqrt(terms) / 2, 0.02 if law.variation > 0.5 else FINEST)
        if law.atoms and law.variation > 0:
            low, resolution = min(low, law.atoms[0][law.atoms[0] > 0][0] / 2), FINEST
        return cls(math.log(low), math.log(total), math.log(30 * total), min(resolution, _COARSEST))

    def widest(self, start: float, end: float) -> float:
        """Outside the bulk a curve only creeps towards its end value, so cells may widen with their distance."""
        distance = max(self.low - end, start - self.high)
        return self.resolution if distance < 0 else 0.5 + 0.7 * distance


def scan_limits(surface: CostSurface, scales: LimitScales, incumbent: Candidate | None, failures: float) -> float:
    """Returns the gain that could still hide in cells left unresolved. With no cap on N, nothing bounds the last
    cell, so the limits rise until a cycle has ``failures`` failures and the best is behind."""
    objective = surface.objective
    surface.add(np.exp(scales.centre + np.linspace(-BLOCK / 2, BLOCK / 2, 15)))
    for round_ in range(_MOST_ROUNDS + 1):
        own = surface.best()
        best = objective.simplest(incumbent, own)
        gains = surface.possible_gains(best).max(axis=1)
        leader = own.limit if own and best is own else math.nan
        if surface.cap == math.inf:
            gains[-1] = math.inf if surface.failures[-2, 0] < failures or leader == surface.limits[-2] else 0
        y, unknown = np.log(surface.limits), np.asarray(np.isnan(surface.cost_rate).all(axis=1))
        wanted, left = [], 0.0
        for cell in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]:
            start, end = float(y[cell]), float(y[cell + 1])
            points: Floats = np.empty(0)
            if cell == 0 and (not unknown[1] or end > scales.low):
                leads = leader == surface.limits[1] and not is_free_and_instant(objective.model)
                points = _outward(scales, end, -1, leads)
            elif end == math.inf and not unknown[cell]:
                points = _outward(scales, start, 1, leader == surface.limits[cell])
            elif end - start < math.inf and not (unknown[cell] and unknown[cell + 1]):
                points = _within(scales, start, end)
            if len(points):
                wanted.append(points)
                left = max(left, gains[cell])
            if len(wanted) == _CELLS_A_ROUND:
                break
        if not wanted or round_ == _MOST_ROUNDS or len(y) > min(max(300, 2e6 / len(surface.caps)), 5000):
            break
        surface.add(np.exp(np.concatenate(wanted)))
    return left


def is_free_and_instant(model: Model) -> bool:
    return model.costs.replacement == 0 and model.replacement.mean == 0


def least_time(model: Model) -> float:
    operating = model.operating
    return (operating.distribution if isinstance(operating, Times) else operating.interval)._least


def _outward(scales: LimitScales, edge: float, sign: int, leads: bool) -> Floats:
    distance = edge - scales.high if sign > 0 else scales.low - edge
    if distance < 0:
        return edge + sign * np.linspace(0, BLOCK, 15)[1:]
    if distance > (_FARTHEST if leads else _FAR):
        return np.empty(0)
    return np.array([edge + sign * (0.5 + 0.7 * distance)])


def _within(scales: LimitScales, start: float, end: float) -> Floats:
    parts = min(math.ceil((end - start) / scales.widest(start, end) - 1e-3), 16)
    return np.linspace(start, end, max(parts, 1) + 1)[1:-1]
