"""Other fits that the log could have given: a bootstrap with random weights.

Weighting keeps every stage and every censored period in each resample, which drawing rows would not.
"""

import numpy as np

from wearout.fitting._periods import Floats
from wearout.fitting.estimation._candidates import ModelSelection, fitted
from wearout.fitting.estimation._likelihood import NoFit
from wearout.fitting.estimation._trend_test import SIGNIFICANCE
from wearout.model import Times

_AICC_WINDOW = 10.0
_MANY_UNITS, _ENOUGH_UNITS = 30, 5


def weighs_units(selection: ModelSelection) -> bool:
    """Whole units carry their differences into the resamples, but a few of them say too little."""
    units = fitted(selection.chosen)[0].periods.units
    differ = selection.units_p_value is not None and selection.units_p_value <= SIGNIFICANCE
    return units >= (_ENOUGH_UNITS if differ else _MANY_UNITS)


def _weights(selection: ModelSelection, random: np.random.Generator) -> Floats:
    likelihood = fitted(selection.chosen)[0]
    periods = likelihood.periods
    group = periods.unit if weighs_units(selection) else np.arange(len(periods.unit))
    # A little more spread than exponential weights have makes up for the parameters fitted to the same data.
    count = min(group.max() + 1, likelihood.count)
    weights = random.gamma(max(1 - (len(likelihood.names) + 1) / count, 0.4), size=group.max() + 1)[group]
    return weights / weights.mean()


def resampled(selection: ModelSelection, random: np.random.Generator) -> Times:
    """The best candidate on one resample, so that uncertainty about the trend and the base counts too."""
    weights = _weights(selection, random)
    largest_delta = (selection._allowed[0].delta or 0) + _AICC_WINDOW
    fits = []
    for candidate in selection._allowed:
        if (candidate.delta or 0) <= largest_delta or candidate is selection.chosen:
            likelihood, maximum = fitted(candidate)
            try:
                maximum = likelihood.maximize(maximum.point, weights=weights)
                fits.append((round(likelihood.aicc(maximum.log_likelihood), 6), likelihood.times(maximum.point)))
            except NoFit:
                continue
    if not fits:
        raise NoFit("did not converge")
    return min(fits, key=lambda each: each[0])[1]
