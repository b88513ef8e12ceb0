"""The likelihood of one trend with one base, under every kind of observation.

A period starts at a virtual age v and lasts x, so it uses up D = H(v + x) − H(v) of the base's cumulative hazard. It
has the likelihood h(v + x)·exp(−D) if it ends in a failure, exp(−D) if it has none, 1 − exp(−D) if one lies somewhere
within it, and the Poisson chance of k if k do. Time that was not observed only adds to v.
"""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
from scipy import special

from wearout.fitting._periods import COUNTED, EXACT, FOUND, SERVICED, SHORTER, Floats, Integers, Periods
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._newton import Maximum, NoFit, maximize
from wearout.fitting.estimation._trends import KIJIMA_1, KIJIMA_2, TRENDS, VIRTUAL_AGES, TrendFamily, exp
from wearout.model import Distribution, PartialProduct, Times, WearoutError

Q, PREVENTIVE_Q = "q", "preventive_q"
_STEP = 2e-4
"""Of the differences in the base's form and in each q, in which there are no handy derivatives."""
_FORM_LIMIT = 16.0
_LONG = 20_000

Terms = tuple[Floats, Floats, Floats]


class Likelihood:
    """A point has the location; then the trend's coefficient, each q and the log of the base's form, if any."""

    def __init__(self, periods: Periods, trend: str, base: str, rows: Integers | None = None) -> None:
        """With ``rows``, only those periods count."""
        self.periods, self.base, self.trend = periods, BASES[base], trend
        self.last = max(int(periods.stage.max()), 2)
        self.count = periods.failure_count
        rows = np.arange(len(periods.known)) if rows is None else rows
        rows = rows[periods.length[rows] > 0]
        self.rows = rows[np.argsort(periods.known[rows] != EXACT, kind="stable")]
        known, self._length = periods.known[self.rows], periods.length[self.rows]
        self._exact = int(np.count_nonzero(known == EXACT))
        self._within = np.flatnonzero((known == SHORTER) | (known == FOUND))
        self._counted = np.flatnonzero(known == COUNTED)
        self._copies, self._failures = periods.copies[self.rows], periods.failures[self.rows]
        self._centre = float(np.log(periods.length[periods.ended]).mean())
        self._design, self._offset = self._design_at(periods.stage[self.rows])
        self.linear = len(self._design)
        self.shares = [Q] * (trend in (KIJIMA_1, KIJIMA_2))
        self.shares += [PREVENTIVE_Q] * (trend in VIRTUAL_AGES and periods.count(SERVICED) > 0)
        coefficient = [self.trend_family.parameter] if self.trend_family else []
        self.names = [self.base.size, *coefficient, *self.shares, *filter(None, [self.base.form])]
        self.reach = math.log(10 * max(self.last, 10))
        """A q runs from 0 to 1 as its coordinate, which is nearly its logit, runs from −reach to reach."""
        self.bounds = np.array([self.reach if name in self.shares else math.inf for name in self.names])
        may_be_aged = (periods.age if trend in VIRTUAL_AGES else periods.running)[self.rows] > 0
        self._aged = np.flatnonzero(may_be_aged)
        self._within_from_new = self._within[~may_be_aged[self._within]]
        self._fixed_logs = None if self.shares else self._logs(np.zeros(len(self.names)))

    @property
    def trend_family(self) -> TrendFamily | None:
        """Looked up, not stored, so that a fit can be pickled."""
        return TRENDS.get(self.trend)

    def _design_at(self, stage: np.ndarray) -> tuple[Floats, Floats]:
        if (family := self.trend_family) is None:
            return np.ones((1, len(stage))), np.zeros(len(stage))
        return np.array([np.ones(len(stage)), -family.score(stage, self.last)]), family.offset(stage)

    def form(self, point: Floats) -> float:
        return math.exp(point[-1]) if self.base.form else 1.0

    def location(self, point: Floats, stage: np.ndarray) -> Floats:
        design, offset = self._design_at(stage)
        return self._centre + offset + point[: self.linear] @ design

    def value(self, index: int, coordinate: float) -> float:
        """A parameter as a scenario file has it."""
        if self.names[index] in self.shares:
            return 0.5 + 0.5 * math.tanh(coordinate / 2) / math.tanh(self.reach / 2)
        if index == 1 and self.trend_family:
            return self.trend_family.value(coordinate, self.last)
        return exp(coordinate + (self._centre if index == 0 else 0))

    def share(self, point: Floats, name: str) -> float:
        """The share of its age that a unit keeps at a repair, or at a preventive action."""
        if name in self.shares:
            return self.value(self.names.index(name), point[self.names.index(name)])
        return float(name == PREVENTIVE_Q or self.trend in VIRTUAL_AGES)

    def distribution(self, point: Floats) -> Distribution:
        try:
            return self.base.distribution(self.value(0, point[0]), self.form(point))
        except (WearoutError, OverflowError):
            raise NoFit("its parameters overflow a double") from None

    def times(self, point: Floats) -> Times | None:
        """None for a virtual age, which the built-in model lacks."""
        distribution = self.distribution(point)
        if self.trend in VIRTUAL_AGES:
            return None
        try:
            trend = self.trend_family.make(self.value(1, point[1])) if self.trend_family else None
        except (WearoutError, OverflowError):
            raise NoFit("its parameters overflow a double") from None
        if (
            isinstance(trend, PartialProduct)
            and abs(trend._log_factor(np.array([float(self.last)]))[0] + point[1]) > 1e-3
        ):
            raise NoFit("over so many stages, beta0 is too near 1 for a double")
        return Times(distribution, trend)

    def aicc(self, log_likelihood: float) -> float:
        size = len(self.names)
        return 2 * size * self.count / (self.count - size - 1) - 2 * log_likelihood

    def virtual_ages(self, point: Floats) -> Floats:
        """At the start of every period of the log."""
        periods = self.periods
        if not self.shares:
            return periods.age if self.trend in VIRTUAL_AGES else periods.running
        q = self.share(point, Q)
        kept, gained = self.kept_shares(point)
        return periods.carried(
            kept, gained * periods.elapsed, periods.unseen * np.where(periods.follows_unseen_failure, q, 1)
        )

    def kept_shares(self, point: Floats) -> tuple[Floats, Floats]:
        """What the end of each period leaves of the virtual age at its start, and of its length."""
        otherwise = np.where(self.periods.known == SERVICED, self.share(point, PREVENTIVE_Q), 1.0)
        gained = np.where(self.periods.precedes_repair, self.share(point, Q), otherwise)
        return otherwise if self.trend == KIJIMA_1 else gained, gained

    def _logs(self, point: Floats) -> tuple[Floats, Floats]:
        """Of the virtual age at the end of each period, and at the start of those that may not start new."""
        ages = self.virtual_ages(point)[self.rows]
        return np.log(ages + self._length), np.log(np.maximum(ages[self._aged], 1e-300))

    def _terms(self, point: Floats, logs: dict[bytes, tuple[Floats, Floats]]) -> Terms:
        """Each period's log-likelihood, and its first two derivatives in z. The virtual ages are slow to find and
        depend only on each q, so ``logs`` keeps them for other points."""
        base, form, exact = self.base, self.form(point), self._exact
        location = self._centre + self._offset + point[: self.linear] @ self._design
        if (shares := point[self.linear : self.linear + len(self.shares)].tobytes()) not in logs:
            logs[shares] = self._fixed_logs or self._logs(point)
        ends, starts = logs[shares]
        z, terms = ends - location, np.empty((3, len(ends)))
        terms[:, :exact] = base.density(z[:exact], form)
        terms[0, :exact] -= ends[:exact]
        if exact < len(z):
            terms[:, exact:] = base.above(z[exact:], form)
        if len(starts):
            for row, part in zip(terms, base.above(starts - location[self._aged], form), strict=True):
                row[self._aged] -= part
        if len(rows := self._within):
            used, slope, second = -terms[:, rows]
            odds = 1 / np.expm1(used)
            terms[:, rows] = np.log(-np.expm1(-used)), odds * slope, odds * (second - (1 + odds) * slope**2)
            if len(rows := self._within_from_new):  # Here D itself may underflow.
                terms[:, rows] = base.below(z[rows], form)
        if len(rows := self._counted):
            (used, slope, second), k = -terms[:, rows], self._failures[rows]
            excess = k / used - 1
            log = k * np.log(used) - used - special.gammaln(k + 1)
            terms[:, rows] = log, excess * slope, excess * second - k * (slope / used) ** 2
        return terms[0], terms[1], terms[2]

    def _derivatives(self, point: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Each period's log-likelihood and its gradient, and minus the Hessian of their weighted sum."""
        k, size = self.linear, len(point)
        terms = functools.partial(self._terms, logs={})
        log, slope, second = terms(point)
        scores, curvature = np.empty((size, len(log))), np.empty((size, size))
        scores[:k] = -self._design * slope
        curvature[:k, :k] = -(self._design * (weights * second)) @ self._design.T
        steps, ahead = _STEP * np.eye(size), {}
        for j in range(k, size):
            one_sided = point[j] - _STEP < -self.bounds[j]  # No q is below 0.
            up, other = terms(point + steps[j]), terms(point + steps[j] * (2 if one_sided else -1))
            bend = log - 2 * up[0] + other[0] if one_sided else up[0] - 2 * log + other[0]
            scores[j] = (up[0] - log - bend / 2) / _STEP
            curvature[j, j] = -(weights @ bend) / _STEP**2
            change = up[1] - slope if one_sided else (up[1] - other[1]) / 2
            curvature[j, :k] = curvature[:k, j] = self._design @ (weights * change) / _STEP
            ahead[j] = up[0]
        for i, j in itertools.combinations(ahead, 2):
            both = terms(point + steps[i] + steps[j])[0]
            curvature[i, j] = curvature[j, i] = -(weights @ (both - ahead[i] - ahead[j] + log)) / _STEP**2
        return log, scores, curvature

    def maximize(self, start: Floats, *, weights: Floats | None = None, held: int | None = None) -> Maximum:
        """The maximum, with other weights for the periods than their copies, or with one coordinate held."""
        weight = self._copies if weights is None else weights[self.rows]

        def derivatives(point: Floats) -> tuple[float, Floats, Floats]:
            if self.base.form and abs(point[-1]) > _FORM_LIMIT:
                raise NoFit("did not converge")
            log, scores, curvature = self._derivatives(point, weight)
            return float(weight @ log), scores @ weight, curvature

        # In a long log, a q that is hardly determined would take many slow steps for the last of its digits.
        enough = 1e-3 if self.shares and self.count >= _LONG else -math.inf
        with np.errstate(all="ignore"):
            return maximize(derivatives, start, self.bounds, np.arange(len(start)) >= self.linear, held, enough)

    def best_of(self, starts: list[Floats], *, held: int | None = None) -> Maximum:
        found = []
        for start in starts:
            with contextlib.suppress(NoFit):
                found.append(self.maximize(start, held=held))
        if not found:
            raise NoFit("did not converge")
        return max(found, key=lambda each: round(each.log_likelihood, 7))

    def linearized(self, maximum: Maximum) -> Callable[[Floats], Maximum]:
        """The maximum under other weights, by one Newton step. In a long log, that is all it takes."""
        with np.errstate(all="ignore"):
            log, scores, _ = self._derivatives(maximum.point, self._copies)
        covariance = maximum.covariance(self.bounds)

        def under(weights: Floats) -> Maximum:
            gradient = scores @ (weight := weights[self.rows])
            step = covariance @ gradient
            point = np.clip(maximum.point + step, -self.bounds, self.bounds)
            return Maximum(point, float(weight @ log + gradient @ step / 2), maximum.curvature)

        return under

    def starts(self) -> list[Floats]:
        """Points to search from: several if there is a q, as its likelihood can have more than one peak."""
        failed = self._failures > 0
        if self.trend_family and np.ptp(self._design[1, failed]) == 0:
            raise NoFit("the log lacks the stages that would show this trend")
        points = []
        for place in (-0.6, 0.1, 0.8) if self.shares else (0.0,):
            point = np.zeros(len(self.names))
            point[self.linear : self.linear + len(self.shares)] = place * self.reach
            logs = (self._fixed_logs or self._logs(point))[0] - self._centre - self._offset
            point[: self.linear] = np.linalg.lstsq(self._design[:, failed].T, logs[failed], rcond=None)[0]
            point[0] *= not len(self._aged)
            if len(self._aged):  # The exponential fit.
                spans = np.log(self._length) - self._centre - self._offset - point[: self.linear] @ self._design
                point[0] = special.logsumexp(spans, b=self._copies) - math.log(self._copies @ self._failures)
            else:
                location, form = self.base.guess(logs - point[: self.linear] @ self._design)
                point[0] += location
                if self.base.form:
                    point[-1] = math.log(form)
            points.append(point)
        return points

    def hazard(self, point: Floats, stage: Integers, ages: Floats) -> Floats:
        """The cumulative hazard at these virtual ages."""
        with np.errstate(all="ignore"):
            return -self.base.log_above(np.log(ages) - self.location(point, stage), self.form(point))
