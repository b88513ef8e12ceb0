"""What a search is asked: a model, the variables of a family, and what makes one policy better than another."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wearout.model import Model, Policy, PolicyFamily
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleFamily, CycleModel
from wearout.optimizer.numerical._axes import Axis, Scales

LEAST_CYCLES = 1000
"""That a search by simulation can work with."""

Point = tuple[float, ...]
"""A value for each searched variable."""


@dataclass(frozen=True)
class Question:
    model: Model | CycleModel
    family: PolicyFamily | CycleFamily
    criteria: Criteria
    min_availability: float | None = None

    @classmethod
    def of(cls, model: Model | CycleModel, policy: Any, criteria: Criteria, floor: float | None = None) -> "Question":
        """With no policy: N for the built-in model, and every variable of a cycle."""
        if not isinstance(model, CycleModel):
            return cls(model, PolicyFamily.parse("N" if policy is None else policy), criteria, floor)
        every = dict.fromkeys(each.name for each in model._cycle._variables)
        return cls(model, model._family(every if policy is None else policy), criteria, floor)

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        family, scales = self.family, Scales.of(self._parameters(), self.criteria.horizon)
        if isinstance(family, PolicyFamily):
            limit, n = Axis(family.kind, False, 0.0, math.inf, scales), Axis("N", True, 1, math.inf, scales)
            return (limit,) * (family.limit is None) + (n,) * (family.n is None)
        searched = (each for each in family.variables if each.name in family.searched)
        return tuple(
            Axis(name, is_count, *family.searched[name] or (1 if is_count else 0.0, math.inf), scales)
            for name, is_count, _ in searched
        )

    @property
    def needs_availability(self) -> bool:
        return bool(self.min_availability) or self.criteria.objective == "availability"

    def policy(self, point: Point) -> Any:
        family, values = self.family, {axis.name: value for axis, value in zip(self.axes, point, strict=True)}
        if isinstance(family, CycleFamily):
            return family.at(values)
        limit = values[family.kind] if family.limit is None else family.limit
        return Policy(family.kind, limit, values["N"] if family.n is None else family.n)

    def checked_policy(self, point: Point) -> Any:
        """Raises if the model forbids it."""
        policy = self.policy(point)
        return self.model._policy(policy) if isinstance(self.model, CycleModel) else policy

    def point(self, policy: Any) -> Point:
        if isinstance(policy, Policy):
            return tuple(policy.n if axis.is_count else policy.limit for axis in self.axes)
        return tuple(policy[axis.name] for axis in self.axes)

    def _parameters(self) -> list[Any]:
        model = self.model
        if isinstance(model, CycleModel):
            values = model.parameters.values()
            return [each for value in values for each in (value if isinstance(value, tuple) else [value])]
        parts = (model.operating, model.repair)
        return [getattr(part, name, None) for part in parts for name in ("distribution", "interval")]
