import csv
import json

import pytest

import wearout
from wearout import Constant, Costs, Exponential, Geometric, Model, Times, WearoutError
from wearout.validation import Claim, Optimum, Paper, Table, _lab, validate
from wearout.validation._claims import Comparison
from wearout.validation._exact import ExactRates
from wearout.validation._judge import weigh
from wearout.validation._lab import Measurement
from wearout.validation._printed import printed
from wearout.validation._statistics import Estimate, Exact

# C(N) = (10 + 4(N − 1)) / (2 − 2^(1−N) + N − 1 + 1): 5, 4, 3.789474, 3.744681, 3.747748, ...
MODEL = Model(
    Times(Exponential(1), Geometric(2)), Exponential(1), Constant(1), costs=Costs(replacement=10, repair_rate=4)
)
RIGHT, WRONG = {"N=3": "3.789474"}, {"N=3": "3.989474"}
NS = [f"N={n}" for n in range(1, 9)]


def judge(*readings, **options):
    return validate(Paper("mine", [Claim("it", "a claim", *readings)]), **options).claims[0]


@pytest.mark.parametrize(
    ("text", "verdict", "noise"),
    [
        ("3.789474", "holds", False),
        ("3.789473", "holds", False),
        ("3.7", "holds", False),
        ("3.789477", "holds", True),
        ("3.789574", "undecided", False),
        ("3.808421", "fails", False),
        ("3.6", "fails", False),
    ],
)
def test_one_cell(text, verdict, noise):
    finding = judge(Table(MODEL, {"N=3": text}))
    (cell,) = finding.evidence
    assert (finding.verdict, cell.verdict, cell.noise) == (verdict, verdict, noise)
    assert cell.exact == pytest.approx(72 / 19)
    assert abs(cell.simulated - cell.exact) < 4 * cell.stderr


def test_a_small_gap_gets_a_longer_run():
    near, far = judge(Table(MODEL, {"N=3": "3.808421", "N=2": "9.000"})).evidence
    assert near.cycles > 10 * far.cycles


def test_a_doubtful_run_is_repeated_at_greater_length():
    def estimate(cycles):
        return Estimate(5, 0.001, cycles, cycles, doubt="rare stages" if cycles < 300_000 else "")

    run = _lab._resolved(estimate, Exact(5, 0), printed("4.000"))
    assert (run.cycles, run.doubt) == (500_000, "")


def test_right_values_are_never_flagged():
    table = Table(MODEL, {"N=1": "5.000000", "N=2": "4.000000"} | RIGHT)
    reports = [validate(Paper("mine", [Claim("it", "", table)]), seed=seed) for seed in range(20)]
    assert all(report.all_hold and report.engines_agree for report in reports)


def test_p_values_are_adjusted_for_the_whole_run(monkeypatch):
    monkeypatch.setattr(_lab, "MOST_CYCLES", _lab.FIRST_CYCLES)
    cell = {"N=3": "3.83"}
    alone = judge(Table(MODEL, cell)).evidence[0]
    in_company = judge(Table(MODEL, cell | {"N=1": "5.0", "N=2": "4.0"})).evidence[0]
    assert 0 < alone.p_value < 0.3
    assert in_company.p_value == pytest.approx(3 * alone.p_value, abs=0)


@pytest.mark.parametrize(
    ("exact", "simulated", "p_claim", "p_agreement", "verdict"),
    [
        (Exact(5, 0), 5, 0, 1, "fails"),
        (Exact(5, 0), 5, 0.01, 1, "undecided"),
        (Exact(5, 0), 9, 0, 0, "undecided"),
        (Exact(4, 0), 9, 0, 0, "undecided"),
        (Exact(5, 0), 3, 0, 1, "undecided"),
        (Exact(5, 0), None, 1, 1, "undecided"),
        (Exact(4.5, 1), 4.5, 0, 1, "undecided"),
        (Exact(4, 0), None, 1, 1, "holds"),
        (None, None, 1, 1, "ill-posed"),
    ],
)
def test_fails_needs_both_engines(exact, simulated, p_claim, p_agreement, verdict):
    found = Measurement(exact, simulated and Estimate(simulated, 0.1, 100, 100))
    assert weigh(Comparison("cell", printed("4.000"), found), p_claim, p_agreement).verdict == verdict


def test_a_biased_engine_convicts_nobody(monkeypatch):
    monkeypatch.setattr(ExactRates, "of", lambda *arguments: Exact(4.2, 0))
    report = validate(Paper("mine", [Claim("it", "", Table(MODEL, WRONG))]))
    assert (report.engines_agree, report.claims[0].verdict) == (False, "undecided")


def test_a_claim_fails_only_if_every_reading_does():
    wrong, right = Table(MODEL, WRONG), Table(MODEL, RIGHT, reading="a digit misread", extraction_slip=True)
    impossible = Table(MODEL, {"T=5": "1.0"}, reading="no cap")
    rescued = judge(wrong, right)
    assert (rescued.verdict, rescued.reading) == ("holds", "a digit misread")
    assert [(each.verdict, each.extraction_slip) for each in rescued.outcomes] == [("fails", False), ("holds", True)]
    assert judge(wrong, Table(MODEL, {"N=3": "9.0"}, reading="another")).verdict == "fails"
    assert judge(wrong, impossible).verdict == "undecided"
    assert judge(impossible).verdict == "ill-posed"
    assert "infinitely many failures" in judge(impossible).evidence[0].note


def test_optima_and_regret():
    assert judge(Optimum(MODEL, "N=4", among=NS)).verdict == "holds"
    refuted = judge(Optimum(MODEL, "N=2", among=NS))
    assert (refuted.verdict, refuted.regret.best) == ("fails", wearout.Policy(n=4))
    assert refuted.regret.extra_cost == pytest.approx(4 - 176 / 47)
    assert refuted.regret.searched == "8 policies with N from 1 to 8"


def test_a_tie_is_an_optimum():
    assert judge(Optimum(MODEL, "N=4", among=["T=inf,N=4"])).verdict == "holds"


def test_root_errors_are_told_from_inherited_ones():
    claims = [
        Claim("sound", "", Table(MODEL, RIGHT)),
        Claim("root", "", Table(MODEL, WRONG), rests_on="sound"),
        Claim("heir", "", Table(MODEL, WRONG), rests_on=["sound", "root"]),
        Claim("lucky", "", Table(MODEL, RIGHT), rests_on="root"),
    ]
    assert [each.inherits for each in validate(Paper("mine", claims)).claims] == [(), (), ("root",), ()]


def test_the_seed_decides_and_threads_do_not():
    table = Table(MODEL, RIGHT)
    assert judge(table, threads=1) == judge(table, seed=1, threads=2) != judge(table, seed=2)


def test_files_keep_text_as_text(tmp_path):
    report = validate(Paper("=cmd()", [Claim("λ", "", Table(MODEL, {"N=3": "-3.5"}))]))
    as_json, as_csv = report.save(tmp_path / "new")
    assert json.loads(as_json.read_text()) == report.to_dict()
    (row,) = csv.DictReader(as_csv.read_text(encoding="utf-8-sig").splitlines())
    assert (row["paper"], row["id"], row["printed"], row["verdict"]) == ("'=cmd()", "λ", "-3.5", "fails")


A_CLAIM = Claim("a", "", Table(MODEL, RIGHT))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Table(MODEL, {}), "needs its cells"),
        (lambda: Table(MODEL, {"N=3": 3.79}), "as a string"),
        (lambda: Table("pump.toml", RIGHT), "expected a Model"),
        (lambda: Optimum(MODEL, "N=4", among=["N=4"]), "at least one policy other than"),
        (lambda: Optimum(MODEL, "N=4", among="N"), "among must list"),
        (lambda: Claim("a", ""), "one or more readings"),
        (lambda: Claim("a", "", Table(MODEL, RIGHT), Table(MODEL, WRONG)), "two readings of one name"),
        (lambda: Paper("p", [A_CLAIM, A_CLAIM]), "two claims 'a'"),
        (lambda: Paper("p", [Claim("b", "", *A_CLAIM.readings, rests_on="a"), A_CLAIM]), "no earlier claim"),
        (lambda: validate(Paper("p", [])), "nothing to validate"),
        (lambda: validate(Paper("p", [A_CLAIM]), Paper("p", [A_CLAIM])), "two papers"),
        (lambda: validate("multistat"), "did you mean 'multistate'"),
        (lambda: validate(seed=-1), "seed must be"),
        (lambda: validate(threads=0), "threads must be"),
    ],
)
def test_misuse(make, message):
    with pytest.raises(WearoutError, match=message):
        make()
