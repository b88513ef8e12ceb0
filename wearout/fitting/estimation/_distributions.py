"""The base distributions, on the scale z = log(time) − location.

Every trend shifts the location, so no factor is ever formed, and none can overflow.
"""

import math
from abc import ABC, abstractmethod
from functools import lru_cache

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

    def above(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        """``log_above``, and its first two derivatives."""
        return self._tail(self.log_above(z, a), -1, z, a)

    def below(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        return self._tail(self.log_below(z, a), 1, z, a)

    def _tail(self, chance: Floats, sign: int, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        log, slope, _ = self.density(z, a)
        ratio = sign * np.exp(log - chance)
        return chance, ratio, np.where(ratio == 0, 0, np.minimum(ratio * (slope - ratio), 0))

    @abstractmethod
    def at_hazard(self, hazard: Floats, a: float) -> Floats:
        """The z at which the cumulative hazard reaches these values."""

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

    def above(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        chance = self.log_above(z, a)
        return chance, a * chance, a * a * chance

    def at_hazard(self, hazard: Floats, a: float) -> Floats:
        return np.log(hazard) / a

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

    def at_hazard(self, hazard: Floats, a: float) -> Floats:
        return np.interp(np.log(hazard), *_gamma_table(a))

    def guess(self, z: Floats) -> tuple[float, float]:
        location = _log_mean_exp(z)
        gap = max(location - float(z.mean()), 1e-8)
        return location, (1 + math.sqrt(1 + 4 * gap / 3)) / (4 * gap) if gap < 10 else 1 / gap

    def distribution(self, size: float, a: float) -> Distribution:
        return Gamma(a, mean=size)


@lru_cache(maxsize=2)
def _gamma_table(a: float) -> tuple[Floats, Floats]:
    """The log cumulative hazard against z. Interpolating it is far quicker than the inverse function."""
    hazards = np.geomspace(1e-12, 500, 800)
    x = np.where(hazards < 1, special.gammaincinv(a, -np.expm1(-hazards)), special.gammainccinv(a, np.exp(-hazards)))
    z = np.log(np.maximum(x, _TINY) / a)
    far = z[-1] + np.geomspace(0.01, 20, 200)
    return np.log(np.append(hazards, -BASES["gamma"].log_above(far, a))), np.append(z, far)


class _Lognormal(BaseDistribution):
    size, form = "scale", "sigma"

    def density(self, z: Floats, a: float) -> tuple[Floats, Floats, Floats]:
        return -((z / a) ** 2) / 2 - math.log(a * math.sqrt(math.tau)), -z / a**2, np.full_like(z, -1 / a**2)

    def log_above(self, z: Floats, a: float) -> Floats:
        return special.log_ndtr(-z / a)

    def log_below(self, z: Floats, a: float) -> Floats:
        return special.log_ndtr(z / a)

    def at_hazard(self, hazard: Floats, a: float) -> Floats:
        return -a * special.ndtri_exp(-hazard)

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
