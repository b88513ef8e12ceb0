"""The repairable system and its costs."""

import math
from dataclasses import dataclass, fields
from typing import Any

from wearout.model._distributions import Constant, Distribution, as_distribution
from wearout.model._errors import ParameterError, non_negative, quoted, settle
from wearout.model._periods import Periods, Times


@dataclass(frozen=True, kw_only=True)
class Costs:
    """Charges for each ``replacement`` and ``failure``, and rates per unit of time in each activity."""

    replacement: float
    reward_rate: float = 0.0
    repair_rate: float = 0.0
    replacement_rate: float = 0.0
    failure: float = 0.0

    def __post_init__(self) -> None:
        settle(self, **{each.name: non_negative(each.name, getattr(self, each.name)) for each in fields(self)})


@dataclass(frozen=True, init=False)
class Model:
    """A system that operates, fails and is repaired until a policy orders its replacement.

    A bare distribution stands for ``Times`` with no trend. A ``repair`` or ``replacement`` left out takes no time.
    """

    operating: Periods
    repair: Times
    replacement: Distribution
    costs: Costs

    def __init__(self, operating: Any, repair: Any = None, replacement: Any = None, *, costs: Costs) -> None:
        if not isinstance(operating, Periods):
            operating = Times(as_distribution("operating", operating))
        if not isinstance(repair, Times):
            repair = Times(Constant(0) if repair is None else as_distribution("repair", repair))
        replacement = Constant(0) if replacement is None else as_distribution("replacement", replacement)
        if isinstance(operating, Times) and operating.distribution.mean == 0:
            raise ParameterError("operating.distribution.mean", "must be positive, or the system never operates")
        if replacement.mean == math.inf:
            raise ParameterError("replacement", "must have a finite mean")
        if not isinstance(costs, Costs):
            raise ParameterError("costs", f"must be a wearout.Costs(replacement=...), not {quoted(costs)}")
        settle(self, operating=operating, repair=repair, replacement=replacement, costs=costs)
