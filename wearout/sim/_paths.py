"""Literal sample paths, from which any expectation over a cycle can be estimated."""

from dataclasses import dataclass

import numpy as np

from wearout.common._arguments import checked_seed, whole
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError, checked_policy
from wearout.sim._arrays import Floats, Integers
from wearout.sim.builtin._loop import BuiltInLoop, Recording
from wearout.sim.builtin.kernel._records import CYCLE, OPERATING, REPAIR, SHOCK_COUNT
from wearout.sim.builtin.planning._plan import prepare
from wearout.sim.builtin.planning._refusals import SHOCK_ADVICE
from wearout.sim.estimation._ratio import LONGEST
from wearout.sim.running._threads import play_all

MOST_PERIODS = 50_000_000
MOST_EVENTS = 2_000_000_000


@dataclass(frozen=True)
class Paths:
    """Arrays of cycles × stages, but for ``replacement``, which has one time for each cycle."""

    operating: Floats
    repair: Floats
    shocks: Integers  # the fatal one included; 1 where operating times are drawn directly
    replacement: Floats


def sample_paths(model: Model, stages: int, cycles: int, seed: int) -> Paths:
    """The first ``stages`` operating times and repairs of each cycle, with no policy to cut them short."""
    stages = whole("stages", stages, MAX_FAILURES)
    cycles = whole("cycles", cycles, MOST_PERIODS // stages)
    job = prepare(model, [checked_policy(model, Policy(n=stages))], checked_seed(seed), repair_last=True)
    job.plan["carried"][CYCLE] = True
    recording = Recording.of(cycles, stages)
    if play_all(BuiltInLoop(job, recording), cycles, MOST_EVENTS) is None:
        raise WearoutError(f"these paths take more than {MOST_EVENTS:,} events: ask for fewer, or {SHOCK_ADVICE}")
    paths = recording.paths
    if not paths.max() <= LONGEST:
        raise WearoutError(
            f"times in these paths pass {LONGEST:g}, where their variance overflows: ask for fewer stages"
        )
    shocks = paths[SHOCK_COUNT].astype(np.int64) if job.system.shocks else np.ones((cycles, stages), np.int64)
    return Paths(paths[OPERATING], paths[REPAIR], shocks, recording.replacements(job))
