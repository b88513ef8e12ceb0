"""From the means of one cycle to what a formula returns."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from wearout.analytic.formulas._accuracy import Inaccurate, worst_error
from wearout.analytic.numerics._log_terms import Floats, ignore_float_errors
from wearout.model import MAX_FAILURES

Totals = Callable[[Floats, Floats], tuple[Sequence[float], float, float]]


@ignore_float_errors
def cycle_means(
    *costs: float,
    up: float,
    down: float = 0.0,
    failures: float | None = None,
    cost_rate: float | None = None,
) -> dict[str, float | None]:
    """Make a formula's result from the means of one cycle, with a bound on its error.

    The bound covers the distributions' methods and the tools of this module, and takes all other arithmetic as exact.

    Parameters
    ----------
    *costs : float
        The mean of each kind of cost. Give a reward, or anything else that is subtracted, as a term of its own.
    up, down : float
        The mean time for which the system works, and does not.
    failures : float, optional
        The mean number of failures.
    cost_rate : float, optional
        In place of cost over length: the rate under a discount or a horizon, or the limit for an endless cycle.

    Returns
    -------
    dict
        What the formula should return.

    Examples
    --------
    >>> from wearout.formulas import cycle_means
    >>> means = cycle_means(100, -40, up=8, down=2)
    >>> means["cost_rate"], means["availability"]
    (6.0, 0.8)
    """
    length = np.float64(up + down)
    rate, size = (sum(costs) / length, sum(map(abs, costs)) / length) if cost_rate is None else (cost_rate,) * 2
    availability = 1.0 if up == math.inf > down else up / length
    if math.isnan(rate) and not any(map(math.isnan, (up, down))):
        raise Inaccurate.because("the mean cost and the mean length of a cycle are infinite, or too large for a double")
    return {
        "cost_rate": float(rate),
        "error": float(4 * worst_error() * abs(size)) if abs(size) < math.inf else 0.0,
        "cycle_length": float(length),
        "uptime": float(up),
        "downtime": float(down),
        "failures": failures,
        "availability": None if math.isnan(availability) else float(availability),
    }


def endless(
    *costs: float, up: float, down: float = 0.0, failures: float | None = math.inf, cost_rate: float | None = None
) -> dict[str, float | None]:
    """Make the result for a cycle that never ends, from the means of a stretch that is repeated for ever.

    Parameters
    ----------
    *costs, up, down, cost_rate : float
        As for `cycle_means`, but for that stretch.
    failures : float, default inf
        The mean number of failures in all.

    Returns
    -------
    dict
        What the formula should return.

    Examples
    --------
    >>> from wearout.formulas import endless
    >>> means = endless(100, up=8, down=2)
    >>> means["cost_rate"], means["cycle_length"]
    (10.0, inf)
    """
    means = cycle_means(*costs, up=up, down=down, failures=failures, cost_rate=cost_rate)
    return means | {"cycle_length": math.inf, "uptime": None, "downtime": None}


@ignore_float_errors
def over_stages(
    totals: Totals, replacement: float, life_ratio: float, repair_ratio: float, N: float, failures: float
) -> dict[str, float | None]:
    """Make the result for a cycle of N stages with geometric trends, or its limit as N grows.

    Parameters
    ----------
    totals : callable
        From the factors of the N lives, and of the N − 1 repairs, to a list of costs, the uptime and the downtime.
    replacement : float
        The cost of ending the cycle.
    life_ratio, repair_ratio : float
        Stage n has the factors ratio^−(n−1).
    N : int or inf
        The number of stages.
    failures : float
        The number of failures in a cycle.

    Returns
    -------
    dict
        What the formula should return.

    Examples
    --------
    >>> from wearout.formulas import over_stages
    >>> over_stages(lambda lives, repairs: ([], 100 * lives.sum(), 0), 300, 2, 1, N=2, failures=2)["cost_rate"]
    2.0
    """

    def means(logs: Floats, stages: float) -> Floats:
        if stages > MAX_FAILURES or stages * logs.max() > 600:
            raise Inaccurate.because(
                f"there are more than {MAX_FAILURES:,} stages, or their lengths are too large for a double"
            )
        lives, repairs = np.exp(np.maximum(np.outer(logs, np.arange(stages)), -230))
        costs, up, down = totals(lives, repairs[:-1])
        return np.array([*costs, up, down])

    growths = -np.log([life_ratio, repair_ratio])
    if N == math.inf:
        if growths[0] == growths[1] > 0:
            *costs, up, down = means(growths, math.ceil(35 / growths[0]))
            return endless(*costs, up=up, down=down)
        # If the cycle grows without bound, its last stages decide the limit, and only the order of the trends matters.
        order = np.unique(np.append(growths, 0))
        steep = 7.0 * (np.searchsorted(order, growths) - np.searchsorted(order, 0))
        early, late = means(steep, 8), means(steep, 16)
        *costs, up, down = late - early
        if not up + down <= 1e-9 * early[-2:].sum():
            return endless(*costs, up=up, down=down)
        N = math.ceil(35 / -growths[growths < 0].max())
    *costs, up, down = means(growths, N)
    return cycle_means(replacement, *costs, up=up, down=down, failures=failures)
