"""The best limit, with N fixed, left out or searched as well."""

import math
from dataclasses import replace

import numpy as np

from wearout.analytic.numerics._work_limits import searching
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._never_replacing import infinite_cycle_rate, never_replacing
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError
from wearout.model._policy import CLOCKS
from wearout.model._policy_checks import accumulates
from wearout.optimizer.exact._best_n import (
    PolicyNSearch,
    largest_n,
    list_end_warning,
    listed_stages,
)
from wearout.optimizer.exact._best_n_at_limit import accumulation_limit, near_optimal_n, without_cap
from wearout.optimizer.exact._bounds import may_overtake
from wearout.optimizer.exact._cost_surface import CostSurface
from wearout.optimizer.exact._limit_scan import LimitScales, is_free_and_instant, least_time, scan_limits
from wearout.optimizer.exact._near_optimal import near_optimal_limits
from wearout.optimizer.exact._objective import Candidate, Objective, SearchResult, highest
from wearout.optimizer.exact._refinement import refine_minima, rounded_optimum

_MOST_EXTENSIONS = 2


def search_limit(objective: Objective, kind: str, n: float, policy_n: PolicyNSearch | None) -> SearchResult:
    """With N fixed. ``policy_n`` is needed only where N is infinite."""
    if n == math.inf:
        _require_finite_cycles(objective.model, kind)
    incumbent = without_limit(objective.model, n)
    if _never_binds(objective.model, kind, n):
        return SearchResult(objective.simplest(incumbent), (0.0, math.inf), most_available=incumbent.availability)
    if n == math.inf and objective.attains_lower_bound(objective.simplest(incumbent)):
        return SearchResult(incumbent, most_available=incumbent.availability)
    dip = policy_n.dip if policy_n and n == math.inf else int(n)
    surface = CostSurface(objective, kind, n, every_n=False)
    unresolved = _scan_and_refine(surface, dip, objective.simplest(incumbent))
    best, warnings = _select_best(surface, objective.simplest(incumbent), unresolved)
    if best and n == math.inf > best.limit and not best.unattainable:
        # The search took a cap that seemed to bind no more. Only the engine's own bounds can vouch for that.
        best = Candidate.from_curve(curve(objective.model, kind, best.limit, n), -1, best.limit, n)
    if n == math.inf and policy_n and policy_n.result.best and policy_n.result.best.unattainable:
        best = objective.simplest(best, policy_n.result.best)
    limit_range = near_optimal_limits(surface, best) if best and not best.unattainable else None
    return SearchResult(best, limit_range, None, warnings, highest(surface.availability))


def search_limit_and_n(objective: Objective, kind: str, policy_n: PolicyNSearch) -> SearchResult:
    model, plain = objective.model, policy_n.result
    most = largest_n(model)
    if _never_binds(model, kind, most):
        return replace(plain, limit_range=(0.0, math.inf) if plain.best and plain.best.n < math.inf else None)
    if objective.attains_lower_bound(plain.best):
        return plain
    limiting = accumulation_limit(objective, kind, 1e300)
    cap, extensions = min(int(1.3 * policy_n.dip) + 7, most), 0
    while True:
        surface = CostSurface(objective, kind, cap, every_n=True)
        unresolved = _scan_and_refine(surface, policy_n.dip, plain.best)
        own = surface.best()
        best = objective.simplest(plain.best, own, limiting)
        near_cap = own is not None and best is own and own.n > cap - 2
        if cap == most or not (near_cap or (extensions < _MOST_EXTENSIONS and _more_stages_may_pay(surface, best))):
            break
        cap, extensions = min(3 * cap, most), extensions + (not near_cap)

    best, warnings = _select_best(surface, plain.best, unresolved)
    best = objective.simplest(best, limiting)
    most_available = max(plain.most_available, highest(surface.availability))
    if best is None or best.unattainable:
        return SearchResult(best, most_available=most_available)
    if best is plain.best:
        limit_range = near_optimal_limits(surface, best) if best.n <= cap else None
        return SearchResult(best, limit_range, plain.n_range, (*plain.warnings, *warnings))
    row = curve(model, kind, best.limit, cap, strict=False)
    if row.cost_rate[-1] <= best.cost_rate + objective.margin(best) + row.error[-1]:
        best = objective.simplest(without_cap(objective, kind, best.limit), best) or best
    if best.n == MAX_FAILURES < listed_stages(model):
        return SearchResult(
            replace(best, unattainable=f"the best N is above {MAX_FAILURES:,}, the largest allowed: fix N")
        )
    warnings += list_end_warning(model, best)
    return SearchResult(best, near_optimal_limits(surface, best), near_optimal_n(objective, kind, best, row), warnings)


def without_limit(model: Model, n: float) -> Candidate:
    """Policy N, which is what any limit tends to as it grows."""
    if n == math.inf:
        return Candidate.from_limiting_rate(never_replacing(model))
    plain = curve(model, "N", math.inf, n, strict=False)
    if plain.endless[-1]:
        return Candidate.from_limiting_rate(infinite_cycle_rate(model, int(n)), n=n)
    return Candidate.from_curve(
        plain if plain.cost_rate[-1] < np.inf else curve(model, "N", math.inf, n), -1, math.inf, n
    )


def _never_binds(model: Model, kind: str, n: float) -> bool:
    return (n == 1 and kind != "T") or (CLOCKS[kind] == "repair" and model.repair.distribution.mean == 0)


def _require_finite_cycles(model: Model, kind: str) -> None:
    if listed_stages(model) < math.inf:
        raise WearoutError(f"an explicit trend ends, so N needs a cap: search '{kind},N'")
    if accumulates(model, Policy(kind, 5e-324)):
        raise WearoutError(f"infinitely many failures can fit before any {kind}, so N needs a cap: search '{kind},N'")


def _scan_and_refine(surface: CostSurface, dip: int, incumbent: Candidate | None) -> float:
    unresolved = scan_limits(
        surface, LimitScales.of(surface.objective.model, surface.kind, dip), incumbent, 1.3 * dip + 4
    )
    if np.isnan(surface.cost_rate[1:-1]).all() and not surface.objective.attains_lower_bound(incumbent):
        raise (
            surface.refusals[0]
            if surface.refusals
            else WearoutError(
                f"the cost rate cannot be computed for any finite {surface.kind}: lower N, or simulate instead"
            )
        )
    refine_minima(surface, incumbent)
    return unresolved


def _more_stages_may_pay(surface: CostSurface, best: Candidate | None) -> bool:
    """Whether some limit's cycle, gaining on the best as it did over the later stages, would overtake it."""
    if best is None:
        return bool(np.any(surface.availability[:, -1] > surface.availability[:, -2] + 1e-6))
    excess = (surface.cost_rate - best.cost_rate + surface.objective.margin(best) + surface.error) * surface.length
    allowed = surface.objective.allows(surface.availability[:-1, -1])
    return bool(np.any(allowed & may_overtake(excess[:-1])))


def _select_best(
    surface: CostSurface, incumbent: Candidate | None, unresolved: float
) -> tuple[Candidate | None, tuple[str, ...]]:
    objective, kind, place = surface.objective, surface.kind, surface.cheapest()
    best = incumbent
    warnings: tuple[str, ...] = ()
    if place:
        row, column = place
        own, zero = surface.candidate(row, column), surface.candidate(0, column)
        best = objective.simplest(
            *((zero, own, incumbent) if incumbent and incumbent.unattainable else (incumbent, zero, own))
        )
        if best is own and (unattainable := _unattainable_at_edge(surface, own, row, column)):
            return replace(own, unattainable=unattainable), ()
        if best is own:
            with searching(counted=False):
                best, warnings = rounded_optimum(surface, row, column)
    if best and not objective.attains_lower_bound(best):
        gains, unknown = surface.possible_gains(best), np.isnan(surface.cost_rate)
        unknown[[0, -1]] = False
        uncomputed = np.flatnonzero(((gains > 0) & (unknown[:-1] | unknown[1:])).any(axis=1))
        if len(uncomputed) and (surface.cap < math.inf or not unknown[uncomputed[0] + 1 : -1].all()):
            low, high = surface.limits[[uncomputed[0], uncomputed[-1] + 1]]
            warnings += (f"some policies with {kind} between {low:.4g} and {high:.4g} could not be computed",)
        if rough := surface.hidden_gain(best):
            warnings += (f"some policies could be computed only roughly; one might cost up to {rough:.2g} less",)
        if unresolved:
            warnings += (f"the curve has too many steps to try them all; one might cost up to {unresolved:.2g} less",)
    return best, warnings


def _unattainable_at_edge(surface: CostSurface, own: Candidate, row: int, column: int) -> str:
    """Why the cheapest point computed is no optimum, if it lies at the edge of what can be computed."""
    objective, kind = surface.objective, surface.kind
    if kind == "T" and is_free_and_instant(objective.model):
        if not least_time(objective.model) and not objective.beats(own, surface.candidate(1, column)):
            return (
                "replacement is free and takes no time, so the cost rate keeps falling as T nears 0, where a cycle "
                "has no length: give the replacement a cost or a time"
            )
    elif row and np.isnan(surface.cost_rate[row - 1, column]):
        return f"the cost rate is still falling at {kind}={own.limit:.4g}, below which it cannot be computed"
    later = surface.cost_rate[row + 1 : -1, column]
    if np.isnan(later[0] if len(later) else surface.cost_rate[-1, column]):
        mend = f": search '{kind},N'" if surface.cap == math.inf else ""
        return f"the cost rate is still falling at {kind}={own.limit:.4g}, beyond which it cannot be computed{mend}"
    return ""
