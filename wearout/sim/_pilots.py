"""Short runs in which a policy's result is the same, to the bit, whichever policies are run with it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wearout.model import Model, Policy
from wearout.model._policy_checks import checked_policies
from wearout.sim.builtin._loop import BuiltInLoop
from wearout.sim.builtin._sums import RunSums
from wearout.sim.builtin.kernel._records import BLOCK
from wearout.sim.builtin.planning._plan import keep_cycles_whole, prepare
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.builtin.results._estimate import IS_TIME, estimate_cost_rate
from wearout.sim.builtin.results._warnings import interval_warnings
from wearout.sim.running._loop import Batch
from wearout.sim.variates._xoshiro import streams


class Pilot(NamedTuple):
    """These fields of a ``Simulation``."""

    cost_rate: float
    stderr: float
    cycle_length: float
    cycle_length_stderr: float
    cycles: int
    warnings: Sequence[str]


def pilots(model: Model, policies: Sequence[Policy], cycles: int, seed: int) -> list[Pilot]:
    """On the calling thread. Every cycle is played to the highest cap, which must be finite and affordable."""
    job = prepare(model, checked_policies(model, policies), seed)
    keep_cycles_whole(job)
    loop, stop = BuiltInLoop(job), np.zeros(1, np.int64)
    # With a stream for each block, its first stages do not depend on how many the block before it had.
    firsts = zip(range(0, cycles, BLOCK), streams(seed), strict=False)
    sums = loop.empty_sums(cycles)
    sums.add(loop.play_together([Batch(first, min(BLOCK, cycles - first), stream, stop) for first, stream in firsts]))
    return [_pilot(sums, policy) for policy in policies]


def _pilot(sums: RunSums, policy: Policy) -> Pilot:
    system, sample = SystemUnderPolicy.under(sums.system.model, policy, fast=False), sums.sample(policy)
    found = estimate_cost_rate(system, sample)
    warnings = interval_warnings(system, sample, found)
    return Pilot(found.cost_rate, found.stderr, found.cycle_length, found.stderr_of(IS_TIME), sums.cycles, warnings)
