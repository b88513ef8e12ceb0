"""Whether a variable is best left infinite, also where a formula has no value at infinity itself."""

import itertools
import math

from wearout.model import WearoutError
from wearout.optimizer.numerical._line import line_minimum
from wearout.optimizer.numerical._question import Point, Question
from wearout.optimizer.numerical._surface import Surface, Value, moved

_AGREEMENT = 0.1
"""Two extrapolations must agree to this share of the distance that is left to the limit."""


def never_where_best(question: Question, surface: Surface, best: Point) -> tuple[Point, Point, Value, list[str]]:
    """The point to report, a computed point that is or approaches it, its value, and any warnings."""
    open_ended = [k for k, axis in enumerate(surface.axes) if axis.high == math.inf]
    for size in range(min(len(open_ended), 4), 0, -1):
        for chosen in itertools.combinations(open_ended, size):
            simpler = tuple(math.inf if k in chosen else value for k, value in enumerate(best))
            best = best if surface.beats(best, simpler) else simpler
    point, value, warnings = best, surface[best], []
    for k in open_ended:
        if best[k] == math.inf:
            continue
        line_minimum(surface, best, k)
        *finite, end = surface.line(best, k)
        known = [each for each in finite if not surface[each].problem]
        last, name = known[-1], surface.axes[k].name
        if surface.beats(best, last) or any(surface[each].is_barred for each in finite if each[k] > last[k]):
            continue
        is_level = len(known) > 1 and not surface.beats(last, known[-2]) and last[k] > 1.2 * known[-2][k]
        if not surface[end].problem:
            if last == best and not is_level:
                raise _out_of_reach(question, name, last[k])
            continue
        if not is_level:
            if not (limit := _extrapolated(surface, last, k)):
                raise _out_of_reach(question, name, last[k])
            best, value = last, limit
            warnings.append(
                f"it still gets better at {name}={last[k]:g}, which is as far as the formula was followed, and there "
                f"is no value at {name}=inf; the result is extrapolated, and a larger finite {name} is not ruled out"
            )
        point = moved(point, k, math.inf)
    return point, best, value, warnings


def distrust_false_limits(surface: Surface, best: Point) -> list[str]:
    """Drop a value at infinity that lies below where the finite values level off, as a failed quadrature's may."""
    for k, axis in enumerate(surface.axes):
        if best[k] < math.inf or surface[best].problem:
            continue
        line_minimum(surface, best, k)
        known = [each for each in surface.line(best, k)[:-1] if not surface[each].problem]
        last, least = list(map(surface.raw_score, known[-3:])), surface.raw_score(best)
        if len(last) == 3 and last[-1] - least > 1e-4 * abs(least) + 1e6 * (max(last) - min(last)):
            problem = f"the formula levels off as {axis.name} grows, but gives another value at {axis.name}=inf"
            surface.values[best] = Value(problem=problem)
            return [f"{problem}, which was left out"]
    return []


def _extrapolated(surface: Surface, last: Point, k: int) -> Value | None:
    """By Aitken's method on doubling values, which is exact for an approach as any power of the variable."""
    axis = surface.axes[k]
    top = last[k] - last[k] % 8 if axis.is_count else last[k]
    values = [surface[moved(last, k, axis.clipped(top / 2**halvings))] for halvings in (3, 2, 1, 0)]
    rate, error = _limit([each.cost_rate for each in values])
    share, share_error = _limit([math.nan if each.availability is None else each.availability for each in values])
    if math.isnan(rate) or (surface.objective != "cost" and math.isnan(share)) or share < surface.min_availability:
        return None
    return Value(rate, error + values[-1].error, None if math.isnan(share) else min(max(share, 0), 1), share_error)


def _limit(terms: list[float]) -> tuple[float, float]:
    """NaN unless the steps shrink steadily."""
    first, second, third = (b - a for a, b in itertools.pairwise(terms))
    if abs(third) <= 1e-9 * abs(terms[-1]):
        return terms[-1], 10 * abs(third)
    if not (first and second and 0 < second / first < 0.99 and 0 < third / second < 0.99):
        return math.nan, math.nan
    earlier, later = terms[2] + second**2 / (first - second), terms[3] + third**2 / (second - third)
    if abs(later - earlier) > _AGREEMENT * max(abs(later - terms[3]), abs(third)):
        return math.nan, math.nan
    # Successive estimates close in no faster than the terms themselves are seen to.
    error = 2 * abs(later - earlier) / (1 - third / second) + 1e-9 * abs(terms[3])
    return (0.0, error + abs(later)) if abs(later) < error else (later, error)


def _out_of_reach(question: Question, name: str, last: float) -> WearoutError:
    return WearoutError(
        f"policy {question.family} has no optimum to report: it still gets better at {name}={last:g}, which is as far "
        f"as the formula was followed. Fix {name}, or bound it, as in '{name}=1..{last:g}'"
    )
