"""The exact cost rate of one policy."""

import math
from dataclasses import dataclass
from typing import Any

from wearout.analytic.numerics._log_terms import quietly
from wearout.analytic.policies._cost_curve import ENDLESS, curve, require_accurate
from wearout.analytic.policies._cost_rates import USUAL_ERROR, Curve
from wearout.analytic.policies._never_replacing import never_ending, never_replacing
from wearout.analytic.stages._growth import growth_of
from wearout.analytic.stages._mechanisms import stage_of
from wearout.common._display import html_table
from wearout.model import MAX_FAILURES, Model, Policy, WearoutError, checked_policy
from wearout.model._policy import CLOCKS


@dataclass(frozen=True)
class Evaluation:
    """The long-run cost rate of a policy, and the means of one cycle. A mean too large for a double is ``inf``."""

    policy: Policy
    cost_rate: float
    error: float
    """An estimated bound on the absolute error of ``cost_rate``."""
    uptime: float
    downtime: float
    delay: float
    """The waiting before repairs."""
    failures: float
    cycle_length: float
    availability: float
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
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


@quietly
def evaluate(model: Model, policy: str | Policy) -> Evaluation:
    """The exact long-run cost per unit time of a policy such as ``"T=220,N=15"``."""
    policy = checked_policy(model, policy)
    if policy.n == policy.limit == math.inf:
        return _never_replaced(model, policy)
    return from_curve(model, policy, curve(model, policy.kind, policy.limit, policy.n, strict=False), -1)


def from_curve(model: Model, policy: Policy, rates: Curve, place: int | tuple[int, int]) -> Evaluation:
    entry = {name: values[place] for name, values in vars(rates).items()}
    doubt = entry.pop("doubt")
    if entry.pop("endless"):
        raise WearoutError(f"{ENDLESS}. The long-run cost rate would be {_endless_rate(model, policy):g}")
    require_accurate(doubt)
    values = {name: float(value) for name, value in entry.items()}
    length = values["uptime"] + values["downtime"] + values["delay"] + model.replacement.mean
    warnings = []
    if doubt > (promised := _promised_accuracy(model, policy)):
        spared = ", in a mean but not in the cost rate" * (values["error"] <= promised * abs(values["cost_rate"]))
        warnings.append(f"the relative error may be {doubt:.1g}, above the usual {promised:g}{spared}")
    if length == math.inf:
        warnings.append("the mean cycle is too long for a double; the cost rate is still right")
    return Evaluation(policy, cycle_length=length, warnings=(*warnings, *model._remarks), **values)


def _endless_rate(model: Model, policy: Policy) -> float:
    # A limit that watches the repairs keeps them finite, and one that cuts operation short keeps that finite.
    if CLOCKS.get(policy.kind) == "repair" and policy.limit < math.inf:
        return 0.0 - model.costs.reward_rate
    if policy.kind == "T" and policy.limit < math.inf:
        return model.costs.repair_rate
    return never_ending(model, int(min(policy.n, MAX_FAILURES))).cost_rate


def _never_replaced(model: Model, policy: Policy) -> Evaluation:
    never = never_replacing(model)
    up, down = (growth_of(getattr(model, clock), clock) for clock in ("operating", "repair"))
    if up.endless:
        raise WearoutError(f"{ENDLESS}. The long-run cost rate would be {never.cost_rate:g}")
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
