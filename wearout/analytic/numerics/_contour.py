"""Laplace inversion by the trapezoidal rule on a vertical line.

Time is measured in a unit near the largest limit. The rule sees the function repeated with period 8 and damped by
exp(−8c) at each repeat; a smooth filter ends the sum, and a narrower one shows what is left unresolved.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.analytic.numerics._log_terms import EPS, Complexes, Floats
from wearout.model import TIE_SLACK

PERIOD = 8
STEP = 2 * math.pi / PERIOD
LOWEST_DAMPING = 4.5
"""Balances aliasing, exp(−8c), against rounding, which grows as exp(c)."""
HIGHEST_DAMPING = 85.0
"""Beyond this the values at the two real points are too far apart to share one scale."""
LEAST_BAND = 220.0
"""The bandwidth, times the limit, at which both filters have shut out the singularity at time zero."""

_CHECK_BAND = 0.6
_BAND_SAFETY = 4.0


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

    def __init__(self, limits: Floats, damping: float, band: float, lattice: float | None) -> None:
        self.damping = damping
        self.unit = float(limits.max())
        times = limits / self.unit
        points, whole = math.ceil(band / STEP), False
        if lattice is not None:
            # A sum of constant intervals lies on a lattice, where the rule is a finite sum with no truncation.
            counts = np.floor(limits / lattice * (1 + TIE_SLACK))
            cells = counts.max() + 1
            self.unit, times = lattice * cells, counts / cells
            if points >= cells * PERIOD / 2:
                points, whole = int(cells * PERIOD / 2), True
        rank = np.arange(points + 1)
        line = damping + 1j * STEP * rank
        self.z: Complexes = np.append(damping / (PERIOD + 1), line)
        self.band = STEP * points

        if lattice is None:
            step, ramp = 1 / line, (1 / line)[:, None]
        else:
            step = -1 / (cells * special.expm1(-line / cells))
            beyond = np.maximum(limits / lattice - counts, 0) / cells
            ramp = (step * np.exp(-line / cells))[:, None] + beyond
        weights = np.exp(np.outer(line, times)) * (step * 2 / PERIOD)[:, None]
        weights[[0, -1]] /= 2
        full = np.ones(points + 1) if whole else _filter(rank / points)
        gap = np.zeros(points + 1) if whole else full - _filter(rank / points / _CHECK_BAND)
        self._rules = [(each * full[:, None], each * gap[:, None]) for each in (weights, weights * ramp)]
        self._sizes = [np.abs(rule) for rule, _ in self._rules]

    def invert(self, transforms: Complexes, roundings: Floats, *, ramp: bool = False) -> Inverse:
        """The mass up to each limit of the measures with these transforms, or with ``ramp`` its integral."""
        rule, gap = self._rules[ramp]
        line = transforms[:, 1:]
        # The modulus, not the real part: an oscillating error must not hide by passing through zero.
        unresolved = _BAND_SAFETY * np.abs(line @ gap)
        # The phase at a point is as uncertain as the point is large.
        phases = 0.5 * np.abs(self.z[1:])
        rounding = EPS * ((np.abs(line) * (roundings[:, None] + phases)) @ self._sizes[ramp])
        # Chernoff's bound on the function one period later.
        later = np.abs(transforms[:, :1]) * (2 / self.z[0].real if ramp else 2)
        aliasing = later * math.exp((1 - PERIOD) * self.damping)
        return Inverse((line @ rule).real, unresolved, rounding + aliasing)


def _filter(fraction: Floats) -> Floats:
    return special.erfc(11.4 * (fraction - 0.5)) / 2
