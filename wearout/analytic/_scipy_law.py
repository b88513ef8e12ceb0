"""A frozen SciPy distribution, whose density may have kinks, jumps or poles anywhere."""

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from wearout.analytic._quadrature import DensityLaw
from wearout.analytic._terms import Floats
from wearout.model import TIE_SLACK, SciPyDistribution, WearoutError

_MOST_PANELS = 4000
_PANEL_TOLERANCE = 1e-13


class SciPyLaw(DensityLaw):
    def __init__(self, given: SciPyDistribution) -> None:
        self.frozen, self.mean = given.frozen, given.mean
        self.low, self.high = map(float, self.frozen.support())
        low, middle, high = self.quantile(np.array([0.16, 0.5, 0.84]))
        self.variation = (high - low) / 2 / middle

    def cdf(self, y: Floats) -> Floats:
        return _called(self.frozen.cdf, np.exp(y))

    def log_sf(self, y: Floats) -> Floats:
        inside = y < math.log(self.high) - TIE_SLACK
        return np.where(inside, _called(self.frozen.logsf, np.exp(y)), -np.inf)

    def quantile(self, chance: Floats) -> Floats:
        return _extreme_or_nan(self.frozen.ppf, chance)

    def upper_quantile(self, chance: Floats) -> Floats:
        return _extreme_or_nan(self.frozen.isf, chance)

    def log_density(self, y: Floats) -> Floats:
        log_density = _called(self.frozen.logpdf, np.exp(y)) + y
        # A node can round onto a pole; the mass this loses is counted in the defect.
        return np.where(log_density < np.inf, log_density, -np.inf)

    def partial_mean(self, y: Floats) -> Floats:
        tops = np.clip(y, self.breaks[0], self.breaks[-1])
        edges = np.union1d(self.breaks[self.breaks <= tops.max()], tops)
        nodes, log_mass = self.masses(edges)
        return np.append(0.0, np.exp(nodes + log_mass).sum(axis=1).cumsum())[np.searchsorted(edges, tops)]

    def work_up_to(self, points: int) -> float:
        return super().work_up_to(points) + 30_000 + len(self.breaks) * (300 + points)

    @cached_property
    def breaks(self) -> Floats:
        """Panels are halved until their quadrature matches the distribution function."""
        edges = super().breaks
        # SciPy's extreme quantiles often fail, so the far tail is covered as long as it has any density.
        further = edges[-1] + np.arange(1.0, 120)
        further = further[further < min(math.log(self.high), 700)]
        edges = np.append(edges, further[self.log_density(further - 1) + further > math.log(1e-40) + edges[-1]])
        for _ in range(50):
            middles = (edges[:-1] + edges[1:]) / 2
            misses = self._misses(edges)
            # Beside a pole, rounding spoils narrow panels however often they are halved.
            rough = (misses > _PANEL_TOLERANCE) & (np.diff(edges) > 1e-14) & (misses * np.diff(edges) > 1e-21)
            if not rough.any() or len(edges) + rough.sum() > _MOST_PANELS:
                break
            edges = np.unique(np.append(edges, middles[rough]))
        return edges

    @cached_property
    def defect(self) -> float:  # type: ignore[override]
        missed = float(self.cdf(self.breaks[:1])[0]) if self.low > 0 else 0.0
        return float(self._misses(self.breaks).sum()) + missed

    def _misses(self, edges: Floats) -> Floats:
        return np.abs(np.exp(self.masses(edges)[1]).sum(axis=1) - np.diff(self.cdf(edges)))


def _called(method: Callable[[Any], Any], argument: Any) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return np.asarray(method(argument), float)
        except (ArithmeticError, ValueError, RuntimeError) as error:
            raise WearoutError(f"SciPy could not compute {method.__name__} of a distribution: {error}") from None


def _extreme_or_nan(method: Callable[[Any], Any], chances: Floats) -> Floats:
    try:
        return _called(method, chances)
    except WearoutError:
        return _called(method, np.where(chances < 1e-10, np.nan, chances))
