"""The best policy of one family under the chosen fit."""

import contextlib
import math
from functools import cached_property
from typing import NamedTuple

from wearout.analytic import NoFormula, evaluate
from wearout.fitting.decision._surface import Surface, never_replaces
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._trends import MINIMAL_REPAIR
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.optimizer import exact_optimum, optimize
from wearout.optimizer._optimum import FOREKNOWLEDGE

_MOST_STAGES = 4_096
_FEW_FAILURES = 4
"""If policy N is best above this, an exact search over a limit and N together is slow."""


class Option(NamedTuple):
    policy: Policy
    cost_rate: float


class Search:
    def __init__(self, system: System) -> None:
        self._system = system

    def best(self, family: PolicyFamily) -> tuple[Option, list[str]]:
        """With the warnings of the search."""
        model = self._system.model
        if isinstance(model, Model):
            on_surface = family.kind == "T" or (family.kind == "U" and self._system.repair)
            if on_surface and family.limit is None and family.n is None and self._best_n.policy.n > _FEW_FAILURES:
                return self._limit_and_n(model, family), []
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
    def _best_n(self) -> Option:
        return Option(*exact_optimum(self._system.model, "N"))

    def _limit_and_n(self, model: Model, family: PolicyFamily) -> Option:
        """The surface's best, at its exact cost rate, if that beats policy N."""
        plain = Option(Policy(family.kind, n=self._best_n.policy.n), self._best_n.cost_rate)
        if family.kind == "T":
            surface = self._surface
        else:
            n = 16 if plain.policy.n == math.inf else int(plain.policy.n)
            surface = Surface(
                self._system, "U", float(self._system.charges(n).repair_means.sum()), 2 * n + 8, fine=True
            )
        found = surface.best(family)[0]
        for cap in (found.n, min(found.n, surface.stages)) if found.limit < math.inf else ():
            policy = Policy(family.kind, float(f"{found.limit:.4g}"), cap)
            with contextlib.suppress(WearoutError):  # With no cap, endless failures may fit within the limit.
                return min(plain, Option(policy, evaluate(model, policy).cost_rate), key=lambda each: each.cost_rate)
        return plain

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
