"""The fast method: the same answers as the exact engine, with intervals that keep their coverage."""

import math

import pytest
from cases import scenario
from scipy import stats

import wearout as w

COSTS = w.Costs(replacement=100, reward_rate=2, repair_rate=3, failure=1)
FALLING, STATES = w.Geometric(1.2), w.Multistate([0.6, 0.4], [1, 1.5])
OPERATING = {
    "drawn": w.Times(w.Weibull(2, mean=8), FALLING),
    "drawn, states": w.Times(w.Gamma(2.5, mean=8), STATES),
    "extreme, exponential": w.ExtremeShocks(w.Exponential(1), w.Lognormal(1, mean=1), 2, FALLING),
    "extreme, gamma": w.ExtremeShocks(w.Gamma(0.6, mean=1), w.Uniform(0, 2.3), 2, FALLING),
    "extreme, constant": w.ExtremeShocks(w.Constant(0.9), w.Gamma(2, mean=1), 2, FALLING),
    "extreme, uniform": w.ExtremeShocks(w.Uniform(0, 2), w.Exponential(1), 2, FALLING),
    "extreme, states": w.ExtremeShocks(w.Gamma(2, mean=1), stats.expon(), 2, STATES),
    "extreme, Weibull, states": w.ExtremeShocks(w.Weibull(2, mean=1), w.Exponential(1), 2, STATES),
    "cumulative, exponential": w.CumulativeShocks(w.Exponential(1), w.Exponential(2), 12, FALLING),
    "cumulative, constant": w.CumulativeShocks(w.Gamma(2, mean=1), w.Constant(2), 12, STATES),
    "cumulative, gamma": w.CumulativeShocks(w.Exponential(1), w.Gamma(3, mean=2), 12, FALLING),
    "delta, exponential": w.DeltaShocks(w.Exponential(2), 0.8, STATES),
    "delta, gamma": w.DeltaShocks(w.Gamma(2, mean=2), 1, w.QuasiRenewal(1.1)),
}
POLICIES = ["N=4", "T=17,N=4", "T+=17,N=4", "U=5,N=4", "U-=5,N=4", "Ue=5,N=4"]


def fast(model, policy, **arguments):
    model = scenario(model) if isinstance(model, str) else model
    return w.simulate(model, policy, method="fast", **{"cycles": 50_000, "seed": 1} | arguments)


@pytest.mark.parametrize("operating", OPERATING)
def test_it_agrees_with_the_events_alone_and_in_a_grid(operating):
    repair = w.Times(w.Exponential(1.5), w.Multistate([0.5, 0.5], [1, 0.7]))
    delay = w.Delay(w.Exponential(2), probability=0.3, cost_rate=4)
    model = w.Model(OPERATING[operating], repair, w.Uniform(0, 2), costs=COSTS, delay=delay)
    literal = w.simulate_grid(model, POLICIES, cycles=400_000, seed=2)
    for run in [
        *(fast(model, policy) for policy in POLICIES),
        *w.simulate_grid(model, POLICIES, cycles=50_000, seed=3, method="fast").values(),
    ]:
        other = literal[run.policy]
        assert abs(run.cost_rate - other.cost_rate) < 4 * math.hypot(run.stderr, other.stderr), run.policy
        for mean in ("uptime", "downtime", "delay", "failures"):
            stderr = math.hypot(getattr(run, f"{mean}_stderr"), getattr(other, f"{mean}_stderr"))
            assert abs(getattr(run, mean) - getattr(other, mean)) <= 4 * stderr < math.inf, (run.policy, mean)
        assert 0 < run.stderr**2 * run.cycles < other.stderr**2 * other.cycles
        assert (run.method, run.warnings) == ("fast", ())


@pytest.mark.parametrize(
    ("name", "policy"),
    [
        ("quasi-renewal-shock", "T=300,N=7"),
        ("weibull-geometric", "U-=20,N=4"),
        ("alpha-series-shock", "T=1150,N=14"),
    ],
)
def test_the_interval_covers_95_percent_of_1000_seeds(name, policy):
    model = scenario(name)
    truth = w.evaluate(model, policy).cost_rate
    runs = [fast(model, policy, cycles=2000, seed=seed, threads=1) for seed in range(1000)]
    assert 930 <= sum(run.interval[0] <= truth <= run.interval[1] for run in runs) <= 970


@pytest.mark.parametrize(
    ("name", "policy"), [("partial-sum-shock", "N=9"), ("alpha-series-shock", "N=14"), ("multistate-wide", "N=6")]
)
def test_policy_n_is_exact_to_rounding(name, policy):
    run, exact = fast(name, policy), w.evaluate(scenario(name), policy)
    assert abs(run.cost_rate - exact.cost_rate) < run.stderr < 1e-9
    assert abs(run.uptime - exact.uptime) < run.uptime_stderr < 1e-9 * run.uptime
    assert run.warnings == ()


@pytest.mark.parametrize("policy", ["U=60,N=9", "T=1e14,N=9", "T+=1e7,N=8"])
def test_stages_of_astronomically_many_shocks_are_feasible(policy):
    run, exact = fast("partial-sum-shock", policy), w.evaluate(scenario("partial-sum-shock"), policy)
    assert abs(run.uptime - exact.uptime) < 4 * run.uptime_stderr < 0.1 * exact.uptime


def test_huge_numbers_of_gamma_intervals_are_summed_at_once():
    model = w.Model(w.ExtremeShocks(w.Gamma(2.5, mean=1), w.Exponential(1), 60), costs=COSTS)
    run = fast(model, w.Policy("T", math.exp(60), 1))
    assert abs(run.failures + math.expm1(-1)) < 4 * run.failures_stderr < 0.01


@pytest.mark.parametrize("policy", ["T=1e5,N=8", "T+=1e-3,N=8", "U-=1e5,N=8"])
def test_luck_that_explains_every_cycle_seen_does_not_pass_for_exactness(policy):
    run = fast("multistate", policy, cycles=2000)
    assert 0.01 < run.stderr < math.inf


def test_a_heavy_tail_is_harmless_where_its_mean_stands_in_for_it():
    model = w.Model(w.Exponential(5), w.Lognormal(4, mean=2), costs=COSTS)
    run = fast(model, "T=12,N=5")
    assert abs(run.cost_rate - w.evaluate(model, "T=12,N=5").cost_rate) < 4 * run.stderr
    assert run.warnings == ()
    assert "heavy" in fast(model, "Ue=12,N=5").warnings[-1]


def test_an_endless_stage_is_refused_unless_t_ends_it():
    model = w.Model(w.ExtremeShocks(w.Exponential(1), w.Uniform(0, 1), 2), w.Exponential(1), costs=COSTS)
    assert fast(model, "T=1e12").uptime == 1e12
    for policy in ("N=2", "T+=5", "U=5"):
        with pytest.raises(w.WearoutError, match="stage 1 never ends"):
            fast(model, policy)


def test_an_infinite_mean_is_refused():
    with pytest.raises(w.WearoutError, match=r"mean is infinite.*use the method 'events'"):
        fast(w.Model(w.Exponential(1), stats.lomax(0.8), costs=COSTS), "T=3,N=3")


def test_a_precision_is_reached_with_fewer_cycles_and_the_same_bits_on_any_threads():
    one, three = (
        fast("weibull-geometric", "U-=20,N=4", cycles=None, precision=2e-4, threads=count) for count in (1, 3)
    )
    assert one == three
    assert one.interval[1] - one.cost_rate <= 2e-4 * one.cost_rate
    assert w.simulate(scenario("weibull-geometric"), "U-=20,N=4", cycles=10 * one.cycles, seed=1).stderr > one.stderr


def test_rare_stages_are_warned_of_only_if_luck_cannot_account_for_them():
    run = fast(w.Model(w.Exponential(1), w.Exponential(1), costs=COSTS), "T=1000", cycles=5000)
    assert (abs(run.failures - 1000) < 4 * run.failures_stderr, run.warnings) == (True, ())
    assert "rare stages" in fast("partial-sum-shock", "T+=60,N=9").warnings[0]


@pytest.mark.parametrize("policy", ["U-=2.64,N=2", "U-=2.64,N=5"])
def test_an_early_end_that_no_cycle_had_is_doubted_if_it_matters(policy):
    # One repair in 400 passes 2.64, and the repairs are all that is left to chance.
    model = w.Model(w.Exponential(10), w.Lognormal(0.1, mean=2), costs=w.Costs(replacement=500, repair_rate=30))
    exact = w.evaluate(model, policy).cost_rate
    runs = [w.simulate(model, policy, cycles=300, seed=seed, method="fast") for seed in range(10)]
    missed = [run for run in runs if abs(run.cost_rate - exact) > 4 * run.stderr]
    assert missed
    assert all("no cycle reached the limit" in run.warnings[0] for run in missed)
    assert not w.simulate(model, "U-=4,N=2", cycles=300, seed=1, method="fast").warnings


def test_a_last_failure_that_no_cycle_had_is_doubted():
    # One cycle in 200 has two failures, and only those cycles differ in cost or length.
    model = w.Model(w.Exponential(10), costs=w.Costs(replacement=10))
    runs = [w.simulate(model, "T=1,N=2", cycles=200, seed=seed, method="fast") for seed in range(10)]
    unseen = [run for run in runs if run.ended_by["N"] == 0]
    assert unseen
    assert all("no cycle had a failure in stage 2" in run.warnings[0] for run in unseen)
