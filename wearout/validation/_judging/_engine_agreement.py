"""The self-check: do the two engines agree on a paper's models under every policy?"""

from dataclasses import dataclass

from wearout import analytic
from wearout.model import Policy
from wearout.model._policy import CLOCKS, KINDS
from wearout.validation._evidence._statistics import Exact, from_simulator
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._systems import System

CYCLES = 100_000
_FAILURES = 4
_MEANS = ("uptime", "downtime", "failures")
_ERROR_OF_MEANS = 1e-6


@dataclass(frozen=True, kw_only=True)
class EngineCheck:
    """One quantity by both engines."""

    paper: str
    model: str
    policy: Policy
    quantity: str
    exact: float
    simulated: float
    stderr: float
    cycles: int
    p_value: float
    agree: bool = True


def check_engines(simulations: Simulations, paper: str, system: System) -> list[EngineCheck]:
    """The checks of one model, with p-values not yet adjusted for the run."""
    checks = []
    limits = {kind: system._limits(CLOCKS.get(kind)) for kind in KINDS}
    policies = [Policy(kind, each[len(each) // 3], min(_FAILURES, system._most_n)) for kind, each in limits.items()]
    for policy, run in simulations.simulate(system.model, policies, CYCLES).items():
        result = analytic.evaluate(system.model, policy)
        pairs = {"cost_rate": (result.error, run.stderr)} | {
            name: (_ERROR_OF_MEANS * getattr(result, name), getattr(run, f"{name}_stderr")) for name in _MEANS
        }
        for name, (error, stderr) in pairs.items():
            exact, simulated = getattr(result, name), getattr(run, name)
            checks.append(
                EngineCheck(
                    paper=paper,
                    model=system.name,
                    policy=policy,
                    quantity=name,
                    exact=exact,
                    simulated=simulated,
                    stderr=stderr,
                    cycles=CYCLES,
                    p_value=from_simulator(simulated, stderr, CYCLES).p_value_of(Exact(exact, error)),
                )
            )
    return checks
