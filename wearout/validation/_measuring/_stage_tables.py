"""The periods of one clock, as tables by stage and cycle that are filled only as far as they are read."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import WearoutError
from wearout.validation._measuring._symbols import NotApplicable

Floats = NDArray[np.float64]

_LEAST_ROWS = 13


class StageTables(ABC):
    """Row 0 of a table is zeros. Its rows after the ``stages`` that were asked for may hold anything."""

    def __init__(self, cycles: int) -> None:
        self.cycles = cycles
        self._totals, self._totalled = _only_stage_0(cycles), 0

    @abstractmethod
    def times(self, stages: int) -> Floats: ...

    def totals(self, stages: int) -> Floats:
        if stages > self._totalled:
            times = self.times(stages)
            totals = self._totals = _with_room(self._totals, self._totalled, len(times))
            # Row by row, which is several times as fast as ``cumsum`` down the columns.
            for stage in range(self._totalled + 1, stages + 1):
                np.add(totals[stage - 1], times[stage], out=totals[stage])
            self._totalled = stages
        return self._totals


class GivenTables(StageTables):
    """``fill`` writes the times from stage 1 into the rows that it is given, if ever they are read."""

    def __init__(self, stages: int, cycles: int, fill: Callable[[Floats], object]) -> None:
        super().__init__(cycles)
        self._stages, self._fill = stages, fill

    @classmethod
    def of_array(cls, times: Floats) -> "GivenTables":
        """From cycles × stages."""
        return cls(times.shape[1], len(times), lambda rows: np.copyto(rows, times.T))

    @cached_property
    def _times(self) -> Floats:
        table = np.empty((self._stages + 1, self.cycles))
        table[0] = 0
        self._fill(table[1:])
        return table

    def times(self, stages: int) -> Floats:
        return self._times


class DrawnTables(StageTables):
    """From a ``sim.StageSampler``."""

    def __init__(self, sampler: Any, cycles: int) -> None:
        super().__init__(cycles)
        self._sampler, self._times = sampler, self._totals
        self._shocks: list[NDArray[Any]] = []

    def times(self, stages: int) -> Floats:
        if stages > len(self._shocks):
            self._draw(stages)
        return self._times

    def shocks(self, stages: int) -> list[NDArray[Any]]:
        """A row for each stage from 1."""
        self.times(stages)
        return self._shocks

    def _draw(self, stages: int) -> None:
        if stages >= len(self._times):
            self._times = _with_room(self._times, len(self._shocks), max(2 * stages, _LEAST_ROWS))
        try:
            for times, counts in self._sampler.draw_to(stages):
                self._shocks.append(counts)
                self._times[len(self._shocks)] = times
        except WearoutError as error:
            # It passes through the formula that read the stage, which is not to blame.
            raise NotApplicable(str(error)) from None


@lru_cache(maxsize=256)
def _only_stage_0(cycles: int) -> Floats:
    return np.broadcast_to(0.0, (1, cycles))


def _with_room(table: Floats, last: int, rows: int) -> Floats:
    """The table up to row ``last``, in one of at least so many rows."""
    if len(table) >= rows:
        return table
    larger = np.empty((rows, table.shape[1]))
    larger[: last + 1] = table[: last + 1]
    return larger
