"""A winner held against its rivals on cycles that had no part in choosing it."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any

from wearout.model import WearoutError
from wearout.optimizer.numerical._outcome import Outcome
from wearout.optimizer.numerical._question import Point, Question
from wearout.optimizer.numerical._surface import Value
from wearout.sim import simulate_grid

_FALSE_ALARMS = 0.05
_TWO_SIDED = 1.96


def confirmed(
    question: Question,
    best: Point,
    rivals_of: Callable[[Point], list[Point]],
    cycles: int,
    seeds: Sequence[int],
    threads: int | None,
) -> Outcome:
    """A winner that proves worse than a rival, or no better than a simpler one, gives way; then all is run afresh."""
    earlier: list[Point] = []
    for seed in seeds:
        trial = _Trial(question, best, [*rivals_of(best), *earlier], cycles, seed, threads)
        successor = trial.successor(earlier)
        if successor is None:
            return trial.outcome(())
        earlier.append(best)
        best = successor
    doubt = f"the winner was not confirmed: {question.policy(best)} did better on the last cycles; use more cycles"
    return trial.outcome((doubt,))


class _Trial:
    def __init__(
        self, question: Question, best: Point, rivals: list[Point], cycles: int, seed: int, threads: int | None
    ) -> None:
        self._question, self._best = question, best
        policies = {point: question.policy(point) for point in (best, *rivals)}
        keywords = question.criteria.keywords
        while True:
            try:
                grid = simulate_grid(
                    question.model,
                    policies.values(),
                    cycles=cycles,
                    seed=seed,
                    threads=threads,
                    progress=False,
                    **keywords,
                )
                break
            except WearoutError as error:
                # A rare cycle may never end under a rival that its pilot run let through.
                faulty = [point for point, policy in policies.items() if policy == getattr(error, "policy", None)]
                if not faulty or faulty == [best]:
                    raise
                del policies[faulty[0]]
        self._grid, self._policies = grid, policies
        self._runs = {point: grid[policy] for point, policy in policies.items()}
        # How much worse than the winner each rival that meets the floor is, with the standard error of that.
        self._excess = {point: self._worse_by(point) for point in policies if point != best and self._meets(point, 0)}

    def _worse_by(self, point: Point) -> tuple[float, float]:
        objective = self._question.criteria.objective
        gap = self._grid.difference(self._policies[point], self._policies[self._best], of=objective)
        return gap.value * (1 if objective == "cost" else -1), gap.stderr

    def _meets(self, point: Point, caution: float) -> bool:
        run, floor = self._runs[point], self._question.min_availability
        return not floor or run.availability - (caution and caution * run.availability_stderr) >= floor * (1 - 1e-15)

    def successor(self, earlier: list[Point]) -> Point | None:
        surely_allowed = {point: each for point, each in self._excess.items() if self._meets(point, _TWO_SIDED)}
        if not self._meets(self._best, 0):
            return min(surely_allowed, key=surely_allowed.__getitem__, default=None)
        # All the comparisons together unseat a true winner at most once in twenty.
        critical = NormalDist().inv_cdf(1 - _FALSE_ALARMS / max(len(surely_allowed), 2))
        if better := [point for point, (gap, stderr) in surely_allowed.items() if gap < -critical * stderr]:
            return min(better, key=surely_allowed.__getitem__)
        simpler = [
            point
            for point, (gap, stderr) in surely_allowed.items()
            if point.count(math.inf) > self._best.count(math.inf) and point not in earlier
            if gap <= (_TWO_SIDED * stderr if stderr < math.inf else 1e-9 * abs(self._runs[point].cost_rate))
        ]
        return max(simpler, key=lambda point: point.count(math.inf), default=None)

    def outcome(self, warnings: tuple[str, ...]) -> Outcome:
        run, never = self._runs[self._best], (math.inf,) * len(self._best)
        if not self._meets(self._best, _TWO_SIDED):
            warnings += ("the cycles do not show for certain that the floor on availability is met; use more cycles",)
        ties = sorted(point for point, (gap, stderr) in self._excess.items() if gap <= _TWO_SIDED * stderr)
        simulated: dict[str, Any] = {"method": "simulation", "stderr": run.stderr, "interval": run.interval}
        simulated |= {"cycles": run.cycles, "ties": tuple(self._policies[point] for point in ties)}
        value = Value(run.cost_rate, run.interval[1] - run.cost_rate, run.availability)
        warnings += run.warnings
        if never not in self._runs:
            return Outcome(self._best, value, {}, None, None, None, warnings, simulated)
        rate = self._runs[never].cost_rate
        return Outcome(self._best, value, {}, never, rate, rate - run.cost_rate, warnings, simulated)
