"""The least score along one variable, with the others held. It needs no smoothness: kinks and steps are found too."""

import math

from wearout.optimizer.exact._objective import LEAST_GAIN
from wearout.optimizer.numerical._question import Point
from wearout.optimizer.numerical._surface import Surface, moved

_MOST_ROUNDS = 80
_CELLS_A_ROUND = 8
_WIDE = 0.04
"""A cell wider than this, relative to its place, may hide a dip of which its ends show no sign."""
_CLOSE = 0.1


def line_minimum(surface: Surface, point: Point, k: int) -> Point:
    """Over the variable's whole range."""
    for value in surface.axes[k].fine:
        surface[moved(point, k, value)]
    _extend(surface, point, k, upward=True)
    _extend(surface, point, k, upward=False)
    return _refined(surface, point, k, -math.inf, math.inf, math.inf)


def nearest_minimum(surface: Surface, point: Point, k: int, bar: float = math.inf) -> Point:
    """Downhill from the point. It is not located closely unless its score could be below ``bar``."""
    axis, ends = surface.axes[k], []
    for sign in (-1, 1):
        last, step = point, 0.1
        for count in range(12):
            size = axis.size(last[k])
            wanted = last[k] / (1 + step) if sign < 0 and axis.low >= 0 else last[k] + sign * step * size
            here = moved(point, k, axis.clipped(wanted))
            # From beyond the floor on availability, either way may lead back.
            lost = count < 4 and surface.score(here) == surface.score(last) == math.inf
            falls, last, step = surface.beats(here, last), here, 2 * step
            if not falls and not lost:
                break
        ends.append(last[k])
    return _refined(surface, point, k, min(ends[0], point[k]), max(ends[1], point[k]), bar)


def _extend(surface: Surface, point: Point, k: int, *, upward: bool) -> None:
    """Go on outward while the score falls, has yet to come down to its value at the end, or has shown nothing."""
    axis, step = surface.axes[k], 2.0
    end = moved(point, k, axis.high if upward else axis.low)
    if math.isfinite(end[k]) and (upward or end[k] != 0 or axis.is_count):
        return
    for _ in range(40):
        line = [each for each in surface.line(point, k) if each != end and math.isfinite(each[k])]
        outer, inner = (line[-1], line[-2]) if upward else (line[0], line[1])
        known = [each for each in line if not surface[each].problem]
        if known and surface[outer].problem:
            return
        scores, margin = [surface.raw_score(each) for each in known], surface.margin(outer)
        blank = not known or max(scores) - min(scores) <= margin
        last = surface.raw_score(outer)
        falls = last + margin < surface.raw_score(inner) or bool(surface[inner].problem)
        is_level = abs(last - surface.raw_score(inner)) <= LEAST_GAIN * abs(last)
        above_end = end[k] > -math.inf and not is_level and surface.raw_score(end) + margin + surface.margin(end) < last
        value = axis.clipped(outer[k] * step if upward or end[k] else outer[k] / step)
        if not (falls or above_end or blank) or value == outer[k] or not 1e-200 < abs(value) < 1e200:
            return
        surface[moved(point, k, value)]
        step = 2.0 if axis.is_count else min(step * (4 if blank else 1.3), 1e4)


def _refined(surface: Surface, point: Point, k: int, low: float, high: float, bar: float) -> Point:
    """Halve each cell that could hold a better point, until none is left."""
    axis = surface.axes[k]
    for _ in range(_MOST_ROUNDS):
        line = [each for each in surface.line(point, k) if low <= each[k] <= high]
        cells = _promising(surface, [each for each in line if each[k] < math.inf], k, bar)
        if not cells:
            break
        for _, left, right in sorted(cells)[:_CELLS_A_ROUND]:
            surface[moved(point, k, axis.between(left, right))]
    return min((each for each in surface.line(point, k) if low <= each[k] <= high), key=surface.score)


def _promising(surface: Surface, line: list[Point], k: int, bar: float) -> list[tuple[float, float, float]]:
    """Cells in which the slope of either neighbour, carried on, would reach a new least score."""
    axis, x = surface.axes[k], [each[k] for each in line]
    scores = [math.inf, *map(surface.score, line), math.inf]
    least = min(scores)
    if least == math.inf:
        return []
    raw, target = list(map(surface.raw_score, line)), min(least, bar)
    dips = [scores[i - 1] >= scores[i] <= scores[i + 1] and scores[i] < math.inf for i in range(1, len(line) + 1)]
    slopes = [math.nan, *((raw[i + 1] - raw[i]) / (x[i + 1] - x[i]) for i in range(len(line) - 1)), math.nan]
    cells = []
    for i in range(len(line) - 1):
        lower, width = min(scores[i + 1 : i + 3]), x[i + 1] - x[i]
        relative = width / max(axis.size(x[i]), axis.size(x[i + 1]))
        may_dip = dips[i] or dips[i + 1] or (relative > _WIDE and lower < least + _CLOSE * abs(least))
        if not may_dip or relative < surface.resolution or (axis.is_count and width <= 1):
            continue
        ends = surface[line[i]], surface[line[i + 1]]
        # Where a formula gives out is of no interest, and may be slow to find.
        if relative < _WIDE and any(each.problem and not each.is_barred for each in ends):
            continue
        # A cell from 0 is closed by going outward, unless there is a value at 0.
        if x[i] == 0 and ends[0].problem:
            continue
        reached = raw[i], raw[i + 1], raw[i] + slopes[i] * width, raw[i + 1] - slopes[i + 2] * width
        bound = min(each for each in reached if not math.isnan(each))
        if math.isnan(slopes[i]) and math.isnan(slopes[i + 2]):
            bound = -math.inf
        margin = max(surface.margin(line[i]), surface.margin(line[i + 1]))
        if lower == least and not surface.is_noisy:
            # A stated error is a bound, and the best value can be placed more closely than it suggests.
            margin = min(margin, LEAST_GAIN * abs(least)) if max(scores[i + 1 : i + 3]) > least else margin
        if bound + margin < target or (lower == least <= bar and axis.is_count and bound < least):
            cells.append((lower, x[i], x[i + 1]))
    return cells
