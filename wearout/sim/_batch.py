"""One call of the kernel: its memory, the answers to its requests, and the words for its refusals."""

import ctypes
import threading
from dataclasses import dataclass

import numpy as np

from wearout.model import MAX_FAILURES, WearoutError
from wearout.sim import _layout as layout
from wearout.sim._cycles import play
from wearout.sim._layout import POOL, ROLES, Block, Floats, Integers, Notes, Words
from wearout.sim._plan import Job, stage_means
from wearout.sim._pooled import Pooled, variates

_Request = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64)
_CACHE_LINE = 64
_MOST_SUMS = 1_000_000
_threads = threading.local()

SHOCK_ADVICE = "lower N, change the threshold, set a lower T limit, or evaluate the policy exactly"


@dataclass(frozen=True)
class Batch:
    """What the kernel made of some cycles."""

    cycles: int
    sums: Floats
    first_group: int
    groups: Floats
    shocks: int
    periods: int
    deepest: int


@dataclass
class Recording:
    """Room for the kernel to write down each period as it was drawn. Those that were not stay at −1."""

    paths: Floats
    shock_log: Floats
    logged: int = 0

    @classmethod
    def of(cls, cycles: int, stages: int, shocks: int = 0) -> "Recording":
        paths = np.full((ROLES, cycles, stages), -1.0)
        paths[layout.SHOCK_COUNT] = 0
        return cls(paths, np.zeros((shocks, 5)))

    def replacements(self, job: Job) -> Floats:
        drawn = self.paths[layout.REPLACEMENT, :, 0]
        return np.where(drawn < 0, job.system.distributions[layout.REPLACEMENT].mean, drawn)


def new_block() -> Block:
    memory = np.zeros(layout.SCRATCH.itemsize + _CACHE_LINE, np.uint8)
    block = memory[-memory.ctypes.data % _CACHE_LINE :][: layout.SCRATCH.itemsize].view(layout.SCRATCH)[0]
    block["rows"][layout.COUNTING] = np.arange(block["rows"].shape[1])
    return block


class _Answers:
    """What the kernel cannot do for itself: pooled variates, and the means of stages with a random threshold."""

    def __init__(self, job: Job, block: Block, first: int) -> None:
        self._job, self._block = job, block
        self.error: BaseException | None = None
        self._sources = {
            role: (each, np.random.default_rng(np.random.SeedSequence(job.seed, spawn_key=(first, role))))
            for role, each in enumerate(job.system.distributions)
            if isinstance(each, Pooled)
        }

    def __call__(self, request: int, count: int) -> None:
        if self.error is not None:
            return
        rows = self._block["rows"][:, :count]
        try:
            if request == layout.STAGE_MEANS:
                rows[layout.MEAN], rows[layout.HAZARD] = stage_means(self._job.system, rows[layout.FACTOR])
            else:
                distribution, generator = self._sources[request]
                self._block["pools"][request, :count] = variates(distribution, count, generator)
        except BaseException as error:
            # An exception cannot cross the kernel. It is raised once the kernel has given up for too many shocks,
            # or has run through these infinite variates.
            self.error = error
            self._block["pools"], self._block["shocks"] = np.inf, self._job.plan["most_shocks"] + 1


def play_batch(
    job: Job, first: int, cycles: int, stream: Words, depth: int, stop: Integers, recording: Recording | None
) -> Batch:
    """``depth`` is a guess at the most stages that a cycle will have. It has no effect on the result."""
    if not hasattr(_threads, "block"):
        _threads.block = new_block()
    plan, block, cells, limits = job.plan, _threads.block, len(job.cells), job.cells.finite_limits
    record = recording or Recording.of(0, 0)
    notes = Notes(stop, record.paths, record.shock_log)
    first_group, last_group = first // plan["group_size"], (first + max(cycles - 1, 0)) // plan["group_size"]
    deepest = min(plan["stages"], _MOST_SUMS // max(limits, 1))
    depth = deepest if recording else min(depth, deepest)
    while True:
        sums = np.zeros((cells + 1 + depth * limits, layout.FIELDS))
        groups = np.zeros((last_group - first_group + 1, 2 * cells + 1, layout.GROUP_FIELDS))
        answers = _Answers(job, block, first)
        request = _Request(answers)
        # Not ctypes.cast, whose reference cycle would keep every batch alive until the next collection.
        block["python"] = ctypes.c_ssize_t.from_address(ctypes.addressof(request)).value
        block["random"], block["pool_used"] = stream, POOL
        block["shocks"] = block["periods"] = block["deepest"] = 0
        block["logged"] = record.logged
        status = play(plan, block, notes, sums, groups.reshape(-1, layout.GROUP_FIELDS), first, cycles)
        if answers.error is not None:
            raise answers.error
        if status != layout.TOO_DEEP or depth == deepest:
            break
        depth = min(4 * depth, deepest)
    if status != layout.DONE:
        raise WearoutError(f"cannot simulate {job.name}: {_reason(job, status, block['stage'] + 1)}")
    shocks, periods, depth, record.logged = (int(block[name]) for name in ("shocks", "periods", "deepest", "logged"))
    return Batch(cycles, sums[: cells + 1 + depth * limits], first_group, groups, shocks, periods, depth)


def _reason(job: Job, status: int, stage: int) -> str:
    return {
        layout.STOPPED: "the run was stopped",
        layout.TOO_MANY_SHOCKS: (
            f"stage {stage} is too long, or does not end: cycles were still running after "
            f"{job.plan['most_shocks']:,} shocks; {SHOCK_ADVICE}"
        ),
        layout.TOO_MANY_FAILURES: (
            f"a cycle had {MAX_FAILURES:,} failures without reaching the limit: lower the limit, or cap N"
        ),
        layout.TOO_DEEP: (
            f"{job.cells.finite_limits:,} limits times {stage:,} stages is more than {_MOST_SUMS:,}: "
            "give fewer limits, or cap N lower"
        ),
    }[status]
