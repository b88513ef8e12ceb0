"""The exact cost rate of one policy."""

import math
from dataclasses import dataclass
from typing import Any

from wearout.analytic.numerics._log_terms import ignore_float_errors
from wearout.analytic.policies._cost_curve import INFINITE_CYCLE, curve, require_accurate
from wearout.analytic.policies._cost_rates import USUAL_ERROR, Curve
from wearout.analytic.policies._never_replacing import infinite_cycle_rate, never_replacing
from wearout.analytic.stages._growth import growth_of
from wearout.analytic.stages._mechanisms import stage_of
from wearout.common._display import html_table
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError, checked_policy
from wearout.model._policy import CLOCKS


@dataclass(frozen=True)
class Evaluation:
    """The exact long-run cost rate of a policy, and the means of one cycle.

    `evaluate` returns it. A mean too large for a double is ``inf``.

    Attributes
    ----------
    policy : Policy
        The policy that was evaluated.
    cost_rate : float
        The long-run cost per unit time. It is negative where rewards exceed costs.
    error : float
        An estimated bound on the absolute error of ``cost_rate``.
    uptime : float
        The mean operating time in a cycle.
    downtime : float
        The mean repair time in a cycle.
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

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> result = wearout.evaluate(model, "N=5")
    >>> round(result.cost_rate, 4), result.failures
    (9.0473, 5.0)
    """

    policy: Policy
    cost_rate: float
    error: float
    uptime: float
    downtime: float
    delay: float
    failures: float
    cycle_length: float
    availability: float
    warnings: tuple[str, ...] = ()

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
        rows = {"policy": str(self.policy), "cost rate": f"{self.cost_rate:.12g} ± {self.error:.1g}"}
        return rows | {name.replace("_", " "): f"{getattr(self, name):.10g}" for name in means}


@ignore_float_errors
def evaluate(model: Model, policy: str | Policy) -> Evaluation:
    """Compute the exact long-run cost per unit time of a policy.

    Parameters
    ----------
    model : Model
        The system and its costs.
    policy : str or Policy
        When to replace, such as ``"N=5"`` or ``"T=220,N=15"``.

    Returns
    -------
    Evaluation
        The cost rate, a bound on its error, and the means of one cycle.

    Raises
    ------
    WearoutError
        If the policy does not suit the model, the mean cycle is infinite, or the result would not be accurate.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> round(wearout.evaluate(model, "T=220,N=15").cost_rate, 6)
    7.976358
    """
    policy = checked_policy(model, policy)
    if policy.n == policy.limit == math.inf:
        return _never_replaced(model, policy)
    return from_curve(model, policy, curve(model, policy.kind, policy.limit, policy.n, strict=False), -1)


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
        warnings.append(f"the relative error may be {relative_error:.1g}, above the usual {promised:g}{spared}")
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
