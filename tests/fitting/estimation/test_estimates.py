import functools
import gc
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wearout
from benchmarks.fit import WEARING, as_frame, covered, draw, observed, truth
from wearout import (
    AlphaSeries,
    Exponential,
    Gamma,
    Geometric,
    Lognormal,
    PartialProduct,
    PartialSum,
    Times,
    WearoutError,
    Weibull,
)
from wearout.fitting._periods import EXACT, LONGER, SHORTER
from wearout.fitting.estimation._candidates import fit_candidate, fitted
from wearout.fitting.estimation._distributions import BASES
from wearout.fitting.estimation._trend_test import _chance_bound, trend_test

TIMES = [1, 2, 3, 4, 4.5, 5, 5.5, 5.7, 6]


@pytest.mark.parametrize(
    ("end", "ratio", "shape", "scale", "log_likelihood"),
    [(None, 1.209216, 5.008832, 1.391902, 5.235177), (6.2, 1.201492, 5.137202, 1.367714, 4.956043)],
)
def test_the_fits_of_surpyval(end, ratio, shape, scale, log_likelihood):
    found = wearout.fit(TIMES, end=end).operating.candidate("geometric", "weibull")
    assert found.parameters == pytest.approx({"ratio": ratio, "shape": shape, "scale": scale}, rel=1e-5)
    assert found.log_likelihood == pytest.approx(log_likelihood, abs=1e-6)
    assert found.aicc == pytest.approx(-2 * log_likelihood + 6 + 24 / 5, abs=1e-5)


def test_the_fit_of_kaminskiy_and_krivtsov():
    result = wearout.fit([3, 6, 11, 5, 16, 9, 19, 22, 37, 23, 31, 45])
    found = result.operating.candidate("geometric", "exponential").parameters
    assert found == {"ratio": pytest.approx(0.8118, abs=1e-4), "mean": pytest.approx(4.781, abs=1e-3)}
    assert "improvement, not wear" in str(result)


def by_scipy(times, periods):
    base, scale = times.distribution, np.exp(times.trend._log_factors(periods.stage.max()))[periods.stage - 1]
    law = {
        "exponential": lambda: stats.expon(scale=base.mean * scale),
        "weibull": lambda: stats.weibull_min(base.shape, scale=base.scale * scale),
        "gamma": lambda: stats.gamma(base.shape, scale=base.scale * scale),
        "lognormal": lambda: stats.lognorm(base.sigma, scale=base.scale * scale),
    }[base.family]()
    parts = {EXACT: law.logpdf, LONGER: law.logsf, SHORTER: law.logcdf}
    return sum(part(periods.length)[periods.known == known].sum() for known, part in parts.items())


def test_every_candidate_is_the_peak_of_the_likelihood_that_scipy_gives():
    gaps = draw(WEARING, np.random.default_rng(1), 5, 7)
    gaps[0, 2] = 0
    periods = observed(gaps, 400)
    assert set(periods.known) == {EXACT, LONGER, SHORTER}
    for trend in ("none", "geometric", "alpha-series", "partial-product", "partial-sum"):
        for base in BASES:
            candidate = fit_candidate(periods, trend, base)
            assert by_scipy(candidate.times, periods) == pytest.approx(candidate.log_likelihood, abs=1e-7)
            likelihood, peak = fitted(candidate)
            for step in 1e-3 * np.vstack([np.eye(len(peak.point)), -np.eye(len(peak.point))]):
                assert by_scipy(likelihood.times(peak.point + step), periods) < candidate.log_likelihood


def test_the_interval_of_an_uncensored_lognormal_is_students():
    gaps = draw(WEARING, np.random.default_rng(2), 1, 8)
    line = stats.linregress(np.arange(8), -np.log(gaps[0]))
    expected = np.exp(stats.t.interval(0.95, 6, line.slope, line.stderr))
    assert fit_candidate(observed(gaps), "geometric", "lognormal").intervals["ratio"] == pytest.approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize(
    "times",
    [
        WEARING,
        Times(Gamma(3, mean=100), AlphaSeries(0.7)),
        Times(Lognormal(0.6, scale=100), PartialProduct(1.02)),
        Times(Weibull(1.5, scale=100), PartialSum(0.5)),
    ],
)
def test_the_truth_is_recovered(times):
    chosen = wearout.fit(as_frame(draw(times, np.random.default_rng(3), 300, 8))).operating.chosen
    assert (chosen.trend, chosen.base) == (times.trend.kind, times.distribution.family)
    for name, (low, high) in chosen.intervals.items():
        assert chosen.parameters[name] == pytest.approx(truth(times, name), abs=4 * (high - low) / 3.92)
        assert high - low < 0.3 * truth(times, name)


@pytest.mark.parametrize(
    ("times", "units", "stages", "until"),
    [(WEARING, 1, 10, math.inf), (Times(Gamma(2, mean=100), AlphaSeries(0.5)), 5, 20, 400)],
)
def test_intervals_cover_at_their_rate(times, units, stages, until):
    random, logs = np.random.default_rng(4), 250
    shares = pd.DataFrame([covered(times, observed(draw(times, random, units, stages), until)) for _ in range(logs)])
    assert shares.mean().tolist() == pytest.approx([0.95] * 3, abs=3.3 * math.sqrt(0.95 * 0.05 / logs))


def test_the_test_keeps_its_level_in_a_censored_fleet_of_unlike_units(monkeypatch):
    monkeypatch.setattr("wearout.fitting.estimation._trend_test._SHUFFLES", (99, 99))
    random, logs = np.random.default_rng(5), 1000
    fleets = (
        draw(Times(Weibull(0.8, scale=100)), random, 6, 60) * random.lognormal(0, 0.7, (6, 1)) for _ in range(logs)
    )
    shown = [trend_test(observed(gaps, 500), "operating").verdict in ("wear", "improvement") for gaps in fleets]
    assert np.mean(shown) == pytest.approx(0.05, abs=3.3 * math.sqrt(0.95 * 0.05 / logs))


def test_the_bound_that_spares_the_shuffles_lies_above_the_exact_chance():
    # Of 100 signs, half are +1; the sum is over a random half of them, so it is hypergeometric.
    signs, drawn = np.repeat([[-1.0, 1.0]], 50, axis=1), np.arange(26, 51)
    bounds = np.array([_chance_bound([(signs, signs / 2)], np.array([2.0 * k - 50])) for k in drawn])
    assert (bounds >= 2 * stats.hypergeom.sf(drawn - 1, 100, 50, 50)).all()
    assert bounds[-1] < 1e-10


def test_a_refused_log_leaves_garbage_collection_as_it_was():
    usual = gc.get_threshold()
    with pytest.raises(WearoutError, match="negative"):
        wearout.fit([3, -1, 2], times="gaps")
    assert gc.get_threshold() == usual


def test_shorter_repairs_are_improvement():
    periods = observed(draw(WEARING, np.random.default_rng(6), 5, 15))
    assert [trend_test(periods, clock).verdict for clock in ("operating", "repair")] == ["wear", "improvement"]


def test_unlike_units_are_not_taken_for_wear():
    random = np.random.default_rng(7)
    gaps = draw(Times(Exponential(100)), random, 40, 200) * np.geomspace(0.2, 5, 40)[:, None]
    frame = as_frame(gaps)[gaps.cumsum(axis=1).ravel() < 1000]
    result = wearout.fit(frame)
    assert result.operating.candidates[0].trend != "none"
    assert result.operating.chosen.trend == "none"
    assert "do not show wear" in str(result)
    assert result.operating.units_p_value < 0.05
    assert wearout.fit(frame, trend="geometric").operating.chosen.trend == "geometric"


def test_long_logs_overflow_nothing():
    gaps = draw(Times(Weibull(2, scale=5), Geometric(1.0005)), np.random.default_rng(8), 1, 3000)
    ranking = wearout.fit(as_frame(gaps), end=gaps.sum() + 1).operating
    assert (ranking.chosen.trend, ranking.chosen.base) == ("geometric", "weibull")
    for each in ranking.candidates:
        assert (each.problem is not None) == each.trend.startswith("partial")
        assert (each.aicc is None and each.parameters == each.intervals == {}) or math.isfinite(each.aicc)


def test_the_gamma_tails_far_out():
    import mpmath

    gamma, z = BASES["gamma"], np.array([7.0])
    with np.errstate(all="ignore"):
        above, below = gamma.log_above(z, 2.5)[0], gamma.log_below(-100 * z, 2.5)[0]
    assert above == pytest.approx(float(mpmath.log(mpmath.gammainc(2.5, 2.5 * mpmath.exp(7), regularized=True))))
    assert below == pytest.approx(float(mpmath.log(mpmath.gammainc(2.5, 0, 2.5 * mpmath.exp(-700), regularized=True))))


def test_no_convergence_is_no_number():
    result = wearout.fit([5.0] * 12, times="gaps")
    weibull = result.operating.candidate("none", "weibull")
    assert (weibull.problem, weibull.log_likelihood, weibull.parameters) == ("did not converge", None, {})
    assert "Only the exponential base converged" in str(result)
    with pytest.raises(WearoutError, match=r"with base weibull: .*did not converge"):
        wearout.fit([5.0] * 12, times="gaps", base="weibull")


def test_a_trend_needs_two_stages():
    frame = pd.DataFrame({"unit": [*"abcdef"] * 2, "age": [3, 5, 4, 8, 6, 2] + [9] * 6, "failed": [1] * 6 + [0] * 6})
    ranking = wearout.fit(frame).operating
    assert ranking.trend_test.verdict == "untestable"
    assert {each.trend for each in ranking.candidates if each.times} == {"none"}


def test_too_little_data():
    with pytest.raises(WearoutError, match="too little data: 4 complete operating times"):
        wearout.fit([3, 1, 4, 2], times="gaps")


@functools.cache
def decided(scale=1, order=1):
    gaps = draw(WEARING, np.random.default_rng(9), 6, 6).round(-1)
    gaps[1, 3] = 0
    log = as_frame((gaps[::order] * scale).cumsum(axis=1)).rename(columns={"gap": "age"})
    return wearout.fit(log, costs=wearout.Costs(replacement=9, failure=1), policy="N", resamples=10, seed=1)


@pytest.mark.parametrize("scale", [1e-6, 3600])
def test_neither_the_time_unit_nor_the_order_of_units_matters(scale):
    one, two = decided(), decided(scale, order=-1)
    assert one.operating.trend_test == two.operating.trend_test
    for a, b in zip(one.operating.candidates, two.operating.candidates, strict=True):
        assert (a.trend, a.base, a.delta) == (b.trend, b.base, pytest.approx(b.delta, abs=1e-6))
        for name, value in a.parameters.items():
            factor = scale if name in ("mean", "scale") else 1
            assert (b.parameters[name], *b.intervals[name]) == pytest.approx(
                factor * np.array([value, *a.intervals[name]]), rel=1e-5
            )
    assert (one.decision.policy, one.decision.n_range) == (two.decision.policy, two.decision.n_range)
    assert one.decision.regret == pytest.approx(two.decision.regret * scale, rel=1e-4)
