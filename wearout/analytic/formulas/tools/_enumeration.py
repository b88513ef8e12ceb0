"""Sums of draws from a discrete distribution, value by value."""

import math
from functools import lru_cache

import numpy as np

from wearout.analytic.formulas._accuracy import Inaccurate
from wearout.analytic.formulas.distributions._discrete import DiscreteDistribution
from wearout.analytic.numerics._log_terms import Floats
from wearout.model import TIE_SLACK

Atoms = tuple[Floats, Floats]
"""Values in rising order, and their weights."""

MOST_WORK = 6e6
STEP_WORK = 600
TOO_MANY_VALUES = "the sums of a discrete distribution take too many values"

_MOST_CELLS = 2e6


def merged(values: Floats, weights: Floats) -> Atoms:
    """With tied values as one."""
    order = np.argsort(values, kind="stable")
    values, weights = values[order], weights[order]
    firsts = np.flatnonzero(np.diff(values, prepend=-np.inf) > TIE_SLACK / 8 * values)
    return values[firsts], np.add.reduceat(weights, firsts) if len(firsts) else weights


def cumulative(atoms: Atoms, t: Floats) -> Floats:
    return np.append(0, atoms[1].cumsum())[np.searchsorted(atoms[0], t * (1 + TIE_SLACK), "right")]


@lru_cache(maxsize=8)
def sum_atoms(law: DiscreteDistribution, upto: float, most: float, cut: float = math.inf) -> list[Atoms]:
    """The values up to ``upto`` of the sums of 0, 1, … ``most`` draws, each given to be at most ``cut``."""
    kept = law._count(cut)
    draws, chances = law.breaks[:kept], law._chances[:kept] / law._chances[:kept].sum()
    found: list[Atoms] = [(np.zeros(1), np.ones(1))]
    work = STEP_WORK * min(most, upto / (draws @ chances))
    while len(found) <= most and len(found[-1][0]):
        work += len(found[-1][0]) * len(draws) + STEP_WORK / 10
        if work > MOST_WORK:
            raise Inaccurate.because(TOO_MANY_VALUES)
        values, weights = np.add.outer(draws, found[-1][0]), np.outer(chances, found[-1][1])
        matters = (values <= upto * (1 + TIE_SLACK)) & (weights > 1e-22)
        found.append(merged(values[matters], weights[matters]))
    return found


def renewal_atoms(law: DiscreteDistribution, upto: float) -> Atoms:
    """The times up to ``upto`` at which a renewal may come, and the mean number at each, with the one at 0."""
    if law._lattice:
        cells = upto / law._lattice * (1 + TIE_SLACK)
        taps = min(law._high, upto) / law._lattice
        if cells < _MOST_CELLS and cells * taps < 100 * _MOST_CELLS:
            from scipy.signal import lfilter

            places = np.round(law.breaks / law._lattice).astype(int)
            recursion = np.bincount(np.append(0, places[places <= cells]), np.append(1, -law._chances[places <= cells]))
            counts = lfilter([1.0], recursion, np.append(1.0, np.zeros(int(cells))))
            return law._lattice * np.flatnonzero(counts), counts[counts != 0]
    values, weights = zip(*sum_atoms(law, upto, math.inf), strict=True)
    return merged(np.concatenate(values), np.concatenate(weights))
