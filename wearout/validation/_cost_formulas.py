"""A paper's formulas for the cost rate, as functions that can be drawn over any model's true curve."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from wearout.model import Model, Policy, WearoutError
from wearout.validation._claims._formula import Formula
from wearout.validation._claims._regret import family_of
from wearout.validation._latex_claims._cycle_formula import CycleFormula, CyclePoint
from wearout.validation._measuring._quantities import CostRate
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._user_functions import evaluate
from wearout.validation._running._audit import opened_papers


@dataclass(frozen=True)
class CostFormula:
    name: str
    family: str
    cost_rate: Callable[[Any, Any], float]
    """Of a model and a policy."""


@contextmanager
def cost_formulas(paper: Any, model: Any) -> Iterator[list[CostFormula]]:
    """Those that suit this kind of model, each under its claim's first reading."""
    with opened_papers([paper]) as papers:
        found = []
        for claim in (claim for each in papers for claim in each.claims):
            check = claim._readings[0]._checks[0]
            if isinstance(check, Formula) and isinstance(check._of, CostRate) and isinstance(model, Model):
                found.append(CostFormula(claim.id, family_of(check._of._kind), partial(_of_built_in, check)))
            elif isinstance(check, CycleFormula) and _is_cost_rate_of(check, model):
                found.append(CostFormula(claim.id, str(check._family), partial(_of_cycle, check)))
        if not found:
            raise WearoutError("the paper has no formula for the cost rate of this kind of model")
        yield found


def _is_cost_rate_of(check: CycleFormula, model: Any) -> bool:
    is_same_cycle = check._systems[0].model._cycle is getattr(model, "_cycle", None)
    return is_same_cycle and check._quantity == "cost rate" and not check._stated.against


@lru_cache(maxsize=4)
def _in_notation_of(system: Any, model: Any) -> Any:
    return system._like("the model on screen", model)


def _of_built_in(check: Formula, model: Model, policy: Policy) -> float:
    if policy.n == math.inf:
        raise WearoutError("it needs a finite N")
    return evaluate(check._function, Symbols(_in_notation_of(check._systems[0], model), policy.limit, policy.n))


def _of_cycle(check: CycleFormula, model: Any, policy: Any) -> float:
    point: Any = CyclePoint(_in_notation_of(check._systems[0], model), policy, tuple(check._family.searched))
    return evaluate(check._function, point)
