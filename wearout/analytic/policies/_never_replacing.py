"""The cost of never replacing: the limit of policy N's cost rate as N grows."""

import math
from dataclasses import dataclass

from wearout.analytic.numerics._log_terms import EPS, ignore_float_errors
from wearout.analytic.policies._cycle_costs import delay_cost_rate, later_cost_rate, replacement_cost
from wearout.analytic.stages._growth import ONE, Growth, growth_of, steady
from wearout.analytic.stages._means import mean_terms, stage_means
from wearout.model import Model, Policy, Shocks, WearoutError, checked_policy


@dataclass(frozen=True)
class LimitingRate:
    """``cost_rate`` is infinite where failures are charged and come ever faster."""

    cost_rate: float
    availability: float
    error: float


@ignore_float_errors
def never_replacing(model: Model, *, bounded: str | None = None) -> LimitingRate:
    """The limiting cost rate and availability, or a ``WearoutError`` if they cannot be established.

    Uptime, downtime, waits and failures are four series. If any diverges, the fixed costs fade and the series whose
    terms grow fastest decide (Stolz's theorem). A ``bounded`` clock is one whose total a limit holds down.
    """
    checked_policy(model, Policy())
    costs = model.costs
    up, down = (
        steady(0) if clock == bounded else growth_of(getattr(model, clock), clock) for clock in ("operating", "repair")
    )
    times = [up, down, steady(model._mean_wait)]
    rates = [later_cost_rate(model, "operating"), later_cost_rate(model, "repair"), delay_cost_rate(model)]
    diverging = [each for each in times if each.total == math.inf]
    if not diverging:
        if bounded and not costs.failure:
            raise WearoutError("the cycle stays finite however many failures it has")
        fixed = math.inf if costs.failure else replacement_cost(model)
        if costs._by_state and not bounded:
            fixed -= (costs._first_reward + rates[0]) * float(stage_means(model, "operating", 1)[0])
        return _ratio([up.total, down.total, 0.0], rates, fixed, model.replacement.mean or float(bool(bounded)))
    if up.endless and down.endless:
        raise WearoutError(_BOTH_ENDLESS)
    top = diverging[0]
    for each in diverging[1:]:
        top = each if each.lead_over(top) > 0 else top
    shares = [1.0 if each is top else _share(each, top) for each in times]
    per_failure = costs.failure * _share(steady(1), top) if costs.failure else 0.0
    if shares[0] and costs._surcharges("operating") and isinstance(model.operating, Shocks) and up.log.keys() != {ONE}:
        raise WearoutError(
            "the cost of never replacing cannot be established, as the stages of shocks lengthen and their rewards "
            "depend on their states: fix N"
        )
    if up.at_least and not down.endless and (shares != [1, 0, 0] or per_failure):
        raise WearoutError(
            "the cost of never replacing cannot be established, as it turns on the far tail of a "
            "SciPy, normal or Gompertz distribution: fix N, or use another family"
        )
    return _ratio(shares, rates, per_failure, 0.0)


@ignore_float_errors
def infinite_cycle_rate(model: Model, n: int) -> LimitingRate:
    """The long-run rate of a cycle of up to ``n`` failures whose mean length is infinite."""
    model.costs._require_one_rate("a cycle whose mean length is infinite")
    if model.repair.distribution.mean < math.inf or n == 1:
        return LimitingRate(0.0 - model.costs.reward_rate, 1.0, 0.0)
    if mean_terms(model.operating, "operating", n).log_value.max() == math.inf:
        raise WearoutError(_BOTH_ENDLESS)
    return LimitingRate(model.costs.repair_rate, 0.0, 0.0)


_BOTH_ENDLESS = "there is no long-run cost rate, as operating and repair times both have infinite means"


def _share(series: Growth, top: Growth) -> float:
    if series.total < math.inf:
        return 0.0
    lead = series.lead_over(top)
    return math.exp(lead) if lead < 709 else math.inf


def _ratio(times: list[float], rates: list[float], charge: float, replacement_time: float) -> LimitingRate:
    length = sum(times) + replacement_time
    flows = [charge / length, *(time / length * rate for time, rate in zip(times, rates, strict=True))]
    gross = sum(map(abs, flows))
    return LimitingRate(sum(flows), times[0] / length, 64 * EPS * gross if gross < math.inf else 0.0)
