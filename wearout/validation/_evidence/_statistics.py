"""Tests of a simulated value, and control of false alarms over a whole run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

FALSE_ALARM_RATE = 1e-4
"""The chance, per run, that simulation speaks against any true value; and again, against engines that agree."""

ROUNDING = 1e-12
"""The relative error allowed to floating-point sums, which is all there is when nothing in them is random."""

TOLERANCE = 1e-5
"""How closely, relatively, a formula must match the exact value to hold."""

PLANNED_STDERRS = 12
"""Runs are sized to put a gap this far out. Holm's threshold is below 6, so the seed cannot sway a verdict."""


class Exact(NamedTuple):
    value: float
    error: float


@dataclass(frozen=True)
class Estimate:
    """A simulated value. ``warning`` says why not to trust its ``stderr``."""

    value: float
    stderr: float
    cycles: int
    warning: str = ""
    method: str = ""
    stderr_inflation: float = 1.0
    """Tests multiply ``stderr`` by this, as a skewed mean has heavier tails than the normal law."""

    def p_value(self, gap: float) -> float:
        """The two-sided chance of missing the truth by ``gap`` or more."""
        gap -= ROUNDING * abs(self.value)
        if gap <= 0 or self.warning or not math.isfinite(self.stderr):
            return 1.0
        return float(2 * ndtr(-gap / self.stderr / self.stderr_inflation)) if self.stderr else 0.0

    def p_value_of(self, exact: Exact) -> float:
        return self.p_value(abs(self.value - exact.value) - exact.error)

    def cycles_to_resolve(self, gap: float) -> float:
        """How many cycles would put ``gap`` the planned number of standard errors out."""
        if not math.isfinite(self.stderr) or gap <= 0:
            return math.inf
        needed = self.cycles * (min(PLANNED_STDERRS * self.stderr * self.stderr_inflation / gap, 1e100)) ** 2
        return max(needed, 25 * self.cycles) if self.warning else needed


def from_simulator(value: float, stderr: float, cycles: int, warnings: Sequence[str] = ()) -> Estimate:
    """The simulator warns of extreme skewness. The inflation covers the rest, and a paired error's few groups."""
    return Estimate(value, stderr, cycles, "; ".join(warnings), stderr_inflation=1.04 + 6 / math.sqrt(cycles))


def unavailable(reason: str) -> Estimate:
    return Estimate(math.nan, math.inf, 0, reason)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, which is valid however the tests depend on each other."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values, float)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def percent_rounded_up(share: float) -> float:
    """To two digits, for a precision: no more may be said than was tested."""
    unit = 10.0 ** (math.floor(math.log10(100 * share)) - 1)
    return math.ceil(100 * share / unit) * unit
