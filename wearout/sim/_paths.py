"""Literal sample paths, from which any expectation over a cycle can be estimated."""

import math
import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.model import Constant, Costs, Model, Periods, Policy, WearoutError, checked_policy
from wearout.sim._arrays import Floats
from wearout.sim._central_sums import central_sums
from wearout.sim.builtin._loop import Recording, call_kernel, reason
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._records import OPERATING, REPAIR, ROLES, SHOCK_COUNT, STATE_FACTOR
from wearout.sim.builtin.planning._plan import Job, for_last_period, prepare
from wearout.sim.builtin.planning._system import System
from wearout.sim.estimation._ratio import LONGEST
from wearout.sim.running._loop import Batch
from wearout.sim.variates._xoshiro import streams

_PLAIN = Model(Constant(1), costs=Costs(replacement=0))
_threads = threading.local()


class StageSampler:
    """The periods of one clock, a stage at a time, with no policy to cut them short. It runs on the calling thread."""

    def __init__(self, periods: Periods, clock: str, cycles: int, seed: int) -> None:
        self._clock = OPERATING if clock == "operating" else REPAIR
        self._model = Model(*(Constant(1), periods)[1 - self._clock :], costs=_PLAIN.costs)
        self._cycles, self._seed, self._streams = cycles, seed, streams(seed)
        self._stream = next(self._streams)
        self._state_factors: Floats | float = 1.0
        self.stages = 0
        """How many have been drawn."""

    def draw(self) -> tuple[Floats, NDArray[Any]]:
        """The next stage's times, and its counts of shocks in the smallest type that holds them.

        A count includes the fatal shock, and is 1 where times are drawn directly.
        """
        clock, stage = self._clock, self.stages + 1
        checked_policy(self._model, Policy(n=stage))
        system = System.of(self._model, stage, stage * clock)
        job = for_last_period(_job_of_this_thread(), system, clock, self._seed + self.stages)
        paths, has_states = np.empty((ROLES, self._cycles, 1)), job.plan["states"][clock]
        if has_states:
            paths[STATE_FACTOR, :, 0] = self._state_factors
        status = records.TOO_MANY_SHOCKS
        if not _has_too_many_shocks(job, self._cycles):
            batch = Batch(0, self._cycles, self._stream, np.zeros(1, np.int64))
            sums, groups = np.zeros((2, records.FIELDS)), np.zeros((3, records.GROUP_FIELDS))
            status = call_kernel(job, [batch], Recording(paths, np.zeros((0, 5))), sums, groups).status
        if status != records.DONE:
            raise WearoutError(f"cannot simulate these paths: {reason(job, status, stage)}")
        if not paths[clock].max() <= LONGEST:
            raise WearoutError(
                f"times in these paths pass {LONGEST:g}, where their variance overflows: ask for fewer stages"
            )
        if has_states:
            self._state_factors = paths[STATE_FACTOR, :, 0].copy()
        self.stages, self._stream = stage, next(self._streams)
        if not system.shocks:
            return paths[clock, :, 0], np.broadcast_to(np.uint8(1), self._cycles)
        counts = paths[SHOCK_COUNT, :, 0].astype(np.int32)
        return paths[clock, :, 0], counts.astype(np.min_scalar_type(counts.max()))


def load_kernels() -> None:
    """Those of an audit. With a cold cache this compiles them, so that other processes need not."""
    central_sums(StageSampler(_PLAIN.operating, "operating", 1, 0).draw()[0])


def _job_of_this_thread() -> Job:
    """A plan is a megabyte, so one is rewritten for each stage."""
    if not hasattr(_threads, "job"):
        _threads.job = prepare(_PLAIN, [Policy(n=1)], 0)
    return _threads.job


@np.errstate(all="ignore")
def _has_too_many_shocks(job: Job, cycles: int) -> bool:
    """As far as that is known beforehand. The kernel finds the other cases."""
    system, trend = job.system, job.system.trends[OPERATING]
    if not system.shocks or len(trend.ratios):
        return False
    return system.log_shocks(trend.factors[-1:])[0] > math.log(job.plan["most_shocks"] / cycles)
