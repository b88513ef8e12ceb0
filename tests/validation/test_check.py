import json
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd
import pytest
from cases import EXAMPLES
from validation.printed_cells import ALPHA_SERIES_B, ALPHA_SERIES_C, PARTIAL_PRODUCT

import wearout
from wearout import CumulativeShocks, Delay, DeltaShocks, Exponential, Gamma, Geometric, Policy
from wearout.validation import check

ALPHA, PRODUCT, WEIBULL = (
    EXAMPLES / f"{name}.toml" for name in ("alpha-series-shock", "partial-product", "weibull-geometric")
)


def right(model, policies, form=".4f"):
    model = model if isinstance(model, wearout.Model) else wearout.load(model)
    return {each: format(wearout.evaluate(model, each).cost_rate, form) for each in policies}


def frame(cells):
    return pd.DataFrame({"policy": list(cells), "cost": list(cells.values())})


def by_n(model, counts, form=".4f"):
    return pd.DataFrame({"N": counts, "cost": list(right(model, [f"N={n}" for n in counts], form).values())})


def verdicts(report):
    return [claim.verdict for claim in report.claims]


def pasted(**columns):
    """In two blocks, as the papers print them."""
    rows = [[str(n), *values] for n, values in enumerate(zip(*(c.values() for c in columns.values()), strict=True), 1)]
    header, half = ["N", *(f"${name}(N)$" for name in columns)], len(rows) // 2
    lines = ["\t".join(a + b) for a, b in zip([header, *rows[:half]], [header, *rows[half:]], strict=True)]
    Path("table.txt").write_text(
        "Table 1 Values of N and C(N)\n\n" + "\n".join(lines[:-1]) + f"\n\n{lines[-1]}\n---\t---"
    )
    return "table.txt"


def test_the_alpha_series_table_passes(run):
    result = run("check", ALPHA, pasted(C=ALPHA_SERIES_C, B=ALPHA_SERIES_B), "--policy", "N", "--strict")
    for words in ("all 18 printed values agree", "2 blocks", "'B(N)' is not checked", "is the true optimum"):
        assert words in result.stdout


def test_the_partial_product_table_is_flagged(run):
    command = ("check", PRODUCT, pasted(C=PARTIAL_PRODUCT), "--policy", "N")
    table, optimum = json.loads(run(*command, "--json", "--out", "report").stdout)["claims"]
    assert [(each["id"], each["verdict"]) for each in (table, optimum)] == [("table", "fails"), ("optimum", "fails")]
    assert (optimum["regret"]["stated"], optimum["regret"]["best"]) == ("N=5", "N=6")
    assert optimum["regret"]["extra_cost"] == pytest.approx(12.880541 - 12.229569, abs=2e-6)
    assert "Read as text separated by tabs" in Path("report/report.html").read_text(encoding="utf-8")
    run(*command, "--strict", status=1)


@pytest.mark.parametrize("form", [".0f", ".1f", ".2g", ".3e", ".8f", ".17g"])
def test_a_right_table_holds_to_any_number_of_digits(form):
    assert verdicts(check(ALPHA, by_n(ALPHA, range(1, 19), form), "N")) == ["holds", "holds"]


@pytest.mark.parametrize(
    ("typed", "verdict"), [("-13.22956943", "fails"), ("-12.22957943", "fails"), ("12.22956943", "fails")]
)
def test_one_mistyped_digit_is_found(typed, verdict):
    table = by_n(PRODUCT, range(1, 9), ".8f").replace("-12.22956943", typed)
    claim = check(PRODUCT, table, "N").claims[0]
    assert [(each.n, each.verdict) for each in claim.evidence if each.verdict != "holds"] == [(5, verdict)]


def test_a_digit_that_simulation_cannot_see_still_does_not_hold():
    cells = right(WEIBULL, ["T=200,N=4", "T=300,N=5"], ".7f")
    cells["T=200,N=4"] = f"{float(cells['T=200,N=4']) + 1e-5:.7f}"
    report = check(WEIBULL, frame(cells), "T,N")
    assert verdicts(report) == ["undecided", "holds"]
    with pytest.raises(AssertionError, match="1 of 2 values differ; at T=200, N=4"):
        report.assert_holds()


def test_a_coarse_grid_is_no_error_but_has_a_regret(run):
    result = run("check", WEIBULL, EXAMPLES / "weibull-geometric-table.csv", "--policy", "T,N", "--strict")
    assert "not the true optimum of all policies T,N: that is T=247.8" in result.stdout
    assert "0.193 more per unit time" in result.stdout


def test_the_regret_keeps_to_a_partly_fixed_family():
    optimum = check(WEIBULL, EXAMPLES / "weibull-geometric-table.csv", "T,N=3").claims[1]
    assert (optimum.verdict, optimum.regret.stated) == ("holds", Policy("T", 200, 3))
    assert optimum.regret.best == wearout.optimize(wearout.load(WEIBULL), "T,N=3").policy


def test_a_refused_cell_leaves_the_others_judged():
    table = frame(right(WEIBULL, ["T=200,N=4", "T=300,N=5"]) | {"T=1000,N=inf": "9.5"})
    report = check(WEIBULL, table, "T,N")
    assert verdicts(report) == ["ill-posed", "holds"]
    assert report.claims[0].summary.startswith("1 of 3 values cannot be evaluated; the others hold. At T=1000")


def test_one_value_has_no_optimum():
    assert verdicts(check(PRODUCT, {"N": [1], "cost": ["60"]}, "N")) == ["holds"]


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ({"operating": CumulativeShocks(Exponential(10), Gamma(2, mean=4), 30, Geometric(1.1))}, "T"),
        ({"operating": DeltaShocks(Exponential(10), 2, Geometric(0.9))}, "U-"),
        ({"delay": Delay(Exponential(6), probability=0.3, cost_rate=12)}, "T+"),
    ],
)
def test_the_neighbouring_models(change, kind):
    model = replace(wearout.load(ALPHA), **change)
    policies = [f"{kind}={limit},N={n}" for limit in (60, "inf") for n in (3, 6)]
    assert verdicts(check(model, frame(right(model, policies)), f"{kind},N")) == ["holds", "holds"]
    assert verdicts(check(model, frame(right(ALPHA, policies)), f"{kind},N"))[0] == "fails"


def test_flags_reach_the_reader_and_its_text_stays_text(run):
    Path("[b]<i>.csv").write_text("x;y;z\n1;0,5;60,000\n2;0,5;12,079\n<b>[red]\x1b 3")
    command = ("check", PRODUCT, "[b]<i>.csv", "--policy", "N", "--strict")
    assert "--columns" in run(*command, status=2).stderr
    result = run(*command, "--columns", "N,-,cost", "--decimal", "comma", "--out", ".")
    assert "[b]<i>.csv" in result.stdout and "<b>[red]" in result.stdout and "\x1b" not in result.stdout
    assert "<i>" not in Path("report.html").read_text(encoding="utf-8")


def test_the_report_never_replaces_the_table(run):
    Path("report.csv").write_text("N,C\n1,2.5")
    assert "is the table" in run("check", WEIBULL, "report.csv", "--policy", "N", "--out", ".", status=2).stderr
    with pytest.raises(wearout.WearoutError, match="is the table"):
        check(WEIBULL, "report.csv", "N").save(".")
    assert Path("report.csv").read_text() == "N,C\n1,2.5"


@pytest.mark.parametrize(
    ("row", "scale", "taken", "verdict"),
    [
        ("150;3;9.157", 1, "9.157 and not 9157", "holds"),
        ("150;3;9,157", 1, "9.157 and not 9157", "holds"),
        ("150;3;9.157", 1000, "9157 and not 9.157", "holds"),
        ("150;3;7.157", 1, "7.157 and not 7157", "fails"),
    ],
)
def test_the_exact_value_settles_the_decimal_mark_but_not_the_verdict(tmp_path, row, scale, taken, verdict):
    model = wearout.load(WEIBULL)
    costs = replace(model.costs, **{name: scale * value for name, value in asdict(model.costs).items()})
    (tmp_path / "table.csv").write_text(f"T;N;C\n{row}\n")
    report = check(replace(model, costs=costs), tmp_path / "table.csv", "T,N", seed=1)
    assert report.claims[0].verdict == verdict
    assert any(f"taken as {taken}" in note and "exact" in note for note in report.claims[0].notes)


@pytest.mark.parametrize("rows", ["150;3;300.157", "150;3;9.157\n150;5;900.129"])
def test_a_decimal_mark_that_the_exact_values_leave_open_is_asked_for(tmp_path, rows):
    (tmp_path / "table.csv").write_text(f"T;N;C\n{rows}\n")
    with pytest.raises(wearout.WearoutError, match="--decimal point"):
        check(WEIBULL, tmp_path / "table.csv", "T,N")
