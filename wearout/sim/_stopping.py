"""When a run has done enough."""

import math
from dataclasses import dataclass

from wearout.model import WearoutError
from wearout.sim._estimate import estimate
from wearout.sim._ledger import Ledger
from wearout.sim._plan import Job
from wearout.sim._problem import Problem

MOST_EVENTS = 10**12
DEFAULT_CYCLES = 1_000_000
DEFAULT_EVENTS = 500_000_000

MOST_PRECISION_EVENTS = 10**11
LEAST_PRECISION_CYCLES = 1000
PATIENCE_EVENTS = 200_000_000
"""How long to wait for a cost rate to part from zero, or for cycles to differ."""


@dataclass(frozen=True)
class Outlook:
    total: int  # cycles that the run is expected to take; it ends once it has them
    shortfall: str | None = None


def for_cycles(job: Job, ledger: Ledger, cycles: int) -> Outlook:
    each = ledger.work / ledger.cycles
    if each * cycles > MOST_EVENTS:
        raise WearoutError(
            f"cannot simulate {cycles:,} cycles of {job.name}: each takes about {each:.2g} events, and a run "
            f"may take {MOST_EVENTS:.0e}; ask for fewer cycles, or evaluate the policy exactly"
        )
    return Outlook(cycles)


def by_default(ledger: Ledger) -> Outlook:
    return Outlook(min(DEFAULT_CYCLES, max(ledger.cycles, DEFAULT_EVENTS * ledger.cycles // ledger.work)))


def for_precision(problem: Problem, ledger: Ledger, precision: float) -> Outlook:
    done, patient = ledger.cycles, ledger.work < PATIENCE_EVENTS
    if done < LEAST_PRECISION_CYCLES and patient:
        return Outlook(LEAST_PRECISION_CYCLES)
    found = estimate(problem, ledger.tally(problem.policy))
    size = abs(found.cost_rate)
    if found.half_width <= precision * size:
        return Outlook(done)

    def give_up(reason: str) -> Outlook:
        return Outlook(done, f"the precision {precision:g} was not reached: {reason}; ask for a number of cycles")

    if found.is_exact:
        return give_up("the cost rate is exact but for rounding")
    if found.stderr == math.inf:
        return Outlook(2 * done) if patient else give_up("the cycles show no spread to measure")
    if size < 3 * found.stderr and not patient:
        return give_up("the cost rate is too close to 0, beside its error, for a relative precision")
    # Judged at the most favourable cost rate that the run allows.
    excess = min(found.half_width / (size + 3 * found.stderr) / precision, 1e100)
    if ledger.work * excess**2 > MOST_PRECISION_EVENTS:
        return give_up(f"it would take more than {MOST_PRECISION_EVENTS:.0e} events")
    excess = found.half_width / max(size, found.stderr) / precision
    return Outlook(max(done + 1, math.ceil(done * excess**2)))
