"""Minimal repair, with a count of failures and a chance that each is fatal."""

from math import inf
from typing import Any

import wearout
from wearout.formulas import Distribution, criterion_rate, cycle_means, endless, final_hazard, minimal_repairs


@wearout.cycle
def minimal_repair(
    c: Any, life: Distribution, repair: float, planned: float, fatal: float = 0, corrective: float = 0,
    last_failure: float = 0, *, T: float = inf, N: int | float = inf,
) -> str:  # fmt: skip
    """Repair failures without changing the hazard. Replace at a fatal one, at the N-th, or at age T.

    Parameters
    ----------
    life : distribution
        The time to the first failure. Later ones follow its hazard.
    repair : float
        The cost of a repair.
    planned : float
        The whole cost of a replacement at age T, or at an N-th failure that is not fatal.
    fatal : float, default 0
        The chance that a failure is fatal.
    corrective : float, default 0
        The whole cost of a replacement after a fatal failure.
    last_failure : float, default 0
        Added to ``planned`` at the N-th failure, for what the failure itself costs.
    """
    age, failures = 0.0, 0
    while age < T and (next_age := c.draw_after(life, age)) <= T:
        c.up(next_age - age)
        c.tally("failures")
        age, failures = next_age, failures + 1
        if fatal > 0 and c.chance(fatal):
            c.pay(corrective)
            return "fatal failure"
        if failures == N:
            c.pay(planned + last_failure)
            return "count"
        c.pay(repair)
    c.up(T - age)
    c.pay(planned)
    return "age"


@minimal_repair.formula
def _formula(
    life: Distribution, repair: float, planned: float, fatal: float, corrective: float, last_failure: float,
    *, T: float, N: float, discount: float, horizon: float,
) -> Any:  # fmt: skip
    ending, failures = minimal_repairs(life, T, fatal, N)
    at_count = planned + last_failure

    def charged(t: Any) -> Any:
        # Each failure is priced as if it could be repaired, and the last one is then put right.
        per_failure = repair + fatal * (corrective - at_count)
        return (per_failure * failures(t) if per_failure else 0) + (at_count - repair) * ending.cdf(t)

    rate = criterion_rate(charged, planned, T, ending, discount=discount, horizon=horizon, breaks=failures.breaks)
    if T == N == inf and not fatal:
        return endless(repair * final_hazard(life) if repair and rate is None else 0, up=1, cost_rate=rate)
    costs = charged(T), planned * ending.sf(T)
    return cycle_means(*costs, up=ending.limited_mean(T), failures=failures(T), cost_rate=rate)
