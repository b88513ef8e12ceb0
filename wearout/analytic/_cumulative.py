"""Periods ended by total damage. The number of shocks is itself a passage: of the damages past the threshold."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from wearout import model
from wearout.analytic._budget import Budget
from wearout.analytic._contour import Contour
from wearout.analytic._families import ConstantLaw, GammaLaw
from wearout.analytic._laws import Transform
from wearout.analytic._passage import chance_bounds, horizon, passage
from wearout.analytic._question import Measure
from wearout.analytic._shock_stages import ShockStage
from wearout.analytic._stages import DrawnStage, Transformer
from wearout.analytic._terms import Floats

_MOST_SHOCKS = 200_000
_SETTLED = 300.0
"""Beyond this many mean damages, the mean number of shocks grows in a straight line."""


class CumulativeStage(ShockStage):
    def __init__(self, periods: model.CumulativeShocks, clock: str) -> None:
        super().__init__(periods, clock)
        self._intervals = DrawnStage(model.Times(periods.interval), clock)
        self._damages = DrawnStage(model.Times(periods.damage), clock)
        self.damage = self._damages.law
        self.has_exact_means = self.damage.is_gamma or self.damage.variation == 0
        self._budget = Budget()
        self._known: dict[tuple[float, int], tuple[Floats, Floats]] = {}

    @property
    def is_gamma(self) -> bool:
        return self.law.is_gamma and self.has_exact_means

    def log_first_kills(self, u: Floats) -> Floats:
        return self.damage.log_sf(u + self.log_threshold)

    def log_mean(self, u: Floats) -> Floats:
        log_count = np.where(self.log_threshold == -np.inf, -np.inf, u + self.log_threshold - np.log(self.damage.mean))
        if self.damage.mean == 0:
            return np.full_like(u, np.inf)
        if isinstance(self.damage, ConstantLaw):
            return np.where(log_count < 40, np.log1p(np.floor(np.exp(log_count) * (1 + model.TIE_SLACK))), log_count)
        if isinstance(self.damage, GammaLaw) and self.damage.shape == 1:
            return np.logaddexp(0, log_count)
        far = log_count > math.log(self._settled)
        result = np.empty_like(u)
        result[~far] = np.log(self._mean_counts(np.exp(u[~far] + self.log_threshold)))
        if far.any():
            result[far] = log_count[far] + np.log1p(self._overshoot * np.exp(-log_count[far]))
        return result

    @cached_property
    def _settled(self) -> float:
        # Regular damages keep their steps for longer, and so do very uneven ones.
        spread = max(self.damage.variation, 1e-3) ** 2
        return min(max(_SETTLED, 1.3 / spread, 40 * spread), 20_000 if self.damage.is_gamma else 3_000)

    @cached_property
    def _overshoot(self) -> float:
        """The limit of the mean number of shocks less threshold / mean damage, from the renewal theorem."""
        counts = self._settled * np.array([0.5, 1, 1, 1]) - [0, 0.6, 0.3, 0]
        excess = self._mean_counts(counts * self.damage.mean) - counts
        self.defect = max(self.defect, 4 * float(np.ptp(excess)) / self._settled)
        return float(excess[-1])

    def _mean_counts(self, thresholds: Floats) -> Floats:
        return np.array([survived.sum() for survived, _ in self._counts(thresholds, _MOST_SHOCKS)])

    def log_mean_bound(self, u: Floats) -> Floats:
        # Half the damages are at least the median.
        median = self.damage.quantile(np.array([0.5]))
        return np.where(median == 0, np.inf, math.log(2) + np.logaddexp(0, u + self.log_threshold - np.log(median)))

    def log_discount(self, rates: Floats, u: Floats, unit: float) -> Floats:
        one = self.law.log_discount(rates, np.array([-math.log(unit)]))
        bound = np.repeat(one, len(u), axis=0)
        for few in (1, 4, 16, 64):
            # To fail within a few shocks, one of them must do its share of the damage.
            early = math.log(few) + self.log_first_kills(u - math.log(few))
            bound = np.minimum(bound, one + np.logaddexp(early[:, None], few * one))
        return bound

    def transformer(self, contour: Contour, *, moment: bool) -> Transformer:
        one = self.interval(contour, moment=moment)
        # Later shocks come after every limit, so they may as well never come.
        most = _enough(self._intervals, contour.unit, _MOST_SHOCKS, self._budget)

        def transform(u: Floats) -> Transform:
            counts = self._counts(np.exp(np.minimum(u + self.log_threshold, 500)), most)
            length = max(len(survived) for survived, _ in counts)
            self._budget.spend(length * len(contour.z) * (1 + len(u) / 8))
            table = np.array([[np.pad(each, (0, length - len(each))) for each in pair] for pair in counts]).T
            lasting, survived, killed = table[-1, 0], table[:-1, 0], table[1:, 1]
            sums = np.zeros((3, len(u), len(contour.z)), complex)
            power = np.ones_like(contour.z)
            for start in range(0, length - 1, 256):
                part, ranks = slice(start, start + 256), np.arange(start, min(start + 256, length - 1))
                powers = np.vander(one.plain[0], len(ranks), increasing=True).T * power
                sums += np.stack([killed[part].T, survived[part].T, killed[part].T * (ranks + 1)]) @ powers
                power = powers[-1] * one.plain[0]
            complement = one.complement * sums[1] + lasting[:, None] * power
            first = None if one.moment is None else one.moment * sums[2]
            return Transform(np.repeat(one.log_scale, len(u)), one.value * sums[0], complement, first)

        return transform

    def _counts(self, thresholds: Floats, most: int) -> list[tuple[Floats, Floats]]:
        """For each threshold, the chances of surviving shock j and of failing at it, for j = 0, 1, … ``most``."""
        new = np.unique([each for each in thresholds if (each, most) not in self._known])
        if len(new):
            shocks = _enough(self._damages, new[-1], most, self._budget)
            if shocks >= _MOST_SHOCKS:
                raise model.WearoutError(
                    f"a stage of cumulative damage may take over {_MOST_SHOCKS:,} shocks, which is more than the "
                    "exact engine follows: lower the limit, the threshold or N"
                )
            survived, failed = self._chances(new, shocks)
            survived, failed = np.pad(survived, ((1, 0), (0, 0)), constant_values=1), np.pad(failed, ((1, 0), (0, 0)))
            # From whichever side keeps its digits.
            killed = np.where(failed < 0.5, np.diff(failed, axis=0, prepend=0), -np.diff(survived, axis=0, prepend=1))
            self._known |= {(each, most): (survived[:, i], killed[:, i]) for i, each in enumerate(new)}
        return [self._known[each, most] for each in thresholds]

    def _chances(self, thresholds: Floats, shocks: int) -> tuple[Floats, Floats]:
        """That the first 1, 2, … damages together are within each threshold, and that they are not."""
        ranks = np.arange(1, shocks + 1)[:, None]
        self._budget.spend(30 * shocks * len(thresholds))
        if isinstance(self.damage, GammaLaw):
            arguments = ranks * self.damage.shape, thresholds / self.damage.scale
            return special.gammainc(*arguments), special.gammaincc(*arguments)
        if isinstance(self.damage, ConstantLaw):
            within = ranks * self.damage.mean <= thresholds * (1 + model.TIE_SLACK)
            return 1.0 * within, 1.0 * ~within
        size = float(self.damage.quantile(np.array([0.5]))[0])
        limits, columns = np.unique(np.clip(thresholds, size * 1e-30, size * 1e60), return_inverse=True)
        self._budget.spend((1 + math.log(limits[-1] / limits[0], 3)) * (2e5 + 1e4 * shocks))
        done = passage(self._damages, limits, Measure.WITHIN, np.zeros(shocks)).done
        survived = np.minimum(done.values, 1)[:, columns]
        self.defect = max(self.defect, 2 * float(np.exp(done.log_error).max()))
        failed = 1 - survived
        failed[0] = np.exp(self.damage.log_sf(np.log(thresholds)))
        return survived, failed


def _enough(terms: DrawnStage, limit: float, most: int, budget: Budget) -> int:
    """How many terms it takes, up to ``most``, before their sum is surely past the limit."""
    count = min(64, most)
    while True:
        budget.spend(20 * count)
        enough = 1 + horizon(chance_bounds(terms, limit, count)[1:])
        if enough < count or count == most:
            return min(enough, most)
        count = min(count * 4, most)
