"""A first attempt whose transforms are kept, and serve every limit, measure and policy of the same periods.

The unit of a limit's contour is the next power of two, so nearby limits have the same one. Nothing here depends on
what the terms will be multiplied by: the caller checks them against its own tolerance.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.numerics._contour import LOWEST_DAMPING, USUAL_BAND, USUAL_POINTS, Contour, Inverse
from wearout.analytic.numerics._log_terms import EPS, Floats, Terms, log_product
from wearout.analytic.numerics._work_limits import charge_search
from wearout.analytic.passage._bounds import chance_bounds, size_bounds
from wearout.analytic.passage._closed_forms import first_stage
from wearout.analytic.passage._products import Rows, all_products
from wearout.analytic.passage._specification import Measure, Passage
from wearout.analytic.passage._stage_sums import as_logs, roundings

DAMPINGS = (LOWEST_DAMPING, 2 * LOWEST_DAMPING, 4 * LOWEST_DAMPING)
"""A small chance with a large weight needs the later ones."""
_MOST_STAGES = 256
_MOST_STATES = 3000
_MOST_LIMITS = 256
_FEW_STAGES, _NEGLIGIBLE = 16, -100.0
"""After the first few stages, those whose log chance is below this are left to their bounds."""


def can_share(stage: Stage, limits: Floats, stages: int) -> bool:
    return (
        stage.is_smooth
        and 0 < stages <= _MOST_STAGES
        and stage.factors.states(_depth(stage, stages)) <= _MOST_STATES
        and len(limits) <= _MOST_LIMITS
        and 1e-200 < limits[0] <= limits[-1] < 1e200
    )


def shared_passage(stage: Stage, limits: Floats, measure: Measure | None, stages: int, damping: float) -> Passage:
    key, depth = tuple(limits.tolist()), _depth(stage, stages)
    # Charged whether or not it is in the cache, or the course of a search would depend on that.
    work = stage.factors.states(depth) * (stage.work(USUAL_POINTS) + USUAL_POINTS)
    charge_search(len(_layout(key, damping)[1]) * work)
    done = _inverted(stage, key, depth, damping, None)[:stages]
    if measure is None:
        return Passage(done, Terms.exact(np.full_like(done.log_value, -np.inf)))
    return Passage(done, _inverted(stage, key, depth, damping, measure)[:stages])


def _depth(stage: Stage, stages: int) -> int:
    """Rounded up, so that policies with nearly the same cap share their transforms."""
    step = 16 if stages > 32 else 2 if stage.factors.is_random else 4
    return min(-(-stages // step) * step, stage.factors.most_stages)


@lru_cache(maxsize=32)
def _layout(limits: tuple[float, ...], damping: float) -> tuple[Contour, list[tuple[float, slice]]]:
    """The weights for every limit in its own unit, and each unit with its run of limits."""
    units = 2.0 ** np.ceil(np.log2(limits))
    starts = [0, *(np.flatnonzero(np.diff(units)) + 1).tolist(), len(limits)]
    runs = [(float(units[start]), slice(start, end)) for start, end in pairwise(starts)]
    return Contour(limits / units, damping, USUAL_BAND, None, unit=1.0), runs


@lru_cache(maxsize=256)
def _inverted(stage: Stage, limits: tuple[float, ...], depth: int, damping: float, measure: Measure | None) -> Terms:
    weights, runs = _layout(limits, damping)
    parts, log_scales = np.zeros((3, depth, len(limits))), np.zeros((depth, len(limits)))
    log_bounds, reached = np.empty_like(log_scales), np.zeros(log_scales.shape, bool)
    stages = np.arange(depth)
    # The rounding in a transform by fixed panels is alike at every stage, and so adds up in full.
    rounded, kept = roundings(stages) + stages, next(_KEPT[most] for most in _KEPT if depth <= most)
    for unit, columns in runs:
        bounds = _bounds(stage, unit, depth)
        log_bounds[:, columns] = bounds[:-1, None] if measure else bounds[1:, None]
        if stage.least_band(limits[columns.start], unit) > USUAL_BAND:
            continue
        transforms, scales = kept(stage, unit, depth, damping)[measure]
        count = len(scales)
        inverse = weights.invert(transforms, rounded[:count], ramp=measure is Measure.WITHIN, columns=columns)
        parts[:, :count, columns] = inverse.value, inverse.unresolved, inverse.noise
        log_scales[:count, columns], reached[:count, columns] = scales[:, None], True
    if measure is None:
        sharp = stage.sharp_chance(stage.extremes(1)[0], np.array(limits)) * np.exp(-log_scales[0])
        sharp = np.where(log_scales[0] > -600, sharp, 0)
        parts[0, 0] += sharp
        parts[2, 0] += 32 * EPS * sharp
    else:
        log_bounds[:] = log_product(log_bounds, size_bounds(stage, limits[-1], depth, measure)[:, None])
    value, unresolved, noise = as_logs(Inverse(*parts), log_scales, stages, stage.law.defect)
    error = np.logaddexp(unresolved, noise)
    inverted = reached & (error <= log_bounds)
    found = Terms(np.where(inverted, value, -np.inf), np.where(inverted, error, log_bounds))
    if not isinstance(stage, DrawnStage):
        return found
    first = first_stage(stage, np.array(limits), measure or Measure.FINISHED)
    return found.improved_by(first.measured if measure else first.done)


@lru_cache(maxsize=1024)
def _bounds(stage: Stage, unit: float, depth: int) -> Floats:
    return chance_bounds(stage, unit, depth) if depth > 1 else np.zeros(2)


def _transforms(stage: Stage, unit: float, depth: int, damping: float) -> Rows:
    """For the stages that may start within the unit."""
    contour = Contour(np.array([unit]), damping, USUAL_BAND, None)
    likely = int(np.sum(_bounds(stage, unit, depth)[:-1] > _NEGLIGIBLE))
    rows = all_products(stage, contour, max(likely, min(depth, _FEW_STAGES)))
    done, log_scales = rows[None]
    if log_scales[0] > -600:
        done[0] -= stage.sharp_transform(contour, stage.extremes(1)[0]) / math.exp(log_scales[0])
    return rows


# A stage takes about 30 kB, so the more stages there are, the fewer sets are kept.
_KEPT = {depth: lru_cache(maxsize=size)(_transforms) for depth, size in ((1, 256), (32, 128), (_MOST_STAGES, 12))}
