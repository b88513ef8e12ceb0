"""The likelihood of one trend with one base, and Newton's method for its maximum."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.fitting._periods import EXACT, LONGER, SHORTER, Floats, Periods
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._trends import TRENDS, TrendFamily, exp
from wearout.model import PartialProduct, Times, WearoutError

_STEP = 2e-4
"""Of the differences in the base's form, as the incomplete gamma function has no handy derivative in its shape."""
_MOST_STEPS = 60
_FORM_LIMIT = 16.0


class NoFit(Exception):
    """Why a candidate has no numbers."""


@dataclass(frozen=True)
class Maximum:
    point: Floats
    """The location; then the trend's coefficient, and the logarithm of the base's form, if there are such."""
    log_likelihood: float
    curvature: Floats


class Likelihood:
    def __init__(self, periods: Periods, trend: str, base: str) -> None:
        self.periods, self.base, self._trend = periods, BASES[base], trend
        self.last = max(int(periods.stage.max()), 2)
        self._order = np.argsort(periods.known, kind="stable")
        exact, longer = periods.count(EXACT), periods.count(LONGER)
        self._rows = {EXACT: slice(exact), LONGER: slice(exact, exact + longer), SHORTER: slice(exact + longer, None)}
        logs, stage = np.log(periods.length[self._order]), periods.stage[self._order]
        self._centre = float(logs[:exact].mean())
        self._jacobian = np.where(periods.known[self._order] == EXACT, logs, 0.0)
        self._design, offset = self._design_at(stage)
        self._logs = logs - self._centre - offset
        self.linear = len(self._design)
        self.names = [
            self.base.size,
            *([self.trend_family.parameter] if self.trend_family else []),
            *filter(None, [self.base.form]),
        ]
        self.count = len(logs) - longer

    @property
    def trend_family(self) -> TrendFamily | None:
        """Looked up, not stored, so that a fit can be pickled."""
        return TRENDS[self._trend]

    def _design_at(self, stage: np.ndarray) -> tuple[Floats, Floats]:
        if self.trend_family is None:
            return np.ones((1, len(stage))), np.zeros(len(stage))
        return np.array([np.ones(len(stage)), -self.trend_family.score(stage, self.last)]), self.trend_family.offset(
            stage
        )

    def form(self, point: Floats) -> float:
        return math.exp(point[-1]) if self.base.form else 1.0

    def location(self, point: Floats, stage: np.ndarray) -> Floats:
        design, offset = self._design_at(stage)
        return self._centre + offset + point[: self.linear] @ design

    def value(self, index: int, coordinate: float) -> float:
        """A parameter as a scenario file has it."""
        if index == 1 and self.trend_family:
            return self.trend_family.value(coordinate, self.last)
        return exp(coordinate + (self._centre if index == 0 else 0))

    def times(self, point: Floats) -> Times:
        try:
            trend = self.trend_family.make(self.value(1, point[1])) if self.trend_family else None
            times = Times(self.base.distribution(self.value(0, point[0]), self.form(point)), trend)
        except (WearoutError, OverflowError):
            raise NoFit("its parameters overflow a double") from None
        if (
            isinstance(trend, PartialProduct)
            and abs(trend._log_factor(np.array([float(self.last)]))[0] + point[1]) > 1e-3
        ):
            raise NoFit("over so many stages, beta0 is too near 1 for a double")
        return times

    def aicc(self, log_likelihood: float) -> float:
        size = len(self.names)
        return 2 * size * self.count / (self.count - size - 1) - 2 * log_likelihood

    def guess(self) -> Floats:
        exact = self._rows[EXACT]
        if self.trend_family and np.ptp(self._design[1, exact]) == 0:
            raise NoFit("the log lacks the stages that would show this trend")
        slopes = np.linalg.lstsq(self._design[:, exact].T, self._logs[exact], rcond=None)[0]
        location, form = self.base.guess(self._logs - slopes @ self._design)
        slopes[0] += location
        return np.append(slopes, [math.log(form)] if self.base.form else [])

    def _terms(self, z: Floats, form: float) -> tuple[Floats, Floats, Floats]:
        """Each period's log-likelihood, and its first two derivatives in z."""
        log, slope, second = self.base.density(z, form)
        for known, sign, tail in ((LONGER, -1, self.base.log_above), (SHORTER, 1, self.base.log_below)):
            rows = self._rows[known]
            if len(part := z[rows]):
                chance = tail(part, form)
                ratio = sign * np.exp(log[rows] - chance)
                second[rows] = np.where(ratio == 0, 0, np.minimum(ratio * (slope[rows] - ratio), 0))
                log[rows], slope[rows] = chance, ratio
        return log, slope, second

    def _derivatives(self, point: Floats, weights: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its gradient and minus its Hessian."""
        k, form = self.linear, self.form(point)
        z = self._logs - point[:k] @ self._design
        log, slope, second = self._terms(z, form)
        gradient, curvature = np.empty(len(point)), np.empty((len(point), len(point)))
        gradient[:k] = -self._design @ (weights * slope)
        curvature[:k, :k] = -(self._design * (weights * second)) @ self._design.T
        if self.base.form:
            up, down = (self._terms(z, form * math.exp(step)) for step in (_STEP, -_STEP))
            gradient[k] = weights @ (up[0] - down[0]) / (2 * _STEP)
            curvature[k, k] = weights @ (2 * log - up[0] - down[0]) / _STEP**2
            curvature[k, :k] = curvature[:k, k] = self._design @ (weights * (up[1] - down[1])) / (2 * _STEP)
        return float(weights @ (log - self._jacobian)), gradient, curvature

    def maximize(self, start: Floats, *, weights: Floats | None = None, held: int | None = None) -> Maximum:
        """The maximum, with the periods weighted, or with one coordinate held where it starts."""
        weights = np.ones(len(self._logs)) if weights is None else weights[self._order]
        free = np.array([index for index in range(len(start)) if index != held], dtype=np.intp)
        with np.errstate(all="ignore"):
            point = start
            log_likelihood, gradient, curvature = self._derivatives(point, weights)
            for _ in range(_MOST_STEPS):
                if not (math.isfinite(log_likelihood) and np.isfinite(curvature).all()):
                    break
                step = np.zeros(len(point))
                step[free], concave = _ascent(gradient[free], curvature[free][:, free])
                gain = float(gradient @ step)
                # A likelihood that only levels off also has a small gain, but its steps stay long.
                if concave and gain < 1e-8 and (np.abs(step) < 1e-4 * (1 + np.abs(point))).all():
                    return Maximum(point + step, log_likelihood + gain / 2, curvature)
                if self.base.form:
                    step /= max(1.0, abs(step[-1]))
                for _ in range(30):
                    trial = self._derivatives(point + step, weights)
                    if trial[0] >= log_likelihood - 1e-13 * abs(log_likelihood) and np.isfinite(trial[2]).all():
                        break
                    step /= 2
                else:
                    break
                point, (log_likelihood, gradient, curvature) = point + step, trial
                if self.base.form and abs(point[-1]) > _FORM_LIMIT:
                    break
        raise NoFit("did not converge")


def _ascent(gradient: Floats, curvature: Floats) -> tuple[Floats, bool]:
    """Newton's step, turned uphill where the surface is not concave; and whether it is."""
    scale = np.sqrt(np.abs(curvature.diagonal())) + 1e-100
    values, vectors = np.linalg.eigh(curvature / scale / scale[:, None])
    step = vectors @ (vectors.T @ (gradient / scale) / np.maximum(np.abs(values), 1e-12)) / scale
    return step, bool((values > 1e-12).all())
