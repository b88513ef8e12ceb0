"""Repeats the inversion with a wider band, more damping or a finer grid until every sum is accurate."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wearout.analytic.laws._trend_factors import FIRST_SPACING, SPACING_RATIO
from wearout.analytic.numerics._contour import HIGHEST_DAMPING, LEAST_BAND, LOWEST_DAMPING, STEP, Contour
from wearout.analytic.numerics._log_terms import Floats, Terms, log_product
from wearout.analytic.numerics._work_limits import WORK, Budget, TooMuchWork
from wearout.analytic.passage._contour_pass import ContourPass, contour_pass
from wearout.analytic.passage._enumeration import smoothing_error
from wearout.analytic.passage._specification import Passage, PassageSpec

_MOST_WEIGHTS = 4e6
_IRRELEVANT = -45.0
"""An error this far below a sum's first weight, in logarithms, is too small to chase."""


@dataclass(frozen=True)
class _Setting:
    damping: float
    band: float
    spacing: float | None


@dataclass(frozen=True)
class _Attempt:
    passage: Passage
    unresolved: Floats
    interpolation: Floats
    steps: Floats


def inverted_passage(spec: PassageSpec, known: Passage, budget: Budget) -> Passage:
    """Improves on what is ``known``, until it meets the tolerance, no setting helps, or the work runs out."""
    tolerance = math.log(spec.tolerance)
    if _excess(known, spec.log_weights, spec.log_sizes[0]).max() <= tolerance:
        return known
    attempts, before = _Attempts(spec, budget), budget.left
    best = known.improved_by(attempts[attempts.first].passage)
    attempts.budget = budget.for_refining(before - budget.left)
    unimprovable = np.zeros((2, *best.done.log_value.shape), bool)
    for _ in range(60):
        excess = np.where(unimprovable, -np.inf, _excess(best, spec.log_weights, spec.log_sizes[0]))
        worst = np.unravel_index(excess.argmax(), excess.shape)
        if excess[worst] <= tolerance:
            break
        setting = attempts.next_for(worst)
        if setting is None:
            unimprovable[worst[0], worst[1] :, worst[2]] = True
            continue
        try:
            best = best.improved_by(attempts[setting].passage)
        except TooMuchWork:
            break
    return best


def is_accurate(passage: Passage, log_weights: Floats, log_size: float, tolerance: float) -> np.ndarray:
    """For each limit. ``log_size`` bounds the first stage's measure."""
    return np.asarray(_excess(passage, log_weights, log_size).max(axis=(0, 1)) <= math.log(tolerance))


def _excess(passage: Passage, log_weights: Floats, log_size: float) -> Floats:
    """Each term's error relative to the sums it enters, as a logarithm: for ``done``, then for ``measured``."""
    done, measured = passage.done, passage.measured
    values = np.array([done.log_value, measured.log_value, done.log_value])
    errors = np.array([done.log_error, measured.log_error, done.log_error])
    weights = np.zeros((3, len(log_weights), 1))
    weights[2, :, 0] = log_weights
    totals = np.logaddexp.accumulate(log_product(np.where(values > errors + 1, values, -np.inf), weights), axis=1)
    floors = np.array([0, log_size, log_weights[0]])[:, None, None] + _IRRELEVANT
    excess = log_product(errors, weights) - np.maximum(totals, floors)
    excess[np.isnan(excess) | (weights == np.inf)] = -np.inf
    excess[0] = np.maximum(excess[0], excess[2])
    return excess[:2]


class _Attempts:
    def __init__(self, spec: PassageSpec, budget: Budget) -> None:
        self._spec, self.budget = spec, budget
        self._passes: dict[_Setting, ContourPass] = {}
        self._attempts: dict[_Setting, _Attempt] = {}
        stage, limits = spec.stage, spec.limits
        band = max(LEAST_BAND * limits.max() / limits.min(), stage.least_band(limits.min(), limits.max()))
        exact = stage.factors.states(spec.stages) * (stage.work(int(band / STEP)) + 2 * band) < WORK / 10
        self.first = _Setting(LOWEST_DAMPING, band, None if exact or not stage.factors.is_random else FIRST_SPACING)

    def __getitem__(self, setting: _Setting) -> _Attempt:
        fine = self._pass(setting)
        parts = [fine.passage.done, fine.passage.measured]
        changes = np.full_like(fine.unresolved, -np.inf)
        if fine.interpolated and setting.spacing:
            coarse = self._pass(replace(setting, spacing=_rounded(setting.spacing * SPACING_RATIO))).passage
            changes = np.stack([_change(*pair) for pair in zip(parts, [coarse.done, coarse.measured], strict=True)])
        steps = smoothing_error(self._spec, fine.passage.done, setting.band)
        parts = [terms.with_error(error) for terms, error in zip(parts, np.logaddexp(changes, steps), strict=True)]
        self._attempts[setting] = _Attempt(Passage(*parts), fine.unresolved, changes, steps)
        return self._attempts[setting]

    def _pass(self, setting: _Setting) -> ContourPass:
        if setting not in self._passes:
            spec = self._spec
            weights = setting.band / STEP * len(spec.limits)
            if weights > _MOST_WEIGHTS:
                raise TooMuchWork
            self.budget.spend(10 * weights + 40 * setting.band)
            contour = Contour(spec.limits, setting.damping, setting.band, spec.stage.lattice)
            self._passes[setting] = contour_pass(spec, contour, setting.spacing, self.budget)
        return self._passes[setting]

    def next_for(self, entry: tuple[np.intp, ...]) -> _Setting | None:
        """The first untried setting on the path that the errors of this entry point along."""
        setting, least_noise = self.first, np.inf
        while setting in self._attempts:
            attempt = self._attempts[setting]
            terms = attempt.passage.measured if entry[0] else attempt.passage.done
            error = terms.log_error[entry[1:]]
            if attempt.steps[entry] > error - 1.4:
                return None
            if setting.spacing and attempt.interpolation[entry] > error - 1:
                setting = replace(setting, spacing=_rounded(setting.spacing / SPACING_RATIO))
            elif attempt.unresolved[entry] > error - 1.4:
                setting = replace(setting, band=setting.band * 3)
            elif error < least_noise and setting.damping * 1.6 <= HIGHEST_DAMPING:
                setting, least_noise = replace(setting, damping=setting.damping * 1.6), error
            else:
                return None
        return setting


def _rounded(spacing: float) -> float:
    """So that dividing and multiplying again finds the same pass."""
    return FIRST_SPACING * SPACING_RATIO ** round(math.log(spacing / FIRST_SPACING, SPACING_RATIO))


def _change(fine: Terms, coarse: Terms) -> Floats:
    """The largest gap between two grids' values at a stage or its neighbours, as one gap may vanish by chance."""
    top = np.maximum(fine.log_value, coarse.log_value)
    gap = log_product(top, np.log(-np.expm1(-np.abs(fine.log_value - coarse.log_value))))
    gap[1:] = np.maximum(gap[1:], np.minimum(gap[:-1], top[1:] - 10))
    return gap
