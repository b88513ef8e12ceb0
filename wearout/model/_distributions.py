"""Distributions of times and damages: their parameters only, as each engine does its own mathematics."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from wearout.model._errors import ParameterError, non_negative, positive, quoted, settle


@dataclass(frozen=True)
class _Family:
    family: ClassVar[str]

    @property
    def _least(self) -> float:
        """The lower end of the support."""
        return 0.0

    def _parameters(self) -> dict[str, float]:
        """The parameters as the user stated them."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True)
class Constant(_Family):
    """Always ``mean``, which may be zero."""

    family = "constant"
    mean: float

    def __post_init__(self) -> None:
        settle(self, mean=non_negative("mean", self.mean))

    @property
    def _least(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Exponential(_Family):
    """Exponential with the given ``mean``."""

    family = "exponential"
    mean: float

    def __post_init__(self) -> None:
        settle(self, mean=_size("mean", self.mean))


@dataclass(frozen=True)
class Uniform(_Family):
    """Uniform between ``low`` and ``high``."""

    family = "uniform"
    low: float
    high: float

    def __post_init__(self) -> None:
        settle(self, low=non_negative("low", self.low), high=positive("high", self.high))
        if self.high <= self.low:
            mend = "for a fixed value use the constant family"
            raise ParameterError("high", f"must be above low ({self.low:g}), not {self.high:g}; {mend}")

    @property
    def mean(self) -> float:
        return self.low / 2 + self.high / 2

    @property
    def _least(self) -> float:
        return self.low


@dataclass(frozen=True, init=False, repr=False)
class _Scaled(_Family):
    """A family whose size is stated as a mean or as a scale. Both can then be read."""

    mean: float
    scale: float
    _stated: tuple[str, str] = field(compare=False, init=False)

    def _set_size(self, form: str, log_mean_over_scale: float, mean: Any, scale: Any) -> None:
        if mean is None and scale is None:
            raise ParameterError("mean", "is missing: give either mean or scale")
        if mean is not None and scale is not None:
            raise ParameterError("scale", "cannot be given as well as mean: keep one of them")
        ratio = math.exp(min(log_mean_over_scale, 700))
        if scale is None:
            settle(self, _stated=(form, "mean"), mean=_size("mean", mean))
            settle(self, scale=self.mean / ratio)
        else:
            settle(self, _stated=(form, "scale"), scale=_size("scale", scale))
            settle(self, mean=self.scale * ratio)
        if log_mean_over_scale > 700 or self.scale == 0 or math.inf in (self.mean, self.scale):
            raise ParameterError(form, "is so extreme that the mean or the scale overflows a double")

    def _parameters(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self._stated}

    def __repr__(self) -> str:
        stated = ", ".join(f"{name}={value!r}" for name, value in self._parameters().items())
        return f"{type(self).__name__}({stated})"


@dataclass(frozen=True, init=False, repr=False)
class Gamma(_Scaled):
    """Gamma with a ``shape``, and either a ``mean`` or a ``scale``."""

    family = "gamma"
    shape: float

    def __init__(self, shape: float, *, mean: float | None = None, scale: float | None = None) -> None:
        settle(self, shape=positive("shape", shape))
        self._set_size("shape", math.log(self.shape), mean, scale)


@dataclass(frozen=True, init=False, repr=False)
class Weibull(_Scaled):
    """Weibull with a ``shape``, and either a ``mean`` or a ``scale``."""

    family = "weibull"
    shape: float

    def __init__(self, shape: float, *, mean: float | None = None, scale: float | None = None) -> None:
        settle(self, shape=positive("shape", shape))
        self._set_size("shape", math.lgamma(1 + min(1 / self.shape, 1e6)), mean, scale)


@dataclass(frozen=True, init=False, repr=False)
class Lognormal(_Scaled):
    """Lognormal: ``sigma`` is the standard deviation of the logarithm; give a ``mean`` or the median, ``scale``."""

    family = "lognormal"
    sigma: float

    def __init__(self, sigma: float, *, mean: float | None = None, scale: float | None = None) -> None:
        settle(self, sigma=positive("sigma", sigma))
        self._set_size("sigma", self.sigma * self.sigma / 2, mean, scale)


@dataclass(frozen=True)
class SciPyDistribution:
    """A frozen continuous ``scipy.stats`` distribution. Its ``mean`` may be infinite."""

    frozen: Any
    mean: float = field(compare=False)
    _least: float = field(compare=False, repr=False)


Distribution = Constant | Exponential | Uniform | Gamma | Weibull | Lognormal | SciPyDistribution

FAMILIES = {each.family: each for each in (Constant, Exponential, Gamma, Weibull, Lognormal, Uniform)}


def as_distribution(key: str, value: Any) -> Distribution:
    if isinstance(value, Distribution):
        return value
    # By its attributes, so that SciPy need not be imported here.
    if not (hasattr(getattr(value, "dist", None), "pdf") and hasattr(value, "support")):
        raise ParameterError(
            key,
            "must be a distribution such as wearout.Exponential(mean=10), or a frozen continuous one from "
            f"scipy.stats such as scipy.stats.lomax(3), not {quoted(value)}",
        )
    low = value.support()[0]
    if getattr(low, "ndim", 0) or math.isnan(low):
        raise ParameterError(key, "must be a scipy.stats distribution with valid, scalar parameters")
    if low < 0:
        raise ParameterError(key, f"must not take negative values, but its support starts at {low:g}")
    mean = float(value.mean())
    # SciPy gives NaN, or a formula's meaningless negative value, for some means that diverge.
    return SciPyDistribution(value, mean if mean > 0 else math.inf, float(low))


def _size(key: str, value: Any) -> float:
    if value == 0 and not isinstance(value, bool):
        raise ParameterError(key, "must be positive, not 0; for no time at all use the constant family")
    return positive(key, value)
