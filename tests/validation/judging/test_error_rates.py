"""The validator on trial. The long studies run only on request:

WEAROUT_STUDIES=1 pytest tests/validation/judging/test_error_rates.py -s
"""

import os

import numpy as np
import pytest
from validation.formulas import MUTANTS, RIGHT, paper_of

from wearout.validation import validate

STUDY = pytest.mark.skipif(not os.environ.get("WEAROUT_STUDIES"), reason="a long study; set WEAROUT_STUDIES=1")


@pytest.mark.parametrize("seeds", [12, pytest.param(200, marks=STUDY)])
def test_right_formulas_are_never_flagged(seeds):
    paper, scores = paper_of(RIGHT), []
    for seed in range(seeds):
        report = validate(paper, seed=seed, threads=1)
        assert report.all_hold and report.engines_agree, (seed, report)
        points = [each for claim in report.claims for each in claim.evidence if each.stderr]
        scores.append([(each.simulated - each.exact) / each.stderr for each in points])
    # Silence would be worthless if the standard errors were too wide. Points of one seed share paths; seeds do not.
    variances = np.square(scores).mean(axis=1)
    print(f"\n{np.size(scores)} comparisons: mean z² {variances.mean():.3f}, largest |z| {np.abs(scores).max():.2f}")
    assert abs(variances.mean() - 1) < 5 * variances.std(ddof=1) / seeds**0.5


@pytest.mark.parametrize("seeds", [1, pytest.param(10, marks=STUDY)])
def test_every_mutant_is_flagged(seeds):
    assert len(MUTANTS) >= 20
    for seed in range(seeds):
        report = validate(paper_of(MUTANTS), seed=seed, threads=1)
        assert report.engines_agree
        assert [claim.id for claim in report.claims if claim.verdict != "fails"] == []
    subtle = report.claims[-1]
    assert {each.kind for each in subtle.evidence if each.verdict == "fails"} <= {"point", "worst"}


def verdicts(report):
    return [
        (claim.paper, claim.id, claim.root, [each and each.verdict for each in (*claim.outcomes, claim.mended)])
        for claim in report.claims
    ]


@STUDY
def test_no_verdict_on_any_reading_depends_on_the_seed(audit):
    for seed in range(2, 11):
        report = validate(seed=seed, threads=1)
        assert report.engines_agree
        assert verdicts(report) == verdicts(audit), seed
