"""Simulated cycles, in the notation of the papers."""

from collections.abc import Callable
from copy import copy
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import Policy, WearoutError
from wearout.validation._measuring._symbols import NotApplicable, Symbols

Floats = NDArray[np.float64]


class NoExactMean(NotApplicable):
    """Only simulation can measure this variable."""


class _OnDemand(dict[str, Floats]):
    """A table for each clock, made when it is first read."""

    def __init__(self, make: Callable[[str], Floats]) -> None:
        self._make = make

    def __missing__(self, clock: str) -> Floats:
        return self.setdefault(clock, self._make(clock))


def _by_stage(values: Floats) -> Floats:
    table = np.zeros((values.shape[1] + 1, len(values)))
    table[1:] = values.T
    return table


def _running_totals(times: Floats) -> Floats:
    """Row by row, which is several times as fast as ``cumsum`` down the columns."""
    totals = times.copy()
    for before, row in pairwise(totals):
        row += before
    return totals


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
        times = self._times = _OnDemand(lambda clock: _by_stage(getattr(drawn, clock)))
        self._totals = _OnDemand(lambda clock: _running_totals(times[clock]))
        self._shocks = drawn.shocks
        self._limit, self._n = np.inf, 0
        self._deepest: dict[str, int] = {}
        """The last stage that has been read on each clock."""
        self.Z: Floats = drawn.replacement

    def X(self, n: Any) -> Floats:
        """The n-th operating time."""
        return self._read(self._times, "operating", n)

    def Y(self, n: Any) -> Floats:
        """The n-th repair time."""
        return self._read(self._times, "repair", n)

    def L(self, n: Any) -> Floats:
        """X₁ + … + Xₙ."""
        return self._read(self._totals, "operating", n)

    def M(self, n: Any) -> Floats:
        """Y₁ + … + Yₙ."""
        return self._read(self._totals, "repair", n)

    def shocks(self, n: int) -> Floats:
        """The shocks of stage n, the fatal one included."""
        if self._shocks is None:
            raise NoExactMean("it has a mean that only simulation can give, as the variable counts shocks")
        counts: Any = _row(self._shocks.T, n - 1).astype(np.int64)
        return counts

    @property
    def failures(self) -> NDArray[np.intp]:
        """How many of L₁ … L_N are at most T."""
        return (self._totals["operating"][1 : self._n + 1] <= self._limit).sum(axis=0)

    @property
    def repairs(self) -> NDArray[np.intp]:
        """How many of M₁ … M_N are at most U."""
        return (self._totals["repair"][1 : self._n + 1] <= self._limit).sum(axis=0)

    def _read(self, tables: dict[str, Floats], clock: str, n: Any) -> Floats:
        if type(n) is int or np.ndim(n) == 0:
            self._deepest[clock] = max(n, self._deepest.get(clock, 0))
        return _row(tables[clock], n)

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
    return table[n] if type(n) is int or np.ndim(n) == 0 else table[n, np.arange(table.shape[1])]


class Redrawn:
    """Sample paths that keep their shock counts, which take little room, and draw their times again if asked."""

    def __init__(self, draw: Callable[[], Any]) -> None:
        self._draw, self._drawn = draw, draw()
        counts = self._drawn.shocks
        self.shocks = counts.astype(np.min_scalar_type(counts.max()), order="F")
        self.replacement = self._drawn.replacement

    def __getattr__(self, clock: str) -> Any:
        self._drawn = self._drawn or self._draw()
        return getattr(self._drawn, clock)

    def forget_times(self) -> None:
        self._drawn = None


class Sampled(Symbols):
    """Symbols that are averages over simulated cycles, with no help from the exact engine."""

    def __init__(self, s: Symbols, paths: Paths) -> None:
        super().__init__(s._system, s.T, s.N)
        self._paths = paths
        self._samples: dict[Any, Floats] = {}
        self._averages: dict[Any, float] = {}
        self._means_taken: list[Any] = []

    def stage(self, n: int) -> Symbols:
        raise WearoutError("s.stage cannot be simulated: use an Expectation of the path's X(n)")

    def _average(self, key: Any, samples: Callable[[], Any]) -> float:
        if key not in self._averages:
            self._samples[key] = np.broadcast_to(np.asarray(samples(), float), self._paths.Z.shape)
            self._averages[key] = float(self._samples[key].mean())
        return self._averages[key]

    def _value(self, clock: str, name: str, n: int) -> float:
        return self._average((clock, name, n), lambda: self._paths._samples(clock, name, n))

    def _average_of(self, variable: Callable[[Paths], Any]) -> float:
        """A function takes its means in the same order each time, so their places tell them apart."""
        self._means_taken.append(variable)
        return self._average(len(self._means_taken), lambda: variable(self._paths))

    def _cost_rate(self, policy: Policy) -> float:
        kind, n, delay = policy.kind, int(policy.n), self.model.delay
        if kind == "Ue" or (kind != "N" and (delay or self.cf)):
            raise NotApplicable(f"the cost rate of {kind},N is not simulated inside a formula on this model")
        if kind == "N":
            up, down = self.sum(1, n, self.lam), self.sum(1, n - 1, self.mu)
        elif kind in ("T", "T+"):
            up = self.capped_L(n) if kind == "T" else self.sum(1, n, self.started_X)
            down = self.sum(1, n - 1, lambda k: self.mu(k) * self.F(k))
        else:
            up = self.sum(1, n, lambda k: self.lam(k) * self.G(k - 1))
            down = self.capped_M(n - 1) if kind == "U" else self.sum(1, n - 1, self.finished_Y)
        waiting = (n - 1) * self.wait if delay else 0
        charges = self.R + n * self.cf + self.cp * self.tau + (self.cw * waiting if delay else 0)
        return (self.c * down - self.r * up + charges) / (up + down + waiting + self.tau)


def linearised(function: Callable[[Symbols], float], s: Symbols, paths: Paths) -> Floats:
    """The delta method: values whose mean is the function of the sample's averages, and whose spread is its error."""
    sampled = Sampled(s, paths)
    centre = function(sampled)
    values = np.full(len(paths.Z), float(centre))
    for key, average in list(sampled._averages.items()):
        step = 1e-6 * abs(average) or 1e-9
        sampled._averages[key] = average + step
        sampled._means_taken.clear()
        values += (function(sampled) - centre) / step * (sampled._samples[key] - average)
        sampled._averages[key] = average
    return values
