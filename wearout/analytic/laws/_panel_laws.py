"""Laws whose partial means need quadrature too: normal, Gompertz, and any from SciPy."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from wearout.analytic.laws._quadrature import DensityLaw
from wearout.analytic.numerics._log_terms import HUGE_LOG, Floats
from wearout.common._warnings import silenced
from wearout.model import TIE_SLACK, Gompertz, Normal, SciPyDistribution, WearoutError

_MOST_PANELS = 4000
_PANEL_TOLERANCE = 1e-13
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class PanelLaw(DensityLaw):
    """The density may have kinks, jumps or poles anywhere."""

    def __init__(self, mean: float) -> None:
        self.mean = mean
        low, middle, high = self.quantile(np.array([0.16, 0.5, 0.84]))
        self.variation = (high - low) / 2 / middle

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


class NormalLaw(PanelLaw):
    def __init__(self, given: Normal) -> None:
        self.mode, self.sd, self.start = given.mode, given.sd, -given.mode / given.sd
        self.log_kept = float(special.log_ndtr(-self.start))
        super().__init__(given.mean)

    def _score(self, y: Floats) -> Floats:
        return np.minimum((np.exp(y) - self.mode) / self.sd, 1e147)

    def cdf(self, y: Floats) -> Floats:
        return np.exp(self.log_cdf(y))

    def log_cdf(self, y: Floats) -> Floats:
        upper = special.log_ndtr(self._score(y))
        wide = upper + np.log(-np.expm1(np.minimum(special.log_ndtr(self.start) - upper, 0)))
        # Near 0 that difference cancels, so the density is integrated instead.
        width = np.exp(y) / self.sd
        steps = np.multiply.outer(np.minimum(width, 1), (1 + _NODES) / 2)
        growth = np.log(np.exp(-steps * (self.start + steps / 2)) @ _WEIGHTS / 2)
        narrow = y - math.log(self.sd * math.sqrt(2 * math.pi)) - self.start**2 / 2 + growth
        return np.minimum(np.where(width * (1 - self.start) < 0.5, narrow, wide) - self.log_kept, 0)

    def log_sf(self, y: Floats) -> Floats:
        return np.minimum(special.log_ndtr(-self._score(y)) - self.log_kept, 0)

    def quantile(self, chance: Floats) -> Floats:
        share = chance * math.exp(self.log_kept)
        linear = share * math.sqrt(2 * math.pi) * np.exp(self.start**2 / 2)
        return self.sd * np.where(linear < 1e-8, linear, special.ndtri(special.ndtr(self.start) + share) - self.start)

    def upper_quantile(self, chance: Floats) -> Floats:
        return self.mode - self.sd * special.ndtri(chance * math.exp(self.log_kept))

    def log_density(self, y: Floats) -> Floats:
        return y - self._score(y) ** 2 / 2 - math.log(self.sd * math.sqrt(2 * math.pi)) - self.log_kept


class GompertzLaw(PanelLaw):
    def __init__(self, given: Gompertz) -> None:
        self.shape, self.scale = given.shape, given.scale
        super().__init__(given.mean)

    def cdf(self, y: Floats) -> Floats:
        return -np.expm1(self.log_sf(y))

    def log_cdf(self, y: Floats) -> Floats:
        linear = y - math.log(self.scale) + math.log(self.shape)
        return np.where(np.maximum(linear, y - math.log(self.scale)) < -40, linear, super().log_cdf(y))

    def log_sf(self, y: Floats) -> Floats:
        return -np.minimum(self.shape * np.expm1(np.exp(y) / self.scale), HUGE_LOG)

    def quantile(self, chance: Floats) -> Floats:
        return self.scale * np.log1p(-np.log1p(-chance) / self.shape)

    def upper_quantile(self, chance: Floats) -> Floats:
        return self.scale * np.log1p(-np.log(chance) / self.shape)

    def log_density(self, y: Floats) -> Floats:
        reduced = y - math.log(self.scale)
        return math.log(self.shape) + reduced + np.minimum(np.exp(reduced), 1e3) + self.log_sf(y)


class SciPyLaw(PanelLaw):
    def __init__(self, given: SciPyDistribution) -> None:
        self.frozen, self.mean_error = given.frozen, given._mean_error
        self.low, self.high = map(float, _called(lambda _: self.frozen.support(), None))
        super().__init__(given.mean)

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


def _called(method: Callable[[Any], Any], argument: Any) -> Floats:
    with silenced():
        try:
            return np.asarray(method(argument), float)
        except (ArithmeticError, ValueError, RuntimeError) as error:
            raise WearoutError(f"SciPy could not compute {method.__name__} of a distribution: {error}") from None


def _extreme_or_nan(method: Callable[[Any], Any], chances: Floats) -> Floats:
    try:
        return _called(method, chances)
    except WearoutError:
        return _called(method, np.where(chances < 1e-10, np.nan, chances))
