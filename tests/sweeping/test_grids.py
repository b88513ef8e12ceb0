import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cases import scenario
from scipy import stats

import wearout
from wearout import Costs, Exponential, Geometric, Model, Multistate, Times, WearoutError, Weibull, sweep
from wearout.sweeping._values import read_values

PUMP = scenario("weibull-geometric")
WIDE = scenario("multistate-wide")


def test_every_row_is_its_own_evaluation():
    table = sweep(PUMP, "T", {"costs.failure": [0, 900], "T": "100,inf", "N": range(1, 4)})
    points = list(itertools.product([0, 900], [100, math.inf], [1, 2, 3]))
    assert list(table[["costs.failure", "T", "N"]].itertuples(index=False, name=None)) == points
    for (failure, limit, n), row in zip(points, table.itertuples(), strict=True):
        exact = wearout.evaluate(replace(PUMP, costs=replace(PUMP.costs, failure=failure)), f"T={limit},N={n}")
        assert row.policy == str(exact.policy)
        for name in ("cost_rate", "uptime", "downtime", "delay", "failures", "cycle_length", "availability"):
            assert getattr(row, name) == pytest.approx(getattr(exact, name), rel=1e-12)


def test_open_parts_are_optimised():
    table = sweep(PUMP, ["N", "T,N"], {"costs.failure": [0, 900]})
    assert list(table["family"]) == ["N", "T,N"] * 2
    assert table["best_limit"][1] == math.inf
    assert list(table["best_n"][2:]) == [4, 5]
    assert list(table["cost_rate"][2:]) == pytest.approx([8.7321916875, 7.908851], rel=1e-6)
    assert table["best_limit"][3] == pytest.approx(247.838, rel=1e-4)
    assert list(table["saving"]) == pytest.approx([0, 0, 0, 8.7321916875 - 7.908851], abs=1e-5)
    assert table["availability"][2] == pytest.approx(wearout.evaluate(PUMP, "N=4").availability)


def test_a_floor_on_availability():
    free, floored = (sweep(PUMP, "N", {"costs.failure": 900}, min_availability=least) for least in (None, 0.94))
    assert free["availability"][0] < 0.94 <= floored["availability"][0]


def test_limit_names_any_kind():
    table = sweep(PUMP, ["N=3", "T,N=3", "U-,N=3"], {"limit": 20})
    assert list(table["policy"]) == ["N=3", "T=20,N=3", "U-=20,N=3"]


def operating(distribution=WIDE.operating.distribution, trend=WIDE.operating.trend):
    return replace(WIDE, operating=Times(distribution, trend))


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("Operating.Distribution.Scale ", 30, operating(wearout.Gamma(2, scale=30))),
        ("operating.distribution.family", "weibull", operating(Weibull(2, mean=90))),
        ("operating.distribution", Exponential(5), operating(Exponential(5))),
        ("operating.distribution", stats.lomax(3, scale=50), operating(stats.lomax(3, scale=50))),
        ("operating.trend", [Geometric(1.2)], operating(trend=Geometric(1.2))),
        ("operating.trend.ratios.2", 4, operating(trend=Multistate([0.6, 0.4], [1, 4]))),
        ("operating.trend.ratios", "[2, 3]", operating(trend=Multistate([0.6, 0.4], [2, 3]))),
        ("operating.trend.probabilities.1", 0.25, operating(trend=Multistate([0.25, 0.75], [1, 2.5]))),
    ],
)
def test_parameters(name, values, expected):
    assert sweep(WIDE, "N=3", {name: values})["cost_rate"][0] == pytest.approx(
        wearout.evaluate(expected, "N=3").cost_rate, rel=1e-12
    )


def test_delays_and_shocks_can_be_varied():
    model = Model(wearout.DeltaShocks(Exponential(5), 1), Exponential(1), costs=Costs(replacement=9))
    model = replace(model, delay=wearout.Delay(Exponential(6)))
    table = sweep(model, "N=3", {"delay.probability": [0, 0.5], "operating.threshold": 2})
    assert list(table["delay"]) == pytest.approx([0, 6])
    assert table["uptime"][0] == pytest.approx(3 * 5 / -math.expm1(-2 / 5))


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("0, 100,2e2", (0, 100, 200)),
        ("1..3,3,inf", (1, 2, 3, math.inf)),
        ("3..1", (3, 2, 1)),
        ("−1..1", (-1, 0, 1)),
        ("0..0.35 by 0.1", (0, 0.1, 0.2, 0.3)),
        ("0.9..1.1 in 3", (0.9, 1, 1.1)),
        ("1..1000 in 4 log", (1, 10, 100, 1000)),
        (np.arange(2), (0, 1)),
        (pd.Series([4, 5]), (4, 5)),
        ((k for k in (2, 1)), (2, 1)),
        ({"weibull", "gamma"}, ("gamma", "weibull")),
    ],
)
def test_values(given, values):
    assert read_values(given) == values


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"costs.falure": 1}, {}, "did you mean 'costs.failure'"),
        ({"sigma": 1}, {}, "did you mean 'repair.distribution.sigma'"),
        ({"costs.failure": "many"}, {}, "takes numbers"),
        ({"costs.failure": "1,000"}, {}, "commas separate"),
        ({"costs.failure": "0.5..2"}, {}, "needs a step"),
        ({"costs.failure": "0..2 by 0"}, {}, "cannot be 0"),
        ({"costs.failure": "0..2 in 3 log"}, {}, "positive"),
        ({"costs.failure": "1;2"}, {}, "cannot read"),
        ({"costs.failure": [math.nan]}, {}, "must be a number"),
        ({"costs.failure": []}, {}, "no values"),
        ({"repair.trend": [1]}, {}, "Geometric"),
        ({"repair.distribution.mean": 1, "repair.distribution.scale": 1}, {}, "only one"),
        ({"N": 1, "n": 2}, {}, "twice"),
        ({"U": 1}, {}, "no policy given has that limit"),
        ({}, {}, "say what to vary"),
        ({"N": "1..1e300"}, {}, "limit of 1,000,000"),
        ({"N": range(10**30)}, {}, "limit of 1,000,000"),
        ({"N": itertools.count()}, {}, "limit of 1,000,000"),
        ({"N": "1..2000", "costs.failure": "1..2000"}, {}, "4,000,000 points"),
        ({"N": 1}, {"cycles": 10}, "is for simulation"),
        ({"N": 1}, {"method": "event"}, "did you mean 'events'"),
        ({"N": 1}, {"method": "events", "cycles": 0}, "cycles"),
        ({"N": 1}, {"method": "events", "precision": 2}, "precision"),
        ({"N": 1}, {"min_availability": 0.5}, "leave part of the policy open"),
        ({"N": 1}, {"workers": 0}, "workers"),
        ({"N": 1}, {"progress": "yes"}, "progress"),
    ],
)
def test_refusals(vary, options, message):
    with pytest.raises(WearoutError, match=message):
        sweep(PUMP, "N", vary, **options)


def test_a_bad_point_is_recorded_and_the_rest_go_on():
    with pytest.warns(UserWarning, match="3 of 4 points have no result"):
        table = sweep(PUMP, "N", {"operating.trend.ratio": [-1, 1.15], "N": [0.5, 4]})
    assert list(table["cost_rate"].isna()) == [True, True, True, False]
    assert "operating.trend.ratio must be positive" in table["problem"][1]
    assert "whole number" in table["problem"][2]
    assert (table["problem"][3], table["cost_rate"][3]) == ("", pytest.approx(8.7321916875))


def test_progress(capsys):
    calls = []
    sweep(PUMP, "N", {"N": "1..3"}, progress=lambda *call: calls.append(call))
    assert calls == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert capsys.readouterr().err == ""
    sweep(PUMP, "N", {"N": "1..3"}, progress=True)
    assert "3 of 3 points" in capsys.readouterr().err


@pytest.mark.parametrize("method", ["events", "fast"])
def test_simulated_points(method):
    vary, options = {"costs.failure": [0, 900], "N": [2, 4]}, {"method": method, "cycles": 4000, "seed": 1}
    table = sweep(PUMP, "T=250", vary, **options)
    assert (abs(table["cost_rate"] - sweep(PUMP, "T=250", vary)["cost_rate"]) < 4 * table["stderr"]).all()
    assert table["seed"].is_unique
    last = table.iloc[3]
    again = wearout.simulate(PUMP, "T=250,N=4", cycles=4000, seed=last["seed"], method=method)
    assert (again.cost_rate, again.interval) == (last["cost_rate"], (last["low"], last["high"]))
    elsewhere = sweep(PUMP, "T=250,N=4", {"costs.failure": [900.0, 5]}, **options)
    assert elsewhere["cost_rate"][0] == last["cost_rate"]
    assert sweep(PUMP, "T=250", vary, **options | {"seed": 2})["cost_rate"][3] != last["cost_rate"]


def test_an_exact_optimum_is_simulated():
    row = sweep(PUMP, "N", {"costs.failure": 900}, method="events", cycles=4000, seed=1).iloc[0]
    assert (row["policy"], row["best_n"]) == ("N=4", 4)
    assert 0 < abs(row["cost_rate"] - 8.7321916875) < 4 * row["stderr"]
