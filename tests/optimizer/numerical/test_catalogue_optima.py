"""Optima of the classical models, against published figures and against the built-in model's own searches."""

import math

import numpy as np
import pytest
from cases import scenario

import wearout
from wearout import Costs, Discrete, Exponential, Gamma, Model, Weibull, catalogue

LIFE = Weibull(3, scale=100)


def test_discounted_age_replacement_as_in_the_documentation_of_relife():
    life = wearout.Gompertz(0.00391, scale=1 / 0.0758)
    best = wearout.optimize(catalogue.age(life, 10, 900), "T", discount=0.04)
    assert (best.policy.T, best.cost_rate) == (pytest.approx(20.913163, rel=1e-7), pytest.approx(0.88732227, rel=1e-8))
    assert (best.method, best.discount) == ("exact", 0.04)


def test_greatest_availability_as_in_nakagawa_table_8_5():
    model = catalogue.age(Gamma(300, mean=30), 0, 0, planned_time=1, corrective_time=2)
    best = wearout.optimize(model, "T", objective="availability")
    assert (best.policy.T, best.availability) == (
        pytest.approx(26.72224, abs=6e-6),
        pytest.approx(0.96301144, abs=6e-9),
    )


def test_minimal_repair_as_in_nakagawa_table_4_3():
    best = wearout.optimize(catalogue.minimal_repair(Weibull(2, scale=1), 1, 10, fatal=0.1, corrective=15), "N")
    assert (best.policy.N, best.cost_rate) == (7, pytest.approx(7.8253480, abs=6e-8))


def test_a_discrete_life_is_best_replaced_just_before_a_failure_can_come():
    model = catalogue.block(Discrete(range(1, 8), [0.07, 0.11, 0.12, 0.18, 0.21, 0.20, 0.11]), 3, 9)
    assert wearout.optimize(model, "T=4").cost_rate == pytest.approx(1.9451640, abs=6e-8)
    best, renewals = wearout.optimize(model), 0.07 + (0.11 + 0.07**2) + (0.12 + 2 * 0.07 * 0.11 + 0.07**3)
    assert 4 - 1e-7 < best.policy.T < 4
    assert best.cost_rate == pytest.approx((3 + 9 * renewals) / 4, rel=1e-7)
    assert "jumps to 1.94516 just above" in best.warnings[0]


@pytest.mark.parametrize(
    "life", [LIFE, Weibull(0.8, scale=1e-6), Weibull(1.2, scale=1e9), wearout.Lognormal(0.6, mean=3)]
)
def test_age_replacement_agrees_with_the_built_in_model(life):
    best = wearout.optimize(catalogue.age(life, 1, 6))
    other = wearout.optimize(Model(life, costs=Costs(replacement=1, failure=5)), "T,N=1")
    assert (best.policy.T, best.cost_rate) == pytest.approx((other.policy.limit, other.cost_rate), rel=1e-5)
    assert best.limit_range == pytest.approx(other.limit_range, rel=5e-3)
    assert best.saving == pytest.approx(other.saving_by_limit, rel=1e-6)


@pytest.mark.parametrize("make", [catalogue.block, catalogue.minimal_repair])
def test_what_does_not_wear_is_never_replaced(make):
    best = wearout.optimize(make(Exponential(100), 60, 60))
    assert set(best.policy.values()) == {math.inf}
    assert (best.cost_rate, best.warnings) == (pytest.approx(0.6), ())


def test_two_variables_against_a_grid():
    model = catalogue.inspection(LIFE, 1, 60, 100, 200)
    grid = [{"T": T, "N": N} for T in np.geomspace(3, 40, 14) for N in range(1, 16)]
    best = wearout.optimize(model)
    assert best.policy.N > 1
    assert best.cost_rate <= min(wearout.evaluate(model, policy).cost_rate for policy in grid)


def test_a_horizon_is_best_divided_evenly():
    best = wearout.optimize(catalogue.minimal_repair(LIFE, 60, 400), "T", horizon=5000)
    least, periods = min(((k - 1) * 400 + k * 60 * (50 / k) ** 3, k) for k in range(1, 100))
    assert periods - 1e-4 < 5000 / best.policy.T < periods
    assert best.cost_rate == pytest.approx(least / 5000, rel=1e-8)


def test_a_ranking_has_each_combination_of_variables():
    ranking = wearout.rank(catalogue.minimal_repair(LIFE, 60, 400))
    assert [each.family for each in ranking] == ["N", "T,N", "T"]
    assert ranking["N,T"].policy == ranking.best.policy
    assert ranking.to_dict()["best"]["policy"] == {"T": math.inf, "N": 3}


def test_the_built_in_model_at_its_most_available():
    repair = wearout.Times(Exponential(2), wearout.Geometric(0.8))
    delay = wearout.Delay(Exponential(1), probability=0.5)
    model = Model(LIFE, repair, wearout.Constant(9), costs=Costs(replacement=5), delay=delay)
    results = [wearout.evaluate(model, f"N={n}") for n in range(1, 20)]
    wanted, best = max(results, key=lambda each: each.availability), wearout.optimize(model, objective="availability")
    assert (best.policy, best.objective) == (wanted.policy, "availability")
    assert (best.availability, best.cost_rate) == pytest.approx((wanted.availability, wanted.cost_rate))


def test_the_built_in_model_under_a_discount():
    model = scenario("weibull-geometric")
    rates = [wearout.evaluate(model, f"N={n}", discount=0.004).cost_rate for n in range(1, 20)]
    best = wearout.optimize(model, "N", discount=0.004)
    assert (best.method, best.policy.n, best.cost_rate) == ("exact", 1 + np.argmin(rates), min(rates))
