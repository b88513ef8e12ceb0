"""The limit: the simulator's own samplers making a workload's variates, and doing nothing with them."""

import numpy as np
from numba import njit

from benchmarks._workloads import Workload
from wearout import Policy
from wearout.sim._arrays import Integers
from wearout.sim.builtin._loop import BuiltInLoop
from wearout.sim.builtin.kernel._draws import draw_role
from wearout.sim.builtin.kernel._records import BLOCK, PERIOD, REPAIR, ROLES, WORKSPACE, Block, Plan
from wearout.sim.builtin.planning._plan import prepare
from wearout.sim.compiling._memory import aligned_record, row
from wearout.sim.running._threads import play_all
from wearout.sim.variates._families import CONSTANT
from wearout.sim.variates._samplers import uniforms
from wearout.sim.variates._scratch import start_stream
from wearout.sim.variates._xoshiro import streams


@njit(nogil=True)
def _make(plan: Plan, block: Block, counts: Integers, states: int) -> None:
    out = row(block.rows, PERIOD)
    for role in range(ROLES):
        for _ in range(0, counts[role], BLOCK):
            draw_role(plan, block, role, out, BLOCK, 1.0)
    for _ in range(0, states, BLOCK):
        uniforms(block.scratch, out, BLOCK, 0.0, 1.0)


class Variates:
    def __init__(self, workload: Workload, trial_cycles: int = 100_000) -> None:
        policy = Policy.parse(workload.policy)
        job = prepare(workload.model, [policy], seed=0)
        sums = play_all(BuiltInLoop(job), trial_cycles, 10**12)
        stages, repairs = (visits.sum() for visits in sums.sample(policy).reached)
        needed = np.array([sums.shocks or stages, repairs, trial_cycles, 0, sums.shocks])
        self._counts = needed * (job.plan["families"] != CONSTANT) / trial_cycles
        self._states = (job.plan["states"] > 0) @ np.array([stages - trial_cycles, needed[REPAIR]]) / trial_cycles
        self._plan, self._block = job.plan, aligned_record(WORKSPACE)
        start_stream(self._block["scratch"], next(streams(0)))
        self.per_cycle = self._counts.sum() + self._states

    def make(self, cycles: int) -> None:
        _make(self._plan, self._block, (self._counts * cycles).astype(np.int64), int(self._states * cycles))
