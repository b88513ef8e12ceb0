"""Each loop against its formula, at seeded random parameters, distributions, policies and units."""

import math

import numpy as np
import pytest
from scipy import stats

import wearout as w
from wearout import catalogue

UNBOUNDED = [
    lambda mean: w.Weibull(2.5, mean=mean),
    lambda mean: w.Weibull(0.6, mean=mean),
    lambda mean: w.Gamma(3, mean=mean),
    lambda mean: w.Lognormal(0.7, mean=mean),
    lambda mean: w.Gompertz(0.05, mean=mean),
    lambda mean: stats.lomax(6, scale=5 * mean),
]
FAMILIES = [
    *UNBOUNDED,
    lambda mean: w.Uniform(0.3 * mean, 1.7 * mean),
    lambda mean: w.Discrete(np.array([0.3, 0.7, 1.2, 2]) * mean, [0.2, 0.3, 0.3, 0.2]),
]


def random_case(name, seed):
    rng = np.random.default_rng([seed, *name.encode()])
    unit = 10.0 ** rng.integers(-6, 7)

    def time(mean=1.0, families=FAMILIES):
        return families[rng.integers(len(families))](mean * unit)

    def cost(size=1.0):
        return size * rng.uniform(0.5, 2)

    T, N = round(rng.uniform(0.5, 1.5), 1) * unit, int(rng.integers(2, 6))
    costs = {"planned": cost(), "corrective": cost(5)}
    repairs = {"life": time(1, UNBOUNDED), "repair": cost(), "planned": cost(3), "last_failure": cost()}
    wear = {
        "life": time(),
        "life_ratio": rng.uniform(0.95, 1.3),
        "repair": time(0.5),
        "repair_ratio": rng.uniform(0.8, 1.1),
    }
    wear |= {"reward_rate": cost() / unit, "repair_rate": cost(5) / unit, "replacement": cost(3)}
    either = [{"T": T, "N": N}, {"T": T}, {"N": N}][seed % 3]
    parameters, policy = {
        "age": (costs | {"life": time(), "planned_time": 0.1 * unit, "corrective_time": 0.3 * unit}, {"T": T}),
        "block": (costs | {"life": time(0.5)}, {"T": T}),
        "minimal_repair": (repairs | {"fatal": rng.choice([0, 0.2]), "corrective": cost(9)}, either),
        "virtual_age": (repairs | {"kijima": 1 if "T" in either else 2, "q": rng.uniform()}, either),
        "damage": (
            costs | {"interval": time(0.3), "damage": time(), "threshold": 3 * unit},
            either | {"Z": 2.4 * unit},
        ),
        "inspection": (
            costs | {"life": time(3), "inspection": cost(0.2), "undetected_rate": cost(4) / unit},
            either | {"T": T},
        ),
        "random_jobs": (
            costs | {"life": time(1.5), "job": time(0.4), "rule": ["first", "last", "overtime"][seed % 3]},
            {"T": T, "N": N},
        ),
        "preventive_repair": (wear | {"preventive": time(0.1), "preventive_rate": cost(2) / unit}, {"T": T, "N": N}),
        "vacation": (
            wear | {"vacation": time(0.6), "repeated": bool(seed % 2), "waiting_rate": cost(4) / unit},
            {"N": N},
        ),
        "cold_standby": (wear, {"N": N}),
    }[name]
    return getattr(catalogue, name)(**parameters), policy, unit


def assert_agree(model, policy, cycles=100_000, **criteria):
    exact = w.evaluate(model, policy, **criteria)
    run = w.simulate(model, policy, cycles=cycles, seed=2, threads=1, **criteria)
    assert abs(run.cost_rate - exact.cost_rate) <= 4.5 * run.stderr + 1e-9 * abs(exact.cost_rate)
    if not criteria:
        assert abs(run.availability - exact.availability) <= 4.5 * run.availability_stderr + 1e-9
        assert abs((run.failures or 0) - exact.failures) <= 4.5 * (run.failures_stderr or 0) + 1e-9


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("name", catalogue.__all__)
def test_in_the_long_run(name, seed):
    assert_agree(*random_case(name, seed)[:2])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["age", "block", "minimal_repair"])
def test_under_a_discount_and_a_horizon(name, seed):
    model, policy, unit = random_case(name, seed)
    assert_agree(model, policy, discount=0.4 / unit)
    assert_agree(model, policy, cycles=50_000, horizon=4 * unit)


TENTH, WEAR = w.Constant(0.1), (1, w.Constant(1), 1, 1, 2, 3)
TABLE = w.Discrete([1, 2, 4, 7], [0.3, 0.3, 0.2, 0.2])


@pytest.mark.parametrize(
    ("model", "policy", "criteria", "expected"),
    [
        (catalogue.age(TENTH, 1, 5), "T=0.1", {}, 50),
        (catalogue.age(TENTH, 1, 5), "T=0.2", {"horizon": 0.3}, 50),
        (catalogue.age(w.Constant(1), 1, 5), "T=0.1", {"horizon": 0.3}, 10),
        (catalogue.block(TENTH, 3, 1), "T=0.3", {}, 20),
        (catalogue.virtual_age(TENTH, 1, 0, 1, 3), "T=0.3", {}, 20),
        (catalogue.virtual_age(w.Constant(1), 1, 0.5, 1, 4), "T=1.75", {}, 4),
        (catalogue.damage(TENTH, TENTH, 0.3, 1, 8), "", {}, 20),
        (catalogue.damage(TENTH, TENTH, 0.25, 1, 6), "T=0.3", {}, 20),
        (catalogue.inspection(w.Constant(2.1), 1, 9, 1, 18), "T=0.7", {}, 10),
        (catalogue.random_jobs(w.Constant(0.3), TENTH, "first", 1, 6), "N=3", {}, 20),
        (catalogue.random_jobs(w.Constant(9), TENTH, "overtime", 2, 6), "T=0.3", {}, 5),
        (catalogue.vacation(w.Constant(2.1), *WEAR, w.Constant(0.7), True, 9), "N=2", {}, 0.8 / 5.2),
    ],
)
def test_ties_go_the_same_way(model, policy, criteria, expected):
    assert w.evaluate(model, policy, **criteria).cost_rate == pytest.approx(expected, rel=1e-9)
    assert w.simulate(model, policy, cycles=1000, seed=1, **criteria).cost_rate == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "policy"),
    [
        (catalogue.minimal_repair(TABLE, 1, 4, 0.2, 9), "T=7,N=3"),
        (catalogue.virtual_age(TABLE, 1, 0.4, 1, 4), "T=9,N=5"),
        (catalogue.virtual_age(TABLE, 2, 0.5, 1, 4), "T=9"),
        (catalogue.virtual_age(w.Uniform(1, 3), 1, 0.4, 1, 4), "N=6"),
    ],
)
def test_repairs_of_a_bounded_life(model, policy):
    assert_agree(model, policy)


def test_a_planted_error_is_noticed(monkeypatch):
    model = catalogue.minimal_repair(w.Weibull(3, scale=100), 60, 400)
    monkeypatch.setattr(model._cycle, "_formula", lambda life, T: 1.005 * (400 - 60 * math.log(life.sf(T))) / T)
    with pytest.raises(AssertionError):
        assert_agree(model, "T=170")
