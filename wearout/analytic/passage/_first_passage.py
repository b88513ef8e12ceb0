"""When the running total of a sequence of periods passes a limit."""

import numpy as np

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.numerics._log_terms import Floats, Terms, log_product, log_tails
from wearout.analytic.numerics._work_limits import Budget
from wearout.analytic.passage._closed_forms import known_directly
from wearout.analytic.passage._inversion import inverted
from wearout.analytic.passage._request import Measure, Passage, Question
from wearout.model import TIE_SLACK, WearoutError

_RATES = 2.0 ** np.arange(0, 21, 1.25)
_WIDEST_RANGE = 3.0


def chance_bounds(stage: Stage, limit: float, stages: int) -> Floats:
    """Upper bounds on log P(Lₙ ≤ limit) for n = 0 … stages: Chernoff's, along the shortest path of factors."""
    if limit == 0:
        instant = stage.law.atoms and stage.law.mean > 0 and isinstance(stage, DrawnStage)
        each = stage.law.log_cdf(np.array(-np.inf)) if instant else -np.inf
        return np.append(0.0, each * np.arange(1, stages + 1))
    u = stage.extremes(stages)[0]
    distinct, rows = np.unique(u, return_inverse=True)
    bounds = np.min(_RATES + np.cumsum(stage.log_discount(_RATES, distinct, limit)[rows], axis=0), axis=1, initial=0)
    # A sum can meet a limit at its very least only if its terms have no density.
    reach = limit * (1 + (TIE_SLACK if stage.law.atoms else -TIE_SLACK))
    return np.append(0.0, np.where(np.cumsum(stage.least(u)) > reach, -np.inf, bounds))


def size_bounds(stage: Stage, limit: float, stages: int, measure: Measure) -> Floats:
    """Upper bounds on the logarithm of each stage's measure, given that the stage starts within the limit."""
    longest = stage.log_mean_bound(stage.extremes(stages)[1]) + np.log(stage.law.mean)
    return longest if measure is Measure.STARTED else np.minimum(longest, np.log(limit))


def horizon(log_terms: Floats) -> int:
    """How many terms of a series count, given bounds on them all."""
    finite = log_terms[np.abs(log_terms) < np.inf]
    return int(np.sum(log_tails(log_terms) > (finite[0] - 60 if len(finite) else -np.inf)))


def passage(
    stage: Stage,
    limits: Floats,
    measure: Measure,
    log_weights: Floats,
    goal: float | None = None,
    budget: Budget | None = None,
) -> Passage:
    """Rows are the stages that have a weight; columns are the limits, which are finite and in ascending order.

    A passage that is only one step of another gives its own ``goal``, and a ``budget`` for all such steps.
    """
    if limits[-1] > 1e250 * stage.law.mean or np.any((limits > 0) & (limits < 1e-250 * min(stage.law.mean, 1e50))):
        raise WearoutError("the limit is over 1e250 times longer or shorter than a period: write inf, or 0")
    stages, parts = len(log_weights), []
    goal = goal or (2e-11 if stage.is_gamma else 1e-7)
    for group in _groups(limits, stage, stages):
        bounds, sizes = chance_bounds(stage, group[-1], stages), size_bounds(stage, group[-1], stages, measure)
        parts.append(_answer(Question(stage, group, measure, log_weights, bounds, sizes, goal), budget or Budget()))
    return Passage.side_by_side(parts)


def _answer(question: Question, budget: Budget) -> Passage:
    if question.limits[-1] == 0:
        nothing = np.full((question.stages, len(question.limits)), -np.inf)
        return Passage(Terms.exact(np.maximum(nothing, question.log_bounds[1:, None])), Terms.exact(nothing))
    known = known_directly(question).completed(question)
    # Past a stage that cannot end within the limit, only that stage's own measure is left.
    possible = int(np.sum(question.log_bounds[:-1] > -np.inf))
    best = known.or_better(inverted(question.first(possible), known.first(possible), budget))
    if error := question.stage.mean_error + question.stage.law.mean_error * (question.measure is Measure.STARTED):
        best = Passage(best.done, best.measured.blurred(best.measured.log_value + np.log(error)))
    return _with_defect(question, best) if question.stage.defect else best


def _with_defect(question: Question, found: Passage) -> Passage:
    """Each stage may be wrongly described, with a chance that matters only if the other stages end in time."""
    wrong = np.log(question.stage.defect * np.arange(1, question.stages + 1))[:, None]
    others = found.done.after(0).after(0).log_most
    sizes = log_product(question.log_sizes[:, None], others[:-2])
    return Passage(found.done.blurred(wrong + others[1:-1]), found.measured.blurred(wrong + sizes))


def _groups(limits: Floats, stage: Stage, stages: int) -> list[Floats]:
    """Runs of limits close enough together to share a contour."""
    groups, start = [], 0
    while start < len(limits):
        closed_form = stages == 1 and isinstance(stage, DrawnStage) and limits[start] > 0
        end = len(limits) if closed_form else int(np.searchsorted(limits, limits[start] * _WIDEST_RANGE, "right"))
        groups.append(limits[start:end])
        start = end
    return groups
