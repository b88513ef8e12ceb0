"""Cumulative and delta shocks, delays, and U- by expected length, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import wearout as w
from wearout.analytic import passage_values
from wearout.analytic.stages._means import stage_means

COSTS = w.Costs(replacement=300, reward_rate=2, repair_rate=7, failure=11)


def means(operating, stages):
    return stage_means(w.Model(operating, costs=COSTS), "operating", stages)


@pytest.mark.parametrize("damage", [w.Exponential(2), w.Weibull(1, mean=2)], ids=["closed", "numerical"])
def test_exponential_damages_give_a_poisson_number_of_harmless_shocks(damage):
    shocks = w.CumulativeShocks(w.Gamma(1.5, scale=4), damage, 9, w.Geometric(1.25))
    harmless, extra = np.cumsum(4.5 / 1.25 ** np.arange(6)), np.arange(200)
    chances = [
        stats.poisson.pmf(extra, mean) @ special.gammainc(1.5 * (extra + n), 25) for n, mean in enumerate(harmless, 1)
    ]
    exact = w.evaluate(w.Model(shocks, w.Constant(1), costs=COSTS), "T=100,N=6")
    assert (exact.failures, exact.downtime) == pytest.approx((sum(chances), sum(chances[:-1])), rel=1e-10)


@pytest.mark.parametrize(
    ("damage", "threshold", "shocks"),
    [
        (w.Uniform(0, 1), 1, math.e),
        (w.Uniform(0, 1), 2, math.e**2 - math.e),
        (w.Uniform(0, 1), 1e6, 2e6 + 2 / 3),
        (w.Gamma(2, mean=2), 3, 1.5 + 0.75 + math.exp(-6) / 4),
        (w.Gamma(2, mean=2), 1e30, 5e29),
        (w.Constant(0.1), 0.3, 4),
        (w.Lognormal(1, mean=3), 0, 1),
    ],
)
def test_mean_number_of_cumulative_shocks(damage, threshold, shocks):
    assert means(w.CumulativeShocks(w.Exponential(5), damage, threshold), 1) == pytest.approx(5 * shocks, rel=1e-7)


def uniform_count(x):
    """The mean number of uniform numbers from 0 to 1 that it takes to pass x."""
    return sum((k - x) ** k * math.exp(x - k) / math.factorial(k) for k in range(int(x) + 1))


def test_uniform_damages_against_random_thresholds():
    shocks = w.CumulativeShocks(w.Exponential(5), w.Uniform(0, 1), 3, w.Multistate([0.7, 0.3], [1.02, 1.3]))
    uptime = sum(
        stats.binom.pmf(k, n, 0.3) * 5 * uniform_count(3 / 1.02 ** (n - k) / 1.3**k)
        for n in range(30)
        for k in range(n + 1)
    )
    exact = w.evaluate(w.Model(shocks, costs=COSTS), "N=30")
    assert abs(exact.cost_rate - (630 / uptime - 2)) <= exact.error < 1e-7
    assert not exact.warnings


@pytest.mark.parametrize("threshold", [2, 2.01, 5.5])
def test_uniform_damages_on_and_off_their_kinks(threshold):
    shocks, counts = w.CumulativeShocks(w.Exponential(5), w.Uniform(0, 1), threshold), np.arange(1, 60)
    within = [
        sum((-1) ** k * math.comb(n, k) * (threshold - k) ** n for k in range(min(int(threshold), n) + 1))
        / math.factorial(n)
        for n in counts.tolist()
    ]
    failing = stats.poisson.pmf(counts, 8) @ (1 - np.array(within))
    exact = w.evaluate(w.Model(shocks, costs=COSTS), "T=40,N=1")
    assert exact.failures == pytest.approx(failing, rel=1e-9)
    assert not exact.warnings


@pytest.mark.parametrize("policy", ["T=130,N=8", "T+=130,N=50", "U=17,N=50"])
def test_numerical_damages_match_the_closed_form_under_many_states(policy):
    states = w.Multistate([0.2, 0.1, 0.25, 0.25, 0.2], [1.011, 1.006, 1.092, 1.045, 1.344])
    closed, numerical = (
        w.evaluate(
            w.Model(w.CumulativeShocks(w.Gamma(3, mean=10), each, 41, states), w.Exponential(8), costs=COSTS), policy
        )
        for each in (w.Exponential(10), w.Weibull(1, mean=10))
    )
    assert abs(numerical.cost_rate - closed.cost_rate) <= numerical.error + closed.error
    assert not numerical.warnings


def test_a_rough_count_of_very_rare_failures_leaves_the_cost_rate_standing():
    shocks = w.CumulativeShocks(w.Constant(10), w.Weibull(8, mean=10), 58)
    exact = w.evaluate(w.Model(shocks, w.Exponential(8), costs=COSTS), "T=44,N=8")
    assert abs(exact.cost_rate - (300 / 44 - 2)) <= exact.error < 1e-8
    assert all("not in the cost rate" in each for each in exact.warnings)


def test_a_cumulative_threshold_out_of_reach_is_finite_under_a_limit():
    shocks = w.CumulativeShocks(w.Exponential(5), w.Weibull(2, mean=1), 1e-9, w.QuasiRenewal(1e20))
    exact = w.evaluate(w.Model(shocks, costs=COSTS), "T=10,N=30")
    assert (exact.uptime, exact.failures) == pytest.approx((10, 1 - math.exp(-2)), rel=1e-7)


@pytest.mark.parametrize("limit", [2, 3, 6, 20.5])
@pytest.mark.parametrize("interval", [w.Exponential(5), w.Weibull(1, mean=5)], ids=["closed", "numerical"])
def test_poisson_shocks_survive_by_being_spaced_apart(interval, limit):
    def survival(t):
        return math.exp(-t / 5) * sum((max(t - 3 * k, 0) / 5) ** k / math.factorial(k) for k in range(8))

    exact = w.evaluate(w.Model(w.DeltaShocks(interval, 3), costs=COSTS), w.Policy("T", limit, 1))
    uptime = integrate.quad(survival, 0, limit, points=np.arange(0, limit, 3), epsrel=1e-12)[0]
    assert (exact.failures, exact.uptime) == pytest.approx((1 - survival(limit), uptime), rel=1e-6)


def test_delta_stages_lengthen_as_the_threshold_shrinks():
    shocks = w.DeltaShocks(w.Uniform(0, 10), 4, w.Geometric(2))
    assert means(shocks, 3) == pytest.approx([12.5, 25, 50])
    assert w.evaluate(w.Model(shocks, costs=COSTS), "T=1e5,N=3").uptime == pytest.approx(87.5, rel=1e-7)
    overflowing = w.DeltaShocks(w.Gamma(2, mean=3), 4, w.PartialProduct(1.1))
    assert w.evaluate(w.Model(overflowing, costs=COSTS), "N=40").cost_rate == -2


def test_constant_intervals_are_all_deadly_or_all_harmless():
    model = w.Model(w.DeltaShocks(w.Constant(2), 4, w.Geometric(2)), costs=COSTS)
    assert w.evaluate(model, "T=9,N=5").failures == pytest.approx(2)
    with pytest.raises(w.WearoutError, match="no shock can end"):
        w.evaluate(model, "N=3")


@pytest.mark.parametrize(
    ("policy", "repairs"),
    [("N=4", 3), ("T=25,N=4", 2), ("T+=25,N=4", 2), ("U=5,N=4", 2), ("U-=5,N=4", 1), ("Ue=5,N=4", 1), ("N=1", 0)],
)
def test_a_delay_comes_before_each_repair_started(policy, repairs):
    delay = w.Delay(w.Exponential(8), probability=0.25, cost_rate=5)
    prompt, late = (
        w.evaluate(w.Model(w.Constant(10), w.Constant(3), costs=COSTS, delay=each), policy) for each in (None, delay)
    )
    assert (late.delay, late.downtime) == pytest.approx((2 * repairs, prompt.downtime))
    cost = prompt.cost_rate * prompt.cycle_length + 10 * repairs
    assert late.cost_rate == pytest.approx(cost / (prompt.cycle_length + 2 * repairs))


@pytest.mark.parametrize("shape", [0.5, 3])
def test_equal_expected_repairs_meet_one_barrier(shape):
    exact = w.evaluate(w.Model(w.Constant(1), w.Gamma(shape, mean=4), costs=COSTS), "Ue=30,N=12")
    started = 1 + special.gammainc(shape * np.arange(1, 11), 26 * shape / 4).sum()
    truth = (300 + 28 * started + 9 * (1 + started)) / (1 + 5 * started)
    assert abs(exact.cost_rate - truth) <= exact.error < 1e-6 * truth


def test_a_repair_declined_stays_declined_when_later_ones_are_shorter():
    repair = w.Times(w.Exponential(1), w.Explicit([4, 8, 2]))
    exact = w.evaluate(w.Model(w.Constant(1), repair, costs=COSTS), "Ue=11,N=4")
    second = 1 - math.exp(-3 / 4)
    third = integrate.quad(lambda y: math.exp(-y / 4) / 4 * (1 - math.exp((y - 9) / 8)), 0, 3)[0]
    assert exact.downtime == pytest.approx(4 + 8 * second + 2 * third, rel=1e-6)


@pytest.mark.parametrize(
    "operating",
    [
        w.Exponential(20),
        w.ExtremeShocks(w.Exponential(5), w.Uniform(0, 4), 3),
        w.CumulativeShocks(w.Exponential(20), w.Constant(1), 0.5),
        w.DeltaShocks(w.Exponential(20), 1e4),
    ],
)
def test_passage_values_of_a_poisson_process(operating):
    def found(name):
        return passage_values(w.Model(operating, costs=COSTS).operating, "operating", name, [70], 5)[0][0]

    n = np.arange(1, 6)
    done, later = special.gammainc(n, 3.5), special.gammainc(n + 1, 3.5)
    assert found("done") == pytest.approx(done, rel=1e-9)
    assert found("capped") == pytest.approx(20 * done.cumsum(), rel=1e-9)
    assert found("started") == pytest.approx(20 * np.append(1, done[:-1]), rel=1e-9)
    assert found("finished") == pytest.approx(20 * later, rel=1e-9)
