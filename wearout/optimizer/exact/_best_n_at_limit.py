"""The best N under a limit that is fixed."""

import math

import numpy as np

from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._never_replacing import never_ending, never_replacing
from wearout.model import MAX_FAILURES, Policy, WearoutError
from wearout.model._policy import CLOCKS
from wearout.model._policy_checks import accumulates
from wearout.optimizer.exact._best_n import Counts, list_end_warning, listed_stages, still_falling
from wearout.optimizer.exact._cost_surface import has_settled
from wearout.optimizer.exact._objective import Candidate, Found, Goal, OpenRange, Range, highest, run_around

_FARTHEST_RANGE = 50


def search_caps(goal: Goal, kind: str, limit: float, counts: Counts) -> Found:
    model = goal.model
    most = int(min(listed_stages(model), MAX_FAILURES))
    uncapped, runaway = without_cap(goal, kind, limit), endless_run(goal, kind, limit)
    plain = goal.costs(counts.curve.cost_rate, counts.curve.availability)
    stages = most if listed_stages(model) < math.inf else min(max(32, 2 * counts.dip), most)
    while True:
        row = curve(model, kind, limit, stages, strict=False)
        finite = goal.cheapest_count(row, limit)
        if row.endless.any():
            first = int(row.endless.argmax()) + 1
            runaway = Candidate.at(never_ending(model, first), limit, first)
        best = goal.simplest(uncapped, finite, runaway)
        if stages == most or has_settled(row) or np.isnan(row.cost_rate[-1]) or (best and best is runaway):
            break
        # While the limit seldom binds, the curve follows that of policy N.
        rivals = [plain[stages:].min(initial=np.inf), counts.found.best.cost_rate if counts.found.best else np.inf]
        later = counts.found.best is not None and counts.found.best.n > stages and not runaway
        is_behind = best and (best.n <= 0.75 * stages or (best is uncapped and row.cost_rate[-1] >= best.cost_rate))
        if best and is_behind and min(rivals[: 1 + later]) >= best.cost_rate:
            break
        stages = min(4 * stages, most)

    known = np.isfinite(row.cost_rate) | row.endless
    if not known.any():
        curve(model, kind, limit, 1)
    warnings = list_end_warning(model, best)
    if best and best is finite:
        least = int(np.argmax(goal.costs(row.cost_rate, row.availability) <= best.cost_rate + goal.margin(best)))
        best = Candidate.on(row, least, limit, least + 1)
        if not known[least + 1 :].any() and best.n < listed_stages(model) and not goal.is_unbeatable(best):
            best = still_falling(best)
    if not known.all() and not uncapped:
        warnings += (f"the cost rate could not be computed for some N from {known.argmin() + 1} on",)
    n_range = cap_range(goal, kind, best, row) if best and not best.obstacle else None
    return Found(best, None, n_range, warnings, highest(row.availability))


def without_cap(goal: Goal, kind: str, limit: float) -> Candidate | None:
    """The limit alone, if that is a policy and can be computed."""
    try:
        return Candidate.on(curve(goal.model, kind, limit, math.inf), -1, limit, math.inf)
    except WearoutError:
        return None


def endless_run(goal: Goal, kind: str, limit: float) -> Candidate | None:
    """What the cost rate tends to with N where infinitely many failures fit before the limit."""
    model = goal.model
    if listed_stages(model) < math.inf or not accumulates(model, Policy(kind, limit)):
        return None
    try:
        never = never_replacing(model, bounded=CLOCKS[kind])
    except WearoutError:
        return None
    obstacle = (
        f"under a finite {kind} the cost rate falls towards {never.cost_rate:.6g} as N grows, but N cannot be left "
        "out, because infinitely many failures fit before the limit: fix N"
    )
    return Candidate.at(never, limit, obstacle=obstacle)


def cap_range(goal: Goal, kind: str, best: Candidate, row: Curve) -> Range | None:
    """The caps within 1% of the best at its own limit, whose curve starts with ``row``."""
    model, stages = goal.model, len(row.cost_rate)
    most = int(min(listed_stages(model), MAX_FAILURES, max(_FARTHEST_RANGE, 2 * stages)))
    can_be_uncapped = listed_stages(model) == math.inf and not accumulates(model, Policy(kind, best.limit))
    while True:
        inside = (goal.costs(row.cost_rate, row.availability) <= best.near) | (row.endless & goal.is_unbeatable(best))
        low, high = run_around(inside, int(min(best.n - 1, stages)))
        if best.n == math.inf and low < stages:
            return low + 1, math.inf
        if high < stages - 1:
            return low + 1, high + 1
        if stages >= most or (can_be_uncapped and has_settled(row)):
            break
        try:
            row = curve(model, kind, best.limit, min(4 * stages, most), strict=False)
        except WearoutError:
            break
        stages = len(row.cost_rate)
    if low == stages:
        return None
    uncapped = without_cap(goal, kind, best.limit) if can_be_uncapped else None
    if uncapped and uncapped.cost_rate <= best.near and goal.allows(uncapped.availability):
        return low + 1, math.inf
    return (low + 1, stages) if stages == listed_stages(model) else OpenRange((low + 1, stages))
