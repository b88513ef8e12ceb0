"""One call of the kernel: its memory, its supply of SciPy variates, and the words for its refusals."""

import ctypes
from dataclasses import dataclass, field

import numpy as np

from wearout.model import MAX_FAILURES, SciPyDistribution, WearoutError
from wearout.sim import _layout as layout
from wearout.sim._cycles import play
from wearout.sim._layout import BLOCK, POOL, ROLES, Floats, Integers
from wearout.sim._moments import COUNT, LONGEST, MEAN, merge, no_moments
from wearout.sim._plan import Problem

_Refill = ctypes.CFUNCTYPE(None, ctypes.c_int64)

SHOCK_ADVICE = "lower N, change the threshold, set a lower T limit, or evaluate the policy exactly"


@dataclass
class Tally:
    """What a number of cycles came to."""

    reached: Integers
    moments: Floats = field(default_factory=no_moments)
    events: int = 0
    ended_by_limit: int = 0

    @classmethod
    def empty(cls, problem: Problem) -> "Tally":
        return cls(np.zeros((ROLES, len(problem.plan.operating_trend.factors)), np.int64))

    @property
    def cycles(self) -> int:
        return int(self.moments[COUNT, 0])

    def add(self, other: "Tally") -> None:
        merge(self.moments, other.moments)
        self.reached += other.reached
        self.events += other.events
        self.ended_by_limit += other.ended_by_limit


@dataclass(frozen=True)
class Recording:
    """Room for the kernel to write down what happens. Periods that never begin stay at −1."""

    paths: Floats
    totals: Floats
    shock_log: Floats
    logged: Integers

    @classmethod
    def of(cls, cycles: int, stages: int, shocks: int = 0) -> "Recording":
        return cls(
            np.full((4, cycles, stages), -1.0),
            np.zeros((cycles, layout.TOTALS)),
            np.zeros((shocks, 5)),
            np.zeros(1, np.int64),
        )


class _Pools:
    """SciPy variates, drawn when the kernel asks, from a generator for each batch and role."""

    def __init__(self, problem: Problem, first: int) -> None:
        self.values = np.empty((ROLES, POOL))
        self.error: BaseException | None = None
        self._sources = {
            role: (each.frozen, np.random.default_rng(np.random.SeedSequence(problem.seed, spawn_key=(first, role))))
            for role, each in enumerate(problem.distributions)
            if isinstance(each, SciPyDistribution)
        }

    def refill(self, role: int) -> None:
        if self.error is not None:
            return
        frozen, generator = self._sources[role]
        try:
            with np.errstate(all="ignore"):
                self.values[role] = frozen.rvs(size=POOL, random_state=generator)
            if not (self.values[role] >= 0).all():
                raise WearoutError(f"the scipy.stats distribution {frozen.dist.name} drew a negative value or NaN")
        except BaseException as error:
            # An exception cannot cross the kernel. Infinite variates end its work soon, and it is raised then.
            self.error = error
            self.values[:] = np.inf


def play_batch(problem: Problem, first: int, cycles: int, stop: Integers, recording: Recording | None) -> Tally:
    recording = recording or Recording.of(0, 0)
    tally, pools = Tally.empty(problem), _Pools(problem, first)
    refill = _Refill(pools.refill)
    lanes = layout.Lanes(
        cycles=np.empty(BLOCK, np.int64),
        shocks=np.empty(BLOCK, np.int64),
        first=np.empty(BLOCK),
        second=np.empty(BLOCK),
        scratch=np.empty((2, BLOCK)),
        retries=np.empty((3, BLOCK), np.int64),
        pools=pools.values,
        pool_used=np.full(ROLES, POOL, np.int64),
        # Not ctypes.cast, whose reference cycle would keep every batch's pools alive until the next collection.
        refill=ctypes.c_ssize_t.from_address(ctypes.addressof(refill)).value,
    )
    block = layout.Block(
        live=np.empty(BLOCK, np.int64),
        waiting=np.empty(BLOCK, np.int64),
        totals=np.empty((layout.TOTALS, BLOCK)),
        drift=np.empty((2, BLOCK)),
        factor=np.empty(BLOCK),
        period=np.empty(BLOCK),
        wear=np.empty(BLOCK),
        wait=np.zeros(BLOCK),
        stop=stop,
    )
    counters = np.zeros(layout.COUNTERS, np.int64)
    out = layout.Output(counters, tally.reached, tally.moments, no_moments(), **vars(recording))
    status = play(problem.plan, lanes, block, out, first, cycles)
    if pools.error is not None:
        raise pools.error
    if status != layout.DONE:
        raise WearoutError(_refusal(problem, status, int(counters[layout.DEEPEST_STAGE])))
    tally.ended_by_limit = int(counters[layout.ENDED_BY_LIMIT])
    failures = round(tally.moments[MEAN, layout.FAILURES] * cycles)
    shocks = failures if problem.plan.mechanism == layout.DRAWN else int(counters[layout.SHOCKS])
    tally.events = shocks + int(counters[layout.REPAIRS]) + cycles
    return tally


def _refusal(problem: Problem, status: int, stage: int) -> str:
    reasons = {
        layout.STOPPED: "the run was stopped",
        layout.TOO_MANY_SHOCKS: (
            f"by stage {stage} there is a stage that does not end: cycles were still running after "
            f"{problem.plan.most_shocks:,} shocks; {SHOCK_ADVICE}"
        ),
        layout.TOO_MANY_FAILURES: (
            f"a cycle had {MAX_FAILURES:,} failures without reaching the limit: lower the limit, or cap N"
        ),
        layout.OVERFLOW: (
            f"by stage {stage} times pass {LONGEST:g}, where their variance overflows a double: lower N, or "
            "evaluate the policy exactly"
        ),
    }
    return f"cannot simulate {problem.policy}: {reasons[status]}"
