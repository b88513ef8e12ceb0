"""A LaTeX formula about a model of the catalogue, held against that model's own formula and its loop."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from wearout import analytic, sim
from wearout.model import WearoutError
from wearout.model.cycles import CycleModel, CyclePolicy
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._test_grid import Point, point_of
from wearout.validation._cycle_models._test_points import policies_to_try
from wearout.validation._evidence._findings import Evidence, ReadFormula
from wearout.validation._evidence._statistics import TOLERANCE, Estimate, Exact, from_simulator, unavailable
from wearout.validation._latex_claims._formula import Stated
from wearout.validation._latex_claims._meanings import TRUE_COST
from wearout.validation._measuring._simulations import MOST_OPTIONAL_EVENTS, Simulations
from wearout.validation._measuring._symbols import NotApplicable
from wearout.validation._measuring._user_functions import Endless, FormulaError, evaluate
from wearout.validation._measuring._variations import Variation, described, parameter, variations

QUANTITIES = {"cost rate": "cost_rate", "cycle length": "cycle_length", "availability": "availability"}

_FEWEST_CYCLES = 400
_PILOT_CYCLES = 10_000
_PILOT_EVENTS = 1e6
_MOST_EVENTS = 10 * MOST_OPTIONAL_EVENTS
_Measure = tuple[CyclePolicy, str]


class CycleSystem:
    """A named model of the catalogue, with a paper's own test points and notation."""

    def __init__(self, name: str, model: CycleModel, *, points: Iterable[str] = (), most_n: int | None = None) -> None:
        self.name, self.model, self._given_most_n = name, model, most_n
        self._points = [model._policy(each) for each in points]
        self._notation: Any = None

    def _like(self, name: str, model: CycleModel) -> "CycleSystem":
        other = CycleSystem(name, model, most_n=self._given_most_n)
        other._notation = self._notation
        return other


@dataclass
class CyclePoint:
    """What a formula is handed. ``measured`` keeps each true value that is read, and can be given simulated ones."""

    _system: CycleSystem
    policy: CyclePolicy
    searched: tuple[str, ...]
    measured: dict[_Measure, float] = field(default_factory=dict)
    _is_perturbed: bool = False

    def parameter(self, key: str) -> Any:
        return parameter(self._system.model, key)

    def true(self, attribute: str, policy: CyclePolicy) -> float:
        if (policy, attribute) not in self.measured:
            self.measured[policy, attribute] = _exact(self._system.model, policy, attribute)
        return self.measured[policy, attribute]

    def cost_rate(self, arguments: Sequence[float]) -> float:
        if len(arguments) != len(self.searched):
            raise WearoutError(f"the true cost rate is C({','.join(self.searched)})")
        values = dict(self.policy) | dict(zip(self.searched, arguments, strict=True))
        return self.true("cost_rate", self._system.model._policy(values))


@lru_cache(maxsize=4096)
def _exact(model: CycleModel, policy: CyclePolicy, attribute: str) -> float:
    try:
        found = analytic.evaluate(model, policy)
    except WearoutError as error:
        raise NotApplicable(str(error)) from None
    value = getattr(found, attribute)
    if value is None or not math.isfinite(value) or not found.error <= 0.1 * TOLERANCE * abs(found.cost_rate):
        raise NotApplicable(f"the model has no accurate formula for its {attribute.replace('_', ' ')} here")
    return float(value)


class CycleFormula(Check):
    """``quantity`` is one of ``QUANTITIES``, unless the formula is held against other LaTeX."""

    def __init__(
        self,
        stated: Stated,
        quantity: str,
        policy: str | None,
        relation: str,
        systems: list[CycleSystem],
        variation: Variation | None,
    ) -> None:
        self._stated, self._quantity, self._relation = stated, quantity, relation
        self._systems, self._variation, self._function = systems, variation, stated.formula
        model = systems[0].model
        named = {each.target for side in (stated.formula, stated.against) if side for each in side.used(systems[0])}
        variables = [each.name for each in model._cycle._variables if each.name in named]
        self._family = model._family(policy or ",".join(variables))
        if unset := [each for each in variables if self._family.fixed.get(each) == math.inf]:
            raise WearoutError(f"the formula has {unset[0]}, and its policy has not: add {unset[0]} to policy")
        if TRUE_COST in {each.target for each in stated.formula.used(systems[0])} and not stated.against:
            raise WearoutError("the formula has the true cost rate in it, and so would be compared with itself")

    def _formulas(self) -> list[ReadFormula]:
        return self._stated.as_read(self._systems)

    def _true_value(self, s: Any) -> float:
        against = self._stated.against
        return evaluate(against, s) if against else float(s.true(QUANTITIES[self._quantity], s.policy))

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found, first = Measurements(), self._systems[0]
        others = variations(first.model, self._stated.named(first), self._variation) if self._variation else {}
        systems = [*self._systems, *(first._like(f"{first.name} with {how}", each) for how, each in others.items())]
        reasons: list[str] = []
        tried = {each: points for each in systems if (points := self._points(each, found, reasons))}
        if not tried:
            if found.already_judged:
                return found
            raise WearoutError(reasons[0] if reasons else "when excludes every test point")
        found.points = [each for points in tried.values() for each in points]
        if self._stated.against and all(each.printed == each.exact.value for each in found.points):
            raise WearoutError("it is compared with itself, which shows nothing")
        found.tried_on = [f"{each.name} ({described(each.model)})" for each in tried]
        worsts = {system: max(points, key=lambda each: each.excess) for system, points in tried.items()}
        top = max(worsts.values(), key=lambda each: each.excess)
        for system, worst in worsts.items():
            shown = [worst]
            if worst is top and top.excess > 1 and primary:
                shown += [each for each in tried[system] if each is not top and _is_in_line(each.s, top.s)]
            found.comparisons += [self._compared(each, each is top and top.excess > 1, simulations) for each in shown]
        if top.excess > 1 and (right := [system.name for system, worst in worsts.items() if worst.excess <= 1]):
            found.notes.append(f"it does agree with the exact value on {'; '.join(right)}")
        verb = "agrees with the exact value" if self._relation == "=" else "is met"
        found.summary_if_holds = f"{verb} to {TOLERANCE:g} at all {len(found.points)} test points"
        return found

    def _points(self, system: CycleSystem, found: Measurements, reasons: list[str]) -> list[Point]:
        searched, values, errors = tuple(self._family.searched), [], []
        for policy in dict.fromkeys([*policies_to_try(system.model, self._family), *system._points]):
            s: Any = CyclePoint(system, policy, searched)
            if (
                not all(math.isfinite(policy[each]) for each in searched)
                or self._family.at({each: policy[each] for each in searched}) != policy
            ):
                continue
            try:
                if self._stated.applies(s) and policy.get("N", 0) <= (system._given_most_n or math.inf):
                    values.append((s, self._true_value(s), evaluate(self._function, s)))
            except NotApplicable as error:
                reasons.append(str(error))
            except FormulaError as error:
                if isinstance(error, Endless) or self._perturbed(s) is None:
                    errors.append(f"{_label(s)}: {error}")
                if isinstance(error, Endless):
                    break
        if errors:
            note = f"cannot be evaluated at {len(errors)} test points, such as {errors[0]}"
            found.already_judged.append(
                Evidence(kind="point", system=system.name, label="", verdict="ill-posed", note=note)
            )
        sizes, points = sorted(abs(exact) for _, exact, _ in values), []
        for s, exact, printed in values:
            tolerance = TOLERANCE * (abs(exact) + sizes[len(sizes) // 2]) or 1e-300
            point = point_of(s, printed, self._relation, tolerance, Exact(exact, 0.0))
            perturbed = printed if point.excess <= 1 else self._perturbed(s)
            if perturbed is not None and abs(perturbed - printed) <= 0.01 * abs(printed - exact):
                points.append(point)
        return points

    def _perturbed(self, s: Any) -> float | None:
        try:
            return evaluate(self._function, replace(s, _is_perturbed=True))
        except WearoutError:
            return None

    def _compared(self, point: Point, is_worst: bool, simulations: Simulations) -> Comparison:
        s: Any = point.s
        axis = s.searched[0] if s.searched else ""
        about = Evidence(
            kind="worst" if is_worst else "point",
            system=s._system.name,
            label=_label(s),
            verdict="undecided",
            quantity="value" if self._stated.against else self._quantity,
        )
        if axis and point.excess > 1:
            about = replace(about, axis=axis, x=s.policy[axis], line=s._system.name)
        estimate, events = _simulated(self._true_value, s, _FEWEST_CYCLES, simulations)
        if (cycles := int(min(_PILOT_CYCLES, _PILOT_EVENTS / events))) > _FEWEST_CYCLES:
            estimate = _simulated(self._true_value, s, cycles, simulations)[0]
        comparison = Comparison(about, point.claimed, point.exact, estimate)
        needed = estimate.cycles_to_resolve(comparison.gap)
        if is_worst and estimate.cycles < needed <= 2 * _MOST_EVENTS / events:
            cycles = int(min(needed, _MOST_EVENTS / events)) + 1
            return replace(comparison, simulated=_simulated(self._true_value, s, cycles, simulations)[0])
        return comparison


def _label(s: CyclePoint) -> str:
    return ", ".join(f"{name}={s.policy[name]:g}" for name in s.searched)


def _is_in_line(s: Any, through: Any) -> bool:
    return all(s.policy[each] == through.policy[each] for each in s.searched[1:])


def _simulated(
    function: Callable[[CyclePoint], float], s: CyclePoint, cycles: int, simulations: Simulations
) -> tuple[Estimate, float]:
    """The function of independent runs, with its error by the delta method; and the events that a cycle takes."""
    model, read = s._system.model, replace(s, measured={})
    function(read)
    if not read.measured:
        return unavailable("it is algebra, with nothing to simulate"), math.inf
    stderrs, events = {}, 1.0
    warnings: list[str] = []
    for policy, attribute in read.measured:
        seed = simulations.seed_for(model, str(policy), attribute, cycles)
        try:
            run = sim.simulate(model, policy, cycles=cycles, seed=seed, threads=simulations.threads, progress=False)
        except WearoutError as error:
            return unavailable(str(error)), math.inf
        read.measured[policy, attribute] = getattr(run, attribute)
        stderrs[policy, attribute] = run.stderr if attribute == "cost_rate" else getattr(run, f"{attribute}_stderr")
        warnings += run.warnings
        events += run.events / cycles
    centre, variance = function(read), 0.0
    for key, stderr in stderrs.items():
        with suppress(WearoutError):
            variance += (
                function(replace(read, measured=read.measured | {key: read.measured[key] + stderr})) - centre
            ) ** 2
    return from_simulator(centre, math.sqrt(variance), cycles, warnings), events
