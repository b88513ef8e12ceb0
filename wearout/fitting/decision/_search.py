"""The best policy of one family under the chosen fit."""

import contextlib
import math
from functools import cached_property
from typing import NamedTuple

from wearout.analytic import NoFormula, evaluate
from wearout.fitting.decision._surface import Surface
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._trends import MINIMAL_REPAIR
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.optimizer import exact_optimum, optimize
from wearout.optimizer._optimum import FOREKNOWLEDGE

_MOST_STAGES = 4_096


class Option(NamedTuple):
    policy: Policy
    cost_rate: float


def never_replaces(policy: Policy) -> bool:
    return policy.n == policy.limit == math.inf


class Search:
    def __init__(self, system: System) -> None:
        self._system = system

    def best(self, family: PolicyFamily) -> tuple[Option, list[str]]:
        """With the warnings of the search."""
        model = self._system.model
        if isinstance(model, Model):
            best = optimize(model, str(family))
            remarks = (*best.warnings, *[FOREKNOWLEDGE] * best.foreknowledge)
            return Option(best.policy, best.cost_rate), [f"{each}." for each in remarks]
        # The formulas of Kijima's models are too slow to search over T, and one has none.
        quick = self._system.operating.likelihood.trend == MINIMAL_REPAIR and family.n is not None
        if quick or family.n == 1 or None not in (family.n, family.limit):
            with contextlib.suppress(NoFormula):
                found, rate = exact_optimum(model, str(family))
                return Option(Policy(family.kind, found["T"], found["N"]), rate), []
        policy, rate, at_edge = self._surface.best(family)
        if at_edge:
            raise WearoutError(f"the best policy {family} lies beyond failure {self._surface.stages:,}")
        if family.limit is None:
            policy = Policy(policy.kind, float(f"{policy.limit:.4g}"), policy.n)
        with contextlib.suppress(NoFormula):
            rate = evaluate(model, str(policy)).cost_rate
        return Option(policy, rate), []

    @cached_property
    def _surface(self) -> Surface:
        """A fine one that holds the best (T,N), as found on rough ones."""
        process, every = self._system.operating, PolicyFamily.parse("T,N")
        centre, stages = min(process.likelihood.distribution(process.point).mean, 1e290), 16
        while True:
            rough = Surface(self._system, "T", centre, stages, fine=False)
            policy, _, at_edge = rough.best(every)
            age, failures = rough.cycle(policy)
            if never_replaces(policy) or stages >= _MOST_STAGES or not (at_edge or 1.5 * failures + 6 > stages):
                break
            centre, stages = age, 2 * stages
        return Surface(self._system, "T", centre if never_replaces(policy) else age, stages, fine=True)

    def cycle(self, policy: Policy) -> tuple[float, float]:
        """The mean operating time and number of failures of a cycle; with no replacement, the mean first life."""
        process = self._system.operating
        if never_replaces(policy):
            return process.likelihood.distribution(process.point).mean, math.inf
        try:
            cycle = evaluate(self._system.model, str(policy))
        except NoFormula:
            return self._surface.cycle(policy)
        assert cycle.uptime is not None
        assert cycle.failures is not None
        return cycle.uptime, cycle.failures
