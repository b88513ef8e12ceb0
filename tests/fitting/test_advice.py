import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from cases import EXAMPLES

import wearout
from benchmarks._fit_logs import counted, fleet, inspected
from wearout import Costs, Policy, WearoutError
from wearout.fitting.decision._decide import surface_of
from wearout.fitting.decision._setting import setting_of

COSTS = Costs(replacement=3, failure=1)


def fit(log, **options):
    return wearout.fit(log, **{"costs": COSTS, "resamples": 0, "seed": 1} | options)


@pytest.mark.parametrize(("kind", "centre"), [("T", 500), ("U", 6)])
def test_the_quick_cost_rates_are_those_of_the_exact_engine(kind, centre):
    costs = Costs(replacement=9000, failure=1200, repair_rate=800, reward_rate=20)
    result = fit(EXAMPLES / "pump-log.csv", costs=costs, replacement_time=3, policy=f"{kind}={centre},N=9")
    surface = surface_of(result._system, result.decision)
    for limit in surface.limits[[180, 250, 270, -1]]:
        for policy in (Policy(kind, limit, n) for n in (1, 4, 9)):
            exact = wearout.evaluate(result.model, policy).cost_rate
            assert surface.rate(policy) + 20 == pytest.approx(exact + 20, rel=3e-3)


@pytest.mark.parametrize(("trend", "model"), [("minimal-repair", {}), ("kijima-1", {"q": 0.4})])
def test_the_scenario_is_from_the_catalogue_and_no_policy_near_the_advice_is_cheaper(trend, model, tmp_path):
    result = fit(fleet(np.random.default_rng(1), 10, 300, **model), trend=trend)
    result.save(tmp_path / "fitted.toml")
    loaded, policy = wearout.load(tmp_path / "fitted.toml"), result.decision.policy
    assert loaded == result.model
    assert setting_of(tmp_path / "fitted.toml", None).costs == COSTS
    assert wearout.evaluate(loaded, str(policy)).cost_rate == pytest.approx(result.decision.cost_rate)
    for factor, n in ((0.9, math.inf), (1.1, math.inf), (1, 1), (1, 2), (1.1, 3)):
        assert wearout.evaluate(loaded, {"T": factor * policy.limit, "N": n}).cost_rate > result.decision.cost_rate
    cycle = wearout.evaluate(loaded, "N=2")
    assert cycle.cost_rate * cycle.cycle_length == pytest.approx(3 + 2 * 1)


def test_the_cost_of_kijimas_second_model_is_that_of_its_simulation():
    result = fit(fleet(np.random.default_rng(1), 15, 400, kijima=2, q=0.8), trend="kijima-2", policy="T,N")
    run = wearout.simulate(result.model, str(result.decision.policy), cycles=200_000, seed=1)
    assert result.decision.policy.limit < math.inf
    assert result.decision.cost_rate == pytest.approx(run.cost_rate, abs=4 * run.stderr)


def test_a_policy_that_the_catalogue_lacks_keeps_to_the_built_in_model():
    log = fleet(np.random.default_rng(1), 8, 200)
    assert isinstance(fit(log, policy="T+=150,N=4").model, wearout.Model)
    with pytest.raises(WearoutError, match="only the policies T and N"):
        fit(log, policy="U,N", trend="kijima-1")


def test_the_forecast_of_minimal_repair_is_the_rise_in_its_cumulative_hazard():
    log = fleet(np.random.default_rng(2), 8, 200)
    log.loc[log.index[-1], "event"] = "retired"
    result = fit(log, trend="minimal-repair", horizon=60, policy="T=220", resamples=30)
    (shape, scale), ahead = result.operating.chosen.parameters.values(), result.forecast

    def hazard(age):
        return (age / scale) ** shape

    assert ahead.units == 7
    assert ahead.without_policy.failures == pytest.approx(7 * (hazard(260) - hazard(200)), rel=1e-6)
    failures = 7 * (hazard(220) - hazard(200) + hazard(40))
    assert (ahead.with_policy.failures, ahead.with_policy.cost) == pytest.approx((failures, failures + 7 * 3), rel=1e-6)
    low, high = ahead.without_policy.failures_range
    assert high - low > 2 * 1.96 * math.sqrt(ahead.without_policy.failures)


def test_a_forecast_needs_no_costs_and_counts_like_units():
    table = pd.DataFrame({"hours": [3, 5, 8, 9], "failed": [1, 1, 1, 0], "count": [20, 30, 10, 50_000]})
    result = wearout.fit(table, base="exponential", horizon=2, seed=1)
    plain = result.forecast.without_policy
    assert plain.failures == pytest.approx(50_000 * 2 / result.operating.chosen.parameters["mean"])
    assert plain.cost is None
    assert plain.failures_range[0] < plain.failures < plain.failures_range[1]


def test_failures_that_come_ever_faster_have_no_forecast():
    result = fit(EXAMPLES / "pump-log.csv", repair_column="none", trend="geometric", policy="N", horizon=5_000)
    assert result.forecast.without_policy.failures == math.inf > result.forecast.with_policy.failures
    assert "too many to count" in str(result)


@pytest.mark.parametrize("make", [counted, inspected])
def test_logs_with_no_exact_times_are_drawn(make):
    axes = fit(make(np.random.default_rng(3)), resamples=5).plot()
    assert [ax.get_title("left") for ax in axes[0]] == ["Mean cumulative function", "What was observed"]
    plt.close(axes[0, 0].figure)
