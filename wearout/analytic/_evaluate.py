"""The exact cost rate of one policy."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wearout.analytic import formulas, stopping
from wearout.analytic.formulas import Inaccurate, NoFormula
from wearout.analytic.numerics._log_terms import ignore_float_errors
from wearout.analytic.numerics._work_limits import TooMuchWork
from wearout.analytic.policies._cost_curve import INFINITE_CYCLE, curve, require_accurate
from wearout.analytic.policies._cost_rates import USUAL_ERROR, Curve, accuracy_warning
from wearout.analytic.policies._discounted import discounted_curve
from wearout.analytic.policies._never_replacing import infinite_cycle_rate, never_replacing
from wearout.analytic.stages._growth import growth_of
from wearout.analytic.stages._mechanisms import stage_of
from wearout.common._display import html_table
from wearout.model import MAX_FAILURES, Costs, Model, Normal, Policy, WearoutError, checked_policy
from wearout.model._criteria import Criteria
from wearout.model._policy import CLOCKS
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CycleModel, CyclePolicy


@dataclass(frozen=True)
class Evaluation:
    """The exact long-run cost rate of a policy, and the means of one cycle.

    `evaluate` returns it. A mean too large for a double is ``inf``. What the formula of a cycle does not give is None.

    Attributes
    ----------
    policy : Policy, or the policy of a cycle
        The policy that was evaluated.
    cost_rate : float
        The cost per unit time: in the long run, or under the discount or horizon.
        It is negative where rewards exceed costs.
    error : float
        An estimated bound on the absolute error of ``cost_rate``.
    uptime : float
        The mean operating time in a cycle.
    downtime : float
        The mean repair time in a cycle. For a model given as a cycle, all time spent down.
    delay : float
        The mean time in a cycle spent waiting for repairs to start.
    failures : float
        The mean number of failures in a cycle.
    cycle_length : float
        The mean length of a cycle, including the replacement.
    availability : float
        The long-run fraction of time spent operating.
    warnings : tuple of str
        Reasons to take care with the result.
    discount, horizon : float or None
        As they were given. They change only ``cost_rate`` and ``error``.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> result = wearout.evaluate(model, "N=5")
    >>> round(result.cost_rate, 4), result.failures
    (9.0473, 5.0)
    """

    # Any stands for what only a model given as a cycle can have: its own kind of policy, and None.
    policy: Policy | Any
    cost_rate: float
    error: float | Any
    uptime: float | Any
    downtime: float | Any
    delay: float | Any
    failures: float | Any
    cycle_length: float | Any
    availability: float | Any
    warnings: tuple[str, ...] = ()
    discount: float | None = None
    horizon: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns
        -------
        dict
            The attributes by name, with the policy as a string.
        """
        return vars(self) | {"policy": str(self.policy), "warnings": list(self.warnings)}

    def __str__(self) -> str:
        lines = [f"{name:<14}{value}" for name, value in self._rows().items()]
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])

    def _repr_html_(self) -> str:
        return html_table([*self._rows().items(), *(("warning", warning) for warning in self.warnings)])

    def _rows(self) -> dict[str, str]:
        means = ["uptime", "downtime", *["delay"] * bool(self.delay), "failures", "cycle_length", "availability"]
        error = " (the formula gives no bound on its error)" if self.error is None else f" ± {self.error:.1g}"
        rows = {"policy": str(self.policy), "cost rate": f"{self.cost_rate:.12g}{error}"}
        values = {name: getattr(self, name) for name in ("discount", "horizon", *means)}
        return rows | {name.replace("_", " "): f"{value:.10g}" for name, value in values.items() if value is not None}


@ignore_float_errors
def evaluate(
    model: Model | CycleModel,
    policy: Any,
    *,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
) -> Evaluation:
    """Compute the exact cost per unit time of a policy.

    Parameters
    ----------
    model : Model, or a model given as a cycle
        The system and its costs. A cycle must have a formula.
    policy : str or Policy
        When to replace, such as ``"N=5"`` or ``"T=220,N=15"``.
    discount : float, optional
        A continuous discount rate. The cost rate is then this rate times the mean present value of all costs.
    horizon : float, optional
        The cost rate is then the mean cost up to this time, divided by it.
    objective : {"cost", "availability"}
        It changes no value, but "availability" refuses a formula that does not give it.

    Returns
    -------
    Evaluation
        The cost rate, a bound on its error, and the means of one cycle.

    Raises
    ------
    WearoutError
        If the policy does not suit the model, the mean cycle is infinite, or the result would not be accurate.
        Also if there is no formula for the model, the policy or the criterion.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> round(wearout.evaluate(model, "T=220,N=15").cost_rate, 6)
    7.976358
    >>> round(wearout.evaluate(wearout.load("examples/minimal-repair.toml"), "T=190,N=5").cost_rate, 6)
    5.15828
    """
    criteria = Criteria(discount, horizon, objective)
    if isinstance(policy, StoppingRule):
        return _under_rule(model, policy, criteria)
    if isinstance(model, CycleModel):
        return _by_formula(model, model._policy(policy), criteria)
    policy = checked_policy(model, policy)
    if not criteria.is_long_run:
        return under_criteria(model, [policy], criteria, partial(evaluate, model))[0]
    if policy.n == policy.limit == math.inf:
        return _never_replaced(model, policy)
    return from_curve(model, policy, curve(model, policy.kind, policy.limit, policy.n, strict=False), -1)


def _by_formula(model: CycleModel, policy: CyclePolicy, criteria: Criteria) -> Evaluation:
    values = formulas.formula_values(model, policy, criteria)
    normals = dict.fromkeys(each for each in model.parameters.values() if isinstance(each, Normal))
    warnings = [remark for each in normals for remark in Model(each, costs=Costs(replacement=0))._remarks]
    if values["cycle_length"] == math.inf and criteria.is_long_run:
        warnings.append("under this policy the mean cycle is infinite, so the cost rate is a limit")
    return Evaluation(
        policy, delay=0.0, warnings=tuple(warnings), discount=criteria.discount, horizon=criteria.horizon, **values
    )


def _under_rule(model: Any, rule: StoppingRule, criteria: Criteria) -> Evaluation:
    if not criteria.is_long_run:
        raise NoFormula("a rule with limits by stage has no exact cost under a discount or a horizon: simulate it")
    found = stopping.rule_means(model, rule)
    means = found.uptime, found.downtime, found.delay, found.failures, found.length
    up, down, delay, failures, length = (
        each / found.replaced if found.replaced else each and math.inf for each in means
    )
    share = found.uptime / found.length
    return Evaluation(rule, found.cost_rate, found.error, up, down, delay, failures, length, share, model._remarks)


def under_criteria(
    model: Model, policies: Sequence[Policy], criteria: Criteria, plain: Callable[[Policy], Evaluation]
) -> list[Evaluation]:
    """The built-in model has an exact form only for policy N under a discount. ``plain`` gives the means."""
    if not criteria.discount or any(policy.limit < math.inf for policy in policies):
        what = "a discount only for policy N" if criteria.discount else "no horizon"
        raise NoFormula(f"for the built-in model, the exact engine takes {what}; simulate instead")
    try:
        rates = discounted_curve(model, criteria.discount, max(policy.n for policy in policies))
    except TooMuchWork as error:
        raise Inaccurate(str(error)) from None
    results = []
    for policy in policies:
        cost_rate, relative_error, size = (float(each[int(min(policy.n, len(each))) - 1]) for each in rates)
        require_accurate(relative_error if math.isfinite(cost_rate) else math.inf)
        try:
            means = plain(policy)
        except WearoutError:
            # A present value is finite even where the mean cycle is not.
            means = Evaluation(policy, cost_rate, None, None, None, None, None, None, None)
        rough = [accuracy_warning(relative_error)]
        warnings = (*rough * (relative_error > USUAL_ERROR), *model._remarks)
        error_bound = relative_error * size
        results.append(
            replace(means, cost_rate=cost_rate, error=error_bound, warnings=warnings, discount=criteria.discount)
        )
    return results


def from_curve(model: Model, policy: Policy, rates: Curve, place: int | tuple[int, int]) -> Evaluation:
    entry = {name: values[place] for name, values in vars(rates).items()}
    relative_error = entry.pop("relative_error")
    if entry.pop("endless"):
        raise WearoutError(f"{INFINITE_CYCLE}. The long-run cost rate would be {_endless_rate(model, policy):g}")
    require_accurate(relative_error)
    values = {name: float(value) for name, value in entry.items()}
    length = values["uptime"] + values["downtime"] + values["delay"] + model.replacement.mean
    warnings = []
    if relative_error > (promised := _promised_accuracy(model, policy)):
        spared = ", in a mean but not in the cost rate" * (values["error"] <= promised * abs(values["cost_rate"]))
        warnings.append(accuracy_warning(relative_error, promised) + spared)
    if length == math.inf:
        warnings.append("the mean cycle is too long for a double; the cost rate is still right")
    return Evaluation(policy, cycle_length=length, warnings=(*warnings, *model._remarks), **values)


def _endless_rate(model: Model, policy: Policy) -> float:
    model.costs._require_one_rate("a cycle whose mean length is infinite")
    # A limit that watches the repairs keeps them finite, and one that cuts operation short keeps that finite.
    if CLOCKS.get(policy.kind) == "repair" and policy.limit < math.inf:
        return 0.0 - model.costs.reward_rate
    if policy.kind == "T" and policy.limit < math.inf:
        return model.costs.repair_rate
    return infinite_cycle_rate(model, int(min(policy.n, MAX_FAILURES))).cost_rate


def _never_replaced(model: Model, policy: Policy) -> Evaluation:
    never = never_replacing(model)
    up, down = (growth_of(getattr(model, clock), clock) for clock in ("operating", "repair"))
    if up.endless:
        raise WearoutError(f"{INFINITE_CYCLE}. The long-run cost rate would be {never.cost_rate:g}")
    delay = math.inf if model._mean_wait else 0.0
    return Evaluation(
        policy,
        never.cost_rate,
        never.error,
        uptime=float(up.total),
        downtime=float(down.total),
        delay=delay,
        failures=math.inf,
        cycle_length=float(up.total + down.total + delay + model.replacement.mean),
        availability=never.availability,
        warnings=("this policy never replaces; these are the limits of policy N as N grows", *model._remarks),
    )


def _promised_accuracy(model: Model, policy: Policy) -> float:
    clock = CLOCKS.get(policy.kind, "operating")
    stage, operating = stage_of(getattr(model, clock), clock), stage_of(model.operating, "operating")
    return 1e-9 if stage.is_gamma and operating.has_exact_means and policy.kind != "Ue" else USUAL_ERROR
