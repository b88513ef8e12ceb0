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
from wearout.validation._claims._test_points import Point, Survey
from wearout.validation._evidence._findings import Evidence
from wearout.validation._measuring._quantities import CostRate, OfPolicy
from wearout.validation._measuring._symbols import NotApplicable, Symbols, Unlimited
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import evaluate

_FACTOR = 60.0
_FAR = 1e6
_SLACK = 1e-4
_SIZES = ("mean", "scale", "low", "high", "sd", "loc", "values")


def desk_checks(survey: Survey, points: Sequence[Point], *, units: bool) -> Iterator[Evidence]:
    """A check that cannot be made on this system is passed over."""
    with suppress(WearoutError):
        yield from _limit(survey)
    for unit in ("time", "money", "damage") if units else ():
        # A term in the wrong units can be negligible, or cancel, at any one point.
        found = []
        for point in points:
            with suppress(WearoutError):
                found.append(_units(survey, point, unit))
        if found:
            yield max(found, key=lambda each: each[0])[1]
    if isinstance(survey.of, CostRate):
        yield _bounds(survey, survey.of)


def _evidence(survey: Survey, kind: str, label: str, holds: bool, note: str) -> Evidence:
    verdict: Any = "holds" if holds else "fails"
    return Evidence(kind=kind, system=survey.system.name, label=label, verdict=verdict, note=note)


def _limit(survey: Survey) -> Iterator[Evidence]:
    if survey.of._limit_name is None:
        return
    found = []
    for n in sorted({each.s.N for each in survey.points.values()}, key=lambda n: abs(n - 3))[:3]:
        s = Unlimited(survey.system, _FAR * survey.limits[-1], n)
        if not survey.applies(s):
            return
        printed, exact = evaluate(survey.function, s), survey.of._exact(s).value
        found.append((abs(printed - exact) <= _SLACK * (abs(exact) + survey.typical), n, printed, exact))
    holds, n, printed, exact = min(found, key=lambda each: each[0])
    limit = survey.of._limit_name[0]
    note = f"with N = {n} and {limit} too large to matter it gives {printed:.6g}"
    yield _evidence(survey, "limit", f"{limit} → ∞", holds, f"{note}, and the stages' means give {exact:.6g}")


class _Converted(Symbols):
    """The symbols of a point in other units. Rescaling what is known spares the engine the same work again."""

    def __init__(self, s: Symbols, unit: str) -> None:
        self._original, self._stretch = s, _FACTOR if unit == "time" else 1.0
        super().__init__(_converted(s._system, unit), s.T * self._stretch, s.N)

    def stage(self, n: int) -> Symbols:
        return Symbols(self._system, self.T, self.N).stage(n)

    def _value(self, clock: str, name: str, n: int) -> float:
        return self._original._value(clock, name, n) * (1 if name == "done" else self._stretch)


def _units(survey: Survey, point: Point, unit: str) -> tuple[float, Evidence]:
    """How far the formula is from scaling as it must, and the check."""
    s, before = _Converted(point.s, unit), point.exact.value
    if isinstance(survey.of, OfPolicy):
        after = before * _FACTOR ** survey.of._powers.get(unit, 0)
    else:
        after = survey.of._exact(s).value
    if min(abs(before), abs(point.printed)) < 1e-3 * survey.typical or after / before <= 0:
        raise NotApplicable("a value near zero does not show its units")
    due = _FACTOR ** round(math.log(after / before, _FACTOR))
    ratio = evaluate(survey.function, s) / point.printed
    miss = abs(ratio / due - 1)
    holds = miss <= _SLACK
    # A formula that is right here, and fails only in other units, has its parameters written in as numbers.
    if not holds and point.excess <= 1:
        raise NotApplicable("the formula is for these units only")
    note = (
        f"with {unit} in units {_FACTOR:g} times smaller, at {survey.of._place(point.s)}, it is multiplied by "
        f"{ratio:.6g} and must be by {due:.6g}"
    )
    return miss, _evidence(survey, "units", f"{unit} units", holds, note)


def beyond_bounds(system: System, policy: Policy, low: float, high: float) -> str:
    """Why no value from ``low`` to ``high`` can be this policy's cost rate, if that is so."""
    model, costs = system.model, system.model.costs
    if high < -costs.reward_rate * (1 + _SLACK):
        return f"no cost rate can be below minus the reward rate, {0 - costs.reward_rate:g}"
    dearest = max(costs.repair_rate, costs.replacement_rate, model.delay.cost_rate if model.delay else 0)
    if low > dearest:
        with suppress(WearoutError, ZeroDivisionError):
            first = Symbols(system, policy.limit, 1)
            shortest = model.replacement.mean + (first.capped_L(1) if policy.kind == "T" else first.lam(1))
            most = dearest + (costs.replacement + (costs.failure * policy.n if costs.failure else 0)) / shortest
            if low > most * (1 + _SLACK):
                return (
                    f"no cost rate can be above the dearest rate plus the charges over the shortest cycle, {most:.6g}"
                )
    return ""


def _bounds(survey: Survey, of: CostRate) -> Evidence:
    for point in sorted(survey.points.values(), key=lambda each: -each.excess):
        if point.excess <= 1:
            break
        reason = beyond_bounds(survey.system, of._policy(point.s), point.printed, point.printed)
        if reason and survey.is_sound(point):
            note = f"at {of._place(point.s)} it gives {point.printed:.6g}, but {reason}"
            return _evidence(survey, "bound", "bounds", False, note)
    return _evidence(survey, "bound", "bounds", True, "within the bounds on any cost rate at every test point")


@lru_cache(maxsize=256)
def _converted(system: System, unit: str) -> System:
    convert = {"time": _in_shorter_time, "money": _in_smaller_money, "damage": _in_smaller_damage}[unit]
    return System(system.name, convert(system.model), symbols=system._symbols)


def _scaled(distribution: Distribution) -> Any:
    table = _written(distribution)
    if not isinstance(table, dict):
        raise NotApplicable("a SciPy object cannot be rescaled")
    sizes = {name: np.multiply(table[name], _FACTOR).tolist() for name in _SIZES if name in table}
    return _distribution("distribution", table | sizes)


def _in_shorter_time(model: Model) -> Model:
    operating: Any = model.operating
    if isinstance(operating, Shocks):
        threshold = operating.threshold * (_FACTOR if isinstance(operating, DeltaShocks) else 1)
        operating = replace(operating, interval=_scaled(operating.interval), threshold=threshold)
    else:
        operating = Times(_scaled(operating.distribution), operating.trend)
    rates = {name: value / _FACTOR for name, value in vars(model.costs).items() if name.endswith("_rate")}
    delay = model.delay and replace(
        model.delay, distribution=_scaled(model.delay.distribution), cost_rate=model.delay.cost_rate / _FACTOR
    )
    repair = Times(_scaled(model.repair.distribution), model.repair.trend)
    return Model(operating, repair, _scaled(model.replacement), costs=replace(model.costs, **rates), delay=delay)


def _in_smaller_money(model: Model) -> Model:
    costs = Costs(**{name: value * _FACTOR for name, value in vars(model.costs).items()})
    return replace(
        model, costs=costs, delay=model.delay and replace(model.delay, cost_rate=model.delay.cost_rate * _FACTOR)
    )


def _in_smaller_damage(model: Model) -> Model:
    shocks: Any = model.operating
    if not hasattr(shocks, "damage"):
        raise NotApplicable("the model has no damage")
    return replace(
        model, operating=replace(shocks, damage=_scaled(shocks.damage), threshold=shocks.threshold * _FACTOR)
    )
