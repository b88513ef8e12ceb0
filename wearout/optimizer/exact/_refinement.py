"""Refines each local minimum of a scanned cost surface that could be the lowest: smooth, a kink or a step."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.model import WearoutError
from wearout.optimizer.exact._cost_surface import BLOCK, CostSurface
from wearout.optimizer.exact._limit_scan import FINEST
from wearout.optimizer.exact._objective import Candidate, Objective

_MOST_ROUNDS = 16
_CELLS_A_ROUND = 12
_PARTS = 16
_WIDTH_BESIDE_BEST = 1e-3


def refine_minima(surface: CostSurface, incumbent: Candidate | None) -> None:
    for _ in range(_MOST_ROUNDS):
        cells = _promising(surface, incumbent)
        if not len(cells):
            return
        points = []
        for start, end in zip(surface.limits[cells], surface.limits[cells + 1], strict=True):
            points.append(np.geomspace(start, end, 1 + (_PARTS if math.log(end / start) < BLOCK else 4)))
        surface.add(np.concatenate(points))


def _promising(surface: CostSurface, incumbent: Candidate | None) -> np.ndarray:
    objective, costs, own = surface.objective, surface.costs, surface.best()
    best = objective.simplest(incumbent, own)
    widths = np.diff(np.log(surface.limits))
    promising = _beside_dip(costs)
    if best:
        lowest = min(best.cost_rate, own.cost_rate if own else math.inf)
        promising &= _extrapolated(surface.cost_rate, surface.error, widths) < lowest - objective.margin(best)
    if objective.min_availability:
        # The floor may be met only in a window narrower than a cell.
        shortfall = -surface.availability
        peaks = _beside_dip(np.nan_to_num(shortfall)) & (np.minimum(costs[:-1], costs[1:]) == np.inf)
        promising |= peaks & objective.allows(-_extrapolated(shortfall, 0 * shortfall, widths))
    promising &= surface.possible_gains(best) > 0
    ends = np.fmin(surface.cost_rate[:-1], surface.cost_rate[1:])
    priority = np.where(promising & ~np.isnan(ends), ends, np.inf).min(axis=1)
    if own and best is own and own.limit > 0:
        row = int(surface.limits.searchsorted(own.limit))
        priority[row - 1 : row + 1] = np.where(
            widths[row - 1 : row + 1] > _WIDTH_BESIDE_BEST, -np.inf, priority[row - 1 : row + 1]
        )
    priority[(widths < FINEST) | (widths == np.inf)] = np.inf
    cells = np.argsort(priority, kind="stable")[:_CELLS_A_ROUND]
    return cells[priority[cells] < np.inf]


def _beside_dip(values: Floats) -> np.ndarray:
    """The cells on either side of each local minimum."""
    dips = np.zeros(values.shape, bool)
    dips[1:-1] = (values[1:-1] <= values[:-2]) & (values[1:-1] <= values[2:]) & (values[1:-1] < np.inf)
    return dips[:-1] | dips[1:]


def _extrapolated(values: Floats, errors: Floats, widths: Floats) -> Floats:
    """How low each cell gets if the slope of either neighbour carries on through it: a bound, if it is convex."""
    rises = np.diff(values, axis=0)
    slopes = np.where(np.abs(rises) > errors[:-1] + errors[1:], rises, 0) / widths[:, None]
    slopes = np.pad(np.nan_to_num(slopes), ((1, 1), (0, 0)))
    from_left = values[:-1] + np.minimum(slopes[:-2], 0) * widths[:, None]
    return np.fmin(from_left, values[1:] - np.maximum(slopes[2:], 0) * widths[:, None])


def rounded_optimum(surface: CostSurface, row: int, column: int) -> tuple[Candidate, tuple[str, ...]]:
    """The best policy with a limit fit to print: the vertex of a smooth dip, or else the shortest decimal that ties."""
    objective, best = surface.objective, surface.candidate(row, column)
    if best.limit == 0:
        return best, ()
    limits = [rounded(best.limit, digits, way) for digits in range(1, 14) for way in (ROUND_FLOOR, ROUND_CEILING)]
    x, c = surface.limits[row - 1 : row + 2] / best.limit - 1, surface.costs[row - 1 : row + 2, column]
    left, right = (c[0] - c[1]) / x[0], (c[2] - c[1]) / x[2]
    curvature = (right - left) / (x[2] - x[0])
    is_smooth = left < 0 < right and curvature < 1e3 * objective.gross(best)
    if is_smooth and math.isfinite(vertex := x[0] / 2 - left / curvature / 2):
        limits.insert(0, rounded(best.limit * (1 + vertex), 8))
    limits += [best.limit, best.limit * (1 - 1e-7), best.limit * (1 + 1e-7)]
    try:
        values = surface.curve(np.array(limits), best.n)
    except WearoutError:
        return best, ()
    ties = objective.costs(values.cost_rate, values.availability)[:-2, -1] <= best.cost_rate + objective.margin(best)
    if ties.any():
        index = int(ties.argmax())
        best = Candidate.from_curve(values, (index, -1), limits[index], best.n)
    return best, _jump_warning(objective, surface.kind, best, limits[-3], values.cost_rate[-2:, -1])


def _jump_warning(objective: Objective, kind: str, best: Candidate, found: float, beside: Floats) -> tuple[str, ...]:
    for side, cost_rate in zip(("below", "above"), beside, strict=True):
        if cost_rate > best.cost_rate + 1e-4 * objective.gross(best) and abs(best.limit / found - 1) < 1e-6:
            return (f"the cost rate jumps to {cost_rate:.6g} just {side} this {kind}, so do not round it that way",)
    return ()


def rounded(value: float, digits: int, way: str = ROUND_HALF_EVEN) -> float:
    return float(Context(digits, way).create_decimal(repr(float(value))))
