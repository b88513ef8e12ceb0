"""The running total of periods that have no density, as a list of every way in which it can come about."""

import numpy as np

from wearout.analytic._budget import charge_search
from wearout.analytic._stages import Stage
from wearout.analytic._terms import Floats
from wearout.model import TIE_SLACK

_MOST_PATHS = 3_000_000
_PATH_WORK = 20


class Paths:
    """Each path has a total so far, the logarithm ``u`` of its trend factor, and a chance."""

    def __init__(self, stage: Stage, stages: int) -> None:
        assert stage.law.atoms
        self._factors, (self._values, self._chances) = stage.factors, stage.law.atoms
        self._longest = stage.extremes(stages)[1]
        # The logarithm of the most that the periods after each stage can add, along the longest path.
        self._ahead = np.append(np.logaddexp.accumulate(self._longest[:0:-1])[::-1], -np.inf) + np.log(stage.law.high)
        self._stage, self._followed = -1, 0
        self.totals: Floats = np.zeros(1)
        self.u: Floats = np.zeros(1)
        self.chances: Floats = np.ones(1)

    def start_stage(self) -> bool:
        """Gives each path the factors of the next stage, unless that makes too many."""
        factors, self._stage = self._factors, self._stage + 1
        branches = factors.is_random and self._stage + factors.lead > 0
        self._followed += len(self.u) * len(self._values) * (len(factors.steps) if branches else 1)
        if self._followed > _MOST_PATHS:
            return False
        if branches:
            self.totals = np.repeat(self.totals, len(factors.steps))
            self.u = np.add.outer(self.u, factors.steps).ravel()
            self.chances = np.outer(self.chances, factors.chances).ravel()
        elif not factors.is_random:
            self.u = np.full_like(self.u, self._longest[self._stage])
        return True

    def keep(self, kept: np.ndarray) -> None:
        self.totals, self.u, self.chances = self.totals[kept], self.u[kept], self.chances[kept]

    def draw(self) -> tuple[Floats, Floats, Floats]:
        """Gives each path every value of the period. Returns the totals before it, its lengths, and their chances."""
        starts, periods = np.tile(self.totals, len(self._values)), np.exp(np.add.outer(np.log(self._values), self.u))
        periods = np.where(self._values[:, None] > 0, periods, 0).ravel()
        charge_search(_PATH_WORK * len(starts))
        self.totals, self.u = starts + periods, np.tile(self.u, len(self._values))
        self.chances = np.outer(self._chances, self.chances).ravel()
        return starts, periods, self.chances

    def merge(self, least: float, most: float) -> None:
        """Drops the paths that are past every limit. Those that can reach none need no total of their own."""
        self.keep(self.totals <= most * (1 + TIE_SLACK))
        lag = self.u - self._longest[self._stage] if self._factors.is_random else 0
        self.totals = np.where(self.totals + np.exp(self._ahead[self._stage] + lag) < least, 0.0, self.totals)
        keys = np.round(self.totals / most * 2.0**46)
        if self._factors.is_random:
            keys = keys + 1j * np.round(self.u * 2.0**44)
        _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
        self.totals, self.u = self.totals[first], self.u[first]
        self.chances = np.bincount(merged, self.chances).astype(float)
