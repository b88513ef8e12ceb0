"""Periods ended by total damage."""

import math
from functools import cached_property

import numpy as np

from wearout import model
from wearout.analytic.laws._families import ConstantLaw, GammaLaw
from wearout.analytic.laws._law import Transform
from wearout.analytic.laws._stage import DrawnStage, Transformer
from wearout.analytic.numerics._chebyshev import Tabulated
from wearout.analytic.numerics._contour import Contour
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import Budget
from wearout.analytic.passage._bounds import chance_bounds
from wearout.analytic.stages._independent_shocks import ShockStage
from wearout.analytic.stages._shock_counts import MOST_SHOCKS, DamageCounts, terms_needed

_MOST_UNTABULATED = 8
_SETTLED = 300.0
"""Beyond this many mean damages, the mean number of shocks grows in a straight line."""


class CumulativeStage(ShockStage):
    def __init__(self, periods: model.CumulativeShocks, clock: str) -> None:
        super().__init__(periods, clock)
        self._intervals = DrawnStage(model.Times(periods.interval), clock)
        damages = DrawnStage(model.Times(periods.damage), clock)
        self.damage = damages.law
        self.has_exact_means = self.damage.is_gamma or self.damage.variation == 0
        self._budget = Budget()
        self._counts = DamageCounts(damages, self._budget)

    @property
    def is_gamma(self) -> bool:
        return self.law.is_gamma and self.has_exact_means

    def log_first_is_lethal(self, u: Floats) -> Floats:
        return self.damage.log_sf(u + self.log_threshold)

    def log_mean(self, u: Floats) -> Floats:
        log_count = np.where(self.log_threshold == -np.inf, -np.inf, u + self.log_threshold - np.log(self.damage.mean))
        if self.damage.mean == 0:
            return np.full_like(u, np.inf)
        if isinstance(self.damage, ConstantLaw):
            return np.where(log_count < 40, np.log1p(np.floor(np.exp(log_count) * (1 + model.TIE_SLACK))), log_count)
        if isinstance(self.damage, GammaLaw) and self.damage.shape == 1:
            return np.logaddexp(0, log_count)
        if self.damage.lattice:
            log_count = np.where(log_count < 40, np.log(self._on_lattice(np.exp(log_count))), log_count)
        far = log_count > math.log(self._settled)
        result = np.empty_like(u)
        near = u[~far] + self.log_threshold
        if self.damage.lattice:
            near = log_count[~far] + math.log(self.damage.mean)
        smooth = self.damage.atoms is None and self.log_threshold > -np.inf
        if self.factors.is_random and len(near) > _MOST_UNTABULATED and smooth:
            result[~far] = self._log_counts(near)
            self.mean_error = max(self.mean_error, self._log_counts.error)
        else:
            result[~far] = np.log(self._mean_counts(np.exp(near)))
        if far.any():
            self.mean_error = max(self.mean_error, self.damage.mean_error)
            result[far] = log_count[far] + np.log1p(self._overshoot * np.exp(-log_count[far]))
        return result

    def _on_lattice(self, counts: Floats) -> Floats:
        """Thresholds, in mean damages, lowered to the last value that a total of damages can take."""
        if not self.damage.lattice:
            return counts
        step = self.damage.lattice / self.damage.mean
        return step * np.floor(counts / step * (1 + model.TIE_SLACK))

    @cached_property
    def _log_counts(self) -> Tabulated:
        """The mean number of shocks against the threshold, both as logarithms."""
        least = 1e-11 if self.has_exact_means else 1e-8
        return Tabulated(lambda y: np.log(self._mean_counts(np.exp(y))), lambda: max(least, 8 * self.defect))

    @cached_property
    def _settled(self) -> float:
        # Regular damages keep their steps for longer, and so do very uneven ones.
        spread = max(self.damage.variation, 1e-3) ** 2
        return min(max(_SETTLED, 1.3 / spread, 40 * spread), 20_000 if self.damage.is_gamma else 3_000)

    @cached_property
    def _overshoot(self) -> float:
        """The limit of the mean number of shocks less threshold / mean damage, from the renewal theorem."""
        counts = self._on_lattice(self._settled * np.array([0.5, 1, 1, 1]) - [0, 0.6, 0.3, 0])
        excess = self._mean_counts(counts * self.damage.mean) - counts
        self.defect = max(self.defect, 4 * float(np.ptp(excess)) / self._settled)
        return float(excess[-1])

    def _mean_counts(self, thresholds: Floats) -> Floats:
        counts = self._counts(thresholds)
        self.defect = max([self.defect, *(2 * float(each.error.max()) for each in counts)])
        return np.array([each.survived.sum() for each in counts])

    def log_mean_bound(self, u: Floats) -> Floats:
        if self.damage.low == 0 < self.damage.mean and self.damage.atoms:
            # By Wald's identity, as the last damage overshoots by at most the largest.
            return np.logaddexp(u + self.log_threshold, math.log(self.damage.high)) - math.log(self.damage.mean)
        # Half the damages are at least the median.
        median = self.damage.quantile(np.array([0.5]))
        return np.where(median == 0, np.inf, math.log(2) + np.logaddexp(0, u + self.log_threshold - np.log(median)))

    def log_laplace_bound(self, rates: Floats, u: Floats, unit: float) -> Floats:
        one = self.law.log_laplace_bound(rates, np.array([-math.log(unit)]))
        bound = np.repeat(one, len(u), axis=0)
        for few in (1, 4, 16, 64):
            # To fail within a few shocks, one of them must do its share of the damage.
            early = math.log(few) + self.log_first_is_lethal(u - math.log(few))
            bound = np.minimum(bound, one + np.logaddexp(early[:, None], few * one))
        return bound

    def transformer(self, contour: Contour, *, moment: bool) -> Transformer:
        one = self.interval(contour, moment=moment)
        # Later shocks come after every limit, so they may as well never come.
        most = terms_needed(self._intervals, contour.unit, MOST_SHOCKS, self._budget)
        # Likewise, an error in surviving a shock matters only if that shock comes in time.
        in_time = np.exp(chance_bounds(self._intervals, contour.unit, most))

        def transform(u: Floats) -> Transform:
            counts = self._counts(np.exp(np.minimum(u + self.log_threshold, 500)), most)
            length = max(len(each.survived) for each in counts)
            self._budget.spend(length * len(contour.z) * (1 + len(u) / 8))
            table = np.array([[np.pad(each, (0, length - len(each))) for each in count] for count in counts]).T
            errors = np.minimum(table[:, 2].max(axis=0), in_time[:length] @ table[:, 2])
            self.defect = max(self.defect, 2 * float(errors.max()))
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
