"""The workloads, and the check that every contender does the same work."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import wearout
from benchmarks._timing import nudge
from wearout.model.scenarios._parameters import with_parameters
from wearout.validation._measuring._variations import parameter

EXAMPLES = Path(__file__).parent.parent / "examples"
MOST_STDERRS = 5


class Outcome(NamedTuple):
    """Totals over a run's cycles."""

    cost: float
    length: float
    events: int


@dataclass(frozen=True)
class Workload:
    name: str
    policy: str

    @cached_property
    def model(self) -> wearout.Model:
        return wearout.load(EXAMPLES / f"{self.name}.toml")

    @cached_property
    def exact(self) -> float:
        return wearout.evaluate(self.model, self.policy).cost_rate

    @cached_property
    def trial(self) -> wearout.Simulation:
        return wearout.simulate(self.model, self.policy, cycles=200_000, seed=0, progress=False)

    def simulate(self, cycles: int, seed: int, threads: int = 1) -> Outcome:
        run = wearout.simulate(self.model, self.policy, cycles=cycles, seed=seed, threads=threads, progress=False)
        return Outcome(run.cost_rate * run.cycle_length * cycles, run.cycle_length * cycles, run.events)

    def check(self, contender: str, cycles: int, outcome: Outcome) -> None:
        """All use the ratio estimator on literal cycles, so a cycle adds the same variance for each."""
        stderr = self.trial.stderr * (self.trial.cycles / cycles) ** 0.5
        require_near(f"{contender} on {self.name}", outcome.cost / outcome.length, self.exact, stderr)
        each = self.trial.events / self.trial.cycles
        # The events of a cycle vary by less than their mean in every workload.
        stderr = each * (1 / cycles + 1 / self.trial.cycles) ** 0.5
        require_near(f"the events per cycle of {contender} on {self.name}", outcome.events / cycles, each, stderr)


def nudged(model: wearout.Model) -> wearout.Model:
    """With the periods of both clocks new, as the exact engine keeps its transforms of each."""
    operating = "operating.distribution.mean" if isinstance(model.operating, wearout.Times) else "operating.threshold"
    changes = {key: parameter(model, key) * nudge() for key in (operating, "repair.distribution.mean")}
    return with_parameters(model, changes)


def require_near(what: str, found: float, expected: float, stderr: float) -> None:
    if not abs(found - expected) <= MOST_STDERRS * stderr:
        raise SystemExit(f"{what} came to {found:.8g} ± {stderr:.2g}, where {expected:.8g} was expected")


WORKLOADS = (
    Workload("alpha-series-shock", "N=14"),
    Workload("quasi-renewal-shock", "T=300,N=7"),
    Workload("weibull-geometric", "U-=20,N=4"),
    Workload("multistate", "T=220,N=15"),
)

TABLE_LIMITS = range(100, 301, 10)
TABLE_CAPS = (5, 10, 15, 20)
TABLE = [wearout.Policy("T", limit, n) for limit in TABLE_LIMITS for n in TABLE_CAPS]
"""The 84 cells of the multistate paper's Table 1. The last is the costliest."""
