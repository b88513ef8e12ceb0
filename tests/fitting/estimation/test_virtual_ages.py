import math
import os

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import wearout
from benchmarks._fit_logs import SCALE, SHAPE, STUDIES, counted, fleet, in_windows
from benchmarks.fit import held, logs_for
from wearout import WearoutError


def row_by_row(log, trend, life, q=1, preventive_q=1):
    """The log-likelihood of a log of ages, from SciPy's distribution."""
    total = 0
    for _, rows in log.groupby("unit"):
        time = virtual = 0
        for age, event in zip(rows["age"], rows["event"], strict=True):
            reached = virtual + age - time
            if event != "start":
                total += (life.logpdf if event == "failure" else life.logsf)(reached) - life.logsf(virtual)
            repaired = virtual + q * (age - time) if trend == "kijima-1" else q * reached
            time, virtual = age, {"failure": repaired, "preventive": preventive_q * reached}.get(event, reached)
    return total


@pytest.mark.parametrize(
    ("trend", "base", "make"),
    [
        ("minimal-repair", "weibull", lambda r: in_windows(r, 2).query("unit < 2")),
        ("kijima-1", "weibull", lambda r: fleet(r, 3, 400, q=0.4, every=150, kept=0.4)),
        ("kijima-2", "weibull", lambda r: fleet(r, 3, 400, kijima=2, q=0.6, every=150, kept=0.4)),
        ("kijima-2", "gamma", lambda r: fleet(r, 3, 400, kijima=2, q=0.3)),
    ],
)
def test_the_fit_is_the_peak_of_the_likelihood_that_scipy_gives(trend, base, make):
    log = make(np.random.default_rng(1))
    chosen = wearout.fit(log, trend=trend, base=base).operating.chosen

    def at(shape, scale=None, mean=None, **shares):
        life = stats.weibull_min(shape, scale=scale) if scale else stats.gamma(shape, scale=mean / shape)
        return row_by_row(log, trend, life, **shares)

    assert at(**chosen.parameters) == pytest.approx(chosen.log_likelihood, abs=1e-6)
    for name, value in chosen.parameters.items():
        for moved in (0.995 * value, 1.005 * value):
            if not name.endswith("q") or 0 < moved < 1:
                assert at(**chosen.parameters | {name: moved}) < chosen.log_likelihood


def test_the_power_law_has_crows_estimate():
    ages = np.array([4.3, 10.2, 15.0, 19.3, 24.1, 26.0, 29.7, 31.2])
    shape = len(ages) / np.log(33 / ages).sum()
    found = wearout.fit(ages, end=33).operating.candidate("minimal-repair", "weibull").parameters
    assert found == pytest.approx({"shape": shape, "scale": 33 / len(ages) ** (1 / shape)}, rel=1e-6)


def test_counts_are_poisson():
    log = counted(np.random.default_rng(2))
    before = log.groupby("unit")["age"].shift(fill_value=0)

    def loss(point):
        shape, scale = point
        return -stats.poisson.logpmf(log["count"], (log["age"] / scale) ** shape - (before / scale) ** shape).sum()

    best = optimize.minimize(loss, [SHAPE, SCALE], method="Nelder-Mead", options={"xatol": 1e-6})
    chosen = wearout.fit(log).operating.chosen
    assert (*chosen.parameters.values(), chosen.log_likelihood) == pytest.approx((*best.x, -best.fun), rel=1e-5)


def test_a_count_is_so_many_rows():
    table = pd.DataFrame({"hours": [3, 5, 8, 9, 9], "failed": [1, 1, 1, 1, 0], "count": [2, 3, 1, 4, 7]})
    one, two = wearout.fit(table), wearout.fit(table.loc[table.index.repeat(table["count"]), ["hours", "failed"]])
    assert one.operating.chosen.intervals["shape"] == pytest.approx(two.operating.chosen.intervals["shape"])
    assert one.mean_cumulative.high == pytest.approx(two.mean_cumulative.high)


def test_a_model_that_needs_unseen_failures_is_refused():
    with pytest.raises(WearoutError, match="needs the time of every earlier failure"):
        wearout.fit(in_windows(np.random.default_rng(3), 2), trend="kijima-2")


def test_the_mean_cumulative_function_is_nelsons_with_the_band_of_lawless_and_nadeau():
    log = fleet(np.random.default_rng(4), 12, 200)
    curve = wearout.fit(log).mean_cumulative
    at = int(np.searchsorted(curve.ages, 149.9))
    counts = ((log["event"] == "failure") & (log["age"] <= curve.ages[at])).groupby(log["unit"]).sum()
    factor = math.exp(stats.t.ppf(0.975, 11) * counts.sem() / counts.mean())
    assert (curve.low[at], curve.values[at], curve.high[at]) == pytest.approx(counts.mean() * factor ** np.r_[-1:2])
    shape, scale = wearout.fit(log).operating.candidate("minimal-repair", "weibull").parameters.values()
    assert curve.models["minimal-repair, weibull"] == pytest.approx((np.array(curve.ages) / scale) ** shape)


def assert_covers(name, logs):
    shares = held(STUDIES[name], logs).mean()
    assert shares.tolist() == pytest.approx([0.95] * len(shares), abs=3.3 * math.sqrt(0.95 * 0.05 / logs))


@pytest.mark.parametrize("name", ["minimal repair, windows", "steady rate, no start or end rows"])
def test_intervals_cover_at_their_rate(name):
    assert_covers(name, 100)


@pytest.mark.skipif(not os.environ.get("WEAROUT_STUDIES"), reason="a long study; set WEAROUT_STUDIES=1")
@pytest.mark.parametrize("name", STUDIES)
def test_intervals_cover_under_each_kind_of_observation(name):
    assert_covers(name, logs_for(STUDIES[name]))
