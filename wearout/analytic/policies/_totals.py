"""Each measure of a sequence of periods against a limit, by the method that suits it."""

import math
from collections.abc import Sequence

import numpy as np

from wearout.analytic.numerics._log_terms import Floats, Terms, ignore_float_errors
from wearout.analytic.passage._expected_lengths import expected_passage
from wearout.analytic.passage._first_passage import passage
from wearout.analytic.passage._specification import Measure, Passage
from wearout.analytic.stages._means import mean_bounds, mean_terms
from wearout.analytic.stages._mechanisms import stage_of
from wearout.model import Periods


def measured(
    periods: Periods,
    clock: str,
    limits: Floats,
    measure: Measure,
    log_weights: Floats,
    by_state: tuple[float, ...] = (),
) -> Passage:
    """With ``by_state``, each period's measure is multiplied by the weight of its state."""
    stage = stage_of(periods, clock, by_state)
    if by_state and not stage.factors.is_random:
        # The states all have one ratio, so they have no bearing on the times.
        plain, weights = measured(periods, clock, limits, measure, log_weights), stage.factors.log_mean_weights
        return Passage(plain.done, plain.measured * Terms.exact(weights(len(log_weights))[:, None]))
    if measure is Measure.STARTED:
        return _started(periods, clock, limits, log_weights, by_state)
    if measure is not Measure.EXPECTED:
        return passage(stage, limits, measure, log_weights)
    if stage.law.variation == 0:
        return passage(stage, limits, Measure.FINISHED, log_weights)
    return expected_passage(stage, limits, log_weights)


def chances_within(periods: Periods, clock: str, limits: Floats, stages: int) -> Terms:
    """P(Lₙ ≤ t) alone, which is less work than ``measured``."""
    return passage(stage_of(periods, clock), limits, None, np.zeros(stages)).done


def _started(periods: Periods, clock: str, limits: Floats, log_weights: Floats, by_state: tuple[float, ...]) -> Passage:
    """A period that is independent of those before has its plain mean, times the chance that it starts."""
    stage, stages = stage_of(periods, clock, by_state), len(log_weights)
    if not stage.factors.is_random:
        weights = _heavier(log_weights, np.append(mean_bounds(stage, stages)[1:], -np.inf))
        done = passage(stage, limits, None, weights).done
        return Passage(done, mean_terms(periods, clock, stages) * done.after(0)[:-1])
    found = passage(stage, limits, Measure.STARTED, log_weights)
    # The first operating period has no random factor, so the second is independent of it.
    plain = min(stages, 2 - stage.factors.lead)
    first = mean_terms(periods, clock, plain, by_state) * found.done.after(0)[:plain]
    shift = math.log(first.unit)
    return Passage(found.done, found.measured.improved_by(Terms(first.log_value + shift, first.log_error + shift)))


def _heavier(first: Floats, second: Floats) -> Floats:
    """Weights that stand for two series at once, each measured against its own first term."""
    return np.fmax(*(each - (each[0] if abs(each[0]) < np.inf else 0) for each in (first, second)))


@ignore_float_errors
def passage_values(
    periods: Periods, clock: str, name: str, limits: Sequence[float], stages: int
) -> tuple[Floats, Floats]:
    """What papers build their formulas from, and the errors: a row for each limit t, a column for each n = 1, 2, ….

    The ``name`` is "capped" for E min(Lₙ, t), "started" for E[Xₙ; Lₙ₋₁ ≤ t], "finished" for E[Xₙ; Lₙ ≤ t], or "done"
    for P(Lₙ ≤ t). The limits are finite and ascending, or the single limit ``inf``.
    """
    measure = {"started": Measure.STARTED, "finished": Measure.FINISHED}.get(name, Measure.WITHIN)
    if limits[0] == math.inf or stage_of(periods, clock).law.mean == 0:
        always = Terms.exact(np.zeros((stages, len(limits))))
        found = Passage(always, mean_terms(periods, clock, stages) * always)
    else:
        found = measured(periods, clock, np.array(limits, float), measure, np.zeros(stages))
    terms = found.done if name == "done" else found.measured
    values, errors = terms.values.T, (terms.unit * np.exp(terms.log_error) + 1e-14 * terms.values).T
    return (values.cumsum(axis=1), errors.cumsum(axis=1)) if name == "capped" else (values, errors)
