"""Many policies on the same cycles."""

import math
import pickle
import tracemalloc

import numpy as np
import pytest
from cases import reference_rows, scenario
from scipy import stats

import wearout as w
from wearout.sim.builtin import _loop
from wearout.sim.builtin._loop import BuiltInLoop, Recording
from wearout.sim.builtin.kernel._records import CYCLE
from wearout.sim.builtin.planning._plan import prepare
from wearout.sim.running import _stopping
from wearout.sim.running._threads import play_all

ROWS = [row.values[0] for row in reference_rows()]
RATES = {(row["scenario"], row["policy"]): row["cost_rate"] for row in ROWS}
MULTISTATE = scenario("multistate")


@pytest.mark.parametrize("method", ["events", "fast"])
@pytest.mark.parametrize("name", sorted({row["scenario"] for row in ROWS}))
def test_one_pass_gives_every_reference_value_of_a_scenario(name, method):
    rows = [row for row in ROWS if row["scenario"] == name]
    grid = w.simulate_grid(scenario(name), [row["policy"] for row in rows], cycles=100_000, seed=1, method=method)
    for row in rows:
        run = grid[row["policy"]]
        stderrs = {mean: getattr(run, f"{mean}_stderr") for mean in ("uptime", "downtime", "failures")}
        for mean, stderr in (stderrs | {"cost_rate": run.stderr}).items():
            slack = row["relative_accuracy"] * abs(row[mean])
            assert abs(getattr(run, mean) - row[mean]) <= 4 * stderr + slack < math.inf, (row["policy"], mean)


def by_definition(policy, operating, repair, wait, mean_repairs):
    """One cycle's uptime, downtime, delay and failures."""
    up = down = waited = 0.0
    for n in range(1, policy.n + 1):
        if policy.kind == "T" and up + operating[n - 1] > policy.limit:
            return policy.limit, down, waited, n - 1
        up += operating[n - 1]
        judged = {"U-": repair[n - 1], "Ue": mean_repairs[n - 1]}.get(policy.kind, -math.inf)
        if n == policy.n or (policy.kind == "T+" and up > policy.limit) or down + judged > policy.limit:
            return up, down, waited, n
        down, waited = down + repair[n - 1], waited + wait[n - 1]
        if policy.kind == "U" and down > policy.limit:
            return up, policy.limit, waited, n


def test_each_cell_has_the_moments_of_its_policy_applied_to_the_recorded_paths():
    base, cycles = scenario("quasi-renewal-shock"), 1500
    delay = w.Delay(w.Gamma(0.7, mean=6), probability=0.4, cost_rate=3)
    model = w.Model(base.operating, base.repair, base.replacement, costs=base.costs, delay=delay)
    limits = {"T": (0, 150, 300), "T+": (150, 400), "U": (20, 60), "U-": (0, 60), "Ue": (30, 60), "N": (math.inf,)}
    policies = [w.Policy(kind, limit, n) for kind in limits for limit in limits[kind] for n in (1, 3, 7)][:-1]
    job, recording = prepare(model, policies, seed=2), Recording.of(cycles, 7)
    job.plan["carried"][CYCLE], job.plan["group_size"] = True, 100
    sums = play_all(BuiltInLoop(job, recording), cycles, math.inf)
    operating, repair, _, wait = recording.paths.tolist()
    for policy in policies:
        paths = zip(operating, repair, wait, strict=True)
        totals = np.array([by_definition(policy, *path, 12 * 1.15 ** np.arange(7)) for path in paths])
        sample, which = sums.sample(policy), [0, 1, 3, 4]
        np.testing.assert_allclose(sample.means[which], totals.mean(axis=0), rtol=1e-12, err_msg=str(policy))
        np.testing.assert_allclose(sample.products[np.ix_(which, which)] / (cycles - 1), np.cov(totals.T), 1e-10, 1e-12)
        np.testing.assert_allclose(sums.by_group(policy)[1][:, which], totals.reshape(-1, 100, 4).sum(axis=1), 1e-12)
    replacements = recording.replacements(job)
    assert (sample.means[2], sample.products[2, 2]) == pytest.approx((replacements.mean(), cycles * replacements.var()))


@pytest.mark.parametrize("method", ["events", "fast"])
def test_a_paired_interval_covers_95_percent_of_seeds(method):
    name, a, b = "multistate-wide", "U=40,N=6", "U-=40,N=6"
    model, truth = scenario(name), RATES[name, a] - RATES[name, b]
    grids = (w.simulate_grid(model, [a, b], cycles=2000, seed=seed, threads=1, method=method) for seed in range(300))
    found = [grid.difference(a, b) for grid in grids]
    covered = sum(each.interval[0] <= truth <= each.interval[1] for each in found)
    assert stats.binomtest(covered, 300, 0.95).pvalue > 1e-3
    assert np.std([each.value for each in found]) == pytest.approx(
        np.mean([each.stderr for each in found]), 4 / 600**0.5
    )


def test_pairing_shrinks_the_error_of_a_difference():
    a, b = "T=220,N=15", "T=221,N=15"
    grid = w.simulate_grid(MULTISTATE, [a, b], cycles=50_000, seed=1)
    found = grid.difference(a, b)
    assert found.value == grid[a].cost_rate - grid[b].cost_rate == -grid.difference(b, a).value
    assert (
        abs(found.value - (w.evaluate(MULTISTATE, a).cost_rate - w.evaluate(MULTISTATE, b).cost_rate))
        < 4 * found.stderr
    )
    assert (found.stderr < grid[a].stderr / 5, found.warnings) == (True, ())
    assert f"± {found.stderr:.2g}" in str(found)


def test_policies_that_no_cycle_tells_apart_are_not_declared_equal():
    grid = w.simulate_grid(
        MULTISTATE, ["T=100,N=6", "T=100,N=15", "T=100,N=20", "N=3", "U=inf,N=3"], cycles=5000, seed=1
    )
    unknown = grid.difference("T=100,N=15", "T=100,N=20")
    assert (unknown.value, unknown.stderr, "no cycle" in unknown.warnings[-1]) == (0, math.inf, True)
    assert "few cycles" in grid.difference("T=100,N=6", "T=100,N=20").warnings[-1]
    assert grid.difference("N=3", "U=inf,N=3").interval == (0, 0)
    assert grid["U=inf,N=3"].ended_by == {"N": 1, "U": 0}


def test_a_difference_that_turns_on_an_unseen_stage_is_doubted():
    # One repair in 2,000 ends within the limit, and a second stage then follows.
    costs = w.Costs(replacement=500, reward_rate=10, repair_rate=40, failure=30)
    model = w.Model(w.Constant(10), repair=w.Gamma(3, mean=2), replacement=w.Exponential(1), costs=costs)
    pair = "U=0.099,N=1", "U=0.099,N=2"
    exact = w.evaluate(model, pair[0]).cost_rate - w.evaluate(model, pair[1]).cost_rate
    grids = [w.simulate_grid(model, pair, cycles=300, seed=seed) for seed in range(10)]
    missed = [grid for grid in grids if abs(grid.difference(*pair).value - exact) > 4 * grid.difference(*pair).stderr]
    assert missed
    assert all("rare stages" in grid.difference(*pair).warnings[0] for grid in missed)
    assert not w.simulate_grid(model, pair, cycles=300_000, seed=1).difference(*pair).warnings


def test_a_stage_is_played_only_as_far_as_some_policy_needs():
    grid = w.simulate_grid(scenario("partial-sum-shock"), ["N=3", "T=60,N=9", "U=40,N=5"], cycles=20_000, seed=1)
    for policy, run in grid.items():
        assert abs(run.cost_rate - w.evaluate(scenario("partial-sum-shock"), policy).cost_rate) < 4 * run.stderr


def test_a_grid_is_a_mapping_and_a_frame_in_the_order_given():
    written = ["U-=70", "N=3", "T=220,N=15"]
    grid = w.simulate_grid(MULTISTATE, iter([*written, w.Policy(n=3)]), cycles=1000)
    assert [str(policy) for policy in grid] == written
    assert ("n = 3" in grid, "N=4" in grid, "nonsense" in grid) == (True, False, False)
    frame = grid.to_frame()
    assert list(frame["policy"]) == written
    assert list(frame["cost_rate"]) == [run.cost_rate for run in pickle.loads(pickle.dumps(grid)).values()]
    assert grid == w.simulate_grid(MULTISTATE, written, cycles=1000, seed=frame.attrs["seed"])
    with pytest.raises(w.WearoutError, match="N=4 is not in this grid"):
        grid.difference("N=3", "N=4")


def test_a_grid_gives_the_same_bits_on_any_number_of_threads():
    policies = ["T=220,N=15", "U=70", "N=4"]
    one, three = (w.simulate_grid(MULTISTATE, policies, cycles=300_001, seed=1, threads=count) for count in (1, 3))
    assert (one, one.difference("U=70", "N=4")) == (three, three.difference("U=70", "N=4"))


def test_the_default_length_shrinks_for_long_cycles(monkeypatch):
    assert w.simulate_grid(MULTISTATE, ["N=1"], seed=1).cycles == 1_000_000
    monkeypatch.setattr(_stopping, "DEFAULT_EVENTS", 200_000)
    assert w.simulate_grid(MULTISTATE, ["N=1", "N=50"], seed=1).cycles == 2000


@pytest.mark.parametrize(
    ("policies", "words"),
    [
        ("N=3", "must be a list"),
        (None, "must be a list"),
        ([], "empty"),
        (["N=3", "T,N"], "no value"),
        (["N=3", "N=inf"], "never replaces"),
        (["N=3", "N=40"], "N=40: times pass"),
        ((w.Policy(n=3) for _ in iter(int, 1)), "up to 10,000"),
    ],
)
def test_refusals(policies, words):
    with pytest.raises(w.WearoutError, match=words):
        w.simulate_grid(scenario("partial-product"), policies, cycles=100)


def test_too_many_limits_for_the_depth_are_refused(monkeypatch):
    monkeypatch.setattr(_loop, "_MOST_SUMS", 100)
    with pytest.raises(w.WearoutError, match="fewer limits"):
        w.simulate_grid(scenario("near-renewal"), ["U=300", "U=400"], cycles=10)


def test_memory_does_not_grow_with_the_cycles():
    def peak(cycles):
        tracemalloc.start()
        try:
            w.simulate_grid(MULTISTATE, ["N=1", "T=50,N=2"], cycles=cycles, seed=1, threads=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(20_000_000) < 1.1 * peak(1_000_000)


def test_grids_and_runs_display_as_tables():
    grid = w.simulate_grid(MULTISTATE, [w.Policy(n=n) for n in range(1, 33)], cycles=300, seed=1)
    assert all(text in grid._repr_html_() for text in ("N=30", "2 more", "seed 1"))
    assert f"± {grid['N=2'].stderr:.2g}" in grid["N=2"]._repr_html_()
