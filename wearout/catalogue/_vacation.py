"""A geometric process whose repairman takes vacations."""

from math import inf
from typing import Any

import numpy as np

import wearout
from wearout.formulas import Distribution, intervals_begun, mean_of_least, over_stages


@wearout.cycle
def vacation(
    c: Any, life: Distribution, life_ratio: float, repair: Distribution, repair_ratio: float, reward_rate: float,
    repair_rate: float, replacement: float, vacation: Distribution, repeated: bool, waiting_rate: float,
    *, N: int | float = inf,
) -> None:  # fmt: skip
    """The repairman leaves as each operating period starts, and a repair waits for him. Replace at failure N.

    Parameters
    ----------
    life : distribution
        The first operating period.
    life_ratio, repair_ratio : float
        In stage n, a life is divided by life_ratio^(n−1), and a repair time by repair_ratio^(n−1).
    repair : distribution
        The first repair time.
    reward_rate, repair_rate : float
        Earned per unit of operating time, and charged per unit of repair time.
    replacement : float
        The cost of the replacement. It does not wait.
    vacation : distribution
        The length of a vacation.
    repeated : bool
        Whether he leaves again whenever he finds the unit running.
    waiting_rate : float
        Charged per unit of time that a repair waits.
    """
    failures, life_factor, repair_factor = 0, 1.0, 1.0
    while True:
        period = life_factor * c.draw(life)
        c.up(period, -reward_rate)
        c.tally("failures")
        failures += 1
        if failures == N:
            break
        back = c.draw(vacation)
        while repeated and back * (1 + 1e-12) < period:  # three vacations of 0.7 end at a failure at 2.1
            back += c.draw(vacation)
        c.down(max(back - period, 0.0), waiting_rate)
        c.down(repair_factor * c.draw(repair), repair_rate)
        life_factor, repair_factor = life_factor / life_ratio, repair_factor / repair_ratio
    c.pay(replacement)


@vacation.check
def _check(vacation: Any, repeated: bool) -> None:
    if repeated and isinstance(vacation, wearout.Constant | wearout.Discrete) and vacation.mean == 0:
        raise ValueError("vacation must have a positive mean if it is repeated")


@vacation.formula
def _formula(
    life: Distribution, life_ratio: float, repair: Distribution, repair_ratio: float, reward_rate: float,
    repair_rate: float, replacement: float, vacation: Distribution, repeated: bool, waiting_rate: float, *, N: float,
) -> Any:  # fmt: skip
    def totals(lives: Any, repairs: Any) -> Any:
        up, repairing = lives * life.limited_mean(inf), np.sum(repairs * repair.limited_mean(inf))
        # A repair waits for the part of the absence during which the unit is not running.
        vacations = intervals_begun(life, vacation, lives[:-1]).sum() if repeated else len(repairs)
        absent = vacations and vacations * vacation.limited_mean(inf)
        running = np.sum(up[:-1] if repeated else mean_of_least(life, lives[:-1], vacation))
        costs = -reward_rate * up.sum(), repair_rate * repairing, waiting_rate * absent, -waiting_rate * running
        return costs, up.sum(), repairing + max(absent - running, 0)

    return over_stages(totals, replacement, life_ratio, repair_ratio, N, failures=N)
