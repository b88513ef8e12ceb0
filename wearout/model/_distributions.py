"""Distributions of times and damages: their parameters only, as each engine does its own mathematics."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

from wearout.common._errors import ParameterError, listed, non_negative, positive, quoted, settle
from wearout.model._limits import MAX_VALUES
from wearout.model._scipy import SciPyDistribution, from_scipy, is_from_scipy


@dataclass(frozen=True)
class _Family:
    family: ClassVar[str]

    @property
    def _least(self) -> float:
        """The lower end of the support."""
        return 0.0

    def _parameters(self) -> dict[str, Any]:
        """The parameters as the user stated them."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True)
class Constant(_Family):
    """A time that is always the same.

    Parameters
    ----------
    mean : float
        The time, which may be zero.
    """

    family = "constant"
    mean: float

    def __post_init__(self) -> None:
        settle(self, mean=non_negative("mean", self.mean))

    @property
    def _least(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Exponential(_Family):
    """The exponential distribution.

    Parameters
    ----------
    mean : float
        The mean, which is one over the rate.
    """

    family = "exponential"
    mean: float

    def __post_init__(self) -> None:
        settle(self, mean=_size("mean", self.mean))


@dataclass(frozen=True)
class Uniform(_Family):
    """The uniform distribution.

    Parameters
    ----------
    low, high : float
        The ends of its range.
    """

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
    """The gamma distribution.

    Parameters
    ----------
    shape : float
        The shape; 1 gives the exponential.
    mean, scale : float
        Give exactly one of these.

    Examples
    --------
    >>> wearout.Gamma(2, scale=5).mean
    10.0
    """

    family = "gamma"
    shape: float

    def __init__(self, shape: float, *, mean: float | None = None, scale: float | None = None) -> None:
        settle(self, shape=positive("shape", shape))
        self._set_size("shape", math.log(self.shape), mean, scale)


@dataclass(frozen=True, init=False, repr=False)
class Weibull(_Scaled):
    """The Weibull distribution.

    Parameters
    ----------
    shape : float
        The shape; above 1, the hazard rises with age.
    mean, scale : float
        Give exactly one of these.

    Examples
    --------
    >>> round(wearout.Weibull(3, scale=100).mean, 1)
    89.3
    """

    family = "weibull"
    shape: float

    def __init__(self, shape: float, *, mean: float | None = None, scale: float | None = None) -> None:
        settle(self, shape=positive("shape", shape))
        self._set_size("shape", math.lgamma(1 + min(1 / self.shape, 1e6)), mean, scale)


@dataclass(frozen=True, init=False, repr=False)
class Lognormal(_Scaled):
    """The lognormal distribution.

    Parameters
    ----------
    sigma : float
        The standard deviation of the logarithm.
    mean, scale : float
        Give exactly one of these. The scale is the median.
    """

    family = "lognormal"
    sigma: float

    def __init__(self, sigma: float, *, mean: float | None = None, scale: float | None = None) -> None:
        settle(self, sigma=positive("sigma", sigma))
        self._set_size("sigma", self.sigma * self.sigma / 2, mean, scale)


@dataclass(frozen=True, init=False, repr=False)
class Gompertz(_Scaled):
    """The Gompertz distribution, with the cumulative hazard shape·(exp(t / scale) − 1).

    Parameters
    ----------
    shape : float
        The factor of the cumulative hazard, as in SciPy.
    mean, scale : float
        Give exactly one of these.
    """

    family = "gompertz"
    shape: float

    def __init__(self, shape: float, *, mean: float | None = None, scale: float | None = None) -> None:
        from scipy.special import exp1, hyperu

        settle(self, shape=positive("shape", shape))
        if not 1e-250 <= self.shape <= 1e100:
            raise ParameterError("shape", f"must be between 1e-250 and 1e100, not {self.shape:g}")
        ratio = math.exp(self.shape) * exp1(self.shape) if self.shape < 500 else hyperu(1, 1, self.shape)
        self._set_size("shape", math.log(ratio), mean, scale)


@dataclass(frozen=True, init=False, repr=False)
class Normal(_Family):
    """The normal distribution, truncated at 0.

    The attribute ``mean`` is the mean after truncation, and ``mode`` is the mean that was given.

    Parameters
    ----------
    mean, sd : float
        The mean and the standard deviation before truncation.
    """

    family = "normal"
    mode: float
    sd: float

    def __init__(self, mean: float, sd: float) -> None:
        settle(self, mode=non_negative("mean", mean), sd=_size("sd", sd))
        if self.sd < 1e-9 * self.mode:
            raise ParameterError("sd", "must be at least 1e-9 of the mean; for a fixed value use the constant family")
        if self.mode + 40 * self.sd == math.inf:
            raise ParameterError("sd", "is so large that the values overflow a double")

    @property
    def mean(self) -> float:
        height = math.exp(-((self.mode / self.sd) ** 2) / 2) / math.sqrt(2 * math.pi)
        return self.mode + self.sd * height / (1 - self._cut)

    @property
    def _cut(self) -> float:
        """The chance of a negative value, before the cut."""
        return math.erfc(self.mode / self.sd / math.sqrt(2)) / 2

    def _parameters(self) -> dict[str, float]:
        return {"mean": self.mode, "sd": self.sd}

    def __repr__(self) -> str:
        return f"Normal(mean={self.mode!r}, sd={self.sd!r})"


@dataclass(frozen=True, init=False)
class Discrete(_Family):
    """A distribution on a list of values.

    Parameters
    ----------
    values : iterable of float
        Up to 1,000 values, none of them negative.
    probabilities : iterable of float, optional
        One for each value. They are equal if left out.

    Examples
    --------
    >>> wearout.Discrete([2, 8]).mean
    5.0
    """

    family = "discrete"
    values: tuple[float, ...]
    probabilities: tuple[float, ...]

    def __init__(self, values: Iterable[float], probabilities: Iterable[float] | None = None) -> None:
        settle(self, values=tuple(non_negative("values", each) for each in listed("values", values, MAX_VALUES)))
        count = len(self.values)
        chances = [1 / count] * count if probabilities is None else listed("probabilities", probabilities, MAX_VALUES)
        settle(self, probabilities=tuple(non_negative("probabilities", each) for each in chances))
        if len(chances) != count:
            raise ParameterError("probabilities", f"must have one entry for each of {count} values, not {len(chances)}")
        if abs(sum(self.probabilities) - 1) > 1e-9:
            raise ParameterError("probabilities", f"must sum to 1, not {sum(self.probabilities):.12g}")

    @cached_property
    def _atoms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The distinct values that can occur, in rising order, and their chances."""
        chances: dict[float, float] = {}
        for value, chance in sorted(zip(self.values, self.probabilities, strict=True)):
            if chance:
                chances[value] = chances.get(value, 0.0) + chance
        total = math.fsum(chances.values())
        return tuple(chances), tuple(each / total for each in chances.values())

    @cached_property
    def mean(self) -> float:
        return math.fsum(value * chance for value, chance in zip(*self._atoms, strict=True))

    @property
    def _least(self) -> float:
        return self._atoms[0][0]


Distribution = (
    Constant | Exponential | Uniform | Gamma | Weibull | Lognormal | Gompertz | Normal | Discrete | SciPyDistribution
)

FAMILIES = {
    each.family: each
    for each in (Constant, Exponential, Gamma, Weibull, Lognormal, Uniform, Normal, Gompertz, Discrete)
}


def as_distribution(key: str, value: Any) -> Distribution:
    if isinstance(value, Distribution):
        return value
    if not is_from_scipy(value):
        raise ParameterError(
            key,
            "must be a distribution such as wearout.Exponential(mean=10) or wearout.Discrete([1, 2]), or a frozen "
            f"continuous one from scipy.stats such as scipy.stats.lomax(3), not {quoted(value)}",
        )
    return from_scipy(key, value)


def may_be_zero(distribution: Distribution) -> bool:
    return isinstance(distribution, Constant | Discrete) and distribution._least == 0


def _size(key: str, value: Any) -> float:
    if value == 0 and not isinstance(value, bool):
        raise ParameterError(key, "must be positive, not 0; for no time at all use the constant family")
    return positive(key, value)
