"""Curves on which a search could be fooled, each with an optimum known by other means."""

import math

import numpy as np
import pytest
from cases import scenario
from scipy import optimize, stats

import wearout
from wearout import (
    Constant,
    Costs,
    Explicit,
    Exponential,
    ExtremeShocks,
    Gamma,
    Geometric,
    Lognormal,
    Model,
    Multistate,
    PartialProduct,
    Policy,
    Times,
    Uniform,
    WearoutError,
    Weibull,
)
from wearout.analytic import curve
from wearout.analytic.numerics._work_limits import Budget
from wearout.analytic.stages import _means

INF = math.inf


def slow_wear(ratio):
    costs = Costs(replacement=9000, reward_rate=10, repair_rate=30)
    return Model(Times(Exponential(50), Geometric(ratio)), Exponential(5), costs=costs)


@pytest.mark.parametrize("ratio", [1.02, 1.001, 1.00001, 1.0000012])
def test_a_flat_curve_with_a_distant_optimum(ratio):
    n = np.arange(1, 20_001)
    up, down = 50 * np.cumsum(ratio ** (1.0 - n)), 5 * (n - 1)
    costs = (9000 + 30 * down - 10 * up) / (up + down)
    best = wearout.optimize(slow_wear(ratio))
    near = n[costs <= costs.min() + 0.01 * abs(costs.min())]
    assert best.policy.n == costs.argmin() + 1
    assert best.n_range == (near[0], min(near[-1], 10_000))
    assert best.n_range_is_open == (near[-1] > 10_000)


def test_an_optimum_beyond_the_largest_n_is_refused_and_located():
    with pytest.raises(WearoutError, match=r"best N is near 9\.\de\+04"):
        wearout.optimize(slow_wear(1 + 1e-8))


def test_a_dip_beyond_the_largest_n_is_not_taken_for_never():
    # Up to N=10,000 the curve stays above its limit, 0.1, but it falls below it later.
    model = Model(
        Times(Exponential(1), Geometric(1 + 1e-7)), Exponential(1), costs=Costs(replacement=5000, repair_rate=0.1)
    )
    assert wearout.evaluate(model, "N=10000").cost_rate > 0.1
    with pytest.raises(WearoutError, match="at most 10,000"):
        wearout.optimize(model)


@pytest.mark.parametrize(("late", "n"), [(3, 2), (9, 6)])
def test_two_dips_in_n(late, n):
    operating = Times(Exponential(10), Explicit([1, 1, 0.01, 0.01, 0.01, late, 0.01]))
    best = wearout.optimize(Model(operating, costs=Costs(replacement=10, failure=100)))
    assert (best.policy.n, best.warnings) == (n, ())


@pytest.mark.parametrize(("failure", "age"), [(3, 9), (60, 1)])
def test_two_dips_in_t(failure, age):
    """A fifth of the units fail between ages 1 and 2, and the rest between 9 and 10."""
    life = stats.rv_histogram(([1, 0, 4], [1, 2, 9, 10]), density=False)()
    best = wearout.optimize(Model(life, costs=Costs(replacement=1, failure=failure)), "T,N=1")
    assert best.policy.limit == pytest.approx(age, rel=1e-7)
    assert best.cost_rate == pytest.approx(1 if age == 1 else (1 + failure / 5) / 7.5, rel=1e-7)


def test_a_dip_that_running_to_failure_beats():
    life = Lognormal(0.8, scale=1)
    model = Model(life, costs=Costs(replacement=1, failure=4))
    costs = curve(model, "T", np.geomspace(0.1, 100, 200), 1).cost_rate[:, 0]
    assert np.any((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:]))
    best = wearout.optimize(model, "T,N=1")
    assert (best.policy.limit, best.cost_rate) == (INF, pytest.approx(5 / life.mean))


def test_a_gain_within_the_error_is_no_gain():
    model = Model(Weibull(1.05, scale=1), costs=Costs(replacement=1, failure=4))
    assert wearout.optimize(model, "T,N=1").policy.limit == INF


def test_a_nearly_free_replacement_comes_very_early():
    model = Model(ExtremeShocks(Weibull(2, scale=1), Constant(1), 0), costs=Costs(replacement=1e-10, failure=1))
    best = wearout.optimize(model, "T,N=1")
    assert (best.policy.limit, best.cost_rate) == pytest.approx((1e-5, 2e-5), rel=1e-5)


def test_a_free_instant_replacement():
    def free(life):
        return wearout.optimize(Model(life, costs=Costs(replacement=0, failure=1)), "T,N=1")

    with pytest.raises(WearoutError, match="keeps falling as T nears 0"):
        free(Weibull(2, scale=1))
    assert free(Exponential(1)).policy.limit == INF
    safe = free(Uniform(1, 3))
    assert safe.cost_rate == 0 < safe.policy.limit <= 1


def test_the_optimum_just_short_of_a_step():
    operating = Times(Constant(8), Geometric(2))
    best = wearout.optimize(Model(operating, Constant(1), costs=Costs(replacement=100, failure=20)), "T,N")
    assert 14 * (1 - 1e-8) < best.policy.limit < 14
    assert best.cost_rate == pytest.approx(140 / 16, rel=1e-8)
    assert "jumps" in best.warnings[0]
    assert Policy.parse(best._written()) == best.policy


def test_the_best_of_many_teeth():
    n = np.arange(1, 200)
    up, down = np.cumsum(1.003 ** (1.0 - n)), 0.1 * (n - 1)
    teeth = (30 + 2 * (n - 1) + 5 * down) / (up + down)
    model = Model(
        Times(Constant(1), Geometric(1.003)), Constant(0.1), costs=Costs(replacement=30, failure=2, repair_rate=5)
    )
    best = wearout.optimize(model, "T,N")
    assert (best.policy.limit, best.cost_rate) == pytest.approx((up[teeth.argmin()], teeth.min()), rel=1e-7)


def test_the_optimum_at_a_kink():
    best = wearout.optimize(Model(Uniform(7, 9), costs=Costs(replacement=1, failure=50)), "T,N=1")
    assert (best.policy.limit, best.cost_rate) == (7, pytest.approx(1 / 7))


@pytest.mark.parametrize("family", ["T,N", "T,N=1", "T"])
def test_not_operating_at_all(family):
    model = Model(Exponential(1), Exponential(1), Constant(10), costs=Costs(replacement=1, failure=100))
    best = wearout.optimize(model, family)
    assert (best.policy.limit, best.cost_rate, best.availability) == (0, pytest.approx(0.1), 0)


def test_never_repairing_is_u_zero_or_more_simply_n_one():
    model = Model(Exponential(10), Exponential(5), costs=Costs(replacement=1, repair_rate=100))
    assert wearout.optimize(model, "U").policy == Policy("U", 0)
    assert wearout.optimize(model, "U,N").policy == Policy("U", INF, 1)


def test_of_equal_policies_the_simplest_wins():
    model = Model(Exponential(10), costs=Costs(replacement=0, failure=5))
    for family in ("N", "T,N", "T+,N", "U,N"):
        best = wearout.optimize(model, family)
        assert (best.policy.limit, best.policy.n, best.cost_rate) == (INF, INF, pytest.approx(0.5))


def test_a_cap_that_adds_nothing():
    best = wearout.optimize(scenario("quasi-renewal-shock"), "U-,N")
    alone = wearout.optimize(scenario("quasi-renewal-shock"), "U-")
    assert best.policy.n == INF
    assert (best.policy.limit, best.cost_rate) == pytest.approx((alone.policy.limit, alone.cost_rate), rel=1e-6)


@pytest.mark.parametrize("family", ["N", "T,N", "U,N"])
def test_overflowing_repairs_whose_rate_is_the_cheapest(family):
    repair = Times(Exponential(5), PartialProduct(0.5))
    best = wearout.optimize(Model(Exponential(10), repair, costs=Costs(replacement=500, repair_rate=2)), family)
    assert (best.policy.limit, best.policy.n, best.cost_rate, best.availability) == (INF, INF, 2, 0)


def test_a_list_of_factors_that_ends():
    model = Model(Times(Exponential(10), Explicit([1, 1, 1])), costs=Costs(replacement=100))
    for family in ("N", "T,N", "T=50,N"):
        best = wearout.optimize(model, family)
        assert best.policy.n == 3
        assert "last that the listed factors allow" in best.warnings[0]
    with pytest.raises(WearoutError, match="search 'T,N'"):
        wearout.optimize(model, "T")


def test_a_stage_that_never_ends():
    shocks = ExtremeShocks(Exponential(1), Uniform(0, 10), 6, Geometric(0.5))
    model = Model(shocks, Exponential(1), costs=Costs(replacement=100, reward_rate=3))
    for family, n in (("N", INF), ("T,N", INF), ("T,N=2", 2)):
        best = wearout.optimize(model, family)
        assert (best.policy.limit, best.policy.n, best.cost_rate) == (INF, n, -3)


def test_a_life_with_no_mean():
    best = wearout.optimize(Model(stats.lomax(0.9), costs=Costs(replacement=1, failure=5)), "T,N=1")
    assert (best.policy.limit, best.cost_rate) == (INF, 0)


def test_no_cap_where_failures_accumulate():
    with pytest.raises(WearoutError, match="infinitely many failures"):
        wearout.optimize(scenario("weibull-geometric"), "T")


def test_no_cap_where_repairs_outgrow_their_rarity():
    repair = Times(Exponential(1), PartialProduct(0.99))
    model = Model(Exponential(10), repair, costs=Costs(replacement=100, repair_rate=50))
    # Under any T the mean downtime is infinite, so no T improves on never replacing.
    best = wearout.optimize(model, "T")
    assert (best.policy.limit, best.cost_rate) == (INF, 50)


def test_a_limit_alone_below_the_point_where_failures_accumulate():
    model = Model(Times(Constant(8), Geometric(2)), Constant(1), costs=Costs(replacement=100, failure=20))
    assert wearout.optimize(model, "T").cost_rate == pytest.approx(140 / 16, rel=1e-8)


def test_a_limit_that_selects_endless_lucky_runs_is_refused():
    # Repairs mostly shrink, but their mean grows. A limit on them keeps just the lucky cycles, for ever.
    repair = Times(Exponential(5), Multistate([0.8, 0.2], [2, 0.2]))
    model = Model(Exponential(10), repair, costs=Costs(replacement=100, repair_rate=20, failure=5))
    with pytest.raises(WearoutError, match=r"falls towards 0\.5 as N grows"):
        wearout.optimize(model, "U=30,N")


def test_an_unknown_limit_is_a_warning_beside_a_finite_optimum():
    shocks = ExtremeShocks(Exponential(5), stats.lomax(3), 1, Geometric(0.99))
    model = Model(shocks, Times(Exponential(5), Geometric(0.7)), costs=Costs(replacement=500, repair_rate=50))
    best = wearout.optimize(model)
    assert best.policy.n == curve(model, "N", INF, 50).cost_rate.argmin() + 1
    assert "never replacing was left out" in best.warnings[0]


class TestFloor:
    AGE = Model(Gamma(3, mean=10), None, Constant(1), costs=Costs(replacement=1, failure=30))

    def test_it_binds_a_limit_exactly(self):
        age = optimize.brentq(lambda t: wearout.evaluate(self.AGE, Policy("T", t, 1)).availability - 0.85, 1, 50)
        best = wearout.optimize(self.AGE, "T,N=1", min_availability=0.85)
        assert best.policy.limit == pytest.approx(age, rel=1e-7)
        assert wearout.evaluate(self.AGE, best.policy).availability >= 0.85

    def test_it_makes_a_cheap_endless_repair_give_way(self):
        model = Model(Exponential(10), Times(Exponential(1), Geometric(0.98)), costs=Costs(replacement=900))
        plain = curve(model, "N", INF, 500)
        assert wearout.optimize(model).policy.n == INF
        for floor in plain.availability[[20, 63, 64, 200]]:
            assert wearout.optimize(model, min_availability=floor).policy.n == np.sum(plain.availability >= floor)

    def test_it_is_met_only_by_one_distant_n(self):
        model = Model(
            Times(Exponential(10), Geometric(1.001)), Exponential(1), Constant(50), costs=Costs(replacement=1)
        )
        share = curve(model, "N", INF, 2000).availability
        assert wearout.optimize(model, min_availability=share.max()).policy.n == share.argmax() + 1 > 200

    def test_it_is_met_only_in_a_narrow_window_of_limits(self):
        model = Model(Weibull(4, mean=10), Exponential(20), Constant(1), costs=Costs(replacement=100))
        limits = np.linspace(3, 9, 3000)
        share = curve(model, "T", limits, 2).availability[:, -1]
        floor = share.max() - 1e-6
        best = wearout.optimize(model, "T,N=2", min_availability=floor)
        assert best.policy.limit == pytest.approx(limits[share >= floor][-1], abs=0.003)

    def test_one_that_nothing_meets(self):
        with pytest.raises(WearoutError, match=r"highest found is 0\.9091"):
            wearout.optimize(self.AGE, "T,N=1", min_availability=0.95)

    @pytest.mark.parametrize("floor", [95, -0.1, math.nan, "0.9", True])
    def test_one_that_is_no_fraction(self, floor):
        with pytest.raises(WearoutError, match="min_availability"):
            wearout.optimize(self.AGE, min_availability=floor)


def vast_repairs():
    """Shocks come every 10, so a limit caps the failures. Each further one brings a far longer repair."""
    shocks = wearout.CumulativeShocks(Constant(10), Exponential(10), 19.4, PartialProduct(1.0726))
    repair = Times(Exponential(8), PartialProduct(0.99))
    return Model(shocks, repair, Constant(5), costs=Costs(replacement=993, reward_rate=3.25, repair_rate=28.9))


def test_a_limit_is_not_lost_for_sharing_a_curve_with_a_larger_one():
    limits = [79, 85, 95, 125, 185]
    alone = [wearout.evaluate(vast_repairs(), Policy("T", limit, 40)).cost_rate for limit in limits]
    assert curve(vast_repairs(), "T", limits, 40).cost_rate[:, -1] == pytest.approx(alone, rel=1e-8)


def test_the_edge_of_a_shared_curve_is_not_taken_for_the_optimum():
    steps = [wearout.evaluate(vast_repairs(), Policy("T", limit - 1e-7)) for limit in range(10, 190, 10)]
    least = min(steps, key=lambda each: each.cost_rate)
    best = wearout.optimize(vast_repairs(), "T")
    assert (best.policy.limit, best.cost_rate) == pytest.approx((least.policy.limit, least.cost_rate), rel=1e-7)
    assert "do not round" in best.warnings[0]


def test_early_stages_count_though_late_means_are_out_of_reach(monkeypatch):
    def first_grid_only(stage, stages, spacing, budget):
        return average(stage, stages, spacing, budget if spacing in (None, _means.FIRST_SPACING) else Budget(0))

    average = _means._log_means_over_states
    monkeypatch.setattr(_means, "_log_means_over_states", first_grid_only)
    monkeypatch.setattr(_means, "_MOST_EXACT_STATES", 2000)
    shocks = wearout.DeltaShocks(Gamma(0.23, mean=10), 6.9, Multistate([0.5, 0.5], [0.9, 0.99]))
    model = Model(shocks, Exponential(8), costs=Costs(replacement=2050, reward_rate=1.22, repair_rate=2.23))
    long = curve(model, "N", INF, 300, strict=False)
    assert np.isnan(long.cost_rate[-1])
    assert long.cost_rate[:10] == pytest.approx(curve(model, "N", INF, 10).cost_rate, rel=1e-12)


def test_a_shallow_dip_is_found_though_the_far_stages_are_beyond_the_work_limit():
    shocks = ExtremeShocks(Constant(10), Weibull(4.38, mean=10), 6.41, Multistate([0.79, 0.21], [1.453, 1.252]))
    costs = Costs(replacement=3030, reward_rate=5.17, repair_rate=4.89, failure=470)
    delay = wearout.Delay(Exponential(5), probability=0.606, cost_rate=24.3)
    model = Model(shocks, Times(Exponential(8), Geometric(1.0959)), Constant(5), costs=costs, delay=delay)
    assert wearout.optimize(model).policy.n == curve(model, "N", INF, 90).cost_rate.argmin() + 1 == 52


def test_a_search_past_its_work_limit_is_refused(monkeypatch):
    monkeypatch.setattr("wearout.analytic.numerics._work_limits._SEARCH_WORK", 1e5)
    with pytest.raises(WearoutError, match=r"work limit \(the best so far is near T=\d"):
        wearout.optimize(scenario("weibull-geometric"), "T,N")
    assert wearout.evaluate(scenario("weibull-geometric"), "T=247.838,N=5").cost_rate == pytest.approx(7.908851)


def test_a_hurried_search_finds_the_same_optimum(monkeypatch):
    model = Model(Times(Uniform(5, 60), Geometric(1.2)), Exponential(4), costs=Costs(replacement=300, failure=200))
    patient = wearout.optimize(model, "T,N")
    monkeypatch.setattr("wearout.analytic.numerics._work_limits._COSTLY_SEARCH_WORK", 0)
    monkeypatch.setattr("wearout.analytic.numerics._work_limits._REDUCED_WORK", 0)
    hurried = wearout.optimize(model, "T,N")
    assert patient.policy.limit < INF
    assert hurried.cost_rate == pytest.approx(patient.cost_rate, rel=1e-6)
