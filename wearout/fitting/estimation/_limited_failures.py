"""Life data in which only a share of the units ever fails: a limited failure population."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from wearout.fitting._periods import EXACT, Floats, Periods
from wearout.fitting.estimation._distributions import BASES

_MOST_ROWS = 20_000


class LimitedFailures(NamedTuple):
    share: float
    log_likelihood: float


def limited_failures(periods: Periods) -> LimitedFailures | None:
    """The best fit in which that share has a Weibull life. None unless some units outlast every failure."""
    ends = periods.running + periods.length
    if periods.repairable or ends[periods.ended].max() >= ends.max():
        return None
    table, rows = np.unique([periods.running, ends, periods.known, periods.failures], axis=1, return_inverse=True)
    if table.shape[1] > _MOST_ROWS:
        return None
    copies, exact, failed = np.bincount(rows.ravel(), periods.copies), table[2] == EXACT, table[3] > 0
    weibull = BASES["weibull"]

    def loss(point: Floats) -> float:
        share, shape, z = special.expit(point[0]), math.exp(min(point[2], 20)), logs - point[1]
        before, after = np.logaddexp(np.log1p(-share), np.log(share) + weibull.log_above(z, shape))
        timed = np.log(share) + weibull.density(z[1], shape)[0] - logs[1]
        terms = np.where(exact, timed, np.where(failed, np.log(np.exp(before) - np.exp(after)), after)) - before
        return float(np.nan_to_num(-(copies @ terms), nan=1e300, posinf=1e300))

    with np.errstate(all="ignore"):
        logs = np.log(table[:2])
        location, shape = weibull.guess(logs[1, failed])
        seen = periods.failure_count / periods.copies[periods.first].sum()
        start = [special.logit(min(seen, 0.9)), location, math.log(min(shape, 10))]
        found = optimize.minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-6})
    return LimitedFailures(float(special.expit(found.x[0])), -float(found.fun))
