"""The best limit, with N fixed, left out or searched as well."""

import math
from dataclasses import replace

import numpy as np

from wearout.analytic.numerics._work_limits import searching
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._never_replacing import never_ending, never_replacing
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError
from wearout.model._policy import CLOCKS
from wearout.model._policy_checks import accumulates
from wearout.optimizer.exact._best_n import Counts, list_end_warning, listed_stages
from wearout.optimizer.exact._best_n_at_limit import cap_range, endless_run, without_cap
from wearout.optimizer.exact._cost_surface import Surface
from wearout.optimizer.exact._limit_scan import Scales, is_free_and_instant, least_time, survey
from wearout.optimizer.exact._near_optimal import surface_range
from wearout.optimizer.exact._objective import Candidate, Found, Goal, highest
from wearout.optimizer.exact._refinement import polish, settled

_MOST_GUESSES = 2


def search_limits(goal: Goal, kind: str, n: float, counts: Counts | None) -> Found:
    """With N fixed. The ``counts`` are needed only where it is infinite."""
    if n == math.inf:
        _require_finite_cycles(goal.model, kind)
    rival = without_limit(goal.model, n)
    if _never_binds(goal.model, kind, n):
        return Found(goal.simplest(rival), (0.0, math.inf), most_available=rival.availability)
    if n == math.inf and goal.is_unbeatable(goal.simplest(rival)):
        return Found(rival, most_available=rival.availability)
    dip = counts.dip if counts and n == math.inf else int(n)
    surface = Surface(goal, kind, n, every_n=False)
    unresolved = _explore(surface, dip, goal.simplest(rival))
    best, warnings = _winner(surface, goal.simplest(rival), unresolved)
    if best and n == math.inf > best.limit and not best.obstacle:
        # The search took a cap that seemed to bind no more. Only the engine's own bounds can vouch for that.
        best = Candidate.on(curve(goal.model, kind, best.limit, n), -1, best.limit, n)
    if n == math.inf and counts and counts.found.best and counts.found.best.obstacle:
        best = goal.simplest(best, counts.found.best)
    limit_range = surface_range(surface, best) if best and not best.obstacle else None
    return Found(best, limit_range, None, warnings, highest(surface.availability))


def search_both(goal: Goal, kind: str, counts: Counts) -> Found:
    model, plain = goal.model, counts.found
    most = int(min(listed_stages(model), MAX_FAILURES))
    if _never_binds(model, kind, most):
        return replace(plain, limit_range=(0.0, math.inf) if plain.best and plain.best.n < math.inf else None)
    if goal.is_unbeatable(plain.best):
        return plain
    runaway = endless_run(goal, kind, 1e300)
    cap, guesses = min(int(1.3 * counts.dip) + 7, most), 0
    while True:
        surface = Surface(goal, kind, cap, every_n=True)
        unresolved = _explore(surface, counts.dip, plain.best)
        own = surface.best()
        best = goal.simplest(plain.best, own, runaway)
        crowded = own is not None and best is own and own.n > cap - 2
        if cap == most or not (crowded or (guesses < _MOST_GUESSES and _more_stages_may_pay(surface, best))):
            break
        cap, guesses = min(3 * cap, most), guesses + (not crowded)

    best, warnings = _winner(surface, plain.best, unresolved)
    best = goal.simplest(best, runaway)
    most_available = max(plain.most_available, highest(surface.availability))
    if best is None or best.obstacle:
        return Found(best, most_available=most_available)
    if best is plain.best:
        limit_range = surface_range(surface, best) if best.n <= cap else None
        return Found(best, limit_range, plain.n_range, (*plain.warnings, *warnings))
    row = curve(model, kind, best.limit, cap, strict=False)
    if row.cost_rate[-1] <= best.cost_rate + goal.margin(best) + row.error[-1]:
        best = goal.simplest(without_cap(goal, kind, best.limit), best) or best
    if best.n == MAX_FAILURES < listed_stages(model):
        return Found(replace(best, obstacle=f"the best N is above {MAX_FAILURES:,}, the largest allowed: fix N"))
    warnings += list_end_warning(model, best)
    return Found(best, surface_range(surface, best), cap_range(goal, kind, best, row), warnings)


def without_limit(model: Model, n: float) -> Candidate:
    """Policy N, which is what any limit tends to as it grows."""
    if n == math.inf:
        return Candidate.at(never_replacing(model))
    plain = curve(model, "N", math.inf, n, strict=False)
    if plain.endless[-1]:
        return Candidate.at(never_ending(model, int(n)), n=n)
    return Candidate.on(plain if plain.cost_rate[-1] < np.inf else curve(model, "N", math.inf, n), -1, math.inf, n)


def _never_binds(model: Model, kind: str, n: float) -> bool:
    return (n == 1 and kind != "T") or (CLOCKS[kind] == "repair" and model.repair.distribution.mean == 0)


def _require_finite_cycles(model: Model, kind: str) -> None:
    if listed_stages(model) < math.inf:
        raise WearoutError(f"an explicit trend ends, so N needs a cap: search '{kind},N'")
    if accumulates(model, Policy(kind, 5e-324)):
        raise WearoutError(f"infinitely many failures can fit before any {kind}, so N needs a cap: search '{kind},N'")


def _explore(surface: Surface, dip: int, rival: Candidate | None) -> float:
    unresolved = survey(surface, Scales.of(surface.goal.model, surface.kind, dip), rival, 1.3 * dip + 4)
    if np.isnan(surface.cost_rate[1:-1]).all() and not surface.goal.is_unbeatable(rival):
        raise (
            surface.refusals[0]
            if surface.refusals
            else WearoutError(
                f"the cost rate cannot be computed for any finite {surface.kind}: lower N, or simulate instead"
            )
        )
    polish(surface, rival)
    return unresolved


def _more_stages_may_pay(surface: Surface, best: Candidate | None) -> bool:
    """Whether some limit's cycle, gaining on the best as it did over the later stages, would overtake it."""
    if best is None:
        return bool(np.any(surface.availability[:, -1] > surface.availability[:, -2] + 1e-6))
    excess = (surface.cost_rate - best.cost_rate + surface.goal.margin(best) + surface.error) * surface.length
    last, half = excess[:-1, -1], excess[:-1, len(surface.caps) // 2]
    allowed = surface.goal.allows(surface.availability[:-1, -1])
    return bool(np.any(allowed & (last < excess[:-1, -2]) & (last + 4 * (last - half) < 0)))


def _winner(surface: Surface, rival: Candidate | None, unresolved: float) -> tuple[Candidate | None, tuple[str, ...]]:
    goal, kind, place = surface.goal, surface.kind, surface.cheapest()
    best = rival
    warnings: tuple[str, ...] = ()
    if place:
        row, column = place
        own, zero = surface.candidate(row, column), surface.candidate(0, column)
        best = goal.simplest(*((zero, own, rival) if rival and rival.obstacle else (rival, zero, own)))
        if best is own and (obstacle := _edge_obstacle(surface, own, row, column)):
            return replace(own, obstacle=obstacle), ()
        if best is own:
            with searching(counted=False):
                best, warnings = settled(surface, row, column)
    if best and not goal.is_unbeatable(best):
        gains, unknown = surface.possible_gains(best), np.isnan(surface.cost_rate)
        unknown[[0, -1]] = False
        blind = np.flatnonzero(((gains > 0) & (unknown[:-1] | unknown[1:])).any(axis=1))
        if len(blind) and (surface.cap < math.inf or not unknown[blind[0] + 1 : -1].all()):
            low, high = surface.limits[[blind[0], blind[-1] + 1]]
            warnings += (f"some policies with {kind} between {low:.4g} and {high:.4g} could not be computed",)
        if rough := surface.hidden_gain(best):
            warnings += (f"some policies could be computed only roughly; one might cost up to {rough:.2g} less",)
        if unresolved:
            warnings += (f"the curve has too many steps to try them all; one might cost up to {unresolved:.2g} less",)
    return best, warnings


def _edge_obstacle(surface: Surface, own: Candidate, row: int, column: int) -> str:
    """Why the cheapest point computed is no optimum, if it lies at the edge of what can be computed."""
    goal, kind = surface.goal, surface.kind
    if kind == "T" and is_free_and_instant(goal.model):
        if not least_time(goal.model) and not goal.beats(own, surface.candidate(1, column)):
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
