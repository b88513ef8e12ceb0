"""Age replacement at many lives and costs, for the Weibull and gamma families."""

import numpy as np
from scipy import special

from wearout.analytic.numerics._log_terms import EPS, Floats
from wearout.model import Gamma, Model, NoTrend, Times, Weibull
from wearout.optimizer.exact._objective import LEAST_GAIN
from wearout.optimizer.many._points import Optima, Points

_LIFE = "operating.distribution."
_MOST_STEPS = 30
_LEAST_SHAPE, _MOST_SHAPE = 0.2, 50.0
_RAREST_SURVIVAL = 30.0
"""Minus its logarithm. A limit that so few cycles reach saves nothing that counts."""


def life_parameters(model: Model) -> tuple[str, ...]:
    """Empty unless the model is one that ``best_ages`` takes."""
    life = model.operating
    if not (isinstance(life, Times) and isinstance(life.distribution, Weibull | Gamma)):
        return ()
    is_plain = life.trend == model.repair.trend == NoTrend() and model.repair.distribution.mean < np.inf
    return tuple(_LIFE + name for name in ("shape", "mean", "scale")) if is_plain else ()


class _Lives:
    """Ages are in units of the scale."""

    def __init__(self, is_weibull: bool, shape: Floats) -> None:
        self.is_weibull, self.shape = is_weibull, shape
        self.mean = special.gamma(1 + 1 / shape) if is_weibull else shape

    def at(self, age: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The chance of failure, the mean uptime, the hazard, and the hazard's elasticity."""
        k = self.shape
        if self.is_weibull:
            total = age**k
            return -np.expm1(-total), self.mean * special.gammainc(1 / k, total), k * total / age, k - 1
        failed, survives = special.gammainc(k, age), special.gammaincc(k, age)
        hazard = np.exp((k - 1) * np.log(age) - age - special.gammaln(k)) / survives
        return failed, k * special.gammainc(k + 1, age) + age * survives, hazard, k - 1 + age * (hazard - 1)

    def latest(self) -> Floats:
        k = self.shape
        return (
            _RAREST_SURVIVAL ** (1 / k) if self.is_weibull else k + np.sqrt(2 * k * _RAREST_SURVIVAL) + _RAREST_SURVIVAL
        )


def best_ages(points: Points) -> Optima:
    model, varied = points.model, points.varied
    life = model.operating.distribution  # type: ignore[union-attr]
    assert isinstance(life, Weibull | Gamma)
    shape = varied.get(_LIFE + "shape", np.full(points.count, life.shape))
    lives = _Lives(isinstance(life, Weibull), shape)
    size = next((name for name in ("mean", "scale") if _LIFE + name in varied), life._stated[1])
    scale = varied.get(_LIFE + size, np.full(points.count, getattr(life, size))) / (lives.mean if size == "mean" else 1)
    failure, reward, pause = points.cost("failure"), points.cost("reward_rate"), model.replacement.mean
    fixed, mean = points.cost("replacement") + points.cost("replacement_rate") * pause, lives.mean * scale

    def cost_rate(failed: Floats | float, uptime: Floats) -> Floats:
        return (fixed + failure * failed - reward * uptime) / (uptime + pause)

    age, converged = _stationary_ages(lives, pause / scale, (fixed + reward * pause) / failure)
    digits = 10.0 ** (11 - np.floor(np.log10(age * scale)))
    limit = np.where(digits >= 1, np.round(age * scale * digits) / digits, age * scale)
    failed, uptime = lives.at(limit / scale)[:2]
    uptime, to_failure = uptime * scale, cost_rate(1.0, mean)
    at_limit = cost_rate(failed, uptime)
    gross = at_limit + 2 * reward * uptime / (uptime + pause)
    pays = at_limit + (LEAST_GAIN + 512 * EPS) * gross < to_failure
    limit, failed, uptime = np.where(pays, limit, np.inf), np.where(pays, failed, 1), np.where(pays, uptime, mean)
    best, share, none = np.where(pays, at_limit, to_failure), uptime / (uptime + pause), np.zeros(points.count)
    gross = best + 2 * reward * share

    repair, wait = model.repair.distribution.mean, model._mean_wait
    repairing = failure + points.cost("repair_rate") * repair + points.cost("delay.cost_rate") * wait
    saving = np.minimum(to_failure, (repairing - reward * mean) / (mean + repair + wait)) - best
    settled = converged & (fixed > 0) & (scale > 0) & (shape >= _LEAST_SHAPE) & (shape <= _MOST_SHAPE)
    if pause:
        # Replacing at once, and so never operating, may be as good.
        settled &= best + 1e-6 * gross < fixed / pause
    saving = np.where(abs(saving) > LEAST_GAIN * gross, saving, 0)
    best = np.where(settled, best, np.nan)
    return Optima(limit, none + 1, best, 256 * EPS * gross, saving, uptime, none, none, failed, uptime + pause, share)


def _stationary_ages(lives: _Lives, pause: Floats, target: Floats) -> tuple[Floats, np.ndarray]:
    """Where hazard × (uptime + pause) − chance of failure meets the target; NaN where it never does.

    Under a rising hazard that side rises too, and its logarithm is near a straight line, which suits Newton's method.
    """
    latest = lives.latest()
    failed, uptime, hazard, _ = lives.at(latest)
    rows = np.flatnonzero((lives.shape > 1) & (hazard * (uptime + pause) - failed > target))
    ages, converged = np.full(len(target), np.nan), np.ones(len(target), bool)
    ages[rows] = np.minimum(lives.mean * (target / (lives.shape - 1)) ** (1 / lives.shape), latest)[rows]
    for _ in range(_MOST_STEPS):
        failed, uptime, hazard, elasticity = _Lives(lives.is_weibull, lives.shape[rows]).at(ages[rows])
        side = hazard * (uptime + pause[rows])
        step = np.log(target[rows] / (side - failed)) * (side - failed) / (elasticity * side)
        ages[rows] = np.minimum(ages[rows] * np.exp(np.clip(step, -3, 3)), latest[rows])
        if not len(rows := rows[~(abs(step) < 1e-8)]):
            break
    converged[rows] = False
    return ages, converged
