"""``trace``: the events of a few cycles, written down by the same kernel that ``simulate`` runs."""

from collections import defaultdict
from collections.abc import Iterator
from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.sim._arguments import checked_seed, whole
from wearout.sim._batch import Recording
from wearout.sim._doubts import refuse_endless_stage
from wearout.sim._layout import DRAWN, FAILURES, OPERATING, OPERATING_TIME, REPAIR_TIME, REPLACING, WAIT_TIME
from wearout.sim._plan import Problem, prepare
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

    problem = prepare(model, checked_policy(model, policy), checked_seed(seed))
    cycles = whole("cycles", cycles, MOST_CYCLES)
    refuse_endless_stage(problem)
    # Played twice: first to learn how much room the record needs.
    tally = play_all(problem, cycles, MOST_EVENTS)
    stages = 0 if tally is None else int(np.count_nonzero(tally.reached[OPERATING]))
    if tally is None or cycles * stages > 10 * MOST_EVENTS:
        raise WearoutError(f"a trace holds up to {MOST_EVENTS:,} events, and these cycles have more: ask for fewer")
    recording = Recording.of(cycles, stages, 0 if problem.plan.mechanism == DRAWN else tally.events)
    play_all(problem, cycles, MOST_EVENTS, recording)
    events = pd.DataFrame(_rows(problem, recording), columns=COLUMNS)
    if not hasattr(model.operating, "damage"):
        events["damage"] = nan
    events.attrs.update(seed=problem.seed, policy=str(problem.policy))
    return events


def _rows(problem: Problem, recording: Recording) -> Iterator[tuple[Any, ...]]:
    shocks = defaultdict(list)
    for cycle, stage, *shock in recording.shock_log[: recording.logged[0]].tolist():
        shocks[int(cycle), int(stage)].append(shock)
    now = 0.0
    for cycle, totals in enumerate(recording.totals.tolist()):
        uptime = downtime = 0.0
        periods = recording.paths[OPERATING_TIME, cycle]
        for stage, period in enumerate(periods[periods >= 0].tolist()):
            place = (cycle + 1, stage + 1)
            yield *place, "operating", now, period, uptime + period, downtime, nan, nan, None
            for elapsed, damage, threshold in shocks[cycle, stage]:
                yield *place, "shock", now + elapsed, 0.0, uptime + elapsed, downtime, damage, threshold, None
            now, uptime = now + period, uptime + period
            if stage < totals[FAILURES]:
                yield *place, "failure", now, 0.0, uptime, downtime, nan, nan, None
            if (repair := float(recording.paths[REPAIR_TIME, cycle, stage])) >= 0:
                if (wait := float(recording.paths[WAIT_TIME, cycle, stage])) > 0:
                    yield *place, "delay", now, wait, uptime, downtime, nan, nan, None
                    now += wait
                yield *place, "repair", now, repair, uptime, downtime + repair, nan, nan, None
                now, downtime = now + repair, downtime + repair
        cause = "N" if totals[FAILURES] == problem.policy.n else problem.policy.kind
        yield *place, "replacement", now, totals[REPLACING], uptime, downtime, nan, nan, cause
        now += totals[REPLACING]
