"""When the running total of a sequence of periods passes a limit."""

import math

import numpy as np

from wearout.analytic._direct import known_directly
from wearout.analytic._inversion import inverted
from wearout.analytic._means import mean_bounds, mean_terms
from wearout.analytic._question import Measure, Passage, Question
from wearout.analytic._stages import DrawnStage, Stage, stage_of
from wearout.analytic._terms import Floats, Terms, log_tails
from wearout.model import TIE_SLACK, Periods, WearoutError

_RATES = 2.0 ** np.arange(0, 21, 1.25)
_WIDEST_RANGE = 3.0


def chance_bounds(stage: Stage, limit: float, stages: int) -> Floats:
    """Upper bounds on log P(Lₙ ≤ limit) for n = 0 … stages: Chernoff's, along the shortest path of factors."""
    if limit == 0:
        return np.append(0.0, np.full(stages, -np.inf))
    u = stage.extremes(stages)[0]
    distinct, rows = np.unique(u, return_inverse=True)
    bounds = np.min(_RATES + np.cumsum(stage.log_discount(_RATES, distinct, limit)[rows], axis=0), axis=1, initial=0)
    # A sum can meet a limit at its very least only if its terms are constant.
    reach = limit * (1 + (TIE_SLACK if stage.law.variation == 0 else -TIE_SLACK))
    return np.append(0.0, np.where(np.cumsum(stage.least(u)) > reach, -np.inf, bounds))


def size_bounds(stage: Stage, limit: float, stages: int, measure: Measure) -> Floats:
    """Upper bounds on the logarithm of each stage's measure, given that the stage starts within the limit."""
    longest = stage.log_mean(stage.extremes(stages)[1]) + np.log(stage.law.mean)
    return longest if measure is Measure.STARTED else np.minimum(longest, np.log(limit))


def horizon(log_terms: Floats) -> int:
    """How many terms of a series count, given bounds on them all."""
    finite = log_terms[np.abs(log_terms) < np.inf]
    return int(np.sum(log_tails(log_terms) > (finite[0] - 60 if len(finite) else -np.inf)))


def passage(periods: Periods, clock: str, limits: Floats, measure: Measure, log_weights: Floats) -> Passage:
    """Rows are the stages that have a weight; columns are the limits, which are finite and in ascending order."""
    stage, stages = stage_of(periods, clock), len(log_weights)
    if limits[-1] > 1e250 * stage.law.mean or np.any((limits > 0) & (limits < 1e-250 * min(stage.law.mean, 1e50))):
        raise WearoutError("the limit is over 1e250 times longer or shorter than a period: write inf, or 0")
    # With independent periods a started one has its plain mean, so only the chances need inverting.
    independent = measure is Measure.STARTED and not stage.factors.is_random
    if independent:
        log_weights = _heavier(log_weights, np.append(mean_bounds(stage, stages)[1:], -np.inf))
    parts = []
    for group in _groups(limits, stage, stages):
        asked = Measure.WITHIN if independent else measure
        bounds, sizes = chance_bounds(stage, group[-1], stages), size_bounds(stage, group[-1], stages, asked)
        question = Question(stage, group, asked, log_weights, bounds, sizes)
        parts.append(_answer(question))
    done, measured = (_side_by_side([getattr(part, name) for part in parts]) for name in ("done", "measured"))
    if measure is not Measure.STARTED:
        return Passage(done, measured)
    # The first operating period has no random factor, so the second is independent of it in any case.
    plain = stages if independent else min(stages, 2)
    means = mean_terms(periods, clock, plain)
    started = means * done.after(0)[:plain]
    if independent:
        return Passage(done, started)
    shift = math.log(means.unit)
    return Passage(done, measured.or_better(Terms(started.log_value + shift, started.log_error + shift)))


def _heavier(first: Floats, second: Floats) -> Floats:
    """Weights that stand for two series at once, each measured against its own first term."""
    return np.fmax(*(each - (each[0] if abs(each[0]) < np.inf else 0) for each in (first, second)))


def _answer(question: Question) -> Passage:
    if question.limits[-1] == 0:
        nothing = Terms.exact(np.full((question.stages, len(question.limits)), -np.inf))
        return Passage(nothing, nothing)
    known = known_directly(question)
    if question.measure is Measure.STARTED and question.stage.law.variation > 0 and len(known.done):
        first = np.full_like(known.done.log_value, question.log_sizes[0])
        known = Passage(known.done, Terms.exact(first))
    known = known.completed(question)
    # Past a stage that cannot end within the limit, only that stage's own measure is left.
    possible = int(np.sum(question.log_bounds[:-1] > -np.inf))
    if possible == question.stages:
        return inverted(question, known)
    stage, limits, measure = question.stage, question.limits, question.measure
    shorter = Question(
        stage,
        limits,
        measure,
        question.log_weights[:possible],
        question.log_bounds[: possible + 1],
        question.log_sizes[:possible],
    )
    return known.or_better(inverted(shorter, Passage(known.done[:possible], known.measured[:possible])))


def _groups(limits: Floats, stage: Stage, stages: int) -> list[Floats]:
    """Runs of limits close enough together to share a contour."""
    groups, start = [], 0
    while start < len(limits):
        closed_form = stages == 1 and isinstance(stage, DrawnStage) and limits[start] > 0
        end = len(limits) if closed_form else int(np.searchsorted(limits, limits[start] * _WIDEST_RANGE, "right"))
        groups.append(limits[start:end])
        start = end
    return groups


def _side_by_side(parts: list[Terms]) -> Terms:
    return Terms(np.hstack([part.log_value for part in parts]), np.hstack([part.log_error for part in parts]))
