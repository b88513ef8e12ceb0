"""Cost rates for every cap N, and many limits, at once."""

import math
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from wearout.analytic.numerics._log_terms import Floats, Terms, ignore_float_errors
from wearout.analytic.numerics._work_limits import search_work_exhausted
from wearout.analytic.policies._cost_rates import Curve, rates
from wearout.analytic.policies._cycle_terms import Cycle, cycle_terms, outgrows
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError, checked_policy

INFINITE_CYCLE = (
    "the mean length of a cycle is infinite: it can reach a stage that no shock can end, or a time has an infinite "
    "mean; lower N, or end that period with a T or U limit"
)


@ignore_float_errors
def curve(model: Model, kind: str, limit: ArrayLike, n_max: float, *, strict: bool = True) -> Curve:
    """Policy ``kind`` at one limit or several, for N = 1 … ``n_max``; for ``inf``, just the policy with no cap.

    A value that cannot be trusted is refused. Without ``strict`` it is NaN instead, and the caller must check.
    """
    limits, columns = np.unique(np.asarray(limit, float), return_inverse=True)
    for each in {limits[0], limits[-1]}:
        checked_policy(model, Policy(kind, float(each), n_max))
    groups = [group for group in (limits[limits < math.inf], limits[limits == math.inf]) if len(group)]
    parts = [_at_limits(model, kind, group, n_max) for group in groups]
    rows = columns.reshape(np.shape(limit))
    result = Curve(**{name: np.hstack([part[name] for part in parts]).T[rows] for name in parts[0]})
    if strict:
        if result.endless.any():
            raise WearoutError(INFINITE_CYCLE)
        require_accurate(result.relative_error)
    return result


def _at_limits(model: Model, kind: str, limits: Floats, n_max: float) -> dict[str, Floats]:
    """The fields of a curve, with a column for each limit."""
    cycle = _uncapped(model, kind, limits) if n_max == math.inf else cycle_terms(model, kind, limits, int(n_max))
    fields = vars(rates(model, cycle, last_only=n_max == math.inf))
    # A limit that shares an inversion with a larger one can drown in its errors, and yet succeed alone.
    gaps = _gaps(fields)
    lost = np.flatnonzero(gaps[:-1])
    for columns in filter(len, [lost[:1], *np.array_split(lost[1:], 2)]):
        if search_work_exhausted():
            break
        with suppress(WearoutError):
            again = _at_limits(model, kind, limits[columns], n_max)
            better = again["relative_error"] < fields["relative_error"][:, columns]
            for name, values in fields.items():
                values[:, columns] = np.where(better, again[name], values[:, columns])
        if _gaps(fields)[lost[0]] == gaps[lost[0]]:
            break
    return fields


def _gaps(fields: dict[str, Floats]) -> np.ndarray:
    return np.sum(np.isnan(fields["cost_rate"]) & np.logical_not(fields["endless"]), axis=0)


def require_accurate(relative_error: ArrayLike) -> None:
    if np.any(np.asarray(relative_error) == np.inf):
        raise WearoutError(
            "the exact engine cannot reach a trustworthy accuracy here, as the times are too sharply fixed or "
            "too far apart in size: lower N, change the limit, or simulate it instead"
        )


def _uncapped(model: Model, kind: str, limits: Floats) -> Cycle:
    if limits[0] == math.inf:
        raise WearoutError("this policy never replaces: give N or a finite limit")
    if not outgrows(model, kind, limits[-1], MAX_FAILURES):
        cycle = cycle_terms(model, kind, limits, MAX_FAILURES)
        if all(map(_has_converged, (cycle.uptime, cycle.downtime, cycle.failures, cycle.repairs))):
            return cycle
    raise WearoutError(
        f"with no cap on N, cycles of over {MAX_FAILURES:,} failures still count, or the mean cycle is "
        "infinite because the periods lengthen so fast: cap N"
    )


def _has_converged(terms: Terms) -> bool:
    total = np.logaddexp.reduce(terms.log_value, axis=0)
    return bool(np.all((terms.log_most[-1] < np.maximum(total - 25, -700)) | (total == np.inf)))
