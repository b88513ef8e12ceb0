"""Simulating many values on one budget: a pilot run for each, then a fresh run that is as long as it needs."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wearout.model import WearoutError
from wearout.model.cycles import CyclePolicy
from wearout.validation._cycle_models._engines import COST_RATE, Engines
from wearout.validation._evidence._statistics import (
    PLANNED_STDERRS,
    Estimate,
    from_simulator,
    percent_rounded_up,
    unavailable,
)
from wearout.validation._measuring._simulations import Simulations

AIMED_ERROR = 0.004
"""Runs are sized to show a relative error of this much."""
SEEN_STDERRS = 8
"""Holm's threshold is below 6, so an error this far out is seen at least 97 times in 100."""

_FEWEST_CYCLES = 400
_PILOT_CYCLES = 10_000
_PILOT_EVENTS = 2e6
_UNSEEN_CYCLES = 30


class Run(NamedTuple):
    estimate: Estimate
    events_per_cycle: float


@dataclass(frozen=True)
class Trial:
    """A quantity under a policy or, with a ``rival``, how much worse the policy is than that."""

    engines: Engines
    quantity: str
    policy: CyclePolicy
    rival: CyclePolicy | None = None

    def pilot(self, simulations: Simulations, cycles: int = _PILOT_CYCLES) -> Run:
        first = self.run(simulations, _FEWEST_CYCLES, "first")
        cycles = int(min(cycles, _PILOT_EVENTS / first.events_per_cycle))
        return self.run(simulations, cycles, "pilot") if cycles > _FEWEST_CYCLES else first

    def run(self, simulations: Simulations, cycles: int, purpose: str) -> Run:
        engines = self.engines
        policies = [self.policy] if self.rival is None else [self.policy, self.rival]
        seed = simulations.seed_for(engines.model, purpose, cycles, *map(str, policies))
        try:
            grid = engines.simulate(policies, cycles, seed, simulations.threads)
            runs = [grid[engines.native(each)] for each in policies]
        except WearoutError as error:
            return Run(unavailable(str(error).partition("\n")[0]), math.inf)
        is_cost = self.quantity == COST_RATE
        stderrs = [run.stderr if is_cost else run.availability_stderr for run in runs]
        value, stderr = getattr(runs[0], self.quantity), sum(stderrs)
        warnings = list(dict.fromkeys(each for run in runs for each in run.warnings))
        if self.rival is not None:
            pair = [run.policy for run in (runs if is_cost else runs[::-1])]
            paired = grid.difference(*pair, of="cost" if is_cost else "availability")
            value = paired.value
            # Policies that are close differ in few cycles, and their paired error cannot show those not yet seen.
            if not paired.warnings:
                stderr = max(paired.stderr, _UNSEEN_CYCLES * max(stderrs) / math.sqrt(cycles))
        events = sum(run.events for run in runs) / cycles
        return Run(from_simulator(value, stderr, cycles, warnings), max(events, 1.0))


class Need(NamedTuple):
    """A run should be long enough to show this ``error``. Some are of no use unless they come near that."""

    error: float
    all_or_nothing: bool = False


def longer_runs(
    simulations: Simulations, trials: Sequence[Trial], pilots: Sequence[Run], needs: Sequence[Need], budget: float
) -> list[Estimate]:
    """The cheapest come first, and the others share what is left. Each that is longer than its pilot is fresh."""
    events = {}
    for index, ((estimate, per_cycle), need) in enumerate(zip(pilots, needs, strict=True)):
        if need.error > 0 and estimate.cycles:
            cycles = estimate.cycles_to_resolve(
                need.error * (1 if need.all_or_nothing else PLANNED_STDERRS / SEEN_STDERRS)
            )
            if cycles > estimate.cycles and not (need.all_or_nothing and cycles * per_cycle > 2 * budget):
                events[index] = cycles * per_cycle
    found = [each.estimate for each in pilots]
    for done, index in enumerate(sorted(events, key=events.__getitem__)):
        is_whole = needs[index].all_or_nothing
        spent = min(events[index], budget if is_whole else budget / (len(events) - done))
        cycles = int(spent / pilots[index].events_per_cycle) + 1
        # At half the planned length a gap is still over 8 standard errors out.
        if cycles > found[index].cycles and not (is_whole and 2 * spent < events[index]):
            found[index] = trials[index].run(simulations, cycles, "longer").estimate
            budget -= spent
    return found


def error_seen(estimate: Estimate, noise: float = 0.0) -> float:
    """The smallest error that the run would have shown."""
    return noise + SEEN_STDERRS * estimate.stderr * estimate.stderr_inflation


def percent(share: float) -> str:
    if not 0 < share < math.inf:
        return "any size" if share <= 0 else "no size"
    return f"{percent_rounded_up(share):.10g}%"


def precision_of(seen: list[float], what: str = "an error") -> str:
    """What a verdict by simulation alone is worth, from the relative error that each point would have shown."""
    worst, usual = max(seen), statistics.median_high(seen)
    if worst > 1.5 * usual:
        return f"{what} of {percent(usual)} would have been seen at half of them, and of {percent(worst)} at any"
    return f"{what} of {percent(worst)} would have been seen" + " at any of them" * (len(seen) > 1)
