"""What makes a shock fatal. A new mechanism needs a branch in ``strike`` and an entry in ``MECHANISMS``."""

from typing import Any

import numpy as np

from wearout import model as m
from wearout.sim._jit import inlined
from wearout.sim._layout import Floats
from wearout.sim._tails import log_chance

DRAWN, EXTREME, CUMULATIVE, DELTA = range(4)


@inlined
def strike(mechanism: int, wear: float, interval: float, damage: float, threshold: float) -> tuple[float, bool]:
    """The stage's wear after a shock, and whether the shock is fatal. The threshold includes the slack for ties."""
    if mechanism == DELTA:
        return wear, interval <= threshold
    if mechanism == CUMULATIVE:
        return wear + damage, wear + damage > threshold
    return wear, damage > threshold


class Mechanism:
    """Rough figures for the warnings and refusals, as logarithms. By default, shocks are fatal independently."""

    code: int
    endless: str  # why a stage may never end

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


class Cumulative(Mechanism):
    code = CUMULATIVE
    endless = "the damage cannot be expected to add up to its threshold"

    def log_count(self, thresholds: Floats) -> Floats:
        one_blow, mean = super().log_count(thresholds), self.shocks.damage.mean
        return np.fmin(one_blow, np.log1p(thresholds / mean)) if 0 < mean < np.inf else one_blow

    def log_ends_within(self, thresholds: Floats, shocks: Floats | float) -> Floats:
        # Chernoff's bound for exponential intervals and damages.
        shortfall = np.maximum(np.exp(self.log_count(thresholds) / 2) - np.sqrt(shocks), 0)
        return np.fmax(super().log_ends_within(thresholds, shocks), -(shortfall**2))


class Delta(Mechanism):
    code = DELTA
    endless = "no interval can be expected to be within its threshold"

    def log_fatal(self, thresholds: Floats) -> Floats:
        return log_chance(self.shocks.interval, thresholds, above=False)


MECHANISMS: dict[type[m.Shocks], type[Mechanism]] = {
    m.ExtremeShocks: Extreme,
    m.CumulativeShocks: Cumulative,
    m.DeltaShocks: Delta,
}
