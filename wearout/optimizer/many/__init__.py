"""The best policies of many models at once, where they differ only in their costs, or in the life of age replacement.

No mean of a cycle depends on a cost, so the means are computed once and priced for every point. A search here settles
only the points that leave no doubt, and the rest are for ``optimize``. It imports ``exact``.
"""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from wearout.analytic.numerics._log_terms import Floats, ignore_float_errors
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.optimizer.many._ages import best_ages, life_parameters
from wearout.optimizer.many._counts import best_counts
from wearout.optimizer.many._limits import best_limits
from wearout.optimizer.many._points import COSTS, Optima, Points

__all__ = ["Optima", "optimize_many", "shared_parameters"]

_AGE = PolicyFamily.parse("T,N=1")


def shared_parameters(model: Model, family: PolicyFamily) -> tuple[str, ...]:
    """Those that may differ among the points of one call of ``optimize_many``."""
    if model.costs._by_state:
        return ()
    if family == _AGE:
        return (*COSTS, *life) if (life := life_parameters(model)) else ()
    return COSTS if family.n is None and (family.kind == "N" or family.limit is None) else ()


@ignore_float_errors
def optimize_many(model: Model, family: PolicyFamily, varied: Mapping[str, Floats]) -> Optima:
    """``varied`` gives the values of shared parameters, one for each point."""
    points = Points(model, {name: np.asarray(values, float) for name, values in varied.items()})
    found = Optima.unsettled(points.count)
    with suppress(WearoutError):
        if family == _AGE:
            found = best_ages(points)
        else:
            found = best_counts(points) if family.kind == "N" else best_limits(points, family.kind)
    found.cost_rate[~points.valid] = np.nan
    return found
