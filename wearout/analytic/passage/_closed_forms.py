"""Passages that need no inversion: the first drawn period, the first few uniform ones, and times with no density."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from wearout.analytic.laws._families import UniformLaw
from wearout.analytic.laws._stage import DrawnStage
from wearout.analytic.numerics._log_terms import EPS, Floats, Terms
from wearout.analytic.passage._enumeration import Paths
from wearout.analytic.passage._request import Measure, Passage, Question
from wearout.model import TIE_SLACK, NoTrend

_KINKED_SUMS = 8


def known_directly(question: Question) -> Passage:
    """As many of the leading stages as can be had this way, which may be none."""
    stage = question.stage
    if not isinstance(stage, DrawnStage) or question.stages == 0:
        nothing = Terms.exact(np.empty((0, len(question.limits))))
        return Passage(nothing, nothing)
    if isinstance(stage.law, UniformLaw) and stage.factors.trend == NoTrend() and question.measure is Measure.WITHIN:
        return _uniform_sums(question, stage.law).or_better(_first_stage(question))
    if stage.law.atoms is None:
        return _first_stage(question)
    return _listed_paths(question) if stage.factors.is_random or stage.law.variation > 0 else _one_path(question)


def _first_stage(question: Question) -> Passage:
    law, limits = question.stage.law, question.limits
    step = question.stage.factors.step(0, 1, np.zeros(1), None)
    chances, y = step.carry(np.ones(1)), np.log(limits) - step.u[:, None]
    done, measured = chances @ law.cdf(y), (chances * np.exp(step.u)) @ law.partial_mean(y)
    if question.measure is Measure.WITHIN:
        measured = measured + limits * (chances @ np.exp(law.log_sf(y)))
    if question.measure is Measure.STARTED:
        measured = np.full_like(limits, law.mean * (chances @ np.exp(step.u)))
    # A sharp law magnifies the rounding of its argument, and a chance may have underflowed.
    slack = 4 * EPS * (1 + np.abs(y))
    shift = chances @ (law.cdf(y + slack) - law.cdf(y - slack)) + 1e-305
    errors = 64 * EPS * done + shift, (64 * EPS + law.defect) * measured + limits * shift
    return Passage(*(Terms(np.log(v)[None], np.log(e)[None]) for v, e in zip((done, measured), errors, strict=True)))


def _uniform_sums(question: Question, law: UniformLaw) -> Passage:
    """Irwin and Hall's law, for the sums whose kinks are sharp enough to slow an inversion."""
    limits, counts = question.limits, np.arange(1, min(question.stages, _KINKED_SUMS) + 1)[:, None]
    places = (limits - counts * law.low) / law.width
    slack = 4 * EPS * (limits + counts * law.low) / law.width

    def integral(times: int, at: Floats) -> Floats:
        return np.array([_spline(n, times)(row) for n, row in enumerate(np.clip(at, 0, counts), 1)])

    done = integral(1, places)
    # A period's share is E min(Lₙ, t) − E min(Lₙ₋₁, t), and the law's symmetry gives E max(Lₙ − t, 0).
    capped = np.where(places > 0, counts * law.mean - law.width * integral(2, counts - places), limits)
    errors = 64 * EPS * done + integral(1, places + slack) - integral(1, places - slack), 128 * EPS * counts * law.high
    values = done, np.maximum(np.diff(capped, axis=0, prepend=0), 0)
    return Passage(*(Terms(np.log(v), np.log(e + 0 * v + 1e-305)) for v, e in zip(values, errors, strict=True)))


@cache
def _spline(terms: int, times: int) -> Callable[[Floats], Floats]:
    """The density of a sum of uniform numbers from 0 to 1, integrated so many times."""
    from scipy.interpolate import BSpline

    return BSpline.basis_element(np.arange(terms + 1)).antiderivative(times)


def _one_path(question: Question) -> Passage:
    periods = question.stage.least(question.stage.extremes(question.stages)[0])[:, None]
    ends = np.cumsum(periods, axis=0)
    return _exactly(*_tally(question, np.vstack([[0.0], ends[:-1]]), periods))


def _listed_paths(question: Question) -> Passage:
    """Follows every sequence of states and values that may yet cross a limit; the others are merged or dropped."""
    paths = Paths(question.stage, question.stages)
    rows: list[tuple[Floats, Floats, Floats]] = []
    while len(rows) < question.stages and paths.start_stage():
        rows.append(_tally_paths(question, *paths.draw()))
        paths.merge(question.limits.min(), question.limits.max())
    done, measured, rounding = np.array(rows).swapaxes(0, 1)
    exact = _exactly(done, measured)
    return Passage(exact.done, exact.measured.blurred(np.log(rounding)))


def _tally_paths(question: Question, starts: Floats, periods: Floats, chances: Floats) -> tuple[Floats, Floats, Floats]:
    """``_tally`` summed over the paths, and its rounding, without holding every path against every limit."""
    limits = question.limits
    started, done = (np.searchsorted(limits * (1 + TIE_SLACK), each) for each in (starts, starts + periods))

    def total(first_limits: np.ndarray, weights: Floats) -> Floats:
        return np.bincount(first_limits, weights, len(limits) + 1)[:-1].cumsum()

    measured = total(started if question.measure is Measure.STARTED else done, chances * periods)
    cut, rounding = started < done, 0 * limits
    if question.measure is Measure.WITHIN and cut.any():
        begun, ended = total(started[cut], chances[cut]), total(done[cut], chances[cut])
        before = total(started[cut], (chances * starts)[cut]) - total(done[cut], (chances * starts)[cut])
        measured = measured + np.maximum(limits * (begun - ended) - before, 0)
        rounding = EPS * (8 + math.sqrt(cut.sum())) * limits * begun
    return total(done, chances), measured, rounding


def _tally(question: Question, starts: Floats, periods: Floats) -> tuple[Floats, Floats]:
    reach = question.limits * (1 + TIE_SLACK)
    done = starts + periods <= reach
    if question.measure is Measure.WITHIN:
        return 1.0 * done, np.clip(question.limits - starts, 0, periods)
    return 1.0 * done, np.where(starts <= reach if question.measure is Measure.STARTED else done, periods, 0.0)


def _exactly(done: Floats, measured: Floats) -> Passage:
    # Summing and merging paths rounds a little.
    return Passage(*(Terms(np.log(each), np.log(each) - 30) for each in (done, measured)))
