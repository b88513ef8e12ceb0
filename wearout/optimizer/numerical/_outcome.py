"""What either search finds."""

import math
from dataclasses import dataclass
from typing import Any

from wearout.model import WearoutError
from wearout.optimizer.exact._objective import Range
from wearout.optimizer.numerical._question import Point, Question
from wearout.optimizer.numerical._surface import Surface, Value


@dataclass(frozen=True)
class Outcome:
    point: Point
    value: Value
    ranges: dict[str, Range]
    baseline: Point | None
    baseline_cost_rate: float | None
    saving: float | None
    warnings: tuple[str, ...]
    simulated: dict[str, Any]
    """The attributes that an optimum has only if it was found by simulation."""


def require_some(question: Question, surface: Surface, best: Point) -> None:
    """Say why, if no policy has a value and meets the floor."""
    if surface.score(best) < math.inf:
        return
    known = [each for each in surface.values.values() if not each.problem]
    if not known:
        # The middle of the range says more about the cause than 0 or infinity does.
        inner = [value for point, value in surface.values.items() if all(0 < each < math.inf for each in point)]
        problem = (inner or [surface[best]])[min(len(inner), 20) // 2].problem
        raise WearoutError(f"no policy {question.family} has a cost rate: {problem}" if best else problem)
    if not surface.min_availability:
        raise WearoutError(f"every policy {question.family} has an infinite cost rate")
    raise floor_not_met(question.family, surface.min_availability, max(each.availability or 0 for each in known))


def floor_not_met(family: object, floor: float, highest: float) -> WearoutError:
    return WearoutError(
        f"no policy {family} has an availability of {floor:g} or more; the highest found is {highest:.4g}: "
        "lower the floor, or try another family"
    )


def require_a_cycle(question: Question, surface: Surface, best: Point) -> None:
    """Refuse a least score that is only approached as a variable tends to 0."""
    for k, axis in enumerate(surface.axes):
        if axis.is_count or axis.low != 0 or not 0 < best[k] < math.inf:
            continue
        zero, least, *_ = (*surface.line(best, k), best)
        if zero[k] == 0 and surface[zero].problem and least[k] < axis.fine[1] and not surface.beats(best, least):
            raise WearoutError(
                f"policy {question.family} has no optimum to report: it gets better all the way to {axis.name}=0, "
                f"where there is no cycle. Give replacing a cost or a time, or bound it, as in '{axis.name}=1..inf'"
            )


def remarks(surface: Surface, best: Point, *, with_gaps: bool = True) -> list[str]:
    """Warnings about a best point that lies at a bound, or beside policies that have no value."""
    found = []
    for k, axis in enumerate(surface.axes):
        line = surface.line(best, k)
        if best[k] in (axis.low, axis.high) and best[k] not in (0, axis.is_count, math.inf) and axis.low < axis.high:
            found.append(f"{axis.name} is at its bound of {best[k]:g}, and a value beyond it may be better")
        known = [i for i, each in enumerate(line) if not surface[each].problem and each[k] < math.inf]
        first, last = (min(known[0], max(line.index(best) - 1, 1)), known[-1]) if known else (0, 0)
        gaps = [each for each in line[first:last] if surface[each].problem and not surface[each].is_barred]
        if with_gaps and gaps and best[k] < math.inf:
            found.append(f"some policies were left out, such as {axis.name}={gaps[0][k]:g}: {surface[gaps[0]].problem}")
    if surface.objective == "availability" and surface.raw_score(best) == 0:
        found.append("the system is never down under this policy, and others may do as well at less cost")
    return found
