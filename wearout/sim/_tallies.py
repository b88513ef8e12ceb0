"""How many shocks each stage takes, for a mean that needs no sample paths."""

from itertools import compress

import numpy as np

from wearout.model import DeltaShocks, ExtremeShocks, Multistate, Periods
from wearout.sim._arrays import Integers
from wearout.sim._paths import refuse_too_many, system_of
from wearout.sim.builtin.kernel._records import DAMAGE, DELTA, OPERATING
from wearout.sim.builtin.kernel._shocks import strike
from wearout.sim.builtin.planning._system import TIE
from wearout.sim.variates._source import Source
from wearout.sim.variates._xoshiro import streams

_AT_A_TIME = 131_072


def can_tally(periods: Periods) -> bool:
    """Whether each shock is fatal or not by itself, under a threshold that is the same for all cycles."""
    return isinstance(periods, ExtremeShocks | DeltaShocks) and not isinstance(periods.trend, Multistate)


@np.errstate(all="ignore")
def shock_tallies(periods: Periods, stages: int, cycles: int, seed: int) -> list[Integers]:
    """For each stage, how many of the cycles had 0, 1, 2, … shocks in it.

    Every stage meets the same shocks, which saves drawing most of them. So a tally is that of independent cycles, and
    the same whichever stages are tallied with it, but the tallies are not independent of each other.
    """
    system = system_of(periods, OPERATING, stages)
    assert system.shocks
    mechanism, thresholds = system.shocks.code, system.threshold * system.trends[OPERATING].factors * TIE
    source = Source(system.distributions[OPERATING if mechanism == DELTA else DAMAGE], next(streams(seed)))
    tallies, left, last_fatal, played = [np.zeros(1, np.int64)] * stages, [cycles] * stages, [-1] * stages, 0
    while any(left):
        blows = source.draw(_AT_A_TIME)
        for stage in compress(range(stages), left):
            refuse_too_many(system, stage, cycles, played)
            fatal = np.flatnonzero(strike(mechanism, 0.0, blows, blows, thresholds[stage])[1])[: left[stage]]
            if len(fatal):
                tally = np.bincount(np.diff(fatal, prepend=last_fatal[stage] - played), minlength=len(tallies[stage]))
                tally[: len(tallies[stage])] += tallies[stage]
                tallies[stage], left[stage], last_fatal[stage] = tally, left[stage] - len(fatal), played + fatal[-1]
        played += len(blows)
    return tallies
