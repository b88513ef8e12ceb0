"""When the running total of a sequence of periods passes a limit."""

import numpy as np

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.numerics._log_terms import Floats, Terms, log_product
from wearout.analytic.numerics._work_limits import Budget
from wearout.analytic.passage._bounds import chance_bounds, size_bounds
from wearout.analytic.passage._closed_forms import closed_form_passage
from wearout.analytic.passage._inversion import inverted_passage, is_accurate
from wearout.analytic.passage._shared_contours import DAMPINGS, can_share, shared_passage
from wearout.analytic.passage._specification import Measure, Passage, PassageSpec
from wearout.model import WearoutError

_WIDEST_RANGE = 3.0


def passage(
    stage: Stage,
    limits: Floats,
    measure: Measure | None,
    log_weights: Floats,
    tolerance: float | None = None,
    budget: Budget | None = None,
) -> Passage:
    """Rows are the stages that have a weight; columns are the limits, which are finite and in ascending order.

    With no ``measure``, only ``done`` is wanted.
    A passage that is only one step of another gives its own ``tolerance``, and a ``budget`` for all such steps.
    """
    if limits[-1] > 1e250 * stage.law.mean or np.any((limits > 0) & (limits < 1e-250 * min(stage.law.mean, 1e50))):
        raise WearoutError("the limit is over 1e250 times longer or shorter than a period: write inf, or 0")
    stages, some_measure = len(log_weights), measure or Measure.WITHIN
    tolerance = tolerance or (2e-11 if stage.is_gamma else 1e-7)

    if budget or _is_closed_form(stage, stages) or not can_share(stage, limits, stages):
        return _by_groups(stage, limits, some_measure, log_weights, tolerance, budget)
    found = shared_passage(stage, limits, measure, stages, DAMPINGS[0])
    log_size = size_bounds(stage, limits[0], 1, some_measure)[0]
    missed = ~is_accurate(found, log_weights, log_size, tolerance)
    for damping in DAMPINGS[1:] if missed.any() else ():
        # Damping finds the digits of small chances. An error that is large in itself needs a wider band.
        small = missed & (found.done.log_error.max(axis=0) < np.log(tolerance))
        if small.any():
            found = found.with_columns(small, shared_passage(stage, limits[small], measure, stages, damping))
            missed = ~is_accurate(found, log_weights, log_size, tolerance)
    if not missed.any():
        return found
    return found.with_columns(missed, _by_groups(stage, limits[missed], some_measure, log_weights, tolerance, None))


def _by_groups(
    stage: Stage, limits: Floats, measure: Measure, log_weights: Floats, tolerance: float, budget: Budget | None
) -> Passage:
    stages, parts = len(log_weights), []
    for group in _groups(limits, stage, stages):
        bounds, sizes = chance_bounds(stage, group[-1], stages), size_bounds(stage, group[-1], stages, measure)
        parts.append(
            _solve(PassageSpec(stage, group, measure, log_weights, bounds, sizes, tolerance), budget or Budget())
        )
    return Passage.side_by_side(parts)


def _is_closed_form(stage: Stage, stages: int) -> bool:
    return stages == 1 and isinstance(stage, DrawnStage)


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
        closed_form = _is_closed_form(stage, stages) and limits[start] > 0
        end = len(limits) if closed_form else int(np.searchsorted(limits, limits[start] * _WIDEST_RANGE, "right"))
        groups.append(limits[start:end])
        start = end
    return groups
