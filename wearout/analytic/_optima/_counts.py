"""The best policy N."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wearout.analytic._curve import curve
from wearout.analytic._optima._goal import Candidate, Found, Goal, OpenRange, Range, highest, run_around
from wearout.analytic._optima._never import never_ending, never_replacing
from wearout.analytic._optima._outlook import Outlook, outlook
from wearout.analytic._rates import Curve
from wearout.model import MAX_FAILURES, Explicit, Model, WearoutError

_FIRST_STAGES = 64
_MOST_BLIND_STAGES = 1024
_SKETCH_ERROR = 2e-3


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


@lru_cache(maxsize=8)
def search_counts(goal: Goal) -> Counts:
    model, listed = goal.model, listed_stages(goal.model)
    never, warnings = None, []
    if listed == math.inf:
        try:
            never = Candidate.at(never_replacing(model))
        except WearoutError as error:
            warnings.append(f"never replacing was left out of the comparison: {error}")
    stages = int(min(listed, MAX_FAILURES)) if listed < math.inf else _FIRST_STAGES
    head, far = curve(model, "N", math.inf, stages, strict=False), None
    while True:
        finite = goal.cheapest_count(head, math.inf)
        if listed < math.inf:
            break
        sketch = outlook(model, head)
        far = _cheapest_sketched(goal, sketch) if sketch else None
        wanted = _stages_wanted(goal, head, sketch, goal.simplest(never, finite, far))
        if wanted <= stages:
            break
        try:
            head, stages = curve(model, "N", math.inf, wanted, strict=False), wanted
        except WearoutError:
            break

    known = np.isfinite(head.cost_rate)
    if not never and head.endless.any():
        first = int(head.endless.argmax()) + 1
        never = Candidate.at(never_ending(model, first), n=first)
    elif finite and listed == math.inf and not far and _is_last_known(finite, known) and not head.endless.any():
        far, finite = still_falling(finite), None
    best = goal.simplest(never, finite, far)
    if finite and finite.n == MAX_FAILURES < listed and far and far.cost_rate < finite.cost_rate and best is finite:
        best = far
    if not (known | head.endless).all() and not goal.is_unbeatable(best):
        warnings.append(f"the cost rate could not be computed for some N from {(known | head.endless).argmin() + 1} on")
    most = max(highest(head.availability), never.availability if never else 0)
    n_range = _range(goal, head, best, never) if best and not best.obstacle else None
    found = Found(best, None, n_range, (*warnings, *list_end_warning(model, best)), most)
    return Counts(found, head, _last_dip(goal, head, best))


def _is_last_known(candidate: Candidate, known: np.ndarray) -> bool:
    return not known[int(candidate.n) :].any()


def still_falling(last: Candidate) -> Candidate:
    obstacle = f"the cost rate is still falling at N={last.n:,}, beyond which it cannot be computed: fix N"
    return replace(last, obstacle=obstacle)


def _cheapest_sketched(goal: Goal, sketch: Outlook) -> Candidate | None:
    costs = goal.costs(sketch.cost_rate, sketch.availability)
    if not np.any(costs < np.inf):
        return None
    i = int(costs.argmin())
    where = f"near {sketch.n[i]:.2g}" if i < len(costs) - 1 else f"above {sketch.n[i]:.0e}"
    obstacle = (
        f"the best N is {where}, with a cost rate of about {costs[i]:.4g}, but N may be at most {MAX_FAILURES:,}: "
        "the wear is too slow to matter sooner, so fix N"
    )
    return Candidate(math.inf, float(sketch.n[i]), float(costs[i]), 0.0, float(sketch.availability[i]), obstacle)


def _stages_wanted(goal: Goal, head: Curve, sketch: Outlook | None, best: Candidate | None) -> int:
    """Enough to hold every dip that competes with the best, and the ends of the range within 1% of it."""
    stages, last = len(head.cost_rate), goal.costs(head.cost_rate[-2:], head.availability[-2:])
    if sketch is None:
        if best and best.n == math.inf and goal.is_unbeatable(best):
            return stages
        unsettled = last[1] < last[0] or (best.n < math.inf and last[1] <= best.near if best else True)
        return min(4 * stages, _MOST_BLIND_STAGES) if unsettled and not np.isnan(head.cost_rate[-1]) else stages
    if best is None or not len(sketch.n):
        return stages
    n = np.append(stages, sketch.n)
    costs = np.append(last[1], goal.costs(sketch.cost_rate, sketch.availability))
    slack = _SKETCH_ERROR * goal.gross(best)
    inside = costs <= best.near
    marks = np.append(inside[:-1] != inside[1:], False)
    dips = (costs[1:-1] <= costs[:-2]) & (costs[1:-1] + goal.margin(best) / 100 < costs[2:])
    marks[1:-1] |= dips & (costs[1:-1] <= best.cost_rate + slack)
    if best.n < math.inf:
        marks |= (n == best.n) | (inside & (n <= MAX_FAILURES) & (best.obstacle != "" or not inside[-1]))
    reach = n[marks & (n <= MAX_FAILURES)].max(initial=0)
    return int(min(1.25 * reach, MAX_FAILURES))


def _range(goal: Goal, head: Curve, best: Candidate, never: Candidate | None) -> Range:
    inside = goal.costs(head.cost_rate, head.availability) <= best.near
    lasting = never is not None and goal.allows(never.availability) and never.cost_rate <= best.near
    if lasting:
        inside |= head.endless
    stages = len(inside)
    low, high = run_around(inside, int(min(best.n - 1, stages)))
    if low == stages:
        return math.inf, math.inf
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
