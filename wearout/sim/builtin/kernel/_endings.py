"""The end of a period: policies collect the cycles that it ends, and cycles that none still needs are dropped."""

import math

from wearout.sim._arrays import Floats
from wearout.sim.builtin.kernel._accumulation import collect
from wearout.sim.builtin.kernel._records import (
    BEFORE,
    BY_CAP,
    BY_LIMIT,
    CLOCK,
    CUT_SURCHARGE,
    CYCLE,
    END_LIMIT,
    FIRST_LIMIT,
    GAUGE,
    OPERATING,
    SIFTED,
    SIFTED_COLUMNS,
    SURCHARGE,
    SURCHARGE_RATE,
    Block,
    Plan,
)
from wearout.sim.compiling._jit import compiled
from wearout.sim.compiling._memory import Row, load, row, store
from wearout.sim.compiling._packing import chosen, how_many, pack
from wearout.sim.compiling._vectors import LANES, everywhere

_SIEVE = 7
"""Neighbouring limits that share one sifting of the cycles."""


@compiled
def end_cycles(plan: Plan, block: Block, sums: Floats, groups: Floats, base: int, clock: int, live: int) -> bool:
    """Returns whether any cycle may now be finished."""
    rows, stage, any_ended = block.rows, block.stage, False
    for kind in range(plan.kinds):
        gauge, first, end = plan.by_kind[kind, GAUGE], plan.by_kind[kind, FIRST_LIMIT], plan.by_kind[kind, END_LIMIT]
        if plan.by_kind[kind, CLOCK] == clock and first < plan.finite_limits:
            any_ended = True
            for low in range(first, end, _SIEVE):
                high = min(low + _SIEVE, end)
                source, columns, count = gauge, row(plan.columns, 2 * kind + BY_LIMIT), live
                # Sifting changes the order of a sum, and so lets a policy's last bits depend on its neighbours.
                if high - low > 2 and not (plan.carried[SURCHARGE] or plan.plays_whole):
                    count = _sift(block, gauge, columns, live, plan.limits[low], plan.limits[high - 1])
                    source, columns = SIFTED, row(plan.columns, SIFTED_COLUMNS + columns[0] - 1)
                for limit in range(low, high if count else low):
                    policy, bound = block.cursors[limit], plan.limits[limit]
                    if policy < plan.first_policy[limit + 1]:
                        if plan.carried[SURCHARGE]:
                            _cut_surcharge(block, gauge, bound, live)
                        choice = row(rows, source + BEFORE), bound, row(rows, source), bound
                        into = row(sums, plan.policies + 1 + stage * plan.finite_limits + limit)
                        collect(block, choice, columns, count, into, row(groups, base + 2 * policy + BY_LIMIT))
        if clock == OPERATING:
            for limit in range(first, end):
                policy = block.cursors[limit]
                if policy < plan.first_policy[limit + 1] and plan.caps[policy] == stage + 1:
                    any_ended, columns = True, row(plan.columns, 2 * kind + BY_CAP)
                    choice = row(rows, gauge), plan.limits[limit], row(rows, gauge), -1.0
                    collect(block, choice, columns, live, row(sums, policy), row(groups, base + 2 * policy + BY_CAP))
                    block.cursors[limit] += 1
    return any_ended


@compiled
def _cut_surcharge(block: Block, gauge: int, limit: float, live: int) -> None:
    rows = block.rows
    for at in range(0, live, LANES):
        spent = everywhere(limit) - load(row(rows, gauge + BEFORE), at)
        earlier = load(row(rows, SURCHARGE + BEFORE), at)
        store(row(rows, CUT_SURCHARGE), at, earlier + load(row(rows, SURCHARGE_RATE), at) * spent)


@compiled
def _sift(block: Block, gauge: int, columns: Row, live: int, lowest: float, highest: float) -> int:
    """Copy aside the cycles whose gauge has just passed some value in this range. Returns how many there are."""
    rows, count, width = block.rows, 0, columns[0]
    befores, afters = row(rows, gauge + BEFORE), row(rows, gauge)
    for at in range(0, live, LANES):
        before, after = load(befores, at), load(afters, at)
        lanes = chosen((before <= highest) & (after > lowest))
        pack(row(rows, SIFTED), count, after, lanes)
        pack(row(rows, SIFTED + BEFORE), count, before, lanes)
        for column in range(width):
            pack(row(rows, SIFTED + 2 + column), count, load(row(rows, columns[1 + column]), at), lanes)
        count += how_many(lanes)
    store(row(rows, SIFTED), count, math.nan)
    return count


@compiled
def drop_finished(plan: Plan, block: Block, live: int) -> int:
    """Close up the rows over the cycles that no policy needs any more. Returns how many are left."""
    vectors, kept = (live + LANES - 1) // LANES, 0
    for kind in range(plan.kinds):
        gauge, bound = row(block.rows, plan.by_kind[kind, GAUGE]), plan.bounds[block.stage + 1, kind]
        kept = 0
        for vector in range(vectors):
            lanes = chosen(load(gauge, vector * LANES) <= bound) | (block.kept[vector] if kind else 0)
            block.kept[vector] = lanes
            kept += how_many(lanes)
    if 0 < kept < live:
        for index in range(CYCLE + 1):
            if plan.carried[index]:
                values, filled = row(block.rows, index), 0
                for vector in range(vectors):
                    lanes = block.kept[vector]
                    pack(values, filled, load(values, vector * LANES), lanes)
                    filled += how_many(lanes)
                store(values, kept, math.nan)
    return kept
