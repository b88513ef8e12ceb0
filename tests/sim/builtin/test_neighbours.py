"""Cumulative and delta shocks, delays and the policy Ue, against closed forms."""

import math

import pytest
from matplotlib.figure import Figure
from scipy import stats

import wearout as w

COSTS = w.Costs(replacement=100, reward_rate=2, repair_rate=3, failure=1)


def run(model, policy, cycles=50_000):
    return w.simulate(model, policy, cycles=cycles, seed=1)


def assert_means(result, **expected):
    for name, value in expected.items():
        stderr = result.stderr if name == "cost_rate" else getattr(result, f"{name}_stderr")
        assert abs(getattr(result, name) - value) <= 4 * stderr + 1e-12 * abs(value) < math.inf, name
    assert result.warnings == ()


def test_exponential_damage_accumulates_as_a_poisson_count():
    shocks = w.CumulativeShocks(w.Gamma(2, mean=3), w.Exponential(2), 10, w.QuasiRenewal(0.5))
    assert_means(run(w.Model(shocks, costs=COSTS), "N=3"), uptime=3 * (3 + (10 + 5 + 2.5) / 2))


def test_total_damage_equal_to_the_threshold_does_no_harm():
    result = run(w.Model(w.CumulativeShocks(w.Constant(1), w.Constant(0.1), 0.3), costs=COSTS), "N=2", cycles=5)
    assert (result.uptime, result.stderr) == (8, 0)


def test_delta_stages_follow_walds_identity():
    shocks = w.DeltaShocks(w.Exponential(4), 1, w.QuasiRenewal(2))
    assert_means(run(w.Model(shocks, costs=COSTS), "N=3"), uptime=sum(4 / -math.expm1(-d / 4) for d in (1, 2, 4)))


def test_an_interval_equal_to_delta_is_fatal():
    shocks = w.DeltaShocks(w.Constant(0.3), 0.1, w.Explicit([3, 2, 3]))
    result = run(w.Model(shocks, costs=COSTS), "T=3,N=3", cycles=5)
    assert (result.failures, result.uptime, result.stderr) == (1, 3, 0)


@pytest.mark.parametrize("wait", [w.Exponential(6), stats.expon(scale=6)], ids=["built-in", "scipy"])
def test_a_delay_lengthens_the_cycle_and_has_its_own_price(wait):
    delay = w.Delay(wait, probability=0.3, cost_rate=12)
    result = run(w.Model(w.Exponential(10), w.Exponential(2), costs=COSTS, delay=delay), "N=4")
    rate = (104 - 80 + 18 + 12 * 5.4) / 51.4
    assert_means(result, delay=5.4, downtime=6, cycle_length=51.4, cost_rate=rate)
    assert result.events == 8 * result.cycles


@pytest.mark.parametrize(("policy", "waits"), [("U=2", 3), ("U=0", 1), ("U-=2", 2), ("Ue=2", 2), ("Ue=0.9", 0)])
def test_a_wait_comes_before_each_repair_that_is_started(policy, waits):
    model = w.Model(w.Constant(1), w.Constant(1), costs=COSTS, delay=w.Delay(w.Constant(5)))
    result = run(model, policy, cycles=4)
    assert (result.delay, result.delay_stderr, result.stderr) == (5 * waits, 0, 0)


def test_ue_judges_by_the_mean_and_finishes_what_it_starts():
    # Repair n + 1 starts if the first n took at most 9 − 2, so the repairs number one more than a Poisson count.
    result = run(w.Model(w.Constant(1), w.Exponential(2), costs=COSTS), "Ue=9")
    assert_means(result, failures=2 + 7 / 2, downtime=2 + 7)


def test_ue_knows_the_state():
    repair = w.Times(w.Exponential(1), w.Multistate([0.7, 0.3], [0.5, 0.1]))
    assert_means(run(w.Model(w.Constant(1), repair, costs=COSTS), "Ue=2,N=2"), failures=1.7, downtime=1.4)


def test_a_repair_that_ue_always_declines_leaves_no_doubt():
    result = run(w.Model(w.Constant(1), stats.lomax(0.8), costs=COSTS), "Ue=100,N=5")
    assert (result.failures, result.stderr, result.warnings) == (1, 0, ())
    growing = w.Times(w.Exponential(1), w.PartialProduct(0.5))
    assert run(w.Model(w.Exponential(1), growing, costs=COSTS), "Ue=10,N=40").warnings == ()


@pytest.mark.parametrize(
    ("shocks", "words"),
    [
        (w.DeltaShocks(w.Uniform(1, 2), 0.5), "never ends, as no interval"),
        (w.DeltaShocks(w.Exponential(1), 1e-12), "needs about 1e.12 shocks"),
        (w.CumulativeShocks(w.Exponential(1), w.Constant(0), 1), "never ends, as the damage"),
        (w.CumulativeShocks(w.Exponential(1), w.Uniform(0, 2), 1e13), "needs about 1e.13 shocks"),
    ],
)
def test_endless_stages_are_refused_unless_t_ends_them(shocks, words):
    model = w.Model(shocks, costs=COSTS)
    with pytest.raises(w.WearoutError, match=words):
        run(model, "N=2")
    assert run(model, "T=10,N=2", cycles=100).cost_rate == 8


@pytest.mark.parametrize(
    ("delay", "words"),
    [(w.Delay(w.Constant(1e9), probability=1e-9), "delays are too rare"), (w.Delay(stats.lomax(1.5)), "heavy")],
)
def test_doubtful_delays_are_warned_of(delay, words):
    assert words in run(w.Model(w.Exponential(1), costs=COSTS, delay=delay), "N=3").warnings[0]


def test_delays_are_traced_and_drawn():
    delay = w.Delay(w.Exponential(6), probability=0.5)
    model = w.Model(w.DeltaShocks(w.Exponential(4), 2), w.Exponential(2), costs=COSTS, delay=delay)
    events, result = w.trace(model, "U=5,N=6", cycles=20, seed=1), run(model, "U=5,N=6", cycles=20)
    waits = events[events["event"] == "delay"]
    assert waits["duration"].sum() == pytest.approx(20 * result.delay)
    assert set(events["event"][waits.index + 1]) == {"repair"}
    assert events["time"].iloc[-1] == pytest.approx(20 * result.cycle_length)
    assert events["damage"].isna().all()
    ax = w.plot.timeline(events, ax=Figure().subplots())
    assert {bars.get_label(): len(bars) for bars in ax.containers}["delay"] == len(waits)


@pytest.mark.parametrize("cycles", [1, 40])
def test_a_long_sum_of_equal_damages_still_ties(cycles):
    shocks = w.CumulativeShocks(w.Constant(0.1), w.Constant(0.1), 100_000)
    assert run(w.Model(shocks, costs=COSTS), "N=1", cycles).events == cycles * (1_000_001 + 1)
