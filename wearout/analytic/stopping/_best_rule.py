"""The cheapest rule: Dinkelbach's iteration on the cost rate, over ever more stages and ever finer factors."""

import math
from dataclasses import replace

from wearout.analytic.numerics._work_limits import TooMuchWork
from wearout.analytic.stopping._induction import RuleMeans, Stages
from wearout.model import Model, WearoutError
from wearout.model._stopping_rule import StoppingRule

_WIDTHS = (32, 64, 128, 256, 512)
_SETTLED = 1e-9
_FINE_ENOUGH = 1e-7
_MOST_ITERATIONS = 40
_FIRST_STAGES, _FIRST_CHEAP_STAGES = 6, 64
_STAGES_AGAINST_NEVER = 32


def best_rule(model: Model, best_n: float, rate: float) -> tuple[RuleMeans | None, bool]:
    """The best rule, from the best policy N and its cost rate, or None if no rule is as cheap as that; and whether
    the search covered rules of any number of stages."""
    found, change, depth = None, math.inf, 0
    for width in _WIDTHS:
        stages = Stages(model, width)
        try:
            finer, depth = _deep_enough(stages, best_n, rate, depth)
        except TooMuchWork:
            if change == math.inf:
                raise
            break
        if finer is None or stages.is_exact(len(finer.rule._stages) + 1):
            return finer, stages.are_alike
        found, change = finer, abs(finer.cost_rate - found.cost_rate) if found else math.inf
        if change <= _FINE_ENOUGH * found.gross_rate:
            break
    return found and replace(found, error=found.error + 2 * change), False


def _deep_enough(stages: Stages, best_n: float, rate: float, depth: int) -> tuple[RuleMeans | None, int]:
    """Adds stages until that gains nothing. Returns also a depth that was enough."""
    if stages.are_alike:
        return _iterated(stages, rate, stages.reach(1), repeats=True), 1
    is_cheap = stages.operating.is_scaled and not (stages.operating.is_random or stages.repair.is_random)
    first = _FIRST_CHEAP_STAGES if is_cheap else _FIRST_STAGES
    depth = stages.reach(max(depth, first, int(best_n) if best_n < math.inf else 0))
    found = _iterated(stages, rate, depth)
    while (deeper := stages.reach(depth * (4 if stages.operating.is_scaled else 3) // 2)) > depth:
        before, found = found, _iterated(stages, found.cost_rate if found else rate, deeper)
        if before and found and (gain := abs(before.cost_rate - found.cost_rate)) <= _SETTLED * found.gross_rate:
            return replace(found, error=found.error + gain), depth
        depth = deeper
        if not found and (
            best_n < math.inf or depth >= (_STAGES_AGAINST_NEVER * 16 if is_cheap else _STAGES_AGAINST_NEVER)
        ):
            break
    if found and found.rule.n == depth and not stages.are_listed:
        raise WearoutError(f"the best of all rules cannot be found, as it still gains after {depth:,} stages")
    return found, depth


def _iterated(stages: Stages, rate: float, depth: int, *, repeats: bool = False) -> RuleMeans | None:
    """The best limits at a trial rate make a rule, whose own rate is the next trial. The rates fall to the least."""
    for attempt in range(_MOST_ITERATIONS):
        found = stages.means(stages.best_cuts(rate, depth, repeats=repeats), repeats=repeats)
        if not (found.length > 0 and found.cost_rate <= rate + found.error):
            if not attempt:
                return None
            break
        if rate - found.cost_rate <= found.error / 100:
            cuts = stages.best_cuts(found.cost_rate, depth, repeats=repeats, polish=True)
            return stages.means(cuts, repeats=repeats)
        rate = found.cost_rate
    raise WearoutError("the best of all rules has no optimum to report, as ever shorter cycles are ever cheaper")


def rule_means(model: Model, rule: StoppingRule) -> RuleMeans:
    """Of any rule on any model. Where the factors are too many to list, the error allows for the grid."""
    rule._require_suitable(model)
    found: list[RuleMeans] = []
    for width in _WIDTHS[2:4]:
        stages = Stages(model, width)
        if rule.repeats and not stages.are_alike:
            raise WearoutError("this rule is for a model with no trend: find the best rule for this one, or simulate")
        depth = len(rule._stages)
        if stages.reach(depth) < depth:
            raise WearoutError(f"this rule has {depth:,} stages, and the model's cannot be followed so far")
        finer = stages.means(stages.cuts_of(rule, depth), repeats=rule.repeats)
        if not finer.length > 0 or not math.isfinite(finer.cost_rate):
            raise WearoutError("under this rule the mean length of a cycle is 0 or infinite, so it has no cost rate")
        if stages.is_exact(depth):
            return finer
        found.append(finer)
    # The limits change in steps, so a finer grid gains less than it does in the search.
    return replace(finer, error=finer.error + 4 * abs(finer.cost_rate - found[0].cost_rate))
