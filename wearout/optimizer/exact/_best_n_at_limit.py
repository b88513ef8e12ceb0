"""The best N under a limit that is fixed."""

import math

import numpy as np

from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._never_replacing import infinite_cycle_rate, never_replacing
from wearout.model import Policy, WearoutError
from wearout.model._policy import CLOCKS
from wearout.model._policy_checks import accumulates
from wearout.optimizer.exact._best_n import (
    PolicyNSearch,
    largest_n,
    list_end_warning,
    listed_stages,
    still_falling,
    uncomputed_warning,
)
from wearout.optimizer.exact._cost_surface import has_converged
from wearout.optimizer.exact._objective import Candidate, Objective, OpenRange, Range, SearchResult, highest, run_around

_FARTHEST_RANGE = 50


def search_n_at_limit(objective: Objective, kind: str, limit: float, policy_n: PolicyNSearch) -> SearchResult:
    model = objective.model
    most = largest_n(model)
    uncapped, limiting = without_cap(objective, kind, limit), accumulation_limit(objective, kind, limit)
    plain = objective.costs(policy_n.curve.cost_rate, policy_n.curve.availability)
    stages = most if listed_stages(model) < math.inf else min(max(32, 2 * policy_n.dip), most)
    while True:
        row = curve(model, kind, limit, stages, strict=False)
        finite = objective.cheapest_n(row, limit)
        if row.endless.any():
            first = int(row.endless.argmax()) + 1
            limiting = Candidate.from_limiting_rate(infinite_cycle_rate(model, first), limit, first)
        best = objective.simplest(uncapped, finite, limiting)
        if stages == most or has_converged(row) or np.isnan(row.cost_rate[-1]) or (best and best is limiting):
            break
        # While the limit seldom binds, the curve follows that of policy N.
        competing = [
            plain[stages:].min(initial=np.inf),
            policy_n.result.best.cost_rate if policy_n.result.best else np.inf,
        ]
        later = policy_n.result.best is not None and policy_n.result.best.n > stages and not limiting
        is_behind = best and (best.n <= 0.75 * stages or (best is uncapped and row.cost_rate[-1] >= best.cost_rate))
        if best and is_behind and min(competing[: 1 + later]) >= best.cost_rate:
            break
        stages = min(4 * stages, most)

    known = np.isfinite(row.cost_rate) | row.endless
    if not known.any():
        curve(model, kind, limit, 1)
    warnings = list_end_warning(model, best)
    if best and best is finite:
        least = int(
            np.argmax(objective.costs(row.cost_rate, row.availability) <= best.cost_rate + objective.margin(best))
        )
        best = Candidate.from_curve(row, least, limit, least + 1)
        if not known[least + 1 :].any() and best.n < listed_stages(model) and not objective.attains_lower_bound(best):
            best = still_falling(best)
    if not known.all() and not uncapped:
        warnings += (uncomputed_warning(known),)
    n_range = near_optimal_n(objective, kind, best, row) if best and not best.unattainable else None
    return SearchResult(best, None, n_range, warnings, highest(row.availability))


def without_cap(objective: Objective, kind: str, limit: float) -> Candidate | None:
    """The limit alone, if that is a policy and can be computed."""
    try:
        return Candidate.from_curve(curve(objective.model, kind, limit, math.inf), -1, limit, math.inf)
    except WearoutError:
        return None


def accumulation_limit(objective: Objective, kind: str, limit: float) -> Candidate | None:
    """What the cost rate tends to with N where infinitely many failures fit before the limit."""
    model = objective.model
    if listed_stages(model) < math.inf or not accumulates(model, Policy(kind, limit)):
        return None
    try:
        never = never_replacing(model, bounded=CLOCKS[kind])
    except WearoutError:
        return None
    unattainable = (
        f"under a finite {kind} the cost rate falls towards {never.cost_rate:.6g} as N grows, but N cannot be left "
        "out, because infinitely many failures fit before the limit: fix N"
    )
    return Candidate.from_limiting_rate(never, limit, unattainable=unattainable)


def near_optimal_n(objective: Objective, kind: str, best: Candidate, row: Curve) -> Range | None:
    """The caps within 1% of the best at its own limit, whose curve starts with ``row``."""
    model, stages = objective.model, len(row.cost_rate)
    most = min(largest_n(model), max(_FARTHEST_RANGE, 2 * stages))
    can_be_uncapped = listed_stages(model) == math.inf and not accumulates(model, Policy(kind, best.limit))
    while True:
        inside = (objective.costs(row.cost_rate, row.availability) <= best.near) | (
            row.endless & objective.attains_lower_bound(best)
        )
        low, high = run_around(inside, int(min(best.n - 1, stages)))
        if best.n == math.inf and low < stages:
            return low + 1, math.inf
        if high < stages - 1:
            return low + 1, high + 1
        if stages >= most or (can_be_uncapped and has_converged(row)):
            break
        try:
            row = curve(model, kind, best.limit, min(4 * stages, most), strict=False)
        except WearoutError:
            break
        stages = len(row.cost_rate)
    if low == stages:
        return None
    uncapped = without_cap(objective, kind, best.limit) if can_be_uncapped else None
    if uncapped and uncapped.cost_rate <= best.near and objective.allows(uncapped.availability):
        return low + 1, math.inf
    return (low + 1, stages) if stages == listed_stages(model) else OpenRange((low + 1, stages))
