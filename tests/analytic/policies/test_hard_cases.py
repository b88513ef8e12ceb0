import math

import numpy as np
import pytest
from cases import scenario
from scipy import stats

import wearout as w

COSTS = w.Costs(replacement=100, reward_rate=5, repair_rate=8)
UNBEATABLE = w.Model(
    w.ExtremeShocks(w.Exponential(10), w.Uniform(0, 10), 5, w.QuasiRenewal(2)), w.Constant(4), costs=COSTS
)


@pytest.mark.parametrize("policy", ["N=40", "N=10000", "T=180,N=40", "T=180,N=200", "T+=180,N=200"])
def test_overflowing_repairs_cost_the_repair_rate(policy):
    exact = w.evaluate(scenario("partial-product"), policy)
    assert (exact.cost_rate, exact.downtime, exact.availability) == (10, math.inf, 0)
    assert exact.error < 1e-12


def test_a_stage_of_1e28_shocks():
    model = scenario("partial-sum-shock")
    assert w.evaluate(model, "N=9").uptime == pytest.approx(10 * np.exp(0.25 * 2.0 ** np.arange(9)).sum(), rel=1e-12)
    capped, free = w.evaluate(model, "T=60,N=9"), w.evaluate(model, "T=60")
    assert capped.uptime == pytest.approx(60, rel=1e-12)
    assert capped.cost_rate == pytest.approx(free.cost_rate, rel=1e-11)


def test_a_threshold_no_damage_exceeds_is_finite_under_a_limit():
    exact = w.evaluate(UNBEATABLE, "T=30,N=5")
    assert (exact.uptime, exact.failures) == pytest.approx((30, 1 - math.exp(-1.5)), rel=1e-11)


def test_a_stage_that_never_ends_is_harmless_if_never_reached():
    assert w.evaluate(UNBEATABLE, "U=3,N=5").uptime == pytest.approx(20)


@pytest.mark.parametrize(
    ("model", "policy", "words"),
    [
        (UNBEATABLE, "N=2", "no shock can end"),
        (UNBEATABLE, "N=inf", "would be -5"),
        (w.Model(w.Exponential(1), stats.lomax(0.5), costs=COSTS), "T=3,N=2", "would be 8"),
        (UNBEATABLE, "T+=30,N=5", "no shock can end"),
        (UNBEATABLE, "U=5,N=5", "no shock can end"),
        (w.Model(stats.lomax(0.5), costs=COSTS), "N=1", "infinite mean"),
        (scenario("weibull-geometric"), "T=100", "infinitely many failures"),
        (w.Model(w.Exponential(1), costs=COSTS), "U=1", "infinitely many failures"),
        (w.Model(w.Exponential(1), costs=COSTS), "T=0,N=1", "no length"),
        (w.Model(w.Exponential(1), costs=COSTS), "T=1e5", "cap N"),
        (w.Model(w.Exponential(9), w.Times(w.Constant(1), w.PartialProduct(0.999999)), costs=COSTS), "T=1", "cap N"),
        (w.Model(w.Exponential(1e-9), costs=COSTS), "T=1e300,N=3", "write inf"),
    ],
)
def test_refusals(model, policy, words):
    with pytest.raises(w.WearoutError, match=words):
        w.evaluate(model, policy)


@pytest.mark.parametrize("unit", [1, 0.1, 1e-6, 0.7e6])
@pytest.mark.parametrize(
    ("kind", "uptime", "downtime", "failures"), [("T", 3, 3, 3), ("T+", 4, 3, 4), ("U", 4, 3, 4), ("U-", 4, 3, 4)]
)
def test_ties_fall_within_the_limit_in_any_unit(unit, kind, uptime, downtime, failures):
    exact = w.evaluate(w.Model(w.Constant(unit), w.Constant(unit), costs=COSTS), w.Policy(kind, 3 * unit))
    assert (exact.uptime / unit, exact.downtime / unit, exact.failures) == pytest.approx((uptime, downtime, failures))


@pytest.mark.parametrize(("policy", "rate"), [("T=0,N=3", 500), ("T+=0,N=3", 60), ("U=0,N=3", 60), ("U-=0", 60)])
def test_a_limit_of_zero(policy, rate):
    assert w.evaluate(scenario("partial-product"), policy).cost_rate == pytest.approx(rate, rel=1e-14)


def test_200_stages_of_multistate_weibull_times():
    states = w.Multistate([0.4, 0.6], [1.08, 0.9])
    closed, numerical = (
        w.evaluate(w.Model(w.Constant(9), w.Times(repair, states), costs=COSTS), "U-=200,N=200")
        for repair in (w.Exponential(5), w.Weibull(1, mean=5))
    )
    assert abs(numerical.cost_rate - closed.cost_rate) <= numerical.error + closed.error < 1e-6


@pytest.mark.parametrize("policy", ["N=inf", "T=inf"])
def test_never_replacing_is_the_limit_of_policy_n(policy):
    exact = w.evaluate(w.Model(w.Exponential(9), w.Constant(1), costs=COSTS), policy)
    assert (exact.cost_rate, exact.availability, exact.failures) == pytest.approx((-3.7, 0.9, math.inf))


def test_repairs_of_no_length_never_pass_a_limit():
    assert w.evaluate(w.Model(w.Exponential(10), costs=COSTS), "U=0,N=4").failures == 4


@pytest.mark.parametrize("kind", ["T", "T+", "U", "U-"])
@pytest.mark.parametrize("name", ["multistate-wide", "weibull-geometric", "alpha-series-shock"])
def test_a_distant_limit_changes_nothing_at_200_failures(name, kind):
    far, plain = (w.evaluate(scenario(name), policy) for policy in (f"{kind}=1e120,N=200", "N=200"))
    assert (far.uptime, far.downtime, far.failures) == pytest.approx((plain.uptime, plain.downtime, 200), rel=1e-9)
