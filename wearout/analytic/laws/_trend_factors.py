"""The trend's factor at each stage: one value, or for a multistate trend a Markov chain of them."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy
from scipy import special

from wearout.analytic.numerics._log_terms import HUGE_LOG, Floats
from wearout.model import MAX_FAILURES, Explicit, Multistate, Trend
from wearout.model._trends import FixedTrend

FIRST_SPACING = 0.12
SPACING_RATIO = 1.5

_DENSE_IS_QUICKER = 12
_SAME = 2.0**-41
_STENCIL = np.arange(-5, 7)
_BARYCENTRIC = (-1.0) ** _STENCIL * special.comb(len(_STENCIL) - 1, np.arange(len(_STENCIL)))


@dataclass(frozen=True)
class Step:
    """The log factors of a stage, in ascending order, and how the states of the stage before lead to them."""

    u: Floats
    transition: Any = None
    interpolated: bool = False
    weighted: Any = None
    """The transition with each state's chance multiplied by its weight, if states have weights."""

    def weigh(self, earlier: Any) -> Any:
        return Step(self.u, self.weighted).carry(earlier)

    def carry(self, earlier: Any) -> Any:
        if self.transition is None:
            return earlier
        matrix = self._quickest if earlier.ndim > 1 else self.transition
        # Real and imaginary parts side by side, so that the matrix stays real.
        return (matrix @ np.ascontiguousarray(earlier).view(float)).view(earlier.dtype)

    @cached_property
    def _quickest(self) -> Any:
        matrix = self.transition
        return matrix.toarray() if math.prod(matrix.shape) < _DENSE_IS_QUICKER * matrix.nnz else matrix

    @property
    def work(self) -> float:
        return 0 if self.transition is None else self.transition.nnz


class Factors:
    def __init__(self, trend: Trend, clock: str) -> None:
        self.trend = trend
        self.lead = int(clock == "repair")
        """The random steps taken before the first stage."""
        self.chances, self.steps = np.ones(1), np.zeros(1)
        if isinstance(trend, Multistate):
            chances, ratios = trend._states()
            self.steps, state = np.unique(-np.log(ratios), return_inverse=True)
            self.chances = np.asarray(np.bincount(state, chances), float)
        self.is_random = len(self.steps) > 1
        self.weights: Floats | None = None
        """By step: the share of a period that counts in its measure and its mean, if that depends on its state."""
        self.first_weight = 1.0
        """The same for an operating period that no step precedes."""
        self.most_stages = len(trend.factors) if isinstance(trend, Explicit) else MAX_FAILURES
        self._key: tuple[Any, ...] = trend, self.lead and isinstance(trend, Multistate)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factors) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def weigh_states(self, weights: tuple[float, ...]) -> None:
        """One weight, from 0 to 1, for each state of the multistate trend."""
        assert isinstance(self.trend, Multistate)
        self._key += weights
        chances, ratios = self.trend._states()
        possible = np.array(weights)[np.array(self.trend.probabilities) > 0]
        state = np.unique(-np.log(ratios), return_inverse=True)[1]
        self.weights, self.first_weight = np.bincount(state, chances * possible) / self.chances, weights[0]

    def log_mean_weights(self, stages: int) -> Floats:
        """Each stage's weight, averaged over periods that are in proportion to their factors."""
        assert self.weights is not None
        later = special.softmax(self.steps + np.log(self.chances)) @ self.weights
        return np.log(np.where(np.arange(stages) + self.lead == 0, self.first_weight, later))

    def extremes(self, stages: int) -> tuple[Floats, Floats]:
        """The least and the greatest log factor of each stage."""
        if isinstance(self.trend, Multistate):
            taken = np.arange(stages) + self.lead
            return taken * self.steps[0], taken * self.steps[-1]
        path = _path(self.trend, stages)
        return path, path

    def log_mean_factors(self, stages: int) -> Floats:
        if not self.is_random:
            return self.extremes(stages)[0]
        return (np.arange(stages) + self.lead) * self._log_mean_step

    @cached_property
    def _log_mean_step(self) -> float:
        return float(special.logsumexp(self.steps, b=self.chances))

    def states(self, stages: int) -> float:
        """At most this many distinct factors occur in the first ``stages`` stages together."""
        return float(math.comb(stages + self.lead + len(self.steps) - 1, len(self.steps)))

    def all_steps(self, stages: int) -> list[Step]:
        steps = [Step(np.zeros(1))]
        for n in range(stages):
            steps.append(self.whole_step(n, n + 1, steps[-1].u))
        return steps[1:]

    def whole_step(self, stage: int, stages: int, u: Floats) -> Step:
        """With no state left out or interpolated. It is kept, as other limits and grids meet the same states."""
        return _whole_step(self, stage, stages, u.tobytes())

    def step(self, stage: int, stages: int, u: Floats, spacing: float | None, *, reuse: bool = False) -> Step:
        """From the log factors ``u`` of the stage before (at first, just 0) to those of ``stage``, counted from 0.

        With a ``spacing``, states too many for a grid that fine are shared out over the grid by Lagrange
        interpolation. That is accurate because all that follows is a smooth function of the log factor.
        With ``reuse`` the grid is preferred even to fewer states, if those would be new at every stage.
        """
        if not self.is_random:
            return Step(self.extremes(stages)[0][stage : stage + 1])
        if stage + self.lead == 0:
            return Step(u, weighted=None if self.weights is None else scipy.sparse.csr_array([[self.first_weight]]))
        targets = (u[:, None] + self.steps).ravel()
        sources = np.repeat(np.arange(len(u)), len(self.steps))
        chances = np.tile(self.chances, len(u))

        def step_to(nodes: Floats, rows: Any, shares: Floats, *, interpolated: bool = False) -> Step:
            """``shares`` has a row for each target: its chance, shared out over the nodes in ``rows``."""
            places, shape = (rows, np.repeat(sources, shares.shape[1])), (len(nodes), len(u))
            weighted = None
            if self.weights is not None:
                weighted = scipy.sparse.csr_array(
                    ((shares * np.tile(self.weights, len(u))[:, None]).ravel(), places), shape
                )
            return Step(nodes, scipy.sparse.csr_array((shares.ravel(), places), shape), interpolated, weighted)

        _, first, rows = np.unique(np.round(targets / _SAME), return_index=True, return_inverse=True)
        nodes = targets[first]
        span = 0 if reuse and np.all(self.steps) else np.ptp(nodes)
        if spacing is None or stage == 0 or len(nodes) <= span / spacing + 2 * len(_STENCIL):
            return step_to(nodes, rows, chances[:, None])
        cells = np.floor(targets / spacing)
        offsets = (targets / spacing - cells)[:, None] - _STENCIL
        shares = _BARYCENTRIC / np.where(offsets == 0, 1e-200, offsets)
        shares *= (chances / shares.sum(axis=1))[:, None]
        grid, rows = np.unique((cells[:, None] + _STENCIL).ravel(), return_inverse=True)
        return step_to(grid * spacing, rows, shares, interpolated=True)


@lru_cache(maxsize=256)
def _path(trend: FixedTrend, stages: int) -> Floats:
    path = np.clip(trend._log_factors(stages), -HUGE_LOG, HUGE_LOG)
    path.flags.writeable = False
    return path


@lru_cache(maxsize=512)
def _whole_step(factors: Factors, stage: int, stages: int, u: bytes) -> Step:
    return factors.step(stage, stages, np.frombuffer(u), None)
