"""Literal sample paths, from which any expectation over a cycle can be estimated."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import Constant, Costs, Model, Periods, Policy, WearoutError, checked_policy
from wearout.sim._arrays import Floats
from wearout.sim.builtin._loop import Recording, call_kernel, reason
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._records import OPERATING, REPAIR, ROLES, SHOCK_COUNT, STATE_FACTOR
from wearout.sim.builtin.planning._plan import Job, for_one_period, prepare
from wearout.sim.builtin.planning._system import System
from wearout.sim.estimation._ratio import LONGEST
from wearout.sim.running._loop import Batch
from wearout.sim.variates._xoshiro import streams

_PLAIN = Model(Constant(1), costs=Costs(replacement=0))
_NEVER = np.zeros(1, np.int64)
_threads = threading.local()


class StageSampler:
    """The periods of one clock, a stage at a time, with no policy to cut them short. It runs on the calling thread."""

    def __init__(self, periods: Periods, clock: str, cycles: int, seed: int) -> None:
        self._clock = OPERATING if clock == "operating" else REPAIR
        self._model = Model(*(_PLAIN.operating, periods)[1 - self._clock :], costs=_PLAIN.costs)
        self._cycles, self._seed, self._streams = cycles, seed, streams(seed)
        self._next_streams = next(self._streams), next(self._streams)
        self._state_factors: Floats | float = 1.0
        self.stages = 0
        """How many have been drawn."""

    def draw_to(self, stages: int, *, counts_only: bool = False) -> Iterator[tuple[Floats, NDArray[Any]]]:
        """Each further stage's times, which the next stage overwrites, and its counts of shocks in a small type.

        A count includes the fatal shock, and is 1 where times are drawn directly. With ``counts_only`` the counts are
        the same, and the times mean nothing. A thread must finish with one such iterator before it starts another.
        """
        clock = self._clock
        checked_policy(self._model, Policy(n=stages))
        system = System.of(self._model, stages, stages * clock)
        job = for_one_period(_job_of_this_thread(), system, clock, counts_only=counts_only)
        paths, are_endless = np.empty((ROLES, self._cycles, 1)), _have_too_many_shocks(job, self._cycles)
        counts = np.broadcast_to(np.uint8(1), self._cycles)
        for stage in range(self.stages, stages):
            status = records.TOO_MANY_SHOCKS if are_endless[stage] else self._play(job, stage, paths)
            if status != records.DONE:
                raise WearoutError(f"cannot simulate these paths: {reason(job, status, stage + 1)}")
            if not (counts_only or paths[clock].max() <= LONGEST):
                raise WearoutError(
                    f"times in these paths pass {LONGEST:g}, where their variance overflows: ask for fewer stages"
                )
            if len(system.trends[clock].ratios):
                self._state_factors = paths[STATE_FACTOR, :, 0].copy()
            if system.shocks:
                counts = paths[SHOCK_COUNT, :, 0].astype(np.int32)
                counts = counts.astype(np.min_scalar_type(counts.max()))
            self.stages, self._next_streams = stage + 1, (next(self._streams), next(self._streams))
            yield paths[clock, :, 0], counts

    def _play(self, job: Job, stage: int, paths: Floats) -> int:
        clock, trend, (stream, second) = self._clock, job.system.trends[self._clock], self._next_streams
        job.plan["factors"][clock, 0], job.plan["resumes"] = trend.factors[stage], clock == REPAIR or stage > 0
        if len(trend.ratios):
            paths[STATE_FACTOR, :, 0] = self._state_factors
        # The seed serves the variates that Python draws.
        job, batch = replace(job, seed=self._seed + stage), Batch(0, self._cycles, stream, _NEVER)
        sums, groups = np.zeros((2, records.FIELDS)), np.zeros((3, records.GROUP_FIELDS))
        return call_kernel(job, [batch], Recording(paths, np.zeros((0, 5))), sums, groups, second).status


def _job_of_this_thread() -> Job:
    """A plan is a megabyte, so one is rewritten for each stage."""
    if not hasattr(_threads, "job"):
        _threads.job = prepare(_PLAIN, [Policy(n=1)], 0)
    return _threads.job


@np.errstate(all="ignore")
def _have_too_many_shocks(job: Job, cycles: int) -> list[bool]:
    """By stage, as far as that is known beforehand. The kernel finds the other cases."""
    system, trend = job.system, job.system.trends[OPERATING]
    if not system.shocks or len(trend.ratios):
        return [False] * len(trend.factors)
    return (system.log_shocks(trend.factors) > math.log(job.plan["most_shocks"] / cycles)).tolist()
