"""The limits around the best that cost at most 1% more."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.model import WearoutError
from wearout.optimizer.exact._cost_surface import BLOCK, CostSurface
from wearout.optimizer.exact._objective import Candidate, Range, run_around
from wearout.optimizer.exact._refinement import rounded

_WIDTH = 2e-3
_MOST_PASSES = 6


def near_optimal_limits(surface: CostSurface, best: Candidate) -> Range | None:
    objective = surface.objective
    if objective.brief or best.limit == best.n == math.inf:
        return None

    def costs(limits: Floats) -> Floats:
        try:
            values = surface.curve(limits, best.n)
        except WearoutError:
            return np.full_like(limits, np.inf)
        return objective.costs(values.cost_rate, values.availability)[:, -1]

    column = int(min(best.n, len(surface.caps))) - 1
    return limit_range(best, surface.limits, surface.costs[:, column], costs)


def limit_range(best: Candidate, limits: Floats, known: Floats, costs: Callable[[Floats], Floats]) -> Range | None:
    """``known`` are the costs at ``limits``, which run from 0 to infinity; ``costs`` computes more."""
    others = limits != best.limit
    row = int(limits[others].searchsorted(best.limit))
    limits, inside = np.insert(limits[others], row, best.limit), np.insert(known[others] <= best.near, row, True)
    first, last = run_around(inside, row)
    low = _edge(best, limits[first], limits[first - 1], costs) if first else 0.0
    high = _edge(best, limits[last], limits[last + 1], costs) if last < len(limits) - 1 else math.inf
    if low == math.inf:
        return None
    return min(_inward(low, ROUND_CEILING), best.limit), max(_inward(high, ROUND_FLOOR), best.limit)


def _edge(best: Candidate, inside: float, outside: float, costs: Callable[[Floats], Floats]) -> float:
    """The last limit on the way from ``inside`` to ``outside`` that is known to be near the best."""
    for _ in range(_MOST_PASSES):
        width = abs(np.log(inside) - np.log(outside))
        if width < min(_WIDTH, max(abs(np.log(inside) - np.log(best.limit)) / 20, 1e-5)):
            break
        low, high = sorted((inside, outside))
        if low == 0:
            points = high * np.array([1e-6, 1e-3, 0.03, 0.3])
        elif high == math.inf:
            points = low * np.array([2.0, 4.0])
        else:
            points = np.geomspace(low, high, 50 if width < BLOCK else 6)[1:-1]
        points = points if inside < outside else points[::-1]
        path = np.concatenate([[inside], points, [outside]])
        near = int(np.append(costs(points) <= best.near, False).argmin())
        inside, outside = path[near], path[near + 1]
    return float(inside)


def _inward(limit: float, way: str) -> float:
    return rounded(limit, 4, way) if 0 < limit < math.inf else limit
