"""Laplace inversion by the trapezoidal rule on a vertical line.

Time is measured in a unit near the largest limit. The rule sees the function repeated with period 8 and damped by
exp(−8c) at each repeat; a smooth filter ends the sum, and a narrower one shows what is left unresolved.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from wearout.analytic.numerics._log_terms import EPS, Complexes, Floats
from wearout.common._copies import changed
from wearout.model import TIE_SLACK

PERIOD = 8
STEP = 2 * math.pi / PERIOD
LOWEST_DAMPING = 4.5
"""Balances aliasing, exp(−8c), against rounding, which grows as exp(c)."""
HIGHEST_DAMPING = 85.0
"""Beyond this the values at the two real points are too far apart to share one scale."""
LEAST_BAND = 220.0
"""The bandwidth, times the limit, at which both filters have shut out the singularity at time zero."""
USUAL_BAND = 2 * LEAST_BAND
"""Serves any limit from half the unit to the unit."""
USUAL_POINTS = math.ceil(USUAL_BAND / STEP)

_CHECK_BAND = 0.6
_BAND_SAFETY = 4.0
_ALL = slice(None)


@dataclass(frozen=True)
class Inverse:
    """Inverted values (a row for each transform, a column for each limit), and two bounds on their error."""

    value: Floats
    unresolved: Floats
    """Falls as the band widens."""
    noise: Floats
    """Rounding and aliasing; for a value far in the left tail it falls as the damping rises."""


class Contour:
    """Points ``z`` and weights. ``z[0]`` is real and bounds the aliasing; ``z[1:]`` climb the line from its foot."""

    def __init__(
        self, limits: Floats, damping: float, band: float, lattice: float | None, unit: float | None = None
    ) -> None:
        self.damping = damping
        self.unit = unit or float(limits.max())
        times = limits / self.unit
        points, whole = math.ceil(band / STEP), False
        if lattice is not None:
            # A sum of constant intervals lies on a lattice, where the rule is a finite sum with no truncation.
            counts = np.floor(limits / lattice * (1 + TIE_SLACK))
            cells = counts.max() + 1
            self.unit, times = lattice * cells, counts / cells
            if points >= cells * PERIOD / 2:
                points, whole = int(cells * PERIOD / 2), True
        self.z = contour_points(damping, points)
        self.band = STEP * points
        self._times, self._filters = times, np.outer([1, 0], np.ones(points + 1)) if whole else _filters(points)
        self._cells = None if lattice is None else (cells, np.maximum(limits / lattice - counts, 0) / cells)

    def first(self, points: int) -> "Contour":
        """For the transforms at only these points, not to invert them."""
        return changed(self, z=self.z[:points])

    @cached_property
    def _rules(self) -> list[tuple[Complexes, Floats]]:
        """For a step and for a ramp: the weights and their gap from the check's, by limit and point, and errors."""
        line = self.z[1:]
        if self._cells is None:
            step = ramp = 1 / line
        else:
            cells, beyond = self._cells
            step = -1 / (cells * special.expm1(-line / cells))
            ramp = step * np.exp(-line / cells) + beyond[:, None]
        step = step * (2 / PERIOD)
        step[[0, -1]] /= 2
        growth = np.exp(self.damping * self._times)[:, None]
        turns = waves(self._times, len(line) - 1).T * growth
        rules = []
        for each in (step[None], np.atleast_2d(step * ramp)):
            filtered = each[:, None] * self._filters
            # The phase at a point is as uncertain as the point is large.
            sizes = np.abs(filtered[:, :1]) * [np.ones(len(line)), 0.5 * np.abs(line)]
            rules.append((turns[:, None] * filtered, EPS * growth[:, None] * sizes))
        return rules

    def invert(self, transforms: Complexes, roundings: Floats, *, ramp: bool = False, columns: slice = _ALL) -> Inverse:
        """The mass up to each limit of the measures with these transforms, or with ``ramp`` its integral."""
        rule, size = (each[columns] for each in self._rules[ramp])
        line = transforms[:, 1:]
        sums = line @ rule.reshape(-1, line.shape[1]).T
        # The modulus, not the real part: an oscillating error must not hide by passing through zero.
        unresolved = _BAND_SAFETY * np.abs(sums[:, 1::2])
        moduli = np.abs(transforms)
        errors = moduli[:, 1:] @ size.reshape(-1, line.shape[1]).T
        rounding = roundings[:, None] * errors[:, ::2] + errors[:, 1::2]
        # Chernoff's bound on the function one period later.
        later = (2 / self.z[0].real if ramp else 2) * math.exp((1 - PERIOD) * self.damping)
        return Inverse(sums[:, ::2].real, unresolved, rounding + later * moduli[:, :1])


@lru_cache(maxsize=4)
def contour_points(damping: float, points: int) -> Complexes:
    return np.append(damping / (PERIOD + 1), damping + 1j * STEP * np.arange(points + 1))


def waves(times: Floats, points: int) -> Complexes:
    """exp(i·STEP·k·time), with a row for each k up to ``points``: products of two short tables of exponentials."""
    side = math.isqrt(points) + 1
    coarse, fine = (np.exp(np.outer(times, 1j * STEP * (each * np.arange(side)))) for each in (side, 1))
    return (coarse[:, :, None] * fine[:, None]).reshape(len(times), -1)[:, : points + 1].T


@lru_cache(maxsize=4)
def _filters(points: int) -> Floats:
    """The filter, and its gap from the narrower one."""
    full, narrow = special.erfc(11.4 * (np.arange(points + 1) / points / np.array([[1], [_CHECK_BAND]]) - 0.5)) / 2
    return np.array([full, full - narrow])
