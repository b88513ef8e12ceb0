"""The built-in model as a ``Loop``: a call of the kernel, its memory, and the words for its refusals."""

import threading
from dataclasses import dataclass

import numpy as np

from wearout.model import MAX_FAILURES, WearoutError
from wearout.sim._arrays import Floats
from wearout.sim.builtin._sums import BatchSums, RunSums
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._event_loop import play_cycles
from wearout.sim.builtin.kernel._records import ROLES, Block, Monitor
from wearout.sim.builtin.planning._plan import Job, stage_means
from wearout.sim.builtin.planning._refusals import SHOCK_ADVICE, refuse_endless_stage
from wearout.sim.compiling._callback import callback
from wearout.sim.compiling._memory import aligned_record
from wearout.sim.running._loop import Batch
from wearout.sim.variates._families import POOLED
from wearout.sim.variates._pools import supplying
from wearout.sim.variates._scratch import ROW_LENGTH, start_stream

_MOST_SUMS = 1_000_000
_threads = threading.local()


@dataclass
class Recording:
    """Room for the kernel to write down each period as it was drawn. Those that were not stay at −1."""

    paths: Floats
    shock_log: Floats
    logged: int = 0

    @classmethod
    def of(cls, cycles: int, stages: int, shocks: int = 0) -> "Recording":
        paths = np.full((ROLES, cycles, stages), -1.0)
        paths[records.SHOCK_COUNT] = 0
        return cls(paths, np.zeros((shocks, 5)))

    def replacements(self, job: Job) -> Floats:
        drawn = self.paths[records.REPLACEMENT, :, 0]
        return np.where(drawn < 0, job.system.distributions[records.REPLACEMENT].mean, drawn)


class BuiltInLoop:
    def __init__(self, job: Job, recording: Recording | None = None) -> None:
        refuse_endless_stage(job)
        self.seed, self.uses_pools = job.seed, POOLED in job.plan["families"]
        self._job, self._recording = job, recording
        # The most stages that a cycle has had. It sizes the sums, and has no effect on the result.
        self._deepest = 0

    def empty_sums(self, cycles: int) -> RunSums:
        job = self._job
        return RunSums(job.system, job.table, job.fast, -(-cycles // int(job.plan["group_size"])))

    def play(self, batch: Batch) -> BatchSums:
        job, block, record = self._job, _block_of_this_thread(), self._recording or Recording.of(0, 0)
        policies, limits, group_size = len(job.table), job.table.finite_limits, job.plan["group_size"]
        first_group, last_group = batch.first // group_size, (batch.first + max(batch.cycles - 1, 0)) // group_size
        deepest = min(job.plan["stages"], _MOST_SUMS // max(limits, 1))
        depth = deepest if self._recording else min(2 * self._deepest + 32, deepest)
        while True:
            sums = np.zeros((policies + 1 + depth * limits, records.FIELDS))
            groups = np.zeros((last_group - first_group + 1, 2 * policies + 1, records.GROUP_FIELDS))
            status = _call_kernel(job, batch, block, record, sums, groups.reshape(-1, records.GROUP_FIELDS))
            if status != records.TOO_DEEP or depth == deepest:
                break
            depth = min(4 * depth, deepest)
        if status != records.DONE:
            raise WearoutError(f"cannot simulate {job.name}: {_reason(job, status, block['stage'] + 1)}")
        shocks, periods, depth = (int(block[name]) for name in ("shocks", "periods", "deepest"))
        record.logged, self._deepest = int(block["logged"]), max(self._deepest, depth)
        return BatchSums(
            batch.cycles, sums[: policies + 1 + depth * limits], first_group, groups, shocks, periods, depth
        )


def _block_of_this_thread() -> Block:
    if not hasattr(_threads, "block"):
        _threads.block = aligned_record(records.WORKSPACE)
        _threads.block["rows"][records.COUNTING] = np.arange(ROW_LENGTH)
    return _threads.block


def _call_kernel(job: Job, batch: Batch, block: Block, record: Recording, sums: Floats, groups: Floats) -> int:
    def find_stage_means(_: int, count: int) -> None:
        rows = block["rows"][:, :count]
        rows[records.MEAN], rows[records.HAZARD] = stage_means(job.system, rows[records.FACTOR])

    def give_up() -> None:
        block["shocks"] = job.plan["most_shocks"] + 1

    start_stream(block["scratch"], batch.stream)
    block["shocks"] = block["periods"] = block["deepest"] = 0
    block["logged"] = record.logged
    monitor = Monitor(batch.stop, record.paths, record.shock_log)
    with (
        supplying(block["pools"], job.system.distributions, job.seed, batch.first, give_up),
        callback(find_stage_means, give_up) as block["python"],
    ):
        return play_cycles(job.plan, block, monitor, sums, groups, batch.first, batch.cycles)


def _reason(job: Job, status: int, stage: int) -> str:
    return {
        records.STOPPED: "the run was stopped",
        records.TOO_MANY_SHOCKS: (
            f"stage {stage} is too long, or does not end: cycles were still running after "
            f"{job.plan['most_shocks']:,} shocks; {SHOCK_ADVICE}"
        ),
        records.TOO_MANY_FAILURES: (
            f"a cycle had {MAX_FAILURES:,} failures without reaching the limit: lower the limit, or cap N"
        ),
        records.TOO_DEEP: (
            f"{job.table.finite_limits:,} limits times {stage:,} stages is more than {_MOST_SUMS:,}: "
            "give fewer limits, or cap N lower"
        ),
    }[status]
