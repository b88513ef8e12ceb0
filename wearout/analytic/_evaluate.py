"""The exact cost rate of one policy."""

import math
from dataclasses import dataclass
from typing import Any

from wearout.analytic._curve import curve, require_trusted
from wearout.analytic._stages import stage_of
from wearout.analytic._terms import quietly
from wearout.model import Model, Policy, checked_policy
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
    failures: float
    cycle_length: float
    availability: float
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"policy": str(self.policy), "warnings": list(self.warnings)}

    def __str__(self) -> str:
        rows = {"policy": str(self.policy), "cost rate": f"{self.cost_rate:.12g} ± {self.error:.1g}"}
        for name in ("uptime", "downtime", "failures", "cycle_length", "availability"):
            rows[name.replace("_", " ")] = f"{getattr(self, name):.10g}"
        lines = [f"{name:<14}{value}" for name, value in rows.items()]
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])


@quietly
def evaluate(model: Model, policy: str | Policy) -> Evaluation:
    """The exact long-run cost per unit time of a policy such as ``"T=220,N=15"``."""
    policy = checked_policy(model, policy)
    last = {name: v[-1] for name, v in vars(curve(model, policy.kind, policy.limit, policy.n, strict=False)).items()}
    doubt = last.pop("doubt")
    require_trusted(last.pop("endless"), doubt)
    values = {name: float(value) for name, value in last.items()}
    length = values["uptime"] + values["downtime"] + model.replacement.mean
    warnings = []
    if doubt > (promised := _promised_accuracy(model, policy)):
        warnings.append(f"the relative error may be {doubt:.1g}, above the usual {promised:g}")
    if length == math.inf:
        warnings.append("the mean cycle is too long for a double; the cost rate is still right")
    return Evaluation(policy, cycle_length=length, warnings=tuple(warnings), **values)


def _promised_accuracy(model: Model, policy: Policy) -> float:
    clock = CLOCKS.get(policy.kind, "operating")
    return 1e-9 if stage_of(getattr(model, clock), clock).law.is_gamma else 1e-6
