"""Every trend with every base, ranked; and the one that is chosen."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from wearout.common._arguments import one_of
from wearout.fitting._periods import Floats, Periods
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._intervals import interval
from wearout.fitting.estimation._likelihood import Likelihood, Maximum, NoFit
from wearout.fitting.estimation._trend_test import TrendTest, trend_test, units_differ
from wearout.fitting.estimation._trends import TRENDS
from wearout.model import Times

FEWEST_PERIODS = 5
"""AICc needs two more periods than a candidate has parameters."""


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
    """For building a ``Model``."""
    _fitted: tuple[Likelihood, Maximum] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each parameter."""
        if self._fitted is None:
            return {}
        likelihood, maximum = self._fitted
        return {name: interval(likelihood, maximum, likelihood.names.index(name)) for name in self.parameters}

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

    def candidate(self, trend: str, base: str) -> Candidate:
        wanted = one_of("trend", trend, TRENDS), one_of("base", base, BASES)
        return next(each for each in self.candidates if (each.trend, each.base) == wanted)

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


def fit_candidate(periods: Periods, trend: str, base: str) -> Candidate:
    likelihood = Likelihood(periods, trend, base)
    try:
        maximum = likelihood.maximize(likelihood.guess())
        times = likelihood.times(maximum.point)
    except NoFit as problem:
        return Candidate(trend, base, str(problem))
    values = [
        (name, likelihood.value(index, float(maximum.point[index]))) for index, name in enumerate(likelihood.names)
    ]
    parameters = dict(values[1:] + values[:1])
    return Candidate(
        trend,
        base,
        None,
        maximum.log_likelihood,
        likelihood.aicc(maximum.log_likelihood),
        0.0,
        parameters,
        times,
        (likelihood, maximum),
    )


def select_model(periods: Periods, clock: str, trend: str | None, base: str | None) -> ModelSelection:
    """Raises ``NoFit`` if no candidate with the ``trend`` and ``base`` that were asked for has numbers."""
    every = [fit_candidate(periods, each, family) for each in TRENDS for family in BASES]
    least = min((each.aicc for each in every if each.aicc is not None), default=0.0)
    every = [each if each.aicc is None else replace(each, delta=each.aicc - least) for each in every]
    # Rounded, so that candidates with one likelihood keep one order in any unit of time.
    every.sort(key=lambda each: (each.delta is None, round(each.delta or 0, 6)))
    asked = [each for each in every if trend in (None, each.trend) and base in (None, each.base)]
    allowed = [each for each in asked if each.problem is None]
    if not allowed:
        raise NoFit(asked[0].problem)
    test = trend_test(periods, clock)
    chosen, reason = allowed[0], "the least AICc" + (" of those asked for" if trend or base else "")
    if trend is None and test.verdict in ("none", "untestable") and chosen.trend != "none":
        steady = [each for each in allowed if each.trend == "none"]
        if not steady:
            raise NoFit("no trend is shown, and the fit with none did not converge")
        chosen, reason = steady[0], "the least AICc with no trend, as none is shown"
    return ModelSelection(tuple(every), chosen, reason, test, units_differ(periods, hazards(chosen)), tuple(allowed))


def hazards(candidate: Candidate) -> Floats:
    """The fitted cumulative hazard of each period, which is exponential with mean 1 if the fit is right."""
    likelihood, maximum = fitted(candidate)
    z = np.log(likelihood.periods.length) - likelihood.location(maximum.point, likelihood.periods.stage)
    with np.errstate(all="ignore"):
        return -likelihood.base.log_above(z, likelihood.form(maximum.point))
