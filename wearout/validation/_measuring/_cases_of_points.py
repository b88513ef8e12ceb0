"""The means of ``_case_means`` at all the points of a grid at once."""

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.validation._measuring._case_means import PROBES, PROBES_OF_ONE_CASE, Cases
from wearout.validation._measuring._points import Points
from wearout.validation._measuring._sample_paths import Drawn, Floats
from wearout.validation._measuring._stage_tables import StageTables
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

    def __init__(self, drawn: Drawn, points: Points) -> None:
        self._points, self._stages, self.Z = points, drawn.stages, drawn.replacement
        self._operating, self._repair = drawn.tables["operating"], drawn.tables["repair"]
        self._last = np.minimum(points.N + STAGES_AHEAD, drawn.stages)

    def X(self, n: Any) -> Floats:
        return self._at_stage(self._operating.times(self._stages), n)

    def Y(self, n: Any) -> Floats:
        return self._at_stage(self._repair.times(self._stages), n)

    def L(self, n: Any) -> Floats:
        return self._at_stage(self._operating.totals(self._stages), n)

    def M(self, n: Any) -> Floats:
        return self._at_stage(self._repair.totals(self._stages), n)

    def shocks(self, n: Any) -> float:
        return math.nan

    @property
    def failures(self) -> Any:
        return self._within_limit(self._operating)

    @property
    def repairs(self) -> Any:
        return self._within_limit(self._repair)

    def _within_limit(self, tables: StageTables) -> Any:
        return np.minimum((tables.totals(self._stages)[1:] <= self._points.T).sum(axis=0), self._points.N)

    def _at_stage(self, table: Floats, n: Any) -> Floats:
        """The stage may have further axes before that of the paths, and gives NaN where it is out of range."""
        n = np.atleast_1d(n)
        row = np.minimum(np.maximum(n, 0), self._stages)
        found: Floats = table[row[..., 0]] if n.shape[-1] == 1 else table[row, np.arange(table.shape[1])]
        if (is_amiss := (n < 0) | (n > self._last)).any():
            np.copyto(found, math.nan, where=is_amiss)
        return found


cases_of_points = lru_cache(maxsize=32)(CasesOfPoints)
