"""Adaptive quadrature of ∫ g dM, many panels at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from wearout.latex._errors import Divergent, EvaluationError
from wearout.latex._tree import Node
from wearout.latex._typeset import typeset

Function = Callable[[np.ndarray, bool], np.ndarray]
"""Its values at some points. Unless told to be careful it may leave some NaN, and raises nothing."""

_TOLERANCE = 1e-9
_MOST_SPLITS = 1500
_SPLITS_BEFORE_NOISE = 16
_PANELS_AHEAD = 16


class _Panel(NamedTuple):
    start: float
    stop: float
    value: float
    size: float
    """The integral of the integrand's absolute value."""
    error: float = math.inf


@cache
def _rule() -> tuple[np.ndarray, np.ndarray]:
    """Gauss's nodes on (0, 1), and the matrix that takes M there and at both ends to their weights in ∫ g dM.

    SciPy's rules need the density M′, and a caller has only M.
    """
    nodes, weights = legendre.leggauss(10)
    points = np.concatenate([[-1], nodes, [1]])
    basis = np.linalg.inv(legendre.legvander(points, len(points) - 1))
    return (nodes + 1) / 2, weights * legendre.legval(nodes, legendre.legder(basis))


@np.errstate(all="ignore")
def _by_rule(g: Function, measure: Function, ends: Sequence[tuple[float, float]], carefully: bool) -> Iterator[_Panel]:
    nodes, matrix = _rule()
    starts, stops = np.array(ends).T[..., None]
    points = starts + (stops - starts) * nodes
    levels = measure(np.hstack([starts, points, stops]).ravel(), carefully).reshape(len(ends), -1)
    terms = g(points.ravel(), carefully).reshape(points.shape) * ((levels - levels[:, :1]) @ matrix)
    return map(_Panel, *zip(*ends, strict=True), terms.sum(axis=1).tolist(), np.abs(terms).sum(axis=1).tolist())


def _panels(g: Function, measure: Function, ends: Sequence[tuple[float, float]]) -> Iterator[_Panel]:
    """A panel that is never asked for raises no error."""
    for panel in _by_rule(g, measure, ends, False):
        if not math.isfinite(panel.size):
            (panel,) = _by_rule(g, measure, [panel[:2]], True)
        if not math.isfinite(panel.size):
            raise OverflowError
        yield panel


def noise_in(g: Function, measure: Function, a: float, b: float) -> float:
    """The error that would be allowed in the integral of g."""
    return next(_panels(g, measure, [(a, b)])).size * _TOLERANCE


def quadrature(
    node: Node, g: Function, measure: Function, a: float, b: float, noise: Callable[[], float] = float
) -> float:
    if a == b:
        return 0.0
    if math.isnan(a - b):
        raise FloatingPointError
    if a > b:
        return -quadrature(node, g, measure, b, a)
    if a == -math.inf:
        middle = min(b, 0.0)
        mirrored = quadrature(node, lambda u, care: g(-u, care), lambda u, care: -measure(-u, care), -middle, math.inf)
        return mirrored + quadrature(node, g, measure, middle, b)
    panels = _to_infinity(node, g, measure, a) if b == math.inf else list(_panels(g, measure, [(a, b)]))
    if b < math.inf and panels[0].size < 1e-12 * np.ptp(measure(np.array([a, b]), True)):
        # What little there is may lie close to the start of a long range.
        panels = list(_panels(g, measure, list(pairwise([a, *(a + (b - a) / 4**k for k in range(15, -1, -1))]))))
    return _refined(node, g, measure, panels, noise)


def _refined(node: Node, g: Function, measure: Function, panels: list[_Panel], noise: Callable[[], float]) -> float:
    splits, floor = 0, 1e-300
    while splits < _MOST_SPLITS:
        error, size = sum(each.error for each in panels), sum(each.size for each in panels)
        if error <= _TOLERANCE * size + floor:
            return math.fsum(each.value for each in panels)
        panels.sort(key=lambda each: -each.error)
        if _is_too_narrow(worst := panels[0]):
            if error <= 1e-6 * size:
                return math.fsum(each.value for each in panels)
            raise Divergent(f"the integral {typeset(node)} diverges, or is too steep to compute, at {worst.start:.3g}")
        count = next((k for k, each in enumerate(panels) if each.error < worst.error / 8 or _is_too_narrow(each)), None)
        split, panels = panels[:count], panels[count:] if count else []
        edges = [(each.start, (each.start + each.stop) / 2, each.stop) for each in split]
        halves = _panels(g, measure, [ends for each in edges for ends in pairwise(each)])
        for whole, left, right in zip(split, halves, halves, strict=True):
            change = abs(left.value + right.value - whole.value)
            panels += [_Panel(*each[:4], change / 2) for each in (left, right)]
        if splits < _SPLITS_BEFORE_NOISE <= splits + len(split):
            floor += noise()
        splits += len(split)
    raise EvaluationError(f"the integral {typeset(node)} does not settle to a value")


def _is_too_narrow(panel: _Panel) -> bool:
    return panel.stop - panel.start < max(1e-13 * abs(panel.start + panel.stop) / 2, 1e-200)


def _to_infinity(node: Node, g: Function, measure: Function, a: float) -> list[_Panel]:
    """Panels that grow until they add nothing. The unit of time is unknown, so they start small."""
    panels: list[_Panel] = []
    start, width, total, quiet = a, max(abs(a), 1.0) / 4**6, 0.0, 0
    while width < 1e100:
        edges = [start, *(a + width * 4**k for k in range(_PANELS_AHEAD))]
        for panel in _panels(g, measure, list(pairwise(edges))):
            panels.append(panel)
            total += panel.size
            quiet = quiet + 1 if panel.size <= 1e-13 * total else 0
            if quiet >= 2 and (total or width > 1e15):
                return panels
            if width > max(1e30, 1e6 * abs(a)) and panel.size >= 0.999 * panels[-2].size:
                raise Divergent(f"the integral {typeset(node)} diverges: its integrand does not fall fast enough")
            start, width = panel.stop, width * 4
    raise EvaluationError(f"the integral {typeset(node)} converges too slowly to be computed, if it converges at all")
