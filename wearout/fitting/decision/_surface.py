"""The cost rate of every limit with every N at once, quickly enough to search in each resample.

The ages at the failures are drawn from fixed quasi-random numbers, so a cost rate is good to a few parts in 1,000;
or in 10,000 on a ``fine`` surface, which has 32 times as many draws.
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from wearout.analytic.policies._never_replacing import never_replacing
from wearout.fitting._periods import Floats
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._likelihood import Q
from wearout.fitting.estimation._process import Process
from wearout.fitting.estimation._trends import KIJIMA_2, MINIMAL_REPAIR
from wearout.model import MAX_FAILURES, Gamma, Model, Policy, PolicyFamily, Weibull

_DRAWS = 2**16
_STEP, _STEPS = 0.02, 250
"""The limits rise by this share, for this many steps on either side of the centre."""
_TIE = 1e-4


@lru_cache(maxsize=4)
def _exponentials(stages: int, fine: bool) -> Floats:
    """A row for each stage, and a column for each path."""
    from scipy.stats import qmc

    power = int(np.clip(math.log2(_DRAWS / stages), 6, 12)) + 5 * fine
    cells = np.floor(qmc.Sobol(stages, seed=0).random_base2(power).T * 2**power)
    return -np.log1p(-(cells + 0.5) / 2**power)


def _totals(process: Process, stages: int, fine: bool, virtual_age: float = 0.0) -> Floats:
    """The sum of the first n periods of each path."""
    draws, stage = _exponentials(stages, fine), np.arange(1, stages + 1)
    if not process.keeps_age:
        return process.age_at(stage, draws.T).T.cumsum(axis=0)
    gaps, age = np.empty_like(draws), np.full(draws.shape[1], virtual_age)
    for n, draw in enumerate(draws):
        at_failure = process.age_at(stage[:1], process.hazard(stage[:1], age) + draw)
        gaps[n], age = np.maximum(at_failure - age, 1e-300), process.repaired(age, at_failure)
    return gaps.cumsum(axis=0)


def never_replaces(policy: Policy) -> bool:
    return policy.n == policy.limit == math.inf


class Surface:
    """For limits of one ``kind``, T or U, around ``centre``, and for N up to ``stages``."""

    def __init__(self, system: System, kind: str, centre: float, stages: int, fine: bool) -> None:
        self._fine = fine
        self.system, self.kind, self.stages = system, kind, min(stages, MAX_FAILURES)
        self.limits = np.append(centre * np.exp(_STEP * np.arange(-_STEPS, _STEPS + 1)), math.inf)
        with np.errstate(all="ignore"):
            self.rates, self._failed, self._up = self._rates()
        self.rates[np.isnan(self.rates)] = math.inf

    def _within(self, totals: Floats) -> tuple[Floats, Floats]:
        """By stage and limit, the chance that the total is within the limit, and the mean of the lesser of the two."""
        size, limits = len(self.limits), self.limits
        cell = np.ceil((np.log(totals) - math.log(limits[0])) / _STEP).clip(0, size - 1).astype(np.intp)
        cell = (cell + size * np.arange(len(totals))[:, None]).ravel()
        chance, part = (
            np.bincount(cell, weights, size * len(totals)).reshape(-1, size).cumsum(axis=1) / totals.shape[1]
            for weights in (None, totals.ravel())
        )
        return chance, part + np.where(chance < 1, limits * (1 - chance), 0)

    def _rates(self) -> tuple[Floats, Floats, Floats]:
        """With a row for each N and one for no cap; and by stage, the chance of its failure and the time up to it."""
        process, charges = self.system.operating, self.system.charges(self.stages)
        ages, first = _totals(process, self.stages, self._fine), np.ones(1, np.intp)

        def before(terms: Floats) -> Floats:
            return np.vstack([np.zeros(terms.shape[1]), terms[:-1].cumsum(axis=0)])

        if self.kind == "T":
            failed, up = self._within(ages)
            failed[0, :-1] = -np.expm1(-process.hazard(first, self.limits[:-1]))  # Exact, as it may be very small.
            down = before(failed * charges.repair_means[:, None])
        else:
            assert self.system.repair is not None
            repaired, spent = self._within(_totals(self.system.repair, self.stages, self._fine))
            failed, down = (np.vstack([np.full(len(self.limits), k), x[:-1]]) for k, x in ((1, repaired), (0, spent)))
            up = (failed * np.diff(ages.mean(axis=1), prepend=0)[:, None]).cumsum(axis=0)
        failures, repairs = failed.cumsum(axis=0), before(failed)
        cost = charges.replacement + charges.failure * failures + charges.repair_start * repairs
        cost += charges.repair_rate * down - charges.reward_rate * up
        rates = cost / (up + down + charges.wait * repairs + charges.replacement_time)
        uncapped = np.where(failed[-1] < 0.005, rates[-1], math.inf)
        if process.likelihood.trend == MINIMAL_REPAIR:
            each = charges.failure + charges.repair_start
            uncapped = (charges.replacement + each * process.hazard(first, self.limits)) / self.limits
        uncapped[-1] = math.inf
        return np.vstack([rates, uncapped]), failed, up

    @cached_property
    def never(self) -> float:
        """The cost rate of never replacing."""
        if isinstance(model := self.system.model, Model):
            return never_replacing(model).cost_rate
        charges = self.system.charges(1)
        each = charges.failure + charges.repair_start
        return each and each * _final_failure_rate(self.system.operating)

    def rate(self, policy: Policy) -> float:
        """N is taken as at most ``stages``, and the limit as the nearest one."""
        if never_replaces(policy):
            return self.never
        return float(self.row(policy.n)[self._column(policy.limit)])

    def cycle(self, policy: Policy) -> tuple[float, float]:
        """The mean operating time and number of failures of a cycle."""
        n, column = int(min(policy.n, self.stages)), self._column(policy.limit)
        return float(self._up[n - 1, column]), float(self._failed[:n, column].sum())

    def row(self, n: float) -> Floats:
        """The cost rate at each limit. Where no cap cannot be worked out, the highest N stands in for it."""
        rates = self.rates[self._row(n)]
        return np.where(rates < math.inf, rates, self.rates[-2]) if n == math.inf else rates

    def _row(self, n: float) -> int:
        return self.stages if n == math.inf else int(min(n, self.stages)) - 1

    def _column(self, limit: float) -> int:
        return -1 if limit == math.inf else int(np.abs(np.log(self.limits[:-1] / max(limit, 1e-300))).argmin())

    def best(self, family: PolicyFamily) -> tuple[Policy, float, bool]:
        """The best member, its cost rate, and whether it may lie at an N beyond those tried."""
        rows = np.arange(self.stages + 1) if family.n is None else np.array([self._row(family.n)])
        columns = np.arange(len(self.limits)) if family.limit is None else np.array([self._column(family.limit)])
        rates = self.rates[np.ix_(rows, columns)]
        least = float(rates.min())
        slack = _TIE * abs(least + self.system.charges(1).reward_rate) if least < math.inf else 0.0
        # Of policies that tie, the one that has no limit or no cap.
        row, column = np.unravel_index(rates.argmin(), rates.shape)
        if rates[:, -1].min() <= least + slack:
            row, column = rates[:, -1].argmin(), np.intp(len(columns) - 1)
        elif rates[-1].min() <= least + slack:
            row, column = np.intp(len(rows) - 1), rates[-1].argmin()
        n = family.n or (math.inf if row == self.stages else row + 1)
        by_formula = n == math.inf and self.system.operating.likelihood.trend == MINIMAL_REPAIR
        smooth = by_formula or n == 1
        limit = family.limit if family.limit is not None else self._vertex(rates[row], int(column), 1 if smooth else 4)
        at_edge = family.n in (None, math.inf) and self._failed[-1, columns[column]] > 0.003 and n >= self.stages
        if family.n in (None, math.inf) and family.limit in (None, math.inf) and self.never <= least + slack:
            return Policy(family.kind), self.never, False
        return Policy(family.kind, limit, n), least, bool(at_edge and not by_formula)

    def _vertex(self, rates: Floats, column: int, side: int) -> float:
        """Of a parabola through so many neighbours on each side, which smooths away the steps that the draws leave."""
        near = rates[max(column - side, 0) : min(column + side + 1, len(rates) - 1)]
        if len(near) <= 2 * side or not np.isfinite(near).all():
            return float(self.limits[column])
        bend, slope, _ = np.polyfit(np.arange(-side, side + 1), near - near.min(), 2)
        shift = np.clip(-slope / (2 * bend), -side, side) if bend > 0 else 0.0
        return float(self.limits[column] * math.exp(_STEP * shift))


def _final_failure_rate(process: Process) -> float:
    """What the rate of failures tends to in a unit that is never replaced."""
    likelihood, first = process.likelihood, np.ones(1, np.intp)
    q, life = likelihood.share(process.point, Q), likelihood.distribution(process.point)
    if q == 0:
        return 1 / life.mean
    if likelihood.trend == KIJIMA_2 and q < 1:  # Its virtual age settles where a repair takes off what a period adds.
        ages = process.age_at(first, np.geomspace(1e-6, 1e9, 400))
        settled = ages[np.abs(np.log(q * process.age_at(first, process.hazard(first, ages) + 1) / ages)).argmin()]
        totals = _totals(process, 40, False, float(settled)).mean(axis=1)
        return float(30 / (totals[-1] - totals[9]))
    form = likelihood.form(process.point)
    if isinstance(life, Gamma):
        return form / life.mean
    return math.inf if isinstance(life, Weibull) and form > 1 else 0.0
