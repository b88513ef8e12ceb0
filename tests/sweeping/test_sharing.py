"""Points that share a search get what each would get alone."""

import math

import numpy as np
import pytest
from cases import scenario

import wearout as w
from wearout.sweeping import _sharing
from wearout.sweeping._job import Job

PUMP = scenario("weibull-geometric")
AGE = w.Costs(replacement=1, failure=4, reward_rate=0.01)
LIVES = {"operating.distribution.shape": [0.8, 1, 1.05, 2, 7], "costs.failure": [0, 0.5, 30, 1e5]}
SWEEPS = {
    "N": (PUMP, "N", {"operating.trend.ratio": [0.95, 1, 1.0001, 1.2], "costs.replacement": "0..30000 in 16"}),
    "N under shocks": (scenario("alpha-series-shock"), "N", {"costs.replacement": "100..1e5 in 16 log"}),
    "T,N": (PUMP, "T,N", {"costs.failure": [0, 300, 900, 2500], "costs.replacement": "500..3000 in 2"}),
    "U-,N": (scenario("quasi-renewal-shock"), "U-,N", {"costs.replacement": "1000..6000 in 5"}),
    "Weibull ages": (
        w.Model(w.Weibull(2, mean=10), costs=AGE),
        "T,N=1",
        LIVES | {"operating.distribution.scale": [1e-3, 50]},
    ),
    "gamma ages": (w.Model(w.Gamma(2, mean=10), w.Exponential(1), w.Constant(2), costs=AGE), "T,N=1", LIVES),
}


@pytest.fixture
def alone(monkeypatch):
    """The numbers of the points that were computed one by one."""
    numbers, row = [], Job.row
    monkeypatch.setattr(Job, "row", lambda job, point, **more: numbers.append(point.number) or row(job, point, **more))
    return numbers


@pytest.mark.filterwarnings("ignore:.*have no result")
@pytest.mark.parametrize("name", SWEEPS)
def test_the_results_are_those_of_single_searches(name, alone, monkeypatch):
    monkeypatch.setattr(_sharing, "_FEWEST", 4)
    shared = w.sweep(*SWEEPS[name], workers=1)
    assert len(alone) < len(shared) / 2
    monkeypatch.setattr(_sharing, "_FEWEST", math.inf)
    single = w.sweep(*SWEEPS[name], workers=1)
    for column in ("best_n", "warnings", "problem"):
        assert shared[column].equals(single[column])
    for column in ("best_limit", "uptime", "downtime", "failures", "cycle_length", "availability"):
        np.testing.assert_allclose(shared[column], single[column], rtol=1e-4)
    allowed = shared["error"] + single["error"] + 1e-9 * (abs(single["cost_rate"]) + 40)
    for column in ("cost_rate", "saving"):
        assert not (abs(shared[column] - single[column]) > allowed).any()
        assert shared[column].isna().equals(single[column].isna())


def test_a_bad_value_is_still_named():
    with pytest.warns(match="1 of 21 points have no result"):
        table = w.sweep(PUMP, "N", {"costs.failure": range(-1, 20)}, workers=1)
    assert "must be zero or positive" in table["problem"][0]


def test_a_resumed_sweep_has_the_same_digits(tmp_path, alone):
    file = tmp_path / "run.jsonl"
    whole = w.sweep(*SWEEPS["N under shocks"], checkpoint=file, workers=1)
    file.write_text("".join(file.read_text().splitlines(keepends=True)[:6]))
    assert w.sweep(*SWEEPS["N under shocks"], checkpoint=file, workers=1).equals(whole)
    assert len(file.read_text().splitlines()) == 1 + len(whole)
