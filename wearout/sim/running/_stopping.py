"""When a run has done enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from wearout.common._arguments import whole
from wearout.common._errors import WearoutError, real
from wearout.sim.estimation._ratio import Estimate
from wearout.sim.running._loop import Sums

MOST_EVENTS = 10**12
DEFAULT_CYCLES = 1_000_000
DEFAULT_EVENTS = 500_000_000

MOST_PRECISION_EVENTS = 10**11
LEAST_PRECISION_CYCLES = 1000
PATIENCE_EVENTS = 200_000_000
"""How long to wait for a cost rate to part from zero, or for cycles to differ."""


@dataclass(frozen=True)
class Target:
    cycles: int  # that the run is expected to take; it ends once it has them
    shortfall: str | None = None


@dataclass(frozen=True)
class StoppingRule:
    most_cycles: int
    first_target: Target
    target: Callable[[Any], Target]  # given the sums so far


def checked_length(cycles: Any, precision: Any) -> tuple[int | None, float | None]:
    if cycles is not None and precision is not None:
        raise WearoutError("give either cycles or precision, not both")
    if precision is None:
        return None if cycles is None else whole("cycles", cycles, MOST_EVENTS), None
    precision = real("precision", precision)
    if not 0 < precision < 1:
        raise WearoutError(f"precision must be a fraction between 0 and 1, such as 0.001 for 0.1%, not {precision:g}")
    return None, precision


def stopping_rule(
    name: str, cycles: int | None, precision: float | None, estimator: Callable[[Any], Estimate]
) -> StoppingRule:
    """The rule for a user's arguments. ``name`` says what is simulated, and ``estimator`` takes the sums so far."""
    cycles, precision = checked_length(cycles, precision)
    if cycles is not None:
        return fixed_cycles(name, cycles)
    if precision is None:
        return StoppingRule(DEFAULT_CYCLES, Target(DEFAULT_CYCLES), by_default)
    return StoppingRule(MOST_EVENTS, Target(LEAST_PRECISION_CYCLES), partial(_for_precision, estimator, precision))


def fixed_cycles(name: str, cycles: int) -> StoppingRule:
    cycles = whole("cycles", cycles, MOST_EVENTS)
    return StoppingRule(cycles, Target(cycles), partial(_for_cycles, name, cycles))


def _for_cycles(name: str, cycles: int, sums: Sums) -> Target:
    each = sums.work / sums.cycles
    if each * cycles > MOST_EVENTS:
        raise WearoutError(
            f"cannot simulate {cycles:,} cycles of {name}: each takes about {each:.2g} events, and a run "
            f"may take {MOST_EVENTS:.0e}; ask for fewer cycles, or evaluate the policy exactly"
        )
    return Target(cycles)


def by_default(sums: Sums) -> Target:
    return Target(min(DEFAULT_CYCLES, max(sums.cycles, DEFAULT_EVENTS * sums.cycles // sums.work)))


def _for_precision(estimator: Callable[[Any], Estimate], precision: float, sums: Sums) -> Target:
    done, patient = sums.cycles, sums.work < PATIENCE_EVENTS
    if done < LEAST_PRECISION_CYCLES and patient:
        return Target(LEAST_PRECISION_CYCLES)
    estimate = estimator(sums)
    size = abs(estimate.cost_rate)
    if estimate.half_width <= precision * size:
        return Target(done)

    def give_up(reason: str) -> Target:
        return Target(done, f"the precision {precision:g} was not reached: {reason}; ask for a number of cycles")

    if estimate.is_exact:
        return give_up("the cost rate is exact but for rounding")
    if estimate.stderr == math.inf:
        return Target(2 * done) if patient else give_up("the cycles show no spread to measure")
    if size < 3 * estimate.stderr and not patient:
        return give_up("the cost rate is too close to 0, beside its error, for a relative precision")
    # Judged at the most favourable cost rate that the run allows.
    excess = min(estimate.half_width / (size + 3 * estimate.stderr) / precision, 1e100)
    if sums.work * excess**2 > MOST_PRECISION_EVENTS:
        return give_up(f"it would take more than {MOST_PRECISION_EVENTS:.0e} events")
    excess = estimate.half_width / max(size, estimate.stderr) / precision
    return Target(max(done + 1, math.ceil(done * excess**2)))
