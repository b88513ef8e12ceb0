"""Tests of a simulated value, and control of false alarms over a whole run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

FALSE_ALARM_RATE = 0.001
"""The chance, per run, that simulation speaks against any true value; and again, against engines that agree."""

ROUNDING = 1e-12
"""The relative error allowed to floating-point sums, which is all there is when nothing in them is random."""


@dataclass(frozen=True)
class Exact:
    value: float
    error: float


@dataclass(frozen=True)
class Estimate:
    """A simulated value. ``batches`` independent parts gave its ``stderr``; ``doubt`` says why not to trust that."""

    value: float
    stderr: float
    cycles: int
    batches: int
    doubt: str = ""

    def p_value(self, gap: float) -> float:
        """The two-sided chance of missing the truth by ``gap`` or more."""
        gap -= ROUNDING * abs(self.value)
        if gap <= 0 or self.doubt or not math.isfinite(self.stderr):
            return 1.0
        return float(2 * stdtr(self.batches - 1, -gap / self.stderr)) if self.stderr else 0.0

    def p_value_of(self, exact: Exact) -> float:
        return self.p_value(abs(self.value - exact.value) - exact.error)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, which is valid however the tests depend on each other."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()
