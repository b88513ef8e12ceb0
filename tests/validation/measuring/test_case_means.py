import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, stats

import wearout
from wearout.validation import Paths, Symbols, System
from wearout.validation._measuring._case_means import mean_of
from wearout.validation._measuring._distribution_functions import at_one_limit, period_within, total_within
from wearout.validation._measuring._sample_paths import NoExactMean

UP, DOWN, CHANCES = np.array([3.1, 10.7]), np.array([1.3, 6.2]), np.array([0.3, 0.7])
MODEL = wearout.Model(
    wearout.Times(wearout.Discrete(UP, CHANCES), wearout.Geometric(1.2)),
    wearout.Times(wearout.Discrete(DOWN, CHANCES), wearout.Geometric(0.8)),
    wearout.Constant(2),
    costs=wearout.Costs(replacement=1),
)
DEPENDENT = replace(MODEL, operating=wearout.Times(wearout.Exponential(9), wearout.Multistate([0.5, 0.5], [1, 2])))


def over_every_path(variable, s):
    """The mean by brute force, with neither engine."""
    picks = np.array(list(itertools.product([0, 1], repeat=10)))
    stages = np.arange(5)
    drawn = SimpleNamespace(
        operating=UP[picks[:, :5]] / 1.2**stages,
        repair=DOWN[picks[:, 5:]] / 0.8**stages,
        shocks=None,
        replacement=np.full(len(picks), 2.0),
    )
    return CHANCES[picks].prod(axis=1) @ variable(Paths(drawn)._at(s))


@pytest.mark.parametrize("limit", [2.0, 8.5, 14.0, 19.0, 99.0])
@pytest.mark.parametrize(
    ("clock", "variable"),
    [
        ("operating", lambda w, T: np.minimum(w.L(3), T) + w.Z),
        ("operating", lambda w, T: (w.L(w.failures + 1) + w.M(w.failures)) * (w.L(3) > T)),
        ("operating", lambda w, T: w.X(2) * (w.L(2) <= T)),
        ("operating", lambda w, T: w.L(3) * (w.L(3) > T)),
        ("operating", lambda w, T: 1.0 * ((w.L(3) <= T) & (w.L(4) > T))),
        ("repair", lambda w, U: w.M(2) * (w.M(3) <= U)),
        ("repair", lambda w, U: (w.L(w.repairs + 1) + w.M(w.repairs)) * (w.M(2) > U)),
    ],
)
def test_a_mean_by_cases_is_the_sum_over_every_path(clock, variable, limit):
    s = Symbols(System("two values", MODEL), limit, 3)
    mean = mean_of(lambda w: variable(w, limit), s, clock)
    assert mean == pytest.approx(over_every_path(lambda w: variable(w, limit), s), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize(
    ("model", "variable"),
    [
        (MODEL, lambda w: w.X(1) ** 2),
        (MODEL, lambda w: w.X(1) * w.X(2)),
        (MODEL, lambda w: w.X(2) <= 14),
        (MODEL, lambda w: (w.Y(2) > 6) & (w.Y(2) < 9)),
        (MODEL, lambda w: w.X(1) * (w.L(3) <= 14)),
        (MODEL, lambda w: w.shocks(1)),
        (DEPENDENT, lambda w: w.X(3) * (w.L(1) <= 14)),
    ],
)
def test_no_mean_is_given_where_the_cases_do_not_settle_it(model, variable):
    with pytest.raises(NoExactMean):
        mean_of(variable, Symbols(System("m", model), 14.0, 3), "operating")


def test_distribution_functions_at_any_argument():
    periods = wearout.Times(wearout.Gamma(2, scale=5))
    for n, limit in itertools.product((1, 3, 20), (0.01, 4.2, 31.0, 222.0)):
        assert at_one_limit(total_within, periods, "operating", n, limit) == pytest.approx(
            stats.gamma(2 * n, scale=5).cdf(limit), abs=1e-7
        )
    beyond = integrate.quad(
        lambda t: 1 - at_one_limit(period_within, DEPENDENT.operating, "operating", 3, t), 0, np.inf
    )[0]
    assert beyond == pytest.approx(9 * 0.75**2)
