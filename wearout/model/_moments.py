"""The moments of a SciPy distribution, from its density and its far tail.

SciPy's own cannot be taken on trust: its formulas go on returning numbers past the point where a moment diverges,
and its quadrature returns one for an integral that has none.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_POWERS = np.arange(4.0)
_GAUSS = np.polynomial.legendre.leggauss(12)
_LEGENDRE = np.polynomial.Legendre.basis(12)
_WITH_ENDS = np.concatenate([[-1], _LEGENDRE.deriv().roots(), [1]])
_LOBATTO = _WITH_ENDS, 2 / (12 * 13 * _LEGENDRE(_WITH_ENDS) ** 2)
"""With the ends among its nodes, it cannot miss a step of a survival function."""
_CHANCES = np.array([1e-4, 0.02, 0.15, 0.5, 0.85, 0.98, 1 - 1e-4])
_TOLERANCE = 1e-14
_GOOD = 1e-11
_MOST_PANELS = 4000
_LARGEST_LOG = 700.0


class Moments(NamedTuple):
    logs: Floats
    """log E X, log E X² and log E X³; infinite where they diverge."""
    error: float
    """The relative error of the mean."""


def moments(frozen: Any) -> Moments:
    """From the density or, where that has a pole or is noisy, from the survival function."""
    low, high = map(float, frozen.support())
    with np.errstate(all="ignore"):
        marks = np.log(_quantiles(frozen) - low)
        overflows = marks[len(marks) // 2] == np.inf
        marks = np.unique(np.minimum(marks[marks > -np.inf], _LARGEST_LOG - 100))
        if overflows or not len(marks):
            return Moments(np.full(3, np.nan), math.inf)

        def density(t: Floats) -> Floats:
            return frozen.logpdf(low + np.exp(t)) + t

        def survival(t: Floats) -> Floats:
            # SciPy's logsf searches for the median at every point.
            return np.log(frozen.sf(low + np.exp(t)))

        logs, errors = _integrals(density, marks, low, high, 20, parts=False)
        # The total probability shows what the quadrature has missed.
        error = float(np.nan_to_num(errors[1] + abs(np.expm1(logs[0])), nan=np.inf))
        best = Moments(logs[1:], error)
        for margin in (20, 12):
            if best.error <= _GOOD:
                break
            logs, errors = _integrals(survival, marks, low, high, margin, parts=True)
            logs = np.logaddexp(logs[1:] + np.log(_POWERS[1:]), _POWERS[1:] * np.log(low))
            # A density that misses some probability may miss more of the mean.
            if errors[1] < best.error * (1000 if best.error == error else 1):
                best = Moments(logs, float(errors[1]))
        return best


def _quantiles(frozen: Any) -> Floats:
    try:
        return frozen.ppf(_CHANCES)
    except (ArithmeticError, ValueError, RuntimeError):
        # SciPy's search for an extreme one can fail.
        return frozen.ppf(_CHANCES[2:-2])


def _integrals(
    function: Callable[[Floats], Floats], marks: Floats, low: float, high: float, margin: float, *, parts: bool
) -> tuple[Floats, Floats]:
    """log ∫ xᵏ·exp(function(t)) dt for k = 0 … 3, where x = low + exp(t), and their relative errors.

    By ``parts``, one factor x is exp(t) instead.
    """

    def integrands(t: Floats) -> Floats:
        values, log_x = function(t), np.logaddexp(np.log(low), t)
        return np.where(values < np.inf, values, -np.inf) + np.multiply.outer(_POWERS, log_x) + parts * (t - log_x)

    end, has_tail = (math.log(high - low), False) if high < math.inf else _upper_end(function, float(marks[-1]), margin)
    steps = np.cumsum(1e-3 * 1.6 ** np.arange(29))
    edges = np.concatenate([marks[0] - steps, marks, marks[-1] + steps, [end]])
    logs, errors = _quadrature(
        integrands, np.unique(np.clip(edges, -_LARGEST_LOG, end)), *(_LOBATTO if parts else _GAUSS)
    )
    if not has_tail:
        return logs, errors
    # Beyond what a double can show, the tail is taken to go on as the power of x that it has reached.
    width = (end - min(marks[-1], (marks[0] + end) / 2)) / 4
    heights = integrands(end - width * np.array([2.0, 1, 0]))
    earlier, decay = -np.diff(heights).T / width
    rest = heights[:, -1] - np.log(decay)
    totals = np.logaddexp(logs, rest)
    errors = errors + np.exp(rest - totals) * (4 * np.abs(decay - earlier) + 1e-15) / decay
    diverges = decay <= 1e-11
    # A tail that is still steepening may yet converge.
    doubts = np.where(decay - earlier > 0.01, np.inf, 0)
    return np.where(diverges, np.inf, totals), np.where(diverges, doubts, errors)


def _upper_end(function: Callable[[Floats], Floats], start: float, margin: float) -> tuple[float, bool]:
    """How far the function can be believed, and whether the distribution may go on from there."""
    places, values, step = np.array([start]), function(np.array([start])), 1.0
    while places[-1] < _LARGEST_LOG and values[-1] > -5000 and step > 1e-7:
        t = np.unique(np.minimum(places[-1] + step * np.arange(1, 33), _LARGEST_LOG))
        found = function(t)
        sound = int(np.argmin(np.append(np.isfinite(found), False)))
        places, values = np.append(places, t[:sound]), np.append(values, found[:sound])
        if sound < len(t) or step < 1:
            step /= 32
    if values[-1] > -25 and step < 1:
        return float(places[-1] + 32 * step), False
    # The last values before an underflow, or before 1 − cdf reaches 0, have lost their digits.
    clear = places[values > values[-1] + margin]
    return float(clear[-1] if step < 1 and len(clear) > 1 else places[-1]), values[-1] > -5000


def _quadrature(
    integrands: Callable[[Floats], Floats], edges: Floats, nodes: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """Panels, halved until the integrals of the powers 0 and 1 settle."""

    def panels(starts: Floats, widths: Floats) -> Floats:
        t = starts[:, None] + widths[:, None] * (1 + nodes) / 2
        logs = integrands(t.ravel()).reshape(len(_POWERS), *t.shape)
        return np.logaddexp.reduce(logs + np.log(widths[:, None] * weights / 2), axis=2)

    starts, widths = edges[:-1], np.diff(edges)
    wholes, spent = panels(starts, widths), 0
    sums, misses = np.full((2, len(_POWERS)), -np.inf)
    while len(starts):
        starts, widths = np.append(starts, starts + widths / 2), np.tile(widths / 2, 2)
        halves, spent = panels(starts, widths), spent + len(starts)
        finer = np.logaddexp(*np.split(halves, 2, axis=1))
        totals = np.logaddexp(sums, np.logaddexp.reduce(finer, axis=1))[:, None]
        gaps = np.abs(np.exp(finer - totals) - np.exp(wholes - totals))
        rough = (gaps[:2] > _TOLERANCE).any(axis=0) & (widths[: gaps.shape[1]] > 1e-13)
        rough &= spent + 4 * rough.sum() <= _MOST_PANELS
        sums = np.logaddexp(sums, np.logaddexp.reduce(finer[:, ~rough], axis=1, initial=-np.inf))
        misses = np.logaddexp(misses, np.log(gaps[:, ~rough].sum(axis=1)) + totals[:, 0])
        starts, widths, wholes = (each[..., np.tile(rough, 2)] for each in (starts, widths, halves))
    return sums, np.exp(misses - sums) + 4e-16 * (4 + np.abs(sums))
