"""A test point with time, money or damage in smaller units."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.model import Costs, DeltaShocks, Distribution, Model, Shocks, Times
from wearout.model.scenarios._tables import as_table, read_distribution
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._systems import System

UNIT_FACTOR = 60.0
_SIZES = ("mean", "scale", "low", "high", "sd", "loc", "values")


class _Converted(Symbols):
    """The symbols of a point in other units. Rescaling what is known spares the engine the same work again."""

    def __init__(self, s: Symbols, unit: str) -> None:
        self._original, self._time_factor = s, UNIT_FACTOR if unit == "time" else 1.0
        super().__init__(_converted(s._system, unit), s.T * self._time_factor, s.N)

    def stage(self, n: int) -> Symbols:
        return Symbols(self._system, self.T, self.N).stage(n)

    def _value(self, clock: str, name: str, n: int) -> float:
        return self._original._value(clock, name, n) * (1 if name == "done" else self._time_factor)


in_other_units = lru_cache(maxsize=4096)(_Converted)


@lru_cache(maxsize=256)
def _converted(system: System, unit: str) -> System:
    system.model.costs._require_one_rate("a change of units")
    convert = {"time": _in_shorter_time, "money": _in_smaller_money, "damage": _in_smaller_damage}[unit]
    return system._like(system.name, convert(system.model))


def _scaled(distribution: Distribution) -> Any:
    table = as_table(distribution)
    if not isinstance(table, dict):
        raise NotApplicable("a SciPy object cannot be rescaled")
    sizes = {name: np.multiply(table[name], UNIT_FACTOR).tolist() for name in _SIZES if name in table}
    return read_distribution("distribution", table | sizes)


def _in_shorter_time(model: Model) -> Model:
    operating: Any = model.operating
    if isinstance(operating, Shocks):
        threshold = operating.threshold * (UNIT_FACTOR if isinstance(operating, DeltaShocks) else 1)
        operating = replace(operating, interval=_scaled(operating.interval), threshold=threshold)
    else:
        operating = Times(_scaled(operating.distribution), operating.trend)
    rates = {name: value / UNIT_FACTOR for name, value in vars(model.costs).items() if name.endswith("_rate")}
    delay = model.delay and replace(
        model.delay, distribution=_scaled(model.delay.distribution), cost_rate=model.delay.cost_rate / UNIT_FACTOR
    )
    repair = Times(_scaled(model.repair.distribution), model.repair.trend)
    return Model(operating, repair, _scaled(model.replacement), costs=replace(model.costs, **rates), delay=delay)


def _in_smaller_money(model: Model) -> Model:
    costs = Costs(**{name: value * UNIT_FACTOR for name, value in vars(model.costs).items()})
    return replace(
        model, costs=costs, delay=model.delay and replace(model.delay, cost_rate=model.delay.cost_rate * UNIT_FACTOR)
    )


def _in_smaller_damage(model: Model) -> Model:
    shocks: Any = model.operating
    if not hasattr(shocks, "damage"):
        raise NotApplicable("the model has no damage")
    return replace(
        model, operating=replace(shocks, damage=_scaled(shocks.damage), threshold=shocks.threshold * UNIT_FACTOR)
    )
