"""How the successive periods of a cycle come about: drawn directly, or ended by shocks."""

from dataclasses import dataclass
from typing import Any, ClassVar

from wearout.common._errors import ParameterError, non_negative, settle
from wearout.model._distributions import Distribution, as_distribution, may_be_zero
from wearout.model._trends import Trend, as_trend


@dataclass(frozen=True, init=False)
class Times:
    """Periods drawn from a distribution, and multiplied by the factors of a trend.

    Parameters
    ----------
    distribution : distribution
        One of wearout's, or a continuous one from ``scipy.stats``.
    trend : trend, optional
        Such as ``Geometric(1.1)``. If left out, every factor is 1.
    """

    distribution: Distribution
    trend: Trend

    def __init__(self, distribution: Any, trend: Trend | None = None) -> None:
        settle(self, distribution=as_distribution("distribution", distribution), trend=as_trend(trend))


@dataclass(frozen=True, init=False)
class Shocks:
    """Operating periods ended by shocks, which arrive ``interval`` apart and restart after each repair."""

    shocks: ClassVar[str]
    interval: Distribution
    threshold: float
    trend: Trend

    def __init__(self, interval: Any, threshold: float, trend: Trend | None = None) -> None:
        settle(
            self,
            interval=as_distribution("interval", interval),
            threshold=non_negative("threshold", threshold),
            trend=as_trend(trend),
        )
        if self.interval.mean == 0:
            raise ParameterError("interval", "must have a positive mean, or no time would ever pass")
        if may_be_zero(self.interval):
            raise ParameterError("interval", "must have only positive values, as shocks come one at a time")


@dataclass(frozen=True, init=False)
class DamagingShocks(Shocks):
    """Shocks that each do a random ``damage``."""

    damage: Distribution

    def __init__(self, interval: Any, damage: Any, threshold: float, trend: Trend | None = None) -> None:
        super().__init__(interval, threshold, trend)
        settle(self, damage=as_distribution("damage", damage))


class ExtremeShocks(DamagingShocks):
    """The system fails at the first shock whose damage exceeds the threshold.

    Parameters
    ----------
    interval : distribution
        The time between shocks.
    damage : distribution
        The damage that one shock does.
    threshold : float
        The threshold, before the trend is applied.
    trend : trend, optional
        Its factor for each stage multiplies the threshold.
    """

    shocks = "extreme"


class CumulativeShocks(DamagingShocks):
    """The system fails when the total damage since the last repair exceeds the threshold.

    Parameters
    ----------
    interval : distribution
        The time between shocks.
    damage : distribution
        The damage that one shock does.
    threshold : float
        The threshold, before the trend is applied.
    trend : trend, optional
        Its factor for each stage multiplies the threshold.
    """

    shocks = "cumulative"


class DeltaShocks(Shocks):
    """The system fails at the first interval between shocks that is no longer than the threshold.

    Parameters
    ----------
    interval : distribution
        The time between shocks.
    threshold : float
        The threshold, before the trend is applied.
    trend : trend, optional
        Its factor for each stage multiplies the threshold.
    """

    shocks = "delta"


Periods = Times | Shocks

MECHANISMS: dict[str, type[Shocks]] = {each.shocks: each for each in (ExtremeShocks, CumulativeShocks, DeltaShocks)}
