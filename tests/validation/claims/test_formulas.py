import math
from dataclasses import replace

import numpy as np
import pytest
from cases import scenario
from scipy import stats
from validation.formulas import judge
from validation.true_formulas import DOWNTIME, UPTIME, cost, length, rate

import wearout
from wearout import WearoutError
from wearout.validation import (
    Claim,
    CostRate,
    CycleLength,
    Expectation,
    Expression,
    Formula,
    Paper,
    Reading,
    System,
    validate,
)

COSTS = wearout.Costs(replacement=900, reward_rate=10, repair_rate=4, replacement_rate=2)
PLAIN = wearout.Model(
    wearout.Times(wearout.Exponential(50), wearout.Geometric(1.2)),
    wearout.Exponential(6),
    wearout.Constant(3),
    costs=COSTS,
)


def failed(finding):
    return {each.label for each in finding.evidence if each.verdict == "fails" and each.exact is None}


@pytest.mark.parametrize(
    "model",
    [
        scenario("multistate-wide"),
        scenario("partial-product"),
        scenario("partial-sum-shock"),
        replace(PLAIN, repair=None, replacement=None),
        wearout.Model(wearout.Constant(10), wearout.Constant(2), costs=COSTS),
        replace(PLAIN, operating=wearout.Times(wearout.Exponential(9), wearout.Explicit([1, 0.5, 0.4]))),
        replace(PLAIN, operating=wearout.DeltaShocks(wearout.Exponential(10), 3)),
        replace(PLAIN, operating=wearout.CumulativeShocks(wearout.Exponential(10), wearout.Exponential(2), 5)),
        replace(PLAIN, replacement=stats.lomax(4.5, scale=7)),
    ],
    ids=["dependent", "explosive", "doubling", "instant", "constant", "listed", "delta", "cumulative", "scipy"],
)
def test_right_formulas_hold_on_awkward_models(model):
    for kind, policy in (("N", "N"), ("T+", "T+,N"), ("U-", "U-,N")):
        finding = judge(Formula(cost(kind), policy, on=model))
        assert finding.verdict == "holds", (policy, finding.summary)


def test_symbols_against_closed_forms():
    seen = {}
    model = replace(PLAIN, operating=wearout.ExtremeShocks(wearout.Exponential(5), wearout.Exponential(2), 3))
    judge(Formula(lambda s: seen.setdefault((s.T, s.N), s).T, "T,N", on=System("m", model, points=["T=20,N=2"])))
    s, p = seen[20, 2], math.exp(-1.5)
    assert (s.p(2), s.lam(2), s.mu(3), s.interval, s.damage) == pytest.approx((p, 5 / p, 6, 5, 2))
    assert (s.r, s.c, s.R, s.cp, s.cf, s.tau, s.F(0), s.G(0)) == (10, 4, 900, 2, 0, 3, 1, 1)
    for mean, values in (
        (5 / p, (s.F(2), s.partial_L(2), s.capped_L(2), s.started_X(2), s.finished_X(2))),
        (6, (s.G(2), s.partial_M(2), s.capped_M(2), s.started_Y(2), s.finished_Y(2))),
    ):
        one, two, three = stats.gamma([1, 2, 3], scale=mean).cdf(20)
        assert values == pytest.approx(
            (two, 2 * mean * three, 2 * mean * three + 20 * (1 - two), mean * one, mean * three)
        )


def test_the_search_finds_what_the_stated_point_hides():
    system = System("mine", PLAIN, points=["U=8,N=20"])
    finding = judge(Formula(lambda s: UPTIME["U"](s) + s.capped_M(s.N) + s.tau, CycleLength("U,N"), on=system))
    (stated,) = (each for each in finding.evidence if each.n == 20)
    (worst,) = (each for each in finding.evidence if each.kind == "worst")
    assert (stated.verdict, worst.verdict, finding.verdict) == ("holds", "fails", "fails")


@pytest.mark.parametrize(
    ("formula", "checks"),
    [
        (lambda s: rate(s, s.capped_L(s.N) ** (2 - s.F(s.N)), DOWNTIME["T"](s)), {"time units"}),
        (lambda s: cost("T")(s) + s.R / (s.R + 1) * 30 * (1 - s.F(s.N)) / s.lam(1), {"money units"}),
        (lambda s: rate(s, s.capped_L(s.N + 1), DOWNTIME["T"](s)), {"T → ∞"}),
        (lambda s: cost("T")(s) - 9 * s.r * (1 - s.F(s.N)), {"bounds"}),
        (lambda s: cost("T")(s) + 90 * s.r * (1 - s.F(s.N)), {"bounds"}),
    ],
)
def test_each_consistency_check_catches_its_own_fault(formula, checks):
    assert failed(judge(Formula(formula, "T,N", on=PLAIN))) == checks


def test_parameters_written_in_as_numbers_do_not_fail_a_right_formula():
    def formula(s):
        return s.sum(1, s.N, lambda n: 50 / 1.2 ** (n - 1)) + 6 * (s.N - 1) + 3

    assert judge(Formula(formula, CycleLength("N"), on=PLAIN)).verdict == "holds"


def test_a_right_formula_that_magnifies_rounding_is_not_convicted():
    def formula(s):
        tail = 1 - s.F(1)
        return length("T")(s) * math.exp(-s.T / s.lam(1)) / tail

    model = replace(PLAIN, operating=wearout.Times(wearout.Exponential(50), wearout.QuasiRenewal(1.3)))
    assert judge(Formula(formula, CycleLength("T,N"), on=model)).verdict == "holds"


def test_a_gap_that_simulation_cannot_see_is_undecided():
    mean = Expectation(lambda w, s: w.X(s.N), exact=lambda s: s.lam(s.N))
    finding = judge(Formula(lambda s: s.lam(s.N) * 1.00005, mean, on=PLAIN))
    assert finding.verdict == "undecided" and "too little to simulate" in finding.summary
    assert judge(Formula(lambda s: s.lam(s.N) * 1.01, mean, on=PLAIN)).verdict == "fails"


def test_the_exact_side_alone_cannot_convict():
    wrong = Expectation(lambda w, s: w.X(s.N), exact=lambda s: s.lam(s.N + 1))
    report = validate(Paper("p", [Claim("a", "right", Formula(lambda s: s.lam(s.N), wrong, on=PLAIN))]))
    assert (report.claims[0].verdict, report.engines_agree) == ("undecided", False)


def test_inequalities():
    growth = Expression(lambda s: s.lam(s.N + 1) - s.lam(s.N))
    assert judge(Formula(lambda s: 0, growth, on=PLAIN, relation=">=")).verdict == "holds"
    assert judge(Formula(lambda s: 0, growth, on=PLAIN, relation="<=")).verdict == "fails"


def test_an_expression_gets_an_honest_standard_error():
    ratio = Expression(lambda s: s.lam(1) / s.mu(1))
    point = judge(Formula(lambda s: 50 / 6, ratio, on=PLAIN)).evidence[0]
    assert point.stderr == pytest.approx(50 / 6 * (2 / point.cycles) ** 0.5, rel=0.1)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda s: 1 / 0, "ZeroDivisionError"),
        (lambda s: np.float64(0) / 0, "returns nan"),
        (lambda s: None, "returns None"),
        (lambda s: (-1) ** 0.5, "returns ("),
        (lambda s: s.lamb(1), "did you mean 'lam'?"),
        (lambda s: s.mu(0), "stages count from 1"),
        (lambda s: cost("N")(s) * (s.N - 1) / (s.N - 1), "at 1 test points, such as N=1"),
    ],
)
def test_a_formula_that_cannot_be_evaluated_says_why_and_where(formula, message):
    claims = [Claim("a", "broken", Formula(formula, "N", on=PLAIN)), Claim("b", "right", Formula(cost("N"), "N"))]
    broken, right = validate(Paper("p", claims)).claims
    assert (broken.verdict, right.verdict) == ("ill-posed", "holds")
    assert message in broken.summary
    assert f"test_formulas.py, line {formula.__code__.co_firstlineno}" in broken.summary


def test_a_broken_expectation_or_filter_is_reported_too():
    broken = Expectation(lambda w, s: w.X(s.N + 99), exact=lambda s: 1.0)
    assert "only the stages" in judge(Formula(lambda s: 1.0, broken, on=PLAIN)).summary
    assert "KeyError" in judge(Formula(cost("N"), "N", where=lambda s: {}[1])).summary
    assert "excludes every" in judge(Formula(cost("N"), "N", where=lambda s: False)).summary


def test_a_formula_about_shocks_keeps_to_systems_that_have_them():
    formula = Formula(lambda s: rate(s, s.sum(1, s.N, lambda n: s.interval / s.p(n)), DOWNTIME["N"](s)), "N")
    assert {each.system for each in judge(formula).evidence} == {"a system under shocks"}


def test_readings():
    right, wrong, broken = (Formula(f, "N", on=PLAIN) for f in (cost("N"), lambda s: 2 * cost("N")(s), lambda s: None))
    finding = judge(Reading("a", wrong), Reading("b", right, extraction_slip=True))
    assert (finding.verdict, finding.reading, finding.extraction_slip) == ("holds", "b", True)
    assert judge(Reading("a", broken), Reading("b", wrong)).verdict == "fails"
    assert judge(right, wrong).verdict == "fails"


def test_root_errors_are_told_from_inherited_ones():
    def times(factor):
        return Formula(lambda s: factor * cost("N")(s), "N", on=PLAIN)

    def doubled(s):
        return 2 * cost("N")(s)

    claims = [
        Claim("sound", "-", times(1)),
        Claim("root", "-", times(2), rests_on="sound", mended=times(1), why="doubled"),
        Claim("heir", "-", times(2), rests_on=["sound", "root"], derived=doubled, mended=times(4)),
        Claim("both", "-", times(3), rests_on=["root"], derived=doubled),
        Claim("lucky", "-", times(1), rests_on=["root"], why="never shown"),
    ]
    found = validate(Paper("p", claims)).claims
    assert [each.root for each in found] == [False, True, False, True, False]
    assert [each.inherits for each in found] == [(), (), ("root",), ("root",), ()]
    assert [each.mended and each.mended.verdict for each in found[1:3]] == ["holds", "fails"]
    assert (found[1].why, found[4].why) == ("doubled", "")


def test_regret_is_that_of_the_formulas_own_minimum():
    regret = judge(Formula(lambda s: cost("N")(s.at(s.N + 2)), "N", on=System("m", PLAIN, most_n=20))).regret
    best = wearout.optimize(PLAIN, "N")
    assert (regret.best, regret.stated.n) == (best.policy, best.policy.n - 2)
    assert regret.extra_cost == pytest.approx(wearout.evaluate(PLAIN, regret.stated).cost_rate - best.cost_rate)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Formula(3, "N"), "expected a function"),
        (lambda: Formula(abs, "T=3,N"), "without values"),
        (lambda: CostRate("V,N"), "not one of"),
        (lambda: Formula(abs, "N", on="model.toml"), "wearout.load"),
        (lambda: Formula(abs, "N", on=[]), "no system"),
        (lambda: Formula(abs, "N", relation="<"), "relation"),
        (lambda: Expression(abs, limit="V"), "limit"),
        (lambda: System("m", PLAIN, most_n=0), "most_n"),
        (lambda: Claim("a", "b"), "needs a Formula"),
        (lambda: Claim("a", "b", abs), "needs a Formula"),
        (lambda: Claim("a", "b", Formula(abs, "N"), Reading("c", Formula(abs, "N"))), "mixes"),
        (lambda: Paper("p", [Claim("a", "b", Formula(abs, "N"))] * 2), "two claims"),
        (lambda: Paper("p", [Claim("a", "b", Formula(abs, "N"), rests_on=["z"])]), "no earlier claim"),
        (lambda: validate(Paper("p", [])), "nothing to validate"),
        (lambda: validate("partial-product", seed=-1), "seed"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(WearoutError, match=message):
        build()
