"""The exact mean of a random variable of a cycle, from the variable itself and from no formula for it.

Split the cycles by the number k of periods that end within the limit. The variables of papers are linear in the
periods within each such case, so that their mean over a case is their value on the case's mean path. Linearity is not
assumed: it is tested on scattered paths of each case.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from wearout.model import Multistate
from wearout.validation._measuring._sample_paths import Floats, NoExactMean, Paths, Sampled
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._systems import STAGES_AHEAD

Variable = Callable[[Paths], Any]

_PROBES = 16
_PROBES_OF_ONE_CASE = 96
_MOST_STAGES = 64
_SHORT = 12
_EDGE = 1e-10
"""A mean path is kept this far inside its case, relatively, as rounding may put it outside."""


def mean_of(variable: Variable, s: Symbols, clock: str | None) -> float:
    """``clock`` is the one whose running total is held against the limit."""
    if isinstance(s, Sampled):
        return s._average_of(variable)
    if s.N > _MOST_STAGES:
        raise NotApplicable(f"a mean is taken case by case only up to N = {_MOST_STAGES}")
    last, tried = s.N if clock and math.isfinite(s.T) else 0, set()
    while last not in tried:
        tried.add(last)
        cases = (_short_cases if s.N <= _SHORT else _long_cases)(s, clock or "operating", last, s.N)
        cases.paths._deepest.clear()
        if (mean := cases.mean(variable)) is not None:
            return mean
        deepest = cases.paths._deepest.get(clock or "", 0)
        last = 0 if deepest in tried or not math.isfinite(s.T) else deepest
    raise NoExactMean("it has a mean that only simulation can give, as the variable is not linear in the periods")


class _Cases:
    """The cases k = 0, …, last − 1 and k ≥ last. Each has its mean path, scattered paths, and paths halfway to them."""

    def __init__(self, s: Symbols, clock: str, last: int, n: int) -> None:
        stages = min(n + STAGES_AHEAD, s._system._exact.most_stages)
        other = "repair" if clock == "operating" else "operating"
        means = {each: np.array([s._value(each, "mean", k) for k in range(1, stages + 1)]) for each in (clock, other)}
        draws = _draws(last, stages)
        self._probes = draws.free.shape[2]
        if last:
            self._chances, counted = _counted_periods(s, clock, last, means[clock], draws)
        else:
            self._chances, counted = np.ones(1), _around(means[clock], draws.free[0])
        self._possible = self._chances > 0
        times = {clock: counted, other: _around(means[other], draws.free[1])}
        drawn = SimpleNamespace(
            **{name: each.reshape(-1, stages) for name, each in times.items()},
            shocks=None,
            replacement=_around(np.array([s.tau]), draws.free[2, ..., :1]).ravel(),
        )
        self.paths = Paths(drawn)._at(s)

    def mean(self, variable: Variable) -> float | None:
        values = np.asarray(variable(self.paths), float)
        if values.shape != self.paths.Z.shape:
            values = np.broadcast_to(values, self.paths.Z.shape)
        values = values.reshape(len(self._chances), -1)[self._possible]
        centre, scattered, halfway = values[:, :1], values[:, 1 : 1 + self._probes], values[:, 1 + self._probes :]
        size = np.abs(centre) + np.abs(scattered)
        if not (np.abs(centre + scattered - 2 * halfway) <= 1e-9 * size + 1e-13 * size.max()).all():
            return None
        return float(self._chances[self._possible] @ centre[:, 0])


# Their size goes as N², and is about 100 kB for a short cycle.
_short_cases, _long_cases = lru_cache(maxsize=1024)(_Cases), lru_cache(maxsize=64)(_Cases)


@lru_cache(maxsize=64)
def _draws(last: int, stages: int) -> SimpleNamespace:
    """The same scatter for every test point. Half of it is near the mean, and half is far out."""
    random, probes = np.random.default_rng(0), _PROBES if last else _PROBES_OF_ONE_CASE
    spread = np.where(np.arange(probes) % 2, 0.6, 2.5)[:, None]
    return SimpleNamespace(
        free=np.exp(spread * random.standard_normal((3, last + 1, probes, stages))),
        shares=random.exponential(size=(last + 1, 1 + 2 * probes, stages)) + 0.01,
        within=random.uniform(0.01, 0.99, (last + 1, probes)),
    )


def _with_halfway(centre: Floats, scattered: Floats) -> Floats:
    probes = scattered.shape[1]
    paths = np.empty((len(scattered), 1 + 2 * probes, *scattered.shape[2:]))
    paths[:, :1], paths[:, 1 : 1 + probes], paths[:, 1 + probes :] = centre, scattered, (centre + scattered) / 2
    return paths


def _around(means: Floats, factors: Floats) -> Floats:
    return _with_halfway(means, means * factors)


def _counted_periods(s: Symbols, clock: str, last: int, means: Floats, draws: SimpleNamespace) -> tuple[Floats, Floats]:
    """The chance of each case, and its paths on the clock that has the limit.

    The engine knows the mean of the total of the first periods, and of the one that comes next. How that total is
    shared out it does not know, so the paths share it at random, and a variable that depends on that is not linear.
    """
    limit = s.T
    done, capped, started, finished = (
        np.array([first, *(s._value(clock, name, k) for k in range(1, last + 1))])
        for name, first in (("done", 1.0), ("capped", 0.0), ("started", 0.0), ("finished", 0.0))
    )
    partial = capped - limit * (1 - done)
    before = partial[1:] - finished[1:]  # E[L(k−1); L(k) ≤ T]
    chances = np.append(-np.diff(done), done[-1]).clip(0)
    weights = np.where(chances > 0, chances, 1.0)
    edge = _EDGE * limit
    count = np.minimum(np.arange(last + 1), last - 1)[:, None]
    total = (np.append(partial[:-1] - before, before[-1]) / weights).clip(edge, limit - 3 * edge)[:, None] * (count > 0)
    coming = (np.append(started[1:] - finished[1:], finished[-1]) / weights)[:, None]
    coming[:-1] = np.maximum(coming[:-1], limit + edge - total[:-1])
    coming[-1] = coming[-1].clip(edge, limit - edge - total[-1])

    totals = limit * draws.within * (count > 0)
    comings = limit - totals + limit * draws.free[0, :, :, 0]
    comings[-1] = (limit - totals[-1]) * draws.within[-1, ::-1]
    later = _around(means, draws.free[0])
    if isinstance(getattr(s.model, clock).trend, Multistate):
        later = later * draws.shares  # Their means depend on the case, and are not known.
    stage, count = np.arange(len(means)), count[..., None]
    shares = draws.shares * (stage < count)
    shares /= np.maximum(shares.sum(axis=2, keepdims=True), 1e-300)
    first, following = _with_halfway(total, totals)[..., None], _with_halfway(coming, comings)[..., None]
    return chances, np.where(stage < count, first * shares, np.where(stage == count, following, later))
