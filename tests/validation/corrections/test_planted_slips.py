"""Slips are planted in right formulas, and the search must undo them. The full study:

WEAROUT_STUDIES=1 pytest tests/validation/corrections/test_planted_slips.py -s
"""

import math
import os
import random
from collections import Counter

import pytest
from scipy import special

from benchmarks._planted_slips import RIGHT, judged, planted
from wearout.latex import Distribution, Notation, Symbol, Values, evaluate, parse

STUDY = pytest.mark.skipif(not os.environ.get("WEAROUT_STUDIES"), reason="a long study; set WEAROUT_STUDIES=1")
NUMBERS = ("T", "U", "a", "b", "c", "r", "R", "c_p", r"\tau", r"\lambda", r"\mu")
NOTATION = Notation(
    [
        *map(Symbol, (*NUMBERS, "N")),
        *(Symbol(each, indexed=True) for each in (r"\lambda_n", r"\mu_n")),
        *(Symbol(each, indexed=True, distribution=True) for each in ("F_n", "G_n")),
    ]
)


def is_same_formula(one, other):
    """Whether they agree when every symbol has an arbitrary value. No model, engine or search has a part in this."""
    rng = random.Random(0)
    for n in (1, 2, 3, 7):
        known = {name: rng.uniform(0.6, 3) for name in NUMBERS} | {"N": n}
        known |= {r"\lambda_n": lambda k: 2 + math.sin(k), r"\mu_n": lambda k: 3 + math.cos(k)}
        for name, scale in (("F_n", 0.7), ("G_n", 0.4)):
            known[name] = Distribution(lambda k, t, scale=scale: special.gammainc(k, t / scale) if k else 1.0)
        values = [evaluate(parse(each, NOTATION).right, Values(known.__getitem__)) for each in (one, other)]
        if not math.isclose(*values, rel_tol=1e-7):
            return False
    return True


def study(count, slips, folder):
    """The share of wrong formulas whose first suggestion is the right one. Every suggestion must hold."""
    tally, missed = Counter(), []
    for right, latex, kinds in planted(2 * count, slips, seed=20 + slips):
        finding, _ = judged(right, latex, folder)
        if finding.verdict == "holds":  # Two slips cancelled, or a bracket was idle.
            continue
        for each in finding.suggestions:
            assert judged(right, each.latex, folder, seed=1)[0].verdict == "holds", (latex, each.latex)
        first = finding.suggestions[0].latex if finding.suggestions else None
        if not (first and r"\quad" not in first and is_same_formula(first, right.latex)):
            missed.append(latex)
            print(f"missed ({kinds}): {latex} -> {first}")
        tally.update(tried=1, suggestions=len(finding.suggestions))
        if tally["tried"] % 10 == 0:
            print(f"{slips} slip(s): {len(missed)} missed, {dict(tally)}", flush=True)
        if tally["tried"] == count:
            break
    assert tally["tried"] == count
    return 1 - len(missed) / count


def test_a_few_slips_are_mended(tmp_path):
    assert study(3, 1, tmp_path) == 1


def test_the_limit_of_an_integral_does_not_move_with_that_of_a_sum(tmp_path):
    """Starting the integral at 1 changes it by less than the tolerance where N ≥ 2, and is still wrong."""
    right = RIGHT[-1]
    wrong = right.latex.replace(r"\int_0^T u", r"\int_0^T").replace("n= 1", "n= 0", 1)
    assert is_same_formula(judged(right, wrong, tmp_path)[0].suggestions[0].latex, right.latex)


def test_the_study_can_tell_a_wrong_formula():
    right, wrong, _ = next(planted(1, 1, seed=1))
    assert not is_same_formula(wrong, right.latex)


@STUDY
def test_the_formulas_are_right_before_any_slip(tmp_path):
    assert {judged(each, each.latex, tmp_path)[0].verdict for each in RIGHT} == {"holds"}


@STUDY
@pytest.mark.parametrize(("count", "slips", "target"), [(200, 1, 0.95), (100, 2, 0.8)], ids=["single", "double"])
def test_the_first_suggestion_is_usually_right(count, slips, target, tmp_path):
    assert study(count, slips, tmp_path) >= target
