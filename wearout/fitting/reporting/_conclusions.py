"""What a fit shows, and what to beware of, in plain words."""

import math

import numpy as np

from wearout.analytic.policies._never_replacing import never_replacing
from wearout.fitting._periods import SERVICED, Periods
from wearout.fitting.decision._decide import Decision, waits_for_failure
from wearout.fitting.decision._forecast import Forecast
from wearout.fitting.decision._surface import never_replaces
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._candidates import ModelSelection, fitted, process_of
from wearout.fitting.estimation._limited_failures import limited_failures
from wearout.fitting.estimation._trends import VIRTUAL_AGES
from wearout.model import Model

FAR_BEYOND = 10
"""A cost rate that rests on ages this many times the greatest in the log is not shown."""
_FEW = 20
_COSTLY = 0.05
_BETTER_BY = 3.0
"""In log-likelihood, for one parameter more."""
_FLEET = (
    "Differences between units can pass for a trend, as only the worse units reach high failure counts; the test "
    "compares each life only with itself, and so has little power if lives are short. "
)


def label(trend: str, base: str) -> str:
    return f"{trend if trend in VIRTUAL_AGES else trend.replace('none', 'no') + ' trend'}, {base} base"


def _ageing(selection: ModelSelection) -> str:
    """Of life data, from the Weibull shape."""
    weibull = selection.candidate("none", "weibull")
    if weibull.problem:
        return "These are life data, with no repairs, so there is no trend to test."
    low, high = weibull.intervals["shape"]
    shape = f"(Weibull shape {weibull.parameters['shape']:.3g}; 95%: {low:.3g} to {high:.3g})"
    if low > 1:
        return f"The lives show wear: the risk of failure rises with age {shape}."
    if high < 1:
        return f"The lives show early failures, not wear: the risk of failure falls with age {shape}."
    return f"The lives do not show wear: the risk of failure could be the same at all ages {shape}."


def verdict(selection: ModelSelection, clock: str) -> str:
    test = selection.trend_test
    subject = "The data" if clock == "operating" else "The repairs"
    if clock == "operating" and not fitted(selection.chosen)[0].periods.repairable:
        return _ageing(selection)
    if test.verdict in ("none", "untestable") and selection.reason.startswith("its AICc"):
        weak = "cannot be made" if test.p_value is None else f"is weak on short lives (p = {test.p_value:.2g})"
        return f"{subject} show a trend by their likelihood, although the test for trend {weak}."
    if test.p_value is None:
        return f"{subject} do not show wear: no life has two different {clock} times, so a trend cannot be tested."
    way = "shorten" if (test.verdict == "wear") == (clock == "operating") else "lengthen"
    p = f"(test for trend: p = {test.p_value:.2g})"
    pace = "with age" if fitted(selection.chosen)[0].periods.hides_history else "with each failure"
    return {
        "wear": f"{subject} show wear: {clock} times {way} {pace} {p}.",
        "improvement": f"{subject} show improvement, not wear: {clock} times {way} {pace} {p}.",
        "none": f"{subject} do not show wear: the order of the {clock} times could well be chance {p}.",
    }[test.verdict]


def last_observed_stage(selection: ModelSelection) -> int:
    periods = fitted(selection.chosen)[0].periods
    return int((periods.stage + periods.failures - 1).max())


def fit_warnings(selection: ModelSelection, clock: str) -> list[str]:
    chosen, best, warnings = selection.chosen, selection._allowed[0], []
    likelihood, maximum = fitted(chosen)
    if likelihood.count < _FEW:
        warnings.append(
            f"With only {likelihood.count} {clock} times, real wear may go unseen, "
            "and the choice of trend and base is weak."
        )
    if selection._units_differ:
        warnings.append(
            f"The units differ in their {clock} times (p = {selection.units_p_value:.2g}), but one model is fitted to "
            "all, and the differences can pass for a trend in it. Consider fitting like units apart."
        )
    if chosen is not best and (chosen.delta or 0) - (best.delta or 0) > 2:
        flag = "--trend" if clock == "operating" else "--repair-trend"
        why = _FLEET if likelihood.periods.units > 1 else ""
        warnings.append(
            f"AICc prefers the {best.trend} trend for {clock} times, but the test does not show one. {why}"
            f"To use it anyway, give {flag} {best.trend}."
        )
    if selection.trend_test.verdict in ("wear", "improvement") and chosen.trend not in VIRTUAL_AGES:
        first, last = likelihood.location(maximum.point, np.array([1, likelihood.last]))
        shortens = (selection.trend_test.verdict == "wear") == (clock == "operating")
        if first == last or (last < first) != shortens:
            warnings.append(
                f"The chosen model of {clock} times does not have the trend that the test found; look at the plots."
            )
    others = [each for each in selection.candidates if each.trend == chosen.trend and each.base != "exponential"]
    if all(each.problem for each in others) and not likelihood.periods.hides_history:
        warnings.append(
            f"Only the exponential base converged for {clock} times, as happens when they hardly vary. "
            "Its mean can be used, but not its spread."
        )
    return warnings + (_reach_warnings(selection) if clock == "operating" else [])


def _reach_warnings(selection: ModelSelection) -> list[str]:
    process, warnings = process_of(selection.chosen), []
    periods, first = process.likelihood.periods, np.ones(1, np.intp)
    oldest = periods.oldest
    if (share := -math.expm1(-process.hazard(first, np.array([oldest]))[0])) < 0.2:
        warnings.append(
            f"The data do not reach as far as a typical life: only {100 * share:.2g}% of units fail by age "
            f"{oldest:.4g}, the greatest in the log. The mean, the scale and all beyond that age are extrapolation."
        )
    best = max(each.log_likelihood for each in selection._allowed if each.log_likelihood is not None)
    if (limited := limited_failures(periods)) and limited.log_likelihood > best + _BETTER_BY:
        warnings.append(
            f"A model in which only a share of {limited.share:.3g} of the units ever fails fits far better "
            f"(log-likelihood {limited.log_likelihood:.3f} against {best:.3f}). That "
            "suggests a weak batch, which replacing by age does not mend."
        )
    if periods.count(SERVICED) and not process.keeps_age:
        warnings.append(
            f"In the chosen model the {periods.count(SERVICED):,} preventive actions have no effect. Minimal repair "
            "and the Kijima models give them one (see --trend); if they renew the unit, give --event LABEL=replacement."
        )
    return warnings


def decision_warnings(
    decision: Decision, system: System, operating: ModelSelection, repair: ModelSelection | None
) -> list[str]:
    return [
        *_beyond_the_log(decision, system, operating, repair),
        *_doubts(decision, system),
        *_of_costs(decision, system),
    ]


def _beyond_the_log(
    decision: Decision, system: System, operating: ModelSelection, repair: ModelSelection | None
) -> list[str]:
    policy, seen, periods = decision.policy, last_observed_stage(operating), system.operating.likelihood.periods
    oldest, reached = periods.oldest, decision._failures
    where = f"at failure {policy.n:,}" if policy.limit == math.inf else f"after {reached:.3g} failures on average"
    if decision.reach > (2 if seen < reached < math.inf and periods.repairable else 1):
        return [
            f"The cost rate rests on units running to an age of {decision.reach * oldest:.3g} on average, but the "
            f"oldest in the log is {oldest:.4g}: the advice lies {'far ' * (decision.reach > 2)}beyond the data."
        ]
    if never_replaces(policy):
        return [
            f"No life in the log goes past failure {seen:,} or age {oldest:.4g}; never replacing assumes that the "
            "pattern holds beyond the data."
        ]
    if reached > seen * (1 + 1e-9):
        return [
            f"The policy replaces {where}, but no life in the log goes past failure {seen:,}: it rests on the trend "
            "going on beyond the data."
        ]
    if repair and reached - 1 > (last := last_observed_stage(repair)):
        return [f"The policy replaces {where}, but the log has durations only up to repair {last:,}."]
    if policy.kind == "T" and policy.limit < (youngest := float(periods.age.min())):
        return [f"The policy replaces at age {policy.limit:.4g}, but no unit was observed before age {youngest:.4g}."]
    return []


def _doubts(decision: Decision, system: System) -> list[str]:
    warnings, waits = [], waits_for_failure(decision.policy, system)
    if decision.reach > FAR_BEYOND:
        return []
    differing = [
        each
        for each in decision.rivals
        if each.excess > (_COSTLY if waits_for_failure(each.policy, system) == waits else _COSTLY / 5)
    ]
    if differing:
        worst = max(differing, key=lambda each: each.excess)
        instead = "never to replace early" if waits_for_failure(worst.policy, system) else str(worst.policy)
        more = f"{worst.excess:.0%} more" if worst.excess < 10 else "many times as much"
        warnings.append(
            f"The advice changes between models that fit about equally well. Under {label(worst.trend, worst.base)}, "
            f"the best is {instead}, and the advice given would cost {more}."
        )
    if decision.never_share is not None and (decision.never_share < 0.5 if waits else decision.never_share > 0.5):
        warnings.append(
            f"The log does not settle whether replacing pays: it does in {1 - decision.never_share:.0%} of resamples."
        )
    return warnings


def _of_costs(decision: Decision, system: System) -> list[str]:
    model, costs, warnings = system.model, system.setting.costs, []
    periods, repairs_take_time = system.operating.likelihood.periods, system.timed_charges(1).repair_means[0] > 0
    if not periods.repairable and decision.policy.n > 1:
        warnings.append(
            "No unit in the log is repaired, but this policy takes a repair to make a unit as good as new. Leave out "
            "--policy for age replacement."
        )
    if system.operating.keeps_age and periods.count(SERVICED):
        warnings.append(
            "The policy and the forecast are for units that get no more preventive actions, only replacement."
        )
    if not isinstance(model, Model):
        if system.has_downtime or costs.reward_rate:
            warnings.append(
                "In the chosen model nothing takes time. Mean downtime, and the reward lost in it, are charged as "
                "costs; the cost rate is per unit of operating time, before any reward."
            )
    elif repairs_take_time and not (costs.repair_rate or costs.reward_rate):
        warnings.append(
            "Repairs take time but downtime costs nothing, so long repairs make the cost rate look better. "
            "Give --repair-rate or --reward-rate."
        )
    elif never_replaces(decision.policy) and never_replacing(model).availability == 0:
        warnings.append(
            "Under never replacing, the system ends up always under repair: these costs make that cheaper than "
            "running it. Check --repair-rate and --reward-rate, and their unit of time."
        )
    if costs.repair_rate and not repairs_take_time:
        warnings.append(
            "Repairs take no time in this model, so the repair rate costs nothing. Charge for them with --failure-cost."
        )
    if costs.replacement_rate and system.setting.replacement.mean == 0:
        warnings.append("Replacement takes no time in this model, so its rate costs nothing. Give --replacement-time.")
    return warnings


def forecast_warnings(forecast: Forecast | None, periods: Periods) -> list[str]:
    if forecast is None:
        return ["No unit is in service as the log ends, so there is no forecast."]
    if forecast.horizon > periods.oldest:
        return [
            f"The horizon is longer than any life in the log ({periods.oldest:.4g}), so it reaches beyond the data."
        ]
    return []
