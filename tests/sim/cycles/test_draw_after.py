"""``draw_after`` adds an exponential variate to the cumulative hazard. Here mpmath takes it out again."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import wearout as w

DRAWS = 40


@w.cycle
def survivor(c, life, age):
    c.up(c.draw_after(life, age))


def draws(life, age, count=DRAWS):
    events = w.trace(survivor(life, age), "", cycles=count, seed=1)
    return events["duration"][events["event"] == "up"].to_numpy()


def gamma(shape, scale=1):
    return lambda x: mp.gammainc(shape, x / scale, mp.inf, regularized=True)


CASES = {
    "weibull": (w.Weibull(3, scale=100), lambda x: mp.exp(-((x / 100) ** 3)), [0, 50, 1000, 5000]),
    "falling weibull": (w.Weibull(0.5, scale=2), lambda x: mp.exp(-mp.sqrt(x / 2)), [0, 1e-9, 1e10]),
    "gompertz": (w.Gompertz(0.004, scale=13), lambda x: mp.exp(-0.004 * mp.expm1(x / 13)), [0, 80, 200]),
    "uniform": (w.Uniform(2, 5), lambda x: min((5 - x) / 3, 1), [0, 3, 4.999]),
    "gamma": (w.Gamma(2.5, scale=10), gamma(2.5, 10), [0, 30, 6900, 7400, 1e6]),
    "singular gamma": (w.Gamma(0.1, scale=1), gamma(0.1), [0, 1e-20, 2, 2000]),
    "narrow gamma": (w.Gamma(300, mean=30), gamma(300, mp.mpf(1) / 10), [0, 30, 50, 500]),
    "lognormal": (w.Lognormal(0.5, scale=9), lambda x: mp.ncdf(-2 * mp.log(x / 9)), [0, 10, 1e4, 1e20]),
    "normal": (w.Normal(10, 8), lambda x: mp.ncdf((10 - x) / 8), [0, 20, 500, 5000]),
    "lomax": (stats.lomax(3, scale=5), lambda x: (1 + x / 5) ** -3, [0, 7, 1e30]),
    "fisk": (stats.fisk(4, scale=7), lambda x: 1 / (1 + (x / 7) ** 4), [0, 7, 300, 1e9]),
    "mielke, with no sf of its own": (stats.mielke(2, 4), lambda x: 1 - x**2 / mp.sqrt(1 + x**4), [0, 20, 1e6]),
    "shifted": (stats.weibull_min(2, loc=5), lambda x: mp.exp(-(max(x - 5, 0) ** 2)), [0, 6, 100]),
    "beta": (stats.beta(2, 3), lambda x: mp.betainc(3, 2, 0, 1 - x, regularized=True), [0, 0.5, 0.9999]),
    "triangle": (stats.triang(0.5, scale=2), lambda x: 1 - x * x / 2 if x < 1 else (2 - x) ** 2 / 2, [0, 0.9, 1.9]),
}


@pytest.mark.parametrize(("life", "survival", "ages"), CASES.values(), ids=CASES)
def test_the_hazard_added_is_the_exponential_variate_however_far_out(life, survival, ages):
    variates = draws(w.Exponential(1), 0)
    for age in ages:
        with mp.workdps(60):
            added = [float(mp.log(survival(mp.mpf(age)) / survival(mp.mpf(x)))) for x in draws(life, age)]
        assert added == pytest.approx(variates, abs=1e-7), age


def test_the_variates_are_exponential():
    assert stats.kstest(draws(w.Exponential(2), 7, 10_000), stats.expon(7, 2).cdf).pvalue > 1e-3


def test_a_listed_value_at_the_age_has_been_passed():
    values = draws(w.Discrete([1, 2, 3, 4], [0.4, 0.3, 0.2, 0.1]), 2, 6000)
    assert set(values) == {3, 4} and abs(np.mean(values == 4) - 1 / 3) < 4 * (2 / 9 / 6000) ** 0.5
    assert set(draws(w.Constant(5), 4.9)) == {5} and set(draws(w.Discrete([0, 1]), -1)) == {0, 1}


@pytest.mark.parametrize(
    ("life", "age"), [(w.Constant(5), 5), (w.Discrete([1, 2]), 3), (w.Uniform(0, 2), 2), (stats.beta(2, 3), 1)]
)
def test_an_age_that_nothing_exceeds_is_refused(life, age):
    with pytest.raises(w.WearoutError, match="never exceeds"):
        draws(life, age)


def test_an_age_past_the_table_is_refused():
    with pytest.raises(w.WearoutError, match="cannot be computed"):
        draws(w.Gamma(2.5, scale=1), 1e15)
