"""Backwards through the stages for the best limits at a trial cost rate, and forwards for a rule's means."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wearout import model as m
from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.numerics._work_limits import TooMuchWork
from wearout.analytic.policies._cycle_costs import delay_cost_rate, replacement_cost, unit_costs
from wearout.analytic.stopping._factor_lattice import Lattice
from wearout.analytic.stopping._time_on_test import Cut, of_distribution
from wearout.model._stopping_rule import PeriodLimits, StoppingRule

_MOST_STATES = 1_500_000
_NEGLIGIBLE = 1e-14
_ONE = np.ones(1)


class StageCuts(NamedTuple):
    operating: Cut
    wait: Cut
    repair: Cut
    payoffs: tuple[Any, Any, Any] = (0, 0, 0)
    """What each of the three gains or loses by ending, where the limits were chosen by that."""


@dataclass(frozen=True)
class RuleMeans:
    """From a new system until it is replaced or, if the rule ``repeats``, repaired."""

    rule: StoppingRule
    cost_rate: float
    gross_rate: float
    """With rewards counted as costs."""
    error: float
    uptime: float
    downtime: float
    delay: float
    failures: float
    length: float
    replaced: float


class Stages:
    def __init__(self, model: m.Model, width: int) -> None:
        self.model = model
        self.operating, self.repair = (
            Lattice(model.operating, "operating", width),
            Lattice(model.repair, "repair", width),
        )
        self._wait = of_distribution(model.delay.distribution if model.delay else m.Constant(0))
        self._waits = model.delay.probability if model.delay else 0.0
        self.are_alike = self.operating.is_level and self.repair.is_level
        self.are_listed = self.operating.is_listed or self.repair.is_listed

    def reach(self, stages: int) -> int:
        stages = min(self.operating.reach(stages), self.repair.reach(stages) + 1)
        pairs = zip(self.operating.stages[:stages], self.repair.stages, strict=False)
        if sum(len(up.log_factors) * len(down.log_factors) for up, down in pairs) > _MOST_STATES:
            raise TooMuchWork
        return stages

    def is_exact(self, stages: int) -> bool:
        return min(self.operating.exact_stages, self.repair.exact_stages) >= stages

    def best_cuts(self, rate: float, stages: int, *, repeats: bool, polish: bool = False) -> list[StageCuts]:
        """The limits that make cost − rate × length least. Values are measured from that of replacing now."""
        costs, found = self.model.costs, []
        # With no trend, a repaired system is a new one that has not been paid for.
        repaired = np.full((1, 1), rate * self.model.replacement.mean - replacement_cost(self.model))
        for stage in reversed(range(stages)):
            if repeats or stage + 1 < stages:
                repair_rate, wait_rate = costs._highest_repair_rate - rate, delay_cost_rate(self.model) - rate
                repair = Cut(*(each.T for each in self.repair.best(stage, repair_rate, repaired.T, polish=polish)))
                due = repair_rate * repair.time + repaired * repair.ends
                wait = self._wait.best(np.array(wait_rate), due, polish=polish) if self._waits else _not_started(due)
                failed = (1 - self._waits) * due + self._waits * (wait_rate * wait.time + due * wait.ends)
                failed = failed @ self.repair.stages[stage].transition
            else:
                repaired = due = failed = np.zeros(self._shape(stage))
                wait = repair = _not_started(failed)
            running = -costs._highest_reward - rate
            operating = self.operating.best(stage, running, costs.failure + failed, polish=polish)
            found.append(StageCuts(operating, wait, repair, (costs.failure + failed, due, repaired)))
            started = running * operating.time + (costs.failure + failed) * operating.ends
            repaired = self.operating.stages[stage].transition.T @ started
        return found[::-1]

    def cuts_of(self, rule: StoppingRule, stages: int) -> list[StageCuts]:
        found = []
        for stage in range(stages):
            limits, up = rule._stages[0 if rule.repeats else stage], self._factors(self.operating, stage)
            operating = self.operating.at(stage, limits[0].at(up, self._factors(self.repair, stage - 1)))
            wait = repair = _not_started(operating.limits)
            if limits[2].limits.any():
                down = self._factors(self.repair, stage)
                wait = self._wait.at(limits[1].at(up, down))
                repair = Cut(*(each.T for each in self.repair.at(stage, limits[2].at(up, down).T)))
            found.append(StageCuts(operating, wait, repair))
        return found

    def means(self, cuts: list[StageCuts], *, repeats: bool) -> RuleMeans:
        """The rule ends at the last stage that matters."""
        repaired, totals, at_stake, listed = np.ones((1, 1)), np.zeros(4), 0.0, []
        floor = max(self.operating.accuracy[1], self.repair.accuracy[1], self._wait.floor)
        for stage, (operating, wait, repair, payoffs) in enumerate(cuts):
            started = self.operating.stages[stage].transition @ repaired
            failed = started * operating.ends
            totals[[0, 3]] += _total(started, operating.time), failed.sum()
            up, before = self._factors(self.operating, stage), self._factors(self.repair, stage - 1)
            is_last = not (repair.limits.any() or wait.limits.any()) or failed.sum() < _NEGLIGIBLE * (not repeats)
            down = before if is_last else self._factors(self.repair, stage)
            if is_last:
                wait = repair = _not_started(failed)
                payoffs = payoffs[0], 0, 0
            else:
                failed = failed @ self.repair.stages[stage].transition.T
            waiting = self._waits * failed
            due = failed - waiting + waiting * wait.ends
            totals[1:3] += _total(due, repair.time), _total(waiting, wait.time)
            repaired = due * repair.ends
            periods = (before, operating, started), (down, wait, waiting), (down, repair, due)
            listed.append(tuple(PeriodLimits(up, factors, cut.limits, chances) for factors, cut, chances in periods))
            for (_, cut, chances), payoff in zip(periods, payoffs, strict=True):
                at_stake += _total(chances, abs(payoff) * (cut.ends + floor))
            if not repaired.any():
                break
        replaced = 1 - float(repaired.sum()) if repeats else 1.0
        return self._priced(StoppingRule(tuple(listed), repeats and replaced < 1), totals, replaced, at_stake)

    def _priced(self, rule: StoppingRule, totals: Floats, replaced: float, at_stake: float) -> RuleMeans:
        model, prices = self.model, unit_costs(self.model)
        length = totals[:3].sum() + replaced * model.replacement.mean
        rate, gross = ((each @ totals + replaced * replacement_cost(model)) / length for each in (prices, abs(prices)))
        tolerance = max(self.operating.accuracy[0], self.repair.accuracy[0], self._wait.tolerance)
        error = tolerance * (gross + abs(rate) + at_stake / length)
        return RuleMeans(rule, *map(float, (rate, gross, error, *totals, length, replaced)))

    def _shape(self, stage: int) -> tuple[int, int]:
        return len(self._factors(self.operating, stage)), len(self._factors(self.repair, stage - 1))

    @staticmethod
    def _factors(lattice: Lattice, stage: int) -> Floats:
        return np.exp(lattice.stages[stage].log_factors) if stage >= 0 else _ONE


def _not_started(like: Floats) -> Cut:
    return Cut(*np.zeros((3, *like.shape)))


def _total(chances: Floats, times: Floats) -> float:
    return float((chances * np.where(chances > 0, times, 0)).sum())
