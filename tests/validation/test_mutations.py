"""Each formula of the built-in papers that holds is made 1% wrong, at every N and at each N alone.

The study takes all five papers: WEAROUT_STUDIES=1 pytest tests/validation/test_mutations.py -s
"""

import os
from collections import Counter
from copy import copy
from functools import cache

import pytest
from validation.displayed import claims_of, formulas

from wearout.papers._files import NAMES
from wearout.validation import Claim, Paper, validate
from wearout.validation._latex_claims._formula import LatexCriterion

STUDY = pytest.mark.skipif(not os.environ.get("WEAROUT_STUDIES"), reason="a long study; set WEAROUT_STUDIES=1")
ERROR = 0.01
REVERSED = {"<=": ">=", ">=": "<="}


def changed(check, **attributes):
    """On the paper's own systems alone, which can only make a mutant harder to catch."""
    other = copy(check)
    vars(other).update(attributes, _vary=False, _named=check._named)
    return other


def grids_of(check):
    return [] if isinstance(check, LatexCriterion) else [check._grid(each) for each in check._systems]


def differs(check):
    """Whether an exact value contradicts it. It then cannot hold, whatever simulation goes on to show."""
    return any(worst and worst.excess > 1 for worst in (grid.worst() for grid in grids_of(check)))


def mutants(check):
    """By name. An inequality allows a small error by its nature, so it is reversed instead."""
    if getattr(check, "_relation", "=") != "=":
        return {"reversed": changed(check, _relation=REVERSED[check._relation])}
    value, grids = check._function, grids_of(check)
    counts = {point.s.N for grid in grids for point in grid.points.values() if point.printed}
    if not any(grid.has_exact for grid in grids):
        counts = range(1, max(each._most_n for each in check._systems) + 1)
    functions = {"every N": lambda s: (1 + ERROR) * value(s)}
    functions |= {f"N={n}": lambda s, n=n: (1 + ERROR * (n == s.N)) * value(s) for n in sorted(counts)}
    return {name: changed(check, _function=function) for name, function in functions.items()}


def stated_precision(check, finding):
    """The least relative error that the report says it would show, at the mutant's N."""
    points = [each for grid in grids_of(check) for each in grid.points.values() if finding.id == f"N={each.s.N}"]
    shares = [each.claimed.noise / abs(each.printed) for each in points if each.printed]
    return finding.outcomes[0].precision or min(shares, default=0)


def holding(claim):
    """The formulas of each reading and correction that no exact value contradicts."""
    for reading in (*claim._readings, *claim._corrections):
        checks = [*formulas(reading), *(each for each in reading._checks if isinstance(each, LatexCriterion))]
        checks = [changed(each, _function=cache(each._function)) for each in checks]
        if not any(map(differs, checks)):
            yield from checks


def study(paper, ids=None):
    """Counts of the formulas and of what became of their mutants, and the mutants that still hold."""
    counts, survivors = Counter(), []
    for claim in claims_of(paper).values():
        for check in holding(claim) if ids is None or claim.id in ids else ():
            every = mutants(check)
            # The whole audit takes the first mutant, and any that the exact values let through.
            audited = {name: each for name, each in every.items() if name[0] != "N" or not differs(each)}
            mutated = Paper("mutants", [Claim(name, name, each) for name, each in audited.items()])
            mutated._suggests = False
            findings = validate(mutated, threads=1).claims
            counts.update({"formulas": 1, "mutants": len(every), "differ": len(every) - len(audited)})
            counts.update(each.verdict for each in findings)
            survivors += [
                (claim.id, each.id, stated_precision(check, each)) for each in findings if each.verdict == "holds"
            ]
    return counts, survivors


def test_corrections_that_are_slightly_wrong_are_caught():
    counts, survivors = study("partial-sum-shock", {"eq-4.2", "eq-5.4", "eq-6.2"})
    assert (counts["formulas"], counts["fails"], survivors) == (3, 3, [])


@STUDY
@pytest.mark.parametrize("paper", NAMES)
def test_every_mutant_is_caught_or_is_below_the_stated_precision(paper):
    counts, survivors = study(paper)
    print(f"\n{paper}: {dict(counts)}")
    for id, name, precision in survivors:
        print(f"  {id}, {name}: stated precision {precision:.1%}")
    assert counts["fails"] and not counts["ill-posed"]
    assert [each for each in survivors if each[2] <= ERROR] == []
