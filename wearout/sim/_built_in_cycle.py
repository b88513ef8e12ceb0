"""The built-in model as a plain loop.

The vector kernel in ``builtin`` is tested against it, and it plays the built-in model under a discount or a horizon.
"""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from wearout import model as m
from wearout.model.cycles import CycleModel, CyclePolicy, cycle
from wearout.sim._simulation import Simulation

TIE = 1 + m.TIE_SLACK


# fmt: off
# mypy: disable-error-code="no-untyped-def, assignment"
# ruff: noqa: ANN001, ANN202
# The loop begins.
@cycle
def built_in(c, shocks, life, damage, threshold, life_trend, life_state, life_ratios, rewards,
             repair, repair_trend, repair_state, repair_ratios, repair_rates,
             delay, delay_chance, delay_rate, failure, replacement, replacement_time, replacement_rate,
             *, N: int = inf, T=inf, T_plus=inf, U=inf, U_minus=inf, Ue=inf):
    by_gaps, by_damage, adds_up = shocks == "delta", shocks in ("extreme", "cumulative"), shocks == "cumulative"
    n, up, down, harm, cause = 1, 0.0, 0.0, 0.0, "limit"
    life_factor, repair_factor, reward = 1.0, 1.0, rewards[0]
    while True:
        # Operate until the next shock or, with no shocks, until the failure.
        size = life_factor * life_trend.factor(n)
        time = c.draw(life) if by_gaps or by_damage else c.draw(life) * size
        if up + time > T * TIE:
            c.up(max(T - up, 0), -reward)
            break
        c.up(time, -reward)
        up += time
        if by_gaps and time > threshold * size * TIE:
            continue
        if by_damage:
            harm = c.draw(damage) + (harm if adds_up else 0)
            if harm <= threshold * size * TIE:
                continue

        # The n-th failure.
        c.pay(failure)
        c.tally("failures")
        if n == N or up > T_plus * TIE:
            cause = "N" if n == N else "limit"
            break

        # Its repair, unless the policy declines it or cuts it short.
        state = int(c.draw(repair_state))
        repair_factor /= repair_ratios[state]
        size = repair_factor * repair_trend.factor(n)
        time = c.draw(repair) * size
        if down + time > U_minus * TIE or down + repair.mean * size > Ue * TIE:
            break
        wait = c.draw(delay) if c.chance(delay_chance) else 0.0
        c.down(wait, delay_rate, "delay")
        spent = min(time, max(U - down, 0))
        c.down(spent, repair_rates[state], "repair")
        if down + time > U * TIE:
            break
        down += time

        # The next stage.
        state = int(c.draw(life_state))
        n, harm, life_factor, reward = n + 1, 0.0, life_factor / life_ratios[state], rewards[state]

    c.pay(replacement)
    c.down(c.draw(replacement_time), replacement_rate)
    return cause
# The loop ends.
# fmt: on


_VARIABLES = {"T": "T", "T+": "T_plus", "U": "U", "U-": "U_minus", "Ue": "Ue"}


def as_cycle(model: m.Model) -> CycleModel:
    operating, costs, nothing = model.operating, model.costs, m.Constant(0)
    threshold, delay = getattr(operating, "threshold", 1.0), model.delay or m.Delay(nothing, probability=0)
    # Zero stays zero under any trend, even where the factor overflows.
    life_trend = operating.trend if threshold else m.NoTrend()
    repair_trend = model.repair.trend if model.repair.distribution.mean else m.NoTrend()
    return built_in(
        getattr(operating, "shocks", "none"),
        operating.distribution if isinstance(operating, m.Times) else operating.interval,
        getattr(operating, "damage", nothing),
        threshold,
        *_stages(operating.trend, life_trend, costs.reward_rate),
        model.repair.distribution,
        *_stages(model.repair.trend, repair_trend, costs.repair_rate),
        delay.distribution,
        delay.probability,
        delay.cost_rate,
        costs.failure,
        costs.replacement,
        model.replacement,
        costs.replacement_rate,
    )


def _stages(stated: m.Trend, trend: m.Trend, rates: Any) -> tuple[Any, ...]:
    """A fixed trend, the distribution of the state, and each state's ratio and rate. A fixed trend has one state."""
    if not isinstance(stated, m.Multistate):
        return trend, m.Constant(0), [1.0], [rates]
    states = range(len(stated.ratios))
    ratios = stated.ratios if trend is stated else np.ones(len(states))
    return m.NoTrend(), m.Discrete(states, stated.probabilities), ratios, np.broadcast_to(rates, len(states))


def as_cycle_policy(model: CycleModel, policy: m.Policy) -> CyclePolicy:
    return model._policy({"N": policy.n} | ({} if policy.kind == "N" else {_VARIABLES[policy.kind]: policy.limit}))


def in_built_in_terms(run: Simulation, model: m.Model, policy: m.Policy) -> Simulation:
    """There, downtime is the time under repair alone."""
    causes = {"N": "N"} | ({} if policy.kind == "N" else {policy.kind: "limit"})
    means, stderrs = run.tallies, run.tallies_stderr
    return replace(
        run,
        policy=policy,
        downtime=means.get("repair", 0.0),
        downtime_stderr=stderrs.get("repair", 0.0),
        delay=means.get("delay", 0.0),
        delay_stderr=stderrs.get("delay", 0.0),
        ended_by={name: run.ended_by.get(word, 0.0) for name, word in causes.items()},
        ended_by_stderr={name: run.ended_by_stderr.get(word, 0.0) for name, word in causes.items()},
        tallies={},
        tallies_stderr={},
        notes=model._remarks,
    )
