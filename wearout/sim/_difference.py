"""The difference between two policies' cost rates on the same cycles."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.sim._doubts import paired_doubts
from wearout.sim._estimate import Estimate, estimate, student_quantile
from wearout.sim._layout import LUCK, TOTALS, Floats
from wearout.sim._ledger import Ledger
from wearout.sim._problem import Problem
from wearout.sim._result import Simulation, rounded, with_error

_FEW_GROUPS = 30


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One cost rate less another, with its paired standard error and 95% ``interval``."""

    value: float
    stderr: float
    interval: tuple[float, float]
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        low, high = (rounded(end, self.stderr) for end in self.interval)
        lines = [f"{with_error(self.value, self.stderr)} (standard error); 95% interval {low} to {high}"]
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])


def paired(ledger: Ledger, problems: tuple[Problem, Problem], runs: tuple[Simulation, Simulation]) -> Difference:
    if ledger.cells[problems[0].policy] == ledger.cells[problems[1].policy]:
        return Difference(value=0.0, stderr=0.0, interval=(0.0, 0.0), warnings=())
    value = runs[0].cost_rate - runs[1].cost_rate
    warnings = [f"{run.policy}: {warning}" for run in runs for warning in run.warnings]
    tallies = [ledger.tally(problem.policy) for problem in problems]
    found = [estimate(problem, tally) for problem, tally in zip(problems, tallies, strict=True)]
    (sizes, first), (_, second) = (ledger.by_group(problem.policy) for problem in problems)
    groups, rounding = len(sizes), found[0].rounding + found[1].rounding
    differing = np.count_nonzero(~np.isclose(first[:, :TOTALS], second[:, :TOTALS], rtol=1e-13, atol=0).all(axis=1))
    if all(each.is_exact for each in found):
        stderr, half_width = rounding, 2 * rounding
    elif groups == 1 or math.inf in (runs[0].stderr, runs[1].stderr):
        stderr = half_width = math.inf
    elif not differing:
        stderr = half_width = math.inf
        warnings.append("no cycle told the two policies apart, though others may, so the error is unknown")
    else:
        pulls = _pulls(found[0], sizes, first) - _pulls(found[1], sizes, second)
        stderr = max(math.hypot(*pulls) * math.sqrt(groups / (groups - 1)), rounding)
        half_width = stderr * student_quantile(groups - 1)
        if differing < min(_FEW_GROUPS, groups):
            warnings.append("few cycles told the two policies apart: do not trust the interval")
        if not warnings:
            for problem, tally, each in zip(problems, tallies, found, strict=True):
                warnings += [f"{problem.policy}: {doubt}" for doubt in paired_doubts(problem, tally, each, stderr)]
    interval = value - half_width, value + half_width
    return Difference(value=value, stderr=stderr, interval=interval, warnings=tuple(warnings))


def _pulls(found: Estimate, sizes: Floats, totals: Floats) -> Floats:
    """How far each group moves the cost rate. They sum to zero."""
    deviations = totals[:, :TOTALS] - np.outer(sizes, found.means)
    if found.slopes.any():
        deviations -= np.outer(totals[:, LUCK], found.slopes)
    return deviations @ found.weights / sizes.sum()
