"""The periods of one clock, as tables by stage and cycle that are filled only as far as they are read."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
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
        self._totals, self._totalled = np.zeros((1, cycles)), 0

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
    """From an array of cycles × stages."""

    def __init__(self, times: Floats) -> None:
        super().__init__(len(times))
        self._given = times

    @cached_property
    def _times(self) -> Floats:
        table = np.zeros((self._given.shape[1] + 1, self.cycles))
        table[1:] = self._given.T
        return table

    def times(self, stages: int) -> Floats:
        return self._times


class DrawnTables(StageTables):
    """From a ``sim.StageSampler``, which ``start`` makes with the same seed each time."""

    def __init__(self, start: Callable[[], Any], cycles: int, *, keeps_times: bool) -> None:
        super().__init__(cycles)
        self._start, self._keeps_times = start, keeps_times
        self._sampler: Any = None
        self._times, self._timed = self._totals, 0
        self._shocks: list[NDArray[Any]] = []

    def times(self, stages: int) -> Floats:
        if stages > self._timed:
            if self._sampler and self._sampler.stages > self._timed:
                self._sampler = None
            self._draw(stages, keeps_times=True)
        return self._times

    def shocks(self, stages: int) -> list[NDArray[Any]]:
        """A row for each stage from 1."""
        if stages > len(self._shocks):
            self._draw(stages, keeps_times=self._keeps_times or self._timed > 0)
        return self._shocks

    def forget_times(self) -> None:
        """The counts of shocks take little room, and are kept."""
        self._sampler, self._timed, self._totalled = None, 0, 0
        self._times = self._totals = np.zeros((1, self.cycles))

    def _draw(self, stages: int, *, keeps_times: bool) -> None:
        sampler = self._sampler = self._sampler or self._start()
        if keeps_times and stages >= len(self._times):
            self._times = _with_room(self._times, self._timed, max(2 * stages, _LEAST_ROWS))
        try:
            for times, counts in sampler.draw_to(stages, counts_only=not keeps_times):
                if keeps_times:
                    self._times[sampler.stages], self._timed = times, sampler.stages
                if sampler.stages > len(self._shocks):
                    self._shocks.append(counts)
        except WearoutError as error:
            # It passes through the formula that read the stage, which is not to blame.
            raise NotApplicable(str(error)) from None


def _with_room(table: Floats, last: int, rows: int) -> Floats:
    """The table up to row ``last``, in one of at least so many rows."""
    if len(table) >= rows:
        return table
    larger = np.empty((rows, table.shape[1]))
    larger[: last + 1] = table[: last + 1]
    return larger
