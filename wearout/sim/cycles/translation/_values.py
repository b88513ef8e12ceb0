"""Distributions, trends and counts, as a compiled cycle sees them."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload, overload_method

from wearout.model import MAX_FAILURES, Explicit, FixedTrend
from wearout.sim._arrays import Floats
from wearout.sim.compiling._jit import inlined

_ENDLESS = 2**62


class Drawn(NamedTuple):
    """A distribution."""

    stream: int
    mean: float


class Factors(NamedTuple):
    """A fixed trend."""

    table: Floats
    stages: int


def is_a(kind: Any, named: type) -> bool:
    return getattr(kind, "instance_class", None) is named


@lru_cache(maxsize=64)
def tabulated(trend: FixedTrend) -> Factors:
    stages = len(trend.factors) if isinstance(trend, Explicit) else MAX_FAILURES
    with np.errstate(over="ignore", under="ignore"):
        table = np.array(trend.factors) if isinstance(trend, Explicit) else np.exp(trend._log_factors(stages))
    table.flags.writeable = False
    return Factors(table, stages)


class PastLastStage(IndexError):
    """A cycle that raises this may well be one that never ends."""


_PAST_LAST_STAGE = f"a trend has factors for {MAX_FAILURES:,} stages, and the cycle had not ended by then"


@overload_method(types.BaseNamedTuple, "factor", jit_options={"forceinline": True})
def _factor(trend, n):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    def factor(trend, n):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        if n > MAX_FAILURES:
            raise PastLastStage(_PAST_LAST_STAGE)
        if not n >= 1 or n != int(n):
            raise IndexError("trend.factor(n) needs a whole n from 1 up: the first stage is 1")
        if n > trend.stages:
            raise IndexError("the trend lists no factor for this stage: list more factors")
        return trend.table[np.uint64(n - 1)]

    return factor if is_a(trend, Factors) and isinstance(n, types.Number) else None


def float_range(*ends: Any) -> range:
    """Stands for ``range``, as a cycle's numbers are floats, and a count may be infinite."""
    raise NotImplementedError


@overload(float_range, strict=False, jit_options={"forceinline": True})
def _float_range(*ends: Any) -> Any:
    if not all(isinstance(each, types.Integer | types.Float | types.Boolean) for each in ends):
        return None
    return {
        1: lambda *ends: range(_whole(ends[0])),
        2: lambda *ends: range(_whole(ends[0]), _whole(ends[1])),
        3: lambda *ends: range(_whole(ends[0]), _whole(ends[1]), _whole(ends[2])),
    }.get(len(ends))


@inlined
def _whole(number: float) -> int:
    if number == math.inf:
        return _ENDLESS
    if number != int(number):
        raise ValueError("range needs whole numbers: round with int(...)")
    return int(number)
