"""The partial sums S₀ = 0, S₁, S₂, … of draws from any distribution."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout import model
from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.formulas._quadrature import integrate
from wearout.analytic.formulas.distributions._continuous import ContinuousDistribution
from wearout.analytic.formulas.distributions._discrete import DiscreteDistribution
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.formulas.tools import _convolution as convolution
from wearout.analytic.formulas.tools._convolution import MOST_TERMS, NEGLIGIBLE, TOO_MANY_TERMS
from wearout.analytic.formulas.tools._enumeration import (
    MOST_WORK,
    TOO_MANY_VALUES,
    Atoms,
    cumulative,
    merged,
    renewal_atoms,
    sum_atoms,
)
from wearout.analytic.formulas.tools._mesh import Piecewise, tabulated
from wearout.analytic.numerics._log_terms import Floats, ignore_float_errors

_FEW_TERMS = 6


@dataclass(frozen=True)
class Count:
    """The mean weighted number of partial sums up to a time. Call it with times, or ``later`` to leave out S₀."""

    first: float
    later: Piecewise
    law: Distribution
    atoms: Atoms | None = None

    def __call__(self, t: Any) -> Any:
        return self.first * np.greater_equal(t, 0) + self.later(t)

    @property
    def breaks(self) -> Floats:
        return self.later.breaks

    def leap(self, level: float, t: float) -> float:
        """The same count, of the sums up to ``level`` whose successor exceeds t, which is at least ``level``."""
        return float(self.leaps(level)(t) if self.atoms else self._leaping(level, np.asarray(t - level)))

    def _leaping(self, level: float, beyond: Floats) -> Floats:
        """By parts, as only the count is known, and not its density."""
        law, t, behind = self.law, level + beyond, self.breaks[self.breaks < level]
        # Far out, the density is level across the range, and rounding would blur the count.
        far = beyond >= 1e5 * level
        near = np.where(far, 0, t)
        short = law.expect(lambda x, t: self(t - x), beyond, near, breaks=near[..., None] - behind, args=(near,))
        if level and far.any():
            short = np.where(far, integrate(self, 0, level, behind) / level * (law.sf(beyond) - law.sf(t)), short)
        return np.maximum(self(level) * law.sf(beyond) - short, 0)

    def leaps(self, level: float) -> Piecewise:
        """``leap`` as a function of t."""
        law = self.law
        if self.atoms is None:
            edges = np.append(law.breaks, np.geomspace(1e-13, 1, 6) * law.breaks[0] if law._low else [])
            ends = np.subtract.outer(law.support(), [0, level]).ravel()
            fitted, error = tabulated(lambda beyond: self._leaping(level, beyond), edges, ends[ends > 0])
            record_error(error, "the overshoot of a sum has too many sharp features")
            return Piecewise(lambda t: fitted(t - level) * (t < level + fitted.breaks[-1]), level + fitted.breaks)
        kept = self.atoms[0] <= level * (1 + model.TIE_SLACK)
        if kept.sum() * len(law.breaks) > MOST_WORK:
            raise Inaccurate.because(TOO_MANY_VALUES)
        assert isinstance(law, DiscreteDistribution)
        successors = np.add.outer(law.breaks, self.atoms[0][kept]), np.outer(law._chances, self.atoms[1][kept])
        values, weights = merged(*(each.ravel() for each in successors))
        above = np.append(weights[::-1].cumsum()[::-1], 0)
        return Piecewise(
            lambda t: above[np.searchsorted(values, t * (1 + model.TIE_SLACK), "right")], values[values >= level]
        )


@dataclass(frozen=True)
class Sums:
    """What `sums` returns. ``len`` gives the number of sums that it holds, from S₀ on; later ones count as 0."""

    _count: int
    _weighted: Callable[[Floats], Count]
    _each: Callable[[Any], Floats]

    def __len__(self) -> int:
        return self._count

    def chances(self, t: float) -> Floats:
        """The chance that each sum is at most t."""
        with np.errstate(all="ignore"):
            return np.clip(self._each(np.asarray(t, float)), 0, 1)

    def count(self, weights: ArrayLike) -> Count:
        """The function Σ weights[j]·P(Sⱼ ≤ t)."""
        given = np.asarray(weights, float)[: self._count]
        return self._weighted(np.pad(given, (0, self._count - len(given))))

    def cdf(self, n: float) -> Count:
        """The distribution function of the sum of n draws."""
        return self.count(np.arange(self._count) == n)


@ignore_float_errors
def sums(distribution: Distribution, upto: float, most: float = math.inf) -> Sums:
    """Find the distributions of the sums of 0, 1, 2, … independent draws.

    Parameters
    ----------
    distribution : Distribution
        One that a formula was handed. Its mean must not be 0.
    upto : float
        The greatest value at which they will be needed.
    most : int, optional
        The most draws in a sum. If left out, they go on until a sum is sure to exceed ``upto``.

    Returns
    -------
    Sums
        With ``chances(t)``, ``cdf(n)`` and ``count(weights)``.

    Examples
    --------
    >>> from wearout.formulas import for_formula, sums
    >>> sums(for_formula(wearout.Uniform(0, 1)), upto=1, most=3).chances(1).round(6)
    array([1.      , 1.      , 0.5     , 0.166667])
    """
    upto = min(upto, max(most, 1) * distribution.breaks[-1])
    if upto == math.inf:
        raise Inaccurate.because(TOO_MANY_TERMS)
    if isinstance(distribution, DiscreteDistribution):
        return _discrete_sums(distribution, upto, most)
    assert isinstance(distribution, ContinuousDistribution)
    if isinstance(distribution._given, model.Exponential | model.Gamma):
        return _gamma_sums(distribution, upto, most)
    return _tabulated_sums(distribution, upto, most)


@ignore_float_errors
def renewals(distribution: Distribution, upto: float, most: float = math.inf) -> Count:
    """Find the mean number of the sums S₀ = 0, S₁, S₂, … that are at most t: 1 plus the renewal function.

    Parameters
    ----------
    distribution : Distribution
        One that a formula was handed. Its mean must not be 0.
    upto : float
        The greatest t at which it will be needed.
    most : int, optional
        Count no more than this many sums.

    Returns
    -------
    Count
        A function of t, with its ``breaks``.

    Examples
    --------
    >>> from wearout.formulas import for_formula, renewals
    >>> print(round(renewals(for_formula(wearout.Uniform(0, 1)), upto=1)(1), 7))
    2.7182818
    """
    if most < math.inf:
        found = sums(distribution, upto, most - 1)
        return found.count(np.ones(len(found)))
    if isinstance(distribution, DiscreteDistribution):
        return _count_of(distribution, renewal_atoms(distribution, upto))
    assert isinstance(distribution, ContinuousDistribution)
    return Count(1.0, convolution.renewal_function(distribution, upto), distribution)


def _count_of(law: DiscreteDistribution, atoms: Atoms) -> Count:
    later = atoms[0][atoms[0] > 0], atoms[1][atoms[0] > 0]
    return Count(atoms[1][atoms[0] == 0].sum(), Piecewise(lambda t: cumulative(later, t), later[0]), law, atoms)


def _discrete_sums(law: DiscreteDistribution, upto: float, most: float) -> Sums:
    found = sum_atoms(law, upto, most)

    def weighted(weights: Floats) -> Count:
        values = np.concatenate([each[0] for each in found])
        masses = np.concatenate([weight * each[1] for weight, each in zip(weights, found, strict=True)])
        return _count_of(law, merged(values[masses != 0], masses[masses != 0]))

    return Sums(len(found), weighted, lambda t: np.array([cumulative(each, t) for each in found]))


def _gamma_sums(law: ContinuousDistribution, upto: float, most: float) -> Sums:
    shape = getattr(law._given, "shape", 1.0)
    scale = law.mean / shape
    needed = (upto / scale + 9 * math.sqrt(upto / scale) + 30) / shape + 1
    if min(most, needed) > 4 * MOST_TERMS:
        raise Inaccurate.because(TOO_MANY_TERMS)
    shapes = shape * np.arange(1, int(min(most, needed)) + 1)
    shapes = shapes[special.gammainc(shapes, upto / scale) > NEGLIGIBLE**2]

    def weighted(weights: Floats) -> Count:
        used = np.flatnonzero(weights[1:])

        def total(t: Floats) -> Floats:
            x, parts = np.maximum(t, 0)[..., None] / scale, np.array_split(used, 1 + len(used) * t.size // 10**6)
            return np.sum([special.gammainc(shapes[j], x) @ weights[1 + j] for j in parts], axis=0)

        ends = shapes[used[[0, -1]]] if len(used) else shapes[:0]
        fronts = scale * special.gammaincinv(ends[:, None], [1e-12, 1e-5, 0.05, 0.5, 0.95, 1 - 1e-5, 1 - 1e-12])
        # Sums that are far apart, for their spread, each make a step.
        steps = scale * shapes[used[used < shape]]
        later = Piecewise(total, np.concatenate([law.breaks, fronts.ravel(), steps]))
        if len(used) > _FEW_TERMS and upto > law.breaks[1] and law.cdf(law.breaks[0]) < NEGLIGIBLE:
            # A table is far quicker to read than a long sum.
            fitted, error = tabulated(
                total, np.minimum(np.append(later.breaks[later.breaks > 0], upto), upto), np.zeros(0)
            )
            if error < 1e-8:
                record_error(error, "")
                later = fitted
        return Count(weights[0], later, law)

    return Sums(len(shapes) + 1, weighted, lambda t: np.append(t >= 0, special.gammainc(shapes, max(t, 0) / scale)))


def _tabulated_sums(law: ContinuousDistribution, upto: float, most: float) -> Sums:
    rounded_most = most if most == math.inf else 2 ** math.ceil(math.log2(max(most, 4)))
    rounded_most = most if rounded_most > MOST_TERMS else rounded_most
    mesh, table, _ = found = convolution.distribution_table(law, convolution.rounded_up(law, upto), rounded_most)
    convolution.require_accurate(law, found)
    assert table is not None
    count = int(min(most + 1, len(table) + 2))
    if count > MOST_TERMS + 2:
        raise Inaccurate.because(TOO_MANY_TERMS)
    series = table[: max(count - 2, 0)]

    def weighted(weights: Floats) -> Count:
        first, second = np.append(weights, 0)[:2]
        later = np.tensordot(weights[2:], series, 1)
        return Count(first, Piecewise(lambda t: second * law.cdf(t) + mesh.at(later, t), mesh.edges), law)

    def each(t: Floats) -> Floats:
        return np.append([t >= 0, law.cdf(t)], mesh.at(series, t, np.arange(len(series))))[:count]

    return Sums(count, weighted, each)
