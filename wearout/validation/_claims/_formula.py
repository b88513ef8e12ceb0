"""A printed formula, tried over many points and searched for the one where it is worst."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from wearout.common._copies import changed
from wearout.common._errors import quoted
from wearout.model import Policy, WearoutError
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._consistency import consistency_checks
from wearout.validation._claims._regret import family_of, implied_family, regret, regret_among, true_optimum
from wearout.validation._claims._simulation_alone import in_words, precision, simulated_alone
from wearout.validation._claims._test_grid import Point, TestGrid, evidence_at
from wearout.validation._claims._true_values import against_cases, is_self_comparison
from wearout.validation._evidence._findings import Evidence, Regret
from wearout.validation._evidence._statistics import TOLERANCE
from wearout.validation._measuring._quantities import CostRate, Expectation, Quantity, as_quantity
from wearout.validation._measuring._simulations import MOST_EVENTS, MOST_OPTIONAL_EVENTS, Simulations, events_per_cycle
from wearout.validation._measuring._symbols import Recorded, Symbols
from wearout.validation._measuring._systems import System, Systems, as_systems
from wearout.validation._measuring._user_functions import Function, as_formula_error, evaluate, require_function
from wearout.validation._measuring._variations import KEYS_OF_SYMBOLS, Variation, parameter, variations

_LARGE_EXCESS = 0.05 / TOLERANCE


class Formula(Check):
    """The claim that a formula gives a quantity, tested over a grid of policies.

    Parameters
    ----------
    function : callable
        The formula, as a function of the ``Symbols``.
    of : str, CostRate, CycleLength, Expectation or Expression
        What it is said to give. A policy such as ``"T,N"`` stands for its cost rate.
    on : Model, System or several, optional
        The systems to try it on; three general ones if left out.
    where : callable, optional
        A function of the ``Symbols`` that is true at the points that the claim is about.
    relation : {"=", "<=", ">="}
        How the formula, on the left, compares with the quantity.
    units : bool
        Whether to check its units. Turn this off if parameters are written in as numbers.
    recommends : callable, optional
        A function of the ``Symbols`` that gives the policy that the formula leads to, for its regret. For a cost
        rate, that is its minimum if left out.
    vary : bool, optional
        Whether to try it too with other values of the parameters that it reads, and other families of distribution.
        Left out, that is done if it reads ``s.parameter``, ``s.a`` or ``s.b``.

    Examples
    --------
    This formula leaves out the replacement time:

    >>> from wearout.validation import Claim, Formula, Paper, validate
    >>> formula = Formula(lambda s: (s.R - s.r * s.lam(1)) / s.lam(1), "N", where=lambda s: s.N == 1)
    >>> validate(Paper("mine", [Claim("eq-1", "The cost rate of N = 1", formula)])).claims[0].verdict
    'fails'
    """

    def __init__(
        self,
        function: Function,
        of: str | Quantity,
        *,
        on: Systems | None = None,
        where: Callable[[Symbols], bool] | None = None,
        relation: str = "=",
        units: bool = True,
        recommends: Callable[[Symbols], str | Policy] | None = None,
        vary: bool | None = None,
    ) -> None:
        if relation not in ("=", "<=", ">="):
            raise WearoutError(f"relation must be '=', '<=' or '>=', not {quoted(relation)}")
        self._function, self._of, self._systems = require_function(function), as_quantity(of), as_systems(on)
        self._where = None if where is None else require_function(where)
        self._relation, self._units = relation, bool(units)
        self._recommends = None if recommends is None else require_function(recommends)
        self._vary, self._variation = vary, Variation()

    def _grid(self, system: System) -> TestGrid:
        return TestGrid(self._function, self._of, system, self._relation, self._where)

    def _with(self, function: Function) -> "Formula":
        """The same test of another formula."""
        return changed(self, _function=function)

    def _recorded(self, grid: TestGrid) -> Recorded:
        """The formula's deepest point, once the formula has been evaluated there."""
        at = max(grid.points, key=lambda at: at[::-1], default=(grid.limits[-1], grid.system._most_n))
        s = Recorded(grid.system, *at)
        with suppress(WearoutError):
            evaluate(self._function, s)
        return s

    def _named(self, grid: TestGrid) -> frozenset[str]:
        """The parameters of the scenario that the formula names."""
        return self._recorded(grid)._parameters_read()

    def _varied(self, grid: TestGrid) -> list[System]:
        wanted = bool(self._recorded(grid)._keys) if self._vary is None else self._vary
        named = self._named(grid) if wanted else None
        return varied(grid.system, named, self._variation) if named is not None else []

    def _has_numbers_written_in(self, grid: TestGrid) -> bool:
        """A cost rate that does not read a charge has that charge as a number, and so is for one set of units."""
        unread = {KEYS_OF_SYMBOLS[name] for name in ("R", "r", "c", "tau")} - self._named(grid)
        return isinstance(self._of, CostRate) and any(parameter(grid.system.model, key) for key in unread)

    def _has_right_units(self, s: Symbols, unit: str) -> bool:
        """Whether that is plain from the formula's text, which a Python function does not have."""
        return False

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        grids = [self._grid(each) for each in self._systems]
        if first := next((each for each in grids if each.points or not each.has_exact), None):
            grids += [self._grid(each) for each in self._varied(first)]
        tried = [each for each in grids if each.points]
        if self._relation == "=" and tried and all(map(is_self_comparison, tried)):
            return self._without_self_comparison(tried[0], simulations, primary)
        simulated = {grid: simulated_alone(grid, simulations) for grid in grids if not grid.has_exact}
        alone = {grid: [each for each in part if not each.simulated.warning] for grid, part in simulated.items()}
        found = Measurements(already_judged=[self._formula_error(each) for each in grids if each.errors])
        worsts = {grid: point for grid in grids if (point := grid.worst())}
        if worsts:
            self._against_exact_values(found, worsts, simulations, primary)
        if comparisons := [each for part in alone.values() for each in part]:
            found.comparisons += comparisons
            found.precision = precision(comparisons)
            said = (
                f"simulation alone stands behind it at {len(comparisons)} test points, and would show "
                f"{in_words(found.precision)} at any N tried"
            )
            found.summary_if_holds = "; ".join(filter(None, [found.summary_if_holds, said]))
        if not (found.comparisons or found.already_judged):
            # A simulation that cannot be trusted is no fault of the formula, which it leaves undecided.
            alone = simulated
            found.comparisons = [each for part in alone.values() for each in part]
            if not found.comparisons:
                raise WearoutError(grids[0].skipped)
        found.tried_on = [each.system._described for each in grids if each in worsts or alone.get(each)]
        found.points = [point for grid in worsts for point in grid.points.values()]
        return found

    def _without_self_comparison(self, grid: TestGrid, simulations: Simulations, primary: bool) -> Measurements:
        if not isinstance(self._of, Expectation):
            note = "it is compared with itself, which shows nothing: give its true value by another route"
            about = Evidence(kind="point", system=grid.system.name, label="", verdict="undecided", note=note)
            return Measurements(already_judged=[about], points=list(grid.points.values()))
        found = changed(self, _of=self._of._without_exact())._measure(simulations, primary=primary)
        found.notes.append("the value given as exact is the formula itself, so it was set aside")
        return found

    def _against_exact_values(
        self, found: Measurements, worsts: dict[TestGrid, Point], simulations: Simulations, primary: bool
    ) -> None:
        top = self._most_telling(worsts)
        # A large gap is searched further only where it is shown; a small one may be the edge of a large one.
        for grid in worsts if worsts[top].excess < _LARGE_EXCESS else [top] if primary else []:
            grid.search_near_worst()
            worsts[grid] = grid.worst() or worsts[grid]
        top = self._most_telling(worsts)
        wrong = worsts[top].excess > 1
        points: list[Point] = []
        for grid, worst in worsts.items():
            plotted = grid.line_through(worst) if grid is top and primary and wrong else []
            tried = {each.s: each for each in ([worst] if wrong else []) + grid.representative() + plotted}
            points += filter(grid.is_well_conditioned, tried.values())
        for point, estimate in zip(
            points, simulations.pilot_estimates([(self._of, each.s) for each in points]), strict=True
        ):
            about = evidence_at(self._of, point.s, "worst" if wrong and point is worsts[top] else "point")
            found.comparisons.append(Comparison(about, point.claimed, point.exact, estimate))
        if self._relation == "=":
            own = [each for each in points if each.s._system is top.system]
            units = self._units and not self._has_numbers_written_in(top)
            found.already_judged += consistency_checks(top, own, self._has_right_units if units else None)
        if wrong:
            self._simulate_longer(found, points, simulations)
            if top.system not in self._systems:
                self._run_longer(found, points, points.index(worsts[top]), MOST_OPTIONAL_EVENTS, simulations)
            with suppress(WearoutError):
                found.regret = self._regret(next(iter(worsts))) if primary else None
            if right := [grid.system.name for grid, worst in worsts.items() if worst.excess <= 1]:
                found.notes.append(f"it does agree with the exact value on {'; '.join(right)}")
        count = sum(len(each.points) for each in worsts)
        verb = "agrees with the exact value" if self._relation == "=" else "is met"
        found.summary_if_holds = f"{verb} to {TOLERANCE:g} at all {count} test points"
        if isinstance(self._of, Expectation):
            self._say_route(found, self._of, list(worsts))

    def _most_telling(self, worsts: dict[TestGrid, Point]) -> TestGrid:
        """Where the gap is widest, among the systems that differ least from those of the claim."""
        own = [grid for grid in worsts if grid.system in self._systems]
        groups = [own, *([grid] for grid in worsts if grid not in own)]
        wrong = next((group for group in groups if any(worsts[grid].excess > 1 for grid in group)), worsts)
        return max(wrong, key=lambda grid: worsts[grid].excess)

    def _say_route(self, found: Measurements, of: Expectation, grids: list[TestGrid]) -> None:
        """A mean that the claim supplies is only the claim's word, until the variable itself bears it out."""
        confirmed = True
        for grid in grids if of._function else ():
            agrees, wrong_at = against_cases(grid, of)
            confirmed &= agrees
            if wrong_at:
                note = f"the value given as exact is not the variable's mean at {of._place(wrong_at)}"
                found.already_judged.append(replace(evidence_at(of, wrong_at, "point"), note=note))
        if confirmed:
            found.summary_if_holds += " (the variable's own mean, taken case by case)"
        else:
            shown = in_words(min(precision([each]) for each in found.comparisons))
            found.summary_if_holds += (
                f" (a value that the claim gives by another route; simulation would show {shown} in it, "
                "if that were at every point)"
            )

    def _simulate_longer(self, found: Measurements, points: list[Point], simulations: Simulations) -> None:
        """If no gap is plain yet, simulate for longer where that will show one soonest."""
        needed = [each.simulated.cycles_to_resolve(each.gap) for each in found.comparisons]
        if any(cycles <= each.simulated.cycles for cycles, each in zip(needed, found.comparisons, strict=True)):
            return
        best = min(range(len(points)), key=lambda index: needed[index] * events_per_cycle(self._of, points[index].s))
        budget = MOST_OPTIONAL_EVENTS if any(each.verdict == "fails" for each in found.already_judged) else MOST_EVENTS
        self._run_longer(found, points, best, budget, simulations)

    def _run_longer(
        self, found: Measurements, points: list[Point], best: int, budget: float, simulations: Simulations
    ) -> None:
        comparison = found.comparisons[best]
        for estimate in simulations.longer_estimates([(self._of, points[best].s)], [comparison.gap], budget).values():
            found.comparisons[best] = replace(comparison, simulated=estimate)

    def _formula_error(self, grid: TestGrid) -> Evidence:
        s, reason = grid.errors[0]
        count = "" if grid.is_endless else f"{len(grid.errors)} test points, such as "
        note = f"cannot be evaluated at {count}{self._of._place(s)}: {reason}"
        return replace(evidence_at(self._of, s, "point"), verdict="ill-posed", note=note)

    def _regret(self, grid: TestGrid) -> Regret | None:
        system, of = grid.system, self._of
        if self._recommends:
            with as_formula_error():
                stated = Policy.parse(self._recommends(Symbols(system, math.inf, 1)))
            return regret(system, stated, implied_family(system, [stated]))
        if not isinstance(of, CostRate) or self._relation != "=":
            return None

        def least(key: Callable[[Point], float]) -> Policy:
            return of._policy(next(filter(grid.is_well_conditioned, sorted(grid.points.values(), key=key))).s)

        stated, family = least(lambda each: each.printed), family_of(of._kind)
        # An optimum beyond the test points would blame the formula for where we stopped looking.
        if true_optimum(system.model, family)[0].n > least(lambda each: -each.s.N).n:
            return regret_among(system, stated, least(lambda each: each.exact.value), len(grid.points))
        return regret(system, stated, family)


@lru_cache(maxsize=512)
def varied(system: System, named: frozenset[str], allowed: Variation) -> list[System]:
    """The same systems for every claim, so that they share exact values and simulations."""
    found = variations(system.model, named, allowed)
    return [system._like(f"{system.name} with {change}", model) for change, model in found.items()]
