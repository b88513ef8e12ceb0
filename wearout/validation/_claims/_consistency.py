"""Checks that need no simulation, and that a reader can confirm on paper: units, limits and bounds."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from wearout.model import (
    Policy,
    WearoutError,
)
from wearout.validation._claims._test_grid import Point, TestGrid, symbols_at
from wearout.validation._evidence._findings import Evidence
from wearout.validation._measuring._other_units import UNIT_FACTOR, in_other_units
from wearout.validation._measuring._quantities import CostRate, OfPolicy
from wearout.validation._measuring._symbols import InfiniteLimit, NotApplicable, Symbols
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import evaluate

_LIMIT_MULTIPLE = 1e6
_RELATIVE_TOLERANCE = 1e-4


def consistency_checks(
    grid: TestGrid, points: Sequence[Point], has_right_units: Callable[[Symbols, str], bool] | None
) -> Iterator[Evidence]:
    """The limit, the bounds and, given a test of its text, the units. A check that cannot be made is passed over."""
    with suppress(WearoutError):
        yield from _limit(grid)
    for unit in ("time", "money", "damage"):
        with suppress(WearoutError):
            yield from _units(grid, points, unit, has_right_units) if has_right_units and points else ()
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
        s = symbols_at(grid.system, _LIMIT_MULTIPLE * grid.limits[-1], n, InfiniteLimit)
        if not grid.applies(s):
            return
        printed, exact = evaluate(grid.function, s), grid.of._exact(s).value
        found.append((abs(printed - exact) <= _RELATIVE_TOLERANCE * (abs(exact) + grid.typical), n, printed, exact))
    holds, n, printed, exact = min(found, key=lambda each: each[0])
    limit = grid.of._limit_name[0]
    note = f"with N = {n} and {limit} too large to matter it gives {printed:.6g}"
    yield _evidence(grid, "limit", f"{limit} → ∞", holds, f"{note}, and the stages' means give {exact:.6g}")


def _units(
    grid: TestGrid, points: Sequence[Point], unit: str, has_right_units: Callable[[Symbols, str], bool]
) -> Iterator[Evidence]:
    in_other_units(points[0].s, unit)  # Raises if the model has no such unit.
    if has_right_units(points[0].s, unit):
        yield _evidence(grid, "units", f"{unit} units", True, f"as written, every term has the right units of {unit}")
        return
    # A term in the wrong units can be negligible, or cancel, at any one point.
    found = []
    for point in points:
        with suppress(WearoutError):
            found.append(_scaling(grid, point, unit))
    if found:
        yield max(found, key=lambda each: each[0])[1]


def _scaling(grid: TestGrid, point: Point, unit: str) -> tuple[float, Evidence]:
    """How far the formula is from scaling as it must, and the check."""
    s, before = in_other_units(point.s, unit), point.exact.value
    if isinstance(grid.of, OfPolicy):
        after = before * UNIT_FACTOR ** grid.of._powers.get(unit, 0)
    else:
        after = grid.of._exact(s).value
    if min(abs(before), abs(point.printed)) < 1e-3 * grid.typical or after / before <= 0:
        raise NotApplicable("a value near zero does not show its units")
    due = UNIT_FACTOR ** round(math.log(after / before, UNIT_FACTOR))
    ratio = evaluate(grid.function, s) / point.printed
    miss = abs(ratio / due - 1)
    holds = miss <= _RELATIVE_TOLERANCE
    # A formula that is right here, and fails only in other units, has its parameters written in as numbers.
    if not holds and point.excess <= 1:
        raise NotApplicable("the formula is for these units only")
    note = (
        f"with {unit} in units {UNIT_FACTOR:g} times smaller, at {grid.of._place(point.s)}, it is multiplied by "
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
