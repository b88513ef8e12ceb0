"""What each kind of policy limits, and what becomes of the period that passes its limit. One line adds a kind."""

import math
from enum import Enum
from typing import NamedTuple

from wearout.model import Policy
from wearout.sim.builtin.kernel._records import DOWN, FORESEEN, OPERATING, REPAIR, UP


class Last(Enum):
    CUT = "cut short at the limit"
    FINISHED = "played to its end"
    DECLINED = "never started"


class Rule(NamedTuple):
    clock: int
    gauge: int  # the row that is held against the limit; it must never fall
    last: Last

    def longest(self, clock: int, limit: float) -> float:
        """The total on a clock that no cycle exceeds."""
        return limit if self.gauge == UP + 2 * clock and self.last is not Last.FINISHED else math.inf


RULES = {
    "T": Rule(OPERATING, UP, Last.CUT),
    "T+": Rule(OPERATING, UP, Last.FINISHED),
    "U": Rule(REPAIR, DOWN, Last.CUT),
    "U-": Rule(REPAIR, DOWN, Last.DECLINED),
    "Ue": Rule(REPAIR, FORESEEN, Last.DECLINED),
    "N": Rule(OPERATING, UP, Last.FINISHED),
}


def kind_of(policy: Policy) -> str:
    """A policy with no finite limit is policy N, however it was written."""
    return "N" if policy.limit == math.inf else policy.kind
