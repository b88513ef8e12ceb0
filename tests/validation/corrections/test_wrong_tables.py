from dataclasses import replace

import pytest
from cases import EXAMPLES

import wearout
from wearout.validation import Claim, Paper, Table, check, validate
from wearout.validation._corrections._tables import _by_parameters

MODEL = wearout.load(EXAMPLES / "lam" / "system.toml")


def cost(n, *, repairs=0, reward=30, repair=20, factor=1):
    up = sum(100 / 1.1**k for k in range(n))
    down = factor * sum(10 / 0.85**k for k in range(n - 1 + repairs))
    return (repair * down - reward * up + 4080) / (up + down + 8)


def diagnosis(values, digits=6):
    table = Table(MODEL, {n: f"{value:.{digits}f}" for n, value in enumerate(values, 1)})
    found = validate(Paper("mine", [Claim("table", "Cost rates", table)]), threads=1).claims[0]
    assert found.verdict == "fails" and not found.suggestions
    return " ".join(found.diagnosis)


@pytest.mark.parametrize(
    ("slip", "sentence"),
    [
        ({"repair": 25}, "all 8 values are reproduced with costs.repair_rate = 25 in place of 20"),
        ({"repair": 30, "reward": 20}, "costs.reward_rate and costs.repair_rate exchanged"),
        ({"repairs": 1}, "write ∑_(n=1)^N μ_n for ∑_(n=1)^(N−1) μ_n in the numerator and the denominator"),
        ({"factor": 1.1}, "repair.distribution.mean = 11 in place of 10"),
    ],
)
def test_what_gives_a_wrong_table_is_found(slip, sentence):
    assert sentence in diagnosis([cost(n, **slip) for n in range(1, 9)])


def test_a_misprint_does_not_hide_the_cause():
    values = [cost(n, repair=25) + (n == 3) for n in range(1, 9)]
    assert "7 of the 8 values are reproduced with costs.repair_rate = 25" in diagnosis(values)


def test_too_few_digits_or_a_lone_misprint_explain_nothing():
    assert not diagnosis([cost(n, repair=25) for n in range(1, 5)], digits=1)
    assert not diagnosis([cost(n) + (n == 3) for n in range(1, 9)])


@pytest.mark.parametrize(
    "limit", ["validation._corrections._parameters._MOST_VALUES", "analytic.numerics._work_limits._SEARCH_WORK"]
)
def test_the_search_for_a_parameter_stops_on_counted_work(monkeypatch, limit):
    model = wearout.load(EXAMPLES / "weibull-geometric.toml")
    slipped = replace(model, costs=replace(model.costs, replacement=1.5 * model.costs.replacement))
    cells = {each: f"{wearout.evaluate(slipped, each).cost_rate:.6f}" for each in (f"T=80,N={n}" for n in range(2, 6))}
    table = Table(model, cells)
    true = [wearout.evaluate(model, each).cost_rate for each in cells]
    monkeypatch.setattr(f"wearout.{limit}", 3)
    assert _by_parameters(table, true) == [
        "the search for a parameter that gives these values was stopped at its limit on work"
    ]


def test_a_table_with_a_system_to_each_row(tmp_path):
    def row(charge):
        model = replace(MODEL, costs=replace(MODEL.costs, replacement=charge, reward_rate=35))
        best = wearout.optimize(model, "N")
        return f"{charge},{best.policy.n},{best.cost_rate:.5f}"

    (path := tmp_path / "optima.csv").write_text(
        "\n".join(["costs.replacement,N,cost", *map(row, (1000, 2000, 4000, 8000))])
    )
    found = {each.id: each for each in check(MODEL, path, policy="N", optima=True, threads=1).claims}
    assert "costs.reward_rate = 35 in place of 30" in " ".join(found["table"].diagnosis)
