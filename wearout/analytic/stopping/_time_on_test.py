"""The best limit for one period, under a hazard of any shape.

A period cut at t is worth ``rate·E min(X, t) + payoff·P(X ≤ t)``. That is linear on the curve of those two, the total
time on test, so its least value lies on the curve's convex hull, where the slope is −rate / payoff.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import interpolate, optimize, special

from wearout import model as m
from wearout.analytic.laws._families import law_of
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.passage._first_passage import passage
from wearout.analytic.passage._specification import Measure
from wearout.analytic.stages._mechanisms import stage_of

Measures = Callable[[Floats], tuple[Floats, Floats]]
"""E min(X, t) and P(X ≤ t), for limits t that are positive and finite."""

_BESIDE = 1e-9
"""A limit stands this far to either side of a value that has a chance of its own."""
_MOST_POINTS = 200_000
_MOST_ATOMS = 5000
_MOST_POLISHED = 64
_WORST_ERROR = 1e-3


class Cut(NamedTuple):
    """Limits, with the mean time that each period then runs, and the chance that it ends by itself."""

    limits: Floats
    time: Floats
    ends: Floats


class TimeOnTest:
    def __init__(self, measures: Measures, mean: float, start: Floats, tolerance: float, floor: float) -> None:
        """No point of the curve is further from the polygon than ``tolerance``, relative to time and ends + floor."""
        self._measures, self.mean, self.tolerance, self.floor = measures, mean, tolerance, floor
        inner = _linearised(measures, start, tolerance, floor) if len(start) else np.empty((3, 0))
        last = [[math.inf], [mean], [1.0]] if mean < math.inf else np.empty((3, 0))
        self.far_tail: Floats | None = None
        """The logarithms of a rising hazard and of its limits, out where a limit is too rare to show in the cost."""
        self._points = np.hstack([np.zeros((3, 1)), inner, last])
        _, time, ends = self._points
        widths = np.maximum(np.diff(time), 1e-17 * (time[1:] + 1e-200))
        slopes = np.maximum(np.diff(ends), 0) / widths
        self._lower = optimize.isotonic_regression(slopes, weights=widths).x
        self._upper = -optimize.isotonic_regression(slopes, weights=widths, increasing=False).x

    def at(self, limits: Floats) -> Cut:
        time, ends = np.where(limits > 0, self.mean, 0.0), np.asarray(limits > 0, float)
        inner = (limits > 0) & (limits < math.inf)
        if inner.any() and self.mean > 0:
            time[inner], ends[inner] = self._measures(limits[inner])
        return Cut(limits, time, ends)

    def best(self, rate: Floats, payoff: Floats, *, polish: bool) -> Cut:
        rate, payoff = np.broadcast_arrays(rate, payoff)
        slope, last = -rate / payoff, self._points.shape[1] - 1
        index = np.where(payoff > 0, np.searchsorted(self._lower, slope), np.searchsorted(self._upper, -slope))
        index = np.where(payoff == 0, last * (rate < 0), index)
        _, time, ends = self._points
        worth, size = rate * time[index] + payoff * ends[index], abs(rate) * time[index] + abs(payoff) * ends[index]
        # A limit must earn its place: on a straight stretch, or far in the tail, only rounding would choose it.
        slack = self.tolerance * 1e-3 * size
        index = np.where(rate * time[last] + payoff * ends[last] <= worth + slack, last, index)
        index = np.where(worth >= -slack, 0, index)
        found = self._points[:, index]
        inner = (index > 0) & (index < last - 1)
        if polish and 0 < inner.sum() <= _MOST_POLISHED:
            low, high = self._points[0, index[inner] - 1], self._points[0, index[inner] + 1]
            found[:, inner] = self._polished(rate[inner], payoff[inner], low, found[0, inner], high)
        if polish and self.far_tail is not None:
            far = (index == last) & (payoff > 0)
            log_hazards, y = self.far_tail
            found[0, far] = np.exp(np.interp(np.log(slope[far]), log_hazards, y, left=math.inf, right=math.inf))
        return Cut(*found)

    def _polished(self, rate: Floats, payoff: Floats, low: Floats, middle: Floats, high: Floats) -> Cut:
        """The polygon's corners are as cheap as the best limit, but their later digits are the grid's."""
        places, steps = np.arange(len(rate)), np.arange(9)[:, None] / 8
        for _ in range(4):
            tried = np.vstack([low + (middle - low) * steps[:-1], middle + (high - middle) * steps])
            cut = self.at(tried)
            best = np.clip(np.argmin(rate * cut.time + payoff * cut.ends, axis=0), 1, len(tried) - 2)
            low, middle, high = (tried[best + step, places] for step in (-1, 0, 1))
        return self.at(middle)


def _linearised(measures: Measures, start: Floats, tolerance: float, floor: float) -> Floats:
    """Rows of limit, time and ends. A stretch is halved while its middle is off its chord."""
    found = [np.array([start, *measures(start)])]
    left, right = found[0][:, :-1], found[0][:, 1:]
    while (wide := right[0] > left[0] * (1 + 4 * _BESIDE)).any():
        left, right = left[:, wide], right[:, wide]
        limits = np.sqrt(left[0]) * np.sqrt(right[0])
        middle = np.array([limits, *measures(limits)])
        found.append(middle)
        if sum(each.shape[1] for each in found) > _MOST_POINTS:
            raise m.WearoutError("the best of all rules cannot be found, as a period's distribution is too rough")
        unit = np.array([right[1], right[2] + floor])
        chord, part = (right - left)[1:] / unit, (middle - left)[1:] / unit
        bent = abs(chord[0] * part[1] - chord[1] * part[0]) > tolerance * np.hypot(*chord)
        # A middle that lies at one end of the chord says nothing of what is between.
        share = (chord * part).sum(axis=0) / (chord**2).sum(axis=0)
        bent |= (abs(share - 0.5) > 0.4) & (chord.min(axis=0) > tolerance)
        left, right = np.hstack([left[:, bent], middle[:, bent]]), np.hstack([middle[:, bent], right[:, bent]])
    points = np.hstack(found)
    return points[:, np.argsort(points[0])]


def _beside(values: Floats) -> Floats:
    return np.concatenate([values * (1 - _BESIDE), values * (1 + _BESIDE)])


def _positive(*limits: Floats) -> Floats:
    joined = np.unique(np.concatenate(limits))
    return joined[(joined > 1e-300) & (joined < 1e300)]


@lru_cache(maxsize=16)
def of_distribution(distribution: m.Distribution) -> TimeOnTest:
    if distribution.mean == 0:
        return TimeOnTest(lambda t: (0 * t, 0 * t + 1), 0.0, np.empty(0), 0.0, 0.0)
    law = law_of(distribution)

    def measures(limits: Floats) -> tuple[Floats, Floats]:
        y = np.log(limits)
        return law.partial_mean(y) + limits * np.exp(law.log_sf(y)), law.cdf(y)

    if law.atoms:
        start = _positive(_beside(law.atoms[0]), np.array([_BESIDE * law.mean]))
    else:
        start = _positive(law.quantile(special.expit(np.linspace(-30, 30, 241))), np.array([law.low]))
    curve = TimeOnTest(measures, law.mean, start, max(2e-8, law.defect + law.mean_error), 1e-4)
    if law.high == math.inf and not law.defect:
        y = math.log(start[-1]) + np.linspace(-1, 1.5, 2500)
        y = y[(law.log_sf(y) < -23) & (law.log_sf(y) > -60)]
        log_hazards = np.log((law.log_sf(y - 1e-5) - law.log_sf(y + 1e-5)) / 2e-5) - y
        if len(y) > 1 and (np.diff(log_hazards) > 1e-6).all():
            curve.far_tail = np.array([log_hazards, y])
    return curve


@lru_cache(maxsize=256)
def of_shocks(shocks: m.ExtremeShocks, log_factor: float) -> TimeOnTest:
    """A stage whose threshold has this factor, by the exact engine's inversion."""
    alone = replace(shocks, threshold=shocks.threshold * math.exp(log_factor), trend=m.NoTrend())
    stage = stage_of(alone, "operating")
    law, mean = stage.law, stage.law.mean * math.exp(stage.log_mean(np.zeros(1))[0])

    errors: list[float] = []

    def measures(limits: Floats) -> tuple[Floats, Floats]:
        distinct, places = np.unique(limits, return_inverse=True)
        found = passage(stage, distinct, Measure.WITHIN, np.zeros(1))
        errors.append(max(np.exp(found.done.log_error).max(), np.exp(found.measured.log_error).max() / mean))
        if not errors[-1] < _WORST_ERROR:
            raise m.WearoutError("the best of all rules cannot be found, as the shocks are too regular to invert")
        return found.measured.values[0, places], found.done.values[0, places]

    if not law.atoms:
        early, late = law.quantile(np.array([1e-7, 1 - 1e-9]))
        grid = np.geomspace(max(early, 1e-7 * law.mean), max(20 * mean, late), 481)
        quick, start = _splined(measures, grid), grid[::5]
    elif law.lattice and 20 * mean < _MOST_ATOMS * law.lattice:
        quick, start = measures, np.sort(_beside(np.arange(law.lattice, 20 * mean, law.lattice)))
        measures(start)
    else:
        raise m.WearoutError("the best of all rules cannot be found, as a stage can end at too many fixed times")
    # The polygon cannot be nearer the curve than the inversion is.
    is_rough = errors[0] > 1e-7
    curve = TimeOnTest(quick, mean, start, max(2e-7, 2 * errors[0]), 1.0 if is_rough else 1e-2)
    curve.tolerance = max(curve.tolerance, *errors)
    return curve


def _splined(measures: Measures, limits: Floats) -> Measures:
    """Interpolated between these limits, but for the stretches where half of them would not do."""
    x, (time, ends) = np.log(limits), measures(limits)
    values = np.array([time / limits, ends]).T
    rough = abs(interpolate.CubicSpline(x[::2], values[::2])(x) - values).max(axis=1) > 1e-6 * (ends + 1e-2)
    rough = np.convolve(rough, np.ones(5), "same") > 0
    spline = interpolate.CubicSpline(x, values)

    def quicker(wanted: Floats) -> tuple[Floats, Floats]:
        shares, found = spline(np.log(wanted)).T
        means = shares * wanted
        direct = rough[np.searchsorted(limits[:-1], wanted)] | (wanted < limits[0]) | (wanted > limits[-1])
        if direct.any():
            means[direct], found[direct] = measures(wanted[direct])
        return means, found

    return quicker
