"""Many test points of one system as arrays, for a formula that is evaluated at all of them at once."""

import math
from typing import Any

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.common._copies import changed
from wearout.validation._measuring._distribution_functions import period_values
from wearout.validation._measuring._symbols import ALONE, Symbols, is_accurate
from wearout.validation._measuring._systems import STAGES_AHEAD, System


class Points:
    """Every limit with every N, the limit changing slowest."""

    def __init__(self, system: System, limits: tuple[float, ...]) -> None:
        self.limits, counts = limits, np.arange(1, system._most_n + 1)
        self.anywhere = Symbols(system, math.inf, system._most_n)
        """For the symbols that no limit and no N changes."""
        self._rows, self.N = np.repeat(np.arange(len(limits)), len(counts)), np.tile(counts, len(limits))
        self.T = self.U = np.array(limits)[self._rows]
        self._tables: dict[tuple[str, str, int], Floats] = {}

    def __getitem__(self, places: Any) -> "Points":
        limits = self.T[places]
        return changed(self, _rows=self._rows[places], N=self.N[places], T=limits, U=limits)

    def column(self, clock: str, name: str, n: Any) -> Floats:
        """What ``Symbols`` reads of stage n at each point, and NaN where it has no value or n is too far ahead."""
        # Few formulas look ahead, and on a multistate trend the last stages cost the most.
        key = clock, name, self.anywhere.N + STAGES_AHEAD * bool(np.max(n) > self.anywhere.N)
        if (table := self._tables.get(key)) is None:
            table = self._tables[key] = self._table(*key)
        return np.asarray(table[self._rows, np.minimum(np.maximum(n, -1), table.shape[1] - 1)])

    def _table(self, clock: str, name: str, stages: int) -> Floats:
        system = self.anywhere._system
        if clock in ALONE:
            values, errors = np.stack([self._of_period(ALONE[clock], name, n + 1) for n in range(stages)], axis=-1)
        else:
            values, errors = (each[:, :stages] for each in system._exact.table(clock, name, self.limits, stages))
        table = np.full((len(self.limits), stages + 2), math.nan)
        table[:, 0] = math.nan if clock in ALONE else name == "done"
        table[:, 1:-1] = np.where(is_accurate(name, values, errors, np.array(self.limits)[:, None]), values, math.nan)
        return table

    def _of_period(self, clock: str, name: str, n: int) -> Floats:
        return period_values(getattr(self.anywhere.model, clock), clock, name, self.limits, n)
