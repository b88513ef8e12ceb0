"""The limit: the simulator's own samplers making a workload's variates, and doing nothing with them."""

import numpy as np
from numba import njit

from benchmarks._workloads import Workload
from wearout import Policy
from wearout.sim._batch import new_block
from wearout.sim._layout import BLOCK, CONSTANT, PERIOD, REPAIR, ROLES, Block, Integers, Plan
from wearout.sim._memory import row
from wearout.sim._plan import prepare
from wearout.sim._samplers import draw, uniforms
from wearout.sim._workers import play_all
from wearout.sim._xoshiro import streams


@njit(nogil=True)
def _make(plan: Plan, block: Block, counts: Integers, states: int) -> None:
    out = row(block.rows, PERIOD)
    for role in range(ROLES):
        for _ in range(0, counts[role], BLOCK):
            draw(plan, block, role, out, BLOCK, 1.0)
    for _ in range(0, states, BLOCK):
        uniforms(block, out, BLOCK, 0.0, 1.0)


class Variates:
    def __init__(self, workload: Workload, trial_cycles: int = 100_000) -> None:
        policy = Policy.parse(workload.policy)
        job = prepare(workload.model, [policy], seed=0)
        ledger = play_all(job, trial_cycles, 10**12)
        stages, repairs = (visits.sum() for visits in ledger.tally(policy).reached)
        needed = np.array([ledger.shocks or stages, repairs, trial_cycles, 0, ledger.shocks])
        self._counts = needed * (job.plan["families"] != CONSTANT) / trial_cycles
        self._states = (job.plan["states"] > 0) @ np.array([stages - trial_cycles, needed[REPAIR]]) / trial_cycles
        self._plan, self._block = job.plan, new_block()
        self._block["random"] = next(streams(0))
        self.per_cycle = self._counts.sum() + self._states

    def make(self, cycles: int) -> None:
        _make(self._plan, self._block, (self._counts * cycles).astype(np.int64), int(self._states * cycles))
