"""``trace``: the events of a few cycles, written down by the same kernel that ``simulate`` runs."""

from collections import defaultdict
from collections.abc import Iterator
from math import nan
from typing import TYPE_CHECKING, Any

from wearout.common._arguments import checked_seed, whole
from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.sim._batch import Recording
from wearout.sim._doubts import refuse_endless_stage
from wearout.sim._layout import CYCLE, DELAY, OPERATING, REPAIR
from wearout.sim._plan import Job, prepare
from wearout.sim._problem import TIE
from wearout.sim._rules import RULES, Last, kind_of
from wearout.sim._workers import play_all

if TYPE_CHECKING:
    import pandas as pd

MOST_CYCLES = 10_000
MOST_EVENTS = 1_000_000

COLUMNS = ("cycle", "stage", "event", "time", "duration", "uptime", "downtime", "damage", "threshold", "cause")


def trace(model: Model, policy: str | Policy, *, cycles: int = 3, seed: int | None = None) -> "pd.DataFrame":
    """A row for each event of a few consecutive cycles, in order of ``time``.

    An ``event`` is ``operating``, ``delay``, ``repair`` or ``replacement``, which last for a ``duration``, or a
    ``shock`` or a ``failure``, which take none. ``uptime`` and ``downtime`` are the cycle's totals when it is over.
    A shock has a ``damage`` and a ``threshold``, and a replacement has a ``cause``. ``attrs`` holds the seed.
    """
    import pandas as pd

    policy = checked_policy(model, policy)
    job = prepare(model, [policy], checked_seed(seed))
    job.plan["carried"][CYCLE] = True
    cycles = whole("cycles", cycles, MOST_CYCLES)
    refuse_endless_stage(job)
    # Played twice: first to learn how much room the record needs.
    ledger = play_all(job, cycles, MOST_EVENTS)
    if ledger is None or cycles * ledger.deepest > 10 * MOST_EVENTS:
        raise WearoutError(f"a trace holds up to {MOST_EVENTS:,} events, and these cycles have more: ask for fewer")
    ledger.refuse_overflow()
    recording = Recording.of(cycles, ledger.deepest, ledger.work if job.system.shocks else 0)
    play_all(job, cycles, MOST_EVENTS, recording)
    events = pd.DataFrame(_rows(job, policy, recording), columns=COLUMNS)
    if not hasattr(model.operating, "damage"):
        events["damage"] = nan
    events.attrs.update(seed=job.seed, policy=str(policy))
    return events


def _rows(job: Job, policy: Policy, recording: Recording) -> Iterator[tuple[Any, ...]]:
    """The kernel records whole periods, up to the one that ended the cycle. The rule says what became of that one."""
    shocks = defaultdict(list)
    for cycle, stage, *shock in recording.shock_log[: recording.logged].tolist():
        shocks[int(cycle), int(stage)].append(shock)
    rule, now = RULES[kind_of(policy)], 0.0
    longest = rule.longest(OPERATING, policy.limit)
    for cycle, replacing in enumerate(recording.replacements(job).tolist()):
        uptime = downtime = 0.0
        periods, failures = recording.paths[:, cycle, recording.paths[OPERATING, cycle] >= 0], 0
        for stage, drawn in enumerate(periods.T.tolist()):
            place, cut = (cycle + 1, stage + 1), uptime + drawn[OPERATING] > longest * TIE
            period = max(longest - uptime, 0.0) if cut else drawn[OPERATING]
            yield *place, "operating", now, period, uptime + period, downtime, nan, nan, None
            elapsed = 0.0
            for count, (interval, damage, threshold) in enumerate(shocks[cycle, stage], 1):
                elapsed = min(elapsed + interval, period) if count < len(shocks[cycle, stage]) else period
                if count < len(shocks[cycle, stage]) or not cut:
                    yield *place, "shock", now + elapsed, 0.0, uptime + elapsed, downtime, damage, threshold / TIE, None
            now, uptime = now + period, uptime + period
            if not cut:
                failures += 1
                yield *place, "failure", now, 0.0, uptime, downtime, nan, nan, None
            repair, last = drawn[REPAIR], stage + 1 == periods.shape[1]
            if repair < 0 or (last and rule.last is Last.DECLINED):
                continue
            if last and rule.last is Last.CUT:
                repair = max(policy.limit - downtime, 0.0)
            if drawn[DELAY] > 0:
                yield *place, "delay", now, drawn[DELAY], uptime, downtime, nan, nan, None
                now += drawn[DELAY]
            yield *place, "repair", now, repair, uptime, downtime + repair, nan, nan, None
            now, downtime = now + repair, downtime + repair
        cause = "N" if failures == policy.n else policy.kind
        yield *place, "replacement", now, replacing, uptime, downtime, nan, nan, cause
        now += replacing
