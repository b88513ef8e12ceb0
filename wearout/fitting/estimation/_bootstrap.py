"""Other fits that the log could have given: a bootstrap with random weights.

Weighting keeps every stage and every censored period in each resample, which drawing rows would not.
"""

import contextlib
from collections.abc import Callable
from functools import cached_property

import numpy as np

from wearout.fitting._periods import COUNTED, Floats
from wearout.fitting.estimation._candidates import Candidate, ModelSelection, fitted
from wearout.fitting.estimation._intervals import is_quadratic
from wearout.fitting.estimation._newton import Maximum, NoFit
from wearout.fitting.estimation._process import Process
from wearout.fitting.estimation._trends import VIRTUAL_AGES

_AICC_WINDOW = 10.0
_MANY_UNITS, _ENOUGH_UNITS = 30, 5


class Resampler:
    """Each resample takes the best of the candidates that are of the chosen one's kind: with no trend, with a trend
    by stage, or with a virtual age. So the doubt about the trend and the base counts, but the advice keeps its form."""

    def __init__(self, selection: ModelSelection) -> None:
        chosen, likelihood = selection.chosen, fitted(selection.chosen)[0]
        periods = likelihood.periods
        self._pool = [
            fitted(each)
            for each in selection._allowed
            if _kind(each) == _kind(chosen) and (each.delta or 0) <= (chosen.delta or 0) + _AICC_WINDOW
        ]
        # Whole units carry their differences into the resamples, but a few of them say too little.
        by_unit = not periods.repairable or periods.units >= (_ENOUGH_UNITS if selection._units_differ else _MANY_UNITS)
        # A few rows of large counts say little of their own spread, but the Poisson likelihood does.
        self._from_curvature = not by_unit and periods.count(COUNTED) > 0
        self._group = periods.unit if by_unit else np.arange(len(periods.unit))
        self._copies = periods.unit_copies if by_unit else periods.copies
        self._total = periods.copies.sum()
        # A little more spread than exponential weights have makes up for the parameters fitted to the same data.
        self._shape = max(1 - (len(likelihood.names) + 1) / min(self._copies.sum(), likelihood.count), 0.4)

    @cached_property
    def _quick(self) -> list[Callable[[Floats], Maximum] | None]:
        return [each.linearized(maximum) if is_quadratic(each) else None for each, maximum in self._pool]

    def _weights(self, random: np.random.Generator) -> Floats:
        weights = random.gamma(self._shape * self._copies)[self._group]
        return weights * (self._total / weights.sum())

    def draw(self, random: np.random.Generator) -> Process:
        if self._from_curvature:
            likelihood, maximum = self._pool[0]
            point = random.multivariate_normal(maximum.point, maximum.covariance(likelihood.bounds))
            return Process(likelihood, np.clip(point, -likelihood.bounds, likelihood.bounds))
        weights, fits = self._weights(random), []
        for (likelihood, maximum), quick in zip(self._pool, self._quick, strict=True):
            with contextlib.suppress(NoFit):
                found = quick(weights) if quick else likelihood.maximize(maximum.point, weights=weights)
                likelihood.times(found.point)
                fits.append((round(likelihood.aicc(found.log_likelihood), 6), Process(likelihood, found.point)))
        if not fits:
            raise NoFit("did not converge")
        return min(fits, key=lambda each: each[0])[1]


def _kind(candidate: Candidate) -> tuple[bool, bool]:
    return candidate.trend == "none", candidate.trend in VIRTUAL_AGES
