"""The best policy N."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wearout.analytic.numerics._log_terms import quietly
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import Curve
from wearout.analytic.policies._never_replacing import never_ending, never_replacing
from wearout.model import MAX_FAILURES, Explicit, Model, WearoutError
from wearout.optimizer.exact._large_n import Outlook, cheapest_sketched, has_costly_means, outlook, stages_wanted
from wearout.optimizer.exact._objective import Candidate, Found, Goal, OpenRange, Range, highest, run_around

_FIRST_STAGES, _FIRST_COSTLY_STAGES = 64, 24


@dataclass(frozen=True)
class Counts:
    found: Found
    curve: Curve
    """Policy N, as far as it had to be computed."""
    dip: int
    """The last N at which the curve has a dip that competes with the best, or 1. It scales the other searches."""


def listed_stages(model: Model) -> float:
    """The largest N that the explicit trends allow; infinite if there are none."""
    trends = (model.operating.trend, model.repair.trend)
    return min(len(each.factors) + i if isinstance(each, Explicit) else math.inf for i, each in enumerate(trends))


def list_end_warning(model: Model, best: Candidate | None) -> tuple[str, ...]:
    if best and best.n == listed_stages(model) < math.inf:
        return (f"N={best.n} is the last that the listed factors allow; a longer list might give a better one",)
    return ()


def still_falling(last: Candidate) -> Candidate:
    obstacle = f"the cost rate is still falling at N={last.n:,}, beyond which it cannot be computed: fix N"
    return replace(last, obstacle=obstacle)


@lru_cache(maxsize=8)
@quietly
def search_counts(goal: Goal) -> Counts:
    model, listed = goal.model, listed_stages(goal.model)
    never, unknown = None, ""
    if listed == math.inf:
        try:
            never = Candidate.at(never_replacing(model))
        except WearoutError as error:
            unknown = str(error)
    head, sketch = _scan(goal, never)
    if not never and head.endless.any():
        first = int(head.endless.argmax()) + 1
        never, unknown = Candidate.at(never_ending(model, first), n=first), ""

    finite, far = goal.cheapest_count(head, math.inf), cheapest_sketched(goal, sketch, never)
    known = np.isfinite(head.cost_rate) | head.endless
    if finite and finite.n < listed and not known[int(finite.n) :].any():
        if not (sketch and len(sketch.n)):
            far = still_falling(finite)
        if far and far.cost_rate <= finite.cost_rate:
            finite = None
    best = goal.simplest(never, finite, far)
    if best and best.obstacle and unknown:
        best = replace(best, obstacle=f"the cost rate is still falling at N={len(known):,}, and {unknown}")

    warnings = list_end_warning(model, best)
    if unknown:
        warnings += (f"never replacing was left out of the comparison: {unknown}",)
    if not known.all() and not goal.is_unbeatable(best):
        warnings += (f"the cost rate could not be computed for some N from {known.argmin() + 1} on",)
    if sketch is None and listed == math.inf and best and not goal.is_unbeatable(best) and _is_falling(head):
        warnings += (f"N was followed only to {len(known):,}; a later dip cannot be ruled out",)
    most_available = max(highest(head.availability), never.availability if never else 0)
    n_range = _range(goal, head, best, never) if best and not best.obstacle else None
    return Counts(Found(best, None, n_range, warnings, most_available), head, _last_dip(goal, head, best))


def _is_falling(head: Curve) -> bool:
    return bool(head.cost_rate[-1] + 2 * head.error[-1] < head.cost_rate[-2])


def _scan(goal: Goal, never: Candidate | None) -> tuple[Curve, Outlook | None]:
    """Policy N exactly, for as long as it matters, and a sketch of the rest."""
    model, listed = goal.model, listed_stages(goal.model)
    if listed < math.inf:
        return curve(model, "N", math.inf, min(listed, MAX_FAILURES), strict=False), None
    head = curve(model, "N", math.inf, _FIRST_COSTLY_STAGES if has_costly_means(model) else _FIRST_STAGES, strict=False)
    while True:
        sketch = outlook(model, head)
        best = goal.simplest(never, goal.cheapest_count(head, math.inf), cheapest_sketched(goal, sketch, never))
        wanted = stages_wanted(goal, head, sketch, best)
        if wanted <= len(head.cost_rate):
            return head, sketch
        if has_costly_means(model):
            # In steps, so that a count beyond the work limit does not lose those within it.
            wanted = min(wanted, 4 * len(head.cost_rate))
        try:
            head = curve(model, "N", math.inf, wanted, strict=False)
        except WearoutError:
            return head, None


def _range(goal: Goal, head: Curve, best: Candidate, never: Candidate | None) -> Range | None:
    inside = goal.costs(head.cost_rate, head.availability) <= best.near
    if best.n == math.inf and goal.gross(best) == 0:
        # Such a curve reaches zero only by underflow.
        inside &= inside[0]
    lasting = never is not None and goal.allows(never.availability) and never.cost_rate <= best.near
    if lasting:
        inside |= head.endless
    stages = len(inside)
    low, high = run_around(inside, int(min(best.n - 1, stages)))
    if low == stages:
        return None
    if high < stages - 1 or stages == listed_stages(goal.model):
        return low + 1, high + 1
    return (low + 1, math.inf) if lasting else OpenRange((low + 1, stages))


def _last_dip(goal: Goal, head: Curve, best: Candidate | None) -> int:
    if best is None:
        peak = int(np.nan_to_num(head.availability).argmax()) + 1
        return peak if peak < len(head.availability) else 1
    costs = np.concatenate([[np.inf], goal.costs(head.cost_rate, head.availability)])
    dips = (costs[1:-1] <= costs[:-2]) & (costs[1:-1] + goal.margin(best) < costs[2:])
    rivals = np.flatnonzero(dips & (costs[1:-1] <= best.cost_rate + goal.gross(best) / 2)) + 1
    return int(max(rivals.max(initial=1), best.n if best.n < math.inf and not best.obstacle else 1))
