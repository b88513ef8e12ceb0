"""The claim that each row's policy is the best, and the regret of each."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from wearout.model import WearoutError
from wearout.model.cycles import CyclePolicy
from wearout.validation._claims._comparison import NO_EXACT, Check, Comparison, Measurements
from wearout.validation._cycle_models._engines import COST_RATE, has_own_formula, written
from wearout.validation._cycle_models._trials import Need, Run, Trial, error_seen, longer_runs, precision_of
from wearout.validation._evidence._findings import Evidence, Regret
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import Exact, unavailable
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._optima_tables._recommendation import Choice, LeastListed, Recommendation

Row = Recommendation | LeastListed

_MOST_EVENTS = 5e8
_AIMED_REGRET = 0.001
_LATER = 4


class Optima(Check):
    def __init__(self, rows: Sequence[tuple[str, Row]], notes: Sequence[str] = ()) -> None:
        self._rows, self._notes = rows, notes

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found = Measurements(notes=list(self._notes))
        measured: list[tuple[Row, Choice, Comparison, Trial, Run, float]] = []
        for label, row in self._rows:
            about = Evidence(kind="row", system=row.engines.name, label=label, verdict="undecided", quantity="regret")
            try:
                choice = row.choice(simulations)
            except WearoutError as error:
                found.already_judged.append(replace(about, verdict="ill-posed", printed=row.text, note=str(error)))
            else:
                measured.append((row, choice, *_compared(simulations, row, choice, about)))
        if not measured:
            return found
        rows, choices, comparisons, trials, pilots, sizes = zip(*measured, strict=True)
        needs = [
            Need(_AIMED_REGRET * size * (not choice.within_digits)) if each.exact is NO_EXACT else Need(each.gap, True)
            for each, choice, size in zip(comparisons, choices, sizes, strict=True)
        ]
        seen = []
        estimates = longer_runs(simulations, trials, pilots, needs, _MOST_EVENTS)
        for each, choice, size, estimate in zip(comparisons, choices, sizes, estimates, strict=True):
            regret = choice.loss.value if choice.loss else max(estimate.value, 0.0) if estimate.cycles else None
            regret = 0.0 if choice.stated == choice.best.policy else regret
            share = regret / size if regret is not None and size else None
            about = replace(each.about, regret=regret, relative_regret=share)
            found.comparisons.append(replace(each, about=about, simulated=estimate))
            if each.exact is NO_EXACT and size and not choice.within_digits:
                seen.append(error_seen(estimate) / size)
        found.summary_if_holds = self._summary(choices, seen)
        found.precision = max(seen, default=None)
        found.regret = _greatest_regret(self._rows, rows, choices)
        return found

    def _summary(self, choices: Sequence[Choice], seen: Sequence[float]) -> str:
        is_listed = isinstance(self._rows[0][1], LeastListed)
        subject = (
            f"each of the {len(choices)} {'marked' if is_listed else 'printed'} policies"
            if len(choices) > 1
            else "the policy"
        )
        if any(each.loss is None for each in choices):
            text = f"by simulation alone, {subject} is as good as the best {'listed' if is_listed else 'found'}"
            return text + (f"; {precision_of(list(seen), 'a regret')}" if seen else "")
        ties = sum(each.is_tie for each in choices)
        claim = "is the best of those listed" if is_listed else "is the best, to its printed digits"
        claim += ", by the model's formula" * has_own_formula(self._rows[0][1].engines.model)
        return f"{subject} {claim}" + f" ({ties} by a tie on a flat minimum)" * bool(ties)


def _compared(
    simulations: Simulations, row: Row, choice: Choice, about: Evidence
) -> tuple[Comparison, Trial, Run, float]:
    """With its trial and pilot run, and the size of the best value."""
    engines, best = row.engines, choice.best
    note = "; ".join(filter(None, [choice.note, "as good as the best: the minimum is flat" * choice.is_tie]))
    digits = 7 if choice.loss else 4
    about = replace(about, best=written({name: best.policy[name] for name in row.family.searched}, digits), note=note)
    trial, loss = Trial(engines, engines.quantity, choice.stated, best.policy), choice.loss
    if choice.stated == best.policy:
        # There is no difference to simulate, and none to doubt.
        pilot = Run(replace(unavailable(""), method="simulation alone" * (loss is None)), math.inf)
    else:
        pilot = trial.pilot(simulations)
    if loss and not choice.is_right and not pilot.estimate.cycles:
        trial, pilot, loss = _with_finite_policies(simulations, trial) or (trial, pilot, loss)
    if value := best.values.get(engines.quantity):
        size, noise = abs(value.value), engines.negligible(value.value)
    else:
        estimate = Trial(engines, engines.quantity, best.policy).pilot(simulations).estimate
        size, noise = abs(estimate.value) if estimate.cycles else 0.0, 0.0
    claimed = ClaimedRange(row.text, -math.inf, math.inf if choice.is_right else 0.0, noise)
    decides = not has_own_formula(engines.model)
    return Comparison(about, claimed, loss or NO_EXACT, pilot.estimate, decides), trial, pilot, size


def _with_finite_policies(simulations: Simulations, trial: Trial) -> tuple[Trial, Run, Exact] | None:
    """Never replacing cannot be simulated, so a policy that replaces later than the other stands in for it."""
    engines, pair = trial.engines, (trial.policy, trial.rival or trial.policy)
    stated, rival = (
        CyclePolicy({name: _LATER * other[name] if value == math.inf else value for name, value in own.items()})
        for own, other in (pair, pair[::-1])
    )
    with suppress(WearoutError):
        own, least = (engines.exact(each, engines.quantity) for each in (stated, rival))
        if own and least and (loss := engines.regret(own, least)).value > loss.error + engines.negligible(least.value):
            trial = replace(trial, policy=stated, rival=rival)
            return trial, trial.pilot(simulations), loss
    return None


def _greatest_regret(
    labelled: Sequence[tuple[str, Row]], rows: Sequence[Row], choices: Sequence[Choice]
) -> Regret | None:
    wrong = [
        (choice.loss.value, k)
        for k, choice in enumerate(choices)
        if choice.loss and not (choice.is_right or choice.note)
    ]
    if not wrong or rows[0].engines.quantity != COST_RATE:
        return None
    extra, index = max(wrong)
    row, choice = rows[index], choices[index]
    least = choice.best.values[COST_RATE].value
    return Regret(
        system=next(label for label, each in labelled if each is row),
        stated=row.engines.native(choice.stated),
        stated_cost_rate=least + extra,
        best=row.engines.native(choice.best.policy),
        best_cost_rate=least,
        extra_cost=extra,
        searched="the policies listed" if isinstance(row, LeastListed) else f"all policies {row.family}",
    )
