"""Sweeps of a model that is given as a cycle, and under the criteria."""

import json
import math

import pandas as pd
import pytest
from cases import scenario
from sweeping.script import SCRIPT, from_script

import wearout
from wearout import Exponential, Geometric, WearoutError, Weibull, catalogue, sweep
from wearout.model.scenarios._parameters import parameters_of, with_parameters
from wearout.sweeping import _running

LIFE = Weibull(3, scale=100)
PERIODIC = catalogue.minimal_repair(LIFE, 60, 400)


def test_parameters_and_variables_by_formula():
    table = sweep(PERIODIC, None, {"life.shape": [2, 3], "parameters.planned": "100,400", "t": [50, 170]})
    wanted = (table["planned"] + 60 * (table["T"] / 100) ** table["life.shape"]) / table["T"]
    assert table["cost_rate"].tolist() == pytest.approx(wanted.tolist())
    assert set(table["method"]) == {"exact"} and "stderr" not in table and table.attrs["seed"] is None


def test_what_is_left_open_is_searched():
    table = sweep(PERIODIC, "T", {"planned": [100, 400]})
    assert table["best_T"].tolist() == pytest.approx([100 * (planned / 120) ** (1 / 3) for planned in (100, 400)])


def test_every_sort_of_parameter():
    @wearout.cycle
    def sorts(c, lives, wear, costs, count, rule, hot, delay, *, k: int = math.inf):
        raise AssertionError

    @sorts.formula
    def rate(lives, wear, costs, count, rule, hot, delay):
        return lives[1].mean + wear.ratio + costs[1] + len(range(count)) + 100 * (rule == "Last") + 1000 * hot + delay

    model = sorts([LIFE, Exponential(5)], Geometric(1.5), [1, 2], 3, "first", False, 0)
    changes = {"lives.2.mean": 6.0, "wear.ratio": 2.0, "costs.2": 7.0, "count": 4.0}
    assert changes.items() <= parameters_of(with_parameters(model, changes)).items()
    table = sweep(model, "", changes | {"rule": "first,Last", "hot": "false,True"})
    assert table["cost_rate"].tolist() == [19, 1019, 119, 1119]
    with pytest.raises(WearoutError, match=r"did you mean 'wear\.ratio'"):
        sweep(model, "", {"ratio": [1]})


def test_each_point_says_whether_it_was_simulated():
    model = catalogue.virtual_age(LIFE, kijima=1, q=0.4, repair=60, planned=400)
    table = sweep(model, "T=350", {"kijima": [1, 2]}, cycles=2000, seed=1)
    assert table["method"].tolist() == ["exact", "events"]
    assert table["stderr"].isna().tolist() == [True, False]


def test_criteria_reach_every_point_and_the_checkpoint(tmp_path):
    model, vary, file = scenario("weibull-geometric"), {"N": [2, 4]}, tmp_path / "run.jsonl"
    table = sweep(model, "N", vary, discount=0.004, checkpoint=file)
    assert table["cost_rate"].tolist() == [wearout.evaluate(model, f"N={n}", discount=0.004).cost_rate for n in (2, 4)]
    pd.testing.assert_frame_equal(sweep(model, "N", vary, discount=0.004, checkpoint=file), table)
    for other in ({}, {"discount": 0.005}, {"horizon": 9}):
        with pytest.raises(WearoutError, match="different sweep"):
            sweep(model, "N", vary, checkpoint=file, **other)


def test_a_checkpoint_knows_the_code_of_a_cycle(tmp_path):
    def run(text):
        return sweep(from_script(tmp_path, text), None, {"T": [40, 80]}, cycles=500, checkpoint=tmp_path / "run.jsonl")

    table = run(SCRIPT)
    assert table["tally.fees"].tolist() == [2, 2]
    pd.testing.assert_frame_equal(run(SCRIPT.replace("    c.up(", "    # Time passes.\n    c.up(")), table)
    for old, new in (("FEE = 2", "FEE = 3"), ("planned + FEE", "planned - FEE")):
        with pytest.raises(WearoutError, match="differs in: cycle"):
            run(SCRIPT.replace(old, new))


@pytest.mark.parametrize(
    ("fee", "old", "new"),
    [
        ("prices.FEE", "FEE = 2", "FEE = 30"),
        ("prices.fee()", "FEE = 2", "FEE = 30"),
        ("prices.fee()", "return FEE", "return -FEE"),
        ("prices.usual.fee", "fee=2", "fee=30"),
        ("prices.Usual.fee", "fee = 2", "fee = 30"),
        ("prices.LIFE.mean()", "scale=2", "scale=30"),
    ],
)
def test_a_checkpoint_knows_what_a_cycle_takes_from_other_objects(tmp_path, fee, old, new):
    prices = (
        "import types, scipy.stats\nFEE = 2\nusual, LIFE = types.SimpleNamespace(fee=2), scipy.stats.expon(scale=2)\n"
        "class Usual: fee = 2\ndef fee(): return FEE\n"
    )

    def run(prices):
        (tmp_path / "prices.py").write_text(prices)
        model = from_script(tmp_path, f"{SCRIPT}\nimport prices\nby_age.formula(lambda *, T: {fee} / T)")
        return sweep(model, None, {"T": [4]}, checkpoint=tmp_path / "run.jsonl")["cost_rate"].tolist()

    assert run(prices) == run(f"# A comment.\nUNUSED = 1\n{prices}") == [0.5]
    with pytest.raises(WearoutError, match="differs in: what the cycle uses"):
        run(prices.replace(old, new))


def test_a_checkpoint_that_does_not_say_what_the_cycle_uses_still_opens(tmp_path):
    file = tmp_path / "run.jsonl"
    sweep(PERIODIC, None, {"T": [40]}, checkpoint=file)
    header, point = map(json.loads, file.read_text().splitlines())
    del header["sweep"]["what the cycle uses"]
    file.write_text(f"{json.dumps(header)}\n{json.dumps(point | {'cost_rate': 7})}\n")
    assert sweep(PERIODIC, None, {"T": [40]}, checkpoint=file)["cost_rate"].tolist() == [7]


def test_workers_give_the_same_bits_for_a_cycle_that_they_cannot_import(tmp_path, monkeypatch):
    model, options = from_script(tmp_path), {"vary": {"T": "20..80 by 20"}, "cycles": 500, "seed": 1}
    alone = sweep(model, None, workers=1, **options)
    (tmp_path / "model.py").unlink()
    run_on, shared = _running.run_on, []
    monkeypatch.setattr(_running, "WORTH_SHARING", 0)
    monkeypatch.setattr(_running, "run_on", lambda *arguments: shared.append(run_on(*arguments)))
    pd.testing.assert_frame_equal(sweep(model, None, workers=2, **options), alone)
    assert shared
