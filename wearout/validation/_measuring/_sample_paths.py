"""Simulated cycles, in the notation of the papers."""

from collections.abc import Callable, Mapping
from operator import index
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout.common._copies import changed
from wearout.model import Policy, WearoutError
from wearout.validation._measuring._stage_tables import DrawnTables, GivenTables, StageTables
from wearout.validation._measuring._symbols import NotApplicable, Symbols

Floats = NDArray[np.float64]


class NoExactMean(NotApplicable):
    """Only simulation can measure this variable."""


class Drawn(NamedTuple):
    """What ``Paths`` are read from."""

    tables: Mapping[str, StageTables]
    """By clock."""
    replacement: Floats
    stages: int

    @classmethod
    def of_arrays(cls, given: Any) -> "Drawn":
        """From ``operating`` and ``repair`` as arrays of cycles × stages, and ``replacement``."""
        tables = {clock: GivenTables.of_array(getattr(given, clock)) for clock in ("operating", "repair")}
        return cls(tables, given.replacement, given.operating.shape[1])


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

    _gives_copies = False

    def __init__(self, drawn: Any) -> None:
        self._tables, replacement, self._stages = drawn if isinstance(drawn, Drawn) else Drawn.of_arrays(drawn)
        self._limit: Any = np.inf
        self._n = 0
        self._deepest: dict[str, int] = {}
        """The last stage that has been read on each clock."""
        self.Z: Floats = replacement

    def X(self, n: Any) -> Floats:
        """The n-th operating time."""
        return self._read("operating", n, is_total=False)

    def Y(self, n: Any) -> Floats:
        """The n-th repair time."""
        return self._read("repair", n, is_total=False)

    def L(self, n: Any) -> Floats:
        """X₁ + … + Xₙ."""
        return self._read("operating", n, is_total=True)

    def M(self, n: Any) -> Floats:
        """Y₁ + … + Yₙ."""
        return self._read("repair", n, is_total=True)

    def shocks(self, n: int) -> Floats:
        """The shocks of stage n, the fatal one included."""
        tables = self._tables["operating"]
        if not isinstance(tables, DrawnTables):
            raise NoExactMean("it has a mean that only simulation can give, as the variable counts shocks")
        rows = tables.shocks(checked_stage(n, 1, self._stages))
        counts: Any = (rows[n - 1] if np.ndim(n) == 0 else _picked(np.stack(rows), n - 1)).astype(np.int64)
        return counts

    @property
    def failures(self) -> NDArray[np.intp]:
        """How many of L₁ … L_N are at most T."""
        return self._within_limit("operating")

    @property
    def repairs(self) -> NDArray[np.intp]:
        """How many of M₁ … M_N are at most U."""
        return self._within_limit("repair")

    def _within_limit(self, clock: str) -> NDArray[np.intp]:
        n = min(self._n, self._stages)
        within = self._tables[clock].totals(n)[1 : n + 1] <= self._limit
        return within.view(np.uint8).sum(axis=0, dtype=np.min_scalar_type(n)).astype(np.intp)

    def _read(self, clock: str, n: Any, *, is_total: bool) -> Floats:
        is_one = type(n) is int or np.ndim(n) == 0
        if is_one:
            self._deepest[clock] = max(n, self._deepest.get(clock, 0))
        tables = self._tables[clock]
        table = (tables.totals if is_total else tables.times)(checked_stage(n, 0, self._stages))
        if not is_one:
            return _picked(table, n)
        row: Floats = table[n]
        return row.copy() if self._gives_copies else row

    def _at(self, s: Symbols) -> "Paths":
        return changed(self, _limit=s.T, _n=s.N)

    def _for_user(self) -> "Paths":
        """All claims share the paths, and a user's function may write ``total += ...``."""
        return changed(self, _gives_copies=True, Z=self.Z.copy())

    def _samples(self, clock: str, name: str, n: int) -> Floats:
        """Per cycle, the variable whose mean is a column of the exact engine."""
        tables, n = self._tables[clock], checked_stage(n, 0, self._stages)
        if name == "mean":
            return tables.times(n)[n]
        if name == "capped":
            return np.minimum(tables.totals(n)[n], self._limit)
        within = tables.totals(n)[n - (name == "started")] <= self._limit
        return within.astype(float) if name == "done" else within * tables.times(n)[n]


def checked_stage(n: Any, first: int, last: int) -> int:
    """The deepest of the stages that are asked for."""
    least, most = (n.min(), n.max()) if isinstance(n, np.ndarray) else (n, n)
    if least < first or most > last:
        stage = least if least < first else most
        raise WearoutError(f"stage {stage} is read, but a simulated cycle has only the stages from {first} to N + 2")
    return index(most)


def _picked(table: NDArray[Any], rows: Any) -> NDArray[Any]:
    """Each column's entry in its own row."""
    places = np.multiply(rows, table.shape[1], dtype=np.intp) + np.arange(table.shape[1])
    return table.take(places)


class Sampled(Symbols):
    """Symbols that are averages over simulated cycles, with no help from the exact engine."""

    def __init__(self, s: Symbols, paths: Paths) -> None:
        super().__init__(s._system, s.T, s.N)
        self._paths = paths
        self._samples: dict[Any, Floats] = {}
        self._averages: dict[Any, float] = {}
        self._means_taken = 0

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
        self._means_taken += 1
        return self._average(self._means_taken, lambda: variable(self._paths))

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
        sampled._means_taken = 0
        values += (function(sampled) - centre) / step * (sampled._samples[key] - average)
        sampled._averages[key] = average
    return values
