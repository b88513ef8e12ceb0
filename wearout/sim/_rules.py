"""What each policy does about a period. Nothing else in the event loop knows one policy from another."""

import math

from wearout.sim._jit import inlined

N, T, T_PLUS, U, U_MINUS, U_EXPECTED = range(6)

RULES = {"N": N, "T": T, "T+": T_PLUS, "U": U, "U-": U_MINUS, "Ue": U_EXPECTED}


@inlined
def longest_uptime(rule: int, limit: float) -> float:
    """The total uptime at which a working system is stopped."""
    return limit if rule == T else math.inf


@inlined
def longest_downtime(rule: int, limit: float) -> float:
    """The total downtime that no cycle exceeds."""
    return limit if rule == U or rule == U_MINUS else math.inf  # noqa: SIM109


@inlined
def operate(rule: int, limit: float, tie: float, uptime: float, period: float) -> tuple[float, bool, bool]:
    """The new total uptime, whether the system failed, and whether the limit ends the cycle."""
    total = uptime + period
    if total > longest_uptime(rule, limit) * tie:
        return limit, False, True
    return total, True, rule == T_PLUS and total > limit * tie


@inlined
def repair(
    rule: int, limit: float, tie: float, downtime: float, period: float, expected: float
) -> tuple[float, bool, bool]:
    """The new total downtime, whether the repair was started, and whether the limit ends the cycle."""
    if rule == U_EXPECTED and downtime + expected > limit * tie:
        return downtime, False, True
    total = downtime + period
    if total > longest_downtime(rule, limit) * tie:
        return (limit, True, True) if rule == U else (downtime, False, True)
    return total, True, False
