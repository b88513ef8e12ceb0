"""Periods that are sums of shock intervals, and those among them in which every shock is as likely to be lethal."""

import math
from abc import abstractmethod
from dataclasses import replace
from functools import lru_cache

import numpy as np

from wearout import model
from wearout.analytic.laws._families import law_of
from wearout.analytic.laws._law import Law, Transform
from wearout.analytic.laws._stage import Stage, Transformer
from wearout.analytic.numerics._contour import USUAL_POINTS, Contour, contour_points
from wearout.analytic.numerics._log_terms import Complexes, Floats, log_product


class ShockStage(Stage):
    """A period that is a sum of shock intervals."""

    def __init__(self, periods: model.Shocks, clock: str) -> None:
        super().__init__(periods, clock)
        self.law = law_of(periods.interval)
        self.log_threshold = float(np.log(periods.threshold))
        self.lattice = self.law.lattice

    @abstractmethod
    def log_first_is_lethal(self, u: Floats) -> Floats:
        """The chance that the first shock ends the period."""

    def least(self, u: Floats) -> Floats:
        return np.where(self.log_mean_bound(u) == np.inf, np.inf, self.law.low)

    def interval(self, contour: Contour, *, moment: bool = False) -> Transform:
        if len(contour.z) > USUAL_POINTS + 2:
            return self.law.transform(contour.z, np.array([-math.log(contour.unit)]), moment=moment)
        kept = _interval(self.law, contour.damping, len(contour.z) - 2, contour.unit)
        return kept if moment else replace(kept, moment=None)

    def sharp_transform(self, contour: Contour, u: Floats) -> Complexes:
        return np.asarray(np.exp(self.log_first_is_lethal(u))[0] * self.interval(contour).plain[0])

    def sharp_chance(self, u: Floats, limits: Floats) -> Floats:
        return np.asarray(np.exp(self.log_first_is_lethal(u))[0] * self.law.cdf(np.log(limits)))

    def work(self, points: int) -> float:
        return 2.5 * points

    def least_band(self, shortest: float, limit: float) -> float:
        if self.law.atoms and self.law.variation > 0:
            return self.band_for_atoms(limit)
        # Nearly regular shocks leave a ripple, with their period, that fades as their number grows.
        rippled = self.lattice is None and 2 * math.pi**2 * shortest / self.law.mean * self.law.variation**2 < 25
        return 32 * limit / self.law.mean if rippled else 0.0


@lru_cache(maxsize=256)
def _interval(law: Law, damping: float, points: int, unit: float) -> Transform:
    """Systems that differ in their damages, thresholds or trends have the same intervals."""
    return law.transform(contour_points(damping, points), np.array([-math.log(unit)]), moment=True)


class GeometricStage(ShockStage):
    """Intervals that end harmlessly, until one ends in a lethal shock."""

    @abstractmethod
    def lethal_interval(self, contour: Contour, one: Transform, u: Floats) -> Transform:
        """The part of one interval's transform in which its shock is lethal. Its complement is not used."""

    @abstractmethod
    def log_lethal_laplace_bound(self, log_laplace_bound: Floats, u: Floats) -> Floats:
        """A bound on the same at real points, given one on the whole."""

    def log_mean(self, u: Floats) -> Floats:
        return -self.log_first_is_lethal(u)

    def log_laplace_bound(self, rates: Floats, u: Floats, unit: float) -> Floats:
        one = self.law.log_laplace_bound(rates, np.array([-math.log(unit)]))
        lethal = self.log_lethal_laplace_bound(one, u)
        return np.minimum(log_product(lethal, -np.logaddexp(np.log(-np.expm1(one)), lethal)), 0)

    def transformer(self, contour: Contour, *, moment: bool) -> Transformer:
        one = self.interval(contour, moment=moment)

        def transform(u: Floats) -> Transform:
            lethal = self.lethal_interval(contour, one, u)
            ending = 1 / (one.complement + lethal.plain)
            first = None
            if one.moment is not None and lethal.moment is not None:
                first = (lethal.moment * one.complement + lethal.value * one.moment * np.exp(one.log_scale)) * ending**2
            return Transform(lethal.log_scale, lethal.value * ending, one.complement * ending, first)

        return transform


class ExtremeStage(GeometricStage):
    def __init__(self, periods: model.ExtremeShocks, clock: str) -> None:
        super().__init__(periods, clock)
        self.damage = law_of(periods.damage)

    @property
    def is_smooth(self) -> bool:
        return self.law.is_smooth

    def log_first_is_lethal(self, u: Floats) -> Floats:
        return self.damage.log_sf(u + self.log_threshold)

    def lethal_interval(self, contour: Contour, one: Transform, u: Floats) -> Transform:
        return Transform(self.log_first_is_lethal(u) + one.log_scale, one.value, one.complement, one.moment)

    def log_lethal_laplace_bound(self, log_laplace_bound: Floats, u: Floats) -> Floats:
        return self.log_first_is_lethal(u)[:, None] + log_laplace_bound


class DeltaStage(GeometricStage):
    lengthens = False

    @property
    def is_gamma(self) -> bool:
        # The threshold puts kinks into the distribution of a period.
        return False

    def log_first_is_lethal(self, u: Floats) -> Floats:
        return self.law.log_cdf(u + self.log_threshold)

    def lethal_interval(self, contour: Contour, one: Transform, u: Floats) -> Transform:
        return self.law.transform_up_to(contour.z, -math.log(contour.unit), u + self.log_threshold)

    def log_lethal_laplace_bound(self, log_laplace_bound: Floats, u: Floats) -> Floats:
        return np.minimum(self.log_first_is_lethal(u)[:, None], log_laplace_bound)

    def sharp_transform(self, contour: Contour, u: Floats) -> Complexes:
        return np.asarray(self.lethal_interval(contour, self.interval(contour), u).plain[0])

    def sharp_chance(self, u: Floats, limits: Floats) -> Floats:
        return self.law.cdf(np.minimum(np.log(limits), u + self.log_threshold))

    def work(self, points: int) -> float:
        return self.law.work_up_to(points) + 2.5 * points
