"""Distributions that are made inside a cycle, as in ``c.draw(wearout.Gamma(rate * T, scale=2))``.

Their parameters may change with every draw, so they are sampled one at a time, from the uniform stream.
"""

import math
from typing import Any, NamedTuple

from wearout import model as m
from wearout.sim.compiling._jit import compiled
from wearout.sim.compiling._memory import Row
from wearout.sim.cycles.kernel._records import Run
from wearout.sim.cycles.translation._calls import next_variate

_UNIFORM, _WEIBULL, _GAMMA, _LOGNORMAL, _NORMAL = range(5)


class Made(NamedTuple):
    family: int
    shape: float
    scale: float
    mean: float


@compiled
def _scaled(family: int, shape: float, mean_over_scale: float, mean: float, scale: float) -> Made:
    if (mean == -math.inf) == (scale == -math.inf):
        raise ValueError("a distribution needs either mean or scale")
    scale = mean / mean_over_scale if scale == -math.inf else scale
    if not (0 < shape < math.inf and 0 <= scale < math.inf):
        raise ValueError("the parameters of a distribution must be positive and finite")
    return Made(family, float(shape), float(scale), scale * mean_over_scale)


@compiled
def _exponential(mean: float) -> Made:
    return _scaled(_WEIBULL, 1.0, 1.0, mean, -math.inf)


@compiled
def _weibull(shape: float, mean: float = -math.inf, scale: float = -math.inf) -> Made:
    return _scaled(_WEIBULL, shape, math.gamma(1 + 1 / shape), mean, scale)


@compiled
def _gamma(shape: float, mean: float = -math.inf, scale: float = -math.inf) -> Made:
    # A gamma process does not move in no time.
    return Made(_UNIFORM, 0.0, 0.0, 0.0) if shape == 0 else _scaled(_GAMMA, shape, shape, mean, scale)


@compiled
def _lognormal(sigma: float, mean: float = -math.inf, scale: float = -math.inf) -> Made:
    return _scaled(_LOGNORMAL, sigma, math.exp(sigma * sigma / 2), mean, scale)


@compiled
def _uniform(low: float, high: float) -> Made:
    if not 0 <= low <= high < math.inf:
        raise ValueError("a uniform distribution needs 0 <= low <= high")
    return Made(_UNIFORM, float(low), float(high - low), (low + high) / 2)


@compiled
def _normal(mean: float, sd: float) -> Made:
    if not (0 <= mean < math.inf and 0 < sd < math.inf):
        raise ValueError("a normal distribution needs a mean from 0 up, and a positive sd")
    height, kept = math.exp(-((mean / sd) ** 2) / 2) / math.sqrt(2 * math.pi), math.erfc(-mean / sd / math.sqrt(2)) / 2
    return Made(_NORMAL, float(mean), float(sd), mean + sd * height / kept)


MAKERS: dict[type, Any] = {
    m.Exponential: _exponential,
    m.Weibull: _weibull,
    m.Gamma: _gamma,
    m.Lognormal: _lognormal,
    m.Uniform: _uniform,
    m.Normal: _normal,
}


@compiled
def draw_made(run: Run, cursors: Row, made: Made) -> float:
    if made.family == _UNIFORM:
        return made.shape + made.scale * _next_uniform(run, cursors)
    if made.family == _WEIBULL:
        return made.scale * (-math.log(_next_uniform(run, cursors))) ** (1 / made.shape)
    if made.family == _GAMMA:
        return made.scale * _next_gamma(run, cursors, made.shape)
    if made.family == _LOGNORMAL:
        return made.scale * math.exp(made.shape * _next_normal(run, cursors))
    while True:
        value = made.shape + made.scale * _next_normal(run, cursors)
        if value >= 0:
            return value


@compiled
def _next_uniform(run: Run, cursors: Row) -> float:
    return next_variate(run, cursors, 0)


@compiled
def _next_normal(run: Run, cursors: Row) -> float:
    return math.sqrt(-2 * math.log(_next_uniform(run, cursors))) * math.cos(math.pi * _next_uniform(run, cursors))


@compiled
def _next_gamma(run: Run, cursors: Row, shape: float) -> float:
    """Marsaglia and Tsang (2000)."""
    factor = _next_uniform(run, cursors) ** (1 / shape) if shape < 1 else 1.0
    centre = shape + (shape < 1) - 1 / 3
    while True:
        normal = _next_normal(run, cursors)
        excess = normal / math.sqrt(9 * centre)
        # The cube less one, which keeps its digits for a huge shape.
        gain = excess * (3 + excess * (3 + excess))
        if excess > -1 and math.log(_next_uniform(run, cursors)) < normal**2 / 2 + centre * (math.log1p(gain) - gain):
            return factor * centre * (1 + gain)
