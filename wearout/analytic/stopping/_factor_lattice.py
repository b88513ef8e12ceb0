"""The factors that one kind of period can have at each stage, and the period's law at each."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from wearout import model as m
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import TooMuchWork
from wearout.analytic.stages._mechanisms import stage_of
from wearout.analytic.stopping._time_on_test import Cut, of_distribution, of_shocks

_LONGEST = 300.0
"""The logarithm of a factor, or of a mean, past which a stage is not followed."""
_MOST_INVERSIONS = 200


class Nodes(NamedTuple):
    log_factors: Floats
    log_scales: Floats
    """Of the period's mean, over that of its distribution or of an interval between shocks."""
    transition: Floats
    """The chances of coming here, with a column for each node of the stage before."""


class Lattice:
    """Every factor that can occur, or a grid of about ``width`` where there are more."""

    def __init__(self, periods: m.Periods, clock: str, width: int) -> None:
        self._periods, self._width, self._stage = periods, width, stage_of(periods, clock)
        self._inverted: set[float] = set()
        self.stages: list[Nodes] = []
        self.exact_stages = math.inf
        base = periods.interval if isinstance(periods, m.ExtremeShocks) else periods.distribution  # type: ignore[union-attr]
        # A geometric number of exponential intervals is exponential.
        self.is_scaled = isinstance(periods, m.Times) or isinstance(base, m.Exponential)
        self.curve = of_distribution(base) if self.is_scaled else None
        self._base_mean = base.mean
        self.is_listed, self.is_random = isinstance(periods.trend, m.Explicit), self._stage.factors.is_random
        self.is_level = not (self.is_listed or (base.mean and np.any(self._stage.factors.extremes(3))))

    def reach(self, stages: int) -> int:
        """List this many stages, or as many as there are, and say how many that is."""
        trend = self._periods.trend
        most = len(trend.factors) if isinstance(trend, m.Explicit) else m.MAX_FAILURES
        while len(self.stages) < min(stages, most):
            before = self.stages[-1].log_factors if self.stages else np.zeros(1)
            step = self._stage.factors.step(len(self.stages), most, before, None)
            u, transition = step.u, np.ones((1, 1)) if step.transition is None else step.transition
            if len(u) > self._width:
                self.exact_stages = min(self.exact_stages, len(self.stages))
                u, shares = _on_grid(u, self._width)
                transition = shares @ transition
            u = np.maximum(u, -_LONGEST) if self._base_mean else np.clip(u, -_LONGEST, _LONGEST)
            log_scales = self._stage.log_mean(u)
            if log_scales.max() > _LONGEST:
                break
            dense = transition.toarray() if sparse.issparse(transition) else transition  # type: ignore[union-attr]
            self.stages.append(Nodes(np.minimum(u, _LONGEST), log_scales, dense))
        return min(len(self.stages), stages)

    def best(self, stage: int, rate: float, payoff: Floats, *, polish: bool) -> Cut:
        """``payoff`` has a row for each node."""
        scales = np.exp(self.stages[stage].log_scales)[:, None]
        if self.curve:
            limits, time, ends = self.curve.best(rate * scales, payoff, polish=polish)
            return Cut(limits * scales, time * scales, ends)
        found = np.array(self.at(stage, np.full(payoff.shape, math.inf)))
        # Where time and the failure both pay, no limit does, and no inversion is needed.
        for node in np.flatnonzero((payoff > 0).any(axis=1) | (rate > 0)):
            u = round(float(self.stages[stage].log_factors[node]), 11)
            self._inverted.add(u)
            if len(self._inverted) > _MOST_INVERSIONS:
                raise TooMuchWork
            found[:, node] = of_shocks(self._periods, u).best(np.array(rate), payoff[node], polish=False)
        return Cut(*found)

    def at(self, stage: int, limits: Floats) -> Cut:
        nodes = self.stages[stage]
        scales = np.exp(nodes.log_scales)[:, None]
        if self.curve:
            _, time, ends = self.curve.at(limits / scales)
            return Cut(limits, time * scales, ends)
        found = np.array([limits, np.where(limits > 0, self._base_mean * scales, 0), limits > 0])
        for node in np.flatnonzero(((limits > 0) & (limits < math.inf)).any(axis=1)):
            found[:, node] = of_shocks(self._periods, round(float(nodes.log_factors[node]), 11)).at(limits[node])
        return Cut(*found)

    @property
    def accuracy(self) -> tuple[float, float]:
        """The tolerance and the floor of the curves in use."""
        curves = [self.curve] if self.curve else [of_shocks(self._periods, u) for u in self._inverted]
        return max(((each.tolerance, each.floor) for each in curves), default=(1e-12, 0.0))


def _on_grid(u: Floats, width: int) -> tuple[Floats, sparse.csr_array]:
    """Shares each factor between its neighbours so as to keep its mean. Stages have their grids in common."""
    spacing = 2.0 ** math.ceil(math.log2(np.ptp(u) / (width - 2)))
    cells = np.floor(u / spacing)
    upper = np.expm1(u - cells * spacing) / math.expm1(spacing)
    grid, rows = np.unique(np.concatenate([cells, cells + 1]), return_inverse=True)
    entries = np.concatenate([1 - upper, upper]), (rows, np.tile(np.arange(len(u)), 2))
    return grid * spacing, sparse.csr_array(entries, (len(grid), len(u)))
