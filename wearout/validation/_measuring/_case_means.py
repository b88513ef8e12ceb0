"""The exact mean of a random variable of a cycle, from the variable itself and from no formula for it.

Split the cycles by the number k of periods that end within the limit. The variables of papers are linear in the
periods within each such case, so that their mean over a case is their value on the case's mean path. Linearity is not
assumed: it is tested on scattered paths of each case.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from wearout.model import Multistate
from wearout.validation._measuring._sample_paths import Drawn, Floats, NoExactMean, Paths, Sampled
from wearout.validation._measuring._stage_tables import GivenTables
from wearout.validation._measuring._symbols import InfiniteLimit, NotApplicable, Symbols

Variable = Callable[[Paths], Any]
_Column = Callable[[str, Any, Any], Floats]

PROBES = 16
PROBES_OF_ONE_CASE = 96
_BEND = 1e-9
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
    has_limit = math.isfinite(s.T) and not isinstance(s, InfiniteLimit)
    last, tried = s.N if clock and has_limit else 0, set()
    while last not in tried:
        tried.add(last)
        cases = (_short_cases if s.N <= _SHORT else _long_cases)(s, clock or "operating", last)
        cases.paths._deepest.clear()
        if not math.isnan(mean := cases.means(variable(cases.paths)).item()):
            return mean
        deepest = cases.paths._deepest.get(clock or "", 0)
        last = 0 if deepest in tried or not has_limit else deepest
    raise NoExactMean("it has a mean that only simulation can give, as the variable is not linear in the periods")


class Cases:
    """The cases k = 0, …, last − 1 and k ≥ last of each of some test points.

    A case has its mean path, scattered paths, and paths halfway to them. ``column`` gives the engine's values of a
    name for a stage at each of the points that it is asked for.
    """

    def __init__(
        self, s: Symbols, clock: str, limits: Floats, lasts: tuple[int, ...], probes: int, column: _Column
    ) -> None:
        stages = s._system._stages_read(s.N)
        other = "repair" if clock == "operating" else "operating"
        means = {each: np.array([s._value(each, "mean", k) for k in range(1, stages + 1)]) for each in (clock, other)}
        draws = self._draws = _draws(lasts, stages, probes)
        self._chances, counted = np.ones(len(lasts)), None
        if any(lasts):
            self._chances, *counted = _counted_periods(limits[draws.point], column, draws)
        is_multistate = isinstance(getattr(s.model, clock).trend, Multistate)

        def fill(each: str, rows: Floats) -> None:
            times = rows.reshape(draws.noise.shape)
            np.multiply(means[each][:, None, None], draws.free[int(each != clock)], out=times)
            if each == clock and counted:
                first, following = counted
                if is_multistate:
                    times *= draws.noise  # The means of later periods depend on the case, and are not known.
                times *= draws.is_later
                times += first * draws.shares
                times[draws.count, :, np.arange(len(draws.count))] = following.T

        replacement = s.tau * draws.free[2, 0].ravel()
        tables = {each: GivenTables(stages, len(replacement), partial(fill, each)) for each in means}
        self._drawn = Drawn(tables, replacement, stages)

    def means(self, values: Any) -> Floats:
        """At each point, from the variable's values on the paths, which may have further axes before theirs.

        It is NaN where the variable is not linear.
        """
        draws, cases = self._draws, len(self._chances)
        values = np.asarray(values, float)
        if values.shape[-1:] != self._drawn.replacement.shape:
            values = values + np.zeros_like(self._drawn.replacement)
        values = values.reshape(*values.shape[:-1], -1, cases)
        centre, scattered, halfway = (values[..., each, :] for each in draws.kinds)
        size, bend = np.abs(centre) + np.abs(scattered), np.abs(centre + scattered - 2 * halfway)
        parts = self._chances * centre[..., 0, :]
        if not (bend <= _BEND * size).all():
            size = np.where(self._chances == 0, 0.0, size)
            largest = np.maximum.reduceat(size.max(axis=-2), draws.starts, axis=-1)[..., None, draws.point]
            is_linear = (bend <= _BEND * size + 1e-13 * largest).all(axis=-2)
            parts = np.where(self._chances == 0, 0.0, np.where(is_linear, parts, math.nan))
        return np.asarray(np.add.reduceat(parts, draws.starts, axis=-1))


class _CasesOfPoint(Cases):
    def __init__(self, s: Symbols, clock: str, last: int) -> None:
        def column(name: str, point: Any, stage: Any) -> Floats:
            return np.array([name == "done", *(s._value(clock, name, k) for k in range(1, last + 1))])[stage]

        super().__init__(s, clock, np.array([s.T]), (last,), PROBES if last else PROBES_OF_ONE_CASE, column)
        self.paths = Paths(self._drawn)._at(s)


# Their size goes as N², and is about 100 kB for a short cycle.
_short_cases, _long_cases = lru_cache(maxsize=256)(_CasesOfPoint), lru_cache(maxsize=64)(_CasesOfPoint)


@lru_cache(maxsize=128)
def _draws(lasts: tuple[int, ...], stages: int, probes: int) -> SimpleNamespace:
    """The same scatter on every system. Half of it is near the mean, and half is far out.

    The axes are the stage, the path of a case, and the cases of all the points.
    """
    random, sizes = np.random.default_rng(0), np.array(lasts) + 1
    point, starts = np.repeat(np.arange(len(lasts)), sizes), sizes.cumsum() - sizes
    case = np.arange(len(point)) - starts[point]
    is_last = case == sizes[point] - 1
    count, stage = case - is_last, np.arange(stages)[:, None, None]
    spread = np.where(np.arange(probes) % 2, 0.6, 2.5)[:, None]
    noise = random.exponential(size=(stages, 1 + 2 * probes, len(point))) + 0.01
    shares = noise * (stage < count)
    return SimpleNamespace(
        point=point,
        starts=starts,
        is_last=is_last,
        count=count,
        kinds=(slice(1), slice(1, 1 + probes), slice(1 + probes, None)),
        free=_with_halfway(1.0, np.exp(spread * random.standard_normal((3, stages, probes, len(point))))),
        within=random.uniform(0.01, 0.99, (2, probes, len(point))),
        noise=noise,
        shares=shares / shares.sum(axis=0).clip(1e-300),
        is_later=stage > count,
    )


def _with_halfway(centre: Any, scattered: Floats) -> Floats:
    mean_path = np.broadcast_to(centre, scattered[..., :1, :].shape)
    return np.concatenate([mean_path, scattered, (centre + scattered) / 2], axis=-2)


def _counted_periods(limit: Floats, column: _Column, draws: SimpleNamespace) -> tuple[Floats, Floats, Floats]:
    """The chance of each case, and on its paths the total of the first ``count`` periods, and the next period.

    The engine knows the means of those two. How the total is shared out it does not know, so the paths share it at
    random, and a variable that depends on that is not linear.
    """
    is_last, count = draws.is_last, draws.count
    done, capped, started, finished = (
        column(name, draws.point, np.array([count, count + 1])) for name in ("done", "capped", "started", "finished")
    )
    within = capped - limit * (1 - done)
    before = within[1] - finished[1]  # E[L(k); L(k+1) ≤ T]
    chances = np.where(is_last, done[1], done[0] - done[1]).clip(0)
    weights, edge = np.where(chances == 0, 1.0, chances), _EDGE * limit
    total = (np.where(is_last, before, within[0] - before) / weights).clip(edge, limit - 3 * edge) * (count > 0)
    coming = np.where(
        is_last,
        (finished[1] / weights).clip(edge, limit - edge - total),
        np.maximum((started[1] - finished[1]) / weights, limit + edge - total),
    )
    totals = limit * draws.within[0] * (count > 0)
    beyond = limit * draws.free[0, 0, draws.kinds[1]]
    comings = np.where(is_last, (limit - totals) * draws.within[1], limit - totals + beyond)
    return chances + 0 * (total + coming), _with_halfway(total, totals), _with_halfway(coming, comings)
