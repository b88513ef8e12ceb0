"""Nothing is compared with itself, and a verdict says what stands behind it."""

import pytest
from validation.data_files import EXAMPLES, LAM
from validation.formulas import judge

import wearout
from wearout.validation import Better, Expectation, Expression, Formula, Optimum, OptimumExists, System

MODEL = wearout.load(EXAMPLES / "lam/system.toml")
SMALL = System("small", MODEL, most_n=3)


def lam(s, a=None, R=None):
    up = s.sum(1, s.N, lambda k: s.lam(1) / (a or s.a) ** (k - 1))
    down = s.sum(1, s.N - 1, s.mu)
    return (s.c * down - s.r * up + (R or s.R) + s.cp * s.tau) / (up + down + s.tau)


@pytest.mark.parametrize(
    ("factor", "verdict"), [(lambda s: 1, "holds"), (lambda s: 1.03, "fails"), (lambda s: 1 + (s.N == 3), "fails")]
)
def test_a_mean_that_is_its_own_true_value_is_held_against_its_variable(factor, verdict):
    def mean(s):
        return factor(s) * s.partial_L(s.N)

    step = Expectation(lambda w, s: w.L(s.N) * (w.L(s.N) <= s.T), exact=lambda s: 3 * mean(s) / 3, limit="T")
    finding = judge(Formula(mean, step, on=SMALL))
    assert finding.verdict == verdict and "set aside" in finding.notes[-1]


def test_simulation_alone_has_the_precision_that_it_states():
    def square(s):
        return 2 * s.lam(s.N) ** 2

    def tried(function):
        return judge(Formula(function, Expectation(lambda w, s: w.X(s.N) ** 2, exact=function), on=SMALL))

    finding = tried(square)
    precision = finding.outcomes[0].precision
    assert finding.verdict == "holds" and "simulation alone" in finding.summary and 0.01 < precision < 0.06
    assert all(each.exact is None for each in finding.evidence)
    for n in (1, 2, 3):
        assert tried(lambda s, n=n: square(s) * (1 + precision * (n == s.N))).verdict == "fails"


def test_a_supplied_mean_that_is_slightly_wrong_cannot_vouch_for_a_formula():
    step = Expectation(lambda w, s: w.X(s.N), exact=lambda s: 1.001 * 100 / 1.1 ** (s.N - 1))
    finding = judge(Formula(lambda s: 1.001 * s.lam(s.N), step, on=SMALL))
    assert finding.verdict == "undecided" and "not the variable's mean" in finding.summary


@pytest.mark.parametrize(
    "check",
    [
        Formula(lambda s: s.lam(s.N) / s.mu(1), Expression(lambda s: s.lam(s.N) / s.mu(1)), on=SMALL),
        Formula(lambda s: s.C(s.N), "N", on=SMALL),
    ],
)
def test_a_formula_that_is_its_own_quantity_is_not_said_to_hold(check):
    finding = judge(check)
    assert finding.verdict == "undecided" and "compared with itself" in finding.summary


def test_a_right_formula_in_a_ratio_holds_at_once_and_says_where():
    finding = judge(Formula(lam, "N"))
    assert finding.verdict == "holds" and len(finding.tried_on) == 4
    assert all("operating trend geometric" in each for each in finding.tried_on)


def test_a_number_written_in_is_no_fault_of_units():
    finding = judge(Formula(lambda s: 1.001 * lam(s, a=1.1, R=4000), "N", on=SMALL))
    assert finding.verdict == "fails" and not any(each.kind == "units" for each in finding.evidence)


@pytest.mark.parametrize(
    ("printed", "agrees", "note"),
    [
        (LAM.replace(r"\lambda", r"\lambda_1").replace(r"\mu", r"\mu_1"), True, "agrees at every"),
        ("E(W)=42", False, "it gives 42"),
        (r"C(N)=\heartsuit", None, "was not checked"),
    ],
)
def test_latex_beside_a_function_is_checked_against_it(printed, agrees, note):
    finding = judge(Formula(lam, "N", on=SMALL, vary=False), printed=printed)
    assert (finding.verdict, finding.latex_agrees) == ("holds", agrees) and note in finding.latex_note


def test_a_tie_is_a_tie_and_no_policy_is_compared_with_itself():
    for strictly, verdict in ((False, "holds"), (True, "fails")):
        finding = judge(Better("T,N", "N", on=MODEL, strictly=strictly))
        assert (finding.verdict, finding.tie) == (verdict, True) and finding.summary.startswith("a tie")
        assert "C(N=6) − C(N=6)" not in [each.label for each in finding.evidence]
    assert all("C(" not in each.label for each in judge(Optimum(MODEL, "N=6", among=["N=6"])).evidence)


def test_one_family_against_another_and_whether_an_optimum_exists():
    better, worse = judge(Better("N", "T,N=1", on=MODEL, strictly=True)), judge(Better("T,N=1", "N", on=MODEL))
    assert (better.verdict, better.tie, worse.verdict) == ("holds", False, "fails")
    improving = wearout.Model(
        wearout.Times(wearout.Exponential(9), wearout.Geometric(0.9)), wearout.Exponential(1), costs=MODEL.costs
    )
    assert [judge(OptimumExists("N", on=each)).verdict for each in (MODEL, improving)] == ["holds", "fails"]
