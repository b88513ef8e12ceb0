"""Printed cost rates or availabilities, each on its own system, held to their digits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from wearout.model import WearoutError
from wearout.validation._claims._comparison import NO_EXACT, Check, Comparison, Measurements
from wearout.validation._cycle_models._engines import has_own_formula
from wearout.validation._cycle_models._trials import AIMED_ERROR, Need, Trial, error_seen, longer_runs, precision_of
from wearout.validation._evidence._findings import Evidence
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import Exact, unavailable
from wearout.validation._measuring._simulations import Simulations

_MOST_EVENTS = 5e8


@dataclass(frozen=True)
class Truth:
    """What a printed value is held against."""

    trial: Trial
    exact: Exact | None
    note: str = ""
    slack: float = 0.0
    """How far a search by simulation may have left it from the true optimum's."""


@dataclass(frozen=True)
class PrintedValue:
    about: Evidence
    allowed: ClaimedRange
    truth: Callable[[Simulations], Truth]
    printed_at: Trial | None = None
    """In a table of optima, the value under the row's own policy, if all of that is printed."""


class Values(Check):
    def __init__(self, values: Sequence[PrintedValue], notes: Sequence[str] = ()) -> None:
        self._values, self._notes = values, notes

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found = Measurements(notes=list(self._notes))
        trials, pilots, needs = [], [], []
        for each in self._values:
            try:
                truth = each.truth(simulations)
                pilot = truth.trial.pilot(simulations)
                if truth.exact is None and not pilot.estimate.cycles:
                    raise WearoutError(pilot.estimate.warning)
            except WearoutError as error:
                unknown = replace(each.about, verdict="ill-posed", printed=each.allowed.text, note=str(error))
                found.already_judged.append(unknown)
                continue
            allowed = replace(each.allowed, noise=each.allowed.noise + truth.slack)
            about = replace(each.about, note=truth.note)
            comparison = Comparison(about, allowed, truth.exact or NO_EXACT, unavailable(""))
            found.comparisons.append(comparison)
            trials.append(truth.trial)
            pilots.append(pilot)
            needs.append(_need(comparison, truth, pilot.estimate.value))
        estimates = longer_runs(simulations, trials, pilots, needs, _MOST_EVENTS)
        found.comparisons = [replace(c, simulated=e) for c, e in zip(found.comparisons, estimates, strict=True)]
        self._summarise(found, any(has_own_formula(each.engines.model) for each in trials))
        return found

    def _summarise(self, found: Measurements, own_formula: bool) -> None:
        count = f"all {len(self._values)} printed values agree" if len(self._values) > 1 else "the printed value agrees"
        alone = [each for each in found.comparisons if each.exact is NO_EXACT]
        against = "the model's formula" if own_formula else "the exact ones"
        found.summary_if_holds = f"{count} with {against}"
        seen = [
            error_seen(each.simulated, each.claimed.noise + each.claimed.high - each.claimed.low) / abs(value)
            for each in (found.comparisons if own_formula else alone)
            if not each.simulated.warning and (value := each.simulated.value) and each.claimed.high < math.inf
        ]
        if seen and alone:
            found.precision = max(seen)
            how = "simulation" if len(alone) == len(self._values) else f"{against} or, for {len(alone)}, simulation"
            found.summary_if_holds = f"{count} with {how} alone; {precision_of(seen)}"
        elif seen:
            found.summary_if_holds += f"; in the formula itself, {precision_of(seen)}"


def _need(comparison: Comparison, truth: Truth, pilot: float) -> Need:
    """A table may have been made from the very formula that it is held against, so a user's is simulated at length."""
    if comparison.gap > 0:
        return Need(comparison.gap, all_or_nothing=True)
    is_untested = truth.exact is None or has_own_formula(truth.trial.engines.model)
    return Need(AIMED_ERROR * abs(pilot) if is_untested else 0.0)
