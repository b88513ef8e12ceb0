"""How far each variable can move from the best policy, with the others held, for a score within 1% of the least."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR

from wearout.optimizer.exact._objective import NEAR, Range
from wearout.optimizer.exact._refinement import rounded
from wearout.optimizer.numerical._question import Point
from wearout.optimizer.numerical._surface import Surface, moved


def near_range(surface: Surface, point: Point, k: int, least: float) -> Range | None:
    """The point's own value of the variable may be finite where it stands for infinity."""
    near = least + NEAR * abs(least) + 2 * surface.margin(point)
    if surface.score(point) > near:
        return None
    low, high = (_edge(surface, point, k, near, sign) for sign in (-1, 1))
    if low == math.inf:
        return None
    if surface.axes[k].is_count:
        return low, high
    digits = 3 if surface.is_noisy else 4
    low = low if math.isinf(low) else min(rounded(low, digits, ROUND_CEILING), point[k])
    return low, high if math.isinf(high) else max(rounded(high, digits, ROUND_FLOOR), point[k])


def _edge(surface: Surface, point: Point, k: int, near: float, sign: int) -> float:
    axis, inside = surface.axes[k], point[k]
    known = {each[k] for each in surface.line(point, k)}
    for outside in sorted((each for each in {*axis.fine, *known} if sign * each > sign * inside), reverse=sign < 0):
        if surface.score(moved(point, k, outside)) > near:
            break
        inside = outside
    else:
        return inside
    for _ in range(40):
        if math.inf in (inside, outside):
            middle = axis.clipped(2 * min(inside, outside))
        else:
            middle = axis.between(*sorted((inside, outside)))
            width, size = abs(inside - outside), axis.size(inside)
            if width < min(surface.resolution + 2e-3, max(abs(inside - point[k]) / size / 20, 1e-5)) * size:
                break
        if middle == inside and outside == math.inf and surface[moved(point, k, outside)].problem:
            return math.inf
        if middle in (inside, outside) or surface[moved(point, k, middle)].problem:
            break
        inside, outside = (middle, outside) if surface.score(moved(point, k, middle)) <= near else (inside, middle)
    return inside
