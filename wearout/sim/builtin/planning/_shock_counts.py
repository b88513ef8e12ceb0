"""How many shocks a stage lasts. A new mechanism needs an entry in ``MECHANISMS``, and a branch in ``strike``."""

from typing import Any

import numpy as np

from wearout import model as m
from wearout.sim._arrays import Floats
from wearout.sim.builtin.kernel._records import CUMULATIVE, DELTA, EXTREME
from wearout.sim.variates._tails import log_chance


class Mechanism:
    """What the warnings and the fast method know, as logarithms. By default, shocks are fatal independently."""

    code: int
    endless: str  # why a stage may never end
    wears = False  # whether ``strike`` keeps a running wear
    count_is_exact = True  # whether ``log_count`` is; if not, the fast method plays every shock
    wear_worth = 0.0  # by how much a unit of wear shortens the mean of what is left of a stage
    can_skip = False  # whether ``skip_shocks`` can draw a whole stage at once

    def __init__(self, shocks: Any) -> None:
        self.shocks = shocks

    def log_fatal(self, thresholds: Floats) -> Floats:
        """The chance that the first shock is fatal."""
        return log_chance(self.shocks.damage, thresholds, above=True)

    def log_count(self, thresholds: Floats) -> Floats:
        """The mean number of shocks in a stage."""
        return -self.log_fatal(thresholds)

    def log_ends_within(self, thresholds: Floats, shocks: Floats | float) -> Floats:
        """The chance that a stage ends in the time that this many shocks take on average."""
        return np.minimum(np.log(shocks) + self.log_fatal(thresholds), 0)


class Extreme(Mechanism):
    code = EXTREME
    endless = "no damage can be expected to exceed its threshold"

    def __init__(self, shocks: m.ExtremeShocks) -> None:
        super().__init__(shocks)
        self.can_skip = isinstance(shocks.interval, m.Constant | m.Exponential | m.Gamma)


class Cumulative(Mechanism):
    code = CUMULATIVE
    endless = "the damage cannot be expected to add up to its threshold"
    wears = True

    def __init__(self, shocks: m.CumulativeShocks) -> None:
        super().__init__(shocks)
        self.count_is_exact = isinstance(shocks.damage, m.Constant | m.Exponential) and shocks.damage.mean > 0
        if self.count_is_exact and shocks.interval.mean < np.inf:
            self.wear_worth = shocks.interval.mean / shocks.damage.mean

    def log_count(self, thresholds: Floats) -> Floats:
        one_blow, mean = super().log_count(thresholds), self.shocks.damage.mean
        if not 0 < mean < np.inf:
            return one_blow
        if isinstance(self.shocks.damage, m.Constant):
            return np.log1p(np.floor(thresholds * (1 + m.TIE_SLACK) / mean))
        return np.fmin(one_blow, np.log1p(thresholds / mean))

    def log_ends_within(self, thresholds: Floats, shocks: Floats | float) -> Floats:
        # Chernoff's bound for exponential intervals and damages.
        shortfall = np.maximum(np.exp(self.log_count(thresholds) / 2) - np.sqrt(shocks), 0)
        return np.fmax(super().log_ends_within(thresholds, shocks), -(shortfall**2))


class Delta(Mechanism):
    code = DELTA
    endless = "no interval can be expected to be within its threshold"

    def __init__(self, shocks: m.DeltaShocks) -> None:
        super().__init__(shocks)
        self.can_skip = isinstance(shocks.interval, m.Constant | m.Exponential)

    def log_fatal(self, thresholds: Floats) -> Floats:
        return log_chance(self.shocks.interval, thresholds, above=False)


MECHANISMS: dict[type[m.Shocks], type[Mechanism]] = {
    m.ExtremeShocks: Extreme,
    m.CumulativeShocks: Cumulative,
    m.DeltaShocks: Delta,
}
