"""Estimates against reference values, the coverage of their intervals, and their repeatability."""

import dataclasses
import json

import pytest
from cases import reference_rows, scenario
from scipy import stats

import wearout as w

ROWS = {row.id: row.values[0] for row in reference_rows()}


@pytest.mark.parametrize("row", reference_rows())
def test_reference_values(row):
    run = w.simulate(scenario(row["scenario"]), row["policy"], cycles=100_000, seed=1)
    stderrs = {name: getattr(run, f"{name}_stderr") for name in ("uptime", "downtime", "failures")}
    for name, stderr in (stderrs | {"cost_rate": run.stderr}).items():
        assert abs(getattr(run, name) - row[name]) <= 4 * stderr + row["relative_accuracy"] * abs(row[name]), name
    assert 0 < run.stderr < 0.5
    assert run.warnings == ()


@pytest.mark.parametrize("case", ["multistate-wide:T+=250,N=6", "weibull-geometric:U-=20,N=4"])
def test_the_interval_covers_95_percent_of_1000_seeds(case):
    row = ROWS[case]
    model = scenario(row["scenario"])
    runs = [w.simulate(model, row["policy"], cycles=1000, seed=seed, threads=1) for seed in range(1000)]
    assert 930 <= sum(run.interval[0] <= row["cost_rate"] <= run.interval[1] for run in runs) <= 970


def test_the_estimate_is_that_of_the_traced_cycles():
    model, cycles = scenario("multistate"), 3000
    run, events = (
        w.simulate(model, "T+=220,N=3", cycles=cycles, seed=5),
        w.trace(model, "T+=220,N=3", cycles=cycles, seed=5),
    )
    up, down = events.loc[events["event"] == "replacement", ["uptime", "downtime"]].to_numpy().T
    cost, length = 50 * down - 6 * up + 6000 + 4 * 13, up + down + 13
    rate = cost.sum() / length.sum()
    assert (run.cost_rate, run.stderr) == pytest.approx((rate, stats.sem(cost - rate * length) / length.mean()), 1e-11)
    assert run.interval == pytest.approx(stats.t.interval(0.95, cycles - 1, rate, run.stderr), 1e-11)
    assert (run.uptime_stderr, run.downtime_stderr) == pytest.approx((stats.sem(up), stats.sem(down)), 1e-11)
    assert (run.cycle_length, run.cycle_length_stderr) == pytest.approx((length.mean(), stats.sem(length)), 1e-11)
    assert run.availability == pytest.approx(up.sum() / length.sum(), 1e-12)


def test_a_huge_period_costs_the_other_cycles_none_of_their_small_ones():
    operating = w.Times(w.Constant(1), w.Multistate([0.5, 0.5], [1, 1e-30]))
    grid = w.simulate_grid(w.Model(operating, costs=w.Costs(replacement=1)), ["T=2.5,N=3", "N=3"], cycles=5000, seed=1)
    assert grid["N=3"].uptime > 1e59
    assert grid["T=2.5,N=3"].uptime == 2.5
    assert abs(grid["T=2.5,N=3"].failures - 1.5) < 4 * grid["T=2.5,N=3"].failures_stderr


def test_a_tiny_spread_about_a_large_mean_keeps_its_digits():
    run = w.simulate(w.Model(w.Uniform(1e9, 1e9 + 1), costs=w.Costs(replacement=1)), "N=1", cycles=1_000_000, seed=1)
    assert run.uptime_stderr == pytest.approx((1 / 12 / run.cycles) ** 0.5, 0.002)


SCIPY_SHOCKS = w.Model(
    w.ExtremeShocks(stats.gamma(2, scale=5), stats.weibull_min(1.5, scale=w.Weibull(1.5, mean=10).scale), 20,
                    w.QuasiRenewal(0.9)),
    w.Times(stats.expon(scale=12), w.QuasiRenewal(1.15)),
    stats.expon(scale=10),
    costs=scenario("quasi-renewal-shock").costs,
)  # fmt: skip


def test_scipy_distributions_work_in_every_role():
    run = w.simulate(SCIPY_SHOCKS, "T=300,N=7", cycles=100_000, seed=1)
    assert abs(run.cost_rate - ROWS["quasi-renewal-shock:T=300,N=7"]["cost_rate"]) < 4 * run.stderr


@pytest.mark.parametrize("model", [scenario("quasi-renewal-shock"), SCIPY_SHOCKS], ids=["built-in", "scipy"])
@pytest.mark.parametrize("length", [{"cycles": 150_001}, {"precision": 0.008}], ids=str)
def test_one_seed_gives_the_same_bits_on_any_number_of_threads(model, length):
    first, *others = (w.simulate(model, "T=300,N=7", seed=7, threads=threads, **length) for threads in (1, 2, 5))
    assert others == [first, first]


def test_an_unseeded_run_reports_a_seed_that_repeats_it():
    model = scenario("multistate")
    first, second = (w.simulate(model, "N=3", cycles=500) for _ in range(2))
    assert first.cost_rate != second.cost_rate
    assert w.simulate(model, "N=3", cycles=500, seed=first.seed) == first


@pytest.mark.parametrize("kind", ["T", "T+", "U", "U-"])
def test_an_infinite_limit_is_policy_n(kind):
    model = scenario("alpha-series-shock")
    plain, run = (w.simulate(model, policy, cycles=2000, seed=1) for policy in ("N=4", f"{kind}=inf,N=4"))
    assert run.ended_by == {"N": 1, kind: 0}
    assert dataclasses.replace(run, policy=plain.policy, ended_by=plain.ended_by) == plain


def test_a_precision_is_met_without_much_excess():
    run = w.simulate(scenario("multistate"), "N=8", precision=0.001, seed=1)
    assert 0.0008 < (run.interval[1] - run.cost_rate) / run.cost_rate <= 0.001


def test_the_default_is_a_million_cycles():
    assert w.simulate(scenario("multistate"), "N=1", seed=1).cycles == 1_000_000


def test_the_result_prints_and_converts():
    run = w.simulate(scenario("multistate"), "T+=220,N=15", cycles=100, seed=1)
    plain = run.to_dict()
    assert json.loads(json.dumps(plain, allow_nan=False)) == plain
    assert list(plain) == [each.name for each in dataclasses.fields(run)]
    assert {type(value) for value in plain.values()} == {str, int, float, list, dict, type(None)}
    assert all(text in str(run) for text in ("T+=220,N=15", f"± {run.stderr:.2g}", "seed 1", run.warnings[0]))
