"""Cheap upper bounds on the terms of a passage, which say how many stages count."""

import numpy as np

from wearout.analytic.laws._stage import DrawnStage, Stage
from wearout.analytic.numerics._log_terms import Floats, log_tails
from wearout.analytic.passage._specification import Measure
from wearout.model import TIE_SLACK

_RATES = 2.0 ** np.arange(0, 21, 1.25)


def chance_bounds(stage: Stage, limit: float, stages: int) -> Floats:
    """Upper bounds on log P(Lₙ ≤ limit) for n = 0 … stages: Chernoff's, along the shortest path of factors."""
    if limit == 0:
        instant = stage.law.atoms and stage.law.mean > 0 and isinstance(stage, DrawnStage)
        each = stage.law.log_cdf(np.array(-np.inf)) if instant else -np.inf
        return np.append(0.0, each * np.arange(1, stages + 1))
    u = stage.extremes(stages)[0]
    distinct, rows = (u, slice(None)) if u.any() else (u[:1], np.zeros(stages, int))
    bounds = np.min(
        _RATES + np.cumsum(stage.log_laplace_bound(_RATES, distinct, limit)[rows], axis=0), axis=1, initial=0
    )
    # A sum can meet a limit at its very least only if its terms have no density.
    reach = limit * (1 + (TIE_SLACK if stage.law.atoms else -TIE_SLACK))
    return np.append(0.0, np.where(np.cumsum(stage.least(u)) > reach, -np.inf, bounds))


def size_bounds(stage: Stage, limit: float, stages: int, measure: Measure) -> Floats:
    """Upper bounds on the logarithm of each stage's measure, given that the stage starts within the limit."""
    longest = stage.log_mean_bound(stage.extremes(stages)[1]) + np.log(stage.law.mean)
    return longest if measure is Measure.STARTED else np.minimum(longest, np.log(limit))


def truncation_point(log_terms: Floats) -> int:
    """How many terms of a series count, given bounds on them all."""
    finite = log_terms[np.abs(log_terms) < np.inf]
    return int(np.sum(log_tails(log_terms) > (finite[0] - 60 if len(finite) else -np.inf)))
