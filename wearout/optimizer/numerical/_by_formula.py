"""The best policy by a formula: search, decide between a finite value and never, and round."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from functools import partial

from wearout.analytic import Inaccurate, NoFormula, evaluate
from wearout.common._warnings import silenced
from wearout.model import WearoutError
from wearout.optimizer.exact._objective import LEAST_GAIN
from wearout.optimizer.exact._refinement import rounded
from wearout.optimizer.numerical._line import line_minimum
from wearout.optimizer.numerical._minimum import local_minima
from wearout.optimizer.numerical._never import distrust_false_limits, never_where_best
from wearout.optimizer.numerical._outcome import Outcome, remarks, require_a_cycle, require_some
from wearout.optimizer.numerical._question import Point, Question
from wearout.optimizer.numerical._ranges import near_range
from wearout.optimizer.numerical._surface import Surface, Value, moved

_SPREAD = 1e-4
"""Of the three points through which a parabola places a smooth minimum."""


def by_formula(question: Question, *, brief: bool = False) -> Outcome:
    """Raises ``NoFormula`` where simulation must do instead. A ``brief`` outcome has no ranges and no baseline."""
    surface = Surface(
        question.axes, partial(formula_value, question), question.criteria.objective, question.min_availability or 0.0
    )
    # Far from the best policy a formula may overflow, or its quadrature complain.
    with silenced():
        best = local_minima(surface)[0]
        if doubts := distrust_false_limits(surface, best):
            best = local_minima(surface)[0]
        allowed = [each.problem for each in surface.values.values() if not each.is_barred]
        if any(isinstance(each, _OutOfReach) for each in allowed) and all(allowed):
            raise NoFormula(next(each for each in allowed if isinstance(each, _OutOfReach)))
        require_some(question, surface, best)
        for k in range(len(best)):
            best = found if surface.beats(found := line_minimum(surface, best, k), best) else best
        point, best, value, limits = never_where_best(question, surface, best)
        require_a_cycle(question, surface, best)
        warnings = [*doubts, *limits, *remarks(surface, best)]
        for k, axis in enumerate(surface.axes):
            if not axis.is_count and point[k] not in (axis.low, axis.high):
                best = _fit_to_print(surface, best, k)
                point = moved(point, k, best[k])
                warnings += _jump_warning(surface, best, k)
        value = surface[best] if point == best else value
        if brief:
            return Outcome(point, value, {}, None, None, None, tuple(warnings), {})
        ranges = {}
        for k, axis in enumerate(surface.axes):
            least = value.cost_rate if surface.objective == "cost" else surface.score(best)
            if span := near_range(surface, best, k, least):
                ranges[axis.name] = span[0], max(span[1], point[k])
        return Outcome(
            point, value, ranges, *_baseline(surface, point, value), (*warnings, *_from_zero(surface, best)), {}
        )


class _OutOfReach(str):
    """The problem of a policy that is past a formula's limits of work or accuracy."""


def formula_value(question: Question, point: Point) -> Value:
    try:
        policy = question.checked_policy(point)
    except WearoutError as error:
        return Value(problem=str(error), is_barred=True)
    try:
        result = evaluate(question.model, policy, **question.criteria.keywords)
    except Inaccurate as error:
        return Value(problem=_OutOfReach(error))
    except NoFormula as error:
        # The formula may lack only the limit, which can be extrapolated.
        if math.inf in point:
            return Value(problem=_OutOfReach(error))
        raise
    except WearoutError as error:
        return Value(problem=str(error))
    if question.needs_availability and result.availability is None:
        if math.inf in point or result.cost_rate == math.inf:
            return Value(problem=_OutOfReach("the formula gives no availability"))
        raise NoFormula("the formula gives no availability")
    if result.cost_rate == -math.inf:
        return Value(problem=f"the formula gives -inf under {policy}")
    bound = result.error if result.error and result.error < math.inf else 0.0
    share = min(bound / abs(result.cost_rate), 1e-6) if result.cost_rate else 0.0
    return Value(result.cost_rate, bound, result.availability, share * (1 - (result.availability or 0)))


def _fit_to_print(surface: Surface, best: Point, k: int) -> Point:
    """The vertex of a smooth dip, or else the shortest decimal that ties."""
    axis, x, least = surface.axes[k], best[k], surface.score(best)
    step = _SPREAD * axis.size(x)
    left, right = (surface.score(moved(best, k, axis.clipped(x + sign * step))) - least for sign in (-1, 1))
    tried = [rounded(x, digits, way) for digits in range(1, 14) for way in (ROUND_FLOOR, ROUND_CEILING)]
    tried = [each for each in dict.fromkeys(tried) if abs(each - x) < 10 * step]
    if 0 < left + right < 1e3 * _SPREAD**2 * abs(least):
        tried.insert(0, rounded(x + step * (left - right) / (left + right) / 2, 8))
    points = (moved(best, k, axis.clipped(each)) for each in tried)
    return next((each for each in points if surface.score(each) <= least + LEAST_GAIN * abs(least)), best)


def _jump_warning(surface: Surface, best: Point, k: int) -> list[str]:
    axis, least = surface.axes[k], surface.raw_score(best)
    for side, sign in (("below", -1), ("above", 1)):
        beside = moved(best, k, axis.clipped(best[k] + sign * 1e-7 * axis.size(best[k])))
        if surface.raw_score(beside) > least + 1e-4 * abs(least) + surface.margin(best) and least:
            what, to = "cost rate", surface[beside].cost_rate
            if surface.objective != "cost":
                what, to = "availability", 1 - surface.raw_score(beside)
            return [f"the {what} jumps to {to:.6g} just {side} this {axis.name}, so do not round it that way"]
    return []


def _baseline(surface: Surface, point: Point, value: Value) -> tuple[Point | None, float | None, float | None]:
    """Every searched variable at infinity, if that has a finite cost rate."""
    never = (math.inf,) * len(point)
    other = value if point == never else surface[never]
    if not math.isfinite(other.cost_rate):
        return None, None, None
    return never, other.cost_rate, other.cost_rate - value.cost_rate


def _from_zero(surface: Surface, best: Point) -> list[str]:
    """A formula may give a number for a count of 0 that means nothing, so 0 is only pointed out."""
    return [
        f"{axis.name}=0 does better by the formula; if it is a policy, search '{axis.name}=0..inf'"
        for k, axis in enumerate(surface.axes)
        if axis.is_count and (best[k], axis.high) == (1, math.inf) and surface.beats(moved(best, k, 0), best)
    ]
