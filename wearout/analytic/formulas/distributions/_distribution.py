"""What every distribution offers to a formula."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic.numerics._log_terms import Floats


class _Mean(float):
    """A number, as on wearout's distributions, that can be called, as on SciPy's."""

    def __call__(self) -> float:
        return float(self)


def _elementwise(function: Callable[[Floats], Floats], x: ArrayLike) -> Any:
    given = np.asarray(x, float)
    with np.errstate(all="ignore"):
        return np.where(np.isnan(given), np.nan, function(given))[()]


class Distribution(ABC):
    """A distribution as a formula sees it. The methods take numbers or arrays, and follow ``scipy.stats``.

    Attributes
    ----------
    mean : float
        The mean. ``mean()`` gives it too. The parameters that were given, such as ``shape``, are attributes as well.
    breaks : array
        The values of a discrete distribution. For any other, points that cover it and between which it is smooth.
    is_discrete : bool
        Whether it is constant, or a list of values.
    """

    breaks: Floats
    is_discrete: bool

    def __init__(self, low: float, high: float, mean: float, given: Any) -> None:
        self._low, self._high, self.mean, self._given = low, high, _Mean(mean), given

    def __getattr__(self, name: str) -> Any:
        given = self.__dict__.get("_given")
        for source in () if name.startswith("_") else (given, getattr(given, "frozen", None)):
            if hasattr(source, name):
                return getattr(source, name)
        raise AttributeError(f"this distribution has no attribute {name!r}")

    def __repr__(self) -> str:
        return repr(self._given) if self._given else super().__repr__()

    @abstractmethod
    def _logsf(self, t: Floats) -> Floats:
        """Accurate in both tails."""

    @abstractmethod
    def _logpdf(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _age_at(self, hazard: Floats) -> Floats:
        """The least time at which the cumulative hazard reaches each value."""

    @abstractmethod
    def _limited_mean(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _expect(self, function: Callable[..., Any], lb: Any, ub: Any, breaks: Any, args: Sequence[Any]) -> Any: ...

    def sf(self, t: ArrayLike) -> Any:
        """The chance of a value above t."""
        return _elementwise(lambda t: np.exp(self._logsf(t)), t)

    def logsf(self, t: ArrayLike) -> Any:
        """The logarithm of ``sf``, which is minus the cumulative hazard. It does not underflow."""
        return _elementwise(self._logsf, t)

    def cdf(self, t: ArrayLike) -> Any:
        """The chance of a value up to and including t."""
        return _elementwise(lambda t: 0.0 - np.expm1(self._logsf(t)), t)

    def logcdf(self, t: ArrayLike) -> Any:
        """The logarithm of ``cdf``."""
        return _elementwise(lambda t: np.log(self.cdf(t)), t)

    def pdf(self, t: ArrayLike) -> Any:
        """The density. A discrete distribution has ``pmf`` instead."""
        return _elementwise(lambda t: np.exp(self._logpdf(t)), t)

    def logpdf(self, t: ArrayLike) -> Any:
        """The logarithm of ``pdf``."""
        return _elementwise(self._logpdf, t)

    def hazard(self, t: ArrayLike) -> Any:
        """The failure rate: ``pdf`` over ``sf``."""
        return _elementwise(lambda t: np.exp(self._logpdf(t) - self._logsf(t)), t)

    def ppf(self, chance: ArrayLike) -> Any:
        """The inverse of ``cdf``."""
        return _elementwise(lambda p: self._quantile(-np.log1p(-p)), chance)

    def isf(self, chance: ArrayLike) -> Any:
        """The inverse of ``sf``."""
        return _elementwise(lambda p: self._quantile(-np.log(p)), chance)

    def _quantile(self, hazard: Floats) -> Floats:
        cases = [hazard == 0, hazard == np.inf, hazard > 0]
        return np.select(cases, [self._low, self._high, self._age_at(hazard)], np.nan)

    def limited_mean(self, t: ArrayLike) -> Any:
        """The mean of the lesser of a value and t, which is the integral of ``sf`` from 0 to t."""
        return _elementwise(self._limited_mean, t)

    def expect(
        self,
        func: Callable[..., Any] = lambda x: x,
        lb: ArrayLike | None = None,
        ub: ArrayLike | None = None,
        *,
        conditional: bool = False,
        breaks: ArrayLike = (),
        args: Sequence[Any] = (),
    ) -> Any:
        """The mean of a function over the values from lb to ub. ``breaks`` and ``args`` are as for `integrate`."""
        low, high = np.maximum(0 if lb is None else lb, 0), math.inf if ub is None else ub
        with np.errstate(all="ignore"):
            mean = self._expect(func, low, high, breaks, args)
            return mean / self._expect(np.ones_like, low, high, (), ()) if conditional else mean

    def moment(self, order: float) -> float:
        """The mean of a power."""
        logs = getattr(self._given, "_log_moments", ())
        if order in (1, 2, 3) and logs and logs[int(order) - 1] == math.inf:
            return math.inf
        return float(self.expect(lambda x: x**order))

    def var(self) -> float:
        """The variance."""
        return math.inf if self.moment(2) == math.inf else float(self.expect(lambda x: (x - self.mean) ** 2))

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def median(self) -> float:
        """The median."""
        return float(self.ppf(0.5))

    def support(self) -> tuple[float, float]:
        """The least and the greatest value."""
        return self._low, self._high

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The range, with equal tails, that has this chance."""
        tail = (1 - np.asarray(confidence, float)) / 2
        return self.ppf(tail), self.isf(tail)
