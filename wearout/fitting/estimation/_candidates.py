"""Every trend with every base, ranked; and the one that is chosen."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from wearout.common._arguments import one_of
from wearout.fitting._periods import Floats, Periods
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._intervals import interval, is_quadratic
from wearout.fitting.estimation._likelihood import Likelihood
from wearout.fitting.estimation._newton import Maximum, NoFit
from wearout.fitting.estimation._process import Process
from wearout.fitting.estimation._trend_test import SIGNIFICANCE, TrendTest, trend_test, units_test
from wearout.fitting.estimation._trends import EVERY_TREND, KIJIMA_1, MINIMAL_REPAIR, TRENDS, VIRTUAL_AGES
from wearout.model import Times

FEWEST_FAILURES = 5
"""AICc needs two more failures than a candidate has parameters."""
_CLEAR_LEAD = 5.0
"""In AICc. Where there is no trend, it adds about one false trend in 200 logs to those of the test."""
_SHORT_LIVES = 4
"""With no more failures than this to a life, the test for trend is weak."""
_TIE, _FAR_BEHIND = 2.0, 20.0
_PILOT_ROWS = 3_000
_MOST_DOUBLINGS = 2_100


@dataclass(frozen=True)
class Candidate:
    """One ``trend`` with one ``base``. If it has a ``problem``, it has no numbers."""

    trend: str
    base: str
    problem: str | None = None
    log_likelihood: float | None = None
    aicc: float | None = None
    delta: float | None = None
    """Its AICc above the least."""
    parameters: dict[str, float] = field(default_factory=dict)
    times: Times | None = field(default=None, repr=False)
    """For building a ``Model``; ``None`` for minimal repair and the Kijima models, which are in the catalogue."""
    _fitted: tuple[Likelihood, Maximum] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each parameter."""
        if self._fitted is None:
            return {}
        likelihood, maximum = self._fitted
        contends = (self.delta or 0) < _FAR_BEHIND
        return {name: interval(likelihood, maximum, likelihood.names.index(name), contends) for name in self.parameters}

    def to_dict(self) -> dict[str, Any]:
        names = ("trend", "base", "problem", "log_likelihood", "aicc", "delta", "parameters", "intervals")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class ModelSelection:
    """The fits to the operating times, or to the repair times."""

    candidates: tuple[Candidate, ...] = field(repr=False)
    """By AICc, with those that have a problem last."""
    chosen: Candidate
    reason: str
    trend_test: TrendTest
    units_p_value: float | None
    """Of the test that the units are alike; ``None`` for one unit."""
    _allowed: tuple[Candidate, ...] = field(repr=False, compare=False)

    @property
    def _units_differ(self) -> bool:
        return self.units_p_value is not None and self.units_p_value <= SIGNIFICANCE

    def candidate(self, trend: str, base: str) -> Candidate:
        """One that is not among the ``candidates`` is fitted now."""
        wanted = one_of("trend", trend, EVERY_TREND), one_of("base", base, BASES)
        listed = next((each for each in self.candidates if (each.trend, each.base) == wanted), None)
        return listed or _ranked(fit_candidate(fitted(self.chosen)[0].periods, *wanted), self.candidates[0].aicc or 0)

    def to_dict(self) -> dict[str, Any]:
        return {
            "candidates": [each.to_dict() for each in self.candidates],
            "chosen": self.chosen.to_dict(),
            "reason": self.reason,
            "trend_test": vars(self.trend_test).copy(),
            "units_p_value": self.units_p_value,
        }


def fitted(candidate: Candidate) -> tuple[Likelihood, Maximum]:
    assert candidate._fitted is not None
    return candidate._fitted


def process_of(candidate: Candidate) -> Process:
    likelihood, maximum = fitted(candidate)
    return Process(likelihood, maximum.point)


def fit_candidate(periods: Periods, trend: str, base: str) -> Candidate:
    if problem := _unsuited(periods, trend, base):
        return Candidate(trend, base, problem)
    likelihood = Likelihood(periods, trend, base)
    if likelihood.count < len(likelihood.names) + 2:
        return Candidate(trend, base, "the log has too few failures for so many parameters")
    try:
        maximum = likelihood.best_of(_pilot(likelihood, base) or likelihood.starts())
        times = likelihood.times(maximum.point)
    except NoFit as problem:
        return Candidate(trend, base, str(problem))
    values = [
        (name, likelihood.value(index, float(maximum.point[index]))) for index, name in enumerate(likelihood.names)
    ]
    return Candidate(
        trend,
        base,
        None,
        maximum.log_likelihood,
        likelihood.aicc(maximum.log_likelihood),
        0.0,
        dict(values[1:] + values[:1]),
        times,
        (likelihood, maximum),
    )


def _unsuited(periods: Periods, trend: str, base: str) -> str | None:
    if trend != "none" and not periods.repairable:
        return "no unit is seen after a repair"
    if trend.startswith("partial") and periods.stage.max() > _MOST_DOUBLINGS:
        return "over so many stages, its factors overflow a double"
    if trend in VIRTUAL_AGES and base == "exponential":
        return "an exponential life does not age, so this is the same as no trend"
    if not periods.stages_known and trend not in ("none", MINIMAL_REPAIR, KIJIMA_1):
        return "it needs the time of every earlier failure"
    if periods.hides_history and trend != MINIMAL_REPAIR and (trend, base) != ("none", "exponential"):
        return "it needs the time of every earlier failure"
    return None


def _pilot(likelihood: Likelihood, base: str) -> list[Floats]:
    """In a long log, the fit to a sample of the periods, from which few steps are left."""
    periods = likelihood.periods
    if np.count_nonzero(periods.ended) < 3 * _PILOT_ROWS or not is_quadratic(likelihood):
        return []
    rows = np.sort(np.random.default_rng(0).choice(len(periods.length), _PILOT_ROWS, replace=False))
    sample = Likelihood(periods, likelihood.trend, base, rows)
    try:
        return [sample.best_of(sample.starts()).point]
    except NoFit:
        return []


def _ranked(candidate: Candidate, least: float) -> Candidate:
    return candidate if candidate.aicc is None else replace(candidate, delta=candidate.aicc - least)


def select_model(
    periods: Periods, clock: str, trend: str | None, base: str | None, virtual_ages: bool
) -> ModelSelection:
    """Raises ``NoFit`` if no candidate with the ``trend`` and ``base`` that were asked for has numbers."""
    pairs = [(each, family) for each in TRENDS for family in BASES]
    if virtual_ages:
        # With another base the hazard of an old unit levels off or falls, so that is fitted only on request.
        pairs += [(each, family) for each in VIRTUAL_AGES for family in dict.fromkeys(["weibull", base or "weibull"])]
    every = [fit_candidate(periods, *pair) for pair in pairs]
    least = min((each.aicc for each in every if each.aicc is not None), default=0.0)
    # Rounded, so that candidates with one likelihood keep one order in any unit of time.
    every = sorted(
        (_ranked(each, least) for each in every), key=lambda each: (each.delta is None, round(each.delta or 0, 6))
    )
    asked = [each for each in every if trend in (None, each.trend) and base in (None, each.base)]
    allowed = [each for each in asked if each.problem is None]
    if not allowed:
        raise NoFit(asked[0].problem)
    test = trend_test(periods, clock)
    chosen, reason = allowed[0], "the least AICc" + (" of those asked for" if trend or base else "")
    steady = next((each for each in allowed if each.trend == "none"), None)
    if trend is None and test.verdict in ("none", "untestable") and chosen.trend != "none":
        if steady is None and not periods.hides_history:
            raise NoFit("no trend is shown, and the fit with none did not converge")
        if steady and (clear := _clearly_better(allowed, steady)):
            chosen, reason = (
                clear,
                f"its AICc is {(steady.delta or 0) - (clear.delta or 0):.1f} below any with no trend",
            )
        elif steady:
            chosen, reason = steady, "the least AICc with no trend, as none is shown"
    if not periods.repairable and clock == "operating":
        weibull = next((each for each in allowed if each.base == "weibull"), chosen)
        if weibull is not chosen and (weibull.delta or 0) - (chosen.delta or 0) < _TIE:
            chosen, reason = weibull, f"the standard for life data, and within {_TIE:g} of the least AICc"
    return ModelSelection(tuple(every), chosen, reason, test, _units_p_value(chosen), tuple(allowed))


def _clearly_better(allowed: list[Candidate], steady: Candidate) -> Candidate | None:
    """The test for trend is weak where lives are short. Differences between units can pass for any trend that counts
    failures, so where they show, only minimal repair may stand in for it."""
    periods = fitted(steady)[0].periods
    if periods.failure_count > _SHORT_LIVES * periods.copies[periods.first].sum():
        return None
    differ = (p_value := _units_p_value(steady)) is not None and p_value <= SIGNIFICANCE
    best = next((each for each in allowed if not differ or each.trend == MINIMAL_REPAIR), None)
    return best if best and (steady.delta or 0) - (best.delta or 0) > _CLEAR_LEAD else None


def _units_p_value(candidate: Candidate) -> float | None:
    periods = fitted(candidate)[0].periods
    several = periods.repairable or periods.life[-1] >= periods.units
    return units_test(periods, hazards(candidate)) if several else None


def hazards(candidate: Candidate) -> Floats:
    """The fitted cumulative hazard that each period uses up, which is its expected number of failures."""
    likelihood, maximum = fitted(candidate)
    periods, ages = likelihood.periods, likelihood.virtual_ages(maximum.point)
    start, end = (likelihood.hazard(maximum.point, periods.stage, each) for each in (ages, ages + periods.length))
    return end - start
