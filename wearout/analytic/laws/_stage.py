"""The law of one period, given the logarithm ``u`` of its trend factor: what the engine needs, and drawn periods."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from wearout import model
from wearout.analytic.laws._families import law_of
from wearout.analytic.laws._law import Law, Transform
from wearout.analytic.laws._trend_factors import Factors
from wearout.analytic.numerics._contour import Contour
from wearout.analytic.numerics._log_terms import Complexes, Floats

Transformer = Callable[[Floats], Transform]

_WIDE_BAND = 2e4


class Stage(ABC):
    law: Law
    """Of the times that the period is made of."""
    lattice: float | None = None
    """A step of which every period is a whole multiple."""
    lengthens = True
    """Whether a larger factor makes for a longer period."""
    defect = 0.0
    """Probability, or share of a mean, that the numerical description of a period has got wrong so far."""
    mean_error = 0.0
    """The relative error, beside the defect, of the means given so far."""
    has_exact_means = True

    def __init__(self, periods: model.Periods, clock: str) -> None:
        self.factors = Factors(periods.trend, clock)
        self._periods, self._hash = periods, hash(periods)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stage) and (self._periods, self.factors) == (other._periods, other.factors)

    def __hash__(self) -> int:
        return self._hash

    @property
    def is_smooth(self) -> bool:
        """Whether the transforms are cheap, free of any defect, and likely to need no more than the usual band."""
        return False

    @property
    def is_gamma(self) -> bool:
        """Whether all is built from smooth closed forms, so that the tighter accuracy is within reach."""
        return self.law.is_gamma

    @abstractmethod
    def log_mean(self, u: Floats) -> Floats:
        """The mean period, in units of ``law.mean``."""

    def log_mean_bound(self, u: Floats) -> Floats:
        """A cheap upper bound on ``log_mean``, infinite only where that is."""
        return self.log_mean(u)

    @abstractmethod
    def least(self, u: Floats) -> Floats:
        """No period is shorter than this."""

    @abstractmethod
    def log_laplace_bound(self, rates: Floats, u: Floats, unit: float) -> Floats:
        """An upper bound on log E exp(−rate·X/unit)."""

    @abstractmethod
    def transformer(self, contour: Contour, *, moment: bool) -> Transformer: ...

    def sharp_transform(self, contour: Contour, u: Floats) -> Complexes:
        """Of the part of a first period whose kinks would slow an inversion. A drawn one is known in closed form."""
        return 0 * contour.z

    def sharp_chance(self, u: Floats, limits: Floats) -> Floats:
        """The distribution function of that part."""
        return 0 * limits

    def work(self, points: int) -> float:
        return self.law.work(points)

    def least_band(self, shortest: float, limit: float) -> float:
        """A bandwidth that reaches any ripple hidden beyond a quiet stretch of the spectrum, in a range of limits."""
        return 0.0

    def band_for_atoms(self, limit: float) -> float:
        """The spectrum of a table of values never dies away. A lattice has a finite one, which is then taken whole."""
        whole = math.pi * (limit / self.lattice + 2) if self.lattice else math.inf
        assert self.law.atoms
        # The more values there are, the smaller the steps that their sums make.
        return whole if whole < 3 * _WIDE_BAND else _WIDE_BAND / max(len(self.law.atoms[0]), 4)

    def extremes(self, stages: int) -> tuple[Floats, Floats]:
        """The log factors that make each stage shortest, and longest."""
        least, greatest = self.factors.extremes(stages)
        return (least, greatest) if self.lengthens else (greatest, least)


class DrawnStage(Stage):
    def __init__(self, periods: model.Times, clock: str) -> None:
        super().__init__(periods, clock)
        self.law = law_of(periods.distribution)
        if self.law.variation > 0 and periods.trend == model.NoTrend():
            self.lattice = self.law.lattice

    def log_mean(self, u: Floats) -> Floats:
        return u

    def least(self, u: Floats) -> Floats:
        return np.exp(u + np.log(self.law.low))

    def log_laplace_bound(self, rates: Floats, u: Floats, unit: float) -> Floats:
        return self.law.log_laplace_bound(rates, u - math.log(unit))

    def transformer(self, contour: Contour, *, moment: bool) -> Transformer:
        return lambda u: self.law.transform(contour.z, u - math.log(contour.unit), moment=moment)

    @property
    def is_smooth(self) -> bool:
        return self.law.is_smooth

    def least_band(self, shortest: float, limit: float) -> float:
        if self.law.atoms and self.law.variation > 0:
            return self.band_for_atoms(limit)
        if not self.factors.is_random or self.law.variation > 0.15:
            return 0.0
        # Sums of sharp times cluster near multiples of the mean, and sums of very sharp ones within each cluster too.
        reach = 32 if self.law.variation > 0.015 else 16 / max(self.law.variation, 1e-9)
        return min(reach * limit / self.law.mean, _WIDE_BAND)
