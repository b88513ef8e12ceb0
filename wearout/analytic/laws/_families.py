"""The mathematics of each family of distributions."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from wearout import model
from wearout.analytic.laws._discrete_law import DiscreteLaw
from wearout.analytic.laws._law import FAR, Law, Transform
from wearout.analytic.laws._panel_laws import GompertzLaw, NormalLaw, SciPyLaw
from wearout.analytic.laws._quadrature import DensityLaw, SmoothLaw
from wearout.analytic.numerics._log_terms import HUGE_LOG, Complexes, Floats, scaled

_WHOLE_SHAPES = (2, 3, 4, 5, 6)


class ConstantLaw(Law):
    variation = 0.0

    def __init__(self, given: model.Constant) -> None:
        self.mean = self.low = self.high = given.mean
        self.atoms, self.lattice = (np.array([given.mean]), np.ones(1)), given.mean

    def cdf(self, y: Floats) -> Floats:
        return 1.0 * (np.log(self.mean) <= y + model.TIE_SLACK)

    def log_sf(self, y: Floats) -> Floats:
        return np.log1p(-self.cdf(y))

    def partial_mean(self, y: Floats) -> Floats:
        return self.mean * self.cdf(y)

    def quantile(self, chance: Floats) -> Floats:
        return np.full_like(chance, self.mean)

    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        x = np.exp(np.minimum(u + np.log(self.mean), FAR))[:, None]
        value = np.exp(-x * z)
        return Transform(np.zeros_like(u), value, -np.expm1(-x * z), x * value if moment else None)

    def transform_up_to(self, z: Complexes, u: float, ceilings: Floats) -> Transform:
        whole = self.transform(z, np.full_like(ceilings, u), moment=True)
        complement = np.where(self.cdf(ceilings)[:, None], whole.complement, 1)
        return Transform(self.log_cdf(ceilings), whole.value, complement, whole.moment)


class UniformLaw(DensityLaw):
    def __init__(self, given: model.Uniform) -> None:
        self.mean, self.low, self.high = given.mean, given.low, given.high
        self.width = self.high - self.low
        self.variation = self.width / self.mean / math.sqrt(12)

    def cdf(self, y: Floats) -> Floats:
        return np.clip((np.exp(y) - self.low) / self.width, 0, 1)

    def log_cdf(self, y: Floats) -> Floats:
        if self.low == 0:
            return np.minimum(y - math.log(self.high), 0)
        return np.where(y > math.log(self.low) + model.TIE_SLACK, super().log_cdf(y), -np.inf)

    def log_sf(self, y: Floats) -> Floats:
        inside = y < math.log(self.high) - model.TIE_SLACK
        return np.log(np.clip(inside * (self.high - np.minimum(np.exp(y), self.high)) / self.width, 0, 1))

    def partial_mean(self, y: Floats) -> Floats:
        return self.cdf(y) * (self.low + self.width * self.cdf(y) / 2)

    def quantile(self, chance: Floats) -> Floats:
        return self.low + self.width * chance

    def upper_quantile(self, chance: Floats) -> Floats:
        return self.high - self.width * chance

    def log_density(self, y: Floats) -> Floats:
        return y - math.log(self.width)

    def work(self, points: int) -> float:
        return 12.0 * points

    work_up_to = work

    def transform_up_to(self, z: Complexes, u: float, ceilings: Floats) -> Transform:
        log_share = self.log_cdf(ceilings)
        part = self._narrowed(z, np.full_like(ceilings, u), log_share, moment=True)
        complement = part.complement * np.exp(log_share)[:, None] - np.expm1(log_share)[:, None]
        return Transform(part.log_scale + log_share, part.value, complement, part.moment)

    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        return self._narrowed(z, u, 0 * u, moment=moment)

    def _narrowed(self, z: Complexes, u: Floats, log_share: Floats, *, moment: bool) -> Transform:
        log_width = u + math.log(self.width) + log_share
        start = np.exp(np.minimum(u + np.log(self.low), FAR))[:, None]
        width = np.exp(np.clip(log_width, -700, FAR))[:, None]
        x, shift = width * z, np.exp(-start * z)
        level = -np.expm1(-x) / x
        small = np.abs(x) < 0.5
        # (1 − level)/x, which needs its series where x is small.
        slope = (1 - level) / x
        slope[small] = np.polynomial.polynomial.polyval(-x[small], 1 / special.factorial(np.arange(2, 17)))
        first = None
        if moment:
            first = shift * (start * level + width * np.where(small, level - slope, (level - np.exp(-x)) / x))
        complement = shift * x * slope - np.expm1(-start * z)
        return Transform(np.minimum(FAR - log_width, 0), shift * level, complement, first)


class GammaLaw(DensityLaw):
    is_gamma = True

    def __init__(self, given: model.Gamma | model.Exponential) -> None:
        self.mean, self.shape = given.mean, getattr(given, "shape", 1.0)
        self.scale = self.mean / self.shape
        self.variation = self.shape**-0.5
        self.is_smooth = self.shape <= 100

    def _reduced(self, y: Floats) -> Floats:
        return np.minimum(np.exp(y - math.log(self.scale)), HUGE_LOG)

    def cdf(self, y: Floats) -> Floats:
        return special.gammainc(self.shape, self._reduced(y))

    def log_cdf(self, y: Floats) -> Floats:
        direct, x, k = super().log_cdf(y), self._reduced(y), self.shape
        if np.all(direct > -650):
            return direct
        series = np.log(special.hyp1f1(1, k + 1, np.minimum(x, k)) / k)
        return np.where(direct > -650, direct, self.log_density(y) + series)

    def log_sf(self, y: Floats) -> Floats:
        x, k = self._reduced(y), self.shape
        direct = np.log(special.gammaincc(k, x))
        if np.all(direct > -650):
            return direct
        # Legendre's continued fraction, where the direct value underflows.
        tail = np.zeros_like(x)
        for i in range(40, 0, -1):
            tail = i * (i - k) / (x + 2 * i + 1 - k - tail)
        return np.where(direct > -650, direct, k * np.log(x) - x - math.lgamma(k) - np.log(x + 1 - k - tail))

    def partial_mean(self, y: Floats) -> Floats:
        return self.mean * special.gammainc(self.shape + 1, self._reduced(y))

    def quantile(self, chance: Floats) -> Floats:
        return self.scale * special.gammaincinv(self.shape, chance)

    def upper_quantile(self, chance: Floats) -> Floats:
        return self.scale * special.gammainccinv(self.shape, chance)

    def log_density(self, y: Floats) -> Floats:
        return self.shape * (y - math.log(self.scale)) - self._reduced(y) - math.lgamma(self.shape)

    def log_laplace_bound(self, rates: Floats, u: Floats) -> Floats:
        return -self.shape * np.logaddexp(0, u[:, None] + np.log(rates) + math.log(self.scale))

    def work(self, points: int) -> float:
        return (1.5 if self.shape == 1 else 8.0) * points

    def work_up_to(self, points: int) -> float:
        return 10.0 * points if self.shape == 1 else super().work_up_to(points)

    def transform_up_to(self, z: Complexes, u: float, ceilings: Floats) -> Transform:
        reduced = np.minimum(self._reduced(ceilings), 1e4)[:, None]
        if self.shape != 1 or reduced.min() < 1e-2:
            return super().transform_up_to(z, u, ceilings)
        scale = self.scale * math.exp(u)
        rate = 1 + scale * z
        value, beyond = -np.expm1(-reduced * rate) / rate, np.exp(-reduced * rate)
        return Transform(
            0 * reduced[:, 0], value, (scale * z + beyond) / rate, scale * (value - reduced * beyond) / rate
        )

    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        log_scale = u + math.log(self.scale)
        excess = np.maximum(log_scale - FAR, 0)
        scale = np.exp(np.minimum(log_scale, FAR))[:, None]
        x = scaled(scale, z)
        if self.shape == 1 or (self.shape in _WHOLE_SHAPES and log_scale.max() < FAR / 2):
            # A sum of a few exponential times needs no logarithm.
            one = x + 1
            value = powers = np.reciprocal(one, out=one)
            for _ in range(int(self.shape) - 1):
                value = value * one
                powers = powers + value
            x *= powers
            first = scaled(self.shape * scale, value) if moment else None
            return Transform(-excess, value, x, first if first is None else np.multiply(first, one, out=first))
        log_value = -self.shape * special.log1p(x)
        peak = log_value[:, :1].real
        value = np.exp(log_value - peak)
        complement = -np.expm1(log_value - self.shape * excess[:, None])
        first = self.shape * scale * value / (1 + x) if moment else None
        return Transform(peak[:, 0] - self.shape * excess, value, complement, first)


class WeibullLaw(SmoothLaw):
    def __init__(self, given: model.Weibull) -> None:
        super().__init__(given.shape)
        self.mean, self.shape, self.scale = given.mean, given.shape, given.scale
        log_ratio = math.lgamma(1 + 2 / self.shape) - 2 * math.lgamma(1 + 1 / self.shape)
        self.variation = 1.28 / self.shape if self.shape > 1e3 else math.sqrt(math.expm1(min(log_ratio, 700)))

    def _log_hazard(self, y: Floats) -> Floats:
        return self.shape * (y - math.log(self.scale))

    def cdf(self, y: Floats) -> Floats:
        return -np.expm1(self.log_sf(y))

    def log_cdf(self, y: Floats) -> Floats:
        return np.where(self._log_hazard(y) < -40, self._log_hazard(y), super().log_cdf(y))

    def log_sf(self, y: Floats) -> Floats:
        return -np.minimum(np.exp(self._log_hazard(y)), HUGE_LOG)

    def partial_mean(self, y: Floats) -> Floats:
        return self.mean * special.gammainc(1 + 1 / self.shape, -self.log_sf(y))

    def quantile(self, chance: Floats) -> Floats:
        return self.scale * (-np.log1p(-chance)) ** (1 / self.shape)

    def upper_quantile(self, chance: Floats) -> Floats:
        return self.scale * (-np.log(chance)) ** (1 / self.shape)

    def log_density(self, y: Floats) -> Floats:
        return math.log(self.shape) + self._log_hazard(y) + self.log_sf(y)


class LognormalLaw(SmoothLaw):
    def __init__(self, given: model.Lognormal) -> None:
        super().__init__(0.5 / given.sigma)
        self.mean, self.sigma, self.median = given.mean, given.sigma, given.scale
        self.variation = math.sqrt(math.expm1(min(self.sigma**2, 700)))

    def _score(self, y: Floats) -> Floats:
        return np.clip((y - math.log(self.median)) / self.sigma, -1e147, 1e147)

    def cdf(self, y: Floats) -> Floats:
        return special.ndtr(self._score(y))

    def log_cdf(self, y: Floats) -> Floats:
        return np.where(y == -np.inf, -np.inf, special.log_ndtr(self._score(y)))

    def log_sf(self, y: Floats) -> Floats:
        return special.log_ndtr(-self._score(y))

    def partial_mean(self, y: Floats) -> Floats:
        return self.mean * special.ndtr(self._score(y) - self.sigma)

    def quantile(self, chance: Floats) -> Floats:
        return self.median * np.exp(self.sigma * special.ndtri(chance))

    def upper_quantile(self, chance: Floats) -> Floats:
        return self.median * np.exp(-self.sigma * special.ndtri(chance))

    def log_density(self, y: Floats) -> Floats:
        return -(self._score(y) ** 2) / 2 - math.log(self.sigma * math.sqrt(2 * math.pi))


_LAWS: dict[type, Callable[[Any], Law]] = {
    model.Constant: ConstantLaw,
    model.Discrete: DiscreteLaw,
    model.Exponential: GammaLaw,
    model.Gamma: GammaLaw,
    model.Gompertz: GompertzLaw,
    model.Lognormal: LognormalLaw,
    model.Normal: NormalLaw,
    model.Uniform: UniformLaw,
    model.Weibull: WeibullLaw,
}


@lru_cache(maxsize=64)
def law_of(distribution: model.Distribution) -> Law:
    return (
        SciPyLaw(distribution)
        if isinstance(distribution, model.SciPyDistribution)
        else _LAWS[type(distribution)](distribution)
    )
