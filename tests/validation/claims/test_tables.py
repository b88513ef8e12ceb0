from dataclasses import replace

import pytest
from cases import scenario
from validation.formulas import judge

import wearout
from wearout import WearoutError
from wearout.validation import BetterThanN, Optimum, Table

PRODUCT, SHOCKS, WEIBULL = map(scenario, ("partial-product", "alpha-series-shock", "weibull-geometric"))


def rate(model, policy):
    return wearout.evaluate(model, policy).cost_rate


@pytest.mark.parametrize(
    ("text", "verdict", "noise"),
    [
        ("-12.2296", "holds", False),
        ("-12.2295", "holds", False),
        ("-12.229572", "holds", True),
        ("-12.22970", "fails", False),
        ("-12.3", "fails", False),
    ],
)
def test_rounding_truncation_and_noise(text, verdict, noise):
    cell = judge(Table(PRODUCT, {5: text})).evidence[0]
    assert (cell.verdict, cell.noise) == (verdict, noise)


@pytest.mark.parametrize(("model", "policy", "bias"), [(SHOCKS, "N=14", 0.01), (WEIBULL, "T=200,N=6", 0.005)])
def test_a_small_error_is_resolved_by_a_longer_run(model, policy, bias):
    cells = {"N=3": f"{rate(model, 'N=3'):.5f}", policy: f"{rate(model, policy) * (1 + bias):.5f}"}
    right, wrong, _ = judge(Table(model, cells)).evidence
    assert (right.verdict, wrong.verdict) == ("holds", "fails")
    assert wrong.cycles > right.cycles


def test_an_error_too_small_for_any_run_is_undecided():
    assert judge(Table(SHOCKS, {14: "3.2307"})).verdict == "holds"
    assert judge(Table(SHOCKS, {14: "3.2307600"})).verdict == "undecided"


def test_an_impossible_value_fails_even_where_nothing_can_be_simulated():
    model = scenario("partial-sum-shock")
    assert judge(Table(model, {12: "-20.000"})).verdict == "holds"
    assert "below minus the reward rate" in judge(Table(model, {12: "-25.000"})).summary


def test_a_cell_that_has_no_value_leaves_the_others():
    model = replace(PRODUCT, repair=wearout.Times(wearout.Exponential(1), wearout.Explicit([1, 2])))
    finding = judge(Table(model, {2: f"{rate(model, 'N=2'):.3f}", 9: "1.0"}))
    assert [each.verdict for each in finding.evidence if each.kind == "cell"] == ["holds", "ill-posed"]


def test_a_policy_with_no_cap():
    assert judge(Table(SHOCKS, {"T=500": f"{rate(SHOCKS, 'T=500'):.4f}"})).verdict == "holds"


def test_a_close_rival_is_told_apart_on_common_paths():
    finding = judge(Optimum(SHOCKS, "N=15"))
    assert (finding.verdict, finding.regret.best.n) == ("fails", 14)
    assert finding.regret.extra_cost == pytest.approx(3.24082219 - 3.23075356, abs=1e-7)


def test_an_optimum_among_those_listed_still_has_its_true_regret():
    finding = judge(Optimum(PRODUCT, "N=4", among=["N=2", "N=3", "N=4"]))
    assert (finding.verdict, finding.regret.best.n) == ("holds", 6)


def test_a_stated_limit_stands_for_what_rounds_to_it():
    model = wearout.Model(wearout.Weibull(3, mean=100), costs=wearout.Costs(replacement=100, failure=900))
    best = wearout.optimize(model, "T,N").policy
    assert judge(Optimum(model, replace(best, limit=round(best.limit)))).verdict == "holds"
    assert judge(Optimum(model, replace(best, limit=round(1.3 * best.limit)))).verdict == "fails"


def test_never_replacing():
    improving = scenario("partial-sum-shock")
    assert judge(Optimum(improving, "N=inf")).verdict == "holds"
    assert judge(Optimum(improving, "N=3")).verdict == "fails"


def test_a_limit_that_does_pay_is_strictly_better():
    costs = wearout.Costs(replacement=100, failure=900)
    model = wearout.Model(wearout.Weibull(3, mean=100), wearout.Exponential(2), costs=costs)
    assert judge(BetterThanN("T,N", on=model, strictly=True)).verdict == "holds"
    assert judge(BetterThanN("T,N", on=PRODUCT, strictly=True)).verdict == "fails"


@pytest.mark.parametrize(
    ("cells", "message"), [({}, "needs cells"), ({5: 1.5}, "as a string"), ({5: "1", "N=5": "2"}, "twice")]
)
def test_bad_tables(cells, message):
    with pytest.raises(WearoutError, match=message):
        Table(PRODUCT, cells)
