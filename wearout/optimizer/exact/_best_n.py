"""The best policy N."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wearout.analytic.numerics._log_terms import ignore_float_errors
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._never_replacing import infinite_cycle_rate, never_replacing
from wearout.model import MAX_FAILURES, Explicit, Model, WearoutError
from wearout.optimizer.exact._large_n import (
    Extrapolation,
    cheapest_extrapolated,
    extrapolate,
    has_costly_means,
    stages_wanted,
)
from wearout.optimizer.exact._objective import Candidate, Objective, OpenRange, Range, SearchResult, highest, run_around

_FIRST_STAGES, _FIRST_COSTLY_STAGES = 64, 24


@dataclass(frozen=True)
class PolicyNSearch:
    result: SearchResult
    curve: Curve
    """Policy N, as far as it had to be computed."""
    dip: int
    """The last N at which the curve has a dip that competes with the best, or 1. It scales the other searches."""


def listed_stages(model: Model) -> float:
    """The largest N that the explicit trends allow; infinite if there are none."""
    trends = (model.operating.trend, model.repair.trend)
    return min(len(each.factors) + i if isinstance(each, Explicit) else math.inf for i, each in enumerate(trends))


def largest_n(model: Model) -> int:
    return int(min(listed_stages(model), MAX_FAILURES))


def uncomputed_warning(known: np.ndarray) -> str:
    return f"the cost rate could not be computed for some N from {known.argmin() + 1} on"


def list_end_warning(model: Model, best: Candidate | None) -> tuple[str, ...]:
    if best and best.n == listed_stages(model) < math.inf:
        return (f"N={best.n} is the last that the listed factors allow; a longer list might give a better one",)
    return ()


def still_falling(last: Candidate) -> Candidate:
    unattainable = f"the cost rate is still falling at N={last.n:,}, beyond which it cannot be computed: fix N"
    return replace(last, unattainable=unattainable)


@lru_cache(maxsize=8)
@ignore_float_errors
def search_n(objective: Objective) -> PolicyNSearch:
    model, listed = objective.model, listed_stages(objective.model)
    never, unknown = None, ""
    if listed == math.inf:
        try:
            never = Candidate.from_limiting_rate(never_replacing(model))
        except WearoutError as error:
            unknown = str(error)
    head, tail = _scan(objective, never)
    if not never and head.endless.any():
        first = int(head.endless.argmax()) + 1
        never, unknown = Candidate.from_limiting_rate(infinite_cycle_rate(model, first), n=first), ""

    finite, far = objective.cheapest_n(head, math.inf), cheapest_extrapolated(objective, tail, never)
    known = np.isfinite(head.cost_rate) | head.endless
    if finite and finite.n < listed and not known[int(finite.n) :].any():
        if not (tail and len(tail.n)):
            far = still_falling(finite)
        if far and far.cost_rate <= finite.cost_rate:
            finite = None
    best = objective.simplest(never, finite, far)
    if best and best.unattainable and unknown:
        best = replace(best, unattainable=f"the cost rate is still falling at N={len(known):,}, and {unknown}")

    warnings = list_end_warning(model, best)
    if unknown:
        warnings += (f"never replacing was left out of the comparison: {unknown}",)
    if not known.all() and not objective.attains_lower_bound(best):
        warnings += (uncomputed_warning(known),)
    if tail is None and listed == math.inf and best and not objective.attains_lower_bound(best) and _is_falling(head):
        warnings += (f"N was followed only to {len(known):,}; a later dip cannot be ruled out",)
    most_available = max(highest(head.availability), never.availability if never else 0)
    n_range = _range(objective, head, best, never) if best and not best.unattainable else None
    return PolicyNSearch(
        SearchResult(best, None, n_range, warnings, most_available), head, _last_dip(objective, head, best)
    )


def _is_falling(head: Curve) -> bool:
    return bool(head.cost_rate[-1] + 2 * head.error[-1] < head.cost_rate[-2])


def _scan(objective: Objective, never: Candidate | None) -> tuple[Curve, Extrapolation | None]:
    """Policy N exactly, for as long as it matters, and an extrapolation of the rest."""
    model, listed = objective.model, listed_stages(objective.model)
    if listed < math.inf:
        return curve(model, "N", math.inf, largest_n(model), strict=False), None
    head = curve(model, "N", math.inf, _FIRST_COSTLY_STAGES if has_costly_means(model) else _FIRST_STAGES, strict=False)
    while True:
        tail = extrapolate(model, head)
        best = objective.simplest(
            never, objective.cheapest_n(head, math.inf), cheapest_extrapolated(objective, tail, never)
        )
        wanted = stages_wanted(objective, head, tail, best)
        if wanted <= len(head.cost_rate):
            return head, tail
        if has_costly_means(model):
            # In steps, so that a count beyond the work limit does not lose those within it.
            wanted = min(wanted, 4 * len(head.cost_rate))
        try:
            head = curve(model, "N", math.inf, wanted, strict=False)
        except WearoutError:
            return head, None


def _range(objective: Objective, head: Curve, best: Candidate, never: Candidate | None) -> Range | None:
    inside = objective.costs(head.cost_rate, head.availability) <= best.near
    if best.n == math.inf and objective.gross(best) == 0:
        # Such a curve reaches zero only by underflow.
        inside &= inside[0]
    lasting = never is not None and objective.allows(never.availability) and never.cost_rate <= best.near
    if lasting:
        inside |= head.endless
    stages = len(inside)
    low, high = run_around(inside, int(min(best.n - 1, stages)))
    if low == stages:
        return None
    if high < stages - 1 or stages == listed_stages(objective.model):
        return low + 1, high + 1
    return (low + 1, math.inf) if lasting else OpenRange((low + 1, stages))


def _last_dip(objective: Objective, head: Curve, best: Candidate | None) -> int:
    if best is None:
        peak = int(np.nan_to_num(head.availability).argmax()) + 1
        return peak if peak < len(head.availability) else 1
    costs = np.concatenate([[np.inf], objective.costs(head.cost_rate, head.availability)])
    dips = (costs[1:-1] <= costs[:-2]) & (costs[1:-1] + objective.margin(best) < costs[2:])
    competing = np.flatnonzero(dips & (costs[1:-1] <= best.cost_rate + objective.gross(best) / 2)) + 1
    return int(max(competing.max(initial=1), best.n if best.n < math.inf and not best.unattainable else 1))
