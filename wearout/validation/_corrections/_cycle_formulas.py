"""The smallest correction of a formula about a model of the catalogue."""

from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from wearout.validation._claims._comparison import Measurements
from wearout.validation._claims._test_grid import Point
from wearout.validation._corrections._suggestions import holds, suggestions
from wearout.validation._corrections._targets import searched_points, target_at, with_a_value_everywhere
from wearout.validation._corrections._vocabulary import vocabulary_of
from wearout.validation._evidence._findings import Diagnosis
from wearout.validation._latex_claims._cycle_formula import CycleFormula
from wearout.validation._latex_claims._source import Side
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._variations import variations


def cycle_formula_suggestions(check: CycleFormula, found: Measurements, simulations: Simulations) -> Diagnosis:
    side, lenient = check._stated.formula, copy(check)
    lenient._function = with_a_value_everywhere(side)  # type: ignore[assignment]
    systems: list[Any] = list(dict.fromkeys([*check._systems, *(each.s._system for each in found.points)]))
    parsed, tree = side.on(systems[0])
    rows = [lenient._points(each, Measurements(), []) for each in systems if side.on(each)[1] == tree]
    if not any(rows):
        return Diagnosis()
    points = searched_points([_middle_first(each) for each in rows])
    confirm = partial(_confirm, check, simulations, systems[-1])
    targets = [target_at(side, each) for each in points]
    return suggestions(side, systems, targets, vocabulary_of(parsed, tree, points[0].s), confirm)


def _middle_first(points: list[Point]) -> list[Point]:
    """At either end of a variable's range, some terms of a formula hardly count."""
    policies: list[Any] = [getattr(each.s, "policy", {}) for each in points]
    values = {name: sorted({each[name] for each in policies}) for policy in policies[:1] for name in policy}

    def distance(place: int) -> float:
        return sum(abs(values[name].index(value) / len(values[name]) - 0.5) for name, value in policies[place].items())

    ranked = [points[place] for place in sorted(range(len(points)), key=distance)]
    return ranked[:: max(len(ranked) // 6, 1)]


def _confirm(check: CycleFormula, simulations: Simulations, last: Any, mended: Side) -> str | None:
    """The whole check again, with a system added that the search has not seen."""
    other = copy(check)
    other._stated, other._function = replace(check._stated, formula=mended), mended
    fresh = variations(last.model, other._stated.named(last), check._variation) if check._variation else {}
    other._systems = [*check._systems, *(last._like("other values again", each) for each in list(fresh.values())[:1])]
    found = other._measure(simulations, primary=False)
    if not holds(found) or not (runs := sum(not each.simulated.warning for each in found.comparisons)):
        return None
    return f"{found.summary_if_holds}, among them some that the search did not use, and with simulation at {runs}"
