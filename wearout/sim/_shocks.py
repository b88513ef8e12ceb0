"""A stage played shock by shock: each round gives every waiting cycle one shock, and those that fail drop out."""

import math

from wearout.sim._jit import compiled, merged
from wearout.sim._layout import (
    BLOCK,
    CONSTANT,
    COUNTING,
    CYCLE,
    DAMAGE,
    DAMAGES,
    DONE,
    DONE_PLACE,
    DONE_TIME,
    DONE_WEAR,
    ELAPSED,
    FACTOR,
    GAUGE,
    INTERVALS,
    LANES,
    MEAN,
    NEED,
    OPERATING,
    PERIOD,
    PLACE,
    SHOCK_COUNT,
    START,
    STOPPED,
    THRESHOLD,
    TOO_MANY_SHOCKS,
    UP,
    UP_TO_LIMIT,
    WEAR,
    WHOLE,
    Block,
    Notes,
    Plan,
)
from wearout.sim._mechanisms import strike
from wearout.sim._memory import chosen, first_lanes, how_many, load, pack, row, store
from wearout.sim._samplers import draw, fill
from wearout.sim._vectors import everywhere, where

_STRAGGLERS = 4
"""So few cycles would leave a vector mostly empty, and are finished one by one."""


@merged
def play_shocks(plan: Plan, block: Block, notes: Notes, live: int) -> int:
    """Shock each cycle until it fails, or until its next shock comes after every policy has stopped it."""
    rows, horizon = block.rows, _begin(plan, block, live)
    waiting, survived = live, 0
    while waiting > _STRAGGLERS:
        if notes.stop[0] or block.shocks > plan.most_shocks:
            return STOPPED if notes.stop[0] else TOO_MANY_SHOCKS
        draw(plan, block, OPERATING, row(rows, INTERVALS), waiting, 1.0)
        draw(plan, block, DAMAGE, row(rows, DAMAGES), waiting, 1.0)
        if notes.paths.size:
            _note_shocks(plan, block, notes, 0, 1, waiting)
        waiting = _play_round(plan, block, waiting, live - waiting, survived, horizon)
        survived += 1
    for straggler in range(waiting):
        status = _play_alone(plan, block, notes, straggler, live - 1 - straggler, survived, horizon)
        if status != DONE:
            return status
    periods, places, times = row(rows, PERIOD), row(rows, DONE_PLACE), row(rows, DONE_TIME)
    if plan.averages[OPERATING]:
        # The control variate needs whole stages, so one that was stopped gets the mean of what remained.
        means, wears = row(rows, MEAN), row(rows, DONE_WEAR)
        for at in range(live):
            times[at] += 0.0 if wears[at] < 0 else means[int(places[at])] - wears[at] * plan.wear_worth
    for at in range(live):
        periods[int(places[at])] = times[at]
    return DONE


@compiled
def _begin(plan: Plan, block: Block, live: int) -> float:
    """Returns the total uptime past which no shock is needed. A cycle that needs them all starts from −∞."""
    rows, stage = block.rows, block.stage
    threshold, drifts = plan.threshold * plan.factors[OPERATING, stage] * plan.tie, plan.states[OPERATING]
    for at in range(0, live, LANES):
        store(row(rows, PLACE), at, load(row(rows, COUNTING), at))
        store(row(rows, ELAPSED), at, 0.0)
    # Of a row that the rounds leave alone, the stragglers still read the first vector.
    for at in range(0, live if drifts else 1, LANES):
        store(row(rows, THRESHOLD), at, load(row(rows, FACTOR), at) * threshold if drifts else everywhere(threshold))
    fill(row(rows, WEAR), live if plan.wears else 1, 0.0)
    horizon, some_whole = -1.0, False
    for watch in range(plan.watches):
        if plan.watch[watch, NEED] == UP_TO_LIMIT:
            horizon = max(horizon, plan.bounds[stage, watch])
        some_whole |= plan.watch[watch, NEED] == WHOLE and plan.bounds[stage, watch] >= 0
    if some_whole and horizon < 0:
        fill(row(rows, START), 1, 0.0)
        return math.inf
    starts = row(rows, UP)
    for watch in range(plan.watches):
        gauge, bound = row(rows, plan.watch[watch, GAUGE]), plan.bounds[stage, watch]
        bound = bound if plan.watch[watch, NEED] == WHOLE else -1.0
        for at in range(0, live, LANES):
            store(row(rows, START), at, where(load(gauge, at) <= bound, -math.inf, load(starts, at)))
        starts = row(rows, START)
    return horizon


@compiled
def _play_round(plan: Plan, block: Block, waiting: int, done: int, survived: int, horizon: float) -> int:
    """Returns how many cycles still wait."""
    rows, mechanism, completes = block.rows, plan.mechanism, plan.averages[OPERATING]
    # A long sum of equal terms would drift further than the slack allowed for ties.
    even_intervals, even_damages = plan.families[OPERATING] == CONSTANT, plan.families[DAMAGE] == CONSTANT
    bounded, drifts, wears = horizon < math.inf, plan.states[OPERATING] > 0, plan.wears
    common = everywhere(row(rows, THRESHOLD)[0])
    kept = unneeded = 0
    for at in range(0, waiting, LANES):
        interval, damage = load(row(rows, INTERVALS), at), load(row(rows, DAMAGES), at)
        elapsed = interval * (survived + 1) if even_intervals else load(row(rows, ELAPSED), at) + interval
        threshold = load(row(rows, THRESHOLD), at) if drifts else common
        wear = everywhere(0.0)
        if wears:
            wear = damage * survived if even_damages else load(row(rows, WEAR), at)
        wear, fatal = strike(mechanism, wear, interval, damage, threshold)
        real, over = first_lanes(waiting - at), chosen(fatal)
        if bounded:
            start = load(row(rows, START), at)
            late = chosen(start + elapsed > horizon) & real
            unneeded += how_many(late)
            over |= late
            pack(row(rows, START), kept, start, real & ~over)
        going, over, place = real & ~over, real & over, load(row(rows, PLACE), at)
        pack(row(rows, PLACE), kept, place, going)
        pack(row(rows, ELAPSED), kept, elapsed, going)
        pack(row(rows, DONE_PLACE), done, place, over)
        pack(row(rows, DONE_TIME), done, elapsed, over)
        if drifts:
            pack(row(rows, THRESHOLD), kept, threshold, going)
        if wears:
            pack(row(rows, WEAR), kept, wear, going)
        if completes:
            pack(row(rows, DONE_WEAR), done, where(fatal, -1.0, wear), over)
        kept += how_many(going)
        done += how_many(over)
    block.shocks += waiting - unneeded
    return kept


@merged
def _play_alone(plan: Plan, block: Block, notes: Notes, waiter: int, done: int, survived: int, horizon: float) -> int:
    rows, mechanism = block.rows, plan.mechanism
    even_intervals, even_damages = plan.families[OPERATING] == CONSTANT, plan.families[DAMAGE] == CONSTANT
    intervals, damages = row(rows, INTERVALS), row(rows, DAMAGES)
    elapsed, wear = row(rows, ELAPSED)[waiter], row(rows, WEAR)[waiter]
    start, threshold = row(rows, START)[waiter], row(rows, THRESHOLD)[waiter]
    ahead, fatal, late = LANES, False, False
    while not (fatal or late):
        if notes.stop[0] or block.shocks > plan.most_shocks:
            return STOPPED if notes.stop[0] else TOO_MANY_SHOCKS
        draw(plan, block, OPERATING, intervals, ahead, 1.0)
        draw(plan, block, DAMAGE, damages, ahead, 1.0)
        used = 0
        while used < ahead and not (fatal or late):
            interval, damage = intervals[used], damages[used]
            elapsed = interval * (survived + 1) if even_intervals else elapsed + interval
            wear, fatal = strike(mechanism, damage * survived if even_damages else wear, interval, damage, threshold)
            late = start + elapsed > horizon
            used, survived = used + 1, survived + 1
        if notes.paths.size:
            _note_shocks(plan, block, notes, waiter, 0, used)
        block.shocks += used - late
        ahead = min(2 * ahead, BLOCK)
    row(rows, DONE_PLACE)[done], row(rows, DONE_TIME)[done] = row(rows, PLACE)[waiter], elapsed
    row(rows, DONE_WEAR)[done] = -1.0 if fatal else wear * plan.wears
    return DONE


@compiled
def _note_shocks(plan: Plan, block: Block, notes: Notes, first: int, stride: int, count: int) -> None:
    """Record the shocks just drawn: one for each waiting cycle from ``first``, or with no stride, all for that one."""
    rows, drifts = block.rows, plan.states[OPERATING] > 0
    for shock in range(count):
        waiter = first + stride * shock
        cycle = int(row(rows, CYCLE)[int(row(rows, PLACE)[waiter])])
        notes.paths[SHOCK_COUNT, cycle, block.stage] += 1
        if block.logged < notes.shock_log.shape[0]:
            entry = row(notes.shock_log, block.logged)
            entry[0], entry[1], entry[4] = cycle, block.stage, row(rows, THRESHOLD)[waiter * drifts]
            entry[2], entry[3] = row(rows, INTERVALS)[shock], row(rows, DAMAGES)[shock]
            block.logged += 1
