"""Other fits that the log could have given: a bootstrap with random weights.

Weighting keeps every stage and every censored period in each resample, which drawing rows would not.
"""

import numpy as np

from wearout.fitting._periods import Floats
from wearout.fitting.estimation._candidates import Ranking, fitted
from wearout.fitting.estimation._likelihood import NoFit
from wearout.fitting.estimation._trend_test import LEVEL
from wearout.model import Times

_RIVALS_WITHIN = 10.0
_MANY_UNITS, _ENOUGH_UNITS = 30, 5


def weighs_units(ranking: Ranking) -> bool:
    """Whole units carry their differences into the resamples, but a few of them say too little."""
    units = fitted(ranking.chosen)[0].periods.units
    differ = ranking.units_p_value is not None and ranking.units_p_value <= LEVEL
    return units >= (_ENOUGH_UNITS if differ else _MANY_UNITS)


def _weights(ranking: Ranking, random: np.random.Generator) -> Floats:
    likelihood = fitted(ranking.chosen)[0]
    periods = likelihood.periods
    group = periods.unit if weighs_units(ranking) else np.arange(len(periods.unit))
    # A little more spread than exponential weights have makes up for the parameters fitted to the same data.
    count = min(group.max() + 1, likelihood.count)
    weights = random.gamma(max(1 - (len(likelihood.names) + 1) / count, 0.4), size=group.max() + 1)[group]
    return weights / weights.mean()


def resampled(ranking: Ranking, random: np.random.Generator) -> Times:
    """The best of the close rivals on one resample, so that doubt about the trend and the base counts too."""
    weights = _weights(ranking, random)
    reach = (ranking._allowed[0].delta or 0) + _RIVALS_WITHIN
    fits = []
    for rival in ranking._allowed:
        if (rival.delta or 0) <= reach or rival is ranking.chosen:
            likelihood, peak = fitted(rival)
            try:
                peak = likelihood.climb(peak.point, weights=weights)
                fits.append((round(likelihood.aicc(peak.height), 6), likelihood.times(peak.point)))
            except NoFit:
                continue
    if not fits:
        raise NoFit("did not converge")
    return min(fits, key=lambda each: each[0])[1]
