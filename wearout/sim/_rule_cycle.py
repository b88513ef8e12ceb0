"""The built-in model under a rule that gives each period its own limit, as a plain loop.

It has the parameters of ``built_in``, but a loop of its own. A rule limits each period apart, waits included, and so
draws a whole operating period before it plays it; ``built_in`` goes shock by shock against running totals.
"""

from typing import Any

import numpy as np

from wearout import model as m
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CycleModel, cycle
from wearout.sim._built_in_cycle import TIE, as_cycle


def _limit(places: Any, table: Any, period: int, life_factor: float, repair_factor: float) -> float:
    """A period's part of the table is the bounds between its rows, those between its columns, and its limits."""
    start, rows, columns = int(places[period, 0]), int(places[period, 1]), int(places[period, 2])
    row = column = 0
    while row < rows - 1 and life_factor > table[start + row]:
        row += 1
    while column < columns - 1 and repair_factor > table[start + rows - 1 + column]:
        column += 1
    return table[start + rows + columns - 2 + row * columns + column]


# fmt: off
# mypy: disable-error-code="no-untyped-def"
# ruff: noqa: ANN001, ANN202
@cycle
def under_rule(c, shocks, life, damage, threshold, life_trend, life_state, life_ratios, rewards,
               repair, repair_trend, repair_state, repair_ratios, repair_rates,
               delay, delay_chance, delay_rate, failure, replacement, replacement_time, replacement_rate,
               places, table, repeats):
    n, life_drift, repair_drift, repair_size, reward = 1, 1.0, 1.0, 1.0, rewards[0]
    cause = "limit"
    while True:
        period = 0 if repeats else 3 * (n - 1)
        size = life_drift * life_trend.factor(n)
        limit = _limit(places, table, period, size, repair_size)
        time = c.draw(life) * (size if shocks == "none" else 1.0)
        while shocks == "extreme" and time <= limit and c.draw(damage) <= threshold * size * TIE:
            time += c.draw(life)
        c.up(min(time, limit), -reward)
        if time > limit:
            break
        c.pay(failure)
        c.tally("failures")
        if not repeats and period + 3 == len(places):
            cause = "N"
            break

        state = int(c.draw(repair_state))
        repair_drift /= repair_ratios[state]
        repair_size = repair_drift * repair_trend.factor(n)
        if c.chance(delay_chance):
            time, limit = c.draw(delay), _limit(places, table, period + 1, size, repair_size)
            c.down(min(time, limit), delay_rate, "delay")
            if time > limit or limit == 0:
                break
        time, limit = c.draw(repair) * repair_size, _limit(places, table, period + 2, size, repair_size)
        c.down(min(time, limit), repair_rates[state], "repair")
        if time > limit or limit == 0:
            break

        state = int(c.draw(life_state))
        n, life_drift, reward = n + 1, life_drift / life_ratios[state], rewards[state]

    c.pay(replacement)
    c.down(c.draw(replacement_time), replacement_rate)
    return cause
# fmt: on


def as_rule_cycle(model: m.Model, rule: StoppingRule) -> CycleModel:
    rule._require_suitable(model)
    places, parts, start = [], [], 0
    for period in (period for stage in rule._stages for period in stage):
        part = np.concatenate([*period.bounds(), period.limits.ravel()])
        places.append((start, *period.limits.shape))
        parts.append(part)
        start += len(part)
    return under_rule(**as_cycle(model).parameters, places=places, table=np.concatenate(parts), repeats=rule.repeats)
