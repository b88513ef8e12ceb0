"""``trace``: the events of a few cycles, written down by the same kernel that ``simulate`` runs."""

from collections import defaultdict
from collections.abc import Iterator
from math import nan
from typing import TYPE_CHECKING, Any

from wearout.common._arguments import checked_seed, whole
from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel
from wearout.sim.builtin._loop import BuiltInLoop, Recording
from wearout.sim.builtin.kernel._records import CYCLE, DELAY, OPERATING, REPAIR
from wearout.sim.builtin.planning._plan import Job, prepare
from wearout.sim.builtin.planning._rules import RULES, Last, kind_of
from wearout.sim.builtin.planning._system import TIE
from wearout.sim.cycles import _events
from wearout.sim.cycles._loop import CycleLoop
from wearout.sim.running._threads import play_all

if TYPE_CHECKING:
    import pandas as pd

MOST_CYCLES = 10_000
MOST_EVENTS = 1_000_000

COLUMNS = ("cycle", "stage", "event", "time", "duration", "uptime", "downtime", "damage", "threshold", "cause")


def trace(model: Model | CycleModel, policy: Any, *, cycles: int = 3, seed: int | None = None) -> "pd.DataFrame":
    """List the events of a few consecutive cycles.

    Parameters
    ----------
    model : Model or CycleModel
        The system and its costs.
    policy : str or Policy
        When to replace, such as ``"N=8"`` or ``"T=220,N=15"``.
    cycles : int
        How many cycles to list.
    seed : int, optional
        By default a new one is chosen.

    Returns
    -------
    pandas.DataFrame
        A row for each event, in order of ``time``. An ``event`` is ``operating``, ``delay``, ``repair`` or
        ``replacement``, which last for a ``duration``, or a ``shock`` or a ``failure``, which take none. ``uptime``
        and ``downtime`` are the cycle's totals when the event is over. A shock has a ``damage`` and a ``threshold``,
        and a replacement has a ``cause``. ``attrs`` holds the seed and the policy. For a model of your own, an
        ``event`` is ``up``, ``down``, ``pay``, ``tally`` or ``end``, with its ``cost`` and the ``line`` that made it.

    Examples
    --------
    >>> model = wearout.load("examples/multistate.toml")
    >>> wearout.trace(model, "N=2", cycles=1, seed=1)["event"].tolist()
    ['operating', 'failure', 'repair', 'operating', 'failure', 'replacement']
    """
    import pandas as pd

    cycles = whole("cycles", cycles, MOST_CYCLES)
    if isinstance(model, CycleModel):
        loop = CycleLoop(model, [model._policy(policy)], Criteria(), checked_seed(seed))
        events = pd.DataFrame(_events.events_of(loop, cycles, MOST_EVENTS), columns=_events.COLUMNS)
        events.attrs.update(seed=loop.seed, policy=str(loop.policies[0]))
        return events.astype({"line": "Int64"})
    policy = checked_policy(model, policy)
    job = prepare(model, [policy], checked_seed(seed))
    job.plan["carried"][CYCLE] = True
    # Played twice: first to learn how much room the record needs.
    sums = play_all(BuiltInLoop(job), cycles, MOST_EVENTS)
    if sums is None or cycles * sums.deepest > 10 * MOST_EVENTS:
        raise WearoutError(f"a trace holds up to {MOST_EVENTS:,} events, and these cycles have more: ask for fewer")
    sums.refuse_overflow()
    recording = Recording.of(cycles, sums.deepest, sums.work if job.system.shocks else 0)
    play_all(BuiltInLoop(job, recording), cycles, MOST_EVENTS)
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
