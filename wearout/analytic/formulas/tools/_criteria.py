"""A discount or a horizon, for a cycle that ends at a random time or else at age T."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.formulas._quadrature import integrate
from wearout.analytic.formulas.distributions._continuous import ContinuousDistribution, joined
from wearout.analytic.formulas.distributions._discrete import DiscreteDistribution
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.formulas.tools import _convolution as convolution
from wearout.analytic.formulas.tools._enumeration import MOST_WORK, TOO_MANY_VALUES, sum_atoms
from wearout.analytic.formulas.tools._mesh import Piecewise
from wearout.analytic.formulas.tools._minimal_repair import NEVER
from wearout.analytic.numerics._log_terms import Floats, ignore_float_errors
from wearout.model import TIE_SLACK

_DISCOUNT_STEPS = np.array([0.1, 1, 3, 7, 13, 22, 35, 55, 100, 200, 400, 700])
_TOO_LONG = "the horizon holds too many cycles"


@ignore_float_errors
def criterion_rate(
    charged: Callable[[Any], Any],
    planned: float,
    T: float,
    ending: Distribution = NEVER,
    *,
    discount: float,
    horizon: float,
    breaks: ArrayLike = (),
    planned_time: float = 0.0,
    ending_time: float = 0.0,
) -> float | None:
    """Find the cost rate under a discount or a horizon, for a cycle that is cut short at age T.

    Parameters
    ----------
    charged : callable
        The mean of all charges up to and including each age, but for the planned replacement. None is negative.
    planned : float
        The cost of the replacement at age T.
    T : float
        That age, which may be ``inf``.
    ending : Distribution, optional
        The age at which the cycle would end by itself. If left out, it never does.
    discount, horizon : float
        As the formula was handed them.
    breaks : array, optional
        Those of ``charged``, where they differ from those of ``ending``.
    planned_time, ending_time : float, default 0
        How long each kind of replacement takes. It is charged when it starts.

    Returns
    -------
    float or None
        None if there is neither a discount nor a horizon.

    Examples
    --------
    >>> from wearout.formulas import criterion_rate
    >>> criterion_rate(lambda t: 0 * t, 10, T=4, discount=0, horizon=10)
    2.0
    """
    if not discount and horizon == math.inf:
        return None
    marks = joined(breaks, ending.breaks)
    within = Piecewise(lambda t: np.where(t < 0, 0, charged(np.clip(t, 0, T))), marks[marks < math.inf])
    cycle = _Cycle(within, planned * float(ending.sf(T)) if T < math.inf else 0.0, T, ending, planned_time, ending_time)
    return float(cycle.discounted(discount) if discount else cycle.up_to(horizon) / horizon)


@dataclass(frozen=True)
class _Cycle:
    charged: Piecewise
    charged_at_T: float
    T: float
    ending: Distribution
    planned_time: float
    ending_time: float

    def discounted(self, rate: float) -> float:
        """The present value of one cycle, over that of its length."""
        T, ending, top = self.T, self.ending, min(self.T, _DISCOUNT_STEPS[-1] / rate)
        breaks = joined(self.charged.breaks, _DISCOUNT_STEPS / rate)
        if self.charged(top) == math.inf:
            return math.inf
        value = rate * integrate(lambda t: np.exp(-rate * t) * self.charged(t), 0, top, breaks)
        rest = math.exp(-rate * top) * (self.charged(top) + self.charged_at_T * (top == T))
        if top < T and rest > 1e-290 * max(value, 1):
            record_error(rest / value, "the costs grow about as fast as the discount shrinks them")
        length = integrate(lambda t: np.exp(-rate * t) * ending.sf(t), 0, top, breaks)
        length -= math.expm1(-rate * self.planned_time) / rate * math.exp(-rate * top) * ending.sf(top)
        if self.ending_time:
            ends = ending.expect(lambda t: np.exp(-rate * t), ub=top, breaks=breaks)
            length -= math.expm1(-rate * self.ending_time) / rate * ends
        return (value + rest) / length

    def up_to(self, horizon: float) -> float:
        """The mean cost: a sum over the cycles that start after j early endings and k planned ones."""
        T = min(self.T, 2 * horizon)
        if self.charged(min(T, horizon)) == math.inf:
            return math.inf
        early, lasting = float(self.ending.cdf(T)), float(self.ending.sf(T))
        most_k = horizon * (1 + TIE_SLACK) // (T + self.planned_time) if lasting else 0
        counts = np.arange(1, convolution.MOST_TERMS + 2)
        most_j = int(np.sum(special.betainc(counts, most_k + 1, early) > 1e-15))
        if most_k > MOST_WORK:
            raise Inaccurate.because(_TOO_LONG)
        means = self._after_early_endings(horizon, T, most_j)
        if len(means) * (most_k + 1) > MOST_WORK or len(means) > convolution.MOST_TERMS:
            raise Inaccurate.because(_TOO_LONG)
        k, total = np.arange(most_k + 1), 0.0
        for j, (charged, started) in enumerate(means):
            log_orders = -special.betaln(j + 1, k + 1) - np.log(j + k + 1)
            chances = np.exp(log_orders + special.xlogy(j, early) + special.xlogy(k, lasting))
            left = (horizon - j * self.ending_time - k * (T + self.planned_time))[chances > 1e-20]
            if len(left):
                costs = charged(_snapped(left, horizon)) + self.charged_at_T * started(_snapped(left - T, horizon))
                total += chances[chances > 1e-20] @ costs
        return total

    def _after_early_endings(self, horizon: float, T: float, most: int) -> list[tuple[Callable, Callable]]:
        """For each j, with S the sum of j early endings: the mean of charged(t − S), and the chance that S ≤ t."""
        none: list[tuple[Callable, Callable]] = [(self.charged, lambda t: 1.0 * (t >= 0))]
        if not most:
            return none
        if isinstance(self.ending, DiscreteDistribution):
            found = sum_atoms(self.ending, horizon, most, T)
            if sum(len(values) for values, _ in found) * (horizon / T + 1) > 10 * MOST_WORK:
                raise Inaccurate.because(TOO_MANY_VALUES)

            def means(values: Floats, chances: Floats) -> tuple[Callable, Callable]:
                def over_values(function: Callable) -> Callable:
                    return lambda t: function(_snapped(t[:, None] - values, horizon)) @ chances

                return over_values(none[0][0]), over_values(none[0][1])

            return [means(*each) for each in found]
        law, top = self.ending, min(horizon, (most + 1) * T)
        assert isinstance(law, ContinuousDistribution)
        first = Piecewise(lambda t: law.cdf(np.minimum(t, T)) / law.cdf(T), self.charged.breaks)
        charges = _functions(law, convolution.repeated_means(law, self.charged, top, most, T))
        starts = [first]
        if horizon > T:
            starts += _functions(law, convolution.repeated_means(law, first, top, most, T))
        count = max(len(charges), len(starts))
        padded = ([*each, *[np.zeros_like] * (count - len(each))] for each in (charges, starts))
        return none + list(zip(*padded, strict=True))


def _functions(law: ContinuousDistribution, table: convolution.Table) -> list[Piecewise]:
    convolution.require_accurate(law, table)
    mesh, series, _ = table
    assert series is not None
    return [Piecewise(lambda t, row=row: mesh.at(row, t) * (t > 0), mesh.edges) for row in series]  # type: ignore[misc]


def _snapped(t: Floats, horizon: float) -> Floats:
    return np.where(np.abs(t) <= TIE_SLACK * horizon, 0, t)
