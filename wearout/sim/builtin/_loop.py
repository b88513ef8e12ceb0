"""The built-in model as a ``Loop``: a call of the kernel, its memory, and the words for its refusals."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wearout.model import MAX_FAILURES, WearoutError
from wearout.sim._arrays import Floats
from wearout.sim.builtin._sums import BatchSums, RunSums
from wearout.sim.builtin.kernel import _records as records
from wearout.sim.builtin.kernel._event_loop import play_cycles
from wearout.sim.builtin.kernel._records import Block, Monitor
from wearout.sim.builtin.planning._plan import Job, stage_means
from wearout.sim.builtin.planning._refusals import SHOCK_ADVICE, refuse_endless_stage
from wearout.sim.compiling._callback import callback
from wearout.sim.compiling._memory import aligned_record
from wearout.sim.running._loop import Batch
from wearout.sim.variates._families import POOLED
from wearout.sim.variates._pools import supplying
from wearout.sim.variates._scratch import ROW_LENGTH, start_stream

_MOST_SUMS = 1_000_000
_idle_workspaces: list[Block] = []


@dataclass
class Recording:
    """Room for the kernel to write down each period as it was drawn. Those that were not stay at −1."""

    paths: Floats
    shock_log: Floats
    logged: int = 0

    @classmethod
    def of(cls, cycles: int, stages: int, shocks: int = 0) -> "Recording":
        """The paths have a row for each role that is a period, of which the delay is the last."""
        return cls(np.full((records.DELAY + 1, cycles, stages), -1.0), np.zeros((shocks, 5)))

    def replacements(self, job: Job) -> Floats:
        drawn = self.paths[records.REPLACEMENT, :, 0]
        return np.where(drawn < 0, job.system.distributions[records.REPLACEMENT].mean, drawn)


_NO_RECORDING = Recording.of(0, 0)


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
        return self.play_together([batch])

    def play_together(self, batches: Sequence[Batch]) -> BatchSums:
        """Consecutive batches, into one set of sums. Several must lie in one group."""
        job, record, cycles = self._job, self._recording or _NO_RECORDING, sum(each.cycles for each in batches)
        policies, limits, group_size = len(job.table), job.table.finite_limits, int(job.plan["group_size"])
        first_group, last_group = batches[0].first // group_size, (batches[0].first + max(cycles - 1, 0)) // group_size
        deepest = min(int(job.plan["stages"]), _MOST_SUMS // max(limits, 1))
        depth = deepest if self._recording else min(2 * self._deepest + 32, deepest)
        while True:
            sums = np.zeros((policies + 1 + depth * limits, records.FIELDS))
            groups = np.zeros((last_group - first_group + 1, 2 * policies + 1, records.GROUP_FIELDS))
            played = _call_kernel(job, batches, record, sums, groups.reshape(-1, records.GROUP_FIELDS))
            if played.status != records.TOO_DEEP or depth == deepest:
                break
            depth = min(4 * depth, deepest)
        if played.status != records.DONE:
            raise WearoutError(f"cannot simulate {job.name}: {_reason(job, played.status, played.stage + 1)}")
        self._deepest, used = max(self._deepest, played.deepest), policies + 1 + played.deepest * limits
        return BatchSums(cycles, sums[:used], first_group, groups, played.shocks, played.periods, played.deepest)


class Played(NamedTuple):
    status: int
    stage: int
    shocks: int
    periods: int
    deepest: int


def _call_kernel(job: Job, batches: Sequence[Batch], record: Recording, sums: Floats, groups: Floats) -> Played:
    def find_stage_means(_: int, count: int) -> None:
        rows = block["rows"][:, :count]
        rows[records.MEAN], rows[records.HAZARD] = stage_means(job.system, rows[records.FACTOR])

    def give_up() -> None:
        block["shocks"] = job.plan["most_shocks"] + 1

    with _workspace() as block, callback(find_stage_means, give_up) as block["python"]:
        block["shocks"] = block["periods"] = block["deepest"] = 0
        block["logged"], is_pooled = record.logged, POOLED in job.plan["families"].tolist()
        for first, cycles, stream, stop in batches:
            start_stream(block["scratch"], stream)
            monitor, laws = Monitor(stop, record.paths, record.shock_log), job.system.distributions
            with supplying(block["pools"], laws, job.seed, first, give_up) if is_pooled else nullcontext():
                status = play_cycles(job.plan, block, monitor, sums, groups, first, cycles)
            if status != records.DONE:
                break
        record.logged = int(block["logged"])
        return Played(status, *(int(block[name]) for name in Played._fields[1:]))


@contextmanager
def _workspace() -> Iterator[Block]:
    """They outlive a run's threads, as fresh memory costs more than a short run does."""
    try:
        block = _idle_workspaces.pop()
    except IndexError:
        block = aligned_record(records.WORKSPACE)
        block["rows"][records.COUNTING] = np.arange(ROW_LENGTH)
    yield block
    _idle_workspaces.append(block)


def too_many_shocks(stage: int, most: int) -> str:
    return (
        f"stage {stage} is too long, or does not end: cycles were still running after {most:,} shocks; {SHOCK_ADVICE}"
    )


def _reason(job: Job, status: int, stage: int) -> str:
    return {
        records.STOPPED: "the run was stopped",
        records.TOO_MANY_SHOCKS: too_many_shocks(stage, job.plan["most_shocks"]),
        records.TOO_MANY_FAILURES: (
            f"a cycle had {MAX_FAILURES:,} failures without reaching the limit: lower the limit, or cap N"
        ),
        records.TOO_DEEP: (
            f"{job.table.finite_limits:,} limits times {stage:,} stages is more than {_MOST_SUMS:,}: "
            "give fewer limits, or cap N lower"
        ),
    }[status]
