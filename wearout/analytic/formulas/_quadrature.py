"""Many integrals at once, by adaptive Gauss panels along the logarithm of time, so that units do not matter."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.numerics._log_terms import Floats

Panels = Callable[[Floats, Floats, Sequence[Floats]], Floats]
"""From the ends of some panels, in log time, and the extra arguments of each: its integral by both rules."""

LEAST_LOG, GREATEST_LOG = -706.0, 706.0

_RULES = [np.polynomial.legendre.leggauss(order) for order in (10, 15)]
NODES = (1 + np.concatenate([nodes for nodes, _ in _RULES])) / 2
WEIGHTS = np.array([np.append(_RULES[0][1], 0 * _RULES[1][1]), np.append(0 * _RULES[0][1], _RULES[1][1])]).T / 2
"""A column for each rule, on the interval from 0 to 1."""

_STEPS = np.array([0, 1.5, 4, 8, 14, 24, 40, 70, 150, 300])
_TOLERANCE = 1e-11
_PANELS_AT_ONCE = 8000
_MOST_PANELS = 2e6
_MOST_HALVINGS = 45


def integrate(
    function: Callable[..., Any], low: ArrayLike, high: ArrayLike, breaks: ArrayLike = (), args: Sequence[Any] = ()
) -> Any:
    """Integrate a function of time, in any units.

    Parameters
    ----------
    function : callable
        It takes an array of times, and then the ``args``.
    low, high : float or array
        The limits, from 0 to ``inf``.
    breaks : array, optional
        Times at which the function jumps, bends or changes scale, such as a distribution's ``breaks``. They lie along
        the last axis.
    args : tuple of arrays, optional
        They are broadcast with the limits and the breaks, to give an array of integrals.

    Returns
    -------
    float or array
        The integral.

    Examples
    --------
    >>> from wearout.formulas import integrate
    >>> print(round(integrate(lambda t: 1 / (1 + t) ** 3, 0, float("inf")), 10))
    0.5
    """

    def panels(starts: Floats, ends: Floats, extra: Sequence[Floats]) -> Floats:
        widths = (ends - starts)[:, None]
        t = np.exp(starts[:, None] + widths * NODES)
        return (on_array(function, t, extra) * t * widths) @ WEIGHTS

    return over_panels(panels, low, high, breaks, args)


def on_array(function: Callable[..., Any], t: Floats, extra: Sequence[Floats]) -> Floats:
    """Also for a function that takes one number at a time."""
    try:
        return np.broadcast_to(function(t, *extra), t.shape)
    except Inaccurate:
        raise
    except (TypeError, ValueError):
        return np.vectorize(function, otypes=[float])(t, *extra)


def over_panels(panels: Panels, low: ArrayLike, high: ArrayLike, breaks: ArrayLike, args: Sequence[Any]) -> Any:
    marks = np.atleast_1d(np.asarray(breaks, float))
    shape = np.broadcast_shapes(np.shape(low), np.shape(high), marks.shape[:-1], *map(np.shape, args))
    columns = [np.broadcast_to(each, shape).reshape(-1, 1) for each in (low, high, *args)]
    marks = np.broadcast_to(marks, (*shape, marks.shape[-1])).reshape(math.prod(shape), marks.shape[-1])
    if not (columns[0] >= 0).all() or np.isnan(columns[1]).any():
        raise ValueError("the limits of an integral over time must be numbers from 0 up")
    if marks.size > _MOST_PANELS:
        raise Inaccurate.because("an integral has too many pieces")
    totals, step = np.zeros(len(marks)), max(_PANELS_AT_ONCE // (marks.shape[1] + 20), 1)
    with np.errstate(all="ignore"):
        for start in range(0, len(marks), step):
            rows = slice(start, start + step)
            lows, highs, *extra = (each[rows] for each in columns)
            totals[rows] = _adaptive(panels, np.log(lows), np.log(np.maximum(lows, highs)), np.log(marks[rows]), extra)
    return totals.reshape(shape)[()]


def _edges(low: Floats, high: Floats, marks: Floats) -> Floats:
    """The marks between the limits, and ever longer steps towards a limit of 0 or infinity."""
    known = np.hstack([low, high, np.clip(marks, low, high)])
    finite = np.isfinite(known)
    least = np.where(finite, known, np.inf).min(axis=1, keepdims=True)
    greatest = np.where(finite, known, -np.inf).max(axis=1, keepdims=True)
    least, greatest = (np.where(np.isfinite(each), each, 0) for each in (least, greatest))
    edges = np.hstack([least - _STEPS, np.where(finite, known, least), greatest + _STEPS[:-1]])
    return np.sort(np.clip(np.clip(edges, low, high), LEAST_LOG, GREATEST_LOG), axis=1)


def _adaptive(panels: Panels, low: Floats, high: Floats, marks: Floats, extra: Sequence[Floats]) -> Floats:
    edges = _edges(low, high, marks)
    rows, places = np.nonzero(np.diff(edges) > 0)
    starts, ends, count = edges[rows, places], edges[rows, places + 1], len(edges)
    totals, sizes, errors = np.zeros((3, count))
    allowance = 10 * len(rows) + 2000
    for halvings in range(_MOST_HALVINGS + 1):
        if not len(rows):
            break
        coarse, fine = panels(starts, ends, [each[rows] for each in extra]).T
        if not halvings:
            # A panel at an open end stands for all that lies beyond it.
            first = (starts == edges[rows, 0]) & (low[rows, 0] == -np.inf)
            last = (ends == edges[rows, -1]) & (high[rows, 0] == np.inf)
            errors += np.bincount(rows, np.abs(fine) * (first | last), count)
        gaps = np.abs(fine - coarse)
        rough = gaps > _TOLERANCE * (sizes + np.bincount(rows, np.abs(fine), count))[rows]
        allowance -= 2 * int(rough.sum())
        rough &= allowance > 0 and halvings < _MOST_HALVINGS
        for sums, values in ((totals, fine), (sizes, np.abs(fine)), (errors, gaps)):
            sums += np.bincount(rows[~rough], values[~rough], count)
        middles = (starts[rough] + ends[rough]) / 2
        rows, starts, ends = np.tile(rows[rough], 2), np.append(starts[rough], middles), np.append(middles, ends[rough])
    # An integral that is as good as 0 beside the others needs no digits of its own.
    relative = errors / np.maximum(sizes, max(1e-30 * sizes.max(), 1e-290))
    record_error(relative.max(), "an integral is too rough, or does not converge")
    return totals
