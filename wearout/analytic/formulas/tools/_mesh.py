"""Functions of time as Chebyshev series on panels in log time, and expectations of them as matrices.

A function is held by its values at the nodes. Neighbouring panels share a node, so it is continuous.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.polynomial import chebyshev

from wearout.analytic.numerics._log_terms import Floats

Result = TypeVar("Result")

_DEGREE = 12
_POINTS = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, _DEGREE))
_GAUSS = np.polynomial.legendre.leggauss(12)
GAUSS_NODES, GAUSS_WEIGHTS = (1 + _GAUSS[0]) / 2, _GAUSS[1] / 2

_TOLERANCE = 2e-9
_MOST_PANELS = 170
_MOST_ROUNDS = 14
_TOWARDS_KINK = 4.0 ** -np.arange(1, 4)


@dataclass(frozen=True)
class Piecewise:
    """A function of time, and the ``breaks`` between which it is smooth."""

    function: Callable[[Floats], Floats]
    breaks: Floats

    def __call__(self, t: Any) -> Any:
        with np.errstate(all="ignore"):
            return np.asarray(self.function(np.asarray(t, float)))[()]


class Mesh:
    """Outside its ``edges``, which are times, a function keeps its value at the nearer end."""

    def __init__(self, edges: Floats) -> None:
        logs = np.log(edges := np.unique(edges))
        # Of two edges that differ only by rounding, the later stays.
        distinct = np.append(np.diff(logs) > 1e-11, True)
        self.edges, self._logs = edges[distinct], logs[distinct]
        self._widths = np.diff(self._logs)
        inner = self._logs[:-1, None] + self._widths[:, None] * (1 + _POINTS[:-1]) / 2
        self.nodes = np.exp(np.append(inner, 0))
        self.nodes[::_DEGREE] = self.edges
        self._members = _DEGREE * np.arange(len(self._widths))[:, None] + np.arange(_DEGREE + 1)

    def by_panel(self, values: Floats) -> Floats:
        return values[..., self._members]

    def series(self, values: Floats) -> Floats:
        return self.by_panel(values) @ _TO_SERIES.T

    def misfits(self, values: Floats) -> Floats:
        """For each panel, an estimate of the error between its nodes."""
        return np.abs(self.by_panel(values) @ _TO_SERIES[-2:].T).sum(axis=-1)

    def at(self, series: Floats, t: Floats, row: Any = 0) -> Floats:
        """The value at each time of the function in that ``row`` of the series."""
        y = np.log(np.clip(t, self.edges[0], self.edges[-1]))
        panel = self.panel(y)
        x, flat = self._within(y, panel), row * len(self._widths) + panel
        columns = series.reshape(-1, _DEGREE + 1).T
        total, previous = 0.0 * x, 0.0 * x
        for column in columns[:0:-1]:
            total, previous = column[flat] + 2 * x * total - previous, total
        return columns[0][flat] + x * total - previous

    def expectation(self, rows: np.ndarray, t: Floats, weights: Floats) -> Floats:
        """The matrix that takes a function to its weighted sums at the times t.

        Each line of t lies within one panel, and adds to the row that ``rows`` gives for it.
        """
        y = np.log(np.clip(t, self.edges[0], self.edges[-1]))
        panel = self.panel(y[:, y.shape[1] // 2])
        x = np.clip(self._within(y, panel[:, None]), -1, 1)
        sums, term, previous = np.empty((_DEGREE + 1, len(rows))), weights, weights * x
        for degree in range(_DEGREE + 1):
            sums[degree] = term @ np.ones(y.shape[1])
            term, previous = 2 * x * term - previous, term
        size = len(self.nodes)
        places = size * rows[:, None] + self._members[panel]
        return np.bincount(places.ravel(), (sums.T @ _TO_SERIES).ravel(), size * size).reshape(size, size).astype(float)

    def panel(self, y: Floats) -> np.ndarray:
        """The one that holds exp(y)."""
        return np.searchsorted(self._logs[1:-1], y)

    def _within(self, y: Floats, panel: np.ndarray) -> Floats:
        return 2 * (y - self._logs[panel]) / self._widths[panel] - 1

    def split(self, rough: np.ndarray, kinks: Floats) -> "Mesh":
        """With the rough panels halved, and cut finer beside a kink."""
        starts, ends, widths = self._logs[:-1][rough, None], self._logs[1:][rough, None], self._widths[rough, None]
        after, before = (np.abs(each - np.log(kinks)).min(axis=1, initial=1) < 1e-10 for each in (starts, ends))
        cuts = starts + widths / 2, (starts + widths * _TOWARDS_KINK)[after], (ends - widths * _TOWARDS_KINK)[before]
        return Mesh(np.concatenate([self.edges, *(np.exp(each).ravel() for each in cuts)]))


def refined(
    edges: Floats, kinks: Floats, solve: Callable[[Mesh], tuple[Result, Floats]]
) -> tuple[Mesh, Result | None, float]:
    """Solve on ever finer meshes, until the relative error that ``solve`` gives for each panel is small."""
    kinks = kinks[(kinks >= edges.min()) & (kinks <= edges.max())]
    mesh = Mesh(np.append(edges, kinks))
    best: tuple[Mesh, Result | None, float] = mesh, None, np.inf
    for _ in range(_MOST_ROUNDS):
        if len(mesh.edges) > _MOST_PANELS:
            break
        result, errors = solve(mesh)
        errors = np.nan_to_num(errors, nan=np.inf)
        best = min(best, (mesh, result, float(errors.max())), key=lambda each: each[2])
        if best[2] <= _TOLERANCE * (1 if len(mesh.edges) < _MOST_PANELS / 3 else 20):
            break
        # When there is no room to mend all the panels, the worst come first.
        finer = (mesh.split(errors > level, kinks) for level in (_TOLERANCE, 30 * _TOLERANCE, 100 * _TOLERANCE))
        fitting = next((each for each in finer if len(mesh.edges) < len(each.edges) <= _MOST_PANELS), None)
        if fitting is None:
            break
        mesh = fitting
    return best


def tabulated(function: Callable[[Floats], Floats], edges: Floats, kinks: Floats) -> tuple[Piecewise, float]:
    """A costly chance or count as a table, and the relative error of that."""

    def solve(mesh: Mesh) -> tuple[Floats, Floats]:
        values = function(mesh.nodes)
        return mesh.series(values), mesh.misfits(values) / np.maximum(mesh.by_panel(values).max(axis=1), 1e-3)

    mesh, series, error = refined(edges, kinks, solve)
    return Piecewise(function if series is None else lambda t: mesh.at(series, t), mesh.edges), error


def pieces(edges: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """The row, start and end of each interval between the edges of a row."""
    edges = np.sort(edges, axis=1)
    rows, places = np.nonzero(np.diff(edges) > 0)
    return rows, edges[rows, places], edges[rows, places + 1]
