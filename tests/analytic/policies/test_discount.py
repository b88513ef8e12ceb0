from dataclasses import replace

import pytest
from cases import scenario

import wearout as w
from wearout.analytic import NoFormula

WIDE = scenario("multistate-wide")
BY_STATE = w.Model(
    WIDE.operating,
    WIDE.repair,
    w.Uniform(1, 9),
    costs=replace(WIDE.costs, reward_rate=[40, 10], repair_rate=[5, 45], failure=20),
    delay=w.Delay(w.Discrete([1, 7]), probability=0.4, cost_rate=9),
)
NAMES = "weibull-geometric", "alpha-series-shock", "partial-sum-shock", "quasi-renewal-shock", "partial-product"


@pytest.mark.parametrize("model", [BY_STATE, *map(scenario, NAMES)], ids=["by-state", *NAMES])
def test_policy_n_against_simulation_and_the_long_run(model):
    plain = w.evaluate(model, "N=5")
    assert w.evaluate(model, "N=5", discount=1e-9 / plain.cycle_length).cost_rate == pytest.approx(
        plain.cost_rate, 1e-7
    )
    discount = 1.5 / plain.cycle_length
    exact, run = (
        w.evaluate(model, "N=5", discount=discount),
        w.simulate(model, "N=5", discount=discount, cycles=10**5, seed=1),
    )
    assert abs(run.cost_rate - exact.cost_rate) < 4 * run.stderr < abs(exact.cost_rate - plain.cost_rate)
    assert exact.availability == plain.availability


def test_one_failure_is_age_replacement_with_no_age():
    life = w.Weibull(0.7, mean=10)
    model = w.Model(life, None, w.Constant(2), costs=w.Costs(replacement=3, failure=4))
    expected = w.evaluate(w.catalogue.age(life, 0, 7, 0, 2), "", discount=0.1).cost_rate
    assert w.evaluate(model, "N=1", discount=0.1).cost_rate == pytest.approx(expected, rel=1e-10)


def test_a_grid_and_never_replacing():
    model = w.Model(w.Exponential(10), costs=w.Costs(replacement=3, failure=4))
    rates = w.evaluate_grid(model, ["N=2", "N=inf"], discount=0.1)
    # Each failure halves the discount factor.
    assert [each.cost_rate for each in rates.values()] == pytest.approx([0.4 + 0.1 * 3 / 3, 0.4], rel=1e-10)


def test_other_criteria_are_refused():
    for policy, criteria in ("T=9,N=2", {"discount": 0.1}), ("N=2", {"horizon": 9}):
        with pytest.raises(NoFormula, match="simulate"):
            w.evaluate(WIDE, policy, **criteria)
