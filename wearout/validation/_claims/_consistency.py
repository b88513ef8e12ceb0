"""Checks that need no simulation, and that a reader can confirm on paper: units, limits and bounds."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.model import (
    Costs,
    DeltaShocks,
    Distribution,
    Model,
    Policy,
    Shocks,
    Times,
    WearoutError,
)
from wearout.model._scenario import _distribution, _written
from wearout.validation._claims._test_grid import Point, TestGrid
from wearout.validation._evidence._findings import Evidence
from wearout.validation._measuring._quantities import CostRate, OfPolicy
from wearout.validation._measuring._symbols import InfiniteLimit, NotApplicable, Symbols
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import evaluate

_UNIT_FACTOR = 60.0
_LIMIT_MULTIPLE = 1e6
_RELATIVE_TOLERANCE = 1e-4
_SIZES = ("mean", "scale", "low", "high", "sd", "loc", "values")


def consistency_checks(grid: TestGrid, points: Sequence[Point], *, units: bool) -> Iterator[Evidence]:
    """The limit, the units and the bounds. A check that cannot be made on this system is passed over."""
    with suppress(WearoutError):
        yield from _limit(grid)
    for unit in ("time", "money", "damage") if units else ():
        # A term in the wrong units can be negligible, or cancel, at any one point.
        found = []
        for point in points:
            with suppress(WearoutError):
                found.append(_units(grid, point, unit))
        if found:
            yield max(found, key=lambda each: each[0])[1]
    if isinstance(grid.of, CostRate):
        yield _bounds(grid, grid.of)


def _evidence(grid: TestGrid, kind: str, label: str, holds: bool, note: str) -> Evidence:
    verdict: Any = "holds" if holds else "fails"
    return Evidence(kind=kind, system=grid.system.name, label=label, verdict=verdict, note=note)


def _limit(grid: TestGrid) -> Iterator[Evidence]:
    if grid.of._limit_name is None:
        return
    found = []
    for n in sorted({each.s.N for each in grid.points.values()}, key=lambda n: abs(n - 3))[:3]:
        s = InfiniteLimit(grid.system, _LIMIT_MULTIPLE * grid.limits[-1], n)
        if not grid.applies(s):
            return
        printed, exact = evaluate(grid.function, s), grid.of._exact(s).value
        found.append((abs(printed - exact) <= _RELATIVE_TOLERANCE * (abs(exact) + grid.typical), n, printed, exact))
    holds, n, printed, exact = min(found, key=lambda each: each[0])
    limit = grid.of._limit_name[0]
    note = f"with N = {n} and {limit} too large to matter it gives {printed:.6g}"
    yield _evidence(grid, "limit", f"{limit} → ∞", holds, f"{note}, and the stages' means give {exact:.6g}")


class _Converted(Symbols):
    """The symbols of a point in other units. Rescaling what is known spares the engine the same work again."""

    def __init__(self, s: Symbols, unit: str) -> None:
        self._original, self._time_factor = s, _UNIT_FACTOR if unit == "time" else 1.0
        super().__init__(_converted(s._system, unit), s.T * self._time_factor, s.N)

    def stage(self, n: int) -> Symbols:
        return Symbols(self._system, self.T, self.N).stage(n)

    def _value(self, clock: str, name: str, n: int) -> float:
        return self._original._value(clock, name, n) * (1 if name == "done" else self._time_factor)


_converted_point = lru_cache(maxsize=4096)(_Converted)


def _units(grid: TestGrid, point: Point, unit: str) -> tuple[float, Evidence]:
    """How far the formula is from scaling as it must, and the check."""
    s, before = _converted_point(point.s, unit), point.exact.value
    if isinstance(grid.of, OfPolicy):
        after = before * _UNIT_FACTOR ** grid.of._powers.get(unit, 0)
    else:
        after = grid.of._exact(s).value
    if min(abs(before), abs(point.printed)) < 1e-3 * grid.typical or after / before <= 0:
        raise NotApplicable("a value near zero does not show its units")
    due = _UNIT_FACTOR ** round(math.log(after / before, _UNIT_FACTOR))
    ratio = evaluate(grid.function, s) / point.printed
    miss = abs(ratio / due - 1)
    holds = miss <= _RELATIVE_TOLERANCE
    # A formula that is right here, and fails only in other units, has its parameters written in as numbers.
    if not holds and point.excess <= 1:
        raise NotApplicable("the formula is for these units only")
    note = (
        f"with {unit} in units {_UNIT_FACTOR:g} times smaller, at {grid.of._place(point.s)}, it is multiplied by "
        f"{ratio:.6g} and must be by {due:.6g}"
    )
    return miss, _evidence(grid, "units", f"{unit} units", holds, note)


def beyond_bounds(system: System, policy: Policy, low: float, high: float) -> str:
    """Why no value from ``low`` to ``high`` can be this policy's cost rate, if that is so."""
    model, costs = system.model, system.model.costs
    if high < -costs._highest_reward * (1 + _RELATIVE_TOLERANCE):
        return f"no cost rate can be below minus the reward rate, {0 - costs._highest_reward:g}"
    dearest = max(costs._highest_repair_rate, costs.replacement_rate, model.delay.cost_rate if model.delay else 0)
    if low > dearest:
        with suppress(WearoutError, ZeroDivisionError):
            first = Symbols(system, policy.limit, 1)
            shortest = model.replacement.mean + (first.capped_L(1) if policy.kind == "T" else first.lam(1))
            most = dearest + (costs.replacement + (costs.failure * policy.n if costs.failure else 0)) / shortest
            if low > most * (1 + _RELATIVE_TOLERANCE):
                return (
                    f"no cost rate can be above the dearest rate plus the charges over the shortest cycle, {most:.6g}"
                )
    return ""


def _bounds(grid: TestGrid, of: CostRate) -> Evidence:
    for point in sorted(grid.points.values(), key=lambda each: -each.excess):
        if point.excess <= 1:
            break
        reason = beyond_bounds(grid.system, of._policy(point.s), point.printed, point.printed)
        if reason and grid.is_well_conditioned(point):
            note = f"at {of._place(point.s)} it gives {point.printed:.6g}, but {reason}"
            return _evidence(grid, "bound", "bounds", False, note)
    return _evidence(grid, "bound", "bounds", True, "within the bounds on any cost rate at every test point")


@lru_cache(maxsize=256)
def _converted(system: System, unit: str) -> System:
    system.model.costs._require_one_rate("a change of units")
    convert = {"time": _in_shorter_time, "money": _in_smaller_money, "damage": _in_smaller_damage}[unit]
    return system._like(system.name, convert(system.model))


def _scaled(distribution: Distribution) -> Any:
    table = _written(distribution)
    if not isinstance(table, dict):
        raise NotApplicable("a SciPy object cannot be rescaled")
    sizes = {name: np.multiply(table[name], _UNIT_FACTOR).tolist() for name in _SIZES if name in table}
    return _distribution("distribution", table | sizes)


def _in_shorter_time(model: Model) -> Model:
    operating: Any = model.operating
    if isinstance(operating, Shocks):
        threshold = operating.threshold * (_UNIT_FACTOR if isinstance(operating, DeltaShocks) else 1)
        operating = replace(operating, interval=_scaled(operating.interval), threshold=threshold)
    else:
        operating = Times(_scaled(operating.distribution), operating.trend)
    rates = {name: value / _UNIT_FACTOR for name, value in vars(model.costs).items() if name.endswith("_rate")}
    delay = model.delay and replace(
        model.delay, distribution=_scaled(model.delay.distribution), cost_rate=model.delay.cost_rate / _UNIT_FACTOR
    )
    repair = Times(_scaled(model.repair.distribution), model.repair.trend)
    return Model(operating, repair, _scaled(model.replacement), costs=replace(model.costs, **rates), delay=delay)


def _in_smaller_money(model: Model) -> Model:
    costs = Costs(**{name: value * _UNIT_FACTOR for name, value in vars(model.costs).items()})
    return replace(
        model, costs=costs, delay=model.delay and replace(model.delay, cost_rate=model.delay.cost_rate * _UNIT_FACTOR)
    )


def _in_smaller_damage(model: Model) -> Model:
    shocks: Any = model.operating
    if not hasattr(shocks, "damage"):
        raise NotApplicable("the model has no damage")
    return replace(
        model, operating=replace(shocks, damage=_scaled(shocks.damage), threshold=shocks.threshold * _UNIT_FACTOR)
    )
