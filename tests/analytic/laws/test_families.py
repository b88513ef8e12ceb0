"""Tables of values against exact enumeration, and the normal and Gompertz families against SciPy's."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import wearout as w

COSTS = w.Costs(replacement=500, reward_rate=2, repair_rate=5, failure=40)
CHANCES = [0.2, 0.5, 0.3]


def enumerated(values, factor, kind, limit, n):
    """The mean total of the watched periods and the mean number of failures, in exact fractions."""
    mean, total, failures = sum(Fraction(str(p)) * v for p, v in zip(CHANCES, values, strict=True)), 0, 0
    for picks in itertools.product(range(3), repeat=n - kind.startswith("U")):
        clock, count = 0, int(kind.startswith("U"))
        for stage, pick in enumerate(picks):
            period = values[pick] * factor**stage
            if clock + {"T+": 0, "Ue": mean * factor**stage}.get(kind, period) > limit:
                clock = limit if kind in ("T", "U") else clock
                break
            clock, count = clock + period, count + 1
        chance = math.prod(CHANCES[pick] for pick in picks)
        total, failures = total + chance * clock, failures + chance * count
    return total, failures


@pytest.mark.parametrize("factor", [Fraction(1), Fraction(1, 2), Fraction(11, 10)])
@pytest.mark.parametrize("kind", ["T", "T+", "U", "U-", "Ue"])
def test_tables_of_values(kind, factor):
    on_repairs = kind.startswith("U")
    values = [0 if on_repairs else 1, 2, 5]
    periods = w.Times(w.Discrete(values, CHANCES), w.QuasiRenewal(float(factor)))
    model = w.Model(*[w.Exponential(9)] * on_repairs, periods, replacement=w.Constant(1), costs=COSTS)
    for limit in (0, 2, 4.5, 7):
        found, run = (
            w.evaluate(model, w.Policy(kind, limit, 5)),
            w.simulate(model, w.Policy(kind, limit, 5), cycles=4000, seed=2),
        )
        total, failures = enumerated(values, factor, kind, Fraction(limit), 5)
        assert (found.downtime if on_repairs else found.uptime, found.failures) == pytest.approx(
            (total, failures), rel=1e-11
        )
        assert abs(run.cost_rate - found.cost_rate) <= 4.5 * run.stderr + 1e-12


@pytest.mark.parametrize("threshold", [0, 2, 6.5, 40, 2000])
def test_tables_of_cumulative_damages(threshold):
    shocks = np.zeros(2006)
    for room in range(int(threshold) + 1):
        shocks[room] = (1 + 0.2 * shocks[room - 2] + 0.1 * shocks[room - 5]) / 0.3
    model = w.Model(
        w.CumulativeShocks(w.Exponential(1), w.Discrete([0, 2, 5], [0.7, 0.2, 0.1]), threshold), costs=COSTS
    )
    assert w.evaluate(model, "N=1").uptime == pytest.approx(shocks[int(threshold)], rel=1e-9)


def test_a_table_of_delta_intervals():
    # A first interval of 1 is fatal; so is one of 1 after a single interval of 3, at exactly T.
    model = w.Model(w.DeltaShocks(w.Discrete([1, 3], [0.4, 0.6]), 1), costs=COSTS)
    assert w.evaluate(model, "T=4,N=1").failures == pytest.approx(0.4 + 0.6 * 0.4, rel=1e-10)


def test_the_best_age_lies_just_below_a_value():
    model = w.Model(w.Discrete([10, 30, 31], [0.05, 0.5, 0.45]), costs=w.Costs(replacement=1, failure=5))
    best = w.optimize(model, "T,N=1")
    assert 29.999 < best.policy.limit < 30
    assert best.cost_rate == pytest.approx(1.25 / 29, rel=1e-6)


@pytest.mark.parametrize(
    ("own", "twin"),
    [
        (w.Normal(8, 8), stats.truncnorm(-1, math.inf, 8, 8)),
        (w.Normal(16, 1), stats.truncnorm(-16, math.inf, 16, 1)),
        (w.Gompertz(0.05, scale=4), stats.gompertz(0.05, scale=4)),
    ],
)
def test_normal_and_gompertz_match_scipy(own, twin):
    for make in (lambda each: w.Times(each, w.Geometric(1.1)), lambda each: w.DeltaShocks(each, 15)):
        found, expected = (w.evaluate(w.Model(make(each), costs=COSTS), "T=40,N=4") for each in (own, twin))
        assert found.cost_rate == pytest.approx(expected.cost_rate, rel=1e-7)


def test_the_cut_of_a_normal_is_reported_where_it_matters():
    wide, narrow = (w.Model(w.Normal(10, sd), costs=COSTS) for sd in (10, 1))
    for said in (w.evaluate(wide, "N=1"), w.simulate(wide, "N=1", cycles=500, seed=1), w.optimize(wide, "T,N=1")):
        assert "cut off at 0, which removes 16% of it and raises its mean to 12.876" in " ".join(str(said).split())
    assert not w.evaluate(narrow, "N=1").warnings


def test_the_error_covers_sums_too_many_to_list():
    values, limit, n = np.array([1, math.pi, 5]), 50, 18

    def sums(stages):
        totals, chances = np.zeros(1), np.ones(1)
        for stage in stages:
            totals, chances = np.add.outer(totals, values / 1.01**stage).ravel(), np.outer(chances, CHANCES).ravel()
        return np.sort(totals), chances[totals.argsort()]

    failures = 0
    for count in range(1, n + 1):
        (even, first), (odd, second) = sums(range(0, count, 2)), sums(range(1, count, 2))
        failures += first @ np.append(0, second.cumsum())[odd.searchsorted(limit - even)]
    model = w.Model(w.Times(w.Discrete(values, CHANCES), w.Geometric(1.01)), costs=w.Costs(replacement=0, failure=1))
    found = w.evaluate(model, w.Policy("T", limit, n))
    assert abs(found.failures - failures) / found.uptime <= found.error < 1e-4
