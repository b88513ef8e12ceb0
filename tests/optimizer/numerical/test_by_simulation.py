"""Searches by simulation, held against the formulas that they are not allowed to use."""

import math
import os

import numpy as np
import pytest

import wearout
from wearout import Exponential, WearoutError, Weibull, catalogue

LIFE = Weibull(3, scale=100)
AGE = catalogue.age(LIFE, 100, 700, planned_time=1, corrective_time=6)


def search(model, policy=None, cycles=20_000, seed=1, **options):
    return wearout.optimize(model, policy, method="simulation", cycles=cycles, seed=seed, **options)


def test_the_winner_is_near_the_optimum_and_its_ties_cannot_be_told_from_it():
    best, exact = search(AGE), wearout.optimize(AGE)
    assert exact.limit_range[0] < best.policy.T < exact.limit_range[1]
    assert abs(best.cost_rate - wearout.evaluate(AGE, best.policy).cost_rate) < 4 * best.stderr
    assert (best.method, best.cycles, best.seed) == ("simulation", 20_000, 1)
    assert best.ties and all(wearout.evaluate(AGE, each).cost_rate < 1.03 * exact.cost_rate for each in best.ties)
    assert best.ranges == {}, "the standard error is too large to place 1%"
    assert best.saving == pytest.approx(exact.saving, abs=8 * best.stderr)
    assert search(AGE, threads=1) == best != search(AGE, seed=2)


def test_what_does_not_wear_runs_to_failure():
    assert math.inf == search(catalogue.age(Exponential(1e-6), 100, 700), cycles=4000).policy.T


def test_availability_as_objective_and_as_floor():
    model = catalogue.age(LIFE, 100, 700, planned_time=5, corrective_time=8)
    exact = wearout.optimize(model, objective="availability")
    assert exact.limit_range[0] < search(model, objective="availability").policy.T < exact.limit_range[1]
    best, exact = search(model, min_availability=0.91), wearout.optimize(model, min_availability=0.91)
    assert wearout.evaluate(model, best.policy).availability >= 0.91
    assert pytest.approx(exact.policy.T, rel=0.03) == best.policy.T


def test_a_real_and_a_count_with_no_formula_for_them():
    model = catalogue.virtual_age(LIFE, kijima=2, q=0.9, repair=60, planned=400)
    best = wearout.optimize(model, "T=50..900,N=1..9", cycles=4000, seed=1)
    assert best.method == "simulation" and "no practical formula" in best.notes[0]
    assert best.cost_rate < wearout.optimize(model, "N").cost_rate + 4 * best.stderr
    with pytest.raises(WearoutError, match="no practical formula"):
        wearout.optimize(model, "T", method="exact")


def test_a_cycle_that_cannot_compile_is_not_taken_for_bad_policies():
    @wearout.cycle
    def faulty(c, life, *, T: float):
        c.up(c.draw(lief))  # noqa: F821

    with pytest.raises(WearoutError, match=r"^cannot compile faulty: the name 'lief'"):
        wearout.optimize(faulty(LIFE))


def test_the_built_in_model_up_to_a_horizon():
    # Failures come at 10, 15, 17.5, ... and cost nothing, so the best N is the first that outlasts the horizon.
    model = wearout.Model(wearout.Times(wearout.Constant(10), wearout.Geometric(2)), costs=wearout.Costs(replacement=9))
    best = wearout.optimize(model, "N", horizon=18, cycles=1000, seed=1)
    assert (best.method, best.cost_rate, best.n_range[0]) == ("simulation", 0, 4)


@pytest.mark.skipif(not os.environ.get("WEAROUT_STUDIES"), reason="a long study")
def test_the_winners_interval_covers_its_true_cost_rate():
    runs = [search(AGE, cycles=4000, seed=seed) for seed in range(200)]
    rates = np.array([wearout.evaluate(AGE, each.policy).cost_rate for each in runs])
    covered = np.mean([each.interval[0] <= rate <= each.interval[1] for each, rate in zip(runs, rates, strict=True)])
    excess = rates / wearout.optimize(AGE).cost_rate - 1
    print(f"covered {covered:.3f}; excess cost: median {np.median(excess):.2%}, most {excess.max():.2%}")
    assert abs(covered - 0.95) < 3 * math.sqrt(0.95 * 0.05 / len(runs))
