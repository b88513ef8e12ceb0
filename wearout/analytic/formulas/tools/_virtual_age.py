"""Repairs that take a unit back to a virtual age, which is a Markov chain."""

import math
from typing import NamedTuple

import numpy as np

from wearout.analytic.formulas._accuracy import Inaccurate, record_error
from wearout.analytic.formulas._quadrature import GREATEST_LOG, integrate
from wearout.analytic.formulas.distributions._continuous import ContinuousDistribution, joined
from wearout.analytic.formulas.distributions._discrete import DiscreteDistribution
from wearout.analytic.formulas.distributions._distribution import Distribution
from wearout.analytic.formulas.tools._convolution import MOST_TERMS, NEGLIGIBLE
from wearout.analytic.formulas.tools._enumeration import MOST_WORK, STEP_WORK
from wearout.analytic.formulas.tools._mesh import GAUSS_NODES, GAUSS_WEIGHTS, Mesh, pieces, refined
from wearout.analytic.formulas.tools._minimal_repair import NO_LATER_FAILURE, final_hazard, minimal_repairs
from wearout.analytic.formulas.tools._sums import renewals
from wearout.analytic.numerics._log_terms import EPS, Floats, ignore_float_errors
from wearout.model import TIE_SLACK, WearoutError

_YOUNGER = np.array([28, 19, 13, 8.5, 5.5, 3.3, 1.8, 0.8, 0])
_HAZARD_STEPS = np.array([0, 1, 4, 10, 20, 38, 70, 130, 240, 420, 700])
_TOO_ROUGH = "the virtual age cannot be followed closely enough over this range"


class Repairs(NamedTuple):
    """What `kijima_repairs` returns."""

    length: float
    repairs: float
    failures: float


@ignore_float_errors
def kijima_repairs(life: Distribution, kijima: int, q: float, T: float = math.inf, N: float = math.inf) -> Repairs:
    """Follow a unit under Kijima's imperfect repair, up to time T or its N-th failure.

    Parameters
    ----------
    life : Distribution
        One that a formula was handed.
    kijima : {1, 2}
        After a period X, the virtual age v becomes v + qX, or q(v + X).
    q : float
        From 0, for repairs as good as new, to 1, for minimal ones.
    T, N : float, optional
        Where to stop. Unless the life is discrete, or q is 0 or 1, the second kind takes no finite T.

    Returns
    -------
    length, repairs, failures : float
        The means. If T and N are both infinite, they are the long-run means per unit time.

    Examples
    --------
    >>> from wearout.formulas import for_formula, kijima_repairs
    >>> round(kijima_repairs(for_formula(wearout.Weibull(3, scale=100)), 1, 0.4, T=350).failures, 4)
    9.9025
    """
    if T == N == math.inf:
        rate = 1 / life.mean if q == 0 else final_hazard(life) if kijima == 1 or q == 1 else _settled_rate(life, q)
        return Repairs(1.0, rate, rate)
    if N == 1:
        return Repairs(life.limited_mean(T), 0.0, life.cdf(T))
    if q == 0 and T == math.inf:
        return Repairs(N * life.limited_mean(T), N - 1, N)
    if q == 0:
        begun = renewals(life, T, N)
        breaks = joined(life.breaks, T - begun.breaks)
        length = T if N == math.inf else integrate(lambda x: begun(T - x) * life.sf(x), 0, T, breaks)
        return Repairs(length, begun.later(T), renewals(life, T, N + 1).later(T))
    if q == 1:
        ending, failures = minimal_repairs(life, T, 0.0, N)
        return Repairs(ending.limited_mean(T), failures(T) - ending.cdf(T), failures(T))
    if kijima == 1 and q * T >= life._high:
        # The periods shrink to nothing before T.
        if N == math.inf:
            return Repairs(T, math.inf, math.inf)
        T = math.inf
    if isinstance(life, DiscreteDistribution):
        return _enumerated(life, kijima, q, T, N)
    assert isinstance(life, ContinuousDistribution)
    if kijima == 2 and T < math.inf:
        raise NotImplementedError("Kijima's second kind of repair has no practical formula under a finite T")
    return _collocated(life, kijima, q, T, N)


def _settled_rate(life: Distribution, q: float) -> float:
    """Under the second kind, the virtual age forgets its past, and the mean period settles."""
    stages = math.ceil(30 / (1 - q))
    first, second, third = (kijima_repairs(life, 2, q, N=each * stages).length for each in (1, 2, 3))
    record_error(abs((third - second) / (second - first) - 1), "the mean period does not settle")
    return stages / (third - second)


def _collocated(life: ContinuousDistribution, kijima: int, q: float, T: float, N: float) -> Repairs:
    """What is still to come, as a function of the virtual age v. Under the first kind, the time is v / q."""
    if T == math.inf and life.mean == math.inf:
        return Repairs(math.inf, N - 1, N)
    if T == math.inf and N > MOST_TERMS:
        raise Inaccurate.because(f"N is above {MOST_TERMS:,}")

    def solve(mesh: Mesh) -> tuple[Repairs, Floats]:
        matrix, periods = _step(life, mesh, kijima, q, T)
        # Columns: the length of the next period, and the chance that it ends in time.
        term = np.column_stack([periods, matrix.sum(axis=1)])
        start = np.append(1.0, np.zeros(len(periods) - 1))
        if N == math.inf:
            staying = np.eye(len(periods)) - matrix
            totals, visits, last = np.linalg.solve(staying, term), np.abs(np.linalg.solve(staying.T, start)), 0.0
            misfits = mesh.misfits(totals.T)
        else:
            totals, reached, visits, misfits = term, start, 0 * start, mesh.misfits(term.T)
            for stage in range(2, int(min(N, MOST_TERMS + 1)) + 1):
                term, reached = matrix @ term, reached @ matrix
                totals, visits = totals + term, visits + np.abs(reached)
                misfits = np.maximum(misfits, mesh.misfits(totals.T))
                if np.abs(reached).sum() < NEGLIGIBLE:
                    break
                if stage > MOST_TERMS:
                    raise Inaccurate.because(f"a cycle may have more than {MOST_TERMS:,} failures")
            last = term[0, 1]
        length, failures = totals[0]
        # An error counts as often as the chain visits its panel.
        errors = (misfits / [[length], [max(failures, 1e-3)]]).max(axis=0) * mesh.by_panel(visits).sum(axis=1)
        if T == math.inf:
            return Repairs(float(length), N - 1, N), np.abs(errors) + abs(periods[0] / life.mean - 1)
        return Repairs(T if N == math.inf else float(length), float(failures - last), float(failures)), np.abs(errors)

    edges = _first_edges(life, q, T, N)
    if life._high == math.inf:
        record_error(-100 * EPS * life.logsf(edges.max()), _TOO_ROUGH)
    _, found, error = refined(edges, np.array([life._low, q * life._low, q * life._high]), solve)
    record_error(2 * error, _TOO_ROUGH)
    assert found
    return found


def _first_edges(life: ContinuousDistribution, q: float, T: float, N: float) -> Floats:
    oldest = min(q * T, life._high * (1 - 1e-10))
    if N < math.inf:
        # No virtual age is above the age under minimal repair.
        oldest = min(oldest, minimal_repairs(life, T, 0.0, N).ending.breaks[-1])
    cdf = life.cdf(life.breaks)
    typical = min(q * life.breaks[np.searchsorted(cdf, 0.5)], oldest)
    younger = typical * np.exp(-_YOUNGER)
    older = np.geomspace(typical, oldest, 2 + int(math.log(oldest / typical) / 0.5))
    edges = np.concatenate([younger, older[:-1], life.breaks[life.breaks < younger[3]], [oldest]])
    if q * T == oldest:
        period = min(1 / life.hazard(oldest), life.median())
        edges = np.append(edges, oldest - q * period * np.array([1.5, 4, 9, 20]))
    return edges[(edges > 0) & (edges <= oldest)]


def _step(life: ContinuousDistribution, mesh: Mesh, kijima: int, q: float, T: float) -> tuple[Floats, Floats]:
    """The matrix of the chain, which ends at T, and the mean of the next period. The first node stands for age 0."""
    v = np.append(0, mesh.nodes[1:])[:, None]
    kept = (1 - q) * v * (kijima == 1)
    log_alive, time_left = life.logsf(v), np.maximum(T - v / q, 0)
    start, end = np.log(np.maximum(v, life.breaks[0])), np.log(np.minimum(v + time_left, life._high))
    by_hazard = start + _HAZARD_STEPS[1:] / np.nan_to_num(life.hazard(v) * v).clip(1e-3)
    last = np.minimum(end, np.where(log_alive < -1, by_hazard[:, -1:], -np.inf).clip(math.log(life.breaks[-1])))
    edges = np.hstack([np.log(joined(life.breaks, (mesh.edges - kept) / q)), by_hazard, start, last])
    rows, starts, ends = pieces(np.clip(edges, start, np.maximum(np.minimum(last, GREATEST_LOG), start)))
    masses = life._masses(life._time(starts), life._time(ends), log_alive[rows, 0])
    matters = np.log(masses) + ends - np.maximum(start[rows, 0], math.log(life.breaks[len(life.breaks) // 2])) > -38
    matters |= masses > 1e-17
    rows, starts, ends, masses = rows[matters], starts[matters], ends[matters], masses[matters]
    y = starts[:, None] + (ends - starts)[:, None] * GAUSS_NODES
    weights, ages = life._heights(y, y) * GAUSS_WEIGHTS, np.exp(y)
    weights *= (masses / weights.sum(axis=1))[:, None]
    periods = np.bincount(rows, (weights * (ages - v[rows])).sum(axis=1), len(v)).astype(float)
    if T < math.inf:
        periods += (time_left * np.exp(life.logsf(v + time_left) - log_alive))[:, 0]
    return mesh.expectation(rows, kept[rows] + q * ages, weights), periods


def _enumerated(life: DiscreteDistribution, kijima: int, q: float, T: float, N: float) -> Repairs:
    """Every state, as a virtual age and a time, that the unit can be in after each repair."""
    v, time, chances = np.zeros(1), np.zeros(1), np.ones(1)
    length = repairs = failures = work = stage = 0.0
    while stage < N and len(v):
        stage, work = stage + 1, work + 3 * len(v) * len(life.breaks) + 2 * STEP_WORK
        if work > MOST_WORK:
            raise Inaccurate.because("the virtual age of a discrete life takes too many values")
        passed = life._count(v)
        if passed.max() == len(life.breaks):
            raise WearoutError(NO_LATER_FAILURE.format(life._high))
        states, values = np.nonzero(passed[:, None] <= np.arange(len(life.breaks)))
        chances = (chances / life.sf(v))[states] * life._chances[values]
        v, time, ages = v[states], time[states], life.breaks[values]
        length += chances @ np.minimum(ages - v, T - time)
        v, time = q * ages + (1 - q) * v * (kijima == 1), time + ages - v
        fails = (time <= T * (1 + TIE_SLACK)) & (chances > 1e-22)
        failures += chances[fails].sum()
        repairs += chances[fails].sum() * (stage < N)
        going = fails & (time < T * (1 - TIE_SLACK))
        pairs = np.round((v + 1j * time * (T < math.inf))[going] / life._high, 14)
        _, firsts, state = np.unique(pairs, return_index=True, return_inverse=True)
        v, time, chances = v[going][firsts], time[going][firsts], np.bincount(state, chances[going]).astype(float)
    return Repairs(float(length), float(repairs), float(failures))
