"""The base distributions, on the scale z = log(time) − location.

Every trend shifts the location, so no factor is ever formed, and none can overflow.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from wearout.fitting._periods import Floats
from wearout.model import Distribution, Exponential, Gamma, Lognormal, Weibull

_TINY = 1e-280


class BaseDistribution(ABC):
    size: str
    """The parameter whose logarithm is the location."""
    form: str | None
    """The other parameter, called ``a`` below."""

    @abstractmethod
    def density(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        """The log density of z, and its first two derivatives."""

    @abstractmethod
    def log_above(self, z: Floats, a: float) -> Floats: ...

    @abstractmethod
    def log_below(self, z: Floats, a: float) -> Floats: ...

    @abstractmethod
    def quantile(self, chance: float, a: float) -> float: ...

    @abstractmethod
    def guess(self, z: Floats) -> tuple[float, float]:
        """A location and an ``a`` at which every term of the likelihood is finite."""

    @abstractmethod
    def distribution(self, size: float, a: float) -> Distribution: ...


def _log_mean_exp(z: Floats) -> float:
    top = z.max()
    return float(top + np.log(np.exp(z - top).mean()))


def _spread(z: Floats) -> float:
    return max(float(z.std()), 1e-4)


class _Weibull(BaseDistribution):
    size = "scale"
    form: str | None = "shape"

    def density(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        hazard = np.exp(a * z)
        return math.log(a) + a * z - hazard, a * (1 - hazard), -a * a * hazard

    def log_above(self, z: Floats, a: float) -> Floats:
        return -np.exp(a * z)

    def log_below(self, z: Floats, a: float) -> Floats:
        return np.where(a * z < -40, a * z, np.log(-np.expm1(-np.exp(a * z))))

    def quantile(self, chance: float, a: float) -> float:
        return math.log(-math.log1p(-chance)) / a

    def guess(self, z: Floats) -> tuple[float, float]:
        a = math.pi / math.sqrt(6) / _spread(z)
        return _log_mean_exp(a * z) / a, a

    def distribution(self, size: float, a: float) -> Distribution:
        return Weibull(a, scale=size)


class _Exponential(_Weibull):
    size, form = "mean", None

    def guess(self, z: Floats) -> tuple[float, float]:
        return _log_mean_exp(z), 1.0

    def distribution(self, size: float, a: float) -> Distribution:
        return Exponential(size)


class _Gamma(BaseDistribution):
    size, form = "mean", "shape"

    def density(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        # Stirling's series, where the plain form would cancel.
        peak = (
            a * math.log(a) - a - math.lgamma(a)
            if a < 200
            else math.log(a / math.tau) / 2 - (1 - 1 / (30 * a * a)) / (12 * a)
        )
        excess = np.expm1(z)
        return peak + a * (z - excess), -a * excess, -a * (excess + 1)

    def log_above(self, z: Floats, a: float) -> Floats:
        x = a * np.exp(z)
        chance = special.gammaincc(a, x)
        result = np.log(chance)
        if (far := chance < _TINY).any():
            # Legendre's continued fraction, which needs few terms this far out.
            tail = x[far]
            for k in range(12, 0, -1):
                tail = x[far] + 2 * k - 1 - a - k * (k - a) / tail
            result[far] = self.density(z[far], a)[0] - np.log(tail)
        if (near := x < _TINY).any():
            result[near] = np.log(-np.expm1(self.log_below(z[near], a)))
        return result

    def log_below(self, z: Floats, a: float) -> Floats:
        x = a * np.exp(z)
        chance = special.gammainc(a, x)
        result = np.log(chance)
        if (far := (chance < _TINY) | (x < _TINY)).any():
            result[far] = self.density(z[far], a)[0] + np.log(special.hyp1f1(1, a + 1, x[far]) / a)
        return result

    def quantile(self, chance: float, a: float) -> float:
        return math.log(max(special.gammaincinv(a, chance), _TINY) / a)

    def guess(self, z: Floats) -> tuple[float, float]:
        location = _log_mean_exp(z)
        gap = max(location - float(z.mean()), 1e-8)
        return location, (1 + math.sqrt(1 + 4 * gap / 3)) / (4 * gap) if gap < 10 else 1 / gap

    def distribution(self, size: float, a: float) -> Distribution:
        return Gamma(a, mean=size)


class _Lognormal(BaseDistribution):
    size, form = "scale", "sigma"

    def density(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        return -((z / a) ** 2) / 2 - math.log(a * math.sqrt(math.tau)), -z / a**2, np.full_like(z, -1 / a**2)

    def log_above(self, z: Floats, a: float) -> Floats:
        return special.log_ndtr(-z / a)

    def log_below(self, z: Floats, a: float) -> Floats:
        return special.log_ndtr(z / a)

    def quantile(self, chance: float, a: float) -> float:
        return a * float(special.ndtri(chance))

    def guess(self, z: Floats) -> tuple[float, float]:
        return float(z.mean()), _spread(z)

    def distribution(self, size: float, a: float) -> Distribution:
        return Lognormal(a, scale=size)


BASES: dict[str, BaseDistribution] = {
    "exponential": _Exponential(),
    "weibull": _Weibull(),
    "gamma": _Gamma(),
    "lognormal": _Lognormal(),
}
