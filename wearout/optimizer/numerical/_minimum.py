"""The least score over all the variables: descend from the best points of a grid, then look along every axis."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from wearout.optimizer.numerical._line import line_minimum, nearest_minimum
from wearout.optimizer.numerical._question import Point
from wearout.optimizer.numerical._surface import Surface, moved

_GRID_SIZES = {2: 12, 3: 6}
_LARGEST_GRID = 600
_MOST_STARTS = 6
_MOST_ROUNDS = 12
_RIVAL = 0.05
"""A local minimum within this share of the least is followed further."""


def local_minima(surface: Surface) -> list[Point]:
    """The best first. Its score is infinite if no policy has a value and meets the floor."""
    origin = tuple(axis.high for axis in surface.axes)
    if surface.min_availability and surface.objective == "cost" and origin:
        # The floor may be met only in a window that the search for the least cost would step over.
        local_minima(surface.for_availability())
    if len(origin) <= 1:
        return [line_minimum(surface, origin, 0) if origin else origin]
    starts = _starts(surface)
    found = sorted({descend(surface, start) for start in starts}, key=surface.score)
    followed: list[Point] = []
    improved = []
    for point in found:
        least = surface.score(surface.best())
        is_rival = len(followed) < 3 and surface.score(point) < least + _RIVAL * abs(least)
        if not followed or (is_rival and surface.beats(followed[-1], point)):
            followed.append(point)
            improved.append(_along_every_axis(surface, point))
    return sorted({surface.best(), *improved, *found}, key=surface.score)


def _starts(surface: Surface) -> list[Point]:
    """The grid's local minima, and its best point for each choice of the variables that are infinite."""
    size = _GRID_SIZES.get(len(surface.axes), 6)
    values = [axis.coarse(8 if axis.is_count and size > 8 else size) for axis in surface.axes]
    grid = {place: tuple(each[i] for each, i in zip(values, place, strict=True)) for place in _places(values)}
    scores = {place: surface.score(point) for place, point in grid.items()}
    starts, faces = [surface.best()], set()
    for place in sorted(scores, key=scores.__getitem__):
        point, face = grid[place], tuple(value == math.inf for value in grid[place])
        beside = (moved(place, k, i + step) for k, i in enumerate(place) for step in (-1, 1))
        is_dip = all(scores.get(each, math.inf) > scores[place] for each in beside)  # type: ignore[arg-type]
        if scores[place] < math.inf and (face not in faces or (is_dip and surface.beats(starts[-1], point))):
            starts.append(point)
            faces.add(face)
    return list(dict.fromkeys(starts))[:_MOST_STARTS]


def _places(values: list[list[float]]) -> Iterable[tuple[int, ...]]:
    sizes = list(map(len, values))
    if math.prod(sizes) <= _LARGEST_GRID:
        return itertools.product(*map(range, sizes))
    from scipy.stats import qmc

    spread = qmc.Halton(len(sizes), scramble=False).random(_LARGEST_GRID)
    return sorted(set(map(tuple, (spread * sizes).astype(int).tolist())))


def _along_every_axis(surface: Surface, point: Point) -> Point:
    for _ in range(_MOST_ROUNDS):
        start = point
        for k in range(len(point)):
            found = line_minimum(surface, point, k)
            point = found if surface.beats(found, point) else point
        if point == start:
            break
        point = descend(surface, point)
    return point


def descend(surface: Surface, point: Point) -> Point:
    """To a local minimum. Infinite variables stay so. Each step in a count is judged with the reals at their best."""
    point = _best_reals(surface, point)
    counts = [k for k, axis in enumerate(surface.axes) if axis.is_count and point[k] < math.inf]
    moves = [{k: sign} for k in counts for sign in (1, -1)]
    moves += [a | b for a, b in itertools.combinations(moves, 2) if a.keys() != b.keys()]
    for _ in range(_MOST_ROUNDS):
        start = point
        for move in moves:
            step = 1
            while step:
                tried = tuple(
                    axis.clipped(value + step * move[k]) if k in move else value
                    for k, (axis, value) in enumerate(zip(surface.axes, point, strict=True))
                )
                tried = point if tried == point else _best_reals(surface, tried, surface.score(point))
                point, step = (tried, 2 * step) if surface.beats(tried, point) else (point, step // 4)
        if point == start:
            break
    return point


def _best_reals(surface: Surface, point: Point, bar: float = math.inf) -> Point:
    reals = [k for k, axis in enumerate(surface.axes) if not axis.is_count and point[k] < math.inf]
    if len(reals) <= 1:
        return nearest_minimum(surface, point, reals[0], bar) if reals else point
    for k in reals if surface.score(point) == math.inf else ():
        point = nearest_minimum(surface, point, k)
    # A simplex can collapse on a kink or a boundary, so it starts afresh for as long as that gains.
    for attempt in range(_MOST_ROUNDS):
        found = _by_simplex(surface, point, reals, 0.15 * (-1) ** attempt, 1e-2 if attempt == 0 else 1e-5)
        gained, point = surface.beats(found, point), found
        least = min(bar, surface.score(surface.best()))
        if surface.score(point) > least + 1e-3 * abs(least) or surface.is_noisy or (attempt and not gained):
            break
    return point


def _by_simplex(surface: Surface, point: Point, reals: list[int], step: float, tolerance: float) -> Point:
    from scipy.optimize import minimize

    def at(offsets: np.ndarray) -> Point:
        values = list(point)
        for k, offset in zip(reals, np.clip(offsets, -50, 50).tolist(), strict=True):
            axis = surface.axes[k]
            relative = point[k] > 0 and axis.low >= 0
            values[k] = axis.clipped(
                point[k] * math.exp(offset) if relative else point[k] + offset * axis.size(point[k])
            )
        return tuple(values)

    if surface.score(point) == math.inf:
        return point
    signs = [-1 if point[k] == surface.axes[k].high else 1 if point[k] == surface.axes[k].low else None for k in reals]
    simplex = np.vstack([np.zeros(len(reals)), np.diag([sign * abs(step) if sign else step for sign in signs])])
    options = {"initial_simplex": simplex, "xatol": tolerance, "fatol": math.inf, "maxfev": 150 * len(reals)}
    with np.errstate(invalid="ignore"):
        result = minimize(lambda offsets: surface.score(at(offsets)), simplex[0], method="Nelder-Mead", options=options)
    return at(result.x)
