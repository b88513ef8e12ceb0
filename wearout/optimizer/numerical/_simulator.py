"""Simulating the policies of a search, and remembering those that cannot be played."""

import math
from dataclasses import dataclass, field

from wearout.model import WearoutError
from wearout.optimizer.numerical._question import Point, Question
from wearout.optimizer.numerical._surface import Surface, Value
from wearout.sim import CycleError, NoCycleError, Simulation, simulate

NOISE = 0.05
"""Policies on the same cycles differ by far less than their standard errors. This share of one counts as no gain."""
_MOST_EVENTS = 100_000
_PILOT_CYCLES = 4
_MOST_MISTAKES = 4


@dataclass
class Simulator:
    question: Question
    threads: int
    events: dict[Point, float] = field(default_factory=dict)
    """In a cycle, by a pilot run."""
    refused: dict[Point, Value] = field(default_factory=dict)
    _too_long: list[Point] = field(default_factory=list)
    mistakes: dict[Point, str] = field(default_factory=dict)
    """Policies under which the cycle itself went wrong, as by an index out of range."""

    def surface(self, cycles: int, events: float, seed: int, caution: float) -> Surface:
        """All on one seed, with fewer cycles where each has over ``events``.

        An availability counts as ``caution`` standard errors lower than its estimate.
        """
        question, floor = self.question, self.question.min_availability or 0.0

        def value(point: Point) -> Value:
            if not self.can_play(point):
                return self.refused[point]
            # In a few large steps, as neighbours must share their cycles.
            thinning = 4 ** max(math.ceil(math.log(self.events[point] / events, 4)), 0)
            run = self.run(point, max(cycles // thinning, 30), seed)
            if run is None:
                return self.refused[point]
            noise, spread = (each if each < math.inf else 0.0 for each in (run.stderr, run.availability_stderr))
            shift = caution * spread * (question.criteria.objective == "cost")
            return Value(run.cost_rate, NOISE * noise, run.availability - shift, NOISE * spread)

        return Surface(question.axes, value, question.criteria.objective, floor, is_noisy=True)

    def can_play(self, point: Point) -> bool:
        if point not in self.events and point not in self.refused:
            # A cycle that never ends is slow to refuse, and raising a limit further will not end it.
            if shorter := next((each for each in self._too_long if _at_most(each, point)), None):
                self.refused[point] = self.refused[shorter]
            elif pilot := self.run(point, _PILOT_CYCLES, 0):
                self.events[point] = max(pilot.events / pilot.cycles, 1)
                if self.events[point] > _MOST_EVENTS:
                    self._refuse(point, f"a cycle under {pilot.policy} has over {_MOST_EVENTS:,} events")
        return point not in self.refused

    def run(self, point: Point, cycles: int, seed: int) -> Simulation | None:
        model = self.question.model
        try:
            policy = self.question.checked_policy(point)
        except WearoutError as error:
            self.refused[point] = Value(problem=str(error), is_barred=True)
            return None
        try:
            keywords = self.question.criteria.keywords
            return simulate(model, policy, cycles=cycles, seed=seed, threads=self.threads, progress=False, **keywords)
        except WearoutError as error:
            if isinstance(error, CycleError) and not isinstance(error, NoCycleError):
                self.mistakes[point] = str(error)
                if len(self.mistakes) >= _MOST_MISTAKES and not self.events:
                    raise
            self._refuse(point, str(error))
            return None

    def _refuse(self, point: Point, problem: str) -> None:
        self.refused[point] = Value(problem=problem)
        playable = [each for each in self.events if each not in self.refused]
        if any(_at_most(each, point) for each in playable) and not any(_at_most(point, each) for each in playable):
            self._too_long.append(point)


def _at_most(first: Point, second: Point) -> bool:
    return all(a <= b for a, b in zip(first, second, strict=True))
