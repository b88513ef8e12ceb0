"""What it truly costs to follow a recommendation."""

import math
from collections.abc import Collection
from functools import lru_cache

from wearout.model import Model, Policy
from wearout.optimizer import exact_optimum
from wearout.optimizer._built_in import repairs_renew
from wearout.validation._evidence._findings import Evidence, Regret
from wearout.validation._evidence._statistics import TOLERANCE
from wearout.validation._measuring._systems import System

AGE_REPLACEMENT = "T,N=1"


def family_of(kind: str) -> str:
    return "N" if kind == "N" else f"{kind},N"


def implied_family(system: System, policies: Collection[Policy]) -> str:
    """What the policies are taken to have been chosen from, where their author does not say."""
    if repairs_renew(system.model) and all((each.kind, each.n) == ("T", 1) for each in policies):
        return AGE_REPLACEMENT
    return family_of(next((each.kind for each in policies if each.kind != "N"), "N"))


def negligible(system: System, cost_rate: float) -> float:
    """The greatest difference of cost rates that counts as none."""
    return 0.1 * TOLERANCE * (abs(cost_rate) + system.model.costs._highest_reward)


@lru_cache(maxsize=256)
def true_optimum(model: Model, family: str) -> tuple[Policy, float]:
    best, cost_rate = exact_optimum(model, family)
    return Policy(n=best.n) if best.limit == math.inf else best, cost_rate


def true_cost(system: System, policy: Policy, family: str) -> float:
    """Never replacing has a cost rate only as a limit, which the optimiser knows."""
    best, least = true_optimum(system.model, family)
    return least if same(policy, best) else system._exact.cost_rate(policy).value


def same(first: Policy, second: Policy) -> bool:
    return (first.limit, first.n) == (second.limit, second.n)


def cheapest(system: System, policies: Collection[Policy]) -> Policy:
    return min(policies, key=lambda each: system._exact.cost_rate(each).value)


def difference_of(system: System, policy: Policy, rival: Policy) -> Evidence:
    """What a comparison of two policies is about, before it is judged."""
    label, quantity = f"C({policy}) − C({rival})", "difference of cost rates"
    return Evidence(kind="optimum", system=system.name, label=label, verdict="undecided", quantity=quantity)


def regret(system: System, stated: Policy, family: str) -> Regret:
    best, least = true_optimum(system.model, family)
    return _regret(system, stated, true_cost(system, stated, family), best, least, f"all policies {family}")


def regret_among(system: System, stated: Policy, best: Policy, tried: int) -> Regret:
    rate = system._exact.cost_rate
    return _regret(system, stated, rate(stated).value, best, rate(best).value, f"the {tried} policies tried")


def _regret(system: System, stated: Policy, cost: float, best: Policy, least: float, searched: str) -> Regret:
    return Regret(
        system=system.name,
        stated=stated,
        stated_cost_rate=cost,
        best=stated if same(stated, best) else best,
        best_cost_rate=least,
        extra_cost=cost - least if cost - least > negligible(system, least) else 0.0,
        searched=searched,
    )
