"""Whether a model and a policy together describe a cycle at all."""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from wearout.common._errors import WearoutError, quoted
from wearout.model._limits import MAX_POLICIES, TIE_SLACK
from wearout.model._periods import Periods, Times
from wearout.model._policy import CLOCKS, Policy
from wearout.model._system import Model
from wearout.model._trends import Explicit, Multistate

Checked = TypeVar("Checked")


def checked_policy(model: Model, policy: str | Policy) -> Policy:
    """The policy as an object, once it is known to make sense for the model.

    A policy that never replaces (no limit and no cap) passes: each engine says what it can do with it.
    """
    require_model(model)
    policy = Policy.parse(policy)
    _require_listed("operating", model.operating, policy.n)
    _require_listed("repair", model.repair, policy.n - 1)
    if policy.kind == "T" and policy.limit == 0 and model.replacement.mean == 0:
        raise WearoutError(
            "with T=0 and a replacement that takes no time, a cycle has no length and so no cost rate: "
            "raise T, or give [replacement] a distribution"
        )
    if policy.n == math.inf and policy.limit < math.inf and accumulates(model, policy):
        raise WearoutError(
            f"under {policy} the {CLOCKS[policy.kind]} times are so short, or shrink so fast, that infinitely "
            f"many failures can fit before the limit: cap them, as in '{policy},N=50'"
        )
    return policy


def checked_policies(model: Model, policies: Any) -> list[Policy]:
    return each_checked(policies, lambda policy: checked_policy(model, policy))


def each_checked(policies: Any, check: Callable[[Any], Checked]) -> list[Checked]:
    if isinstance(policies, str | bytes) or not isinstance(policies, Iterable):
        raise WearoutError(f"policies must be a list such as ['N=5', 'T=220,N=15'], not {quoted(policies)}")
    checked: list[Checked] = []
    for policy in policies:
        if len(checked) == MAX_POLICIES:
            raise WearoutError(f"a grid holds up to {MAX_POLICIES:,} policies: split these into several")
        checked.append(check(policy))
    if not checked:
        raise WearoutError("policies is empty: give at least one, as in ['N=5', 'T=220,N=15']")
    return checked


def require_model(model: object) -> None:
    if not isinstance(model, Model):
        raise WearoutError(f"expected a Model, as from wearout.load('scenario.toml'), not {quoted(model)}")


def accumulates(model: Model, policy: Policy) -> bool:
    """Whether endlessly many of the periods that the policy watches can fit within its limit."""
    clock = CLOCKS[policy.kind]
    periods = getattr(model, clock)
    # A stage ended by shocks lasts at least one interval, whatever its threshold.
    if not isinstance(periods, Times):
        return False
    if periods.distribution.mean == 0:
        return True
    total = periods.trend._least_total()
    if total == math.inf or policy.limit == 0:
        return False
    if clock == "repair" and isinstance(periods.trend, Multistate):
        total -= 1
    return periods.distribution._least * total <= policy.limit * (1 + TIE_SLACK)


def _require_listed(name: str, periods: Periods, needed: float) -> None:
    if isinstance(periods.trend, Explicit) and needed > (listed := len(periods.trend.factors)):
        largest = listed + (name == "repair")
        raise WearoutError(
            f"{name}.trend.factors lists {listed} stages, which is enough only up to N={largest}: "
            "list more factors, or cap N there"
        )
