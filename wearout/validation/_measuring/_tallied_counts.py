"""The mean of a variable that reads one stage's count of shocks, from a tally of the counts in place of paths."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import WearoutError
from wearout.validation._evidence._statistics import Estimate
from wearout.validation._measuring._running_mean import RunningMean
from wearout.validation._measuring._sample_paths import checked_stage
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._user_functions import as_formula_error


class TalliedCounts:
    """It stands in for ``Paths``, with one path for each count that occurred."""

    def __init__(self, tally_of: Callable[[int], NDArray[np.int64]], stages: int, cycles: int) -> None:
        self._tally_of, self._stages, self._frequencies = tally_of, stages, np.array([cycles])

    def shocks(self, n: int) -> NDArray[np.int64]:
        stage = checked_stage(n, 1, self._stages)
        try:
            tally = self._tally_of(stage)
        except WearoutError as error:
            # It passes through the formula that read the stage, which is not to blame.
            raise NotApplicable(str(error)) from None
        counts = np.flatnonzero(tally).astype(np.int64)
        self._frequencies = tally[counts]
        return counts

    def average(self, variable: Callable[[Any, Symbols], Any], s: Symbols) -> Estimate:
        with as_formula_error():
            values = np.asarray(variable(self, s), float)
        return RunningMean.of_tally(np.broadcast_to(values, self._frequencies.shape), self._frequencies).estimate()
