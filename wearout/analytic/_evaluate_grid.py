"""The exact cost rates of many policies at once."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from wearout.analytic._evaluate import Evaluation, evaluate, from_curve
from wearout.analytic.numerics._log_terms import quietly
from wearout.analytic.policies._cost_curve import curve
from wearout.model import Model, Policy, WearoutError
from wearout.model._limits import MAX_POLICIES
from wearout.model._policy_checks import checked_policies

_Written = TypeVar("_Written", bound=str | Policy)

_LIMITS_IN_A_PASS = 100


@quietly
def evaluate_grid(model: Model, policies: Iterable[_Written]) -> dict[_Written, Evaluation]:
    """``evaluate`` for each policy, keyed as it was given. Policies of one kind share most of the work."""
    # One more than the limit is enough to refuse an endless iterator.
    given = list(islice(policies, MAX_POLICIES + 1)) if isinstance(policies, Iterator) else policies
    checked = checked_policies(model, given)
    found: dict[Policy, Evaluation] = {}
    for kind in dict.fromkeys(policy.kind for policy in checked):
        capped = [policy for policy in checked if policy.kind == kind and policy.n < math.inf]
        limits = sorted({policy.limit for policy in capped})
        for start in range(0, len(limits), _LIMITS_IN_A_PASS):
            rows = {limit: row for row, limit in enumerate(limits[start : start + _LIMITS_IN_A_PASS])}
            found |= _one_pass(model, [policy for policy in capped if policy.limit in rows], rows)
    for policy in checked:
        # Alone, a policy has the whole work limit to itself, and a refusal can name it.
        if policy not in found or found[policy].warnings != model._remarks:
            try:
                found[policy] = evaluate(model, policy)
            except WearoutError as error:
                raise WearoutError(f"{policy}: {error}") from None
    return {written: found[policy] for written, policy in zip(given, checked, strict=True)}


def _one_pass(model: Model, policies: list[Policy], rows: dict[float, int]) -> dict[Policy, Evaluation]:
    found = {}
    with suppress(WearoutError):
        rates = curve(model, policies[0].kind, list(rows), max(policy.n for policy in policies), strict=False)
        for policy in policies:
            found[policy] = from_curve(model, policy, rates, (rows[policy.limit], int(policy.n) - 1))
    return found
