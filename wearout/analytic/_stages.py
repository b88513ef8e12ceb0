"""The law of one period, given the logarithm ``u`` of its trend factor: a class for each way a period can end."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from wearout import model
from wearout.analytic._contour import Contour
from wearout.analytic._factors import Factors
from wearout.analytic._families import law_of
from wearout.analytic._laws import Law, Transform
from wearout.analytic._terms import Complexes, Floats, log_product

Transformer = Callable[[Floats], Transform]


class Stage(ABC):
    law: Law
    """Of the times that the period is made of."""
    lattice: float | None = None
    """A step of which every period is a whole multiple."""
    lengthens = True
    """Whether a larger factor makes for a longer period."""
    mean_work = 5.0
    """The cost of one value of ``log_mean``."""

    def __init__(self, periods: model.Periods, clock: str) -> None:
        self.factors = Factors(periods.trend, clock)

    @abstractmethod
    def log_mean(self, u: Floats) -> Floats:
        """The mean period, in units of ``law.mean``."""

    @abstractmethod
    def least(self, u: Floats) -> Floats:
        """No period is shorter than this."""

    @abstractmethod
    def log_discount(self, rates: Floats, u: Floats, unit: float) -> Floats:
        """An upper bound on log E exp(−rate·X/unit)."""

    @abstractmethod
    def transformer(self, contour: Contour, *, moment: bool) -> Transformer: ...

    @abstractmethod
    def sharp_part(self, contour: Contour, u: Floats, limits: Floats) -> tuple[Complexes, Floats]:
        """The transform and distribution function of the part of a period whose kinks would slow an inversion."""

    def work(self, points: int) -> float:
        return self.law.work(points)

    def least_band(self, limit: float) -> float:
        """A bandwidth that reaches any ripple hidden beyond a quiet stretch of the spectrum."""
        return 0.0

    def extremes(self, stages: int) -> tuple[Floats, Floats]:
        """The log factors that make each stage shortest, and longest."""
        least, greatest = self.factors.extremes(stages)
        return (least, greatest) if self.lengthens else (greatest, least)


class DrawnStage(Stage):
    def __init__(self, periods: model.Times, clock: str) -> None:
        super().__init__(periods, clock)
        self.law = law_of(periods.distribution)

    def log_mean(self, u: Floats) -> Floats:
        return u

    def least(self, u: Floats) -> Floats:
        return np.exp(u + np.log(self.law.low))

    def log_discount(self, rates: Floats, u: Floats, unit: float) -> Floats:
        return self.law.log_discount(rates, u - math.log(unit))

    def transformer(self, contour: Contour, *, moment: bool) -> Transformer:
        return lambda u: self.law.transform(contour.z, u - math.log(contour.unit), moment=moment)

    def sharp_part(self, contour: Contour, u: Floats, limits: Floats) -> tuple[Complexes, Floats]:
        # The first stage is known in closed form, so there is nothing to gain.
        return 0 * contour.z, 0 * limits

    def least_band(self, limit: float) -> float:
        if not self.factors.is_random or self.law.variation > 0.15:
            return 0.0
        # Sums of sharp times cluster near multiples of the mean, and sums of very sharp ones within each cluster too.
        reach = 32 if self.law.variation > 0.015 else 16 / max(self.law.variation, 1e-9)
        return min(reach * limit / self.law.mean, 2e4)


class ShockStage(Stage):
    """A period that is a sum of shock intervals."""

    def __init__(self, periods: model.Shocks, clock: str) -> None:
        super().__init__(periods, clock)
        self.law = law_of(periods.interval)
        self.log_threshold = float(np.log(periods.threshold))
        if isinstance(periods.interval, model.Constant):
            self.lattice = periods.interval.mean

    @abstractmethod
    def log_first_kills(self, u: Floats) -> Floats:
        """The chance that the first shock ends the period."""

    def least(self, u: Floats) -> Floats:
        return np.where(self.log_mean(u) == np.inf, np.inf, self.law.low)

    def interval(self, contour: Contour) -> Transform:
        return self.law.transform(contour.z, np.array([-math.log(contour.unit)]))

    def sharp_part(self, contour: Contour, u: Floats, limits: Floats) -> tuple[Complexes, Floats]:
        chance = np.exp(self.log_first_kills(u))[0]
        return chance * self.interval(contour).plain[0], chance * self.law.cdf(np.log(limits))

    def work(self, points: int) -> float:
        return 2.5 * points

    def least_band(self, limit: float) -> float:
        # Nearly regular shocks leave a ripple, with their period, that fades as their number grows.
        shocks = limit / self.law.mean
        rippled = self.lattice is None and 2 * math.pi**2 * shocks * self.law.variation**2 < 25
        return 32 * shocks if rippled else 0.0


class ExtremeStage(ShockStage):
    """A geometric number of intervals."""

    def __init__(self, periods: model.ExtremeShocks, clock: str) -> None:
        super().__init__(periods, clock)
        self.damage = law_of(periods.damage)

    def log_first_kills(self, u: Floats) -> Floats:
        return self.damage.log_sf(u + self.log_threshold)

    def log_mean(self, u: Floats) -> Floats:
        return -self.log_first_kills(u)

    def log_discount(self, rates: Floats, u: Floats, unit: float) -> Floats:
        one = self.law.log_discount(rates, np.array([-math.log(unit)]))
        deadly = self.log_first_kills(u)[:, None] + one
        return np.minimum(log_product(deadly, -np.logaddexp(np.log(-np.expm1(one)), deadly)), 0)

    def transformer(self, contour: Contour, *, moment: bool) -> Transformer:
        one = self.interval(contour)

        def transform(u: Floats) -> Transform:
            log_deadly = self.log_first_kills(u) + one.log_scale
            ending = 1 / (one.complement + np.exp(log_deadly)[:, None] * one.value)
            return Transform(log_deadly, one.value * ending, one.complement * ending)

        return transform


_STAGES: dict[type, Callable[[Any, str], Stage]] = {model.Times: DrawnStage, model.ExtremeShocks: ExtremeStage}


def stage_of(periods: model.Periods, clock: str) -> Stage:
    return _STAGES[type(periods)](periods, clock)
