"""Is there a trend at all? And do the units of a fleet differ?"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from wearout.fitting._periods import COUNTED, EXACT, SHORTER, Floats, Periods
from wearout.fitting.estimation._trends import TRENDS

SIGNIFICANCE = 0.05
_SHUFFLES = 399, 9_999
_WORK = 2e7
_NEVER = 1e-12
"""The shuffles are not made if the chance that any of them is as strong as the log is below this."""


@dataclass(frozen=True)
class TrendTest:
    """``verdict`` is "wear", "improvement", "none" (no trend is shown) or "untestable"."""

    verdict: str
    p_value: float | None


def trend_test(periods: Periods, clock: str) -> TrendTest:
    """Shuffle the periods within each life, and compare the strongest of the trends' rank statistics.

    With no trend, every order of a life's completed periods is as likely as any other, whatever their distribution,
    however the units differ, and even if observation stops at a set time. So the level is exact.
    """
    if periods.hides_history:
        return _laplace_test(periods)
    life, stage = periods.life[periods.ended], periods.stage[periods.ended]
    values, sizes = _normal_scores((periods.running + periods.length)[periods.ended]), np.bincount(life)[life]
    last = max(int(stage.max()), 2)
    shapes = [shape for shape in TRENDS.values() if shape]
    # The partial sum's own score would see only the first stage; what sets it apart is its offset.
    scores = np.array([shape.score(stage, last) - shape.offset(stage) for shape in shapes])
    groups, variance = [], np.zeros(len(shapes))
    for size in np.unique(sizes[sizes > 1]):
        x, c = values[sizes == size].reshape(-1, size), scores[:, sizes == size].reshape(len(shapes), -1, size)
        x, c = x - x.mean(-1, keepdims=True), c - c.mean(-1, keepdims=True)
        variance += (c**2).sum(-1) @ (x**2).sum(-1) / (size - 1)
        groups.append((x, c.reshape(len(shapes), -1)))
    if variance.max() < 1e-20:
        return TrendTest("untestable", None)
    scale = np.where(variance > 1e-200, np.sqrt(variance), np.inf)
    seen = sum(c @ x.ravel() for x, c in groups) / scale

    shuffles = int(np.clip(_WORK / len(values), *_SHUFFLES))
    block = int(np.clip(1e6 / len(values), 1, 2_000))
    random, as_strong = np.random.default_rng(0), 0  # One fixed stream, so that a log has one p-value.
    is_certain = shuffles * _chance_bound(groups, np.abs(seen).max() * scale) < _NEVER
    for done in () if is_certain else range(0, shuffles, block):
        count = min(block, shuffles - done)
        sums = sum(random.permuted(np.tile(x, (count, 1, 1)), axis=-1).reshape(count, -1) @ c.T for x, c in groups)
        as_strong += int((np.abs(sums / scale).max(axis=1) >= np.abs(seen).max() - 1e-9).sum())
    p_value = (1 + as_strong) / (1 + shuffles)
    shorten = seen[np.abs(seen).argmax()] < 0
    return TrendTest(
        "none" if p_value > SIGNIFICANCE else "wear" if shorten == (clock == "operating") else "improvement", p_value
    )


def _chance_bound(groups: list[tuple[Floats, Floats]], sums: Floats) -> float:
    """A bound on the chance that a shuffle takes any trend's sum as far from zero as these.

    It is the Azuma–Hoeffding inequality. Placing a life's values one at a time moves the expected sum within ranges
    whose squares add up to at most twice the scores' sum of squares, times the squared range of the values.
    """
    spread = sum(np.ptp(x) ** 2 * (c**2).sum(-1) for x, c in groups)
    with np.errstate(all="ignore"):
        return float(2 * np.exp(-(sums**2) / spread).sum())


def _laplace_test(periods: Periods) -> TrendTest:
    """At a steady rate, a life's failures are spread evenly over the ages at which it was observed."""
    start, length = (each / (periods.age + periods.length).max() for each in (periods.age, periods.elapsed))
    middle, timed = start + length / 2, (periods.known == EXACT) | (periods.known == SHORTER)

    def by_life(values: Floats) -> Floats:
        return np.bincount(periods.life, values).astype(float)[periods.life]

    share = length / np.maximum(by_life(length), 1e-300)
    centre = by_life(share * middle)
    spread = by_life(share * ((middle - centre) ** 2 + length**2 / 12 * (periods.count(COUNTED) == 0)))
    failures = periods.copies * periods.failures
    if (variance := failures @ spread) < 1e-20:
        return TrendTest("untestable", None)
    score = failures @ (np.where(timed, start + length, middle) - centre) / math.sqrt(variance)
    p_value = float(2 * special.ndtr(-abs(score)))
    return TrendTest("none" if p_value > SIGNIFICANCE else "wear" if score > 0 else "improvement", p_value)


def _normal_scores(lengths: Floats) -> Floats:
    order = np.argsort(lengths)
    # Lengths that differ only by rounding are tied, or the ranks would depend on the unit of time.
    tie = np.cumsum(np.diff(np.log(lengths[order]), prepend=-np.inf) > 1e-8) - 1
    counts = np.bincount(tie)
    scores = np.empty(len(lengths))
    scores[order] = special.ndtri((np.cumsum(counts) - counts / 2) / len(lengths))[tie]
    return scores


def units_test(periods: Periods, hazards: Floats) -> float | None:
    """The p-value of a likelihood-ratio test for a gamma-distributed factor on each unit's fitted hazard."""
    if periods.units < 2:
        return None
    seen, expected = np.bincount(periods.unit, periods.failures), np.bincount(periods.unit, hazards).astype(float)
    copies = periods.unit_copies
    expected = expected * (copies @ seen / (copies @ expected))

    def loss(log_shape: float) -> float:
        shape = math.exp(log_shape)
        rising = special.gammaln(shape + seen) - special.gammaln(shape) - seen * log_shape
        return -float(copies @ (rising - (shape + seen) * np.log1p(expected / shape) + expected))

    gain = -optimize.minimize_scalar(loss, bounds=(-5, 12), method="bounded").fun
    return float(special.ndtr(-math.sqrt(2 * gain))) if gain > 1e-6 else 1.0
