"""The records and arrays that Python and the kernel exchange. Their types are the same for every model."""

from typing import Any, NamedTuple

import numpy as np

from wearout.model import MAX_FAILURES, MAX_STATES
from wearout.model._limits import MAX_POLICIES
from wearout.model._policy import KINDS
from wearout.sim._arrays import Floats, Integers
from wearout.sim.compiling._vectors import LANES
from wearout.sim.variates._pools import POOL
from wearout.sim.variates._scratch import MOST_DRAWN, ROW_LENGTH, SCRATCH

Plan = Any
Block = Any

BLOCK = MOST_DRAWN
"""Cycles played side by side."""

MOST_KINDS = len(KINDS)

# Roles: what a variate is for. The first two are also the clocks. With shocks, OPERATING stands for their intervals.
OPERATING, REPAIR, REPLACEMENT, DELAY, DAMAGE = range(5)
ROLES = 5

# What ends an operating period: its drawn time, or a fatal shock of some mechanism.
DRAWN, EXTREME, CUMULATIVE, DELTA = range(4)

# A cycle's totals. The time spent in a role has that role's index. CONTROL is the fast method's control variate.
# SURCHARGES is what it costs that the periods are not all spent in the states with the best rates.
UPTIME, DOWNTIME, REPLACING, WAITING, FAILURES, SURCHARGES, CONTROL = range(7)
TOTALS = 6

# Rows of a block, with a number for each live cycle. First the running sums, each followed by its value before the
# last period. Those in pairs are found by clock, as in UP + 2 * clock.
UP, DOWN, UP_MEAN, DOWN_MEAN, UP_CONTROL, DOWN_CONTROL, WAIT, FORESEEN, SURCHARGE = range(0, 18, 2)
BEFORE = 1
FACTOR, REPAIR_FACTOR, CYCLE = range(18, 21)
# The period in play; the surcharge rate of its state; and the cycle's surcharge if the period is cut at a limit.
PERIOD, MEAN, HAZARD, CHANCE, SURCHARGE_RATE, CUT_SURCHARGE = range(21, 27)
# Shocks, and the place of the cycle that each struck; the cycles' stages; and those stages once they are over.
INTERVALS, DAMAGES, STRUCK, START, THRESHOLD, LANE_STATE, DONE_PLACE, DONE_TIME, DONE_WEAR = range(27, 36)
# 0, 1, 2, …; and zeros.
COUNTING, ZEROS = range(36, 38)
# Cycles copied aside: a gauge, its value before, and up to four columns.
SIFTED = 38
ROWS = 44

# How a cycle ends under a policy.
BY_LIMIT, BY_CAP = range(2)

# The sums over cycles that ended alike, of up to four columns. Each column is measured from the first value seen.
COLUMNS = 4
COUNT, ORIGINS, SUMS, HIGHEST, PRODUCTS, FIELDS = 0, 1, 5, 9, 13, 29
# Lists of columns say how many there are, then their rows. There is one for each kind and ending, one for the
# replacements, and one for each number of sifted columns.
REPLACEMENT_COLUMNS = 2 * MOST_KINDS
SIFTED_COLUMNS = REPLACEMENT_COLUMNS + 1
# The sums for a group of cycles: COUNT, the sum of their last stages, and the columns' plain sums.
STAGE_SUM, GROUP_SUMS, GROUP_FIELDS = 1, 2, 6

# How a kernel ended.
DONE, STOPPED, TOO_MANY_SHOCKS, TOO_MANY_FAILURES, TOO_DEEP = range(5)

# What the plan says of each kind of policy. GAUGE is the row that is held against its limits, and NEED says how
# much of a stage of shocks it needs played.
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
        ("surcharges", "f8", (2, MAX_STATES)),  # per unit of time in each state
        ("first_surcharge", "f8"),  # that of a new system
        ("stages", "i8"),
        ("repairs", "i8"),
        ("uncapped", "i8"),  # whether a cycle that outlasts the stages is an error
        ("most_shocks", "i8"),  # in one call
        ("group_size", "i8"),
        ("plays_whole", "i1"),  # whether every cycle is played to the last stage, whatever the policies need
        # Policies, in order of kind, limit and cap.
        ("kinds", "i8"),
        ("by_kind", "i8", (MOST_KINDS, END_LIMIT + 1)),
        ("columns", "i8", (SIFTED_COLUMNS + COLUMNS, 1 + COLUMNS)),
        ("bounds", "f8", (MAX_FAILURES + 1, MOST_KINDS)),  # by stage and kind: the largest limit still in play
        ("finite_limits", "i8"),
        ("limits", "f8", MAX_POLICIES),  # times the tie
        ("first_policy", "i8", MAX_POLICIES + 1),  # by limit
        ("policies", "i8"),
        ("caps", "i8", MAX_POLICIES),  # by policy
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
        ("control_scales", "f8", 2),  # by clock: the control of periods with longer means is scaled down
        ("mean_wait", "f8"),
    ],
    align=True,
)
"""A model and its policies. Kernels only read it."""

WORKSPACE = np.dtype(
    [
        ("rows", "f8", (ROWS, ROW_LENGTH)),
        ("scratch", SCRATCH),
        ("pools", POOL, ROLES),
        ("kept", "i8", BLOCK // LANES),  # by vector: the lanes that stay live
        ("cursors", "i8", MAX_POLICIES),  # by limit: its first policy that has not reached its cap
        ("python", "i8"),  # address of the function that fills the rows MEAN and HAZARD
        ("shocks", "i8"),
        ("periods", "i8"),
        ("stage", "i8"),
        ("deepest", "i8"),
        ("logged", "i8"),
    ],
    align=True,
)
"""The block of cycles in play. Each call of the kernel has its own."""


class Monitor(NamedTuple):
    stop: Integers  # set from another thread to abandon the call
    paths: Floats  # by role, cycle and stage; empty unless recording
    shock_log: Floats  # rows of cycle, stage, interval, damage, threshold; empty unless tracing
