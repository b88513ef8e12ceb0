"""The trace of a user's cycles: a row for each call of ``c.up``, ``c.down``, ``c.pay`` and ``c.tally``."""

from collections.abc import Iterator
from math import nan
from typing import Any

import numpy as np

from wearout.common._errors import WearoutError
from wearout.sim.cycles._loop import CycleLoop
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.running._threads import play_all

COLUMNS = ("cycle", "event", "time", "duration", "cost", "uptime", "downtime", "name", "amount", "cause", "line")


def events_of(loop: CycleLoop, cycles: int, most_events: int) -> Iterator[tuple[Any, ...]]:
    loop.log = np.zeros((most_events + 1, r.COLUMNS))
    if play_all(loop, cycles, most_events) is None or loop.logged > most_events:
        raise WearoutError(f"a trace holds up to {most_events:,} events, and these cycles have more: ask for fewer")
    now = uptime = downtime = 0.0
    cause = None
    for cycle, total, site, amount, rate in loop.log[: loop.logged].tolist():
        place, line = int(cycle) + 1, loop.program.line_of(int(site)).number
        word, is_cause = divmod(int(total) - r.TALLIES, 2)
        if total in (r.UP, r.DOWN):
            uptime, downtime = (uptime + amount, downtime) if total == r.UP else (uptime, downtime + amount)
            event = "up" if total == r.UP else "down"
            yield place, event, now, amount, rate * amount, uptime, downtime, None, nan, None, line
            now += amount
        elif total == r.COST:
            yield place, "pay", now, 0.0, amount, uptime, downtime, None, nan, None, line
        elif total == r.SPAN:
            yield place, "end", now, 0.0, 0.0, uptime, downtime, None, nan, cause, None
            uptime, downtime, cause = 0.0, 0.0, None
        elif is_cause:
            cause = loop.program.words[word]
        else:
            yield place, "tally", now, 0.0, 0.0, uptime, downtime, loop.program.words[word], amount, None, line
