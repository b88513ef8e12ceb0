"""The exact cost rates of many policies at once."""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from wearout.analytic._evaluate import Evaluation, evaluate, from_curve, under_criteria
from wearout.analytic.formulas import FormulaError, NoFormula
from wearout.analytic.numerics._log_terms import ignore_float_errors
from wearout.analytic.policies._cost_curve import curve
from wearout.analytic.policies._cost_rates import Curve
from wearout.common._errors import quoted
from wearout.model import Model, Policy, WearoutError
from wearout.model._criteria import Criteria
from wearout.model._limits import MAX_POLICIES
from wearout.model._policy_checks import checked_policies
from wearout.model.cycles import CycleModel

_Written = TypeVar("_Written")

_LIMITS_IN_A_BATCH = 100


@ignore_float_errors
def evaluate_grid(
    model: Model | CycleModel,
    policies: Iterable[_Written],
    *,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
) -> dict[_Written, Evaluation]:
    """Compute the exact cost rates of many policies. Policies of one kind share most of the work.

    Parameters
    ----------
    model : Model, or a model given as a cycle
        The system and its costs.
    policies : iterable of str or Policy
        The policies, each as for `evaluate`.
    discount, horizon, objective : optional
        As for `evaluate`.

    Returns
    -------
    dict
        The `Evaluation` of each policy, keyed by the policy as it was given, or by its written form if that
        was a dictionary.

    Raises
    ------
    WearoutError
        If `evaluate` would refuse one of the policies. The message names it.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> results = wearout.evaluate_grid(model, ["N=4", "N=5"])
    >>> {policy: round(result.cost_rate, 4) for policy, result in results.items()}
    {'N=4': 8.7322, 'N=5': 9.0473}
    """
    # One more than the limit is enough to refuse an endless iterator.
    given = list(islice(policies, MAX_POLICIES + 1)) if isinstance(policies, Iterator) else policies
    criteria = Criteria(discount, horizon, objective)
    if isinstance(model, CycleModel):
        return _by_formula(model, given, criteria)
    checked = checked_policies(model, given)
    found: dict[Policy, Evaluation] = {}
    for batch, rows, rates in batched_curves(model, checked):
        with suppress(WearoutError):
            for policy in batch:
                found[policy] = from_curve(model, policy, rates, (rows[policy.limit], int(policy.n) - 1))
    if not criteria.is_long_run:
        results = under_criteria(model, checked, criteria, lambda policy: found.get(policy) or evaluate(model, policy))
        return dict(zip(given, results, strict=True))
    for policy in checked:
        # Alone, a policy has the whole work limit to itself, and a refusal can name it.
        if policy not in found or found[policy].warnings != model._remarks:
            try:
                found[policy] = evaluate(model, policy)
            except WearoutError as error:
                raise WearoutError(f"{policy}: {error}") from None
    return {written: found[policy] for written, policy in zip(given, checked, strict=True)}


def _by_formula(model: CycleModel, policies: Any, criteria: Criteria) -> dict[Any, Evaluation]:
    if isinstance(policies, str | Mapping) or not isinstance(policies, Collection):
        raise WearoutError(f"policies must be a list, such as ['T=100', 'T=200'], not {quoted(policies)}")
    if not 1 <= len(policies) <= MAX_POLICIES:
        raise WearoutError(f"a grid must have from 1 to {MAX_POLICIES:,} policies")
    found = {}
    for written, policy in [(written, model._policy(written)) for written in policies]:
        try:
            found[written if isinstance(written, Hashable) else str(policy)] = evaluate(
                model, policy, **criteria.keywords
            )
        except WearoutError as error:
            raise (type(error) if isinstance(error, NoFormula | FormulaError) else WearoutError)(
                f"{policy}: {error}"
            ) from None
    return found


def batched_curves(model: Model, policies: Iterable[Policy]) -> Iterator[tuple[list[Policy], dict[float, int], Curve]]:
    """Batches of policies of one kind, each with the row of every limit and the curve that holds them all.

    Policies with no cap on N, and batches that the engine refuses, are left out: ``evaluate`` takes them one by one.
    """
    capped = [policy for policy in policies if policy.n < math.inf]
    for kind in dict.fromkeys(policy.kind for policy in capped):
        of_kind = [policy for policy in capped if policy.kind == kind]
        limits = sorted({policy.limit for policy in of_kind})
        for start in range(0, len(limits), _LIMITS_IN_A_BATCH):
            rows = {limit: row for row, limit in enumerate(limits[start : start + _LIMITS_IN_A_BATCH])}
            batch = [policy for policy in of_kind if policy.limit in rows]
            try:
                rates = curve(model, kind, list(rows), max(policy.n for policy in batch), strict=False)
            except WearoutError:
                continue
            yield batch, rows, rates
