"""A printed formula, tried over many points and searched for the one where it is worst."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from wearout.common._errors import quoted
from wearout.model import Policy, WearoutError
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._consistency import consistency_checks
from wearout.validation._claims._regret import family_of, implied_family, regret, regret_among, true_optimum
from wearout.validation._claims._test_grid import Point, TestGrid
from wearout.validation._evidence._findings import Evidence, Regret
from wearout.validation._evidence._statistics import TOLERANCE
from wearout.validation._measuring._quantities import CostRate, Quantity, as_quantity
from wearout.validation._measuring._simulations import MOST_EVENTS, MOST_OPTIONAL_EVENTS, Simulations, events_per_cycle
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import Systems, as_systems
from wearout.validation._measuring._user_functions import Function, as_formula_error, evaluate, require_function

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
    ) -> None:
        if relation not in ("=", "<=", ">="):
            raise WearoutError(f"relation must be '=', '<=' or '>=', not {quoted(relation)}")
        self._function, self._of, self._systems = require_function(function), as_quantity(of), as_systems(on)
        self._where = (lambda s: True) if where is None else require_function(where)
        self._relation, self._units = relation, bool(units)
        self._recommends = None if recommends is None else require_function(recommends)

    def _grids(self) -> list[TestGrid]:
        return [TestGrid(self._function, self._of, each, self._relation, self._where) for each in self._systems]

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        grids = self._grids()
        found = Measurements(already_judged=[self._formula_error(each) for each in grids if each.errors])
        worsts = {grid: point for grid in grids if (point := grid.worst())}
        if not worsts:
            if found.already_judged:
                return found
            raise WearoutError(grids[0].skipped)
        top = max(worsts, key=lambda grid: worsts[grid].excess)
        # A large gap is searched further only where it is shown; a small one may be the edge of a large one.
        for grid in worsts if worsts[top].excess < _LARGE_EXCESS else [top] if primary else []:
            grid.search_near_worst()
            worsts[grid] = grid.worst() or worsts[grid]
        top = max(worsts, key=lambda grid: worsts[grid].excess)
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
            found.already_judged += consistency_checks(top, own, units=self._units)
        if wrong:
            self._simulate_longer(found, points, simulations)
            with suppress(WearoutError):
                found.regret = self._regret(next(iter(worsts))) if primary else None
        count = sum(len(each.points) for each in grids)
        verb = "agrees with the exact value" if self._relation == "=" else "is met"
        found.summary_if_holds = f"{verb} to {TOLERANCE:g} at all {count} test points"
        return found

    def _simulate_longer(self, found: Measurements, points: list[Point], simulations: Simulations) -> None:
        """If no gap is plain yet, simulate for longer where that will show one soonest."""
        needed = [each.simulated.cycles_to_resolve(each.gap) for each in found.comparisons]
        if any(cycles <= each.simulated.cycles for cycles, each in zip(needed, found.comparisons, strict=True)):
            return
        best = min(range(len(points)), key=lambda index: needed[index] * events_per_cycle(self._of, points[index].s))
        budget = MOST_OPTIONAL_EVENTS if any(each.verdict == "fails" for each in found.already_judged) else MOST_EVENTS
        comparison = found.comparisons[best]
        for estimate in simulations.longer_estimates([(self._of, points[best].s)], [comparison.gap], budget).values():
            found.comparisons[best] = replace(comparison, simulated=estimate)

    def _formula_error(self, grid: TestGrid) -> Evidence:
        s, reason = grid.errors[0]
        note = f"cannot be evaluated at {len(grid.errors)} test points, such as {self._of._place(s)}: {reason}"
        return replace(evidence_at(self._of, s, "point"), verdict="ill-posed", note=note)

    def _regret(self, grid: TestGrid) -> Regret | None:
        system, of = grid.system, self._of
        if self._recommends:
            with as_formula_error():
                stated = Policy.parse(self._recommends(Symbols(system, math.inf, 1)))
            return regret(system, stated, implied_family(system, [stated]))
        if not isinstance(of, CostRate) or self._relation != "=":
            return None
        printed = {of._policy(each.s): each.printed for each in grid.points.values() if grid.is_well_conditioned(each)}
        stated, family = min(printed, key=printed.__getitem__), family_of(of._kind)
        # An optimum beyond the test points would blame the formula for where we stopped looking.
        if true_optimum(system.model, family)[0].n > max(each.n for each in printed):
            return regret_among(system, stated, printed)
        return regret(system, stated, family)

    def _matches(self, function: Function) -> bool:
        points = [point for grid in self._grids() for point in grid.points.values()]
        try:
            return bool(points) and all(
                math.isclose(evaluate(function, each.s), each.printed, rel_tol=1e-6, abs_tol=each.claimed.noise)
                for each in points
            )
        except WearoutError:
            return False


def evidence_at(of: Quantity, s: Symbols, kind: str) -> Evidence:
    limit = s.T if of._limit_name else None
    return Evidence(
        kind=kind, system=s._system.name, label=of._place(s), verdict="undecided", quantity=of._name, limit=limit, n=s.N
    )
