"""Passages that need no inversion: the first drawn period, the first few uniform ones, and times with no density."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from wearout.analytic.laws._families import UniformLaw
from wearout.analytic.laws._stage import DrawnStage
from wearout.analytic.numerics._log_terms import EPS, Floats, Terms
from wearout.analytic.passage._enumeration import Paths
from wearout.analytic.passage._specification import Measure, Passage, PassageSpec
from wearout.model import TIE_SLACK, NoTrend

_KINKED_SUMS = 8


def closed_form_passage(spec: PassageSpec) -> Passage:
    """As many of the leading stages as can be had this way, which may be none."""
    stage = spec.stage
    if not isinstance(stage, DrawnStage) or spec.stages == 0:
        nothing = Terms.exact(np.empty((0, len(spec.limits))))
        return Passage(nothing, nothing)
    if isinstance(stage.law, UniformLaw) and stage.factors.trend == NoTrend() and spec.measure is Measure.WITHIN:
        return _uniform_sums(spec, stage.law).improved_by(first_stage(stage, spec.limits, spec.measure))
    if stage.law.atoms is None:
        return first_stage(stage, spec.limits, spec.measure)
    return _listed_paths(spec) if stage.factors.is_random or stage.law.variation > 0 else _one_path(spec)


def first_stage(stage: DrawnStage, limits: Floats, measure: Measure) -> Passage:
    law, step = stage.law, stage.factors.all_steps(1)[0]
    chances, y = step.carry(np.ones(1)), np.log(limits) - step.u[:, None]
    counted = chances if step.weighted is None else step.weigh(np.ones(1))
    done, measured = chances @ law.cdf(y), (counted * np.exp(step.u)) @ law.partial_mean(y)
    if measure is Measure.WITHIN:
        measured = measured + limits * (counted @ np.exp(law.log_sf(y)))
    if measure is Measure.STARTED:
        measured = np.full_like(limits, law.mean * (counted @ np.exp(step.u)))
    shift = chances @ law.cdf_rounding(y) + 1e-305  # A chance may have underflowed.
    errors = 64 * EPS * done + shift, (64 * EPS + law.defect) * measured + limits * shift
    return Passage(*(Terms(np.log(v)[None], np.log(e)[None]) for v, e in zip((done, measured), errors, strict=True)))


def _uniform_sums(spec: PassageSpec, law: UniformLaw) -> Passage:
    """Irwin and Hall's law, for the sums whose kinks are sharp enough to slow an inversion."""
    limits, counts = spec.limits, np.arange(1, min(spec.stages, _KINKED_SUMS) + 1)[:, None]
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


def _one_path(spec: PassageSpec) -> Passage:
    periods = spec.stage.least(spec.stage.extremes(spec.stages)[0])[:, None]
    ends = np.cumsum(periods, axis=0)
    return Passage.enumerated(*_tally(spec, np.vstack([[0.0], ends[:-1]]), periods))


def _listed_paths(spec: PassageSpec) -> Passage:
    """Follows every sequence of states and values that may yet cross a limit; the others are merged or dropped."""
    paths = Paths(spec.stage, spec.stages)
    rows: list[tuple[Floats, Floats, Floats]] = []
    while len(rows) < spec.stages and paths.start_stage():
        starts, periods, chances = paths.draw()
        row = _tally_paths(spec, starts, periods, chances)
        if spec.stage.factors.weights is not None:
            row = row[0], *_tally_paths(spec, starts, periods, chances * paths.weights)[1:]
        rows.append(row)
        paths.merge(spec.limits.min(), spec.limits.max())
    done, measured, rounding = np.array(rows).swapaxes(0, 1)
    exact = Passage.enumerated(done, measured)
    return Passage(exact.done, exact.measured.with_error(np.log(rounding)))


def _tally_paths(spec: PassageSpec, starts: Floats, periods: Floats, chances: Floats) -> tuple[Floats, Floats, Floats]:
    """``_tally`` summed over the paths, and its rounding, without holding every path against every limit."""
    limits = spec.limits
    started, done = (np.searchsorted(limits * (1 + TIE_SLACK), each) for each in (starts, starts + periods))

    def total(first_limits: np.ndarray, weights: Floats) -> Floats:
        return np.bincount(first_limits, weights, len(limits) + 1)[:-1].cumsum()

    measured = total(started if spec.measure is Measure.STARTED else done, chances * periods)
    cut, rounding = started < done, 0 * limits
    if spec.measure is Measure.WITHIN and cut.any():
        begun, ended = total(started[cut], chances[cut]), total(done[cut], chances[cut])
        before = total(started[cut], (chances * starts)[cut]) - total(done[cut], (chances * starts)[cut])
        measured = measured + np.maximum(limits * (begun - ended) - before, 0)
        rounding = EPS * (8 + math.sqrt(cut.sum())) * limits * begun
    return total(done, chances), measured, rounding


def _tally(spec: PassageSpec, starts: Floats, periods: Floats) -> tuple[Floats, Floats]:
    reach = spec.limits * (1 + TIE_SLACK)
    done = starts + periods <= reach
    if spec.measure is Measure.WITHIN:
        return 1.0 * done, np.clip(spec.limits - starts, 0, periods)
    return 1.0 * done, np.where(starts <= reach if spec.measure is Measure.STARTED else done, periods, 0.0)
