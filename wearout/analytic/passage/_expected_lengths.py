"""Periods that are started only while they are expected to end within the limit.

Each stage has a barrier of its own, which no product of transforms can express. So the distribution function of the
running total is carried on an even grid, stopped at each barrier and convolved with the next period.
"""

import numpy as np

from wearout.analytic.laws._law import Law
from wearout.analytic.laws._stage import Stage
from wearout.analytic.numerics._log_terms import Complexes, Floats, Terms
from wearout.analytic.numerics._work_limits import Budget, TooMuchWork
from wearout.analytic.passage._enumeration import Paths
from wearout.analytic.passage._specification import Passage
from wearout.model import TIE_SLACK

_FIRST_CELLS = 2**10
_MOST_POINTS = 2**23
_TOLERANCE = 3e-7


def expected_passage(stage: Stage, limits: Floats, log_weights: Floats) -> Passage:
    """Here ``done`` is the chance that period n is started."""
    return Passage.side_by_side(
        [_listed(stage, limit, len(log_weights)) or _refined(stage, limit, log_weights) for limit in limits]
    )


def _listed(stage: Stage, limit: float, stages: int) -> Passage | None:
    """A table of values needs no grid, unless it has too many paths."""
    if stage.law.atoms is None:
        return None
    paths, found = Paths(stage, stages), np.zeros((2, stages, 1))
    for n in range(stages if limit else 0):
        if not paths.start_stage():
            return None
        paths.keep(paths.totals + stage.law.mean * np.exp(paths.u) <= limit * (1 + TIE_SLACK))
        found[:, n, 0] = paths.chances.sum(), stage.law.mean * ((paths.chances * paths.weights) @ np.exp(paths.u))
        paths.draw()
        paths.merge(0, limit)
    return Passage.enumerated(*found)


def _refined(stage: Stage, limit: float, log_weights: Floats) -> Passage:
    budget, cells, total = Budget(), _FIRST_CELLS, np.logaddexp.accumulate
    if len(log_weights) == 1:
        # Whether the first period starts depends on no draw.
        return Passage.enumerated(*_on_grid(stage, limit, 1, 1, budget)[:, :, None])
    values = [_on_grid(stage, limit, len(log_weights), count, budget) for count in (cells // 4, cells // 2, cells)]
    while True:
        coarse, middle, fine = values[-3:]
        # The error falls as the square of the cell, but unevenly, as the barriers lie between the nodes.
        error = 2 * np.maximum(np.abs(fine - middle), np.abs(middle - coarse) / 4) + 1e-13 * fine
        found = Passage(*(Terms(np.log(fine[i])[:, None], np.log(error[i])[:, None]) for i in (0, 1)))
        sums = found.done, found.done * Terms.exact(log_weights[:, None]), found.measured
        if not any(np.any(total(each.log_error) > total(each.log_value) + np.log(_TOLERANCE)) for each in sums):
            return found
        cells *= 2
        try:
            values.append(_on_grid(stage, limit, len(log_weights), cells, budget))
        except TooMuchWork:
            return found


def _on_grid(stage: Stage, limit: float, stages: int, cells: int, budget: Budget) -> Floats:
    """Rows: the chance that each period is started, and its mean part in the total."""
    law, nodes = stage.law, np.linspace(0, limit, cells + 1)
    result = np.zeros((2, stages))
    u: Floats = np.zeros(1)
    # For each state, P(total ≤ node, every period so far started).
    totals = np.ones((1, cells + 1))
    kernels: dict[float, Complexes] = {}
    for n in range(stages):
        step = stage.factors.whole_step(n, stages, u)
        means = law.mean * np.exp(step.u)
        fits = means <= limit * (1 + TIE_SLACK)
        if not fits.any():
            break
        if len(step.u) * cells > _MOST_POINTS:
            raise TooMuchWork
        u, means, earlier, totals = step.u[fits], means[fits], totals, step.carry(totals)[fits]
        fresh = [each for each in u if each not in kernels]
        budget.spend(10_000 + cells * (6 * len(u) + len(fresh) * (10 if law.is_gamma else 20)))
        started = _at(limit - means, nodes, totals)
        counted = started if step.weighted is None else _at(limit - means, nodes, step.weigh(earlier)[fits])
        result[:, n] = started.sum(), counted @ means
        if n == stages - 1:
            break
        if n == 0:
            totals = started[:, None] * law.cdf(np.log(nodes) - u[:, None])
            continue
        kernels = {each: _kernel(law, each, nodes) if each in fresh else kernels[each] for each in u}
        spectra = np.fft.rfft(np.minimum(totals, started[:, None]), 2 * cells) * [kernels[each] for each in u]
        totals = np.maximum(np.fft.irfft(spectra)[:, : cells + 1], 0)
        totals[:, 0] = 0
    return result


def _at(places: Floats, nodes: Floats, rows: Floats) -> Floats:
    return np.array([np.interp(place, nodes, row) for place, row in zip(places, rows, strict=True)])


def _kernel(law: Law, u: float, nodes: Floats) -> Complexes:
    """The spectrum of a period's probabilities, shared out to the nodes so as to keep its mean."""
    y = np.log(nodes) - u
    # E max(node − period, 0), whose second differences are the shares.
    shortfall = nodes * law.cdf(y) - np.exp(u) * law.partial_mean(y)
    return np.fft.rfft(np.diff(np.append(0.0, shortfall), 2) / nodes[1], 2 * (len(nodes) - 1))
