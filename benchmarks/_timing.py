"""Timing in turns, so that a machine's changes of pace fall on all contenders alike."""

import itertools
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

ROUNDS = 7
_nudges = itertools.count(1)


@dataclass(frozen=True)
class Figure:
    """The median of some rounds, and their range."""

    name: str
    unit: str
    median: float
    low: float
    high: float
    rounds: int

    @classmethod
    def of(cls, name: str, unit: str, values: Iterable[float]) -> "Figure":
        values = [float(value) for value in values]
        return cls(name, unit, statistics.median(values), min(values), max(values), len(values))

    def __str__(self) -> str:
        median, low, high = (f"{x:,.0f}" if x >= 1000 else f"{x:.3g}" for x in (self.median, self.low, self.high))
        return f"{self.name:<66}{median:>8} {self.unit:<11} ({low} to {high})"


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work(*arguments, **options)
    return time.perf_counter() - began, result


def nudge() -> float:
    """A factor just above 1 that is new each time, so that no cache answers a call."""
    return 1 + 1e-9 * next(_nudges)


def in_turns(contenders: Mapping[str, Callable[[int], float]], rounds: int = ROUNDS) -> dict[str, list[float]]:
    """Each contender's figure for each round, given the round's seed. A first round warms up, and is dropped."""
    table = [[measure(seed) for measure in contenders.values()] for seed in range(rounds + 1)]
    return {name: [figures[place] for figures in table[1:]] for place, name in enumerate(contenders)}


def ratio(name: str, tops: list[float], bottoms: list[float]) -> Figure:
    return Figure.of(name, "×", (top / bottom for top, bottom in zip(tops, bottoms, strict=True)))
