"""A distribution with a density, known only by the logarithms of that and of its survival function."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from wearout.analytic.formulas._accuracy import record_error
from wearout.analytic.formulas._quadrature import (
    GREATEST_LOG,
    LEAST_LOG,
    NODES,
    WEIGHTS,
    integrate,
    on_array,
    over_panels,
)
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.numerics._log_terms import Floats

Function = Callable[[Floats], Floats]

_HAZARDS = np.array([1e-16, 1e-11, 1e-7, 1e-4, 0.005, 0.1, 0.7, 2, 5, 10, 17, 26, 37, 55, 85, 130, 200, 320, 480, 690])
_MEDIAN, _LAST_NEEDED = 6, 12
_SECTIONS = np.linspace(0, 1, 9)
_MOST_BREAKS = 600


class ContinuousDistribution(Distribution):
    """The two functions need be right only inside the support."""

    is_discrete = False

    def __init__(
        self, logsf: Function, logpdf: Function, low: float, high: float, mean: float, given: Any = None
    ) -> None:
        super().__init__(low, high, mean, given)
        self._inner_logsf, self._inner_logpdf = logsf, logpdf

    def _logsf(self, t: Floats) -> Floats:
        inside = self._inner_logsf(np.clip(t, self._low, min(self._high, 1e308)))
        return np.where(t <= self._low, 0.0, np.where(t >= self._high, -np.inf, np.minimum(inside, 0)))

    def _logpdf(self, t: Floats) -> Floats:
        inside = self._inner_logpdf(np.clip(t, self._low, min(self._high, 1e308)))
        return np.where((t < self._low) | (t > self._high) | (t == np.inf), -np.inf, inside)

    def _age_at(self, hazard: Floats) -> Floats:
        start, width = np.full(hazard.shape, LEAST_LOG), GREATEST_LOG - LEAST_LOG
        for _ in range(21):
            passed = -self._logsf(np.exp(start[..., None] + width * _SECTIONS[1:-1])) < hazard[..., None]
            width /= len(_SECTIONS) - 1
            start = start + width * passed.sum(axis=-1)
        return np.clip(np.exp(start + width), self._low, self._high)

    @cached_property
    def breaks(self) -> Floats:  # type: ignore[override]
        """Quantiles, as far out as the mean has any weight, and more points wherever the density bends sharply."""
        with np.errstate(all="ignore"):
            ages = self._age_at(_HAZARDS)
            ends = [each for each in (self._low, self._high) if 0 < each < math.inf]
            heavy = np.flatnonzero(np.log(ages) - np.log(ages[_MEDIAN]) - _HAZARDS > -33)
            points = np.union1d(ages[: max(_LAST_NEEDED, heavy[-1] + 1) + 1], ends)
            while len(points) < _MOST_BREAKS:
                starts, widths = np.log(points[:-1]), np.diff(np.log(points))
                y = starts[:, None] + widths[:, None] * NODES
                masses = self._masses(points[:-1], points[1:])
                misses = np.abs(widths * (np.exp(self._log_density(y) + y) @ WEIGHTS[:, 0]) - masses)
                # Each panel is later scaled to its true mass, so a miss matters only as far as the panel is wide.
                rough = misses * np.minimum(widths, 1) > 1e-12
                if not rough.any():
                    break
                points = np.union1d(points, np.exp(starts + widths / 2)[rough])
        return points

    def _log_density(self, y: Floats) -> Floats:
        """At exp(y). A node can round onto a pole, and is then left out."""
        values = self._logpdf(np.exp(y))
        return np.where(values < np.inf, values, -np.inf)

    def _masses(self, starts: Floats, ends: Floats, log_given: Any = 0.0) -> Floats:
        """The chance of each interval, over exp(log_given)."""
        above = self._logsf(starts)
        return np.where(above > -np.inf, np.exp(above - log_given) * -np.expm1(self._logsf(ends) - above), 0)

    def _heights(self, y: Floats, log_slopes: Floats) -> Floats:
        """The density at a row of nodes for each panel, times their slopes, in proportion only."""
        logs = np.maximum(self._log_density(y) + log_slopes, -1e300)
        return np.exp(logs - logs.max(axis=1, keepdims=True)) + 1e-300

    def _limited_mean(self, t: Floats) -> Floats:
        whole = t >= self._high
        if whole.any():
            record_error(getattr(self._given, "_mean_error", 0), "SciPy's functions give only a rough mean")
        part = integrate(self.sf, 0, np.where(whole | np.isnan(t), 0, t), self.breaks)
        return np.where(whole, self.mean, np.where(t < 0, t, part))

    def _expect(self, function: Callable[..., Any], lb: Any, ub: Any, breaks: Any, args: Sequence[Any]) -> Any:
        def panels(starts: Floats, ends: Floats, extra: Sequence[Floats]) -> Floats:
            masses, sums = self._masses(self._time(starts), self._time(ends)), np.zeros((len(starts), 2))
            # Where nothing is left, the function may well overflow.
            some = masses > 0
            if some.any():
                y = starts[some, None] + (ends - starts)[some, None] * NODES
                heights, values = self._heights(y, y), on_array(function, np.exp(y), [each[some] for each in extra])
                sums[some] = masses[some, None] * ((heights * values) @ WEIGHTS) / (heights @ WEIGHTS)
            return sums

        return over_panels(
            panels, np.maximum(lb, self._low), np.minimum(ub, self._high), joined(self.breaks, breaks), args
        )

    def _time(self, y: Floats) -> Floats:
        """exp(y), but true to the ends of the support, where rounding would lose part of a pole."""
        low, high = np.log([self._low, self._high])
        return np.where(y <= low, self._low, np.where(y >= high, self._high, np.exp(y)))


def joined(*breaks: Any) -> Floats:
    """Several arrays of breaks as one, along the last axis."""
    arrays = [np.atleast_1d(np.asarray(each, float)) for each in breaks]
    shape = np.broadcast_shapes(*(each.shape[:-1] for each in arrays))
    return np.maximum(np.concatenate([np.broadcast_to(each, (*shape, each.shape[-1])) for each in arrays], axis=-1), 0)
