"""A model's formula against its loop. The long studies run only on request:

WEAROUT_STUDIES=1 pytest tests/validation/cycle_models -s
"""

import functools
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from validation.periodic import periodic

import wearout
from wearout import WearoutError
from wearout.loading import from_tables
from wearout.validation import validate
from wearout.validation._cycle_models._test_points import varied_models

STUDY = pytest.mark.skipif(not os.environ.get("WEAROUT_STUDIES"), reason="a long study; set WEAROUT_STUDIES=1")
VALUES = json.loads((Path(__file__).parents[2] / "catalogue" / "values.json").read_text())
CATALOGUE = {each["model"]: each["parameters"] for each in VALUES}


def right(life, repair, planned, *, T):
    return (planned - repair * math.log(life.sf(T))) / T


def model_with(formula):
    cycle = wearout.cycle(periodic)
    cycle.formula(formula)
    return cycle(life=wearout.Weibull(3, scale=100), repair=60, planned=400)


def scaled(formula, factor):
    @functools.wraps(formula)
    def wrong(**values):
        found = formula(**values)
        return found | {"cost_rate": factor * found["cost_rate"]} if isinstance(found, dict) else factor * found

    return wrong


def verdicts(report):
    return {claim.id: claim.verdict for claim in report.claims}


@pytest.mark.parametrize("seeds", [1, pytest.param(30, marks=STUDY)])
def test_a_right_formula_is_never_flagged(seeds):
    scores = []
    for seed in range(seeds):
        report = validate(model_with(right), seed=seed, threads=1)
        assert verdicts(report) == {"formula": "holds", "varied": "holds"}, (seed, report)
        scores += [(each.simulated - each.low) / each.stderr for claim in report.claims for each in claim.evidence]
    # Silence would be worthless if the standard errors were too wide.
    print(f"\n{len(scores)} comparisons: mean z² {np.square(scores).mean():.3f}, largest {np.abs(scores).max():.2f}")
    assert abs(np.square(scores).mean() - 1) < 5 * math.sqrt(2 / len(scores))
    assert report.claims[0].outcomes[0].precision < 0.005
    assert "would have been seen" in report.claims[0].summary


@pytest.mark.parametrize("seeds", [1, pytest.param(10, marks=STUDY)])
def test_half_a_percent_is_caught_at_each_point(seeds):
    for seed in range(seeds):
        report = validate(model_with(scaled(right, 0.995 if seed % 2 else 1.005)), seed=seed, threads=1)
        assert {each.verdict for claim in report.claims for each in claim.evidence} == {"fails"}, seed
        assert "plainly off" in report.claims[0].notes[0]


def test_a_formula_that_is_right_only_at_its_own_parameters():
    def for_shape_three(life, repair, planned, *, T):
        return (planned + repair * (T / life.scale) ** 3) / T

    report = validate(model_with(for_shape_three))
    assert verdicts(report) == {"formula": "holds", "varied": "fails"}
    assert any("life.shape=" in note for note in report.claims[1].notes)


def test_a_formula_that_raises_is_ill_posed():
    report = validate(model_with(lambda life, repair, planned, *, T: math.sqrt(-T)))
    assert set(verdicts(report).values()) == {"ill-posed"}


def test_a_variation_is_described_by_the_values_that_it_has():
    life = wearout.Discrete([1, 2, 4], [0.2, 0.3, 0.5])
    found = varied_models(wearout.catalogue.block(life, planned=3, corrective=9))
    assert len(found) == 4
    for model, changes in found:
        varied = model.parameters["life"]
        assert json.loads(changes["life.probabilities"]) == pytest.approx(varied.probabilities, rel=1e-6)
        assert json.loads(changes["life.values"]) == pytest.approx(varied.values, rel=1e-6)
        assert changes["corrective"] == model.parameters["corrective"] != 9


def test_variations_keep_to_what_the_model_allows():
    @wearout.cycle
    def cycle(c, chance, units, chances, idle, *, T: float):
        c.up(T)

    @cycle.check
    def few(units):
        if units > 3:
            raise ValueError("too many")

    varied = [each.parameters for each, _ in varied_models(cycle(chance=0.9, units=3, chances=[0.4, 0.6], idle=0))]
    assert all(0 < each["chance"] < 1 and each["chance"] != 0.9 and each["chances"].sum() == 1 for each in varied)
    assert all(type(each["units"]) is int and each["units"] <= 3 for each in varied)
    assert any(each["units"] < 3 for each in varied) and any(each["idle"] for each in varied)


def test_from_the_command_line(run):
    lines = ["import math, wearout", "@wearout.cycle", "def fixed(c, price, *, T: float):", "    c.up(T)"]
    for body, formula, status, words in [
        ("c.pay(price)", "price / T", 0, "2 claims: 2 hold"),
        ("c.pay(price)", "1.0001 * price / T", 1, "2 claims: 2 fail"),
        ("c.pay(price[1])", "price / T", 2, "line 5"),
    ]:
        ending = [f"    {body}", f"fixed.formula(lambda price, *, T: {formula})", "MODEL = fixed(price=5.5)"]
        Path("model.py").write_text("\n".join(lines + ending))
        assert words in run("validate", "model.py", "--strict", status=status).output


def test_a_model_with_no_formula_is_refused():
    with pytest.raises(WearoutError, match="no formula"):
        validate(wearout.cycle(periodic)(life=wearout.Exponential(1), repair=1, planned=1))


@STUDY
@pytest.mark.parametrize("name", CATALOGUE)
def test_the_catalogue_holds_and_half_a_percent_fails(name, monkeypatch):
    model = from_tables({"model": name, "parameters": CATALOGUE[name]})
    report = validate(model, threads=1)
    print(f"\n{report}")
    assert report.all_hold
    monkeypatch.setattr(model._cycle, "_formula", scaled(model._cycle._formula, 1.005))
    assert verdicts(validate(model, threads=1))["formula"] == "fails"
