"""Time and charges under the criteria, the record of a trace, and the sums over cycles."""

import math

from wearout.model import TIE_SLACK
from wearout.sim.compiling._jit import compiled, kernel
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.cycles.kernel._records import COST, DOWN, SPAN, STATISTICS, TALLIES, UP, Run, floats_at, integers_at
from wearout.sim.cycles.kernel._streams import rewind

MOST_RENEWALS = 20_000_000
SITE_SHIFT = 20
"""``account`` takes a total and the site of the call in one number."""

_TIME_SLACK = 1e-9


@kernel
def account(run: Run, entry: int, time: float, amount: float, rate: float) -> float:
    """Add to a total in any but the plain case. Returns how much time has passed, and may set the status."""
    total, totals = entry & (2**SITE_SHIFT - 1), floats_at(run.totals, 0)
    is_time = total in (UP, DOWN)
    # As in c.up(T - c.time), where the sum of the steps so far was rounded upwards.
    if is_time and -_TIME_SLACK * time <= amount < 0:
        amount = 0.0
    if not abs(rate) < math.inf or not (is_time or abs(amount) < math.inf):
        run.status, run.culprit = r.BAD_AMOUNT, rate if is_time else amount
        return 0.0
    if is_time and run.start + time + amount > run.horizon * (1 + TIE_SLACK):
        run.status, amount = r.AT_HORIZON, max(run.horizon - run.start - time, 0.0)
    if is_time and not 0 <= amount < math.inf:
        run.status, run.culprit = r.BAD_TIME, amount
        return 0.0
    if total == COST:
        totals[COST] += amount * math.exp(-run.discount * time) if run.discount else amount
    else:
        totals[total] += amount
    if is_time and rate and run.discount:
        totals[COST] += rate * math.exp(-run.discount * time) * _discounted(run, amount)
    elif is_time:
        totals[COST] += rate * amount
    _log(run, total, entry >> SITE_SHIFT, amount, rate)
    return amount if is_time else 0.0


@kernel
def advance(run: Run, _: int, __: float, ___: float, ____: float) -> float:
    """Close the play that has just ended, if any, and ready the next. Returns whether there is one."""
    if run.plays and run.horizon < math.inf and run.status != r.AT_HORIZON:
        run.start += run.length
        run.renewals += 1
        if run.renewals > MOST_RENEWALS:
            run.status = r.NO_PROGRESS
            return 0.0
    elif run.plays:
        _log(run, SPAN, 0, 0.0, 0.0)
        _add_to_sums(run)
        run.status, run.start, run.renewals = r.PLAYING, 0.0, 0
        run.policy = run.policy + 1 if run.policy + 1 < run.policies else 0
        if run.policies > 1:
            rewind(run, run.policy == 0)
        if run.policy == 0:
            run.cycle += 1
            run.group_left -= 1
            if not run.group_left:
                run.group, run.group_left = run.group + 1, run.group_size
    run.plays += 1
    return 0.0 if run.cycle == run.cycles or run.has_failed or integers_at(run.stop, 0)[0] else 1.0


@compiled
def _discounted(run: Run, length: float) -> float:
    exponent = run.discount * length
    return length if exponent < 1e-17 else -math.expm1(-exponent) / run.discount


@compiled
def _add_to_sums(run: Run) -> None:
    totals, width = floats_at(run.totals, 0), run.width
    sums = floats_at(run.sums, run.policy * width * STATISTICS)
    group = floats_at(run.groups, (run.group * run.policies + run.policy) * TALLIES)
    if run.horizon < math.inf:
        totals[SPAN] = run.horizon
    else:
        totals[SPAN] = _discounted(run, run.length) if run.discount else run.length
    if run.cycle == 0:
        for total in range(width):
            at = total * STATISTICS
            sums[at + r.FIRST] = sums[at + r.LOWEST] = sums[at + r.HIGHEST] = totals[total]
    for total in range(TALLIES):
        at, value = total * STATISTICS, totals[total]
        group[total] += value
        sums[at + r.LOWEST], sums[at + r.HIGHEST] = min(sums[at + r.LOWEST], value), max(sums[at + r.HIGHEST], value)
        other = totals[total ^ 1] - sums[(total ^ 1) * STATISTICS + r.FIRST]
        sums[at + r.CROSS] += (value - sums[at + r.FIRST]) * other
    for total in range(width):
        at = total * STATISTICS
        deviation, totals[total] = totals[total] - sums[at + r.FIRST], 0.0
        sums[at + r.SUM] += deviation
        sums[at + r.SQUARE] += deviation * deviation


@compiled
def _log(run: Run, total: int, site: int, amount: float, rate: float) -> None:
    if run.logged < run.log_size:
        entry = floats_at(run.log, run.logged * r.COLUMNS)
        entry[r.CYCLE], entry[r.TOTAL], entry[r.SITE], entry[r.AMOUNT], entry[r.RATE] = (
            run.cycle,
            total,
            site,
            amount,
            rate,
        )
        run.logged += 1
