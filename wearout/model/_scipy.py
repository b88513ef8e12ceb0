"""Distributions from ``scipy.stats``: frozen ones, its newer objects, and its families by name."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from wearout.common._errors import ParameterError, WearoutError, positive, real
from wearout.common._warnings import silenced

_ROUGHEST_MEAN = 1e-4
_LARGEST_SHAPE = {"irwinhall": 100, "ksone": 100}
"""SciPy's work on these grows with their shape, without limit."""
_TOO_SLOW = ("kstwo", "levy_stable", "studentized_range")


@dataclass(frozen=True)
class SciPyDistribution:
    """A continuous ``scipy.stats`` distribution. Its ``mean`` may be infinite."""

    frozen: Any
    mean: float = field(compare=False)
    _least: float = field(compare=False, repr=False)
    _mean_error: float = field(compare=False, repr=False)
    """Relative."""
    _log_moments: tuple[float, ...] = field(compare=False, repr=False)
    """log E X, log E X² and log E X³."""


@dataclass(frozen=True, repr=False)
class SciPyFamily(SciPyDistribution):
    """One that a scenario file names, and so can be written back."""

    frozen: Any = field(compare=False)
    family: str
    _stated: tuple[tuple[str, float], ...]

    def _parameters(self) -> dict[str, float]:
        return dict(self._stated)

    def __repr__(self) -> str:
        return f"{self.family}({', '.join(f'{name}={value!r}' for name, value in self._stated)})"


@dataclass(frozen=True, repr=False)
class RandomVariable:
    """One of SciPy's newer objects, with the methods of a frozen distribution."""

    given: Any

    def __getattr__(self, name: str) -> Any:
        if name not in _METHODS:
            raise AttributeError(name)
        return getattr(self.given, _METHODS[name])

    def rvs(self, size: int, random_state: Any) -> Any:
        return self.given.sample(size, rng=random_state)

    def __repr__(self) -> str:
        return " ".join(str(self.given).split())


_METHODS = {"sf": "ccdf", "logsf": "logccdf", "ppf": "icdf", "isf": "iccdf"} | {
    name: name for name in ("cdf", "logpdf", "mean", "support")
}


def mean_error(*distributions: Any) -> float:
    """The largest relative error among their means, beyond rounding."""
    return max((each._mean_error for each in distributions if isinstance(each, SciPyDistribution)), default=0.0)


def is_from_scipy(value: Any) -> bool:
    """Whether it is a continuous distribution with its parameters set. By its attributes, to spare an import."""
    if hasattr(value, "iccdf"):
        return not isinstance(value, type) and all(
            each.__name__ != "DiscreteDistribution" for each in type(value).__mro__
        )
    return hasattr(getattr(value, "dist", None), "pdf") and hasattr(value, "support")


def from_scipy(key: str, value: Any) -> SciPyDistribution:
    frozen = RandomVariable(value) if hasattr(value, "iccdf") else value
    with silenced():
        low = frozen.support()[0]
        if getattr(low, "ndim", 0) or math.isnan(low):
            raise ParameterError(key, "must be a scipy.stats distribution with valid, scalar parameters")
        if low < 0:
            raise ParameterError(key, f"must not take negative values, but its support starts at {low:g}")
        try:
            logs, error = _moments(frozen)
            mean = math.exp(logs[0]) if logs[0] < 709 else math.inf
            # SciPy's quadrature can take seconds, and cannot make a rough mean any better.
            has_formula = defines(frozen, "_stats", "_munp")
            may_agree = mean < math.inf and (has_formula or error <= _ROUGHEST_MEAN)
            # Where the two agree, SciPy's figure has the better last digits; from a formula, it has them all.
            if may_agree and abs((stated := stated_mean(frozen)) / mean - 1) <= min(4 * error + 1e-13, 1e-3):
                mean, error = stated, 0.0 if has_formula else error + abs(stated / mean - 1)
        except (ArithmeticError, ValueError, RuntimeError) as fault:
            raise ParameterError(key, f"has a mean that SciPy's functions fail to establish: {fault}") from None
    if not error <= _ROUGHEST_MEAN or math.isnan(logs[0]):
        raise ParameterError(
            key,
            "has a mean that cannot be established, as its tail is too close to divergence or SciPy's density is "
            "too rough: truncate it, or use another family",
        )
    return SciPyDistribution(frozen, mean, float(low), error, logs)


def defines(frozen: Any, *methods: str) -> bool:
    """Whether the family has its own formula for any of these, in place of SciPy's general quadrature or search."""
    classes = type(getattr(frozen, "dist", None)).__mro__
    own = [each for each in classes if each.__name__ not in ("rv_continuous", "rv_generic")]
    return any(name in vars(each) for each in own for name in methods)


def stated_mean(frozen: Any) -> float:
    """SciPy's own figure, which may be wrong."""
    with silenced():
        try:
            return float(frozen.mean())
        except (ArithmeticError, ValueError, RuntimeError):
            return math.nan


def _moments(frozen: Any) -> tuple[tuple[float, ...], float]:
    import numpy as np

    from wearout.model._moments import moments

    mixture: Any = getattr(frozen, "given", None)
    if not hasattr(mixture, "components"):
        found = moments(frozen)
        return tuple(found.logs.tolist()), found.error
    # One at a time, as a rare component can hide from a quadrature and yet hold most of the mean.
    parts = [
        (weight, moments(RandomVariable(each)))
        for weight, each in zip(mixture.weights, mixture.components, strict=True)
        if weight > 0
    ]
    logs = np.logaddexp.reduce([math.log(weight) + each.logs for weight, each in parts])
    return tuple(logs.tolist()), max(each.error for _, each in parts)


def families() -> dict[str, Any]:
    """Only these objects can be reached from a scenario file, and only with numbers."""
    from scipy import stats

    return {name: each for name, each in vars(stats).items() if isinstance(each, stats.rv_continuous)}


def is_discrete_family(name: str) -> bool:
    from scipy import stats

    return isinstance(vars(stats).get(name), stats.rv_discrete)


def shape_names(name: str) -> list[str]:
    return (families()[name].shapes or "").replace(",", " ").split()


def named(family: str, **parameters: Any) -> SciPyFamily:
    """``family`` is SciPy's name, perhaps after ``scipy.``."""
    stated = {key: _shape(key, parameters[key]) for key in shape_names(family.removeprefix("scipy."))}
    stated |= {"loc": real("loc", parameters.get("loc", 0)), "scale": positive("scale", parameters.get("scale", 1))}
    return _named(family, tuple(stated.items()))


def _shape(key: str, value: Any) -> float:
    """It may be infinite, as the end of a truncated family often is."""
    return value if isinstance(value, float) and math.isinf(value) else real(key, value)


@lru_cache(maxsize=256)
def _named(family: str, stated: tuple[tuple[str, float], ...]) -> SciPyFamily:
    name = family.removeprefix("scipy.")
    if name in _TOO_SLOW:
        raise ParameterError("family", f"cannot be {name!r}, which SciPy computes too slowly for either engine")
    if stated[0][1] > _LARGEST_SHAPE.get(name, math.inf):
        raise ParameterError(stated[0][0], f"must be at most {_LARGEST_SHAPE[name]}, or SciPy takes too long")
    try:
        with silenced():
            found = from_scipy("family", families()[name](**dict(stated)))
    except ParameterError as error:
        problem = error.problem.replace("be a scipy.stats distribution with valid, scalar", "have valid")
        values = ", ".join(f"{key} = {value:g}" for key, value in stated)
        advice = '; "normal" is cut off at 0' * (name == "norm")
        raise ParameterError("family", f"{name!r} with {values} {problem}{advice}") from None
    except (ArithmeticError, ValueError, TypeError) as error:
        raise WearoutError(f"SciPy refuses the parameters of {name!r}: {error}") from None
    return SciPyFamily(**vars(found), family=family, _stated=stated)
