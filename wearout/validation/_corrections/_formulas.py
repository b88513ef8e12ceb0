"""The smallest correction of a formula for a quantity."""

import math
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from wearout.model import WearoutError
from wearout.validation._claims._test_grid import Point, TestGrid
from wearout.validation._corrections._suggestions import agrees, holds, suggestions
from wearout.validation._corrections._targets import searched_points, target_at, with_a_value_everywhere
from wearout.validation._corrections._vocabulary import vocabulary_of
from wearout.validation._corrections.search._search import Target
from wearout.validation._evidence._findings import Diagnosis
from wearout.validation._evidence._statistics import TOLERANCE, Exact
from wearout.validation._latex_claims._formula import LatexFormula
from wearout.validation._latex_claims._source import Side
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import InfiniteLimit, NotApplicable, Symbols

# A small N is cheap, and by this one no two sums or indices are equal by chance.
_TELLING_N = 4


def formula_suggestions(check: LatexFormula, simulations: Simulations) -> Diagnosis:
    side = check._stated.formula
    if not (grids := _grids(check)):
        return Diagnosis()
    parsed, tree = side.on(grids[0].system)
    rows = [_telling_first(each) for each in grids if side.on(each.system)[1] == tree]
    points = searched_points(rows)
    at_one = {each.s: target_at(side, each) for row in rows for each in [each for each in row if each.s.N == 1][:2]}
    later = {each.s: target_at(side, each) for each in points if each.s.N > 1} | _without_limit(check, grids[0])
    # A formula that is wrong only at N = 1 must be mended there.
    if all(each.met_by(tree) for each in later.values()):
        later, at_one = later | at_one, {}
    systems = [each.system for each in grids]
    confirm = partial(_confirm, check, simulations, systems, {*later, *at_one})
    vocabulary = vocabulary_of(parsed, tree, points[0].s, check._of)
    return suggestions(side, systems, list(later.values()), vocabulary, confirm, list(at_one.values()))


def _grids(check: LatexFormula) -> list[TestGrid]:
    """The check's own test points, and also those at which the formula has no value."""

    lenient = check._with(with_a_value_everywhere(check._stated.formula))
    grids = [grid for each in check._systems if (grid := lenient._grid(each)).points]
    varied = [grid for each in (check._varied(grids[0]) if grids else ()) if (grid := lenient._grid(each)).points]
    return grids + varied


def _telling_first(grid: TestGrid) -> list[Point]:
    """A few points far apart, starting from one where the limit and N both matter; then the rest."""
    points = list(grid.points.values())
    limits = sorted({each.s.T for each in points})
    wanted = [(_TELLING_N, 0.55), (3, 0.35), (2, 0.2), (6, 0.7), (5, 0.4), (2, 1), (1, 0.2), (1, 0.6)]

    def distance(n: int, share: float, point: Point) -> float:
        return abs(point.s.N - n) + abs(limits.index(point.s.T) - share * (len(limits) - 1)) / len(limits)

    chosen = {(point := min(points, key=partial(distance, *each))).s: point for each in wanted}
    return [*chosen.values(), *(each for each in points if each.s not in chosen)]


def _without_limit(check: LatexFormula, grid: TestGrid) -> dict[Symbols, Target]:
    """The limiting case in which T or U never matters, if the formula has a value there."""
    with suppress(WearoutError):
        s = InfiniteLimit(grid.system, 1e6 * grid.limits[-1], min(3, grid.system._most_n))
        if check._of._limit_name and grid.applies(s):
            check._stated.formula(s)
            exact = check._of._exact(s)
            allowed = 10 * TOLERANCE * (abs(exact.value) + grid.typical)
            return {
                s: Target(
                    check._stated.formula.on(grid.system)[0].values(s), exact.value - allowed, exact.value + allowed
                )
            }
    return {}


def _confirm(
    check: LatexFormula, simulations: Simulations, systems: list[Any], searched: set[Symbols], mended: Side
) -> str | None:
    """The whole check again, and then points that neither it nor the search has seen, by both engines."""
    restricted = [replace(mended, part="condition")] if mended.on(systems[0])[0].statement.condition else []
    other = copy(check)
    other._stated = replace(check._stated, formula=mended, when=(*check._stated.when, *restricted))
    other._function, other._where, other._recommends = mended, other._stated.applies, None
    found = other._measure(simulations, primary=False)
    if not (holds(found) and found.points):
        return None
    fresh = []
    for s in _fresh_points(other, found.points):
        with suppress(NotApplicable):
            if other._stated.applies(s):
                exact, value = check._of._exact(s), mended(s)
                typical = max(abs(each.exact.value) for each in found.points if each.s.N <= s.N + 1)
                if not abs(value - exact.value) <= TOLERANCE * (abs(exact.value) + typical) + exact.error:
                    return None
                fresh.append((s, Exact(value, exact.error + TOLERANCE * abs(value))))
    simulated = simulations.pilot_estimates([(check._of, s) for s, _ in fresh[:2]])
    if not all(agrees(estimate, value) for estimate, (_, value) in zip(simulated, fresh, strict=False)):
        return None
    unseen = len(fresh) + sum(each.s not in searched for each in found.points)
    runs = sum(not each.warning for each in (*simulated, *(each.simulated for each in found.comparisons)))
    if not (unseen and runs):
        return None
    return (
        f"agrees with the exact value to {TOLERANCE:g} at {unseen} points that the search did not use, "
        f"and with simulation at {runs}"
    )


def _fresh_points(check: LatexFormula, points: list[Point]) -> Iterator[Symbols]:
    """Limits off the grid and an N beyond it, on the last system tried and on one with other values again."""
    system = points[-1].s._system
    for each in [*check._varied(check._grid(system))[:1], system]:
        limits = each._limits(check._of._clock)
        for share, n in ((0.4, 3), (0.8, each._most_n + 1), (0.2, 2)):
            if n < each._exact.most_stages - 1:
                yield Symbols(each, limits[math.floor(share * len(limits))] * 1.073, n)
