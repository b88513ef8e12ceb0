"""Tables of optima against values that come from textbook formulas and SciPy alone."""

import json
import math
from pathlib import Path

import pandas as pd
import pytest
from cases import EXAMPLES
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from validation.periodic import periodic

import wearout
from wearout import WearoutError
from wearout.validation import check

AGE = wearout.Model(wearout.Times(wearout.Weibull(2, scale=1)), costs=wearout.Costs(replacement=1, failure=4))
SHAPE = "operating.distribution.shape"


def least(function, high):
    found = minimize_scalar(function, bounds=(high / 100, high), method="bounded", options={"xatol": 1e-9})
    return found.x, found.fun


def age_cost(T, shape, failure, discount=0.0):
    """Age replacement at a planned cost of 1, for a Weibull life of scale 1."""
    length = quad(lambda t: math.exp(-(t**shape) - discount * t), 0, T)[0]
    planned = math.exp(-(T**shape) - discount * T)
    return (planned + (1 + failure) * (1 - planned - discount * length)) / length


def age_table(discount=0.0):
    rows = [
        (shape, failure, *least(lambda T: age_cost(T, shape, failure, discount), 3))  # noqa: B023
        for shape in (2, 3)
        for failure in (4, 9)
    ]
    rows = [(shape, failure, f"{best:.3f}", f"{cost:.2f}") for shape, failure, best, cost in rows]
    return pd.DataFrame(rows, columns=[SHAPE, "costs.failure", "T*", "C(T*)"])


def by_row(report):
    return {claim.id: [each.verdict for each in claim.evidence] for claim in report.claims}


def test_a_right_table_holds():
    report = check(AGE, age_table(), "T,N=1", optima=True)
    assert by_row(report) == {"optimum": ["holds"] * 4, "table": ["holds"] * 4} and report.engines_agree


def test_the_optimum_and_its_cost_are_judged_apart():
    table = age_table()
    best = float(table.loc[0, "T*"])
    table.loc[0, "T*"] = f"{best + 0.003:.3f}"
    table.loc[1, "C(T*)"] = f"{float(table.loc[1, 'C(T*)']) + 0.2:.2f}"
    table.loc[2, ["T*", "C(T*)"]] = "0.800", f"{age_cost(0.8, 3, 4):.2f}"
    table.loc[3, "C(T*)"] = "-"
    report = check(AGE, table, "T,N=1", optima=True)
    assert by_row(report) == {"optimum": ["fails", "holds", "fails", "holds"], "table": ["holds", "fails", "fails"]}
    near, _, far, _ = report.claims[0].evidence
    assert near.regret == pytest.approx(age_cost(best + 0.003, 2, 4) - least(lambda T: age_cost(T, 2, 4), 3)[1], 1e-3)
    assert "exact only" in near.note and not far.note
    assert far.simulated == pytest.approx(far.regret, abs=5 * far.stderr)
    assert "right for the printed policy" in report.claims[1].evidence[2].note


def test_infinity_is_a_value():
    table = pd.DataFrame({SHAPE: [1, 1, 3], "costs.failure": [4, 9, 4], "T*": ["∞", "1.5", "∞"], "C": ["5.00", "", ""]})
    assert by_row(check(AGE, table, "T,N=1", optima=True)) == {
        "optimum": ["holds", "fails", "fails"],
        "table": ["holds"],
    }


def test_a_flat_minimum_is_a_tie():
    # Hardly any unit reaches the best age, so never replacing is as good.
    assert 0 < age_cost(9, 2, 0.22) / least(lambda T: age_cost(T, 2, 0.22), 4)[1] - 1 < 1e-6
    table = pd.DataFrame({"costs.failure": [0.22, 0.5], "T*": ["∞", "∞"]})
    flat, steep = check(AGE, table, "T,N=1", optima=True).claims[0].evidence
    assert (flat.verdict, steep.verdict) == ("holds", "fails")
    assert 0 < flat.regret < 1e-6 < steep.regret and "flat" in flat.note


def wearing_cost(n, replacement):
    uptime, downtime = sum(10 / 1.2**k for k in range(n)), sum(2 / 0.8**k for k in range(n - 1))
    return (replacement + 5 * downtime - 3 * uptime) / (uptime + downtime)


WEARING = wearout.Model(
    wearout.Times(wearout.Exponential(10), wearout.Geometric(1.2)),
    wearout.Times(wearout.Exponential(2), wearout.Geometric(0.8)),
    costs=wearout.Costs(reward_rate=3, repair_rate=5, replacement=50),
)


def test_the_best_n():
    best = {cost: min(range(1, 30), key=lambda n: wearing_cost(n, cost)) for cost in (20, 50, 100)}
    table = pd.DataFrame({"R": best.keys(), "N*": [best[20], best[50] + 1, best[100]]})
    rows = check(WEARING, table, "N", optima=True, mapping={"costs.replacement": "R"}).claims[0].evidence
    assert [each.verdict for each in rows] == ["holds", "fails", "holds"]
    assert rows[1].regret == pytest.approx(wearing_cost(best[50] + 1, 50) - wearing_cost(best[50], 50))


def test_parameter_columns_in_a_table_of_costs():
    rows = [(cost, n, f"{wearing_cost(n, cost):.3f}") for cost in (20, 100) for n in (2, 4, 6)]
    table = pd.DataFrame(rows, columns=["costs.replacement", "N", "cost"])
    assert by_row(check(WEARING, table, "N")) == {"table": ["holds"] * 6, "optimum": ["holds"] * 2}
    table.loc[3, "cost"] = "-1.000"
    assert by_row(check(WEARING, table, "N")) == {
        "table": ["holds"] * 3 + ["fails"] + ["holds"] * 2,
        "optimum": ["holds", "fails"],
    }


@pytest.mark.parametrize("columns", [["R", "N", "cost"], ["N", "R", "C(N)"], ["N", "E(X)", "cost"]])
def test_a_varying_column_in_a_table_of_costs_is_a_question(columns):
    with pytest.raises(WearoutError, match=r"what is .*--map.*--skip"):
        check(WEARING, pd.DataFrame([(1, 2, "0.5"), (3, 4, "0.6")], columns=columns), "N")


def test_so_is_one_with_no_heading(tmp_path):
    (tmp_path / "table.csv").write_text("N,,cost\n1,20,0.5\n2,50,0.6")
    with pytest.raises(WearoutError, match=r"column of 20, 50.*--columns"):
        check(WEARING, tmp_path / "table.csv", "N")


def test_under_a_discount():
    model = wearout.catalogue.age(life=wearout.Weibull(2, scale=1), planned=1, corrective=5)
    table, mapping = age_table(0.5)[::3], [f"life.shape = [{SHAPE}]", "corrective = [costs.failure] + 1"]
    assert check(model, table, "T", optima=True, mapping=mapping, discount=0.5).all_hold
    assert by_row(check(model, table, "T", optima=True, mapping=mapping))["table"] == ["fails"] * 2


def test_the_greatest_availability():
    model = wearout.catalogue.age(life=wearout.Weibull(2, scale=1), planned=1, corrective=1, planned_time=0.01)

    def availability(T, repair):
        uptime = quad(lambda t: math.exp(-t * t), 0, T)[0]
        return uptime / (uptime + repair + (0.01 - repair) * math.exp(-T * T))

    found = {repair: least(lambda T: -availability(T, repair), 3) for repair in (0.05, 0.1)}  # noqa: B023
    rows = [(repair, f"{best:.3f}", f"{-value:.4f}") for repair, (best, value) in found.items()]
    table = pd.DataFrame([*rows, (0.2, "0.600", "0.9500")], columns=["corrective_time", "T*", "A(T*)"])
    report = check(model, table, "T", optima=True, objective="availability")
    assert by_row(report) == {"optimum": ["holds", "holds", "fails"], "table": ["holds", "holds", "fails"]}


def own_model(factor=None):
    """With a Weibull life of shape 2 and scale 1, T* is √planned and C(T*) is twice that."""
    cycle = wearout.cycle(periodic)
    if factor:
        cycle.formula(lambda life, repair, planned, *, T: factor * (planned + repair * T**2) / T)
    return cycle(life=wearout.Weibull(2, scale=1), repair=1, planned=1)


@pytest.mark.parametrize("factor", [1, None], ids=["by its formula", "by simulation alone"])
def test_a_model_of_your_own(factor):
    table = pd.DataFrame({"planned": [1, 2], "T*": ["1.00", "1.80"], "cost": ["2.04", "2.83"]})
    report = check(own_model(factor), table, "T", optima=True)
    assert by_row(report) == {"optimum": ["holds", "fails"], "table": ["fails", "holds"]}


def test_costs_by_simulation_alone_say_what_would_have_been_seen():
    table = pd.DataFrame({"T": [0.5, 1, 2], "cost": ["2.500", "2.000", "2.500"]})
    report = check(own_model(), table, "T")
    assert report.all_hold and "simulation alone; an error of 0." in report.claims[0].summary


def test_a_table_made_from_a_wrong_formula_does_not_pass_by_it():
    report = check(own_model(1.005), pd.DataFrame({"T": [1], "cost": ["2.010"]}), "T")
    assert not report.engines_agree and not report.all_hold


def test_the_example_is_right_and_passes(run):
    def cost(T, shape, planned):
        def survival(t):
            return math.exp(-0.1 * (t / 100) ** shape)

        return (planned * survival(T) + (900 + 9 * 60) * (1 - survival(T))) / quad(survival, 0, T)[0]

    table = EXAMPLES / "minimal-repair-optima.txt"
    for ratio, *values in (line.split() for line in table.read_text(encoding="utf-8").splitlines()[3:]):
        for shape, best, printed in zip((2, 3), values[::2], values[1::2], strict=True):
            T, rate = least(lambda T: cost(T, shape, 60 * int(ratio)), 1500)  # noqa: B023
            assert printed == f"{rate:.3f}"
            assert best == ("∞" if cost(2000, shape, 60 * int(ratio)) <= rate + 1e-9 else f"{T:.1f}")
    flags = ["--policy", "T", "--optima", "--map", "life.shape = m", "--map", "c2/c1 = planned / repair", "--strict"]
    output = run("check", EXAMPLES / "minimal-repair.toml", table, *flags, "--out", "report").output
    assert "2 claims: 2 hold" in output and "regret" in output
    assert "life.shape=2, planned=120" in Path("report/report.html").read_text(encoding="utf-8")
    assert len(json.loads(Path("report/report.json").read_text())["claims"][0]["outcomes"][0]["evidence"]) == 8
