"""The check on ourselves: do the two engines agree on the papers' models under every policy?"""

from dataclasses import dataclass

from wearout import analytic
from wearout.model import Policy
from wearout.validation._claims import Case
from wearout.validation._lab import Lab
from wearout.validation._statistics import Estimate, Exact

CYCLES = 100_000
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


def check_engines(lab: Lab, paper: str, case: Case) -> list[EngineCheck]:
    """The checks of one model, with p-values not yet adjusted for the run."""
    checks = []
    for policy in case.policies:
        result, run = analytic.evaluate(case.model, policy), lab.simulate(case.model, policy, CYCLES)
        pairs = {"cost_rate": (result.error, run.stderr)} | {
            name: (_ERROR_OF_MEANS * getattr(result, name), getattr(run, f"{name}_stderr")) for name in _MEANS
        }
        for name, (error, stderr) in pairs.items():
            exact, simulated = getattr(result, name), getattr(run, name)
            checks.append(
                EngineCheck(
                    paper=paper,
                    model=case.name,
                    policy=policy,
                    quantity=name,
                    exact=exact,
                    simulated=simulated,
                    stderr=stderr,
                    cycles=CYCLES,
                    p_value=Estimate(simulated, stderr, CYCLES, CYCLES).p_value_of(Exact(exact, error)),
                )
            )
    return checks
