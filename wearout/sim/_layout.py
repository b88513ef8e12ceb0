"""The records and arrays that Python and the kernels exchange. Their types are the same for every model."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout.model import MAX_FAILURES, MAX_STATES
from wearout.model._limits import MAX_POLICIES
from wearout.model._policy import KINDS

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Words = NDArray[np.uint64]
Plan = Any
Block = Any

LANES = 16
"""Numbers in a vector. Two registers' worth or more, so that the processor always has independent work."""

BLOCK = 2048
"""Cycles played side by side."""

POOL = 16384
"""Variates asked of Python at a time."""

MOST_WATCHES = len(KINDS)

# Roles: what a variate is for. The first two are also the clocks. With shocks, OPERATING stands for their intervals.
OPERATING, REPAIR, REPLACEMENT, DELAY, DAMAGE = range(5)
ROLES = 5
STAGE_MEANS = ROLES  # the one request to Python that is not for a role's variates

# Families of distributions. POOLED variates come from Python.
CONSTANT, ERLANG, UNIFORM, GAMMA, WEIBULL, LOGNORMAL, POOLED = range(7)

# A cycle's totals. The time spent in a role has that role's index. LUCK is the fast method's control variate.
UPTIME, DOWNTIME, REPLACING, WAITING, FAILURES, LUCK = range(6)
TOTALS = 5

# Rows of a block, with a number for each live cycle. First the running sums, each followed by its value before the
# last period. Those in pairs are found by clock, as in UP + 2 * clock.
UP, DOWN, UP_MEAN, DOWN_MEAN, UP_LUCK, DOWN_LUCK, WAIT, FORESEEN = range(0, 16, 2)
BEFORE = 1
FACTOR, REPAIR_FACTOR, CYCLE = range(16, 19)
# The period in play.
PERIOD, MEAN, HAZARD, CHANCE = range(19, 23)
# Shocks, and the place of the cycle that each struck; the cycles' stages; and those stages once they are over.
INTERVALS, DAMAGES, STRUCK, START, THRESHOLD, LANE_STATE, DONE_PLACE, DONE_TIME, DONE_WEAR = range(23, 32)
# The samplers' scratch; 0, 1, 2, …; and zeros.
SHAPES, CANDIDATES, TESTS, RETRIES, RETRIED, QUOTIENTS, TWOS, COUNTING, ZEROS = range(32, 41)
# Cycles copied aside: a gauge, its value before, and up to four columns.
SIFTED = 41
ROWS = 47

# How a cycle ends under a policy.
BY_LIMIT, BY_CAP = range(2)

# The sums over cycles that ended alike, of up to four columns. Each column is measured from the first value seen.
COLUMNS = 4
COUNT, ORIGINS, SUMS, HIGHEST, PRODUCTS, FIELDS = 0, 1, 5, 9, 13, 29
# Lists of columns say how many there are, then their rows. There is one for each watch and ending, one for the
# replacements, and one for each number of sifted columns.
REPLACEMENT_COLUMNS = 2 * MOST_WATCHES
SIFTED_COLUMNS = REPLACEMENT_COLUMNS + 1
# The sums for a group of cycles: COUNT, the sum of their last stages, and the columns' plain sums.
STAGE_SUM, GROUP_SUMS, GROUP_FIELDS = 1, 2, 6

# Recorded paths. The first four are by role.
SHOCK_COUNT = DAMAGE

# How a kernel ended.
DONE, STOPPED, TOO_MANY_SHOCKS, TOO_MANY_FAILURES, TOO_DEEP = range(5)

# A watch stands for the policies of one kind. GAUGE is the row that is held against their limits, and NEED says how
# much of a stage of shocks they need played.
CLOCK, GAUGE, NEED, FIRST_LIMIT, END_LIMIT = range(5)
NOTHING, UP_TO_LIMIT, WHOLE = range(3)

PLAN = np.dtype(
    [
        ("families", "i8", ROLES),
        ("scales", "f8", ROLES),
        ("shapes", "f8", ROLES),
        ("mechanism", "i8"),
        ("wears", "i1"),  # whether a shock leaves wear behind
        ("threshold", "f8"),
        ("tie", "f8"),  # a value passes a bound only if it is above bound × tie
        ("mean_repair", "f8"),
        ("delay_chance", "f8"),
        ("factors", "f8", (2, MAX_FAILURES)),  # by clock and stage; ones for a multistate trend
        ("states", "i8", 2),  # by clock; none for a fixed trend
        ("cumulative_chances", "f8", (2, MAX_STATES)),
        ("steps", "f8", (2, MAX_STATES)),  # what each state multiplies the factor by
        ("stages", "i8"),
        ("repairs", "i8"),
        ("uncapped", "i8"),  # whether a cycle that outlasts the stages is an error
        ("most_shocks", "i8"),  # in one call
        ("group_size", "i8"),
        # Policies, in order of kind, limit and cap.
        ("watches", "i8"),
        ("watch", "i8", (MOST_WATCHES, END_LIMIT + 1)),
        ("columns", "i8", (SIFTED_COLUMNS + COLUMNS, 1 + COLUMNS)),
        ("bounds", "f8", (MAX_FAILURES + 1, MOST_WATCHES)),  # by stage and watch: the largest limit still in play
        ("finite_limits", "i8"),
        ("limits", "f8", MAX_POLICIES),  # times the tie
        ("first_cell", "i8", MAX_POLICIES + 1),  # by limit
        ("cells", "i8"),
        ("caps", "i8", MAX_POLICIES),  # by cell
        ("carried", "i1", CYCLE + 1),  # by row: whether it is in use, and follows its cycle
        # The fast method.
        ("plays", "i1", 2),  # by clock: whether its periods are drawn
        ("averages", "i1", 2),  # by clock: whether their means are used
        ("asks_means", "i1"),  # whether a stage's mean depends on the cycle, so that Python must supply it
        ("skips_shocks", "i1"),
        ("means", "f8", (2, MAX_FAILURES)),  # by clock and stage
        ("base_means", "f8", 2),  # by clock: the mean at a factor of 1, for times that are drawn directly
        ("hazards", "f8", MAX_FAILURES),  # by stage: −log of the chance that a shock is harmless
        ("wear_worth", "f8"),  # by how much a unit of damage shortens the mean of a stage
        ("luck_scales", "f8", 2),  # by clock: the luck of periods with longer means is scaled down
        ("mean_wait", "f8"),
    ],
    align=True,
)
"""A model and its policies. Kernels only read it."""

SCRATCH = np.dtype(
    [
        ("rows", "f8", (ROWS, BLOCK + 3 * LANES)),
        ("random", "u8", (4, LANES)),
        ("kept", "i8", BLOCK // LANES),  # by vector: the lanes that stay live
        ("cursors", "i8", MAX_POLICIES),  # by limit: its first cell that has not reached its cap
        ("pools", "f8", (ROLES, POOL + LANES)),
        ("pool_used", "i8", ROLES),
        ("python", "i8"),  # address of the function that answers requests
        ("shocks", "i8"),
        ("periods", "i8"),
        ("stage", "i8"),
        ("deepest", "i8"),
        ("logged", "i8"),
    ],
    align=True,
)
"""The block of cycles in play. Each thread has its own."""


class Notes(NamedTuple):
    stop: Integers  # set from another thread to abandon the call
    paths: Floats  # by role, cycle and stage; empty unless recording
    shock_log: Floats  # rows of cycle, stage, interval, damage, threshold; empty unless tracing
