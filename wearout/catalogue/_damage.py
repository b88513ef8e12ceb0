"""Cumulative damage."""

from math import inf
from typing import Any

import numpy as np

import wearout
from wearout.formulas import Distribution, cycle_means, integrate, sums


@wearout.cycle
def damage(
    c: Any, interval: Distribution, damage: Distribution, threshold: float, planned: float, corrective: float,
    *, T: float = inf, N: int | float = inf, Z: float = inf,
) -> str:  # fmt: skip
    """Replace when the total damage passes the threshold, or else at age T, at shock N, or when it passes Z.

    Parameters
    ----------
    interval, damage : distribution
        The time between shocks, and the damage that each does.
    threshold : float
        The unit fails when the total damage exceeds this.
    planned, corrective : float
        The whole cost of a replacement before failure, and of one at failure.
    """
    total, shocks, rounding = 0.0, 0, 1 + 1e-12  # three damages of 0.1 do not pass 0.3
    while c.time + (gap := c.draw(interval)) <= T * rounding:
        c.up(gap)
        total, shocks = total + c.draw(damage), shocks + 1
        if total > threshold * rounding:
            c.tally("failures")
            c.pay(corrective)
            return "failure"
        if total > Z * rounding or shocks == N:
            c.pay(planned)
            return "damage" if total > Z * rounding else "count"
    c.up(max(T - c.time, 0.0))
    c.pay(planned)
    return "age"


@damage.formula
def _formula(
    interval: Distribution, damage: Distribution, threshold: float, planned: float, corrective: float,
    *, T: float, N: float, Z: float,
) -> Any:  # fmt: skip
    level = min(Z, threshold)
    totals = sums(damage, level, N - 1)
    kept = totals.chances(level)  # after each number of shocks, were there no T
    if T == inf:
        in_time, length = np.ones_like(kept), interval.limited_mean(T) * kept.sum()
    else:
        arrivals = sums(interval, T, len(kept))
        in_time, begun = arrivals.chances(T)[1:], arrivals.count(kept)
        breaks = np.append(interval.breaks, T - begun.breaks)
        length = integrate(lambda x: begun(T - x) * interval.sf(x), 0, T, breaks)
    fails = totals.count(in_time).leap(level, threshold)
    return cycle_means(planned, (corrective - planned) * fails, up=length, failures=fails)
