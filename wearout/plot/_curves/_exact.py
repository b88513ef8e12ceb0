"""Which policies of the built-in model are worth showing, and their exact cost rates."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic import curve
from wearout.common._errors import quoted
from wearout.model import MAX_FAILURES, Explicit, Model, Policy, PolicyFamily, WearoutError
from wearout.model._policy import CLOCKS
from wearout.plot import _labels as labels
from wearout.plot._frame import Floats

if TYPE_CHECKING:
    from wearout.optimizer import Optimum

LIMITS_SHOWN = 48
_MOST_LIMITS = 1000


class CostCurve(NamedTuple):
    """One variable moves, and any others stay at their best."""

    label: str
    is_count: bool
    places: Floats
    policies: list[Any]
    cost_rates: Floats
    best_place: float


def along_limit(model: Model, best: Policy, limits: Any = None) -> CostCurve:
    places = limits_shown(model, best, limits)
    policies = [replace(best, limit=limit) for limit in places.tolist()]
    values = rates(model, best.kind, places, best.n)[:, -1]
    return CostCurve(labels.LIMITS[best.kind], False, places, policies, values, best.limit)


def along_n(model: Model, best: Policy, n_max: Any = None) -> CostCurve:
    places = np.arange(1.0, largest_n(model, best, n_max) + 1)
    policies = [replace(best, n=n) for n in places.tolist()]
    return CostCurve(
        labels.FAILURES, True, places, policies, rates(model, best.kind, best.limit, len(places))[0], best.n
    )


def optimum_of(model: Model, family: PolicyFamily, given: Any) -> "Optimum":
    from wearout.optimizer import Optimum, optimize

    if given is None:
        return optimize(model, str(family))
    advice = f"optimum must be a result of wearout.optimize for {family}"
    if not isinstance(given, Optimum):
        raise WearoutError(f"{advice}, not {quoted(given)}")
    found = given.policy
    if not isinstance(found, Policy):
        raise WearoutError(f"{advice} on this model")
    if found.kind != family.kind or family.limit not in (None, found.limit) or family.n not in (None, found.n):
        raise WearoutError(f"{advice}, not for {given.family}")
    return given


def largest_n(model: Model, best: Policy, given: Any) -> int:
    """Far enough past the optimum to show the rate rising again, or levelling off."""
    if given is not None:
        if (n := Policy(n=given).n) == math.inf:
            raise WearoutError("n_max must be finite")
        return int(n)
    listed = [
        len(periods.trend.factors) + extra
        for periods, extra in ((model.operating, 0), (model.repair, 1))
        if isinstance(periods.trend, Explicit)
    ]
    return int(min(30 if best.n == math.inf else max(10, 2 * best.n + 2), MAX_FAILURES, *listed))


def limits_shown(model: Model, best: Policy, given: Any) -> Floats:
    """Even steps to well past the best limit or, if there is none, past the total that it would watch."""
    if given is not None:
        return checked_limits(given)
    scale = best.limit
    if not 0 < scale < math.inf:
        n = min(5 if best.n == math.inf else max(best.n, 2), largest_n(model, best, None))
        means = curve(model, "N", math.inf, n, strict=False)
        totals = means.uptime[: 1 if best.n == 1 else None] if CLOCKS[best.kind] == "operating" else means.downtime
        usable = totals[(totals > 0) & (totals < 1e300)]
        scale = usable[-1] if len(usable) else 1.0
    return np.linspace(0, 3 * scale, LIMITS_SHOWN + 1, dtype=float)[1:]


def checked_limits(given: Any) -> Floats:
    try:
        limits = np.unique(np.asarray(given, float))
    except (TypeError, ValueError):
        limits = np.empty(0)
    if not (2 <= len(limits) <= _MOST_LIMITS and limits[0] >= 0 and limits[-1] < math.inf):
        raise WearoutError(f"limits must be 2 to {_MOST_LIMITS:,} finite numbers from 0 up, not {quoted(given)}")
    return limits


def rates(model: Model, kind: str, limits: ArrayLike, n_max: float) -> Floats:
    """Cost rates by limit and N. Where the engine has no trustworthy value there is NaN, and a gap in the picture."""
    limits = np.atleast_1d(limits)
    try:
        return curve(model, kind, limits, n_max, strict=False).cost_rate
    except WearoutError:
        if len(limits) <= LIMITS_SHOWN // 8:
            return np.full((len(limits), 1 if n_max == math.inf else int(n_max)), np.nan)
    return np.vstack([rates(model, kind, half, n_max) for half in np.array_split(limits, 2)])


def require_some(values: Floats) -> None:
    if np.isnan(values).all():
        raise WearoutError("the exact engine has no trustworthy value in this range: choose other limits, or lower N")
