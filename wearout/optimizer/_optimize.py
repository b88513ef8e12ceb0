"""``optimize``: choose the search that suits a family, and word its outcome."""

import math
from dataclasses import replace

from wearout.analytic.numerics._log_terms import quietly
from wearout.analytic.numerics._work_limits import searching
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import USUAL_ERROR
from wearout.analytic.policies._never_replacing import never_replacing
from wearout.common._errors import ParameterError, real
from wearout.model import Model, NoTrend, Policy, PolicyFamily, WearoutError, checked_policy
from wearout.model._policy_checks import require_model
from wearout.optimizer._optimum import Optimum
from wearout.optimizer.exact._age_replacement import search_age
from wearout.optimizer.exact._best_limit import search_both, search_limits, without_limit
from wearout.optimizer.exact._best_n import search_counts
from wearout.optimizer.exact._best_n_at_limit import search_caps
from wearout.optimizer.exact._objective import Candidate, Found, Goal, OpenRange

_BLOCK_REPLACEMENT = (
    "T alone is block replacement: a failure is repaired, and the clock runs on. "
    "For age replacement, at age T or at the first failure, search 'T,N=1'"
)


@quietly
def optimize(model: Model, policy: str | Policy = "N", *, min_availability: float | None = None) -> Optimum:
    """The cheapest policy of a family such as ``"N"``, ``"U-"``, ``"T,N"`` or ``"T,N=1"``.

    A name with no value is searched over all its values, and comes back as ``math.inf`` where never replacing on
    that count is best. ``min_availability``, a fraction, leaves out the policies that fall below it.
    """
    goal, family = checked_goal(model, min_availability), PolicyFamily.parse(policy)
    checked_policy(model, Policy(family.kind, math.inf if family.limit is None else family.limit, _least_n(family)))
    with searching():
        found, unlimited = _search(goal, family)
    best = found.best
    if best is None:
        raise WearoutError(
            f"no policy {family} has an availability of {goal.min_availability:g} or more; the highest found is "
            f"{found.most_available:.4g}: lower the floor, or try another family"
        )
    if best.obstacle:
        raise WearoutError(f"policy {family} has no optimum to report: {best.obstacle}")
    warnings = found.warnings
    if best.error > USUAL_ERROR * goal.gross(best):
        warnings += (f"the relative error may be {best.error / goal.gross(best):.1g}, above the usual {USUAL_ERROR:g}",)
    baseline = _best_policy_n(goal)
    return Optimum(
        family=str(family),
        policy=Policy(family.kind, best.limit, best.n),
        cost_rate=best.cost_rate,
        error=best.error,
        availability=best.availability,
        min_availability=None if min_availability is None else goal.min_availability,
        baseline=Policy(n=baseline.n) if baseline else None,
        baseline_cost_rate=baseline.cost_rate if baseline else None,
        saving=_saving(goal, best, baseline),
        saving_by_limit=_saving(goal, best, unlimited),
        limit_range=found.limit_range,
        n_range=found.n_range and (found.n_range[0], found.n_range[1]),
        n_range_is_open=isinstance(found.n_range, OpenRange),
        warnings=(*warnings, *model._remarks),
        notes=(_BLOCK_REPLACEMENT,) if str(family) == "T" and repairs_renew(model) else (),
    )


def repairs_renew(model: Model) -> bool:
    """Whether a repaired unit is as good as new, as in the textbook models of age and block replacement."""
    return model.operating.trend == NoTrend()


def checked_goal(model: Model, min_availability: float | None) -> Goal:
    require_model(model)
    floor = 0.0 if min_availability is None else real("min_availability", min_availability)
    if not 0 <= floor <= 1:
        raise ParameterError("min_availability", f"must be a fraction from 0 to 1, such as 0.95, not {floor:g}")
    return Goal(model, floor)


def _least_n(family: PolicyFamily) -> float:
    """An N with which to check the fixed parts. A limit alone is checked by its own search."""
    return 1 if family.n is None or (family.n == math.inf and family.limit is None) else family.n


def _search(goal: Goal, family: PolicyFamily) -> tuple[Found, Candidate | None]:
    """The outcome and, where only the limit is searched, the same N with no limit."""
    model, kind, limit, n = goal.model, family.kind, family.limit, family.n
    if n is None:
        counts = search_counts(goal)
        if limit is None:
            return search_both(goal, kind, counts), None
        return counts.found if limit == math.inf else search_caps(goal, kind, limit, counts), None
    if limit is not None:
        only = (
            without_limit(model, n) if limit == math.inf else Candidate.on(curve(model, kind, limit, n), -1, limit, n)
        )
        if only.cost_rate == math.inf:
            only = replace(only, cost_rate=0.0, obstacle="failures come ever faster, so the cost rate is infinite")
        return Found(goal.simplest(only), most_available=only.availability), None
    if n == math.inf:
        return search_limits(goal, kind, n, search_counts(goal)), None
    return ((kind, n) == ("T", 1) and search_age(goal)) or (search_limits(goal, kind, n, None), without_limit(model, n))


def _best_policy_n(goal: Goal) -> Candidate | None:
    model, costs = goal.model, goal.model.costs
    life, pause = getattr(model.operating, "distribution", None), model.replacement.mean
    try:
        if life and life.mean < math.inf and model.operating.trend == model.repair.trend == NoTrend():
            # With no trend the cost rate is monotone in N, which spares age replacement a search.
            charges, length = costs.replacement + costs.replacement_rate * pause + costs.failure, life.mean + pause
            first = Candidate(math.inf, 1, (charges - costs.reward_rate * life.mean) / length, 0.0, life.mean / length)
            if not goal.min_availability:
                return goal.simplest(Candidate.at(never_replacing(model)), first)
        best = search_counts(goal).found.best
    except WearoutError:
        return None
    return None if best and best.obstacle else best


def _saving(goal: Goal, best: Candidate, other: Candidate | None) -> float | None:
    if other is None:
        return None
    return other.cost_rate - best.cost_rate if goal.beats(best, other) or goal.beats(other, best) else 0.0
