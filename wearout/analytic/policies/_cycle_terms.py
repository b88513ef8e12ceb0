"""The policies: what each stage adds to a cycle's mean uptime, downtime and failure count."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wearout.analytic.numerics._log_terms import Floats, Terms, log_product
from wearout.analytic.passage._bounds import chance_bounds, size_bounds, truncation_point
from wearout.analytic.passage._specification import Measure
from wearout.analytic.policies._totals import measured
from wearout.analytic.stages._means import mean_bounds, mean_terms
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import Model
from wearout.model._policy import CLOCKS

_MEASURES = {
    "T": Measure.WITHIN,
    "T+": Measure.STARTED,
    "U": Measure.WITHIN,
    "U-": Measure.FINISHED,
    "Ue": Measure.EXPECTED,
}
"""With the clock that a kind of limit watches, the part of each period that it counts is all there is to a policy."""


@dataclass(frozen=True)
class Cycle:
    """Row n is what raising the cap to N = n adds: the (n−1)-th repair, the n-th operating time and its failure."""

    uptime: Terms
    downtime: Terms
    failures: Terms
    repairs: Terms
    """Those started, finished or not."""
    surcharge: Terms | None = None
    """What it costs that the periods are not all spent in the states with the best rates."""


_Weights = Mapping[str, tuple[float, ...]]
_UNWEIGHTED: _Weights = {"operating": (), "repair": ()}


def cycle_terms(model: Model, kind: str, limits: Floats, stages: int) -> Cycle:
    """The limits are finite and ascending, or the single limit ``inf``."""
    cycle = _weighted_terms(model, kind, limits, stages, _UNWEIGHTED)
    surcharges = {clock: model.costs._surcharges(clock) for clock in _UNWEIGHTED}
    if not any(surcharges.values()):
        return cycle
    # As shares of the largest, so that every bound on a time also bounds the weighted time.
    weights = {clock: tuple(rate / max(rates) for rate in rates) for clock, rates in surcharges.items()}
    weighted = _weighted_terms(model, kind, limits, stages, weights)
    parts = [
        np.stack([times.log_value, times.log_error]) + math.log(times.unit) + math.log(max(rates))
        for times, rates in zip((weighted.uptime, weighted.downtime), surcharges.values(), strict=True)
        if rates
    ]
    return replace(cycle, surcharge=Terms(*np.logaddexp.reduce(parts)))


def _weighted_terms(model: Model, kind: str, limits: Floats, stages: int, by_state: _Weights) -> Cycle:
    if limits[0] == math.inf or (CLOCKS[kind] == "repair" and (model.repair.distribution.mean == 0 or stages == 1)):
        always = Terms.exact(np.zeros((stages, len(limits))))
        uptime = mean_terms(model.operating, "operating", stages, by_state["operating"]) * always
        downtime = mean_terms(model.repair, "repair", stages - 1, by_state["repair"]).after(-np.inf) * always
        return Cycle(uptime, downtime, always, always.after(-np.inf)[:-1])
    # A period that the limit cuts short does not end in a failure, but it has been started.
    cut_short = _MEASURES[kind] is Measure.WITHIN
    if CLOCKS[kind] == "operating":
        done, uptime, downtime = _terms_under_limit(model, "operating", limits, _MEASURES[kind], stages, by_state)
        failures = done if cut_short else done.after(0)[:-1]
        return Cycle(uptime, downtime.after(-np.inf)[:-1], failures, done.after(-np.inf)[:-1])
    done, downtime, uptime = _terms_under_limit(model, "repair", limits, _MEASURES[kind], stages - 1, by_state)
    first = mean_terms(model.operating, "operating", 1, by_state["operating"])
    uptime = uptime.after(first.log_value[0, 0], first.log_error[0, 0])
    repairs = done.after(0)[:-1] if cut_short else done
    return Cycle(uptime, downtime.after(-np.inf), done.after(0), repairs.after(-np.inf))


def outgrows(model: Model, kind: str, limit: float, stages: int) -> bool:
    """Whether the periods that the limit does not watch lengthen beyond all that their rarity could offset."""
    clock = CLOCKS[kind]
    other = "repair" if clock == "operating" else "operating"
    chance = chance_bounds(stage_of(getattr(model, clock), clock), limit, stages)[-1]
    return bool(1e6 < log_product(chance, mean_bounds(stage_of(getattr(model, other), other), stages)[-1]) < np.inf)


def _terms_under_limit(
    model: Model, clock: str, limits: Floats, measure: Measure, stages: int, by_state: _Weights
) -> tuple[Terms, Terms, Terms]:
    """For each watched period: the chance that it ends in time, its measure, and the period of the other kind
    that follows if it does."""
    periods, other = getattr(model, clock), "repair" if clock == "operating" else "operating"
    stage, other_stage = stage_of(periods, clock), stage_of(getattr(model, other), other)

    def following(log_means: Floats) -> Floats:
        """Repair n follows operating period n, except the last; operating period n + 1 follows repair n."""
        return log_means[1:] if clock == "repair" else np.append(log_means, -np.inf)

    extra = 1 if clock == "repair" else -1
    chances = chance_bounds(stage, limits[-1], stages)
    if measure is Measure.EXPECTED:
        chances = np.append(0.0, chances[:-1])
    measures = log_product(chances[:-1], size_bounds(stage, limits[-1], stages, measure))
    next_periods = log_product(chances[1:], following(mean_bounds(other_stage, stages + extra)))
    count = min(
        stages, 1 + max(truncation_point(chances[1:]), truncation_point(measures), truncation_point(next_periods))
    )

    means = mean_terms(getattr(model, other), other, count + extra, by_state[other])
    weights = Terms(following(means.log_value[:, 0])[:, None], following(means.log_error[:, 0])[:, None], means.unit)
    result = measured(periods, clock, limits, measure, weights.log_value[:, 0], by_state[clock])
    # Under an operating clock the last stage computed has no weight, so its bound stands in.
    last = count - (clock == "operating")
    return (
        result.done.padded(chances[count + 1 :]),
        result.measured.padded(measures[count:] - math.log(result.measured.unit)),
        (result.done * weights)[:last].padded(next_periods[last:]),
    )
