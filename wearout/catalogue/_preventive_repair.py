"""A geometric process with preventive repair."""

from math import inf
from typing import Any

import numpy as np

import wearout
from wearout.formulas import Distribution, endless, over_stages


@wearout.cycle
def preventive_repair(
    c: Any, life: Distribution, life_ratio: float, repair: Distribution, repair_ratio: float, reward_rate: float,
    repair_rate: float, replacement: float, preventive: Distribution, preventive_rate: float,
    *, T: float = inf, N: int | float = inf,
) -> None:  # fmt: skip
    """After T of operation, a preventive repair puts the unit back to the start of its stage. Replace at failure N.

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
        The cost of the replacement.
    preventive : distribution
        The length of a preventive repair.
    preventive_rate : float
        Charged per unit of that time.
    """
    failures, life_factor, repair_factor = 0, 1.0, 1.0
    while True:
        while (period := life_factor * c.draw(life)) > T * (1 + 1e-12):  # a failure at exactly T happens
            c.up(T, -reward_rate)
            c.down(c.draw(preventive), preventive_rate)
        c.up(period, -reward_rate)
        c.tally("failures")
        failures += 1
        if failures == N:
            break
        c.down(repair_factor * c.draw(repair), repair_rate)
        life_factor, repair_factor = life_factor / life_ratio, repair_factor / repair_ratio
    c.pay(replacement)


@preventive_repair.formula
def _formula(
    life: Distribution, life_ratio: float, repair: Distribution, repair_ratio: float, reward_rate: float,
    repair_rate: float, replacement: float, preventive: Distribution, preventive_rate: float, *, T: float, N: float,
) -> Any:  # fmt: skip
    def totals(lives: Any, repairs: Any) -> Any:
        fails = life.cdf(T / lives)
        up = np.sum(lives * life.limited_mean(T / lives) / fails)
        pauses = np.sum(life.sf(T / lives) / fails)
        preventing = pauses * preventive.limited_mean(inf) if pauses else 0
        repairing = np.sum(repairs * repair.limited_mean(inf))
        return [-reward_rate * up, repair_rate * repairing, preventive_rate * preventing], up, repairing + preventing

    if life.cdf(T * min(life_ratio, 1) ** (N - 1)) == 0:
        # Some stage never fails before T.
        if life_ratio < 1 and repair_ratio < 1 and life.support()[0] == 0 < repair.mean:
            raise NotImplementedError("the limit turns on whether the lives or the repairs lengthen faster")
        return endless(-reward_rate * T, preventive_rate * preventive.mean, up=T, down=preventive.mean, failures=None)
    return over_stages(totals, replacement, life_ratio, repair_ratio, N, failures=N)
