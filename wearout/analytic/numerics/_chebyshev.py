"""A costly function of one variable, wanted at very many points, as Chebyshev series on panels."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from wearout.analytic.numerics._log_terms import Floats

_NODES = chebyshev.chebpts2(17)
_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_MOST_HALVINGS = 30


class Tabulated:
    """Panels start one unit wide, and those that are asked about are halved until they are within the tolerance."""

    def __init__(self, function: Callable[[Floats], Floats], tolerance: Callable[[], float]) -> None:
        self._function, self._tolerance = function, tolerance
        self._panels: dict[tuple[int, float], tuple[Floats, float, bool]] = {}
        self.error = 0.0
        """The largest among the values given so far."""

    def __call__(self, x: Floats) -> Floats:
        values, left = np.empty_like(x), np.arange(len(x))
        for halvings in range(_MOST_HALVINGS + 1):
            scaled = x[left] * 2**halvings
            starts, panel = np.unique(np.floor(scaled), return_inverse=True)
            self._fit(halvings, np.array([each for each in starts if (halvings, each) not in self._panels]))
            series, errors, final = map(np.array, zip(*(self._panels[halvings, each] for each in starts), strict=True))
            here = final[panel]
            values[left[here]] = chebyshev.chebval(2 * (scaled[here] % 1) - 1, series[panel[here]].T, tensor=False)
            self.error = max(self.error, errors[final].max(initial=0))
            left = left[~here]
            if not len(left):
                break
        return values

    def _fit(self, halvings: int, starts: Floats) -> None:
        if not len(starts):
            return
        points = (starts[:, None] + (1 + _NODES) / 2) / 2**halvings
        series = self._function(points.ravel()).reshape(points.shape) @ _COEFFICIENTS.T
        # Beside a kink the coefficients fall so slowly that the unseen ones add up to many times the last.
        errors = len(_NODES) * np.abs(series[:, -3:]).max(axis=1)
        for start, row, error in zip(starts, series, errors, strict=True):
            self._panels[halvings, start] = row, error, error <= self._tolerance() or halvings == _MOST_HALVINGS
