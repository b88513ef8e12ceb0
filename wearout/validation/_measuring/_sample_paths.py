"""Simulated cycles, in the notation of the papers."""

from collections.abc import Callable
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import WearoutError
from wearout.validation._measuring._symbols import Symbols

Floats = NDArray[np.float64]


class Paths:
    """Many simulated cycles that no policy has cut short. The audit hands them to an ``Expectation``.

    Each method gives one value for each cycle. A stage ``n`` counts from 1, and is a number or has one value for
    each cycle. Stage 0 takes no time.

    Parameters
    ----------
    drawn : object
        The simulator's sample paths.

    Attributes
    ----------
    Z : ndarray
        The replacement time of each cycle.

    Examples
    --------
    The chance that failure N comes within the working time T:

    >>> from wearout.validation import Expectation
    >>> chance = Expectation(lambda paths, s: paths.L(s.N) <= s.T, exact=lambda s: s.F(s.N), limit="T")
    """

    def __init__(self, drawn: Any) -> None:
        def by_stage(values: Any) -> Floats:
            table = np.zeros((values.shape[1] + 1, len(values)))
            table[1:] = values.T
            return table

        self._times = {"operating": by_stage(drawn.operating), "repair": by_stage(drawn.repair)}
        self._totals = {clock: times.cumsum(axis=0) for clock, times in self._times.items()}
        self._shocks = drawn.shocks
        self._limit, self._n = np.inf, 0
        self.Z: Floats = drawn.replacement

    def X(self, n: Any) -> Floats:
        """The n-th operating time."""
        return _row(self._times["operating"], n)

    def Y(self, n: Any) -> Floats:
        """The n-th repair time."""
        return _row(self._times["repair"], n)

    def L(self, n: Any) -> Floats:
        """X₁ + … + Xₙ."""
        return _row(self._totals["operating"], n)

    def M(self, n: Any) -> Floats:
        """Y₁ + … + Yₙ."""
        return _row(self._totals["repair"], n)

    def shocks(self, n: int) -> Floats:
        """The shocks of stage n, the fatal one included."""
        return _row(self._shocks.T, n - 1)

    @property
    def failures(self) -> NDArray[np.intp]:
        """How many of L₁ … L_N are at most T."""
        return (self._totals["operating"][1 : self._n + 1] <= self._limit).sum(axis=0)

    @property
    def repairs(self) -> NDArray[np.intp]:
        """How many of M₁ … M_N are at most U."""
        return (self._totals["repair"][1 : self._n + 1] <= self._limit).sum(axis=0)

    def _at(self, s: Symbols) -> "Paths":
        view = copy(self)
        view._limit, view._n = s.T, s.N
        return view

    def _samples(self, clock: str, name: str, n: int) -> Floats:
        """Per cycle, the variable whose mean is a column of the exact engine."""
        time, total = _row(self._times[clock], n), _row(self._totals[clock], n)
        if name == "mean":
            return time
        if name == "capped":
            return np.minimum(total, self._limit)
        within = (self._totals[clock][n - 1] if name == "started" else total) <= self._limit
        return np.where(within, 1.0 if name == "done" else time, 0.0)


def _row(table: Floats, n: Any) -> Floats:
    least, most = (n.min(), n.max()) if isinstance(n, np.ndarray) else (n, n)
    if least < 0 or most >= len(table):
        raise WearoutError("a simulated cycle has only the stages from 0 to N + 2")
    return table[n] if np.ndim(n) == 0 else table[n, np.arange(table.shape[1])]


class _Sampled(Symbols):
    """Symbols that are averages over simulated cycles, with no help from the exact engine."""

    def __init__(self, s: Symbols, paths: Paths) -> None:
        super().__init__(s._system, s.T, s.N)
        self._paths = paths
        self._averages: dict[tuple[str, str, int], float] = {}

    def stage(self, n: int) -> Symbols:
        raise WearoutError("s.stage cannot be simulated: use an Expectation of the path's X(n)")

    def _value(self, clock: str, name: str, n: int) -> float:
        if (clock, name, n) not in self._averages:
            self._averages[clock, name, n] = float(self._paths._samples(clock, name, n).mean())
        return self._averages[clock, name, n]


def linearised(function: Callable[[Symbols], float], s: Symbols, paths: Paths) -> Floats:
    """The delta method: values whose mean is the function of the sample's averages, and whose spread is its error."""
    sampled = _Sampled(s, paths)
    centre = function(sampled)
    values = np.full(len(paths.Z), float(centre))
    for key, average in list(sampled._averages.items()):
        step = 1e-6 * abs(average) or 1e-9
        sampled._averages[key] = average + step
        values += (function(sampled) - centre) / step * (paths._samples(*key) - average)
        sampled._averages[key] = average
    return values
