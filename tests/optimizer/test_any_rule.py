"""The best of all rules. The reference values come from a dynamic programme written apart from the package."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
import strategies
from cases import EXAMPLES, scenario
from commands import as_json
from hypothesis import assume, given
from scipy import optimize as scipy_optimize
from scipy import stats

import wearout as w

COSTS = w.Costs(replacement=1500, failure=900, reward_rate=10, repair_rate=30)
PUMP = replace(scenario("weibull-geometric"), repair=w.Times(w.Exponential(6), w.Geometric(0.9)))
TWO_MODES = stats.rv_histogram(([2, 0, 0, 0, 1, 6, 1], np.arange(0, 160, 20)), density=False)()
MODELS = {
    "ages by stage": PUMP,
    "multistate": scenario("multistate-wide"),
    "no trend, and repairs with a falling hazard": w.Model(
        w.Weibull(3, scale=100), w.Lognormal(1.5, mean=20), costs=COSTS
    ),
    "two modes": w.Model(w.Times(TWO_MODES, w.AlphaSeries(0.3)), w.Gamma(0.4, mean=9), costs=COSTS),
    "fixed times, and repairs with an infinite mean": w.Model(
        w.Times(w.Discrete([20, 90, 200], [0.1, 0.5, 0.4]), w.Geometric(1.1)), stats.lomax(0.9, scale=4), costs=COSTS
    ),
    "shocks": w.Model(w.ExtremeShocks(w.Gamma(6, mean=60), w.Exponential(10), 8, w.QuasiRenewal(0.6)), costs=COSTS),
    "regular shocks": w.Model(w.ExtremeShocks(w.Constant(60), w.Exponential(10), 8, w.Geometric(1.5)), costs=COSTS),
    "many states, and a delay": w.Model(
        w.Times(w.Weibull(3, scale=100), w.Multistate([0.25] * 4, [1.07, 1.2, 1.31, 1.9])),
        w.Times(w.Lognormal(1, mean=6), w.Multistate([0.5] * 2, [0.93, 0.55])),
        costs=COSTS,
        delay=w.Delay(w.Lognormal(1.5, mean=9), probability=0.4, cost_rate=50),
    ),
}


def test_age_limits_by_stage():
    best = w.optimize(PUMP, "any")
    assert abs(best.cost_rate - 7.0382229) < 5e-8 < best.error < 1e-6
    limits = best.policy.to_frame().groupby("period")["limit"].agg(list)
    assert limits["operating"] == pytest.approx([338.278, 103.365, 67.110, 48.464, 36.488, 28.143, 22.581], abs=5e-4)
    assert limits["repair"] == [math.inf] * 6 + [0]
    assert best.saving == pytest.approx(8.732192 - 7.0382229, abs=1e-6)
    assert "338.278" in str(best)


def test_multistate():
    assert w.optimize(MODELS["multistate"], "any").cost_rate == pytest.approx(-20.783937, abs=5e-7)


def test_with_no_trend_it_is_the_best_limit_on_every_repair():
    life, repair = 100 * math.gamma(4 / 3), stats.lognorm(1.5, scale=20 * math.exp(-(1.5**2) / 2))

    def cost_rate(limit):
        down = repair.expect(ub=limit) + limit * repair.sf(limit)
        return (900 - 10 * life + 30 * down + 1500 * repair.sf(limit)) / (life + down)

    expected = scipy_optimize.minimize_scalar(cost_rate, bounds=(10, 500), method="bounded")
    best = w.optimize(MODELS["no trend, and repairs with a falling hazard"], "any")
    assert best.policy.repeats
    assert abs(best.cost_rate - expected.fun) <= best.error
    assert best.policy.to_frame()["limit"].tolist() == pytest.approx([math.inf, expected.x], rel=1e-4)


@pytest.mark.parametrize("name", MODELS)
def test_the_simulator_plays_the_rule_and_agrees(name):
    model = MODELS[name]
    best = w.optimize(model, "any")
    assert best.saving > 0
    exact, run = w.evaluate(model, best.policy), w.simulate(model, best.policy, cycles=400_000, seed=1)
    assert abs(exact.cost_rate - best.cost_rate) <= exact.error + best.error
    assert abs(run.cost_rate - best.cost_rate) < 4 * run.stderr < best.saving
    for mean in ("uptime", "downtime", "delay", "failures"):
        assert abs(getattr(run, mean) - getattr(exact, mean)) <= 4 * getattr(run, f"{mean}_stderr") + 1e-6


def test_a_rule_costs_more_on_a_model_that_it_was_not_made_for():
    other = replace(PUMP, operating=w.Times(w.Weibull(3, scale=70), w.Geometric(1.15)))
    rule = w.optimize(PUMP, "any").policy
    exact, run = w.evaluate(other, rule), w.simulate(other, rule, cycles=400_000, seed=2)
    assert abs(run.cost_rate - exact.cost_rate) < 4 * run.stderr
    assert exact.cost_rate > w.optimize(other, "any").cost_rate + 0.1


@pytest.mark.parametrize("name", ["alpha-series-shock", "partial-product", "quasi-renewal-shock", "partial-sum-shock"])
def test_it_is_policy_n_in_the_papers_with_independent_periods(name):
    assert w.optimize(scenario(name), "any").policy == w.optimize(scenario(name), "N").policy


@strategies.seeded(15)
@given(strategies.unbounded(strategies.between(10, 50)), strategies.between(1, 8), strategies.between(1.02, 1.4))
def test_it_is_policy_n_where_failures_are_free_and_repair_hazards_rise(life, shape, ratio):
    """Operating then always earns, and a repair that was worth starting is worth finishing."""
    from wearout.model import from_tables

    model = from_tables(
        {
            "operating": {"distribution": life, "trend": {"kind": "geometric", "ratio": ratio}},
            "repair": {"distribution": {"family": "gamma", "shape": shape, "mean": 5}},
            "costs": {"replacement": 400, "reward_rate": 10, "repair_rate": 30},
        }
    )
    assert w.optimize(model, "any").policy == w.optimize(model, "N").policy


@strategies.seeded(14)
@given(strategies.MODELS, strategies.between(0.05, 2))
def test_no_policy_without_foreknowledge_beats_it(model, size):
    assume(isinstance(model.operating, w.Times | w.ExtremeShocks))
    try:
        best = w.optimize(model, "any")
    except w.WearoutError:
        assume(False)
    for kind, limit in (("T", 80), ("T+", 80), ("U", 20), ("Ue", 20)):
        with suppress(w.WearoutError):
            policies = [w.Policy(kind, limit * size * part, n) for part in (0.6, 1) for n in (1, 2, 4, 6)]
            for other in w.evaluate_grid(model, policies).values():
                assert other.cost_rate >= best.cost_rate - best.error - other.error


def test_the_ranking_shows_each_familys_distance():
    ranking = w.rank(MODELS["multistate"], bound=True)
    fair = min(each.cost_rate for each in ranking if not each.foreknowledge)
    assert fair == pytest.approx(-18.82801, abs=5e-6)
    assert f"{fair - ranking.bound.cost_rate:+.4g}" in str(ranking)


@pytest.mark.parametrize(
    ("model", "options", "reason"),
    [
        (w.Model(w.CumulativeShocks(w.Exponential(1), w.Exponential(1), 5), costs=COSTS), {}, "cumulative shocks"),
        (w.Model(w.DeltaShocks(w.Exponential(1), 0.2), costs=COSTS), {}, "delta shocks"),
        (w.catalogue.age(w.Weibull(2, scale=1), 1, 5), {}, "built-in model only"),
        (PUMP, {"discount": 0.1}, "leave out the discount"),
        (PUMP, {"min_availability": 0.9}, "floor on availability"),
    ],
)
def test_refusals(model, options, reason):
    with pytest.raises(w.WearoutError, match=reason):
        w.optimize(model, "any", **options)


def test_the_command_line(tmp_path):
    def run(command, *arguments):
        return as_json(command, EXAMPLES / "multistate-wide.toml", "--policy", "any", *arguments)

    best = run("optimize", "--verify", "--seed", "1", "--cycles", "1e5", "--plot", str(tmp_path / "rule.png"))
    assert best["verification"]["verdict"] == "agrees"
    assert best["policy"]["limits"][0] == {
        "stage": 1,
        "period": "operating",
        "operating_factor": 1,
        "repair_factor": 1,
        "limit": "inf",
        "chance": 1,
    }
    assert (tmp_path / "rule.png").stat().st_size
    assert run("evaluate")["cost_rate"] == pytest.approx(best["cost_rate"])
