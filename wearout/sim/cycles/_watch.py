"""What a batch reports while it plays, and the words for what went wrong."""

import math
import time

from wearout.sim._arrays import Integers
from wearout.sim.cycles._errors import CycleError, NoCycleError
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.cycles.kernel._accounts import MOST_RENEWALS
from wearout.sim.cycles.translation._guards import TURNS_PER_REPORT, Stopped
from wearout.sim.cycles.translation._values import PastLastStage

MOST_TURNS = 20_000_000
MOST_SECONDS = 30
"""Of processor time in one cycle. It catches an endless loop whose turns are slow."""

NO_TIME = "the cycle takes no time, so it has no cost rate: let time pass with c.up or c.down"


class Watch:
    def __init__(self, run: r.Run, stop: Integers) -> None:
        self._run, self._stop = run, stop
        self._play, self._turns, self._began, self._outermost = -1, 0, 0.0, 0
        self.sites: list[int] = []

    def is_to_stop(self, site: int) -> bool:
        if self._play != self._run["plays"]:
            self._play, self._turns, self._began, self._outermost = self._run["plays"], 0, time.thread_time(), site
        self._turns, self._outermost = self._turns + TURNS_PER_REPORT, min(self._outermost, site)
        is_endless = self._turns > MOST_TURNS or time.thread_time() - self._began > MOST_SECONDS
        return bool(is_endless or self._stop[0] or self._run["has_failed"])

    def blame(self, site: int) -> None:
        self.sites.append(site)

    def diagnosis(self, error: Exception | None) -> tuple[type[CycleError], str]:
        status, value = self._run["status"], float(self._run["culprit"])
        if isinstance(error, Stopped):
            self.sites = [self._outermost]
            limit = f"{MOST_TURNS:,} turns" if self._turns > MOST_TURNS else f"{MOST_SECONDS} seconds"
            return NoCycleError, f"the cycle never ends, or is too long: this loop was still running after {limit}"
        if status == r.NO_PROGRESS:
            too_short = f"more than {MOST_RENEWALS:,} cycles fit before the horizon: shorten it, or leave it out"
            return NoCycleError, too_short if self._run["start"] else NO_TIME
        if status == r.BAD_TIME and value == math.inf:
            return NoCycleError, "the cycle never ends: a time is infinite"
        reasons = {
            r.BAD_TIME: f"a time is {'NaN' if math.isnan(value) else f'negative ({value:g})'}",
            r.BAD_AMOUNT: f"a cost, a rate or a tally must be a finite number, not {value:g}",
            r.BAD_CHANCE: f"a chance must be between 0 and 1, not {value:g}",
            r.BAD_AGE: f"c.draw_after needs a finite age, not {value:g}",
            r.NO_SURVIVOR: f"c.draw_after was given the age {value:g}, which the distribution never exceeds",
            r.PAST_TABLE: f"c.draw_after was given the age {value:g}, past which the tail cannot be computed",
        }
        if status in reasons:
            return CycleError, reasons[status]
        if isinstance(error, IndexError) and "out of" in str(error):
            return CycleError, "an index is out of range"
        return NoCycleError if isinstance(error, PastLastStage) else CycleError, str(error) or type(error).__name__
