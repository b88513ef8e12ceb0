"""One stage of many cycles that no policy cuts short, from shocks that are already drawn."""

from typing import NamedTuple

from wearout.sim._arrays import Floats, Integers
from wearout.sim.builtin.kernel._shocks import strike
from wearout.sim.compiling._jit import kernel


class WholeStage(NamedTuple):
    mechanism: int
    even_damages: bool
    thresholds: Floats  # one for all cycles, or one for each
    times: Floats  # by cycle, so far
    counts: Integers  # the same


@kernel
def play_in_turn(stage: WholeStage, intervals: Floats, damages: Floats, done: int, wear: float) -> tuple[int, float]:
    """Each cycle takes the shocks up to its fatal one. Returns the ``done`` and ``wear`` for the next call."""
    mechanism, even_damages, thresholds, times, counts = stage
    at = 0
    while at < len(damages) and done < len(times):
        threshold, elapsed, survived = thresholds[done * (len(thresholds) > 1)], times[done], counts[done]
        fatal = False
        while at < len(damages) and not fatal:
            # A long sum of equal terms would drift further than the slack allowed for ties.
            wear = damages[at] * survived if even_damages else wear
            wear, fatal = strike(mechanism, wear, intervals[at], damages[at], threshold)
            elapsed, survived, at = elapsed + intervals[at], survived + 1, at + 1
        times[done], counts[done] = elapsed, survived
        if fatal:
            done, wear = done + 1, 0.0
    return done, wear
