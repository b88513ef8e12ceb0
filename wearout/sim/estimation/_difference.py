"""The difference between two policies' cost rates on the same cycles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearout.sim._arrays import Floats
from wearout.sim.estimation._ratio import Estimate, student_quantile
from wearout.sim.estimation._rounding import rounded, with_error

GROUPS = 256
"""Consecutive cycles are summed in this many groups, whose scatter gives the error of any difference."""

_FEW_GROUPS = 30


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One cost rate less another, estimated on the same cycles.

    Attributes
    ----------
    value : float
        The difference.
    stderr : float
        Its paired standard error; infinite where the cycles cannot show it.
    interval : tuple of float
        Its 95% confidence interval.
    warnings : tuple of str
        Reasons not to trust the interval.
    """

    value: float
    stderr: float
    interval: tuple[float, float]
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        low, high = (rounded(end, self.stderr) for end in self.interval)
        lines = [f"{with_error(self.value, self.stderr)} (standard error); 95% interval {low} to {high}"]
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])


NO_DIFFERENCE = Difference(value=0.0, stderr=0.0, interval=(0.0, 0.0), warnings=())


def paired_difference(
    estimates: Sequence[Estimate], sizes: Floats, group_sums: Sequence[Floats], warnings: Sequence[str] = ()
) -> Difference:
    """The first of two estimates less the second, with the error that the scatter of groups of cycles shows.

    ``sizes`` has the number of cycles in each group. ``group_sums`` has each estimate's sums, by group and total.
    """
    (first, second), totals, warnings = estimates, len(estimates[0].means), list(warnings)
    value, groups, rounding = first.cost_rate - second.cost_rate, len(sizes), first.rounding + second.rounding
    alike = np.isclose(group_sums[0][:, :totals], group_sums[1][:, :totals], rtol=1e-13, atol=0).all(axis=1)
    differing = np.count_nonzero(~alike)
    if first.is_exact and second.is_exact:
        stderr, half_width = rounding, 2 * rounding
    elif groups == 1 or math.inf in (first.stderr, second.stderr):
        stderr = half_width = math.inf
    elif not differing:
        stderr = half_width = math.inf
        warnings.append("no cycle told the two policies apart, though others may, so the error is unknown")
    else:
        influences = _influences(first, sizes, group_sums[0]) - _influences(second, sizes, group_sums[1])
        stderr = max(math.hypot(*influences) * math.sqrt(groups / (groups - 1)), rounding)
        half_width = stderr * student_quantile(groups - 1)
        if differing < min(_FEW_GROUPS, groups):
            warnings.append("few cycles told the two policies apart: do not trust the interval")
    interval = value - half_width, value + half_width
    return Difference(value=value, stderr=stderr, interval=interval, warnings=tuple(warnings))


def _influences(estimate: Estimate, sizes: Floats, sums: Floats) -> Floats:
    """How far each group moves the cost rate. They sum to zero."""
    totals = len(estimate.means)
    deviations = sums[:, :totals] - np.outer(sizes, estimate.means)
    if estimate.slopes.any():
        deviations -= np.outer(sums[:, totals], estimate.slopes)
    return deviations @ estimate.weights / sizes.sum()
