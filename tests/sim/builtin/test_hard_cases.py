"""The right answer, a warning or a clear refusal."""

import math

import pytest
from cases import scenario
from scipy import stats

import wearout as w
from wearout.sim.builtin.planning import _plan
from wearout.sim.running import _stopping

COSTS = w.Costs(replacement=100, reward_rate=2, repair_rate=3, failure=1)
UNBREAKABLE = w.Model(w.ExtremeShocks(w.Exponential(1), w.Uniform(0, 1), 2), w.Exponential(1), costs=COSTS)
# The third stage never ends.
HARDENING = w.Model(
    w.ExtremeShocks(w.Exponential(1), w.Uniform(0, 1), 0.5, w.QuasiRenewal(1.5)), w.Exponential(1), costs=COSTS
)


def run(model, policy, cycles=20_000):
    return w.simulate(scenario(model) if isinstance(model, str) else model, policy, cycles=cycles, seed=1)


@pytest.mark.parametrize("unit", [1, 0.1, 1e-6, 7e6])
@pytest.mark.parametrize(
    ("kind", "limit", "n", "uptime", "downtime", "failures", "events", "cause"),
    [
        ("T", 3, 9, 3, 3, 3, 7, "T"),
        ("T", 2.5, 9, 2.5, 2, 2, 5, "T"),
        ("T", 3, 3, 3, 2, 3, 6, "N"),
        ("T", 0, 3, 0, 0, 0, 1, "T"),
        ("T+", 3, math.inf, 4, 3, 4, 8, "T+"),
        ("T+", 0, 9, 1, 0, 1, 2, "T+"),
        ("U", 3, 9, 4, 3, 4, 9, "U"),
        ("U", 2.5, math.inf, 3, 2.5, 3, 7, "U"),
        ("U-", 3, 9, 4, 3, 4, 8, "U-"),
        ("U-", 2.5, 9, 3, 2, 3, 6, "U-"),
        ("U-", 0, 1, 1, 0, 1, 2, "N"),
    ],
)
def test_ties_and_cycles_with_no_variance(unit, kind, limit, n, uptime, downtime, failures, events, cause):
    model = w.Model(w.Constant(unit), w.Constant(unit), w.Constant(unit), costs=COSTS)
    result = run(model, w.Policy(kind, limit * unit, n), cycles=3)
    assert (result.uptime / unit, result.downtime / unit) == pytest.approx((uptime, downtime), 1e-14)
    assert (result.failures, result.events, result.ended_by[cause]) == (failures, 3 * events, 1)
    cost = 100 + failures + (3 * downtime - 2 * uptime) * unit
    assert result.cost_rate == pytest.approx(cost / ((uptime + downtime + 1) * unit), 1e-12)
    assert (result.stderr, result.interval, result.warnings) == (0, (result.cost_rate,) * 2, ())


def test_a_damage_equal_to_the_threshold_does_no_harm():
    shocks = w.ExtremeShocks(w.Constant(1), w.Constant(0.3), 0.6, w.Explicit([0.1, 0.5, 0.1]))
    result = run(w.Model(shocks, costs=COSTS), "T=10,N=3", cycles=2)
    assert (result.failures, result.uptime) == (1, 10)


@pytest.mark.parametrize("unit", [1e-100, 1e-6, 1e6, 1e100])
def test_a_change_of_units_only_rescales(unit):
    def in_units(unit):
        shocks = w.ExtremeShocks(w.Gamma(2, mean=unit), w.Lognormal(1, scale=0.5), 1, w.Geometric(1.1))
        costs = w.Costs(replacement=50, reward_rate=2 / unit, repair_rate=3 / unit)
        model = w.Model(shocks, w.Weibull(0.5, mean=unit), w.Uniform(0, unit), costs=costs)
        result = run(model, w.Policy("T", 12 * unit, 5), cycles=5000)
        return (result.cost_rate * unit, result.stderr * unit, result.uptime / unit, result.events), result.warnings

    assert in_units(unit)[0] == pytest.approx(in_units(1)[0], 1e-10)
    assert in_units(unit)[1] == in_units(1)[1]


def test_huge_factors_give_the_limiting_cost_rate():
    result = run("partial-product", "N=15")
    assert result.interval[0] <= 10 <= result.interval[1] < 10 + 1e-12


def test_a_limit_tames_factors_that_overflow():
    result = run("partial-product", "U=70,N=40")
    assert abs(result.cost_rate - w.evaluate(scenario("partial-product"), "U=70,N=40").cost_rate) < 4 * result.stderr


def test_zero_stays_zero_under_a_factor_that_overflows():
    growing = w.PartialProduct(0.5)
    shocks = w.ExtremeShocks(w.Constant(1), w.Gamma(1e-3, mean=1), 0, growing)
    result = run(w.Model(shocks, w.Times(w.Constant(0), growing), costs=COSTS), "N=40", cycles=300)
    assert (result.uptime, result.downtime, result.stderr) == (40, 0, 0)


@pytest.mark.parametrize(
    ("model", "policy", "words"),
    [
        ("partial-product", "N=40", "overflows"),
        ("partial-product", "T=180,N=40", "overflows"),
        ("partial-product", "T=180", "infinitely many"),
        ("partial-sum-shock", "N=9", "stage 8 needs about 8e.13 shocks"),
        ("multistate", "N=inf", "never replaces"),
        (UNBREAKABLE, "N=1", "stage 1 never ends.*; change the threshold, or end the cycle with a T limit$"),
        (HARDENING, "N=5", "stage 3 never ends.*; lower N to 2, "),
        (UNBREAKABLE, "T+=10", "stage 1 never ends"),
        (UNBREAKABLE, "T=1e12", "1e.12 shocks"),
        (w.Model(w.Constant(1), costs=COSTS), "T=1e5", "10,000 failures"),
        (w.Model(w.Exponential(1e-200), costs=COSTS), "N=2", "too short"),
        (w.Model(w.Exponential(1e-100), costs=w.Costs(replacement=1e300)), "N=2", "larger unit"),
    ],
)
def test_refusals(model, policy, words):
    with pytest.raises(w.WearoutError, match=words):
        run(model, policy)


def test_an_endless_stage_is_refused_once_a_cycle_is_in_it(monkeypatch):
    monkeypatch.setattr(_plan, "MOST_SHOCKS", 3_000_000)
    with pytest.raises(w.WearoutError, match=r"stage 3 .* does not end"):
        run(HARDENING, "U=3")


def test_a_run_of_absurd_length_is_refused():
    with pytest.raises(w.WearoutError, match="fewer cycles"):
        run("partial-sum-shock", "N=6", cycles=10**11)


def test_a_t_limit_ends_any_stage():
    result = run(UNBREAKABLE, "T=10")
    assert (result.cost_rate, result.stderr, result.warnings) == (8, 0, ())
    assert run("partial-sum-shock", "T=60,N=9").cost_rate == run("partial-sum-shock", "T=60").cost_rate


def test_the_largest_n():
    result = run(w.Model(w.Exponential(1), costs=COSTS), "N=10000", cycles=200)
    assert abs(result.uptime - 10_000) < 4 * result.uptime_stderr
    assert result.downtime == 0


def plain(distribution):
    return w.Model(distribution, w.Exponential(1), costs=COSTS)


@pytest.mark.parametrize(
    ("model", "policy", "words"),
    [
        ("partial-sum-shock", "T+=60,N=9", "rare stages"),
        ("partial-product", "T=20,N=12", "rare stages"),
        (HARDENING, "T+=1e-5", "rare stages"),
        (plain(w.Lognormal(3, mean=5)), "N=3", "heavy"),
        (plain(w.Lognormal(20, mean=5)), "N=3", "heavy"),
        (plain(w.Weibull(0.1, mean=5)), "N=3", "heavy"),
        (plain(stats.lomax(1.5)), "N=3", "heavy"),
        (plain(stats.lomax(0.8)), "T+=3,N=3", "heavy"),
        (plain(w.Times(w.Constant(1), w.Multistate([1 - 1e-7, 1e-7], [1, 1e-9]))), "N=3", "heavy"),
        (
            plain(w.ExtremeShocks(w.Constant(1), w.Exponential(1), 1, w.Multistate([1, 1e-10], [1, 0.01]))),
            "N=2",
            "states",
        ),
    ],
)
def test_an_interval_not_to_be_trusted_says_so(model, policy, words):
    assert any(words in warning for warning in run(model, policy).warnings)


@pytest.mark.parametrize("distribution", [w.Lognormal(3, mean=5), stats.lomax(0.8)])
def test_a_heavy_tail_that_the_limit_cuts_off_is_harmless(distribution):
    assert run(plain(distribution), "T=10,N=3").warnings == ()


@pytest.mark.parametrize(("policy", "cycles", "words"), [("N=8", 1, "one cycle"), ("T=1e-4,N=5", 1000, "alike")])
def test_no_spread_in_a_random_model_earns_no_interval(policy, cycles, words):
    result = run("multistate", policy, cycles)
    assert (result.stderr, result.interval) == (math.inf, (-math.inf, math.inf))
    assert words in result.warnings[0]
    assert "nan" not in str(result)


def test_a_costly_failure_that_no_cycle_met_is_not_taken_for_impossible():
    model = w.Model(w.Exponential(1e7), w.Constant(1), w.Exponential(1), costs=w.Costs(replacement=1, failure=1e9))
    result = run(model, "T=1,N=2", cycles=1000)
    assert (result.failures, result.failures_stderr, result.downtime_stderr) == (0, 1 / 1000, math.inf)
    assert "no cycle had a failure" in result.warnings[0]


def test_few_cycles_widen_the_interval_and_warn():
    result = run("multistate", "N=8", cycles=3)
    assert result.interval == pytest.approx(stats.t.interval(0.95, 2, result.cost_rate, result.stderr))
    assert "too few" in result.warnings[0]


@pytest.mark.parametrize(("precision", "words"), [(0.5, "close to 0"), (1e-9, "more than")])
def test_a_precision_out_of_reach_ends_with_a_warning(monkeypatch, precision, words):
    monkeypatch.setattr(_stopping, "PATIENCE_EVENTS", 1_000_000)
    breaks_even = w.Model(w.Exponential(50), costs=w.Costs(replacement=100, reward_rate=2))
    result = w.simulate(breaks_even, "N=1", precision=precision, seed=1)
    assert words in result.warnings[0]
    assert abs(result.cost_rate) < 4 * result.stderr
