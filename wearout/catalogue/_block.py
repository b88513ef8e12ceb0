"""Block replacement."""

from math import inf
from typing import Any

import wearout
from wearout.formulas import Distribution, criterion_rate, cycle_means, endless, renewals


@wearout.cycle
def block(c: Any, life: Distribution, planned: float, corrective: float, *, T: float = inf) -> None:
    """Replace every T, and at each failure in between.

    Parameters
    ----------
    life : distribution
        The life of a unit.
    planned, corrective : float
        The whole cost of a periodic replacement, and of one at failure.
    """
    latest = T * (1 + 1e-12)  # three lives of 0.1 end at T = 0.3
    while c.time + (period := c.draw(life)) <= latest:
        c.up(period)
        c.tally("failures")
        c.pay(corrective)
    c.up(max(T - c.time, 0.0))
    c.pay(planned)


@block.formula
def _formula(
    life: Distribution, planned: float, corrective: float, *, T: float, discount: float, horizon: float
) -> Any:
    if T == inf:
        # Each failure is then a renewal of the whole system.
        rate = criterion_rate(lambda t: corrective * life.cdf(t), 0, T, life, discount=discount, horizon=horizon)
        return endless(corrective, up=life.limited_mean(T), cost_rate=rate)
    units = renewals(life, T)
    rate = criterion_rate(
        lambda t: corrective * units.later(t), planned, T, discount=discount, horizon=horizon, breaks=units.breaks
    )
    failures = units.later(T)
    return cycle_means(planned, corrective * failures, up=T, failures=failures, cost_rate=rate)
