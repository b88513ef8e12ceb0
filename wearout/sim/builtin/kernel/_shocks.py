"""A stage played shock by shock. Each lane of a vector shocks one cycle, and takes up the next when that one fails."""

import math
from typing import Any

from wearout.sim.builtin.kernel._draws import draw_role
from wearout.sim.builtin.kernel._records import (
    COUNTING,
    CUMULATIVE,
    CYCLE,
    DAMAGE,
    DAMAGES,
    DELTA,
    DONE,
    DONE_PLACE,
    DONE_TIME,
    DONE_WEAR,
    FACTOR,
    GAUGE,
    INTERVALS,
    LANE_STATE,
    MEAN,
    NEED,
    OPERATING,
    PERIOD,
    START,
    STOPPED,
    STRUCK,
    THRESHOLD,
    TOO_MANY_SHOCKS,
    UP,
    UP_TO_LIMIT,
    WHOLE,
    Block,
    Monitor,
    Plan,
)
from wearout.sim.compiling._jit import compiled, inlined, merged
from wearout.sim.compiling._memory import load, row, store
from wearout.sim.compiling._packing import chosen, how_many, pack, unpack
from wearout.sim.compiling._vectors import LANES, everywhere, where
from wearout.sim.variates._families import CONSTANT
from wearout.sim.variates._samplers import fill

_STRAGGLERS = 3
"""So few cycles would leave a vector mostly idle, and are finished one by one."""

_MOST_AHEAD = 1024
"""Shocks drawn at a time: their intervals and damages then fit the nearest cache."""

# Where the row LANE_STATE keeps each lane's cycle: its place in the block, its uptime before the stage, and so on.
_PLACE, _START, _THRESHOLD, _ELAPSED, _WEAR, _SURVIVED = range(0, 6 * LANES, LANES)


@inlined
def strike(mechanism: int, wear: Any, interval: Any, damage: Any, threshold: Any) -> tuple[Any, Any]:
    """The stage's wear after a shock, and whether the shock is fatal: for one cycle, or for a vector of them."""
    if mechanism == DELTA:
        return wear, interval <= threshold
    if mechanism == CUMULATIVE:
        return wear + damage, wear + damage > threshold
    return wear, damage > threshold


@merged
def play_shocks(plan: Plan, block: Block, monitor: Monitor, live: int) -> int:
    """Shock each cycle until it fails, or until its next shock comes after every policy has stopped it."""
    rows, horizon = block.rows, _begin(plan, block, live)
    done = played = lane = 0
    while done < live:
        if monitor.stop[0] or block.shocks > plan.most_shocks:
            return STOPPED if monitor.stop[0] else TOO_MANY_SHOCKS
        # About as many as are still needed, judging by the stage so far. Those left over are thrown away.
        ahead = min(((live - done) * (played + 1) // (done + 1) // LANES + 1) * LANES, _MOST_AHEAD)
        draw_role(plan, block, OPERATING, row(rows, INTERVALS), ahead, 1.0)
        draw_role(plan, block, DAMAGE, row(rows, DAMAGES), ahead, 1.0)
        if live - done > _STRAGGLERS:
            done, used = _play_together(plan, block, ahead, live, done, horizon)
        else:
            while row(rows, LANE_STATE)[_PLACE + lane] >= live:
                lane += 1
            done, used = _play_alone(plan, block, ahead, lane, done, horizon)
        played += used
        if monitor.shock_log.size:
            _log_shocks(plan, block, monitor, used, live)
    _deliver(plan, block, live)
    return DONE


@compiled
def _begin(plan: Plan, block: Block, live: int) -> float:
    """Returns the total uptime past which no shock is needed. A cycle that needs them all starts from −∞."""
    rows, stage, state = block.rows, block.stage, row(block.rows, LANE_STATE)
    threshold, drifts = plan.threshold * plan.factors[OPERATING, stage] * plan.tie, plan.states[OPERATING]
    for at in range(0, live if drifts else 1, LANES):
        store(row(rows, THRESHOLD), at, load(row(rows, FACTOR), at) * threshold if drifts else everywhere(threshold))
    horizon, some_whole = -1.0, False
    for kind in range(plan.kinds):
        if plan.by_kind[kind, NEED] == UP_TO_LIMIT:
            horizon = max(horizon, plan.bounds[stage, kind])
        some_whole |= plan.by_kind[kind, NEED] == WHOLE and plan.bounds[stage, kind] >= 0
    starts = row(rows, UP)
    if some_whole and horizon < 0:
        horizon = math.inf
    else:
        for kind in range(plan.kinds):
            gauge = row(rows, plan.by_kind[kind, GAUGE])
            bound = plan.bounds[stage, kind] if plan.by_kind[kind, NEED] == WHOLE else -1.0
            for at in range(0, live, LANES):
                store(row(rows, START), at, where(load(gauge, at) <= bound, -math.inf, load(starts, at)))
            starts = row(rows, START)
    fill(state, _SURVIVED + LANES, 0.0)
    store(state, _PLACE, load(row(rows, COUNTING), 0))
    store(state, _START, load(starts, 0))
    store(state, _THRESHOLD, load(row(rows, THRESHOLD), 0))
    return horizon


@compiled
def _play_together(plan: Plan, block: Block, ahead: int, live: int, done: int, horizon: float) -> tuple[int, int]:
    """Returns how many cycles are now done, and how many of the shocks were used."""
    rows, state, mechanism = block.rows, row(block.rows, LANE_STATE), plan.mechanism
    even_intervals, even_damages = plan.families[OPERATING] == CONSTANT, plan.families[DAMAGE] == CONSTANT
    bounded, drifts, wears = horizon < math.inf, plan.states[OPERATING] > 0, plan.wears > 0
    completes, recording = plan.averages[OPERATING] > 0, plan.carried[CYCLE] > 0
    # The commonest stage skips all of these at one test, which lets LLVM give it a loop of its own.
    unusual = even_intervals or drifts or wears or completes or recording
    place, start, threshold = load(state, _PLACE), load(state, _START), load(state, _THRESHOLD)
    elapsed, wear, survived = load(state, _ELAPSED), load(state, _WEAR), load(state, _SURVIVED)
    at = unneeded = 0
    while at < ahead and done < live:
        interval, damage = load(row(rows, INTERVALS), at), load(row(rows, DAMAGES), at)
        elapsed = elapsed + interval
        if unusual:
            # A long sum of equal terms would drift further than the slack allowed for ties.
            elapsed = interval * (survived + 1.0) if even_intervals else elapsed
            wear = damage * survived if even_damages and wears else wear
            store(row(rows, STRUCK), at, place)
        worn, fatal = strike(mechanism, wear, interval, damage, threshold)
        over = fatal
        if bounded:
            late = (start + elapsed > horizon) & (place <= live - 1)
            over, unneeded = over | late, unneeded + how_many(chosen(late))
        # Once every cycle has been taken up, lanes fall idle with places beyond the last.
        if done + LANES > live:
            over, unneeded = over & (place <= live - 1), unneeded + done + LANES - live
        lanes, following = chosen(over), done + LANES
        pack(row(rows, DONE_PLACE), done, place, lanes)
        pack(row(rows, DONE_TIME), done, elapsed, lanes)
        place, elapsed = where(over, unpack(row(rows, COUNTING), following, lanes), place), where(over, 0.0, elapsed)
        if bounded:
            start = where(over, unpack(row(rows, START), following, lanes), start)
        if unusual:
            if completes:
                pack(row(rows, DONE_WEAR), done, where(fatal, -1.0, worn), lanes)
            if drifts:
                threshold = where(over, unpack(row(rows, THRESHOLD), following, lanes), threshold)
            wear, survived = where(over, 0.0, worn), where(over, 0.0, survived + 1.0)
        done, at = done + how_many(lanes), at + LANES
    store(state, _PLACE, place)
    store(state, _START, start)
    store(state, _THRESHOLD, threshold)
    store(state, _ELAPSED, elapsed)
    store(state, _WEAR, wear)
    store(state, _SURVIVED, survived)
    block.shocks += at - unneeded
    return done, at


@compiled
def _play_alone(plan: Plan, block: Block, ahead: int, lane: int, done: int, horizon: float) -> tuple[int, int]:
    """The same for the cycle in one lane."""
    rows, state, mechanism = block.rows, row(block.rows, LANE_STATE), plan.mechanism
    even_intervals = plan.families[OPERATING] == CONSTANT
    even_damages = plan.families[DAMAGE] == CONSTANT and plan.wears > 0
    place, start, threshold = state[_PLACE + lane], state[_START + lane], state[_THRESHOLD + lane]
    elapsed, wear, survived = state[_ELAPSED + lane], state[_WEAR + lane], state[_SURVIVED + lane]
    used, fatal, late = 0, False, False
    while used < ahead and not (fatal or late):
        interval, damage = row(rows, INTERVALS)[used], row(rows, DAMAGES)[used]
        elapsed = interval * (survived + 1) if even_intervals else elapsed + interval
        wear, fatal = strike(mechanism, damage * survived if even_damages else wear, interval, damage, threshold)
        late = start + elapsed > horizon
        used, survived = used + 1, survived + 1
    block.shocks += used - late
    fill(row(rows, STRUCK), used if plan.carried[CYCLE] else 0, place)
    state[_ELAPSED + lane], state[_WEAR + lane], state[_SURVIVED + lane] = elapsed, wear, survived
    if not (fatal or late):
        return done, used
    row(rows, DONE_PLACE)[done], row(rows, DONE_TIME)[done] = place, elapsed
    row(rows, DONE_WEAR)[done], state[_PLACE + lane] = -1.0 if fatal else wear, math.inf
    return done + 1, used


@compiled
def _deliver(plan: Plan, block: Block, live: int) -> None:
    """From the order in which the cycles finished, back to their places."""
    rows = block.rows
    periods, places, times = row(rows, PERIOD), row(rows, DONE_PLACE), row(rows, DONE_TIME)
    if plan.averages[OPERATING]:
        # The control variate needs whole stages, so one that was stopped gets the mean of what remained.
        means, wears = row(rows, MEAN), row(rows, DONE_WEAR)
        for at in range(live):
            times[at] += 0.0 if wears[at] < 0 else means[int(places[at])] - wears[at] * plan.wear_worth
    for at in range(live):
        periods[int(places[at])] = times[at]


@compiled
def _log_shocks(plan: Plan, block: Block, monitor: Monitor, used: int, live: int) -> None:
    rows, drifts = block.rows, plan.states[OPERATING] > 0
    for shock in range(used):
        place = int(row(rows, STRUCK)[shock])
        if place < live and block.logged < monitor.shock_log.shape[0]:
            entry = row(monitor.shock_log, block.logged)
            entry[0], entry[1], entry[4] = row(rows, CYCLE)[place], block.stage, row(rows, THRESHOLD)[place * drifts]
            entry[2], entry[3] = row(rows, INTERVALS)[shock], row(rows, DAMAGES)[shock]
            block.logged += 1
