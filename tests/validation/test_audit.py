"""The five papers. Expected values come from closed forms, or from the independent reference values."""

import json
import math
import runpy

import pytest
from cases import ROOT
from validation.displayed import claims_of, formulas, shown, systems_tried, value_shown
from validation.reports.test_report import Page

from wearout import validation
from wearout.validation import Symbols
from wearout.validation._claims._test_grid import symbols_at
from wearout.validation._reports._summaries import results, status

FAILS = {
    "alpha-series-shock": ("eq-10 eq-18 table-b", ""),
    "partial-product": ("cost-formula", "cost-rearranged cost-example table-5.1 optimum"),
    "quasi-renewal-shock": ("step-T-uptime", "eq-3.1 theorem-3.1"),
    "partial-sum-shock": (
        "repair-mean repairs-lengthen degenerative step-T-uptime cycle-T+ failure-count eq-4.2 eq-4.4 cycle-U "
        "eq-5.1 eq-5.3 eq-5.4 repair-count eq-6.1 eq-6.2 eq-6.3 eq-6.5",
        "eq-3.1 theorem-3.1 exists-T,N failure-count-mean eq-4.1 length-T+ ratio-T+ theorem-4.1 exists-T+,N eq-5.2 "
        "theorem-5.1 exists-U,N repair-count-mean length-U- ratio-U- theorem-6.1 exists-U-,N",
    ),
    "multistate": (
        "eq-4 cycle-U step-U-repairs cycle-T+ failure-count step-T+-uptime step-T+-repairs cycle-U- repair-count-mean "
        "step-U--repairs hypoexponential-density table-1 eq-15 table-2",
        "lemma-4.3 ratio-U theorem-4.4 failure-count-mean lemma-4.5 ratio-T+ theorem-4.6 lemma-4.7 ratio-U- "
        "theorem-4.8 optimum-T,N optimum-U,N",
    ),
}


def numbered(kind, *numbers):
    return {f"{kind}-{number}" for number in numbers}


def in_section(section, last):
    return numbered("eq", *(f"{section}.{n}" for n in range(1, last + 1))) | {f"theorem-{section}.1"}


NUMBERED = {
    "alpha-series-shock": numbered("eq", *range(1, 21))
    | numbered("lemma", 3.1, 4.1, 4.2)
    | numbered("theorem", 4.1, 4.2),
    "partial-product": numbered("lemma", 2.1, 2.2, 2.3) | {"table-5.1"},
    "quasi-renewal-shock": in_section(3, 2),
    "partial-sum-shock": in_section(3, 2) | in_section(4, 5) | in_section(5, 7) | in_section(6, 5),
    "multistate": numbered("eq", *range(1, 16))
    | numbered("lemma", 4.1, 4.3, 4.5, 4.7)
    | numbered("theorem", 4.2, 4.4, 4.6, 4.8),
}


def check_verdicts(audit, claim):
    assert audit.engines_agree
    assert {each.verdict for each in audit.claims} == {"holds", "fails"}
    assert "undecided" not in {outcome.verdict for each in audit.claims for outcome in each.outcomes}
    assert "ill-posed" not in {
        each.verdict for claim in audit.claims for one in claim.outcomes for each in one.evidence
    }
    for paper, (roots, heirs) in FAILS.items():
        failed = [each for each in audit.claims if each.paper == paper and each.verdict == "fails"]
        assert [each.id for each in failed if each.root] == roots.split()
        assert [each.id for each in failed if not each.root] == heirs.split()


def check_coverage(audit, claim):
    for paper in audit.papers:
        covered = {name for each in audit.claims if each.paper == paper.name for name in (each.id, *each.also)}
        assert NUMBERED[paper.name] <= covered | paper.left_out.keys()


def check_failures_are_explained_and_corrected(audit, claim):
    for each in audit.claims:
        assert each.why or not each.root, each.id
        undefined = each.paper == "partial-sum-shock" and each.id in ("repair-mean", "repairs-lengthen")
        if each.verdict == "fails" and not each.id.startswith(("table", "optimum", "exists")) and not undefined:
            assert each.corrections, each.id
        for correction in each.corrections:
            assert correction.verdict == "holds" and correction.formulas, each.id


def check_both_engines_are_against_every_failure(audit, claim):
    """That no optimum exists is shown by the exact search alone, and the report says so."""
    for finding in (each for each in audit.claims if not each.id.startswith("exists")):
        for outcome in (each for each in finding.outcomes if each.verdict == "fails"):
            assert any(each.verdict == "fails" and each.simulated is not None for each in outcome.evidence), finding.id


def check_every_number_quoted_is_that_of_the_formula_shown(audit, claim):
    quoted = 0
    for finding in audit.claims:
        source = claims_of(finding.paper)[finding.id]
        readings, outcomes = (*source._readings, *source._corrections), (*finding.outcomes, *finding.corrections)
        for reading, outcome in zip(readings, outcomes, strict=True):
            checks = formulas(reading)
            for each in (each for each in outcome.evidence if checks and each.kind in ("point", "worst")):
                values = [
                    value_shown(check, symbols_at(system, each.limit or math.inf, each.n))
                    for check in checks
                    for system in systems_tried(check)
                    if system.name == each.system and shown(check, system) in outcome.formulas
                    if not check._where or check._where(symbols_at(system, each.limit or math.inf, each.n))
                ]
                assert each.printed.split()[-1] in [f"{value:.7g}" for value in values], (finding.id, each)
                quoted += 1
    assert quoted > 2000


def check_ties_are_shown_as_ties(audit, claim):
    ties = [each for each in audit.claims if each.id.startswith("better")]
    assert len(ties) == 5 and all(status(each) == "tie" and each.summary.startswith("a tie") for each in ties)
    assert status(claim("quasi-renewal-shock", "N-better-than-T")) == "holds"


def at(finding, label, reading=0):
    return next(each for each in finding.outcomes[reading].evidence if each.label == label)


def check_alpha_series(audit, claim):
    table = claim("alpha-series-shock", "table-b")
    assert (at(table, "N=2").exact, at(table, "N=14").exact) == pytest.approx((0.077052, 1.026318), abs=1e-6)
    assert at(table, "N=14", reading=1).exact == pytest.approx(0.99751, abs=1e-5)
    assert "1.1 reproduces 17 of the 18 values (all but N=14)" in table.notes[2]
    assert claim("alpha-series-shock", "eq-18").regret.stated.n == 15


def check_partial_product(audit, claim):
    table, regret = claim("partial-product", "table-5.1"), claim("partial-product", "optimum").regret
    assert at(table, "N=1").exact == pytest.approx(60)
    assert "11 of the 12" in table.notes[0] and "12 of the 12" in table.notes[1]
    assert (regret.best.n, regret.best_cost_rate, regret.stated_cost_rate) == pytest.approx((6, -12.880541, -12.229569))


def check_quasi_renewal(audit, claim):
    length, cost = (at(claim("quasi-renewal-shock", name), "T=300, N=7") for name in ("eq-3.1", "theorem-3.1"))
    assert (length.low, length.exact) == pytest.approx((29386, 351.69), rel=2e-5)
    assert (cost.low, cost.exact) == pytest.approx((-19.81, -4.386), rel=3e-4)


def check_a_time_squared_is_caught_on_paper(audit, claim):
    for name in ("theorem-3.1", "theorem-4.1", "theorem-5.1", "theorem-6.1", "eq-4.2", "eq-6.2"):
        assert at(claim("partial-sum-shock", name), "time units").verdict == "fails", name


def check_multistate(audit, claim):
    for name, impossible in (("table-1", "52 of 84"), ("table-2", "48 of 48")):
        assert at(claim("multistate", name), "bounds").note.startswith(impossible)
    regret = claim("multistate", "optimum-T,N").regret
    assert (regret.stated_cost_rate, regret.best.n, regret.best_cost_rate) == pytest.approx((28.54378, 8, 16.906004))
    other = claim("multistate", "optimum-T,N").outcomes[1].regret
    assert (other.stated_cost_rate, other.best_cost_rate) == pytest.approx((29.0212809, 17.6913632))
    assert [each.verdict for each in claim("multistate", "theorem-4.2").outcomes] == ["holds", "holds", "fails"]
    assert "theorem-4.2 (under some readings)" in results(audit.claims, "holds")
    lemma = claim("multistate", "lemma-4.3")
    assert (at(lemma, "U=70, N=15").verdict, at(lemma, "U=70, N=3").verdict) == ("holds", "fails")
    assert (at(lemma, "U=70, N=3", 2).low, at(lemma, "U=70, N=3", 2).exact) == pytest.approx(
        (267.61, 281.06), abs=0.005
    )
    assert any("a ten-thousandth apart" in each for each in claim("multistate", "hypoexponential").tried_on)


def check_a_paper_alone_gets_the_same_evidence(audit, claim):
    for alone in validation.validate("partial-product", threads=2).claims:
        together = claim("partial-product", alone.id)
        assert alone.verdict == together.verdict
        assert [e.simulated for e in alone.evidence] == [e.simulated for e in together.evidence]


def check_the_findings_page_is_current(audit, claim):
    page = runpy.run_path(str(ROOT / "docs/background/findings.py"))["page"]
    written = (ROOT / "docs/background/findings.md").read_text(encoding="utf-8")
    assert written == page(audit), "run: python docs/background/findings.py"


CHECKS = [function for name, function in list(globals().items()) if name.startswith("check_")]


def test_the_audit(audit, tmp_path):
    """One test, so that parallel workers do not each run the audit."""
    by_name = {(each.paper, each.id): each for each in audit.claims}
    for check in CHECKS:
        check(audit, lambda *name: by_name[name])
    page = Page(audit.save(tmp_path)[0].read_text(encoding="utf-8"))
    page.assert_inert_and_self_contained()
    assert {"math", "svg", "img"} <= page.tags
    assert all(each.why in page.text for each in audit.claims) and f"Seed {audit.seed}; wearout" in page.text


def test_the_readings_of_the_multistate_example_have_the_same_means():
    example, _, independent, _ = (each._checks[0]._system for each in claims_of("multistate")["table-1"]._readings)
    first, second = (Symbols(each, math.inf, 1) for each in (example, independent))
    assert first.mu(1) == pytest.approx(32, rel=1e-14)
    assert (first.lam(9), first.mu(9)) == pytest.approx((second.lam(9), second.mu(9)), rel=1e-13)


def test_released_claims_keep_their_ids():
    released = json.loads((ROOT / "tests/released/a7ca291/results.json").read_text())["built_in_claims"]
    assert set(released) <= {f"{paper}/{id}" for paper in FAILS for id in claims_of(paper)}
