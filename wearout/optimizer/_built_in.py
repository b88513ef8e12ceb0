"""The built-in model in the long run: choose the exact search that suits a family, and word its outcome."""

import math
from dataclasses import replace

from wearout.analytic.numerics._log_terms import ignore_float_errors
from wearout.analytic.numerics._work_limits import searching
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import USUAL_ERROR, accuracy_warning
from wearout.analytic.policies._cycle_costs import replacement_cost
from wearout.analytic.policies._never_replacing import never_replacing
from wearout.model import Costs, Model, NoTrend, Policy, PolicyFamily, WearoutError, checked_policy
from wearout.optimizer._optimum import Optimum
from wearout.optimizer.exact._age_replacement import search_age
from wearout.optimizer.exact._best_limit import search_limit, search_limit_and_n, without_limit
from wearout.optimizer.exact._best_n import search_n
from wearout.optimizer.exact._best_n_at_limit import search_n_at_limit
from wearout.optimizer.exact._objective import Candidate, Objective, OpenRange, SearchResult
from wearout.optimizer.numerical._outcome import floor_not_met

_BLOCK_REPLACEMENT = (
    "T alone is block replacement: a failure is repaired, and the clock runs on. "
    "For age replacement, at age T or at the first failure, search 'T,N=1'"
)


@ignore_float_errors
def least_cost(model: Model, family: PolicyFamily, min_availability: float | None, brief: bool = False) -> Optimum:
    objective = Objective(model, min_availability or 0.0, brief)
    checked_policy(model, Policy(family.kind, math.inf if family.limit is None else family.limit, _least_n(family)))
    with searching():
        result, unlimited = _search(objective, family)
    best = result.best
    if best is None:
        raise floor_not_met(family, objective.min_availability, result.most_available)
    if best.unattainable:
        raise WearoutError(f"policy {family} has no optimum to report: {best.unattainable}")
    warnings = result.warnings
    if best.error > USUAL_ERROR * objective.gross(best):
        warnings += (accuracy_warning(best.error / objective.gross(best)),)
    baseline = _best_policy_n(objective)
    spans = (family.kind, result.limit_range), ("N", result.n_range)
    return Optimum(
        family=str(family),
        policy=Policy(family.kind, best.limit, best.n),
        cost_rate=best.cost_rate,
        error=best.error,
        availability=best.availability,
        min_availability=min_availability,
        baseline=Policy(n=baseline.n) if baseline else None,
        baseline_cost_rate=baseline.cost_rate if baseline else None,
        saving=_saving(objective, best, baseline),
        saving_by_limit=_saving(objective, best, unlimited),
        limit_range=result.limit_range,
        n_range=result.n_range and (result.n_range[0], result.n_range[1]),
        ranges={name: (span[0], span[1]) for name, span in spans if span},
        n_range_is_open=isinstance(result.n_range, OpenRange),
        warnings=(*warnings, *model._remarks),
        notes=(_BLOCK_REPLACEMENT,) if str(family) == "T" and repairs_renew(model) else (),
    )


def repairs_renew(model: Model) -> bool:
    """Whether a repaired unit is as good as new, as in the textbook models of age and block replacement."""
    return model.operating.trend == NoTrend()


@ignore_float_errors
def greatest_availability(
    model: Model, family: PolicyFamily, min_availability: float | None, brief: bool = False
) -> Optimum:
    """The share of time spent down is the cost rate of a system that pays 1 for each unit of such time."""
    delay = model.delay and replace(model.delay, cost_rate=1.0)
    downtime = replace(model, delay=delay, costs=Costs(replacement=model.replacement.mean, repair_rate=1.0))
    best = least_cost(downtime, family, min_availability, brief)
    cost_rate, error = _cost_of(model, best.policy)
    baseline_cost_rate = None if best.baseline is None else _cost_of(model, best.baseline)[0]
    return replace(
        best,
        objective="availability",
        cost_rate=cost_rate,
        error=error,
        baseline_cost_rate=baseline_cost_rate,
        saving=None if baseline_cost_rate is None else baseline_cost_rate - cost_rate,
        saving_by_limit=None,
    )


def _cost_of(model: Model, policy: Policy) -> tuple[float, float]:
    only = _search(Objective(model), PolicyFamily.parse(policy))[0].best
    return (math.inf, 0.0) if only is None or only.unattainable else (only.cost_rate, only.error)


def _least_n(family: PolicyFamily) -> float:
    """An N with which to check the fixed parts. A limit alone is checked by its own search."""
    return 1 if family.n is None or (family.n == math.inf and family.limit is None) else family.n


def _search(objective: Objective, family: PolicyFamily) -> tuple[SearchResult, Candidate | None]:
    """The outcome and, where only the limit is searched, the same N with no limit."""
    model, kind, limit, n = objective.model, family.kind, family.limit, family.n
    if n is None:
        policy_n = search_n(objective)
        if limit is None:
            return search_limit_and_n(objective, kind, policy_n), None
        return policy_n.result if limit == math.inf else search_n_at_limit(objective, kind, limit, policy_n), None
    if limit is not None:
        only = (
            without_limit(model, n)
            if limit == math.inf
            else Candidate.from_curve(curve(model, kind, limit, n), -1, limit, n)
        )
        if only.cost_rate == math.inf:
            only = replace(only, cost_rate=0.0, unattainable="failures come ever faster, so the cost rate is infinite")
        return SearchResult(objective.simplest(only), most_available=only.availability), None
    if n == math.inf:
        return search_limit(objective, kind, n, search_n(objective)), None
    return ((kind, n) == ("T", 1) and search_age(objective)) or (
        search_limit(objective, kind, n, None),
        without_limit(model, n),
    )


def _best_policy_n(objective: Objective) -> Candidate | None:
    model, costs = objective.model, objective.model.costs
    life, replacement_time = getattr(model.operating, "distribution", None), model.replacement.mean
    try:
        if life and life.mean < math.inf and model.operating.trend == model.repair.trend == NoTrend():
            # With no trend the cost rate is monotone in N, which spares age replacement a search.
            charges, length = replacement_cost(model) + costs.failure, life.mean + replacement_time
            first = Candidate(math.inf, 1, (charges - costs.reward_rate * life.mean) / length, 0.0, life.mean / length)
            if not objective.min_availability:
                return objective.simplest(Candidate.from_limiting_rate(never_replacing(model)), first)
        best = search_n(objective).result.best
    except WearoutError:
        return None
    return None if best and best.unattainable else best


def _saving(objective: Objective, best: Candidate, other: Candidate | None) -> float | None:
    if other is None:
        return None
    return other.cost_rate - best.cost_rate if objective.beats(best, other) or objective.beats(other, best) else 0.0
