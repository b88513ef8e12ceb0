"""The means of ``_case_means`` at all the points of a grid at once."""

import math
from collections.abc import Hashable
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from wearout.validation._measuring._case_means import PROBES, PROBES_OF_ONE_CASE, Cases
from wearout.validation._measuring._points import Points
from wearout.validation._measuring._sample_paths import Floats
from wearout.validation._measuring._systems import STAGES_AHEAD

_FEWEST_PROBES = 4


class CasesOfPoints(Cases):
    """The points with one N share out the test of linearity: each has its own few paths, and all must pass."""

    def __init__(self, points: Points, clock: str | None) -> None:
        def column(name: str, point: Any, stage: Any) -> Any:
            return points[point].column(clock or "", name, stage)

        self._limits, has_cases = len(points.limits), clock is not None and math.inf not in points.limits
        probes = max(math.ceil((PROBES if has_cases else PROBES_OF_ONE_CASE) / self._limits), _FEWEST_PROBES)
        lasts = tuple((points.N * has_cases).tolist())
        super().__init__(points.anywhere, clock or "operating", points.T, lasts, probes, column)
        self.points = points[np.tile(self._draws.point, 1 + 2 * probes)]
        """The test point of each path."""
        self.paths = _PathsOfPoints(self._drawn, self.points)
        self.known: dict[Hashable, Any] = {}

    def means(self, values: Any) -> Floats:
        found = super().means(values)
        by_limit = found.reshape(*found.shape[:-1], self._limits, -1)
        return np.asarray(by_limit + 0 * by_limit.sum(axis=-2, keepdims=True)).reshape(found.shape)


class _PathsOfPoints:
    """What ``Paths`` gives a formula, where each path has its own N and limit."""

    def __init__(self, drawn: Any, points: Points) -> None:
        self._points, self.Z = points, drawn.replacement
        times = {"operating": drawn.operating.T, "repair": drawn.repair.T}
        self._totals = cache(partial(_totals, times))
        self.X, self.Y = (partial(_at_stage, points, times.get, clock) for clock in times)
        self.L, self.M = (partial(_at_stage, points, self._totals, clock) for clock in times)

    def shocks(self, n: Any) -> float:
        return math.nan

    @property
    def failures(self) -> Any:
        return np.minimum((self._totals("operating") <= self._points.T).sum(axis=0), self._points.N)

    @property
    def repairs(self) -> Any:
        return np.minimum((self._totals("repair") <= self._points.T).sum(axis=0), self._points.N)


def _at_stage(points: Points, tables: Any, clock: str, n: Any) -> Floats:
    """The stage may be an array with further axes before that of the paths, and gives NaN where it is out of range."""
    table, n = tables(clock), np.atleast_1d(n)
    row = np.minimum(np.maximum(n, 1), len(table)) - 1
    found: Floats = table[row[..., 0]] if n.shape[-1] == 1 else table[row, np.arange(table.shape[1])]
    np.copyto(found, 0.0, where=n == 0)
    np.copyto(found, math.nan, where=(n < 0) | (n > np.minimum(points.N + STAGES_AHEAD, len(table))))
    return found


def _totals(times: dict[str, Floats], clock: str) -> Floats:
    """Row by row, which is several times as fast as ``cumsum`` down the columns."""
    totals = times[clock].copy()
    for before, row in pairwise(totals):
        row += before
    return totals


cases_of_points = lru_cache(maxsize=32)(CasesOfPoints)
