"""A reward rate for each working state and a repair rate for each failure state."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import wearout
from wearout import Constant, Costs, Delay, Discrete, Exponential, ExtremeShocks, Gamma, Model, Multistate, Times

SCENARIO = """
[operating]
distribution = { family = "gamma", shape = 2, mean = 90 }
trend = { kind = "multistate", probabilities = [0.6, 0.4], ratios = [1.0, 2.5] }
[repair]
distribution = { family = "exponential", mean = 8 }
trend = { kind = "multistate", probabilities = [0.7, 0.3], ratios = [1.0, 0.4] }
[replacement]
distribution = { family = "exponential", mean = 13 }
[costs]
reward_rate = [40, 28]
repair_rate = [25, 45]
replacement = 3000
replacement_rate = 4
"""
WORKING, FAILED = Multistate([0.6, 0.4], [1.0, 2.5]), Multistate([0.7, 0.3], [1.0, 0.4])
COSTS = Costs(reward_rate=[40, 28], repair_rate=[25, 45], replacement=3000, replacement_rate=4)
WIDE = Model(Times(Gamma(2, mean=90), WORKING), Times(Exponential(8), FAILED), Exponential(13), costs=COSTS)
STEEP = replace(COSTS, reward_rate=[10, 60], repair_rate=[200, 5], failure=30)
MODELS = {
    "drawn": replace(WIDE, costs=STEEP, delay=Delay(Exponential(4), probability=0.5, cost_rate=3)),
    "shocks": replace(WIDE, costs=STEEP, operating=ExtremeShocks(Exponential(20), Exponential(10), 15, WORKING)),
    "table": replace(WIDE, costs=STEEP, operating=Times(Discrete([50, 130], [0.5, 0.5]), WORKING)),
    "one ratio": Model(
        Times(Gamma(2, mean=90), Multistate([0.6, 0.4], [1.3, 1.3])),
        Times(Gamma(3, mean=8), Multistate([0.7, 0.3], [0.8, 0.8])),
        costs=STEEP,
    ),
    "states that share a ratio, or never occur": Model(
        Times(Exponential(90), Multistate([0, 0.3, 0.3, 0.4], [1.1, 1.0, 2.0, 2.0])),
        Times(Exponential(8), FAILED),
        costs=replace(COSTS, reward_rate=[5, 40, 70, 10], repair_rate=25),
    ),
}
POLICIES = ["N=1", "N=4", "T=170,N=4", "T+=170,N=4", "U=31,N=4", "U-=31,N=4", "Ue=31,N=4", "U=31"]


def test_a_scenario_file_gives_the_value_worked_out_from_the_means(tmp_path):
    (tmp_path / "wide.toml").write_text(SCENARIO)
    model = wearout.load(tmp_path / "wide.toml")
    assert model == WIDE
    assert wearout.evaluate(model, "N=3").cost_rate == pytest.approx(-16.102731, abs=5e-7)


def listed_cost_rate(kind, limit, n):
    """Every sequence of states of a system with fixed times, played by the policy's own words."""
    cost = length = 0.0
    for states in itertools.product((0, 1), repeat=2 * n - 2):
        chance, spent, up, down, life, repair, reward = 1.0, 3000.0, 0.0, 0.0, 90.0, 8.0, 10
        for failed, working in zip(states[::2], states[1::2], strict=True):
            chance *= FAILED.probabilities[failed] * WORKING.probabilities[working]
        for stage in range(n):
            worked = min(life, limit - up) if kind == "T" else life
            up, spent = up + worked, spent - reward * worked
            if stage == n - 1 or (kind[0] == "T" and up >= limit):
                break
            failed, working = states[2 * stage : 2 * stage + 2]
            repair /= FAILED.ratios[failed]
            if kind in ("U-", "Ue") and down + repair > limit:
                break
            repaired = min(repair, limit - down) if kind == "U" else repair
            down, spent = down + repaired, spent + (200, 5)[failed] * repaired
            if repaired < repair:
                break
            life, reward = life / WORKING.ratios[working], (10, 60)[working]
        cost, length = cost + chance * spent, length + chance * (up + down)
    return cost / length


@pytest.mark.parametrize(("kind", "limit"), [("T", 170), ("T+", 170), ("U", 31), ("U-", 31), ("Ue", 31)])
def test_fixed_times_match_a_list_of_every_sequence_of_states(kind, limit):
    costs = Costs(reward_rate=[10, 60], repair_rate=[200, 5], replacement=3000)
    model = Model(Times(Constant(90), WORKING), Times(Constant(8), FAILED), costs=costs)
    policy, expected = wearout.Policy(kind, limit, 4), listed_cost_rate(kind, limit, 4)
    assert wearout.evaluate(model, policy).cost_rate == pytest.approx(expected, rel=1e-10)
    run = wearout.simulate(model, policy, cycles=100_000, seed=1)
    assert abs(run.cost_rate - expected) < 4 * run.stderr


@pytest.mark.parametrize("name", MODELS)
def test_the_engines_agree_under_every_policy(name):
    policies = [*POLICIES, *(f"T={limit},N=3" for limit in (60, 120, 200, 260))]
    grid = wearout.simulate_grid(MODELS[name], policies, cycles=300_000, seed=2)
    for policy in policies:
        exact, run = wearout.evaluate(MODELS[name], policy), grid[policy]
        assert abs(run.cost_rate - exact.cost_rate) < 4 * run.stderr + exact.error, policy


def test_equal_rates_are_one_rate():
    listed, single = (replace(WIDE, costs=replace(COSTS, reward_rate=r, repair_rate=25)) for r in ([40, 40], 40))
    for policy in POLICIES:
        assert wearout.evaluate(listed, policy) == wearout.evaluate(single, policy)


@pytest.mark.parametrize("repairs", [FAILED, Multistate([0.7, 0.3], [1.2, 3])])
def test_never_replacing_is_the_limit_of_policy_n(repairs):
    model = replace(WIDE, repair=Times(Exponential(8), repairs), costs=replace(STEEP, failure=0))
    assert wearout.evaluate(model, "N=inf").cost_rate == pytest.approx(wearout.evaluate(model, "N=400").cost_rate)


@pytest.mark.parametrize("family", ["N", "T,N", "T+,N", "U,N", "U-,N", "T,N=1"])
def test_no_policy_on_a_grid_beats_the_optimum(family):
    model = replace(WIDE, costs=replace(COSTS, reward_rate=[40, 5], repair_rate=[5, 90], failure=900))
    kind, best = family.split(",")[0], wearout.optimize(model, family)
    limits = [np.inf] if kind == "N" else np.geomspace(5, 3000, 12)
    policies = [wearout.Policy(kind, limit, n) for limit in limits for n in ([1] if "=" in family else [1, 2, 3, 5])]
    assert best.cost_rate == pytest.approx(wearout.evaluate(model, best.policy).cost_rate)
    assert best.cost_rate <= min(wearout.evaluate(model, policy).cost_rate for policy in policies) + 1e-6


def test_a_sweep_varies_the_rate_of_one_state():
    table = wearout.sweep(WIDE, "N=3", {"costs.reward_rate.2": [28, 40]})
    alike = wearout.evaluate(replace(WIDE, costs=replace(COSTS, reward_rate=40)), "N=3")
    assert table["cost_rate"].tolist() == pytest.approx([-16.102731, alike.cost_rate])


def test_rates_that_fit_no_states_are_refused():
    with pytest.raises(wearout.WearoutError, match=r"costs\.reward_rate must be one number, as operating\.trend"):
        replace(WIDE, operating=Times(Exponential(90)))
    with pytest.raises(wearout.WearoutError, match=r"costs\.repair_rate .* each of the 2 states .* not 3"):
        replace(WIDE, costs=replace(COSTS, repair_rate=[1, 2, 3]))
    with pytest.raises(wearout.WearoutError, match="reward_rate"):
        replace(COSTS, reward_rate=[1, -2])
    with pytest.raises(wearout.WearoutError, match="'fast' does not take rates by state"):
        wearout.simulate(WIDE, "N=3", method="fast")
