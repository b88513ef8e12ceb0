"""Exact values, optima and simulations of any model. Policies are values by name, for the built-in model too."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from wearout import analytic, sim
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleFamily, CycleModel, CyclePolicy, Variable
from wearout.optimizer import optimize
from wearout.validation._evidence._statistics import Exact
from wearout.validation._measuring._simulations import Simulations

AnyModel = Model | CycleModel
COST_RATE, AVAILABILITY = "cost_rate", "availability"

_USUAL_ERROR = 1e-6
"""Allowed, relatively, to a value that comes with no bound of its own."""
_NEGLIGIBLE = 1e-6


class Best(NamedTuple):
    policy: CyclePolicy
    values: dict[str, Exact]
    """Those that are known exactly, by quantity."""
    stderr: float = 0.0
    """Of its cost rate, if it was found by simulation."""


def family_of(model: AnyModel, given: Any) -> CycleFamily:
    if isinstance(model, CycleModel):
        return model._family(given)
    family = PolicyFamily.parse(given)
    values = ({} if family.kind == "N" else {family.kind: family.limit}) | {"N": family.n}
    return CycleFamily(
        tuple(Variable(name, name == "N", math.inf) for name in values),
        {name: value for name, value in values.items() if value is not None},
        {name: None for name, value in values.items() if value is None},
    )


def narrowed(family: CycleFamily, values: Mapping[str, float]) -> CycleFamily:
    """The family with these variables held."""
    searched = {name: bounds for name, bounds in family.searched.items() if name not in values}
    return replace(family, fixed=family.fixed | dict(values), searched=searched)


def has_own_formula(model: AnyModel) -> bool:
    """Whether its exact values come from a user's formula, which nothing has tested."""
    if not isinstance(model, CycleModel) or model._cycle._formula is None:
        return False
    return not str(getattr(model._cycle._formula, "__module__", "")).startswith("wearout.catalogue")


def written(values: Mapping[str, Any], digits: int = 7) -> str:
    """Such as "T=12.5, N=∞"."""
    texts = (
        f"{each:.{digits}g}".replace("inf", "∞") if type(each) in (int, float) else each for each in values.values()
    )
    return ", ".join(f"{name}={text}" for name, text in zip(values, texts, strict=True))


@dataclass(frozen=True)
class Engines:
    name: str
    model: AnyModel
    criteria: Criteria

    @property
    def quantity(self) -> str:
        """What a search is about."""
        return COST_RATE if self.criteria.objective == "cost" else AVAILABILITY

    def loss(self, value: float, best: float) -> float:
        return value - best if self.quantity == COST_RATE else best - value

    def regret(self, value: Exact, best: Exact) -> Exact:
        return Exact(self.loss(value.value, best.value), value.error + best.error)

    def negligible(self, best: float) -> float:
        """The greatest loss that counts as none."""
        if self.quantity == AVAILABILITY:
            return _NEGLIGIBLE * (1 - best)
        return _NEGLIGIBLE * (abs(best) + (self.model.costs._highest_reward if isinstance(self.model, Model) else 0))

    def native(self, policy: CyclePolicy) -> Any:
        """As the model's own functions take it."""
        return Policy.parse(str(policy)) if isinstance(self.model, Model) else policy

    def exact(self, policy: CyclePolicy, quantity: str) -> Exact | None:
        """None where there is no formula for it."""
        try:
            found: Any = analytic.evaluate(self.model, self.native(policy), **self.criteria.keywords)
        except analytic.NoFormula:
            return None
        except WearoutError:
            if not (isinstance(self.model, Model) and self.criteria.is_long_run and min(policy.values()) == math.inf):
                raise
            # Never replacing has a cost rate only as a limit, which the optimiser knows.
            found = optimize(self.model, "N=inf")
        return _values_of(found).get(quantity)

    def optimum(self, family: CycleFamily, simulations: Simulations) -> Best:
        seed = simulations.seed_for(self.model, "search", str(family))
        found = optimize(self.model, str(family), seed=seed, threads=simulations.threads, **self.criteria.keywords)
        values = found.policy
        if isinstance(values, Policy):
            values = {each.name: values.n if each.is_count else values.limit for each in family.variables}
        policy = family.at({name: values[name] for name in family.searched})
        return Best(policy, _values_of(found)) if found.method == "exact" else Best(policy, {}, found.stderr or 0.0)

    def simulate(self, policies: Sequence[CyclePolicy], cycles: int, seed: int, threads: int | None) -> Any:
        """Every policy on the same cycles."""
        natives, keywords = list(map(self.native, policies)), self.criteria.keywords
        return sim.simulate_grid(
            self.model, natives, cycles=cycles, seed=seed, threads=threads, progress=False, **keywords
        )


def _values_of(found: Any) -> dict[str, Exact]:
    cost, share = found.cost_rate, found.availability
    error = _USUAL_ERROR * abs(cost) if found.error is None else found.error
    values = {COST_RATE: Exact(cost, error if math.isfinite(cost) else 0.0)}
    return values if share is None else values | {AVAILABILITY: Exact(share, 2 * _USUAL_ERROR * share * (1 - share))}
