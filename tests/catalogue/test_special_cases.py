"""Formulas against each other, closed forms and the built-in engine, which inverts Laplace transforms instead."""

import math

import numpy as np
import pytest
from scipy import special, stats

import wearout as w
from wearout import catalogue as c
from wearout.analytic import Inaccurate, NoFormula

LIVES = [
    w.Weibull(3, mean=1),
    w.Weibull(0.5, mean=1),
    w.Lognormal(1, mean=1),
    w.Uniform(0.2, 1.8),
    stats.lomax(3, scale=2),
    w.Discrete([0.3, 0.7, 2], [0.3, 0.4, 0.3]),
]
LIFE, REPAIR = LIVES[0], w.Gamma(2, mean=0.4)


def assert_same(first, second, rel=0.0):
    """Within the errors that the two claim, which must themselves be small."""
    value, error = (second.cost_rate, second.error) if isinstance(second, w.Evaluation) else (second, 0)
    assert abs(first.cost_rate - value) <= first.error + error + rel * abs(value)
    assert first.error <= 1e-6 * abs(value)


def wear(life=LIFE, life_ratio=1.1, repair_ratio=0.9, repair=REPAIR):
    return life, life_ratio, repair, repair_ratio, 1, 30, 15


def built_in(life=LIFE, life_ratio=1.1, repair_ratio=0.9, repair=REPAIR):
    times = w.Times(life, w.Geometric(life_ratio)), w.Times(repair, w.Geometric(repair_ratio))
    return w.Model(*times, costs=w.Costs(reward_rate=1, repair_rate=30, replacement=15))


@pytest.mark.parametrize("life", LIVES, ids=lambda each: type(each).__name__)
class TestAnyDistribution:
    def test_age_and_block_are_the_built_in_policy_t(self, life):
        model = w.Model(life, costs=w.Costs(replacement=1, failure=6))
        assert_same(w.evaluate(c.age(life, 1, 7), "T=0.7"), w.evaluate(model, "T=0.7,N=1"))
        assert_same(w.evaluate(c.block(life, 1, 6), "T=2.3"), w.evaluate(model, "T=2.3"))

    def test_damage_is_the_built_in_cumulative_shocks(self, life):
        for interval, damage in (life, REPAIR), (REPAIR, life):
            model = w.Model(w.CumulativeShocks(interval, damage, 2.5), costs=w.Costs(replacement=1, failure=6))
            assert_same(w.evaluate(c.damage(interval, damage, 2.5, 1, 7), "T=1.9"), w.evaluate(model, "T=1.9,N=1"))

    @pytest.mark.parametrize("policy", ["T=1.5", "N=2", "T=1.5,N=3"])
    def test_virtual_age_runs_from_renewal_to_minimal_repair(self, life, policy):
        def at(kijima, q):
            return w.evaluate(c.virtual_age(life, kijima, q, 2, 5, 1), policy)

        renewal = w.Model(life, costs=w.Costs(replacement=5, failure=2))
        if "N" not in policy:
            assert_same(at(2, 0), w.evaluate(renewal, policy))
        if isinstance(life, w.Discrete):
            return
        minimal = w.evaluate(c.minimal_repair(life, 2, 5, last_failure=1), policy)
        assert_same(at(2, 1), minimal)
        for kijima in (1,) if "T" in policy else (1, 2):
            # Just inside the ends, where the general method is at work.
            assert_same(at(kijima, 1 - 1e-12), minimal, rel=1e-10)
            assert_same(at(kijima, 1e-24), at(kijima, 0), rel=1e-10)

    def test_a_fatal_or_last_first_failure_is_age_replacement(self, life):
        for criteria in {}, {"discount": 0.3}, {"horizon": 2.1}:
            expected = w.evaluate(c.age(life, 1, 7), "T=0.7", **criteria)
            assert_same(w.evaluate(c.minimal_repair(life, 3, 1, 1, 7), "T=0.7", **criteria), expected)
            assert_same(w.evaluate(c.minimal_repair(life, 3, 1, last_failure=6), "T=0.7,N=1", **criteria), expected)

    def test_a_horizon_before_t_counts_renewals(self, life):
        block = w.evaluate(c.block(life, 0, 7), "T=2.3")
        assert_same(w.evaluate(c.age(life, 1, 7), "T=9", horizon=2.3), block)

    def test_constant_jobs_are_an_age_limit(self, life):
        for rule, age in ("first", 0.5), ("last", 0.8), ("overtime", 0.6):
            jobs = w.evaluate(c.random_jobs(life, w.Constant(0.2), rule, 1, 7), "T=0.5,N=4")
            assert_same(jobs, w.evaluate(c.age(life, 1, 7), {"T": age}))

    def test_overtime_from_the_start_is_one_job(self, life):
        one_job = w.evaluate(c.random_jobs(LIFE, life, "first", 1, 7), "N=1")
        assert_same(w.evaluate(c.random_jobs(LIFE, life, "overtime", 1, 7), "T=0"), one_job)
        three = w.evaluate(c.random_jobs(LIFE, life, "last", 1, 7), "T=0,N=3")
        assert_same(w.evaluate(c.random_jobs(LIFE, life, "overtime", 1, 7), "T=9,N=3"), three)

    def test_with_no_preventive_repair_or_vacation_it_is_the_built_in_model(self, life):
        expected = w.evaluate(built_in(life), "N=5")
        assert_same(w.evaluate(c.preventive_repair(*wear(life), REPAIR, 3), "N=5"), expected)
        assert_same(w.evaluate(c.vacation(*wear(life), w.Constant(0), False, 3), "N=5"), expected)

    def test_an_exponential_vacation_is_a_delay(self, life):
        model, away = built_in(life), w.Exponential(0.3)
        delayed = w.Model(model.operating, model.repair, costs=model.costs, delay=w.Delay(away, cost_rate=9))
        assert_same(w.evaluate(c.vacation(*wear(life), away, True, 9), "N=5"), w.evaluate(delayed, "N=5"))

    def test_a_discount_near_0_gives_the_long_run(self, life):
        for model in c.age(life, 1, 7, 0.1, 0.3), c.block(life, 1, 7), c.minimal_repair(life, 1, 4, 0.2, 9):
            assert_same(w.evaluate(model, "T=1.5", discount=1e-10), w.evaluate(model, "T=1.5"), rel=1e-9)


@pytest.mark.parametrize("shape", [0.3, 1, 7])
def test_tabulated_sums_match_those_of_the_gamma_family(shape):
    own, tabulated = w.Gamma(shape, scale=1 / shape), stats.gamma(shape, scale=1 / shape)
    for make, policy in [
        (lambda each: c.damage(each, each, 6, 1, 1000), "T=5,N=7,Z=4"),
        (lambda each: c.random_jobs(w.Lognormal(1, mean=3), each, "last", 1, 7), "T=2,N=3"),
    ]:
        assert_same(w.evaluate(make(tabulated), policy), w.evaluate(make(own), policy))
    renewals = special.gammainc(shape * np.arange(1, 999), 12 * shape).sum()
    assert_same(w.evaluate(c.block(own, 1, 7), "T=12"), (1 + 7 * renewals) / 12, rel=1e-13)


def test_a_horizon_with_an_exponential_life():
    # The k-th planned replacement in a row comes at k·T after the start, or after a failure at any time.
    T, horizon = 0.7, 5.0
    planned = sum(math.exp(-k * T) * (1 + horizon - k * T) for k in range(1, 8))
    result = w.evaluate(c.age(w.Exponential(1), 3, 7), {"T": T}, horizon=horizon)
    assert_same(result, (7 * horizon + 3 * planned) / horizon, rel=1e-13)


@pytest.mark.parametrize("T", [0.3, 1e-5])
def test_inspection_of_a_heavy_tail(T):
    inspections = special.zeta(1.5, 1 / T) * T**-1.5
    result = w.evaluate(c.inspection(stats.lomax(1.5), T, 5, 1, 7), {"T": T})
    assert_same(result, (T * inspections + 5 * (T * inspections - 2) + 7) / (T * inspections), rel=1e-13)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_units_do_not_matter(unit):
    def rates(unit):
        life, T = w.Weibull(0.7, mean=unit), 2 * unit
        models = c.block(life, 1, 7), c.virtual_age(life, 1, 0.4, 1, 4), c.random_jobs(life, life, "overtime", 1, 7)
        return [unit * w.evaluate(model, {"T": T}).cost_rate for model in models]

    assert rates(unit) == pytest.approx(rates(1), rel=1e-8)


@pytest.mark.parametrize(
    ("model", "limit"),
    [
        (c.block(LIFE, 1, 7), 7),
        (c.minimal_repair(LIFE, 2, 7), math.inf),
        (c.minimal_repair(w.Gamma(3, scale=4), 2, 7), 0.5),
        (c.minimal_repair(stats.gamma(3, scale=4), 2, 7), 0.5),
        (c.minimal_repair(w.Lognormal(1, mean=1), 2, 7), 0),
        (c.virtual_age(w.Exponential(4), 2, 0.5, 2, 7), 0.5),
        (c.virtual_age(LIFE, 1, 0, 2, 7), 2),
        (c.inspection(LIFE, 1, 5, 1, 7), 5),
        (c.age(stats.lomax(0.5), 1, 7), 0),
    ],
)
def test_never_replacing(model, limit):
    result = w.evaluate(model, "")
    assert result.cost_rate == pytest.approx(limit, rel=1e-7)
    assert result.cycle_length == math.inf
    assert "limit" in result.warnings[0]


@pytest.mark.parametrize("ratios", [(1.1, 0.9), (1, 1), (0.9, 0.9), (0.8, 0.9), (1.1, 1.2), (1.1, 1), (1, 1.1)])
def test_limits_of_wear_are_those_of_the_built_in_model(ratios):
    expected = w.evaluate(built_in(LIFE, *ratios), "N=inf")
    assert_same(w.evaluate(c.preventive_repair(*wear(LIFE, *ratios), REPAIR, 3), ""), expected, rel=1e-12)


def test_what_has_no_formula_says_so():
    with pytest.raises(NoFormula, match=r"second kind.*simulate"):
        w.evaluate(c.virtual_age(LIFE, 2, 0.4, 1, 4), "T=3")
    with pytest.raises(NoFormula, match="does not take a discount"):
        w.evaluate(c.cold_standby(*wear()), "N=3", discount=0.1)
    with pytest.raises(w.WearoutError, match="no value above 2"):
        w.evaluate(c.minimal_repair(LIVES[-1], 1, 4), "T=3")


@pytest.mark.parametrize(
    ("model", "policy", "criteria"),
    [
        (c.age(LIFE, 1, 7), "T=1e-9", {"horizon": 10}),
        (c.damage(LIFE, LIFE, 1e9, 1, 7), "", {}),
        (c.cold_standby(*wear()), "N=1000000", {}),
        (c.block(w.Discrete([1, math.pi, math.e]), 1, 7), "T=1e6", {}),
        (c.block(w.Normal(1, 1e-3), 1, 7), "T=500", {}),
    ],
)
def test_what_is_out_of_reach_is_refused(model, policy, criteria):
    with pytest.raises(Inaccurate, match="simulate instead"):
        w.evaluate(model, policy, **criteria)
