"""``wearout validate my_model.py``: a cycle's formula against its loop, with only simulation behind the verdict."""

import math
import statistics
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from wearout import sim
from wearout.model import WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleModel, CyclePolicy
from wearout.validation._claims._comparison import NO_EXACT, Check, Comparison, Measurements
from wearout.validation._claims._paper import Claim, Paper
from wearout.validation._cycle_models._engines import AVAILABILITY, COST_RATE, AnyModel, Engines, written
from wearout.validation._cycle_models._test_points import policies_to_try, varied_models
from wearout.validation._cycle_models._trials import (
    AIMED_ERROR,
    Need,
    Run,
    Trial,
    error_seen,
    longer_runs,
    percent,
    precision_of,
)
from wearout.validation._evidence._findings import Evidence
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import TOLERANCE
from wearout.validation._measuring._simulations import Simulations

_MOST_EVENTS = 4e8
_PILOT_CYCLES = 40_000
_EVENTS_IN_FAR_TAIL = 500
_POLICIES_PER_VARIATION = 3
_AS_GIVEN = "the model as given"


class _Point(NamedTuple):
    trial: Trial
    about: Evidence


def paper_of_model(name: str, model: AnyModel) -> Paper:
    """Its claims are that the formula is right at the model's own parameters, and at others."""
    if not isinstance(model, CycleModel) or model._cycle._formula is None:
        raise WearoutError(
            f"{name}: the model has no formula to hold against a loop; give a @wearout.cycle one with @NAME.formula"
        )
    policies = policies_to_try(model)
    engines = Engines(_AS_GIVEN, model, Criteria())
    _require_running(engines, policies, name)
    claims = [
        Claim("formula", "The formula gives the cost rate of the loop", FormulaAgainstLoop(_points(engines, policies)))
    ]
    policies = [each for each in policies if _is_covered(engines, each)] or policies
    others, described = [], []
    for number, (varied, changes) in enumerate(varied_models(model), 1):
        chosen = policies[number % len(policies) :: len(policies) // _POLICIES_PER_VARIATION or 1]
        others += _points(Engines(f"variation {number}", varied, Criteria()), chosen[:_POLICIES_PER_VARIATION], False)
        described.append(f"variation {number} has {written(changes)}")
    if others:
        why = "If the formula is not meant for these parameters, refuse them in a @NAME.check function."
        check = FormulaAgainstLoop(others, described)
        claims.append(Claim("varied", "It does so at other parameters too", check, rests_on=["formula"], why=why))
    claims += _further_claims(engines, policies)
    return Paper(name, claims, title=(model._cycle.__doc__ or "").strip().partition("\n")[0])


def _require_running(engines: Engines, policies: list[CyclePolicy], name: str) -> None:
    """A mistake in the loop is an error in the input, and no verdict on the formula."""
    error = WearoutError("the model's checks refuse every policy that was tried")
    for policy in policies:
        try:
            engines.simulate([policy], 100, 1, 1)
        except sim.CycleError as found:
            error = found
        else:
            return
    raise WearoutError(f"{name}: {error}") from None


def _is_covered(engines: Engines, policy: CyclePolicy) -> bool:
    with suppress(WearoutError):
        return engines.exact(policy, COST_RATE) is not None
    return False


def _further_claims(engines: Engines, policies: list[CyclePolicy]) -> Iterator[Claim]:
    """On what else the formula offers: an availability, and a cost rate under a discount or over a horizon."""
    chosen = policies[1 :: len(policies) // _POLICIES_PER_VARIATION or 1][:_POLICIES_PER_VARIATION] or policies
    with suppress(WearoutError):
        length = next(iter(engines.simulate(chosen[-1:], 2000, 1, 1).values())).cycle_length
        discount, horizon = float(f"{0.5 / length:.2g}"), float(f"{2.7 * length:.3g}")
        for claim_id, statement, criteria, quantity in (
            ("availability", "It gives the availability", Criteria(), AVAILABILITY),
            ("discount", f"It is right under a discount of {discount:g}", Criteria(discount=discount), COST_RATE),
            ("horizon", f"It is right over a horizon of {horizon:g}", Criteria(horizon=horizon), COST_RATE),
        ):
            under = replace(engines, criteria=criteria)
            with suppress(WearoutError):
                value = under.exact(chosen[0], quantity)
                if value is not None and (quantity, value.value) != (AVAILABILITY, 1):
                    yield Claim(claim_id, statement, FormulaAgainstLoop(_points(under, chosen, False, quantity)))


def _points(
    engines: Engines, policies: list[CyclePolicy], plotted: bool = True, quantity: str = COST_RATE
) -> list[_Point]:
    """The plot runs along the first variable, with the others at the values that most policies have."""
    axis = next(iter(policies[0]), "") if plotted else ""
    rests = [written({name: value for name, value in each.items() if name != axis}) for each in policies]
    line = Counter(rests).most_common(1)[0][0]
    points = []
    for policy, rest in zip(policies, rests, strict=True):
        label, what = written(policy) or "its one policy", quantity.replace("_", " ")
        about = Evidence(kind="point", system=engines.name, label=label, verdict="undecided", quantity=what)
        if axis and rest == line and policy[axis] < math.inf:
            about = replace(about, line=line, axis=axis, x=policy[axis])
        points.append(_Point(Trial(engines, quantity, policy), about))
    return points


class FormulaAgainstLoop(Check):
    def __init__(self, points: list[_Point], notes: list[str] | None = None) -> None:
        self._points, self._notes = points, notes or []

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found = Measurements(notes=list(self._notes))
        left_out: dict[str, list[Evidence]] = {}
        tried: list[tuple[_Point, float, Run]] = []
        for point in self._points:
            pilot = point.trial.pilot(simulations, _PILOT_CYCLES)
            reason = "" if pilot.estimate.cycles else pilot.estimate.warning
            try:
                value = None if reason else point.trial.engines.exact(point.trial.policy, point.trial.quantity)
            except WearoutError as error:
                # A formula need not give its limit at ∞, nor a value so far out that a survival chance underflows.
                if math.inf not in point.trial.policy.values() and pilot.events_per_cycle < _EVENTS_IN_FAR_TAIL:
                    note = f"cannot be evaluated at {point.about.label}: {error}"
                    found.already_judged.append(replace(point.about, verdict="ill-posed", note=note))
                    continue
                value, reason = None, str(error)
            if value is None:
                left_out.setdefault(reason or "the formula does not cover it", []).append(point.about)
            else:
                tried.append((point, value.value, pilot))
        if tried:
            self._compare(simulations, tried, found, left_out)
        for reason, places in left_out.items():
            more = f" and {len(places) - 1} more" * (len(places) > 1)
            found.notes.append(f"not tried at {places[0].label} on {places[0].system}{more}: {reason.splitlines()[0]}")
        if not found.comparisons and not found.already_judged:
            note = f"no policy could be tried: {next(iter(left_out))}"
            found.already_judged.append(replace(self._points[0].about, verdict="undecided", note=note))
        return found

    def _compare(
        self,
        simulations: Simulations,
        tried: list[tuple[_Point, float, Run]],
        found: Measurements,
        left_out: dict[str, list[Evidence]],
    ) -> None:
        points, values, pilots = zip(*tried, strict=True)
        # Where rewards all but cancel costs, a value is held to the size that it usually has.
        typical = statistics.median(abs(each.estimate.value) for each in pilots)
        sizes = [max(abs(each.estimate.value), typical / 2) or 1.0 for each in pilots]
        needs = [Need(AIMED_ERROR * size) for size in sizes]
        estimates = longer_runs(simulations, [each.trial for each in points], pilots, needs, _MOST_EVENTS)
        is_random = any(each.stderr > TOLERANCE * abs(each.value) / 1000 for each in estimates)
        seen = []
        for point, value, estimate in zip(points, values, estimates, strict=True):
            # A run in which the rare event never came has no error to test against.
            if estimate.warning or (is_random and not estimate.stderr):
                left_out.setdefault(estimate.warning or "every cycle was the same", []).append(point.about)
                continue
            claimed = ClaimedRange(f"{value:.7g}", value, value, TOLERANCE * abs(estimate.value))
            error = error_seen(estimate, claimed.noise)
            seen.append(error / abs(estimate.value) if estimate.value else math.inf if error else 0.0)
            about = replace(point.about, note=f"to within {percent(seen[-1])}")
            found.comparisons.append(Comparison(about, claimed, NO_EXACT, estimate))
        found.notes += _spread_of_gaps(found.comparisons)
        if seen:
            found.precision = max(seen)
            found.summary_if_holds = f"agrees with simulation at all {len(seen)} points; {precision_of(seen)}"


def _spread_of_gaps(comparisons: list[Comparison]) -> list[str]:
    """A gap of half a percent does not show in a plot, and one that is the same everywhere points to a factor."""
    gaps = [
        (each.claimed.low - each.simulated.value) / abs(each.simulated.value)
        for each in comparisons
        if each.simulated.value
        and abs(each.claimed.low - each.simulated.value) > error_seen(each.simulated, each.claimed.noise)
    ]
    if len(gaps) < 2:
        return []
    ends = " to ".join(dict.fromkeys(f"{100 * each:+.2g}%" for each in (min(gaps), max(gaps))))
    return [f"at {len(gaps)} of the {len(comparisons)} points the formula is plainly off, by {ends}"]
