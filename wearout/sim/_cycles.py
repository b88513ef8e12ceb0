"""The event loop: a block of cycles advances one stage at a time, and finished cycles drop out."""

from wearout.sim._jit import compiled, kernel
from wearout.sim._layout import (
    BLOCK,
    DEEPEST_STAGE,
    DELAY,
    DONE,
    DOWNTIME,
    DRAWN,
    ENDED_BY_LIMIT,
    FAILURES,
    OPERATING,
    OPERATING_TIME,
    OVERFLOW,
    REPAIR,
    REPAIR_TIME,
    REPAIRS,
    REPLACEMENT,
    REPLACING,
    STOPPED,
    TOO_MANY_FAILURES,
    TOTALS,
    UPTIME,
    WAIT_TIME,
    WAITING,
    Block,
    Lanes,
    Output,
    Plan,
)
from wearout.sim._moments import measure, merge
from wearout.sim._periods import draw_times, draw_uniforms, play_shocks, step_trend
from wearout.sim._rules import operate, repair
from wearout.sim._samplers import sample


@kernel
def play(plan: Plan, lanes: Lanes, block: Block, out: Output, first: int, cycles: int) -> int:
    """Play the cycles numbered from ``first``, add them to ``out``, and say how that ended."""
    stages = len(plan.operating_trend.factors)
    for start in range(first, first + cycles, BLOCK):
        width = live = min(BLOCK, first + cycles - start)
        _begin(block, width)
        # The replacement is independent of the rest, so it is drawn first, while every cycle is live.
        role, stage = REPLACEMENT, 0
        while live:
            if block.stop[0]:
                return STOPPED
            if stage == stages:
                if plan.cap:
                    break
                return TOO_MANY_FAILURES
            out.counters[DEEPEST_STAGE] = max(out.counters[DEEPEST_STAGE], stage + 1)
            out.reached[role, stage] += live
            draw_uniforms(plan, lanes, block, role, stage, start, live)
            if role != REPLACEMENT:
                trend = plan.repair_trend if role == REPAIR else plan.operating_trend
                step_trend(trend, lanes, block, role, stage, live)
            if role != OPERATING or plan.mechanism == DRAWN:
                draw_times(plan, lanes, block, role, stage, live)
            else:
                status = play_shocks(plan, lanes, block, out, stage, start, live)
                if status != DONE:
                    return status
            if role == REPLACEMENT:
                _settle_replacements(block, live)
                role = OPERATING
            elif role == OPERATING:
                live = _settle_operating(plan, block, out, stage, start, live)
                role = REPAIR
            else:
                if plan.delay_chance:
                    _draw_waits(plan, lanes, block, stage, start, live)
                live = _settle_repairs(plan, block, out, stage, start, live)
                role, stage = OPERATING, stage + 1
        if out.totals.size:
            _record_totals(block, out, start, width)
        if not measure(block.totals, width, out.block_moments):
            return OVERFLOW
        merge(out.moments, out.block_moments)
    return DONE


@compiled
def _begin(block: Block, width: int) -> None:
    for slot in range(width):
        block.live[slot] = slot
        block.totals[UPTIME, slot] = block.totals[DOWNTIME, slot] = block.totals[FAILURES, slot] = 0.0
        block.totals[WAITING, slot] = 0.0
        block.drift[OPERATING, slot] = block.drift[REPAIR, slot] = block.factor[slot] = 1.0


@compiled
def _settle_replacements(block: Block, width: int) -> None:
    for slot in range(width):
        block.totals[REPLACING, slot] = block.period[slot]


@compiled
def _draw_waits(plan: Plan, lanes: Lanes, block: Block, stage: int, start: int, live: int) -> None:
    draw_uniforms(plan, lanes, block, DELAY, stage, start, live)
    sample(plan, lanes, DELAY, stage, live, lanes.first)
    for lane in range(live):
        block.wait[block.live[lane]] = lanes.first[lane] if lanes.second[lane] < plan.delay_chance else 0.0


@compiled
def _record_totals(block: Block, out: Output, start: int, width: int) -> None:
    for slot in range(width):
        for total in range(TOTALS):
            out.totals[start + slot, total] = block.totals[total, slot]


@compiled
def _settle_operating(plan: Plan, block: Block, out: Output, stage: int, start: int, live: int) -> int:
    """Book each operating period as the policy says. Returns how many cycles go on to a repair."""
    last = stage + 1 == plan.cap
    kept = limited = 0
    for lane in range(live):
        slot = block.live[lane]
        before, period = block.totals[UPTIME, slot], block.period[slot]
        uptime, failed, ended = operate(plan.rule, plan.limit, plan.tie, before, period)
        block.totals[UPTIME, slot] = uptime
        block.totals[FAILURES, slot] += failed
        if out.paths.size:
            out.paths[OPERATING_TIME, start + slot, stage] = period if failed else max(uptime - before, 0.0)
        limited += ended and not (failed and last)
        block.live[kept] = slot
        kept += not ended
    out.counters[ENDED_BY_LIMIT] += limited
    return kept if stage < len(plan.repair_trend.factors) else 0


@compiled
def _settle_repairs(plan: Plan, block: Block, out: Output, stage: int, start: int, live: int) -> int:
    """Book each repair as the policy says. Returns how many cycles go on to operate."""
    kept = repairs = 0
    for lane in range(live):
        slot = block.live[lane]
        before, period = block.totals[DOWNTIME, slot], block.period[slot]
        expected = plan.mean_repair * block.factor[slot]
        downtime, started, ended = repair(plan.rule, plan.limit, plan.tie, before, period, expected)
        block.totals[WAITING, slot] += block.wait[slot] if started else 0.0
        block.totals[DOWNTIME, slot] = downtime
        if out.paths.size and started:
            out.paths[REPAIR_TIME, start + slot, stage] = max(downtime - before, 0.0) if ended else period
            out.paths[WAIT_TIME, start + slot, stage] = block.wait[slot]
        repairs += started
        block.live[kept] = slot
        kept += not ended
    out.counters[REPAIRS] += repairs
    out.counters[ENDED_BY_LIMIT] += live - kept
    return kept
