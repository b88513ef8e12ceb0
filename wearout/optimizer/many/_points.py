"""Models that differ in a few numbers, and their optima, as arrays with an entry for each."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from wearout.analytic.numerics._log_terms import Floats
from wearout.analytic.policies._cycle_costs import delay_cost_rate
from wearout.model import Costs, Model

COSTS = (*(f"costs.{each.name}" for each in fields(Costs)), "delay.cost_rate")


@dataclass(frozen=True)
class Optima:
    """``cost_rate`` is NaN at a point that was not settled."""

    limit: Floats
    n: Floats
    cost_rate: Floats
    error: Floats
    saving: Floats
    uptime: Floats
    downtime: Floats
    delay: Floats
    failures: Floats
    cycle_length: Floats
    availability: Floats

    @classmethod
    def unsettled(cls, count: int) -> "Optima":
        return cls(*np.full((len(fields(cls)), count), np.nan))


class Points:
    def __init__(self, model: Model, varied: dict[str, Floats]) -> None:
        self.model, self.varied, self.count = model, varied, len(next(iter(varied.values())))
        # Far from 1, a product of these could overflow or vanish.
        self.valid = np.all([(each == 0) | ((each > 1e-30) & (each < 1e30)) for each in varied.values()], axis=0)
        self._fixed = dict(zip(COSTS, (*vars(model.costs).values(), delay_cost_rate(model)), strict=True))

    def cost(self, name: str) -> Floats:
        key = name if name in COSTS else f"costs.{name}"
        return self.varied[key] if key in self.varied else np.full(self.count, self._fixed[key])

    def at(self, point: int) -> Model:
        return self._priced(self._fixed | {name: float(values[point]) for name, values in self.varied.items()})

    def linear(self, function: Callable[[Model], Floats]) -> Floats:
        """A row for each point, of a function that is linear in the costs, from one call for each that varies."""
        total = np.tile(function(self._priced(self._fixed | dict.fromkeys(self.varied, 0.0))), (self.count, 1))
        for name, values in self.varied.items():
            unit = function(self._priced(dict.fromkeys(COSTS, 0.0) | {name: 1.0}))
            charged = values > 0
            total[charged] += values[charged, None] * unit
        return total

    def _priced(self, prices: dict[str, float]) -> Model:
        *costs, waiting = prices.values()
        delay = self.model.delay and replace(self.model.delay, cost_rate=waiting)
        return replace(self.model, costs=Costs(**dict(zip(vars(self.model.costs), costs, strict=True))), delay=delay)
