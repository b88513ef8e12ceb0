"""Numbers and policies as short text for a picture."""

import math
from typing import TYPE_CHECKING

from wearout.model import Policy, PolicyFamily, WearoutError
from wearout.model.cycles import CyclePolicy

if TYPE_CHECKING:
    from wearout.optimizer import Optimum

COST_RATE = "cost per unit time"
LIMITS = {
    "T": "T, the limit on operating time",
    "T+": "T⁺, the limit on operating time",
    "U": "U, the limit on repair time",
    "U-": "U⁻, the limit on repair time",
    "Ue": "Ue, the limit on repair time",
}
FAILURES = "N, the failure at which to replace"


def number(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    rounded = float(f"{value:.{digits}g}")
    return _tidy(f"{rounded:.{max(digits, 6)}g}")


def tick_text(value: float, size: float) -> str:
    """A tick on an axis that reaches a very large or small ``size``, with the power of ten that all its ticks share."""
    power = math.floor(math.log10(size))
    digits = round(value / 10.0**power, 11)
    return _tidy(f"{digits:.12g}e{power}") if digits else "0"


def _tidy(text: str) -> str:
    return text.replace("e+", "e").replace("e0", "e").replace("e-0", "e-").replace("-", "−")


def kind_name(kind: str) -> str:
    return kind.replace("+", "⁺").replace("-", "⁻")


def policy_name(policy: Policy | PolicyFamily | CyclePolicy) -> str:
    """As in ``T = 247.8, N = 5`` or ``T, N``. A family's missing cap stays missing."""
    if isinstance(policy, CyclePolicy):
        return ", ".join(f"{name} = {number(value, 5 if type(value) is int else 4)}" for name, value in policy.items())
    parts = {} if policy.kind == "N" else {kind_name(policy.kind): policy.limit}
    if isinstance(policy, Policy) or policy.n != math.inf or not parts:
        parts["N"] = policy.n
    return ", ".join(
        name if value is None else f"{name} = {number(value, 5 if name == 'N' else 4)}" for name, value in parts.items()
    )


def family_name(written: str) -> str:
    """A cycle's family is shown much as it was written."""
    try:
        return policy_name(PolicyFamily.parse(written))
    except WearoutError:
        return literal(written.replace(",", ", ").replace("=", " = ").replace("= inf", "= ∞"))


def with_rate(policy: Policy | CyclePolicy, cost_rate: float) -> str:
    return f"{policy_name(policy)}, cost rate {number(cost_rate, 5)}"


def best(optimum: "Optimum") -> str:
    """Naming any floor, which explains a mark that is not at the lowest point."""
    floor = f" with availability ≥ {optimum.min_availability:g}" if optimum.min_availability else ""
    if optimum.objective != "cost":
        return f"most available: {policy_name(optimum.policy)}, availability {number(optimum.availability, 5)}"
    return f"best{floor}: {with_rate(optimum.policy, optimum.cost_rate)}"


def literal(text: object) -> str:
    """Text in which Matplotlib will find no mathematics."""
    return str(text).replace("$", r"\$")
