"""The plain arrays that Python and the kernels exchange. Their types are the same for every model."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

BLOCK = 1024
"""Cycles played side by side."""

POOL = 16384
"""Variates asked of SciPy at a time."""

# Roles: what a variate is for. With shocks, OPERATING stands for their intervals.
OPERATING, REPAIR, REPLACEMENT, DELAY, DAMAGE = range(5)
ROLES = 5

# Families of distributions. POOLED variates come from SciPy.
CONSTANT, EXPONENTIAL, UNIFORM, GAMMA, WEIBULL, LOGNORMAL, POOLED = range(7)

# Failure mechanisms.
DRAWN = 0

# A cycle's totals. The time spent in a role has that role's index.
UPTIME, DOWNTIME, REPLACING, WAITING, FAILURES = range(5)
TOTALS = 5

# Counters.
SHOCKS, REPAIRS, ENDED_BY_LIMIT, DEEPEST_STAGE = range(4)
COUNTERS = 4

# Recorded paths.
OPERATING_TIME, REPAIR_TIME, SHOCK_COUNT, WAIT_TIME = range(4)

# How a kernel ended.
DONE, STOPPED, TOO_MANY_SHOCKS, TOO_MANY_FAILURES, OVERFLOW = range(5)


class Trend(NamedTuple):
    factors: Floats  # for each stage that may have this period, from 0; all ones for a multistate trend
    cumulative_chances: Floats  # by state; empty for a fixed trend
    ratios: Floats


class Plan(NamedTuple):
    """A model, a policy and a seed."""

    key: int
    families: Integers  # by role
    parameters: Floats  # by role: scale, then shape
    mechanism: int
    threshold: float
    operating_trend: Trend
    repair_trend: Trend
    mean_repair: float
    delay_chance: float
    rule: int
    limit: float
    cap: int  # N, or 0 for none
    tie: float  # a value passes a bound only if it is above bound × tie
    most_shocks: int  # in one call


class Lanes(NamedTuple):
    """One batch of variates: whom each is for, and room to make them."""

    cycles: Integers
    shocks: Integers
    first: Floats
    second: Floats
    scratch: Floats
    retries: Integers
    pools: Floats  # by role
    pool_used: Integers
    refill: int  # address of the function that refills a role's pool


class Block(NamedTuple):
    """The cycles in play. A cycle's slot is its place in the block, and ``live`` lists the unfinished slots."""

    live: Integers
    waiting: Integers  # slots whose stage has not yet ended
    totals: Floats  # by total and slot
    drift: Floats  # by role and slot: the running multistate factor
    factor: Floats  # by slot, for the current period
    period: Floats  # by slot: the current period's length
    wear: Floats  # by slot: the damage that the stage has built up
    wait: Floats  # by slot: the delay that the next repair would have
    stop: Integers  # set from another thread to abandon the call


class Output(NamedTuple):
    counters: Integers
    reached: Integers  # by role and stage: how many cycles began that period
    moments: Floats
    block_moments: Floats
    paths: Floats  # by field, cycle and stage; empty unless recording
    totals: Floats  # by cycle and total; empty unless recording
    shock_log: Floats  # rows of cycle, stage, time into the stage, damage, threshold; empty unless tracing
    logged: Integers  # how many of those rows are filled
