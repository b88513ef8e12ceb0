"""When the running total of a sequence of periods passes a limit."""

import numpy as np

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.numerics._log_terms import Floats, Terms, log_product, log_tails
from wearout.analytic.numerics._work_limits import Budget
from wearout.analytic.passage._closed_forms import closed_form_passage
from wearout.analytic.passage._inversion import inverted_passage
from wearout.analytic.passage._specification import Measure, Passage, PassageSpec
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
    bounds = np.min(
        _RATES + np.cumsum(stage.log_laplace_bound(_RATES, distinct, limit)[rows], axis=0), axis=1, initial=0
    )
    # A sum can meet a limit at its very least only if its terms have no density.
    reach = limit * (1 + (TIE_SLACK if stage.law.atoms else -TIE_SLACK))
    return np.append(0.0, np.where(np.cumsum(stage.least(u)) > reach, -np.inf, bounds))


def size_bounds(stage: Stage, limit: float, stages: int, measure: Measure) -> Floats:
    """Upper bounds on the logarithm of each stage's measure, given that the stage starts within the limit."""
    longest = stage.log_mean_bound(stage.extremes(stages)[1]) + np.log(stage.law.mean)
    return longest if measure is Measure.STARTED else np.minimum(longest, np.log(limit))


def truncation_point(log_terms: Floats) -> int:
    """How many terms of a series count, given bounds on them all."""
    finite = log_terms[np.abs(log_terms) < np.inf]
    return int(np.sum(log_tails(log_terms) > (finite[0] - 60 if len(finite) else -np.inf)))


def passage(
    stage: Stage,
    limits: Floats,
    measure: Measure,
    log_weights: Floats,
    tolerance: float | None = None,
    budget: Budget | None = None,
) -> Passage:
    """Rows are the stages that have a weight; columns are the limits, which are finite and in ascending order.

    A passage that is only one step of another gives its own ``tolerance``, and a ``budget`` for all such steps.
    """
    if limits[-1] > 1e250 * stage.law.mean or np.any((limits > 0) & (limits < 1e-250 * min(stage.law.mean, 1e50))):
        raise WearoutError("the limit is over 1e250 times longer or shorter than a period: write inf, or 0")
    stages, parts = len(log_weights), []
    tolerance = tolerance or (2e-11 if stage.is_gamma else 1e-7)
    for group in _groups(limits, stage, stages):
        bounds, sizes = chance_bounds(stage, group[-1], stages), size_bounds(stage, group[-1], stages, measure)
        parts.append(
            _solve(PassageSpec(stage, group, measure, log_weights, bounds, sizes, tolerance), budget or Budget())
        )
    return Passage.side_by_side(parts)


def _solve(spec: PassageSpec, budget: Budget) -> Passage:
    if spec.limits[-1] == 0:
        nothing = np.full((spec.stages, len(spec.limits)), -np.inf)
        return Passage(Terms.exact(np.maximum(nothing, spec.log_bounds[1:, None])), Terms.exact(nothing))
    known = closed_form_passage(spec).completed(spec)
    # Past a stage that cannot end within the limit, only that stage's own measure is left.
    possible = int(np.sum(spec.log_bounds[:-1] > -np.inf))
    best = known.improved_by(inverted_passage(spec.first(possible), known.first(possible), budget))
    if error := spec.stage.mean_error + spec.stage.law.mean_error * (spec.measure is Measure.STARTED):
        best = Passage(best.done, best.measured.with_error(best.measured.log_value + np.log(error)))
    return _with_defect(spec, best) if spec.stage.defect else best


def _with_defect(spec: PassageSpec, found: Passage) -> Passage:
    """Each stage may be wrongly described, with a chance that matters only if the other stages end in time."""
    wrong = np.log(spec.stage.defect * np.arange(1, spec.stages + 1))[:, None]
    others = found.done.after(0).after(0).log_most
    sizes = log_product(spec.log_sizes[:, None], others[:-2])
    return Passage(found.done.with_error(wrong + others[1:-1]), found.measured.with_error(wrong + sizes))


def _groups(limits: Floats, stage: Stage, stages: int) -> list[Floats]:
    """Runs of limits close enough together to share a contour."""
    groups, start = [], 0
    while start < len(limits):
        closed_form = stages == 1 and isinstance(stage, DrawnStage) and limits[start] > 0
        end = len(limits) if closed_form else int(np.searchsorted(limits, limits[start] * _WIDEST_RANGE, "right"))
        groups.append(limits[start:end])
        start = end
    return groups
