"""Laplace transforms with no closed form, by Gauss-Legendre panels along the logarithm of time."""

import math
from abc import abstractmethod
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from scipy import special

from wearout.analytic.laws._fixed_panels import BOTTOM, TOP, panel_sums
from wearout.analytic.laws._law import Law, Transform
from wearout.analytic.numerics._contour import STEP, USUAL_POINTS
from wearout.analytic.numerics._log_terms import Complexes, Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PHASE_PER_PANEL = 14.0
_CUT = math.exp(TOP)
_SHARPNESS_OF_TEN_PANELS = 1.7
_MOST_SHARPNESS = 10.0
_MOST_KEPT_POINTS = 512
_NODES_AT_A_TIME = 512
_TAILS = np.array([1e-40, 1e-30, 1e-23, 1e-17, 1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.15])
_UPPER_TAILS = np.append([1e-300, 1e-200, 1e-130, 1e-90, 1e-60], _TAILS)
"""Far enough to cover the tail of the mean, not just that of the probability."""
_GRADING = np.array([-40, -28, -19, -12, -8, -5, -3, -1.5, 0, 1, 2])
_ORDERS = np.arange(17)
_TAYLOR = (-1.0) ** _ORDERS / special.factorial(_ORDERS)


class DensityLaw(Law):
    """A law with a density, from which its transform can be computed."""

    @abstractmethod
    def log_density(self, y: Floats) -> Floats:
        """The logarithm of the density of log X."""

    @abstractmethod
    def upper_quantile(self, chance: Floats) -> Floats: ...

    @cached_property
    def breaks(self) -> Floats:
        """Values of log X between which the density is smooth enough for one panel."""
        values = [self.low, self.high, *self.quantile(np.append(_TAILS, 0.5)), *self.upper_quantile(_UPPER_TAILS)]
        edges = np.log(values)
        edges = np.unique(np.clip(edges[~np.isnan(edges) & (np.abs(edges) < np.inf)], -700, 700))
        pieces = np.ceil(np.diff(edges) / 2).astype(int)
        parts = [np.linspace(edges[i], edges[i + 1], count, endpoint=False) for i, count in enumerate(pieces)]
        return np.concatenate([*parts, edges[-1:]])

    def masses(self, edges: Floats) -> tuple[Floats, Floats]:
        """Quadrature nodes in log X, a row for each panel, and the logarithms of their probabilities."""
        half = np.diff(edges)[:, None] / 2
        y = edges[:-1, None] + half * (1 + _NODES)
        return y, self.log_density(y) + np.log(half * _WEIGHTS)

    def work(self, points: int) -> float:
        return self.work_up_to(points)

    def work_up_to(self, points: int) -> float:
        return 25_000 + points * (20 + points / 40)

    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        if len(z) > _MOST_KEPT_POINTS:
            return stacked([self._row(z, each, math.inf) for each in u])
        contour = z.tobytes()
        return stacked([_kept_row(self, contour, each) for each in u])

    def transform_up_to(self, z: Complexes, u: float, ceilings: Floats) -> Transform:
        return stacked([self._row(z, u, each) for each in ceilings])

    def _row(self, z: Complexes, u: float, ceiling: float) -> Transform:
        fastest = abs(z[-1])
        resolved = -math.log(fastest) - u
        top = min(math.log(_CUT) - u, ceiling, self.breaks[-1])
        bottom = max(min(resolved, top, math.log(self.mean)) + _GRADING[0], np.log(self.low))
        covered = top == self.breaks[-1] and self.mean < math.inf
        beyond = 0.0 if covered else float(np.exp(self.log_sf(np.array(top))))
        waves = np.log(np.arange(_PHASE_PER_PANEL, _CUT * fastest, _PHASE_PER_PANEL))
        edges = np.concatenate([self.breaks, resolved + _GRADING, resolved + waves, top + _GRADING, [bottom]])
        y, log_mass = (each.ravel() for each in self.masses(np.unique(edges[(edges >= bottom) & (edges <= top)])))
        x = np.append(0.0, np.exp(y + u))
        log_mass = np.append(self.log_cdf(np.array(min(bottom, top))), log_mass)
        log_scale = float(log_mass.max())
        if log_scale == -np.inf:
            return Transform(np.array([log_scale]), 0 * z[None], 1 + 0 * z[None], 0 * z[None])
        mass = np.exp(log_mass - log_scale)

        # Early nodes go by their moments, which keeps 1 − exp(−zx) accurate however small it is.
        early = x * fastest < 0.5
        moments = _powers(x[early] * fastest, len(_ORDERS) + 1) @ mass[early]
        powers = _powers(z / fastest, len(_ORDERS)).T * _TAYLOR
        drop = powers[:, 1:] @ moments[1:-1]
        damped = mass * np.exp(-z[0].real * x) * x
        late = ~early & (damped > 1e-45 * damped.max())
        sums = _exponential_sums(z, x[late], np.stack([mass[late], mass[late] * x[late]]))
        return Transform(
            np.array([log_scale]),
            (moments[0] + drop + sums[0])[None],
            (beyond + math.exp(log_scale) * (mass[~early].sum() - sums[0] - drop))[None],
            (powers @ moments[1:] / fastest + sums[1])[None],
        )


class SmoothLaw(DensityLaw):
    """A density that polynomials on fixed panels can follow, unless it is very narrow."""

    def __init__(self, sharpness: float) -> None:
        """``sharpness`` is in proportion to one over the width of the density of log X. Weibull's is its shape."""
        self.is_smooth = sharpness <= _MOST_SHARPNESS
        self._panels = 10 * math.ceil(min(sharpness, _MOST_SHARPNESS) / _SHARPNESS_OF_TEN_PANELS)

    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        if not self.is_smooth or len(z) > USUAL_POINTS + 2:
            return super().transform(z, u)
        sums = panel_sums(self.log_density, z, u, self._panels, moment=moment)
        value, complement = sums.value, sums.drop
        value += np.exp(self.log_cdf(BOTTOM - u) - sums.log_scale)[:, None]
        complement *= np.exp(sums.log_scale)[:, None]
        complement += np.exp(self.log_sf(TOP - u))[:, None]
        found = Transform(sums.log_scale, value, complement, sums.moment)
        # Times before the first panel count as zero, so they must be nothing beside the mean.
        for row in np.flatnonzero(~sums.resolved | (u + math.log(self.mean) < BOTTOM + 35)):
            alone = self._row(z, u[row], math.inf)
            for name, rows in vars(found).items():
                if rows is not None:
                    rows[row] = getattr(alone, name)[0]
        return found


@lru_cache(maxsize=2048)
def _kept_row(law: DensityLaw, contour: bytes, u: float) -> Transform:
    """Each measure at one limit asks for the same transforms."""
    return law._row(np.frombuffer(contour, complex), u, math.inf)


def stacked(rows: list[Transform]) -> Transform:
    parts = zip(*((row.log_scale, row.value, row.complement, row.moment) for row in rows), strict=True)
    return Transform(*(None if part[0] is None else np.concatenate(part) for part in parts))  # type: ignore[arg-type]


def _powers(base: np.ndarray, count: int) -> np.ndarray:
    """A row for each power from 0. Row by row is several times as fast as ``np.vander``."""
    powers = np.empty((count, len(base)), base.dtype)
    powers[0] = 1
    for before, row in pairwise(powers):
        np.multiply(before, base, out=row)
    return powers


def _exponential_sums(z: Complexes, x: Floats, weights: Floats) -> Complexes:
    """Σ weight·exp(−zx) at each point of a contour, whose even spacing turns the sums into a matrix product."""
    points = len(z) - 1
    side = math.isqrt(points) + 1
    line = np.zeros((len(weights) * side, side), complex)
    for start in range(0, len(x), _NODES_AT_A_TIME):
        part = slice(start, start + _NODES_AT_A_TIME)
        fine = _powers(np.exp(-1j * STEP * x[part]), side)
        coarse = _powers(np.exp(-1j * STEP * side * x[part]), side)
        damped = (weights[:, part] * np.exp(-z[1].real * x[part])).astype(complex)
        line += (damped[:, None, :] * coarse).reshape(len(line), -1) @ fine.T
    return np.column_stack([weights @ np.exp(-z[0].real * x), line.reshape(len(weights), -1)[:, :points]])
