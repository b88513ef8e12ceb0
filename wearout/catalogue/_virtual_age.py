"""Imperfect repair by virtual age."""

from math import inf
from typing import Any

import wearout
from wearout.formulas import Distribution, cycle_means, endless, kijima_repairs


@wearout.cycle
def virtual_age(
    c: Any, life: Distribution, kijima: int, q: float, repair: float, planned: float, last_failure: float = 0,
    *, T: float = inf, N: int | float = inf,
) -> str:  # fmt: skip
    """Repair failures imperfectly. Replace at time T, or at the N-th failure, which is not repaired.

    Parameters
    ----------
    life : distribution
        The life of a new unit.
    kijima : {1, 2}
        After a period X, the virtual age v becomes v + qX, or q(v + X).
    q : float
        From 0, for repairs as good as new, to 1, for minimal ones.
    repair, planned : float
        The cost of a repair, and of a replacement.
    last_failure : float, default 0
        Added to ``planned`` at the N-th failure, for what the failure itself costs.
    """
    virtual, failures, rounding = 0.0, 0, 1 + 1e-12  # three periods of 0.1 end at T = 0.3
    while c.time * rounding < T:
        age = c.draw_after(life, virtual)
        if c.time + age - virtual > T * rounding:
            break
        c.up(age - virtual)
        c.tally("failures")
        failures += 1
        if failures == N:
            c.pay(planned + last_failure)
            return "count"
        c.pay(repair)
        virtual = q * age + (1 - q) * virtual if kijima == 1 else q * age
    c.up(max(T - c.time, 0.0))
    c.pay(planned)
    return "age"


@virtual_age.formula
def _formula(
    life: Distribution, kijima: int, q: float, repair: float, planned: float, last_failure: float, *, T: float, N: float
) -> Any:
    length, repairs, failures = kijima_repairs(life, kijima, q, T, N)
    repair_cost = repair * repairs if repair else 0
    if T == N == inf:
        return endless(repair_cost, up=length)
    reaches_count = failures - repairs if N < inf else 0
    return cycle_means(planned, repair_cost, last_failure * reaches_count, up=length, failures=failures)
