"""The values were computed apart from the package. Those in ``values.json`` are good to about 1e-7."""

import json
from pathlib import Path

import pytest
from cases import scenario

import wearout as w
from wearout import catalogue
from wearout.loading import from_tables

ROWS = json.loads(Path(__file__).with_name("values.json").read_text())
CASES = [
    pytest.param(
        from_tables({"model": row["model"], "parameters": row["parameters"]}),
        row["policy"],
        {},
        "cost_rate",
        row["cost_rate"],
        id=f"{row['model']}:{row['policy']}",
    )
    for row in ROWS
] + [
    # The age is from relife's documentation.
    (
        catalogue.age(w.Gompertz(0.00391, scale=1 / 0.0758), 10, 900),
        "T=20.913163",
        {"discount": 0.04},
        "cost_rate",
        0.88732227,
    ),
    # Nakagawa, Shock and Damage Models in Reliability Theory, Tables 8.5 and 4.3.
    (catalogue.age(w.Gamma(300, mean=30), 0, 0, 1, 2), "T=26.72224", {}, "availability", 0.96301144),
    (catalogue.minimal_repair(w.Weibull(2, scale=1), 1, 10, 0.1, 15), "N=7", {}, "cost_rate", 7.8253480),
    (scenario("block"), "T=4", {}, "cost_rate", 1.9451640),
]


@pytest.mark.parametrize(("model", "policy", "criteria", "name", "value"), CASES)
def test_by_formula(model, policy, criteria, name, value):
    assert getattr(w.evaluate(model, policy, **criteria), name) == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize(("model", "policy", "criteria", "name", "value"), CASES)
def test_by_simulation(model, policy, criteria, name, value):
    run = w.simulate(model, policy, cycles=400_000, seed=1, threads=1, **criteria)
    stderr = run.stderr if name == "cost_rate" else run.availability_stderr
    assert abs(getattr(run, name) - value) < 4 * stderr < 0.05 * abs(value)


def test_every_model_has_a_value():
    assert {row["model"].replace("-", "_") for row in ROWS} == set(catalogue.__all__)
