"""How the mean length of stage n behaves as n grows, for every trend and mechanism."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wearout import model as m
from wearout.analytic.laws._families import law_of
from wearout.analytic.stages._means import mean_terms

Scale = tuple[float, float, float, float]
"""(a, b, p, q) stands for exp(a·2ⁿ + b·n)·nᵖ·(log n)^q, so that tuples sort as the functions grow."""
Series = dict[Scale, float]
"""A sum of scales, with their coefficients."""

ONE: Scale = (0, 0, 0, 0)
_BARELY: Scale = (0, 0, 0, 1e-6)
_LOG_N: Scale = (0, 0, 0, 1)
_N: Scale = (0, 0, 1, 0)
_DOUBLING: Scale = (0, float(f"{math.log(2):.12g}"), 0, 0)
_TIE = 1e-14


@dataclass(frozen=True)
class Growth:
    """The logarithm of the last mean in a cycle of n failures, but for terms that vanish or cannot decide a tie."""

    log: Series
    total: float = math.inf
    """The sum of the means of all stages."""
    at_least: bool = False
    """The means may grow faster than this."""
    endless: bool = False
    """Some stage has an infinite mean."""

    def lead_over(self, other: "Growth") -> float:
        """The limit of the logarithm of the ratio of the two means."""
        if self.endless or other.endless:
            return (self.endless - other.endless) * math.inf
        for scale in sorted(self.log.keys() | other.log.keys(), reverse=True):
            mine, theirs = self.log.get(scale, 0.0), other.log.get(scale, 0.0)
            if scale == ONE:
                return mine - theirs
            if not math.isclose(mine, theirs, rel_tol=_TIE, abs_tol=_TIE / 10 if scale == _N else 0):
                return math.copysign(math.inf, mine - theirs)
        return 0.0


def steady(mean: float) -> Growth:
    return Growth({ONE: math.log(mean)}) if mean else Growth({}, total=0.0)


def growth_of(periods: m.Periods, clock: str) -> Growth:
    if isinstance(periods, m.Shocks):
        return _of_shocks(periods)
    assert isinstance(periods, m.Times)
    mean, trend = periods.distribution.mean, periods.trend
    if mean in (0, math.inf):
        return Growth({}, endless=True) if mean else steady(0)
    log = _log_moment(trend, 1, clock)
    total = mean * _total(trend, log)
    if clock == "repair":
        # A cycle of n failures has only n − 1 repairs.
        log = _sum(log, {ONE: -log.get(_N, 0.0), _DOUBLING: -log.get(_DOUBLING, 0.0) / 2})
    return Growth(_sum(log, {ONE: math.log(mean)}), total)


def is_level(trend: m.Trend) -> bool:
    """Whether the mean factor stays the same, but for the rounding of the trend's parameters."""
    return _direction(_log_moment(trend, 1)) == 0


def _log_moment(trend: m.Trend, power: float, clock: str = "operating") -> Series:
    """log E sₙ^power."""
    match trend:
        case m.Multistate():
            chances, ratios = trend._states()
            step = float(special.logsumexp(-power * np.log(ratios), b=chances))
            return {_N: step, ONE: 0.0 if clock == "repair" else -step}
        case m.Geometric():
            log = {_N: -math.log(trend.ratio), ONE: math.log(trend.ratio)}
        case m.QuasiRenewal():
            log = {_N: math.log(trend.factor), ONE: -math.log(trend.factor)}
        case m.AlphaSeries():
            log = {_LOG_N: -trend.alpha}
        case m.PartialProduct():
            log = {_DOUBLING: -math.log(trend.beta0) / 4}
        case m.PartialSum():
            log = {_N: -math.log(2), ONE: math.log(4) - math.log(trend.beta0)}
        case m.NoTrend():
            log = {}
        case _:
            raise m.WearoutError(f"the cost of never replacing is not known for a {trend.kind} trend: fix N")
    return _times(log, power)


def _total(trend: m.Trend, log: Series) -> float:
    if isinstance(trend, m.AlphaSeries):
        return float(special.zeta(trend.alpha)) if trend.alpha > 1 else math.inf
    if _direction(log) >= 0:
        return math.inf
    if isinstance(trend, m.PartialProduct | m.PartialSum):
        return trend._least_total()
    return math.exp(log[ONE] + log[_N]) / -math.expm1(log[_N])


def _direction(log: Series) -> float:
    """Infinite with the sign of the series' drift, or 0 if it has none."""
    return Growth(log | {ONE: 0.0}).lead_over(Growth({}))


def _of_shocks(shocks: m.Shocks) -> Growth:
    """A stage is some number of intervals. That number falls to 1 as the factor moves one way, and grows the other."""
    # A partial sum may peak at the second stage; every other trend is at its extremes first or last.
    first, second = map(float, mean_terms(shocks, "operating", 2).log_value[:, 0])
    if math.inf in (first, second):
        return Growth({}, endless=True)
    interval = {ONE: math.log(shocks.interval.mean)}
    sign = -1 if isinstance(shocks, m.DeltaShocks) else 1
    paths = [_log_moment(shocks.trend, 1)]
    if isinstance(shocks.trend, m.Multistate):
        ratios = sorted(shocks.trend._states()[1], reverse=sign < 0)
        paths = [_log_moment(m.Geometric(float(ratio)), 1) for ratio in (ratios[0], ratios[-1])]
    drifts = [sign * _direction(path) for path in paths]
    if shocks.threshold == 0 or not any(drifts):
        return Growth(_sum(interval, {ONE: first}))
    if drifts[0] <= 0:
        return Growth(interval)
    count = _shock_count(shocks, _sum(paths[0], {ONE: math.log(shocks.threshold)}))
    return Growth(_sum(interval, count.log), at_least=count.at_least, endless=count.endless)


def _shock_count(shocks: m.Shocks, threshold: Series) -> Growth:
    """The mean number of shocks in a stage, given the log threshold along the path that makes it largest."""
    if isinstance(shocks, m.CumulativeShocks):
        if shocks.damage.mean == math.inf:
            return _unknown(shocks)
        return _power_law(shocks, 1, -math.log(shocks.damage.mean))
    if isinstance(shocks, m.ExtremeShocks):
        return _until_large_damage(shocks, threshold)
    if not isinstance(shocks, m.DeltaShocks):
        return _unknown(shocks)
    match gap := shocks.interval:
        case _ if gap._least > 0:
            return Growth({}, endless=True)
        case m.Exponential() | m.Uniform():
            return _power_law(shocks, -1, math.log(getattr(gap, "high", gap.mean)))
        case m.Gamma():
            return _power_law(shocks, -gap.shape, gap.shape * math.log(gap.scale) + math.lgamma(gap.shape + 1))
        case m.Weibull():
            return _power_law(shocks, -gap.shape, gap.shape * math.log(gap.scale))
        case m.Lognormal():
            return _lognormal_tail(gap, threshold)
        case m.Gompertz():
            return _power_law(shocks, -1, math.log(gap.scale) - math.log(gap.shape))
        case m.Normal():
            log_width = math.log(gap.sd * math.sqrt(2 * math.pi) * (1 - gap._cut))
            return _power_law(shocks, -1, log_width + (gap.mode / gap.sd) ** 2 / 2)
    return _unknown(shocks)


def _until_large_damage(shocks: m.ExtremeShocks, threshold: Series) -> Growth:
    damage = shocks.damage
    if law_of(damage).high < math.inf:
        return Growth({}, endless=True)
    if isinstance(damage, m.Lognormal):
        return _lognormal_tail(damage, threshold)
    if isinstance(damage, m.Normal | m.Gompertz):
        # Far out, either tail is steeper than this one.
        wider = replace(shocks, damage=m.Weibull(2, scale=2 * getattr(damage, "sd", damage.mean)))
        return replace(_until_large_damage(wider, threshold), at_least=True)
    if not isinstance(damage, m.Exponential | m.Gamma | m.Weibull):
        # Markov's inequality.
        finite = damage.mean < math.inf
        return Growth(_power_law(shocks, 1, -math.log(damage.mean)).log, at_least=True) if finite else _unknown(shocks)
    reduced = _sum(threshold, {ONE: -math.log(getattr(damage, "scale", damage.mean))})
    log = _exp(_times(reduced, damage.shape if isinstance(damage, m.Weibull) else 1))
    if isinstance(damage, m.Gamma):
        log = _sum(log, _times(reduced, 1 - damage.shape), {ONE: math.lgamma(damage.shape)})
    if isinstance(shocks.trend, m.Multistate):
        # So steep a tail leaves the mean to the single longest path.
        chances, ratios = shocks.trend._states()
        rarity = math.log(chances[ratios == ratios.min()].sum())
        log = _sum(log, {_N: rarity, ONE: -rarity})
    return Growth(log)


def _power_law(shocks: m.Shocks, power: float, log_coefficient: float) -> Growth:
    """A count that tends to coefficient·thresholdᵖᵒʷᵉʳ where that is large, and to 1 where it is small."""
    log = _sum(_log_moment(shocks.trend, power), {ONE: log_coefficient + power * math.log(shocks.threshold)})
    if drift := _direction(log):
        return Growth(log if drift > 0 else {})
    # A martingale: nearly every path falls to one shock, while ever rarer ones hold its mean.
    return Growth({ONE: float(np.logaddexp(0, log[ONE]))})


def _lognormal_tail(law: m.Lognormal, threshold: Series) -> Growth:
    scale = max(scale for scale, coefficient in threshold.items() if coefficient)
    return Growth({_scale(lambda i: 2 * scale[i]): (threshold[scale] / law.sigma) ** 2 / 2})


def _unknown(shocks: m.Shocks) -> Growth:
    """Under a fixed trend the count surely grows without bound; under a random one it is only known to be 1 or more."""
    return Growth({} if isinstance(shocks.trend, m.Multistate) else {_BARELY: 1.0}, at_least=True)


def _sum(*parts: Series) -> Series:
    return {scale: sum(part.get(scale, 0.0) for part in parts) for each in parts for scale in each}


def _times(series: Series, factor: float) -> Series:
    return {scale: coefficient * factor for scale, coefficient in series.items()}


def _exp(log: Series) -> Series:
    exponents = [log.get(scale, 0.0) for scale in (_DOUBLING, _N, _LOG_N)] + [0.0]
    return {_scale(exponents.__getitem__): math.exp(min(max(log.get(ONE, 0.0), -30), 700))}


def _scale(exponent: Callable[[int], float]) -> Scale:
    """Rounded, so that equal scales reached by different routes are one key."""
    a, b, p, q = (float(f"{exponent(i):.12g}") for i in range(4))
    return a, b, p, q
