"""The mean cumulative function: the failures per unit up to each age, as observed and as each model expects."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from wearout.fitting._periods import COUNTED, FOUND, Floats, Periods
from wearout.fitting.estimation._candidates import Candidate, ModelSelection, fitted

_LEADING = 3
_MOST_AGES, _FEWEST_AGES, _WORK = 400, 20, 1e6
_ENOUGH_UNITS = 5


@dataclass(frozen=True)
class MeanCumulative:
    """Nelson's estimate at each of the ``ages``, and its pointwise 95% band."""

    ages: tuple[float, ...]
    values: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]
    models: dict[str, tuple[float, ...]]
    """By trend and base, what the leading models expect of the units that were observed, given their histories."""

    def to_dict(self) -> dict[str, Any]:
        return vars(self).copy()


def mean_cumulative(selection: ModelSelection) -> MeanCumulative:
    periods = fitted(selection.chosen)[0].periods
    counted = periods.known == COUNTED
    # A failure that was only found is put in the middle of its period; a count is spread over all of it.
    start, span = periods.age, periods.elapsed * np.where(periods.known == FOUND, 0.5, 1)
    end = start + span
    most = int(np.clip(_WORK / len(start), _FEWEST_AGES, _MOST_AGES))
    even = np.linspace(0, end.max(), _FEWEST_AGES * min(most // _FEWEST_AGES, 3) + 1)
    edges, place = _merged(np.concatenate([even, start, end]))
    first, last = place[len(even) :].reshape(2, -1)

    def within(weights: Floats) -> Floats:
        """The sum over the periods that cover each stretch between edges."""
        return np.cumsum(np.bincount(first, weights, len(edges)) - np.bincount(last, weights, len(edges)))[:-1]

    at_risk = np.append(1.0, np.maximum(within(periods.copies).round(), 1))
    widths, rate = np.diff(edges, prepend=0), np.where(counted, periods.failures / np.maximum(span, 1e-300), 0)
    timed = np.where(counted, 0, periods.failures)
    failures = np.bincount(last, periods.copies * timed, len(edges)).astype(float)
    failures[1:] += np.maximum(within(periods.copies * rate), 0) * widths[1:]
    values, poisson = np.cumsum(failures / at_risk), np.cumsum(failures / at_risk**2)

    if not periods.repairable:  # Of units that fail together, each leaves one fewer at risk for the next.
        full, left = at_risk + 1, np.maximum(at_risk - failures, 0) + 1
        values = np.cumsum(special.digamma(full) - special.digamma(left))
        poisson = np.cumsum(special.polygamma(1, left) - special.polygamma(1, full))
    at_failures = np.unique(last[periods.ended])
    shown = np.union1d(place[1 : len(even)], at_failures if len(at_failures) <= most else at_failures[:0])
    variance = poisson[shown]
    copies = periods.unit_copies
    per_unit = np.cumsum(widths / at_risk)
    if periods.repairable and copies.sum() >= _ENOUGH_UNITS:
        # Lawless and Nadeau's variance, which holds however the units differ. Few units understate it.
        robust = []
        for index in shown:
            low, high = np.minimum(first, index), np.minimum(last, index)
            own = timed * (last <= index) / at_risk[last] + rate * (per_unit[high] - per_unit[low])
            robust.append(copies @ np.bincount(periods.unit, own - poisson[high] + poisson[low]) ** 2)
        variance = np.array(robust) * copies.sum() / (copies.sum() - 1)
        critical = special.stdtrit(copies.sum() - 1, 0.975)
    else:
        critical = special.ndtri(0.975)
    factor = np.exp(critical * np.sqrt(variance) / np.maximum(values[shown], 1e-300))
    ages = edges[shown]
    watched = np.diff(np.cumsum(np.append(0, within(periods.copies).round() > 0) * widths)[shown], prepend=0)
    models = {
        f"{each.trend}, {each.base}": _expected(each, periods, span, ages, watched) for each in _leading(selection)
    }
    columns = np.array([ages, values[shown], values[shown] / factor, values[shown] * factor])
    at, middle, least, greatest = map(tuple, columns.tolist())
    return MeanCumulative(at, middle, least, greatest, models)


def _merged(ages: Floats) -> tuple[Floats, np.ndarray]:
    """The distinct ages, of which those that differ by rounding alone are one, and the place of each among them."""
    distinct, place = np.unique(ages, return_inverse=True)
    new = np.diff(distinct, prepend=-np.inf) > 1e-11 * distinct
    return distinct[new], (np.cumsum(new) - 1)[place]


def _leading(selection: ModelSelection) -> list[Candidate]:
    """The chosen one, and the best of other trends; or of other bases, if there is no other trend."""
    others = [each for each in selection.candidates if not each.problem]
    by_trend = {each.trend: each for each in reversed([selection.chosen, *others])}
    if len(by_trend) > 1:
        others = [each for each in others if by_trend[each.trend] is each]
    return [selection.chosen, *(each for each in others if each is not selection.chosen)][:_LEADING]


def _expected(candidate: Candidate, periods: Periods, span: Floats, ages: Floats, watched: Floats) -> tuple[float, ...]:
    """The mean fitted failure rate of the units at risk between each two ages, summed over the time observed."""
    likelihood, maximum = fitted(candidate)
    virtual, steps = likelihood.virtual_ages(maximum.point), []
    for low, high, time in zip(np.append(0, ages[:-1]), ages, watched, strict=True):
        rows = np.flatnonzero((periods.age < high) & (periods.age + span > low))
        part = np.clip([[low], [high]] - periods.age[rows], 0, span[rows])
        before, after = (likelihood.hazard(maximum.point, periods.stage[rows], virtual[rows] + each) for each in part)
        exposure = periods.copies[rows] @ (part[1] - part[0])
        steps.append(time * (periods.copies[rows] @ (after - before)) / exposure if exposure > 0 else 0.0)
    return tuple(np.cumsum(steps).tolist())
