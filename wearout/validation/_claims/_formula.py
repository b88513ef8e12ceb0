"""A printed formula, tried over many points and searched for the one where it is worst."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from wearout.common._errors import quoted
from wearout.model import Policy, WearoutError
from wearout.validation._claims._consistency import desk_checks
from wearout.validation._claims._paper import Check, Comparison, Examination
from wearout.validation._claims._regret import family_of, implied_family, regret, regret_among, true_optimum
from wearout.validation._claims._test_points import Point, Survey
from wearout.validation._evidence._findings import Evidence, Regret
from wearout.validation._evidence._statistics import TOLERANCE
from wearout.validation._measuring._quantities import CostRate, Quantity, as_quantity
from wearout.validation._measuring._simulations import MOST_EVENTS, SPARE_EVENTS, Lab, work
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import Systems, as_systems
from wearout.validation._measuring._user_functions import Function, blamed, evaluate, require_function

_PLAINLY_WRONG = 0.05 / TOLERANCE


class Formula(Check):
    """The claim that ``function(s)`` equals ``of``: a quantity, or a policy such as ``"T,N"`` for its cost rate.

    ``on`` is a model or ``System``, or several; three general ones if left out. ``where(s)`` keeps to the points that
    the claim is about. ``relation`` is "=", "<=" or ">=", with the function on its left. Turn ``units`` off if
    parameters are written in as numbers. ``recommends(s)`` gives the policy that the formula leads to, for its regret;
    for a cost rate that is its minimum.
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

    def _surveys(self) -> list[Survey]:
        return [Survey(self._function, self._of, each, self._relation, self._where) for each in self._systems]

    def _examine(self, lab: Lab, *, leading: bool) -> Examination:
        surveys = self._surveys()
        found = Examination(settled=[self._unusable(each) for each in surveys if each.unusable])
        worsts = {survey: point for survey in surveys if (point := survey.worst())}
        if not worsts:
            if found.settled:
                return found
            raise WearoutError(surveys[0].skipped)
        top = max(worsts, key=lambda survey: worsts[survey].excess)
        # A large gap is searched further only where it is shown; a small one may be the edge of a large one.
        for survey in worsts if worsts[top].excess < _PLAINLY_WRONG else [top] if leading else []:
            survey.climb()
            worsts[survey] = survey.worst() or worsts[survey]
        top = max(worsts, key=lambda survey: worsts[survey].excess)
        wrong = worsts[top].excess > 1
        points: list[Point] = []
        for survey, worst in worsts.items():
            plotted = survey.through(worst) if survey is top and leading and wrong else []
            tried = {each.s: each for each in ([worst] if wrong else []) + survey.spread() + plotted}
            points += filter(survey.is_sound, tried.values())
        for point, estimate in zip(points, lab.first_look([(self._of, each.s) for each in points]), strict=True):
            about = described(self._of, point.s, "worst" if wrong and point is worsts[top] else "point")
            found.comparisons.append(Comparison(about, point.claimed, point.exact, estimate))
        if self._relation == "=":
            own = [each for each in points if each.s._system is top.system]
            found.settled += desk_checks(top, own, units=self._units)
        if wrong:
            self._look_closer(found, points, lab)
            with suppress(WearoutError):
                found.regret = self._regret(next(iter(worsts))) if leading else None
        count = sum(len(each.points) for each in surveys)
        verb = "agrees with the exact value" if self._relation == "=" else "is met"
        found.agreement = f"{verb} to {TOLERANCE:g} at all {count} test points"
        return found

    def _look_closer(self, found: Examination, points: list[Point], lab: Lab) -> None:
        """If no gap is plain yet, simulate for longer where that will show one soonest."""
        needed = [each.simulated.cycles_to_resolve(each.gap) for each in found.comparisons]
        if any(cycles <= each.simulated.cycles for cycles, each in zip(needed, found.comparisons, strict=True)):
            return
        best = min(range(len(points)), key=lambda index: needed[index] * work(self._of, points[index].s))
        budget = SPARE_EVENTS if any(each.verdict == "fails" for each in found.settled) else MOST_EVENTS
        comparison = found.comparisons[best]
        for estimate in lab.closer_look([(self._of, points[best].s)], [comparison.gap], budget).values():
            found.comparisons[best] = replace(comparison, simulated=estimate)

    def _unusable(self, survey: Survey) -> Evidence:
        s, reason = survey.unusable[0]
        note = f"cannot be evaluated at {len(survey.unusable)} test points, such as {self._of._place(s)}: {reason}"
        return replace(described(self._of, s, "point"), verdict="ill-posed", note=note)

    def _regret(self, survey: Survey) -> Regret | None:
        system, of = survey.system, self._of
        if self._recommends:
            with blamed():
                stated = Policy.parse(self._recommends(Symbols(system, math.inf, 1)))
            return regret(system, stated, implied_family(system, [stated]))
        if not isinstance(of, CostRate) or self._relation != "=":
            return None
        printed = {of._policy(each.s): each.printed for each in survey.points.values() if survey.is_sound(each)}
        stated, family = min(printed, key=printed.__getitem__), family_of(of._kind)
        # An optimum beyond the test points would blame the formula for where we stopped looking.
        if true_optimum(system.model, family)[0].n > max(each.n for each in printed):
            return regret_among(system, stated, printed)
        return regret(system, stated, family)

    def _matches(self, function: Function) -> bool:
        points = [point for survey in self._surveys() for point in survey.points.values()]
        try:
            return bool(points) and all(
                math.isclose(evaluate(function, each.s), each.printed, rel_tol=1e-6, abs_tol=each.claimed.noise)
                for each in points
            )
        except WearoutError:
            return False


def described(of: Quantity, s: Symbols, kind: str) -> Evidence:
    limit = s.T if of._limit_name else None
    return Evidence(
        kind=kind, system=s._system.name, label=of._place(s), verdict="undecided", quantity=of._name, limit=limit, n=s.N
    )
