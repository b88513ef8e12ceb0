"""Age replacement."""

from math import inf
from typing import Any

import wearout
from wearout.formulas import Distribution, criterion_rate, cycle_means


@wearout.cycle
def age(
    c: Any, life: Distribution, planned: float, corrective: float, planned_time: float = 0, corrective_time: float = 0,
    *, T: float = inf,
) -> str:  # fmt: skip
    """Replace at failure, or at age T.

    Parameters
    ----------
    life : distribution
        The life of a unit.
    planned, corrective : float
        The whole cost of a replacement at age T, and of one at failure.
    planned_time, corrective_time : float, default 0
        How long each takes.
    """
    failure = c.draw(life)
    if failure > T:
        c.up(T)
        c.pay(planned)
        c.down(planned_time)
        return "age"
    c.up(failure)
    c.tally("failures")
    c.pay(corrective)
    c.down(corrective_time)
    return "failure"


@age.formula
def _formula(
    life: Distribution, planned: float, corrective: float, planned_time: float, corrective_time: float,
    *, T: float, discount: float, horizon: float,
) -> Any:  # fmt: skip
    fails, lasts = life.cdf(T), life.sf(T)
    rate = criterion_rate(
        lambda t: corrective * life.cdf(t), planned, T, life,
        discount=discount, horizon=horizon, planned_time=planned_time, ending_time=corrective_time,
    )  # fmt: skip
    down = planned_time * lasts + corrective_time * fails
    costs = planned * lasts, corrective * fails
    return cycle_means(*costs, up=life.limited_mean(T), down=down, failures=fails, cost_rate=rate)
