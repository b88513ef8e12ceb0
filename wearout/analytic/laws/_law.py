"""What the exact engine needs to know of one distribution.

Arguments named ``y`` are logarithms of values, and ``u`` logarithms of scale factors, as either may overflow.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout.analytic.numerics._log_terms import EPS, Complexes, Floats

FAR = 45.0
"""A scale of exp(FAR) units is as good as infinite: a larger one only rescales the transform."""


@dataclass(frozen=True)
class Transform:
    """Laplace transforms of a time X: a row for each scale factor, a column for each point z."""

    log_scale: Floats
    value: Complexes
    """E exp(−zX), over exp(log_scale)."""
    complement: Complexes
    """1 − E exp(−zX), computed without cancellation."""
    moment: Complexes | None = None
    """E X exp(−zX), over exp(log_scale)."""

    def __getitem__(self, rows: np.ndarray | slice) -> "Transform":
        moment = None if self.moment is None else self.moment[rows]
        return Transform(self.log_scale[rows], self.value[rows], self.complement[rows], moment)

    @property
    def plain(self) -> Complexes:
        return np.exp(self.log_scale)[:, None] * self.value


class Law(ABC):
    mean: float
    variation: float
    """The standard deviation over the mean."""
    low = 0.0
    high = math.inf
    is_gamma = False
    is_smooth = False
    """Whether the density is analytic at every positive time, and not very narrow."""
    defect = 0.0
    """Probability that the numerical description of the law gets wrong."""
    mean_error = 0.0
    """Relative."""
    atoms: tuple[Floats, Floats] | None = None
    """The values in rising order and their chances, for a law with no density."""
    lattice: float | None = None
    """A step of which every value is a whole multiple."""

    @abstractmethod
    def cdf(self, y: Floats) -> Floats: ...

    @abstractmethod
    def log_sf(self, y: Floats) -> Floats:
        """Minus infinity only beyond the support."""

    def cdf_rounding(self, y: Floats) -> Floats:
        """The error of ``cdf`` from the rounding of its argument, which a sharp law magnifies."""
        slack = 4 * EPS * (1 + np.abs(y))
        return self.cdf(y + slack) - self.cdf(y - slack)

    def log_cdf(self, y: Floats) -> Floats:
        return np.log(self.cdf(y))

    @abstractmethod
    def partial_mean(self, y: Floats) -> Floats:
        """E[X; X ≤ exp(y)]."""

    @abstractmethod
    def quantile(self, chance: Floats) -> Floats: ...

    @abstractmethod
    def transform(self, z: Complexes, u: Floats, *, moment: bool = False) -> Transform:
        """Of X·exp(u). Mass beyond twice the unit of time may be moved to infinity, which no limit can tell."""

    @abstractmethod
    def transform_up_to(self, z: Complexes, u: float, ceilings: Floats) -> Transform:
        """A row for each ceiling on log X, with the mass beyond it moved to infinity."""

    def work_up_to(self, points: int) -> float:
        """The cost of one row of ``transform_up_to``."""
        return self.work(points)

    def work(self, points: int) -> float:
        """The cost of one row of ``transform``."""
        return 5.0 * points

    def log_laplace_bound(self, rates: Floats, u: Floats) -> Floats:
        """An upper bound on log E exp(−rate·X·exp(u)): a row for each u, a column for each rate."""
        exposure = np.exp(np.minimum(u, 600))[:, None] * rates
        starts, chances = self._cells
        parts = np.array_split(exposure, 1 + len(u) // 1024)
        laplace = np.concatenate([np.exp(-np.minimum(each[..., None] * starts, 700)) @ chances for each in parts])
        return np.log(np.clip(laplace, 1e-300, 1))

    @cached_property
    def _cells(self) -> tuple[Floats, Floats]:
        edges = np.array([0, 1e-40, 1e-16, 1e-8, 1e-4, 0.01, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95, 1])
        starts = np.append(self.low, np.fmax(self.quantile(edges[1:-1]), self.low))
        return starts, np.diff(edges)
