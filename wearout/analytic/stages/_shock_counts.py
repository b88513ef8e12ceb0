"""How many shocks it takes for their damages to pass a threshold. That is itself a passage, of damages past a limit."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from wearout import model
from wearout.analytic.laws._families import ConstantLaw, GammaLaw
from wearout.analytic.laws._stage import DrawnStage
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import WORK, Budget
from wearout.analytic.passage._bounds import chance_bounds, truncation_point
from wearout.analytic.passage._first_passage import passage
from wearout.analytic.passage._specification import Measure

MOST_SHOCKS = 200_000
_TOLERANCE = 1e-10
"""For the chances of surviving each shock, whose errors add up over the shocks and the stages."""


class Count(NamedTuple):
    """Arrays over the shocks j = 0, 1, …"""

    survived: Floats
    killed: Floats
    error: Floats
    """Of ``survived``."""


class DamageCounts:
    def __init__(self, damages: DrawnStage, budget: Budget) -> None:
        self._damages, self._law, self._budget = damages, damages.law, budget
        self._inversions = Budget(2 * WORK)
        self._known: dict[tuple[float, int], Count] = {}

    def __call__(self, thresholds: Floats, most: int = MOST_SHOCKS) -> list[Count]:
        """For each threshold, up to ``most`` shocks."""
        new = np.unique([each for each in thresholds if (each, most) not in self._known])
        if len(new):
            shocks = terms_needed(self._damages, new[-1], most, self._budget)
            if shocks >= MOST_SHOCKS:
                raise model.WearoutError(
                    f"a stage of cumulative damage may take over {MOST_SHOCKS:,} shocks, which is more than the "
                    "exact engine follows: lower the limit, the threshold or N"
                )
            survived, failed, errors = (
                np.pad(each, ((1, 0), (0, 0)), constant_values=first)
                for each, first in zip(self._chances(new, shocks), (1, 0, 0), strict=True)
            )
            # From whichever side keeps its digits.
            killed = np.where(failed < 0.5, np.diff(failed, axis=0, prepend=0), -np.diff(survived, axis=0, prepend=1))
            self._known |= {
                (each, most): Count(survived[:, i], killed[:, i], errors[:, i]) for i, each in enumerate(new)
            }
        return [self._known[each, most] for each in thresholds]

    def _chances(self, thresholds: Floats, shocks: int) -> tuple[Floats, Floats, Floats]:
        """That the first 1, 2, … damages together are within each threshold, that they are not, and the error."""
        law, ranks = self._law, np.arange(1, shocks + 1)[:, None]
        self._budget.spend(30 * shocks * len(thresholds))
        exact = np.zeros((shocks, len(thresholds)))
        if isinstance(law, GammaLaw):
            arguments = ranks * law.shape, thresholds / law.scale
            return special.gammainc(*arguments), special.gammaincc(*arguments), exact
        if isinstance(law, ConstantLaw):
            within = ranks * law.mean <= thresholds * (1 + model.TIE_SLACK)
            return 1.0 * within, 1.0 * ~within, exact
        size = float(law.quantile(np.array([0.5]))[0]) or law.mean
        limits, columns = np.unique(np.clip(thresholds, size * 1e-30, size * 1e60), return_inverse=True)
        self._budget.spend((1 + math.log(limits[-1] / limits[0], 3)) * (2e5 + 1e4 * shocks))
        done = passage(self._damages, limits, Measure.WITHIN, np.zeros(shocks), _TOLERANCE, self._inversions).done
        certain = ranks * law.high <= thresholds
        survived = np.where(certain, 1, np.minimum(done.values, 1)[:, columns])
        # A chance too small to show beside 1 is still at least that of one damage being enough by itself.
        by_one = -np.expm1(ranks * np.log1p(-np.exp(law.log_sf(np.log(thresholds)))))
        failed = np.where(ranks == 1, by_one, np.maximum(1 - survived, by_one))
        return survived, failed, np.where(certain, 0, np.exp(done.log_error)[:, columns])


def terms_needed(terms: DrawnStage, limit: float, most: int, budget: Budget) -> int:
    """How many terms it takes, up to ``most``, before their sum is surely past the limit."""
    count = min(64, most)
    while True:
        budget.spend(20 * count)
        needed = 1 + truncation_point(chance_bounds(terms, limit, count)[1:])
        if needed < count or count == most:
            return min(needed, most)
        count = min(count * 4, most)
