"""Properties that hold for every model and policy, in both engines."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from strategies import COUNTS, LIMITED_KINDS, MODELS, POLICIES, SCENARIOS, rescaled, seeded

import wearout
from wearout.model import from_tables

CYCLES = 60_000
# Some 1,500 comparisons: at 5 standard errors a false alarm has a chance below 1 in 1,000.
STANDARD_ERRORS = 5


def assert_engines_agree(model, policy):
    exact, run = wearout.evaluate(model, policy), wearout.simulate(model, policy, cycles=CYCLES, seed=7)
    # An outcome too rare to turn up in the run adds nothing to its standard error.
    unseen = 10 / CYCLES
    costs = model.costs
    gross = abs(exact.cost_rate) + costs.reward_rate + costs.repair_rate + costs.failure / exact.cycle_length
    assert abs(run.cost_rate - exact.cost_rate) <= STANDARD_ERRORS * run.stderr + exact.error + unseen * gross
    for name, size in (("uptime", exact.cycle_length), ("downtime", exact.cycle_length), ("delay", 9), ("failures", 1)):
        gap = abs(getattr(run, name) - getattr(exact, name))
        assert gap <= STANDARD_ERRORS * getattr(run, f"{name}_stderr") + unseen * size, name


@seeded(300)
@given(MODELS, POLICIES)
def test_the_engines_agree(model, policy):
    assert_engines_agree(model, policy)


@pytest.mark.parametrize("policy", ["N=4", "T=50,N=5", "T+=50,N=5", "U=9,N=5", "U-=9,N=5"])
@pytest.mark.parametrize(
    "operating",
    [
        wearout.Times(stats.invgauss(0.5, scale=40), wearout.Multistate([0.5, 0.5], [1, 1.4])),
        wearout.ExtremeShocks(stats.triang(0.3, 1, 9), stats.lomax(0.8), 3, wearout.Geometric(1.2)),
    ],
    ids=["drawn", "shocks"],
)
def test_the_engines_agree_on_scipy_distributions(operating, policy):
    repair = wearout.Times(stats.fisk(5, scale=3), wearout.Geometric(0.9))
    costs = wearout.Costs(replacement=500, reward_rate=6, repair_rate=9, replacement_rate=2)
    assert_engines_agree(wearout.Model(operating, repair, stats.rayleigh(), costs=costs), policy)


@seeded(50)
@given(MODELS, LIMITED_KINDS, COUNTS)
def test_a_limit_of_inf_is_policy_n(model, kind, n):
    plain, endless, distant = wearout.Policy(n=n), wearout.Policy(kind, math.inf, n), wearout.Policy(kind, 1e15, n)
    exact = wearout.evaluate(model, plain)
    assert wearout.evaluate(model, endless).cost_rate == exact.cost_rate
    far = wearout.evaluate(model, distant)
    assert abs(far.cost_rate - exact.cost_rate) <= far.error + exact.error
    first, second = (wearout.simulate(model, policy, cycles=500, seed=3) for policy in (plain, endless))
    assert first.cost_rate == second.cost_rate


@seeded(60)
@given(SCENARIOS, POLICIES, st.sampled_from([1e-6, 1 / 7, 1e6]), st.sampled_from([1e-6, 1, 1e6]))
def test_a_change_of_units_only_rescales(tables, policy, time, money):
    before = from_tables(tables), policy
    after = from_tables(rescaled(tables, time, money)), replace(policy, limit=policy.limit * time)
    old, new = wearout.evaluate(*before), wearout.evaluate(*after)
    assert abs(new.cost_rate * time / money - old.cost_rate) <= old.error + new.error * time / money
    old, new = (wearout.simulate(*problem, cycles=500, seed=3) for problem in (before, after))
    assert new.cost_rate * time / money == pytest.approx(old.cost_rate, rel=1e-9, abs=1e-10)


@seeded(60)
@given(MODELS, POLICIES)
def test_no_cost_rate_is_below_minus_the_reward_rate(model, policy):
    floor = -model.costs.reward_rate
    assert wearout.evaluate(model, policy).cost_rate >= floor
    assert wearout.simulate(model, policy, cycles=500, seed=3).cost_rate >= floor
