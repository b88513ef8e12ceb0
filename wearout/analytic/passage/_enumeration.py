"""The running total of periods that have no density, as a list of every way in which it can come about."""

import math

import numpy as np
from scipy import special

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.numerics._log_terms import Floats, Terms, log_product, log_tails
from wearout.analytic.numerics._work_limits import charge_search
from wearout.analytic.passage._specification import Measure, PassageSpec
from wearout.model import TIE_SLACK, NoTrend

_MOST_PATHS = 3_000_000
_PATH_WORK = 20


class Paths:
    """Each path has a total so far, the logarithm ``u`` of its trend factor, and a chance."""

    def __init__(self, stage: Stage, stages: int) -> None:
        assert stage.law.atoms
        self._factors, (self._values, self._chances) = stage.factors, stage.law.atoms
        self._longest = stage.extremes(stages)[1]
        # The logarithm of the most that the periods after each stage can add, along the longest path.
        self._ahead = log_tails(self._longest[1:]) + np.log(stage.law.high)
        self._stage, self._followed = -1, 0
        self.totals: Floats = np.zeros(1)
        self.u: Floats = np.zeros(1)
        self.chances: Floats = np.ones(1)
        self.weights: Floats = np.ones(1)
        """Of the state that each path is in."""

    def start_stage(self) -> bool:
        """Gives each path the factors of the next stage, unless that makes too many."""
        factors, self._stage = self._factors, self._stage + 1
        branches = factors.is_random and self._stage + factors.lead > 0
        self._followed += len(self.u) * len(self._values) * (len(factors.steps) if branches else 1)
        if self._followed > _MOST_PATHS:
            return False
        self.weights = np.full_like(self.u, factors.first_weight)
        if branches:
            self.weights = np.tile(
                np.ones_like(factors.steps) if factors.weights is None else factors.weights, len(self.u)
            )
            self.totals = np.repeat(self.totals, len(factors.steps))
            self.u = np.add.outer(self.u, factors.steps).ravel()
            self.chances = np.outer(self.chances, factors.chances).ravel()
        elif not factors.is_random:
            self.u = np.full_like(self.u, self._longest[self._stage])
        return True

    def keep(self, kept: np.ndarray) -> None:
        self.totals, self.u, self.chances = self.totals[kept], self.u[kept], self.chances[kept]
        self.weights = self.weights[kept]

    def draw(self) -> tuple[Floats, Floats, Floats]:
        """Gives each path every value of the period. Returns the totals before it, its lengths, and their chances."""
        starts, periods = np.tile(self.totals, len(self._values)), np.exp(np.add.outer(np.log(self._values), self.u))
        periods = np.where(self._values[:, None] > 0, periods, 0).ravel()
        charge_search(_PATH_WORK * len(starts))
        self.totals, self.u = starts + periods, np.tile(self.u, len(self._values))
        self.chances = np.outer(self._chances, self.chances).ravel()
        self.weights = np.tile(self.weights, len(self._values))
        return starts, periods, self.chances

    def merge(self, least: float, most: float) -> None:
        """Drops the paths that are past every limit. Those that can reach none need no total of their own."""
        self.keep(self.totals <= most * (1 + TIE_SLACK))
        lag = self.u - self._longest[self._stage] if self._factors.is_random else 0
        self.totals = np.where(self.totals + np.exp(self._ahead[self._stage] + lag) < least, 0.0, self.totals)
        keys: np.ndarray = np.round(self.totals / most * 2.0**46)
        if self._factors.is_random:
            keys = keys + 1j * np.round(self.u * 2.0**44)
        _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
        self.totals, self.u = self.totals[first], self.u[first]
        self.chances = np.bincount(merged, self.chances).astype(float)


def smoothing_error(spec: PassageSpec, done: Terms, band: float) -> Floats:
    """The log errors, of ``done`` and of ``measured``, from inverting where there are too many paths to list.

    An inversion smooths over the paths that end close to the limit, and no comparison of filters shows their steps.
    They add up like noise: as the root of the sum of their squared chances.
    """
    stage, law = spec.stage, spec.stage.law
    whole = stage.lattice and band >= math.pi * (spec.limits.max() / stage.lattice + 1)
    if not isinstance(stage, DrawnStage) or law.atoms is None or law.variation == 0 or whole:
        return np.full((2, *done.log_value.shape), -np.inf)
    chances, n = law.atoms[1], np.arange(1, len(done) + 1)[:, None]
    # With no trend, the same values in any order make one step.
    orders = special.gammaln(n + 1) if stage.factors.trend == NoTrend() else 0
    tail = np.minimum(done.log_most, np.log(-np.expm1(np.minimum(done.log_least, 0))))
    paired, largest = n * math.log(chances @ chances), n * math.log(chances.max())
    if stage.factors.is_random:
        states = np.bincount(np.unique(stage.factors.steps, return_inverse=True)[1], stage.factors.chances)
        paired, largest = paired + (n - 1) * math.log(states @ states), largest + (n - 1) * math.log(states.max())
    squares = np.minimum(paired, largest + tail) + orders
    nearby = tail + np.log(np.minimum(40 * np.sqrt(n) / min(law.variation, 1) / band, 1))
    steps = np.minimum(math.log(3) + (squares + nearby) / 2, nearby)
    # A period's measure turns on the total before it, too.
    either = np.logaddexp(steps, np.vstack([np.full_like(steps[:1], -np.inf), steps[:-1]]))
    smoothed = np.log(np.minimum(40 * spec.limits.max() / band, np.exp(spec.log_sizes)))
    sizes = smoothed if spec.measure is Measure.WITHIN else spec.log_sizes
    return np.stack([steps, log_product(either, sizes[:, None])])
