"""Periodic inspection for a hidden failure."""

from math import inf
from typing import Any

import wearout
from wearout.formulas import Distribution, cycle_means, endless, periods_begun


@wearout.cycle
def inspection(
    c: Any, life: Distribution, inspection: float, undetected_rate: float, planned: float, corrective: float,
    *, T: float = inf, N: int | float = inf,
) -> str:  # fmt: skip
    """Inspect every T. Replace when a failure is found, or at inspection N.

    Parameters
    ----------
    life : distribution
        The life of a unit.
    inspection : float
        The cost of an inspection.
    undetected_rate : float
        Charged per unit of time from the failure until it is found.
    planned, corrective : float
        The whole cost of replacing a unit that works, and one that has failed.
    """
    failure, inspections = c.draw(life), 0
    while failure > (inspections + 1) * T * (1 + 1e-12):  # a life of 2.1 ends at the third inspection, for T = 0.7
        c.up(T)
        c.pay(inspection)
        inspections += 1
        if inspections == N:
            c.pay(planned)
            return "count"
    last = min(failure - inspections * T, T) if inspections else min(failure, T)
    c.up(last)
    c.tally("failures")
    c.down(T - last, undetected_rate)
    c.pay(inspection + corrective)
    return "failure"


@inspection.formula
def _formula(
    life: Distribution, inspection: float, undetected_rate: float, planned: float, corrective: float,
    *, T: float, N: float,
) -> Any:  # fmt: skip
    if T == inf:
        return endless(undetected_rate, up=0, down=1, failures=1)
    inspections, up = periods_begun(life, T, N), life.limited_mean(N * T)
    if up == inf:
        return endless(inspection, up=T, failures=1)
    fails, lasts = life.cdf(N * T), life.sf(N * T)
    costs = (inspection + undetected_rate * T) * inspections, -undetected_rate * up, planned * lasts, corrective * fails
    return cycle_means(*costs, up=up, down=max(T * inspections - up, 0), failures=fails)
