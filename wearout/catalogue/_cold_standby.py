"""Two units in cold standby, each a geometric process."""

from math import inf
from typing import Any

import numpy as np

import wearout
from wearout.formulas import Distribution, mean_of_least, over_stages


@wearout.cycle
def cold_standby(
    c: Any, life: Distribution, life_ratio: float, repair: Distribution, repair_ratio: float, reward_rate: float,
    repair_rate: float, replacement: float, *, N: int | float = inf,
) -> None:  # fmt: skip
    """Two like units take turns, with one repairman. Replace both at the first unit's N-th failure.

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
        The cost of the replacement. A repair that is then under way is dropped.
    """
    failures, repairing = 0, 0.0  # the other unit's repair, which starts as this one starts work
    while True:
        stage = failures // 2
        period = c.draw(life) * life_ratio ** -float(stage)
        c.up(min(period, repairing), repair_rate - reward_rate)
        c.up(max(period - repairing, 0.0), -reward_rate)
        c.tally("failures")
        failures += 1
        if failures == 2 * N - 1:
            break
        c.down(max(repairing - period, 0.0), repair_rate)
        repairing = c.draw(repair) * repair_ratio ** -float(stage)
    c.pay(replacement)


@cold_standby.formula
def _formula(
    life: Distribution, life_ratio: float, repair: Distribution, repair_ratio: float, reward_rate: float,
    repair_rate: float, replacement: float, *, N: float,
) -> Any:  # fmt: skip
    def totals(lives: Any, repairs: Any) -> Any:
        up = (2 * lives.sum() - lives[-1]) * life.limited_mean(inf)
        # The first unit's repair n overlaps the second's period n, and the second's the first's period n + 1.
        overlaps = mean_of_least(life, np.append(lives[:-1], lives[1:]), repair, np.append(repairs, repairs))
        finished = np.append(repairs, repairs)[:-1] * repair.limited_mean(inf)
        down = np.sum(np.maximum(finished - overlaps[:-1], 0))
        return [-reward_rate * up, repair_rate * (finished.sum() + overlaps[-1:].sum())], up, down

    return over_stages(totals, replacement, life_ratio, repair_ratio, N, failures=2 * N - 1)
