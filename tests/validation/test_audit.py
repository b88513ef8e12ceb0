"""The five papers. Expected values come from closed forms, or from the independent reference values."""

import ast
import json
import re
import runpy

import pytest
from cases import ROOT
from validation.reports.test_report import Page

from wearout import validation
from wearout.validation._reports._summaries import results
from wearout.validation._reports.html._math import typeset

FAILS = {
    "alpha-series-shock": ("eq-10 eq-18 table-b", ""),
    "partial-product": ("cost-formula", "cost-rearranged cost-example table-5.1 optimum"),
    "quasi-renewal-shock": ("step-T-uptime", "eq-3.1 theorem-3.1"),
    "partial-sum-shock": (
        "repair-mean repairs-lengthen degenerative step-T-uptime failure-count eq-4.2 eq-4.4 cycle-U "
        "eq-5.1 eq-5.3 eq-5.4 repair-count eq-6.2 eq-6.3 eq-6.5 theorem-6.1",
        "eq-3.1 theorem-3.1 failure-count-mean length-T+ theorem-4.1 eq-5.2 theorem-5.1 repair-count-mean length-U-",
    ),
    "multistate": (
        "cycle-U step-U-repairs failure-count step-T+-uptime step-T+-repairs theorem-4.6 repair-count-mean "
        "step-U--repairs table-1 eq-15 table-2",
        "lemma-4.3 theorem-4.4 failure-count-mean lemma-4.5 lemma-4.7 theorem-4.8 optimum-T,N optimum-U,N",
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
    for paper, (roots, heirs) in FAILS.items():
        failed = [each for each in audit.claims if each.paper == paper and each.verdict == "fails"]
        assert [each.id for each in failed if each.root] == roots.split()
        assert [each.id for each in failed if not each.root] == heirs.split()


def check_coverage(audit, claim):
    for paper in audit.papers:
        covered = {name for each in audit.claims if each.paper == paper.name for name in (each.id, *each.also)}
        assert NUMBERED[paper.name] <= covered | paper.left_out.keys()


def check_failures_are_explained_and_mended(audit, claim):
    for each in audit.claims:
        assert each.why or not each.root, each.id
        if each.verdict == "fails" and not each.id.startswith(("table", "optimum", "cost-example")):
            assert each.printed and each.corrected and each.mended.verdict == "holds", each.id
        for latex in filter(None, (each.printed, each.corrected)):
            assert typeset(latex).startswith("<math") and "\\" not in typeset(latex), latex


def check_both_engines_are_against_every_failure(audit, claim):
    for outcome in (outcome for each in audit.claims for outcome in each.outcomes if outcome.verdict == "fails"):
        assert any(each.verdict == "fails" and each.simulated is not None for each in outcome.evidence), outcome.reading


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
    assert (regret.stated_cost_rate, regret.best.n, regret.best_cost_rate) == pytest.approx((29.0212809, 8, 17.6913632))
    assert [each.verdict for each in claim("multistate", "theorem-4.2").outcomes] == ["holds", "holds", "fails"]
    assert "theorem-4.2 (under some readings)" in results(audit.claims, "holds")
    lemma = claim("multistate", "lemma-4.3")
    assert (at(lemma, "U=70, N=15").verdict, at(lemma, "U=70, N=3").verdict) == ("holds", "fails")
    assert (at(lemma, "U=70, N=3", 1).low, at(lemma, "U=70, N=3", 1).exact) == pytest.approx(
        (267.61, 281.06), abs=0.005
    )
    precise, doubles = (at(claim("multistate", "hypoexponential"), "T=2900, N=60", reading) for reading in (0, 1))
    assert precise.low == pytest.approx(0.42, abs=0.005) and abs(doubles.low) > 1e100


def check_a_cycle_holds_only_with_its_printed_cases(audit, claim):
    assert claim("multistate", "cycle-U").inherits == () and "cycle-U" in claim("multistate", "lemma-4.3").inherits
    for paper, cycle, step in (
        ("multistate", "cycle-U-", "step-U-uptime-cut"),
        ("partial-sum-shock", "eq-6.1", "eq-6.4"),
    ):
        (reading,) = (each.reading for each in claim(paper, cycle).outcomes if each.verdict == "holds")
        assert reading.startswith("η runs up to N")
        assert [each.verdict for each in claim(paper, step).outcomes if each.reading == reading] == ["fails"]


def check_a_paper_alone_gets_the_same_evidence(audit, claim):
    for alone in validation.validate("partial-product", threads=2).claims:
        together = claim("partial-product", alone.id)
        assert [(e.verdict, e.simulated) for e in alone.evidence] == [
            (e.verdict, e.simulated) for e in together.evidence
        ]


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


def test_the_papers_use_only_the_public_interface():
    for file in (ROOT / "wearout" / "papers").rglob("*.py"):
        source = file.read_text(encoding="utf-8")
        imported = {node.module for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)}
        private = {name for name in imported if re.match(r"wearout\.(?!validation$|papers)", name)}
        assert not private and not re.search(r"\b[sw]\._", source), file


def test_released_claims_keep_their_ids(audit):
    released = json.loads((ROOT / "tests/released/a7ca291/results.json").read_text())["built_in_claims"]
    assert set(released) <= {f"{claim.paper}/{claim.id}" for claim in audit.claims}
