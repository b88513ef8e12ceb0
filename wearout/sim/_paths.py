"""Literal sample paths, from which any expectation over a cycle can be estimated."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import Constant, Costs, Model, Periods, Policy, Uniform, WearoutError, checked_policy
from wearout.sim._arrays import Floats, Integers
from wearout.sim.builtin._loop import too_many_shocks
from wearout.sim.builtin.kernel._records import DAMAGE, OPERATING, REPAIR, ROLES
from wearout.sim.builtin.kernel._whole_stage import WholeStage, play_in_turn
from wearout.sim.builtin.planning._plan import most_shocks
from wearout.sim.builtin.planning._system import TIE, System, Trend
from wearout.sim.estimation._ratio import LONGEST
from wearout.sim.variates._source import Source
from wearout.sim.variates._xoshiro import streams

_PLAIN = Model(Constant(1), costs=Costs(replacement=0))
_STATES = ROLES
"""The role of the variates that choose each cycle's next state."""
_FEWEST_AHEAD, _MOST_AHEAD = 256, 32_768
"""Shocks drawn at a time."""


class StageSampler:
    """The periods of one clock, a stage at a time, with no policy to cut them short. It runs on the calling thread."""

    def __init__(self, periods: Periods, clock: str, cycles: int, seed: int) -> None:
        self._periods, self._clock = periods, OPERATING if clock == "operating" else REPAIR
        self._cycles, self._streams, self._stages = cycles, streams(seed), 0
        self._sources: dict[int, Source] = {}
        self._state_factors = np.ones(1)

    def draw_to(self, stages: int) -> Iterator[tuple[Floats, NDArray[Any]]]:
        """Each further stage's times, and its counts of shocks in a small type.

        A count includes the fatal shock, and is 1 where times are drawn directly.
        """
        system = system_of(self._periods, self._clock, stages)
        trend = system.trends[self._clock]
        if not self._sources:
            laws = (*system.distributions, Uniform(0, 1))
            roles = [self._clock] + [DAMAGE] * bool(system.shocks) + [_STATES] * bool(len(trend.ratios))
            self._sources = {role: Source(laws[role], next(self._streams)) for role in roles}
        for stage in range(self._stages, stages):
            times, counts = self._stage(system, trend, stage)
            if not times.max() <= LONGEST:
                raise WearoutError(
                    f"times in these paths pass {LONGEST:g}, where their variance overflows: ask for fewer stages"
                )
            self._stages = stage + 1
            yield times, counts

    @np.errstate(all="ignore")
    def _stage(self, system: System, trend: Trend, stage: int) -> tuple[Floats, NDArray[Any]]:
        if len(trend.ratios) and (stage or self._clock == REPAIR):
            chances = self._sources[_STATES].draw(self._cycles)
            states = sum(((chances > each).view(np.uint8) for each in np.cumsum(trend.chances)[:-1]), np.uint8(0))
            self._state_factors = self._state_factors * (1 / trend.ratios).take(states)
        if system.shocks:
            times, counts = self._shocked(system, stage)
            return times, counts.astype(np.min_scalar_type(counts.max()))
        times = self._sources[self._clock].draw(self._cycles, trend.factors[stage])
        if len(trend.ratios):
            times *= self._state_factors
        return times, np.broadcast_to(np.uint8(1), self._cycles)

    def _shocked(self, system: System, stage: int) -> tuple[Floats, Integers]:
        assert system.shocks
        cycles, interval, damage = self._cycles, system.distributions[OPERATING], system.distributions[DAMAGE]
        thresholds = system.threshold * system.trends[OPERATING].factors[stage] * TIE * self._state_factors
        times, counts = np.zeros(cycles), np.zeros(cycles, np.int64)
        whole = WholeStage(system.shocks.code, isinstance(damage, Constant), thresholds, times, counts)
        done, played, wear = 0, 0, 0.0
        while done < cycles:
            refuse_too_many(system, stage, cycles, played)
            # About as many as are still needed, judging by the stage so far. Those left over are thrown away.
            ahead = min((cycles - done) * (played + 1) // (done + 1) + _FEWEST_AHEAD, _MOST_AHEAD)
            intervals, damages = (self._sources[role].draw(ahead) for role in (OPERATING, DAMAGE))
            done, wear = play_in_turn(whole, intervals, damages, done, wear)
            played += ahead
        if isinstance(interval, Constant):
            np.multiply(counts, interval.mean, out=times)
        return times, counts


def system_of(periods: Periods, clock: int, stages: int) -> System:
    model = Model(*(_PLAIN.operating, periods)[1 - clock :], costs=_PLAIN.costs)
    checked_policy(model, Policy(n=stages))
    return System.of(model, stages, stages * clock)


def refuse_too_many(system: System, stage: int, cycles: int, played: int) -> None:
    """Before the first shock, if that can be foreseen."""
    trend, most = system.trends[OPERATING], most_shocks(system)
    foresees = not (played or len(trend.ratios))
    if played > most or (foresees and system.log_shocks(trend.factors[stage : stage + 1])[0] > math.log(most / cycles)):
        raise WearoutError(f"cannot simulate these paths: {too_many_shocks(stage + 1, most)}")
