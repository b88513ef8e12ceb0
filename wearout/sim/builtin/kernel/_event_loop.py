"""The event loop. A block of cycles advances one period at a time, and serves every policy at once.

A policy ends a cycle when a gauge passes its limit, or at its cap. The cycle's totals then join that policy's sums,
and it stays live for as long as any other policy has a use for it.
"""

import math

from wearout.sim._arrays import Floats
from wearout.sim.builtin.kernel._accumulation import collect
from wearout.sim.builtin.kernel._draws import draw_role
from wearout.sim.builtin.kernel._endings import drop_finished, end_cycles
from wearout.sim.builtin.kernel._periods import play_period
from wearout.sim.builtin.kernel._recording import record
from wearout.sim.builtin.kernel._records import (
    BLOCK,
    COUNTING,
    CYCLE,
    DONE,
    END_LIMIT,
    FACTOR,
    PERIOD,
    REPLACEMENT,
    REPLACEMENT_COLUMNS,
    STOPPED,
    TOO_DEEP,
    TOO_MANY_FAILURES,
    Block,
    Monitor,
    Plan,
)
from wearout.sim.compiling._jit import compiled, kernel
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._vectors import LANES
from wearout.sim.variates._families import CONSTANT
from wearout.sim.variates._samplers import fill


@kernel
def play_cycles(
    plan: Plan, block: Block, monitor: Monitor, sums: Floats, groups: Floats, first: int, cycles: int
) -> int:
    """Play the cycles numbered from ``first``, and say how that ended.

    ``sums`` has a row for each policy's cycles that reach its cap, one for the replacements, and then one for each
    stage and finite limit. ``groups`` has, for each group of cycles, a row for each policy and ending, and one more.
    """
    start = first
    while start < first + cycles:
        group = start // plan.group_size
        live = min(BLOCK, min(first + cycles, (group + 1) * plan.group_size) - start)
        base = (group - first // plan.group_size) * (2 * plan.policies + 1)
        _begin(plan, block, start, live)
        if plan.families[REPLACEMENT] != CONSTANT:
            periods = row(block.rows, PERIOD)
            draw_role(plan, block, REPLACEMENT, periods, live, 1.0)
            record(block, monitor, REPLACEMENT, periods, live)
            store(periods, live, math.nan)
            every, columns = (periods, math.inf, periods, -1.0), row(plan.columns, REPLACEMENT_COLUMNS)
            collect(block, every, columns, live, row(sums, plan.policies), row(groups, base + 2 * plan.policies))
        start += live
        for step in range(plan.stages + plan.repairs):
            block.stage, clock = step >> 1, step & 1
            block.deepest = max(block.deepest, block.stage + 1)
            if monitor.stop[0]:
                return STOPPED
            if plan.policies + 1 + block.deepest * plan.finite_limits > sums.shape[0]:
                return TOO_DEEP
            status = play_period(plan, block, monitor, clock, live)
            if status != DONE:
                return status
            if end_cycles(plan, block, sums, groups, base, clock, live) and not plan.plays_whole:
                live = drop_finished(plan, block, live)
            if not live:
                break
        if live and plan.uncapped:
            return TOO_MANY_FAILURES
    return DONE


@compiled
def _begin(plan: Plan, block: Block, start: int, live: int) -> None:
    rows = block.rows
    for index in range(CYCLE):
        if plan.carried[index]:
            fill(row(rows, index), live, 1.0 if index >= FACTOR else 0.0)
            store(row(rows, index), live, math.nan)
    if plan.carried[CYCLE]:
        for at in range(0, live, LANES):
            store(row(rows, CYCLE), at, load(row(rows, COUNTING), at) + start)
    for limit in range(plan.by_kind[plan.kinds - 1, END_LIMIT]):
        block.cursors[limit] = plan.first_policy[limit]
    block.stage = 0
