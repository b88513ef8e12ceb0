"""One period for every live cycle of a block: drawn directly, or played shock by shock."""

from wearout.sim._jit import compiled, inlined
from wearout.sim._layout import (
    BLOCK,
    CONSTANT,
    DAMAGE,
    DONE,
    OPERATING,
    SHOCK_COUNT,
    SHOCKS,
    STOPPED,
    TOO_MANY_SHOCKS,
    UPTIME,
    Block,
    Lanes,
    Output,
    Plan,
    Trend,
)
from wearout.sim._mechanisms import strike
from wearout.sim._philox import fill_uniforms, stream_for
from wearout.sim._rules import longest_uptime
from wearout.sim._samplers import sample


@compiled
def draw_uniforms(plan: Plan, lanes: Lanes, block: Block, role: int, stage: int, start: int, live: int) -> None:
    """Two for each live cycle: the first for the period's length, the second for its change of state."""
    for lane in range(live):
        lanes.cycles[lane] = start + block.live[lane]
        lanes.shocks[lane] = 0
    fill_uniforms(plan.key, stream_for(stage, role, 0), lanes.cycles, lanes.shocks, live, lanes.first, lanes.second)


@compiled
def step_trend(trend: Trend, lanes: Lanes, block: Block, role: int, stage: int, live: int) -> None:
    states = len(trend.ratios)
    if states == 0 or (role == OPERATING and stage == 0):
        for lane in range(live):
            block.factor[block.live[lane]] = trend.factors[stage]
        return
    for lane in range(live):
        state = 0
        for earlier in range(states - 1):
            state += lanes.second[lane] > trend.cumulative_chances[earlier]
        slot = block.live[lane]
        block.drift[role, slot] /= trend.ratios[state]
        block.factor[slot] = block.drift[role, slot]


@compiled
def draw_times(plan: Plan, lanes: Lanes, block: Block, role: int, stage: int, live: int) -> None:
    sample(plan, lanes, role, stage, live, lanes.first)
    for lane in range(live):
        slot = block.live[lane]
        block.period[slot] = lanes.first[lane] * block.factor[slot]


@compiled
def play_shocks(plan: Plan, lanes: Lanes, block: Block, out: Output, stage: int, start: int, live: int) -> int:
    """Shock each cycle until it fails, or until its next shock would come after the policy has stopped it."""
    horizon = longest_uptime(plan.rule, plan.limit) * plan.tie
    regular = plan.families[OPERATING] == CONSTANT
    for lane in range(live):
        block.waiting[lane] = block.live[lane]
        block.period[block.live[lane]] = block.wear[block.live[lane]] = 0.0
    waiting, survived = live, 0
    while waiting:
        if block.stop[0]:
            return STOPPED
        if out.counters[SHOCKS] > plan.most_shocks:
            return TOO_MANY_SHOCKS
        # As cycles drop out, the rest draw several shocks ahead, which keeps the batches long.
        ahead = min(BLOCK // waiting, 1 + survived // 4)
        _draw_shocks(plan, lanes, block, stage, start, waiting, survived, ahead)
        kept = happened = 0
        for place in range(waiting):
            slot = block.waiting[place]
            elapsed, threshold = block.period[slot], plan.threshold * block.factor[slot]
            shocks, over = survived, False
            for lane in range(place * ahead, (place + 1) * ahead):
                # A long sum of equal intervals would drift further than the slack allowed for ties.
                elapsed = (shocks + 1) * lanes.first[lane] if regular else elapsed + lanes.first[lane]
                over = block.totals[UPTIME, slot] + elapsed > horizon
                if over:
                    break
                shocks += 1
                if len(out.shock_log):
                    _log_shock(out, start + slot, stage, elapsed, lanes.second[lane], threshold)
                block.wear[slot], over = strike(
                    plan.mechanism, block.wear[slot], lanes.first[lane], lanes.second[lane], threshold * plan.tie
                )
                if over:
                    break
            happened += shocks - survived
            if out.paths.size:
                out.paths[SHOCK_COUNT, start + slot, stage] = shocks
            block.period[slot] = elapsed
            block.waiting[kept] = slot
            kept += not over
        out.counters[SHOCKS] += happened
        waiting, survived = kept, survived + ahead
    return DONE


@compiled
def _draw_shocks(
    plan: Plan, lanes: Lanes, block: Block, stage: int, start: int, waiting: int, survived: int, ahead: int
) -> None:
    """Intervals in ``lanes.first`` and damages in ``lanes.second``, ``ahead`` of them for each waiting cycle."""
    for place in range(waiting):
        for step in range(ahead):
            lanes.cycles[place * ahead + step] = start + block.waiting[place]
            lanes.shocks[place * ahead + step] = survived + step + 1
    count = waiting * ahead
    stream = stream_for(stage, OPERATING, 0)
    fill_uniforms(plan.key, stream, lanes.cycles, lanes.shocks, count, lanes.first, lanes.second)
    for role, values in ((OPERATING, lanes.first), (DAMAGE, lanes.second)):
        sample(plan, lanes, role, stage, count, values)


@inlined
def _log_shock(out: Output, cycle: int, stage: int, elapsed: float, damage: float, threshold: float) -> None:
    if out.logged[0] < len(out.shock_log):
        row = out.shock_log[out.logged[0]]
        row[0], row[1], row[2], row[3], row[4] = cycle, stage, elapsed, damage, threshold
        out.logged[0] += 1
