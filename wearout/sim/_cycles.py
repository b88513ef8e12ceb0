"""The event loop. A block of cycles advances one period at a time, and serves every policy at once.

A policy ends a cycle when a gauge passes its limit, or at its cap. The cycle's totals then join that policy's sums,
and it stays live for as long as any other policy has a use for it.
"""

import math

from wearout.sim._endings import drop_finished, end_cycles
from wearout.sim._jit import compiled, kernel
from wearout.sim._layout import (
    BLOCK,
    CONSTANT,
    COUNTING,
    CYCLE,
    DONE,
    END_LIMIT,
    FACTOR,
    LANES,
    PERIOD,
    REPLACEMENT,
    REPLACEMENT_COLUMNS,
    STOPPED,
    TOO_DEEP,
    TOO_MANY_FAILURES,
    Block,
    Floats,
    Notes,
    Plan,
)
from wearout.sim._memory import load, row, store
from wearout.sim._periods import note_periods, play_period
from wearout.sim._samplers import draw, fill
from wearout.sim._sums import collect


@kernel
def play(plan: Plan, block: Block, notes: Notes, sums: Floats, groups: Floats, first: int, cycles: int) -> int:
    """Play the cycles numbered from ``first``, and say how that ended.

    ``sums`` has a row for each cell's cycles that reach its cap, one for the replacements, and then one for each stage
    and finite limit. ``groups`` has, for each group of cycles in turn, a row for each cell and ending, and one more.
    """
    start = first
    while start < first + cycles:
        group = start // plan.group_size
        live = min(BLOCK, min(first + cycles, (group + 1) * plan.group_size) - start)
        base = (group - first // plan.group_size) * (2 * plan.cells + 1)
        _begin(plan, block, start, live)
        if plan.families[REPLACEMENT] != CONSTANT:
            periods = row(block.rows, PERIOD)
            draw(plan, block, REPLACEMENT, periods, live, 1.0)
            note_periods(block, notes, REPLACEMENT, live)
            store(periods, live, math.nan)
            every, columns = (periods, math.inf, periods, -1.0), row(plan.columns, REPLACEMENT_COLUMNS)
            collect(block, every, columns, live, row(sums, plan.cells), row(groups, base + 2 * plan.cells))
        start += live
        for step in range(plan.stages + plan.repairs):
            block.stage, clock = step >> 1, step & 1
            block.deepest = max(block.deepest, block.stage + 1)
            if notes.stop[0]:
                return STOPPED
            if plan.cells + 1 + block.deepest * plan.finite_limits > sums.shape[0]:
                return TOO_DEEP
            status = play_period(plan, block, notes, clock, live)
            if status != DONE:
                return status
            if end_cycles(plan, block, sums, groups, base, clock, live):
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
    for limit in range(plan.watch[plan.watches - 1, END_LIMIT]):
        block.cursors[limit] = plan.first_cell[limit]
    block.stage = 0
