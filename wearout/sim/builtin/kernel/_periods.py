"""One period for every live cycle of a block, and its addition to their running sums."""

from wearout.sim.builtin.kernel._accumulation import advance
from wearout.sim.builtin.kernel._draws import draw_role
from wearout.sim.builtin.kernel._fast_method import add_control, add_means, find_means, skip_shocks
from wearout.sim.builtin.kernel._recording import record
from wearout.sim.builtin.kernel._records import (
    BEFORE,
    CHANCE,
    DELAY,
    DONE,
    DOWN,
    DRAWN,
    FACTOR,
    FORESEEN,
    PERIOD,
    REPAIR,
    REPAIR_FACTOR,
    SURCHARGE,
    SURCHARGE_RATE,
    UP,
    WAIT,
    Block,
    Monitor,
    Plan,
)
from wearout.sim.builtin.kernel._shocks import play_shocks
from wearout.sim.compiling._jit import compiled, merged
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._vectors import LANES, everywhere, larger, where
from wearout.sim.variates._samplers import fill, uniforms
from wearout.sim.variates._xoshiro import open_uniform, resume, step, suspend


@merged
def play_period(plan: Plan, block: Block, monitor: Monitor, clock: int, live: int) -> int:
    rows, stage = block.rows, block.stage
    block.periods += live
    if plan.states[clock] and (stage or clock == REPAIR):
        _change_states(plan, block, clock, live)
    elif plan.carried[SURCHARGE]:
        fill(row(rows, SURCHARGE_RATE), live, 0.0 if stage or clock == REPAIR else plan.first_surcharge)
    if plan.averages[clock]:
        find_means(plan, block, clock, live)
        add_means(plan, block, clock, live)
    if clock == REPAIR and plan.carried[WAIT]:
        _wait(plan, block, monitor, live)
    if clock == REPAIR and plan.carried[FORESEEN]:
        _foresee(plan, block, live)
    if not plan.plays[clock]:
        return DONE
    periods = row(rows, PERIOD)
    if clock == REPAIR or plan.mechanism == DRAWN:
        draw_role(plan, block, clock, periods, live, plan.factors[clock, stage])
        if plan.states[clock]:
            factors = row(rows, FACTOR + clock)
            for at in range(0, live, LANES):
                store(periods, at, load(periods, at) * load(factors, at))
    elif plan.skips_shocks:
        skip_shocks(plan, block, live)
    else:
        status = play_shocks(plan, block, monitor, live)
        if status != DONE:
            return status
    advance(block, UP + 2 * clock, periods, live)
    if plan.carried[SURCHARGE]:
        _add_surcharge(block, live)
    if plan.averages[clock]:
        add_control(plan, block, clock, live)
    record(block, monitor, clock, periods, live)
    return DONE


@compiled
def _change_states(plan: Plan, block: Block, clock: int, live: int) -> None:
    factors, random = row(block.rows, FACTOR + clock), resume(block.scratch.random)
    steps, cumulative, states = row(plan.steps, clock), row(plan.cumulative_chances, clock), plan.states[clock]
    for at in range(0, live, LANES):
        random, bits = step(random)
        chance, change = open_uniform(bits), everywhere(steps[0])
        for state in range(1, states):
            change = where(chance > cumulative[state - 1], steps[state], change)
        store(factors, at, load(factors, at) * change)
        if plan.carried[SURCHARGE]:
            rate = everywhere(plan.surcharges[clock, 0])
            for state in range(1, states):
                rate = where(chance > cumulative[state - 1], plan.surcharges[clock, state], rate)
            store(row(block.rows, SURCHARGE_RATE), at, rate)
    suspend(block.scratch.random, random)


@compiled
def _add_surcharge(block: Block, live: int) -> None:
    amounts = row(block.rows, CHANCE)
    for at in range(0, live, LANES):
        store(amounts, at, load(row(block.rows, SURCHARGE_RATE), at) * load(row(block.rows, PERIOD), at))
    advance(block, SURCHARGE, amounts, live)


@merged
def _wait(plan: Plan, block: Block, monitor: Monitor, live: int) -> None:
    """The delay that the repair has if it is started."""
    waits, chances = row(block.rows, PERIOD), row(block.rows, CHANCE)
    if plan.averages[REPAIR]:
        fill(waits, live, plan.mean_wait)
    else:
        draw_role(plan, block, DELAY, waits, live, 1.0)
        uniforms(block.scratch, chances, live, 0.0, 1.0)
        for at in range(0, live, LANES):
            store(waits, at, where(load(chances, at) > plan.delay_chance, 0.0, load(waits, at)))
    advance(block, WAIT, waits, live)
    record(block, monitor, DELAY, waits, live)


@compiled
def _foresee(plan: Plan, block: Block, live: int) -> None:
    """The most that total repair time has yet been expected to reach."""
    rows, mean = block.rows, plan.mean_repair * plan.factors[REPAIR, block.stage]
    for at in range(0, live, LANES):
        expected = load(row(rows, REPAIR_FACTOR), at) * mean if plan.states[REPAIR] else everywhere(mean)
        before = load(row(rows, FORESEEN), at)
        store(row(rows, FORESEEN + BEFORE), at, before)
        store(row(rows, FORESEEN), at, larger(load(row(rows, DOWN), at) + expected, before))
