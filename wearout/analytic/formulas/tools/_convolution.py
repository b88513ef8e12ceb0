"""Sums of draws from a density, by collocation: one matrix takes a function f(t) to the mean of f(t − X)."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.formulas.distributions._continuous import ContinuousDistribution
from wearout.analytic.formulas.tools._mesh import GAUSS_NODES, GAUSS_WEIGHTS, Mesh, Piecewise, pieces, refined
from wearout.analytic.numerics._log_terms import EPS, Floats

MOST_TERMS = 5000
NEGLIGIBLE = 1e-15
TOO_MANY_TERMS = f"it would take sums of more than {MOST_TERMS:,} draws"

_TOO_ROUGH = "the sums of a distribution have too many sharp features over this range"
_FARTHEST = 2.0**22
"""In mean draws. Beyond it, rounding would spoil the renewal equation, whose solution is by then a straight line."""

Table = tuple[Mesh, Floats | None, float]


def repeated_means(
    law: ContinuousDistribution, start: Piecewise, upto: float, most: float, cut: float = math.inf
) -> Table:
    """Row j − 1 is the mean of start(t − the sum of j draws), for draws given to be at most ``cut``.

    ``start`` rises from 0. The rows end at ``most``, or where they are negligible up to ``upto``.
    """

    def solve(mesh: Mesh) -> tuple[Floats, Floats]:
        matrix, first = _step(law, mesh, start, cut)
        rows = [first]
        while len(rows) < min(most, MOST_TERMS + 1) and rows[-1].max() > NEGLIGIBLE * first.max():
            rows.append(matrix @ rows[-1])
            # A mesh that is too coarse can make the rows swell, or never fade.
            if len(rows) % 64 == 0 and _errors(mesh, rows[-1][None], first.max()).max() > 1e-4:
                break
        return mesh.series(np.array(rows)), _errors(mesh, np.array(rows), first.max())

    if min(most, upto / law.limited_mean(min(upto, cut)) * law.cdf(cut)) > MOST_TERMS:
        raise Inaccurate.because(TOO_MANY_TERMS)
    return refined(*_first_edges(law, start, upto, cut), solve)


@lru_cache(maxsize=8)
def distribution_table(law: ContinuousDistribution, upto: float, most: float) -> Table:
    """Row j − 2 is the distribution function of the sum of j draws."""
    return repeated_means(law, Piecewise(law.cdf, law.breaks), upto, most)


def renewal_function(law: ContinuousDistribution, upto: float) -> Piecewise:
    top = min(rounded_up(law, upto), _FARTHEST * law.mean)
    mesh, series, _ = table = _renewal_table(law, top)
    require_accurate(law, table)
    assert series is not None
    record_error(8 * EPS * top / law.limited_mean(top), _TOO_ROUGH)
    if upto > top:
        record_error(1 - law.limited_mean(top) / law.mean, "the tail of a distribution is too heavy for this range")

    def mean_count(t: Floats) -> Floats:
        later = np.where(t > mesh.edges[0], np.maximum(mesh.at(series, t), 0), 0)
        return law.cdf(t) + later + np.where(t > top, (t - top) / law.mean, 0)

    return Piecewise(mean_count, mesh.edges)


def rounded_up(law: ContinuousDistribution, upto: float) -> float:
    """So that a search finds most tables in the cache, and no result depends on what was asked before."""
    unit = 4 * float(law.breaks[np.searchsorted(law.cdf(law.breaks), 0.5)])
    return unit * 2 ** math.ceil(math.log2(min(max(upto / unit, 1), 1e300 / max(unit, 1))))


def require_accurate(law: ContinuousDistribution, table: Table) -> None:
    record_error(law.cdf(law.breaks[0]), "a distribution has much of its weight too near an end of its range")
    record_error(table[2], _TOO_ROUGH)


@lru_cache(maxsize=32)
def _renewal_table(law: ContinuousDistribution, upto: float) -> Table:
    """The renewal function less its first term, which is known exactly and has the worst kinks."""
    start = Piecewise(law.cdf, law.breaks)

    def solve(mesh: Mesh) -> tuple[Floats, Floats]:
        matrix, second = _step(law, mesh, start, math.inf)
        values = np.linalg.solve(np.eye(len(second)) - matrix, second)
        return mesh.series(values), _errors(mesh, values[None], 1.0)

    return refined(*_first_edges(law, start, upto, math.inf), solve)


def _errors(mesh: Mesh, rows: Floats, size: float) -> Floats:
    """Relative to the values in each panel, unless those are very small."""
    heights = mesh.by_panel(np.abs(rows).max(axis=0)).max(axis=1)
    return mesh.misfits(rows).max(axis=0) / np.maximum(heights, 1e-3 * size + 1e-300)


def _first_edges(law: ContinuousDistribution, start: Piecewise, upto: float, cut: float) -> tuple[Floats, Floats]:
    """Edges, and the kinks that the ends of the support put into the first few sums."""
    known = np.union1d(law.breaks, start.breaks[start.breaks > 0])
    known = known[known < min(upto, cut)]
    last = known[-1] if len(known) else upto / 2
    beyond = np.geomspace(last, upto, 2 + int(math.log(upto / last) / 1.5))
    low, high = law._low, min(law._high, cut)
    counts = [(i, j) for i in range(7) for j in range(7 - i) if high < math.inf or not j]
    kinks = np.array([i * low + (j and j * high) for i, j in counts])
    return np.concatenate([known, beyond[:-1], [upto]]), kinks[kinks > 0]


def _step(
    law: ContinuousDistribution, mesh: Mesh, start: Callable[[Floats], Floats], cut: float
) -> tuple[Floats, Floats]:
    """The matrix, and the mean of start(t − X) from the function itself where the mesh does not fit it.

    The variable of integration is log(x / (t − x)), in which a pole at either end is smooth.
    """
    t = mesh.nodes[:, None]
    draws = np.minimum(law.breaks, cut)
    of_draws = np.log(draws) - np.log(np.maximum(t - draws, 0))
    of_edges = np.log(np.maximum(t - mesh.edges, 0)) - np.log(mesh.edges)
    edges = np.hstack([of_draws, of_edges, 0 * t])
    rows, starts, ends = pieces(np.clip(edges, of_draws[:, :1], np.minimum(of_draws[:, -1:], of_edges[:, :1])))
    t = t[rows]
    z = starts[:, None] + (ends - starts)[:, None] * GAUSS_NODES
    y, rest = np.log(t) + special.log_expit(z), t * special.expit(-z)
    weights = law._heights(y, 2 * y - z) * GAUSS_WEIGHTS
    masses = law._masses(*(_snapped(law, t[:, 0] * special.expit(each)) for each in (starts, ends))) / law.cdf(cut)
    weights *= (masses / weights.sum(axis=1))[:, None]
    matrix, values = mesh.expectation(rows, rest, weights), start(mesh.nodes)
    rough = (mesh.misfits(values) > 1e-11 * mesh.by_panel(values).max(axis=1))[mesh.panel(np.log(rest[:, 6]))]
    rough &= masses > 1e-14
    missed = weights[rough] * (start(rest[rough]) - mesh.at(mesh.series(values), rest[rough]))
    return matrix, matrix @ values + np.bincount(rows[rough], missed.sum(axis=1), len(values))


def _snapped(law: ContinuousDistribution, x: Floats) -> Floats:
    """Rounding at an end of the support would lose part of a pole there."""
    return np.where(x < law._low * (1 + 1e-14), law._low, np.where(x > law._high * (1 - 1e-14), law._high, x))
