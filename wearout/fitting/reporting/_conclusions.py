"""What a fit shows, and what to beware of, in plain words."""

import math

import numpy as np

from wearout.analytic import evaluate
from wearout.analytic.policies._never_replacing import never_replacing
from wearout.fitting._decision import Decision, never_replaces
from wearout.fitting.estimation._candidates import ModelSelection, fitted
from wearout.fitting.estimation._trend_test import SIGNIFICANCE
from wearout.model import Model

_FEW = 20
_FLEET = (
    "Differences between units can pass for a trend, as only the worse units reach high failure counts; the test "
    "compares each life only with itself, and so has little power if lives are short. "
)


def verdict(selection: ModelSelection, clock: str) -> str:
    test = selection.trend_test
    subject = "The data" if clock == "operating" else "The repairs"
    if test.p_value is None:
        return f"{subject} do not show wear: no life has two different {clock} times, so a trend cannot be tested."
    way = "shorten" if (test.verdict == "wear") == (clock == "operating") else "lengthen"
    p = f"(test for trend: p = {test.p_value:.2g})"
    return {
        "wear": f"{subject} show wear: {clock} times {way} with each failure {p}.",
        "improvement": f"{subject} show improvement, not wear: {clock} times {way} with each failure {p}.",
        "none": f"{subject} do not show wear: the order of the {clock} times could well be chance {p}.",
    }[test.verdict]


def last_observed_stage(selection: ModelSelection) -> int:
    periods = fitted(selection.chosen)[0].periods
    return int(periods.stage[periods.ended].max())


def fit_warnings(selection: ModelSelection, clock: str) -> list[str]:
    chosen, best, warnings = selection.chosen, selection._allowed[0], []
    likelihood, maximum = fitted(chosen)
    if likelihood.count < _FEW:
        warnings.append(
            f"With only {likelihood.count} {clock} times, real wear may go unseen, "
            "and the choice of trend and base is weak."
        )
    if selection.units_p_value is not None and selection.units_p_value <= SIGNIFICANCE:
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
    if selection.trend_test.verdict in ("wear", "improvement"):
        first, last = likelihood.location(maximum.point, np.array([1, likelihood.last]))
        shortens = (selection.trend_test.verdict == "wear") == (clock == "operating")
        if first == last or (last < first) != shortens:
            warnings.append(
                f"The chosen model of {clock} times does not have the trend that the test found; look at the plots."
            )
    if all(each.problem for each in selection.candidates if each.trend == chosen.trend and each.base != "exponential"):
        warnings.append(
            f"Only the exponential base converged for {clock} times, as happens when they hardly vary. "
            "Its mean can be used, but not its spread."
        )
    return warnings


def decision_warnings(
    decision: Decision, model: Model, operating: ModelSelection, repair: ModelSelection | None
) -> list[str]:
    policy, seen, warnings = decision.policy, last_observed_stage(operating), []
    if never_replaces(policy):
        warnings.append(
            f"No life in the log goes past failure {seen:,}; never replacing assumes that the pattern holds beyond it."
        )
    else:
        reached = policy.n if policy.limit == math.inf else evaluate(model, policy).failures
        where = f"at failure {reached:,}" if policy.limit == math.inf else f"after {reached:.3g} failures on average"
        if reached > seen:
            warnings.append(
                f"The policy replaces {where}, but no life in the log goes past failure {seen:,}: it rests on the "
                "trend going on beyond the data."
            )
        elif repair and reached - 1 > last_observed_stage(repair):
            warnings.append(
                f"The policy replaces {where}, but the log has durations only up to "
                f"repair {last_observed_stage(repair):,}."
            )
    if operating.chosen.trend == "none" and len({each.operating.trend for each, _ in decision._draws}) > 1:
        warnings.append("The ranges and the regret allow for the trends that the log neither shows nor rules out.")
    if model.repair.distribution.mean > 0 and not (model.costs.repair_rate or model.costs.reward_rate):
        warnings.append(
            "Repairs take time but downtime costs nothing, so long repairs make the cost rate look better. "
            "Give --repair-rate or --reward-rate."
        )
    elif never_replaces(policy) and never_replacing(model).availability == 0:
        warnings.append(
            "Under never replacing, the system ends up always under repair: these costs make that cheaper than "
            "running it. Check --repair-rate and --reward-rate, and their unit of time."
        )
    if model.costs.repair_rate and model.repair.distribution.mean == 0:
        warnings.append(
            "Repairs take no time in this model, so the repair rate costs nothing. Charge for them with --failure-cost."
        )
    if model.costs.replacement_rate and model.replacement.mean == 0:
        warnings.append("Replacement takes no time in this model, so its rate costs nothing. Give --replacement-time.")
    return warnings
