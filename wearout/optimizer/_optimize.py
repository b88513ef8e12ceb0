"""``optimize``: check the arguments, and choose between the exact searches and simulation."""

import math
from dataclasses import replace
from typing import Any

from wearout.analytic import NoFormula
from wearout.common._errors import ParameterError, quoted, real, suggestion
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model._criteria import Criteria
from wearout.model._policy_checks import require_model
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CycleModel
from wearout.optimizer import numerical
from wearout.optimizer._any_rule import best_of_all_rules
from wearout.optimizer._built_in import greatest_availability, least_cost
from wearout.optimizer._optimum import Optimum
from wearout.optimizer.numerical._outcome import Outcome
from wearout.optimizer.numerical._question import Question

METHODS = ("auto", "exact", "simulation")


def optimize(
    model: Model | CycleModel,
    policy: Any = None,
    *,
    min_availability: float | None = None,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
    method: str = "auto",
    cycles: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Optimum:
    """Find the best policy of a family: exactly where there is a formula, and otherwise by simulation.

    Parameters
    ----------
    model : Model, or a cycle model
        The system and its costs.
    policy : str, Policy or mapping, optional
        The family, such as ``"N"``, ``"U-"``, ``"T,N"`` or ``"T,N=1"``. A name with no value is searched over all its
        values. It comes back as ``math.inf`` where it is best never to replace on that count. A cycle's variables may
        have bounds, as in ``"T=10..200,k"``. By default, ``"N"``, or every variable of a cycle.
    min_availability : float, optional
        A fraction from 0 to 1. Policies with a lower availability are left out.
    discount, horizon : float, optional
        A continuous discount rate, or the time up to which costs count, as for `evaluate`.
    objective : {"cost", "availability"}
        Whether to seek the least cost rate or the greatest availability.
    method : {"auto", "exact", "simulation"}
        ``"auto"`` simulates only where there is no formula for the family and the criterion.
    cycles : int, optional
        In a search by simulation, the fresh cycles that confirm the winner: 200,000 by default, or fewer if they are
        long. The earlier stages grow in proportion.
    seed, threads : int, optional
        For a search by simulation, as for `simulate`.

    Returns
    -------
    Optimum
        The best policy, its cost rate, its saving, the policies that cost at most 1% more, and the method.

    Raises
    ------
    WearoutError
        If no policy meets ``min_availability``, none attains the least cost rate, or the search exceeds its work limit.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> best = wearout.optimize(model, "N")
    >>> print(best.policy, round(best.cost_rate, 6))
    N=4 8.732192
    """
    criteria, floor, method = checked_arguments(model, min_availability, discount, horizon, objective, method)
    if StoppingRule._is_named(policy):
        if floor or criteria.keywords or method == "simulation":
            raise WearoutError(
                "the best of all rules is found exactly, for the least long-run cost: leave out the discount, horizon, "
                "objective, method and floor on availability"
            )
        return best_of_all_rules(model)  # type: ignore[arg-type]
    question, notes = Question.of(model, policy, criteria, floor), []
    if method != "simulation":
        try:
            return _exactly(question)
        except NoFormula as error:
            if method == "exact":
                raise
            notes.append(f"searched by simulation, as an exact search is not possible: {error}")
    best = _worded(question, numerical.by_simulation(question, cycles, seed, threads))
    if isinstance(model, CycleModel) and model._cycle._formula is None:
        notes = []
    options: dict[str, Any] = {"method": method, "cycles": cycles, "seed": best.seed, "threads": threads}
    return _with_baseline(question, replace(best, notes=tuple(notes)), options)


def exact_optimum(model: Model | CycleModel, policy: Any = None, **options: Any) -> tuple[Any, float]:
    """The best policy and its cost rate, with none of the work that only a report needs."""
    floor = options.pop("min_availability", None)
    question = Question.of(model, policy, Criteria(**options), floor)
    if isinstance(model, Model):
        best = _exactly(question, brief=True)
        return best.policy, best.cost_rate
    outcome = numerical.by_formula(question, brief=True)
    return question.policy(outcome.point), outcome.value.cost_rate


def checked_arguments(
    model: Any, min_availability: Any, discount: Any, horizon: Any, objective: Any, method: Any
) -> tuple[Criteria, float | None, str]:
    if not isinstance(model, CycleModel):
        require_model(model)
    floor = None if min_availability is None else real("min_availability", min_availability)
    if floor is not None and not 0 <= floor <= 1:
        raise ParameterError("min_availability", f"must be a fraction from 0 to 1, such as 0.95, not {floor:g}")
    if not isinstance(method, str) or method not in METHODS:
        raise ParameterError("method", f"cannot be {quoted(method)}: {suggestion(method, METHODS)}")
    return Criteria(discount, horizon, objective), floor, method


def _exactly(question: Question, brief: bool = False) -> Optimum:
    model, family, criteria = question.model, question.family, question.criteria
    if isinstance(model, Model) and isinstance(family, PolicyFamily) and criteria.is_long_run:
        search = least_cost if criteria.objective == "cost" else greatest_availability
        return search(model, family, question.min_availability, brief)
    return _with_baseline(question, _worded(question, numerical.by_formula(question)), {})


def _worded(question: Question, outcome: Outcome) -> Optimum:
    reals, counts = ([axis.name for axis in question.axes if axis.is_count == each] for each in (False, True))
    return Optimum(
        family=str(question.family),
        policy=question.policy(outcome.point),
        cost_rate=outcome.value.cost_rate,
        error=outcome.value.error or None,
        availability=outcome.value.availability,
        min_availability=question.min_availability,
        baseline=None if outcome.baseline is None else question.policy(outcome.baseline),
        baseline_cost_rate=outcome.baseline_cost_rate,
        saving=outcome.saving,
        saving_by_limit=None,
        limit_range=outcome.ranges.get(reals[0]) if len(reals) == 1 else None,
        n_range=outcome.ranges.get(counts[0]) if len(counts) == 1 else None,
        n_range_is_open=False,
        ranges=outcome.ranges,
        warnings=tuple(dict.fromkeys(outcome.warnings)),
        **vars(question.criteria),
        **outcome.simulated,
    )


def _with_baseline(question: Question, best: Optimum, options: dict[str, Any]) -> Optimum:
    """The built-in model's savings are over its best policy N."""
    if isinstance(question.model, CycleModel):
        return best
    if best.family == "N":
        return replace(best, baseline=best.policy, baseline_cost_rate=best.cost_rate, saving=0.0)
    by_limit = best.saving if PolicyFamily.parse(best.family).n not in (None, math.inf) else None
    try:
        plain = optimize(
            question.model, "N", min_availability=question.min_availability, **question.criteria.keywords, **options
        )
    except WearoutError:
        return replace(best, baseline=None, baseline_cost_rate=None, saving=None, saving_by_limit=by_limit)
    is_same = (best.policy.limit, best.policy.n) == (math.inf, plain.policy.n)
    saving = 0.0 if is_same else plain.cost_rate - best.cost_rate
    return replace(
        best, baseline=plain.policy, baseline_cost_rate=plain.cost_rate, saving=saving, saving_by_limit=by_limit
    )
