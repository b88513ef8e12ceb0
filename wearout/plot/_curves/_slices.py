"""Values around the best policy of a cycle, or of any model under a criterion: by formula, or else simulated."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wearout.common._arguments import checked_seed, checked_threads, whole
from wearout.common._errors import quoted
from wearout.common._warnings import silenced
from wearout.model import MAX_FAILURES, Model, WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleFamily, CycleModel
from wearout.optimizer import Optimum, optimize
from wearout.optimizer.numerical._by_formula import formula_value
from wearout.optimizer.numerical._question import Point, Question
from wearout.plot import _labels as labels
from wearout.plot._curves._exact import LIMITS_SHOWN, checked_limits
from wearout.plot._frame import Floats

_MOST_COUNTS = 200
_MOST_EVENTS = 2000
"""In a cycle that is simulated only to be drawn."""


def is_sliced(best: Any) -> bool:
    """Whether the built-in model's exact long-run curves will not do for this optimum."""
    return isinstance(best, Optimum) and bool(best.method != "exact" or best._criterion() or best.objective != "cost")


class Slices:
    """The family's first searched variables move, and the rest stay at their best."""

    def __init__(self, model: Model | CycleModel, policy: Any, optimum: Any, moving: int, seed: int) -> None:
        if optimum is not None and not isinstance(optimum, Optimum):
            raise WearoutError(f"optimum must be a result of wearout.optimize, not {quoted(optimum)}")
        criteria = Criteria(optimum.discount, optimum.horizon, optimum.objective) if optimum else Criteria()
        question = Question.of(model, optimum.family if optimum and policy is None else policy, criteria)
        if optimum and str(question.family) != optimum.family:
            raise WearoutError(
                f"optimum must be a result of wearout.optimize for {question.family}, not {optimum.family}"
            )
        self._seed = checked_seed(seed)
        if not question.axes and isinstance(family := question.family, CycleFamily):
            searched = dict.fromkeys(each.name for each in family.variables[:moving])
            fixed = {name: value for name, value in family.fixed.items() if name not in searched}
            question, optimum = replace(question, family=replace(family, fixed=fixed, searched=searched)), None
        if len(question.axes) < moving:
            advice = "for one, use cost_curve" if question.axes else "leave one open, as in 'T' or 'N'"
            raise WearoutError(f"this plot needs {'two variables' if moving > 1 else 'a variable'} to search: {advice}")
        self.best = optimum or optimize(model, str(question.family), seed=self._seed, **criteria.keywords)
        self.question, self.axes, self.point = question, question.axes[:moving], question.point(self.best.policy)
        self.is_exact, self.of_cost = self.best.method == "exact", criteria.objective == "cost"
        self.least = self.best.cost_rate if self.of_cost else 1 - self.best.availability

    @property
    def quantity(self) -> str:
        """Always one that is best when least."""
        criterion = self.best._criterion()
        return labels.COST_RATE + f", {criterion}" * bool(criterion) if self.of_cost else "share of time spent down"

    def places(self, k: int, n_max: Any, limits: Any) -> Floats:
        """Even steps to well past the best value, within any bounds."""
        axis, best = self.axes[k], self.point[k]
        if axis.is_count:
            last = max(axis.low + 29 if best == math.inf else 2 * best + 2, axis.low + 9)
            last = min(last, axis.high) if n_max is None else whole("n_max", n_max, MAX_FAILURES)
            return np.unique(np.linspace(axis.low, max(last, axis.low + 1), _MOST_COUNTS).round())
        if limits is not None and all(each.is_count for each in self.axes[:k]):
            return checked_limits(limits)
        if 0 < axis.high - axis.low < math.inf:
            return np.linspace(axis.low, axis.high, LIMITS_SHOWN + 1)[int(axis.low == 0) :]
        scale = abs(best) if 0 < abs(best) < math.inf else max(axis.scales.sizes)
        if best == math.inf:
            scale = max(scale, self.best.ranges.get(axis.name, (0,))[0] / 2)
        low = max(axis.low, -3 * scale)
        return np.linspace(low, max(low, 0) + 3 * scale, LIMITS_SHOWN + 1)[1:]

    def label(self, k: int) -> str:
        name = self.axes[k].name
        if isinstance(self.question.model, Model):
            return labels.FAILURES if name == "N" else labels.LIMITS[name]
        return labels.literal(name)

    def exact(self, leading: Sequence[Point]) -> Floats:
        with silenced():
            values = list(map(partial(formula_value, self.question), self.completed(leading)))
        found = [each.cost_rate if self.of_cost else 1 - (each.availability or math.nan) for each in values]
        return np.array([each if math.isfinite(each) else math.nan for each in found])

    def simulated(self, leading: Sequence[Point], cycles: int) -> Floats:
        """Rows of estimates and the ends of their 95% intervals, on common random numbers. NaN where there is none."""
        from wearout.optimizer.numerical._simulator import Simulator

        simulator, points = Simulator(self.question, checked_threads(None)), self.completed(leading)
        cycles, rows = whole("cycles", cycles, 10**9), np.full((len(points), 3), np.nan)
        longest = max(_MOST_EVENTS, 10 * simulator.events[self.point] if simulator.can_play(self.point) else 0)
        for row, point in zip(rows, points, strict=True):
            is_quick = simulator.can_play(point) and simulator.events[point] <= longest
            if run := is_quick and simulator.run(point, cycles, self._seed):
                down, spread = 1 - run.availability, 1.96 * run.availability_stderr
                row[:] = (run.cost_rate, *run.interval) if self.of_cost else (down, down - spread, down + spread)
                row[1:] = np.nan if run.warnings else row[1:]
        return rows.T

    def completed(self, leading: Sequence[Point]) -> list[Point]:
        """With the other variables at their best."""
        return [(*each, *self.point[len(each) :]) for each in leading]
