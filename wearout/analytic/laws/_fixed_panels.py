"""Laplace transforms of a smooth density at many scales at once, by Filon's method along the logarithm of time.

The panels are the same for every law and scale, and on each the density is taken as a polynomial. The polynomials'
transforms are computed once, which leaves a matrix product.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from wearout.analytic.numerics._contour import USUAL_BAND, USUAL_POINTS, contour_points, waves
from wearout.analytic.numerics._log_terms import Complexes, Floats

TOP = math.log(2)
"""Of the logarithm of time. No limit can tell what lies beyond."""
_EARLY = math.log(0.5 / USUAL_BAND)
"""Before this, exp(−zx) is a short Taylor series."""
_EARLY_EDGES = _EARLY - np.array([40, 27, 18, 12, 8, 5.5, 3.5, 2, 1, 0])
BOTTOM = _EARLY_EDGES[0]
_NODES, _WEIGHTS = legendre.leggauss(24)
_TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1))
_PHASE_PER_PIECE = 16.0
_ORDERS = np.arange(1, 17)
_TOLERANCE = 2e-14


@dataclass(frozen=True)
class Sums:
    """Over the panels, with a row for each scale, and over exp(log_scale)."""

    log_scale: Floats
    drop: Complexes
    """The integral of 1 − exp(−zx)."""
    value: Complexes
    moment: Complexes | None
    resolved: np.ndarray
    """Where the polynomials match the density to rounding error. Other rows must not be used."""


@dataclass(frozen=True)
class _Rule:
    y: Floats
    weights: Floats
    early: int
    """How many nodes go by their moments."""
    powers: Floats
    taylor: Floats
    late: Floats
    """These two are complex, with real and imaginary parts side by side."""
    importance: Floats
    """By panel: the most that a mass there adds to the transform, and to its complement."""


def panel_sums(log_density: Callable[[Floats], Floats], z: Complexes, u: Floats, panels: int, *, moment: bool) -> Sums:
    """``z`` is a contour no longer than the usual one."""
    rule, width = _rule(z[1].real, panels), 2 * len(z)
    logs = log_density(rule.y - u[:, None])
    log_scale = logs.max(axis=1)
    # Masses too small to count are made zero, as subnormal numbers would slow the products.
    logs -= log_scale[:, None]
    density = np.exp(np.maximum(logs, -200)) * (logs > -200)
    mass = density * rule.weights

    by_panel = (len(u), -1, len(_NODES))
    last_terms = np.abs(density.reshape(-1, len(_NODES)) @ _TO_SERIES[-2:].T).sum(axis=1).reshape(len(u), -1)
    misses = (last_terms * rule.weights.reshape(-1, len(_NODES)).sum(axis=1)) @ rule.importance
    resolved = np.all(misses < _TOLERANCE * (mass.reshape(by_panel).sum(axis=2) @ rule.importance), axis=1)

    early, late = mass[:, : rule.early], mass[:, rule.early :]
    moments = early @ rule.powers
    change = (moments[:, 1:-1] @ rule.taylor[:, :width]).view(complex)
    # Most laws have no mass left in the last panels.
    used = int(np.flatnonzero(late.any(axis=0)).max(initial=0)) + 1
    late = late[:, :used]
    rows = np.vstack([late, late * np.exp(rule.y[rule.early :][:used])]) if moment else late
    sums = (rows @ rule.late[:used, :width]).view(complex)
    change += sums[: len(u)]
    first = None
    if moment:
        first = sums[len(u) :]
        first += ((moments[:, 2:] / USUAL_BAND) @ rule.taylor[:, :width]).view(complex)
        first += moments[:, 1:2] / USUAL_BAND
    return Sums(log_scale, late.sum(axis=1)[:, None] - change, moments[:, :1] + change, first, resolved)


@lru_cache(maxsize=8)
def _rule(damping: float, panels: int) -> _Rule:
    z, late_edges = contour_points(damping, USUAL_POINTS), np.linspace(_EARLY, TOP, panels + 1)
    edges = np.append(_EARLY_EDGES[:-1], late_edges)
    half = np.diff(edges)[:, None] / 2
    y, early = (edges[:-1, None] + half * (1 + _NODES)).ravel(), (len(_EARLY_EDGES) - 1) * len(_NODES)
    late = []
    for start, end in pairwise(late_edges):
        pieces = math.ceil(USUAL_BAND * math.exp(end) * (end - start) / _PHASE_PER_PIECE / 2) + 1
        places = ((np.arange(pieces)[:, None] + (1 + _NODES) / 2) * 2 / pieces - 1).ravel()
        shares = legendre.legvander(places, len(_NODES) - 1) @ _TO_SERIES / _WEIGHTS
        x = np.exp(start + (end - start) * (1 + places) / 2)
        kernel = np.vstack([np.exp(-z[0].real * x), waves(-x, USUAL_POINTS) * np.exp(-damping * x)])
        late.append((shares.T * np.tile(_WEIGHTS / pieces, pieces)) @ np.ascontiguousarray(kernel.T).view(float))
    taylor = (-z / USUAL_BAND) ** _ORDERS[:, None] / special.factorial(_ORDERS)[:, None]
    powers = (np.exp(y[:early, None]) * USUAL_BAND) ** np.arange(len(_ORDERS) + 2)
    importance = np.column_stack([np.exp(-damping * np.exp(edges[:-1])), np.minimum(np.exp(edges[1:]), 1)])
    return _Rule(
        y, (half * _WEIGHTS).ravel(), early, powers * (powers > 1e-150), taylor.view(float), np.vstack(late), importance
    )
