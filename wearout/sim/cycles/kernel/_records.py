"""The memory of a batch. Parts whose size depends on the model are reached by address."""

from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from wearout.sim.variates._pools import POOL
from wearout.sim.variates._scratch import ROW_LENGTH, SCRATCH

# The totals of a cycle. SPAN is what the cost is divided by: the length, discounted or cut off at the horizon.
# After these, each word in the code has a pair: its tally, and whether it was the cause of the end.
COST, SPAN, UP, DOWN, TALLIES = range(5)

# What is kept of each total. Deviations are from the batch's first cycle. CROSS is with the other total of its pair.
FIRST, SUM, SQUARE, CROSS, LOWEST, HIGHEST, STATISTICS = range(7)

# The functions that a cycle calls by address.
ADVANCE, ACCOUNT, REFILL, DRAW_AFTER = range(4)

# Why a play was cut short.
PLAYING, AT_HORIZON, BAD_TIME, BAD_AMOUNT, BAD_CHANCE, BAD_AGE, NO_SURVIVOR, PAST_TABLE, NO_PROGRESS = range(9)

# The columns of a trace.
CYCLE, TOTAL, SITE, AMOUNT, RATE, COLUMNS = range(6)

CHUNK = 1024
MOST_SHARED = 16 * CHUNK
"""How many draws of a cycle, from one distribution, are the same for all the policies of a grid."""

STREAM = np.dtype(
    [
        *((name, "i8") for name in ("at", "end", "filled", "cycle_start", "farthest", "family", "pool")),
        *((name, "f8") for name in ("scale", "shape")),
        *((name, "i8") for name in ("hazard", "table", "panels")),
        *((name, "f8") for name in ("first", "second", "last_age", "last_hazard")),
        ("values", "f8", (1, MOST_SHARED + 2 * ROW_LENGTH)),
    ],
    align=True,
)
"""Variates that are ready for use. Stream 0 is uniform. Then each distribution has two: its own variates, and the
exponential ones of ``draw_after``, with the cumulative hazard that they are added to."""

RUN = np.dtype(
    [
        ("scratch", SCRATCH),
        ("functions", "i8", (4,)),
        *((name, "i8") for name in ("streams", "totals", "sums", "groups", "variables", "log", "stop", "python")),
        *((name, "i8") for name in ("stream_count", "width", "policies", "cycles", "group_size", "log_size")),
        *((name, "i8") for name in ("cycle", "policy", "group", "group_left", "plays", "renewals", "events")),
        *((name, "i8") for name in ("logged", "status", "is_random", "has_failed")),
        *((name, "f8") for name in ("discount", "horizon", "plain_below", "start", "length", "culprit")),
    ],
    align=True,
)

TOTALS = np.dtype([*((name, "f8") for name in ("time", "cost", "up", "down", "plain_below")), ("events", "i8")])
"""Those of the cycle in play. They live on the stack, so that the compiler can keep them in registers."""

Run = Any
Stream = Any
Totals = Any
RUN_TYPE, STREAM_TYPE, TOTALS_TYPE = map(numba.from_dtype, (RUN, STREAM, TOTALS))
SERVICE = types.float64(RUN_TYPE, types.int64, types.float64, types.float64, types.float64)
"""The signature of every function that is called by address."""


def _at_address(kind: Any, size: int) -> Any:
    def element(_: Any, address: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            place = builder.add(values[0], builder.mul(values[1], values[1].type(size)))
            return builder.inttoptr(place, context.get_value_type(kind))

        return kind(types.int64, types.int64), generate

    return intrinsic(element)


floats_at = _at_address(types.CPointer(types.float64), 8)
integers_at = _at_address(types.CPointer(types.int64), 8)
stream_at = _at_address(STREAM_TYPE, STREAM.itemsize)
pool_at = _at_address(numba.from_dtype(POOL), POOL.itemsize)
