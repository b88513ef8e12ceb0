"""Formulas for the counts of shocks, which simulation alone stands behind."""

import numpy as np
import pytest
from validation.data_files import claim, findings

from wearout import sim
from wearout.validation._measuring._running_mean import RunningMean

SCENARIO = """
most_n = 3
[scenario]
operating.shocks = "{}"
operating.interval = {{ family = "exponential", mean = 10 }}
operating.damage = {{ family = "exponential", mean = 10 }}
operating.threshold = 20
operating.trend = {{ kind = "quasi-renewal", factor = 0.9 }}
costs = {{ replacement = 100 }}
"""
SYMBOLS = """
[symbols]
K_n = "shocks"
X_n = "X"
p_n = "p"
"""


@pytest.fixture
def judged(tmp_path, monkeypatch):
    """The verdict, and whether the counts were tallied."""
    calls, tallies = [], sim.shock_tallies
    monkeypatch.setattr(sim, "shock_tallies", lambda *arguments: calls.append(1) or tallies(*arguments))

    def judge(formula, shocks="extreme"):
        (finding,) = findings(tmp_path, claim(formula, "vary = false"), top=SCENARIO.format(shocks), symbols=SYMBOLS)
        assert {each.cycles for each in finding.evidence} == {225_000}
        return finding.verdict, bool(calls)

    return judge


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("E[K_N]", r"\frac{1}{p_N}"),
        ("E[K_{N+1}^2]", r"\frac{2-p_{N+1}}{p_{N+1}^2}"),
        ("P(K_N>2)", "(1-p_N)^2"),
        (r"E[\sum_{j=1}^{K_N} j]", r"\frac{1}{p_N^2}"),
    ],
)
def test_one_stages_count_is_tallied_and_a_small_error_shows(judged, left, right):
    assert judged(f"{left}={right}") == ("holds", True)
    assert judged(rf"{left}=1.05\cdot {right}") == ("fails", True)


@pytest.mark.parametrize(
    ("formula", "shocks"),
    [
        ("E[K_N K_{N+1}]=\\frac{1}{p_N p_{N+1}}", "extreme"),
        (r"E[\prod_{n=1}^N K_n]=\prod_{n=1}^N\frac{1}{p_n}", "extreme"),
        (r"E[\frac{X_N}{K_N}]=10", "extreme"),
        (r"E[K_N]=1+2\cdot 0.9^{N-1}", "cumulative"),
    ],
)
def test_any_other_variable_is_taken_on_paths_whose_stages_are_independent(judged, formula, shocks):
    assert judged(formula, shocks) == ("holds", False)


@pytest.mark.parametrize("mean", [10, 11])
def test_a_formula_that_takes_too_many_shocks_to_measure_is_undecided(tmp_path, mean):
    top = SCENARIO.format("extreme").replace("threshold = 20", "threshold = 110")
    (finding,) = findings(tmp_path, claim(rf"E[\frac{{X_N}}{{K_N}}]={mean}", "vary = false"), top=top, symbols=SYMBOLS)
    assert finding.verdict == "undecided"
    assert "simulation cannot be trusted: too few cycles carry the variance" in finding.summary
    assert finding.tried_on


@pytest.mark.parametrize(
    ("variable", "said"),
    [("K_{N-1}", "stage 0 is read, but a simulated cycle has only the stages from 1"), ("X_{N-2}", "stage -1 is read")],
)
def test_a_stage_that_no_cycle_has_is_named_and_no_line_of_ours_is(tmp_path, variable, said):
    top = SCENARIO.format("extreme")
    (finding,) = findings(tmp_path, claim(f"E[{variable}]=1", "vary = false"), top=top, symbols=SYMBOLS)
    assert any(said in each.note for each in finding.evidence)
    assert not any(".py" in each.note for each in finding.evidence)


def test_a_tally_gives_the_estimate_of_the_values_that_it_counts():
    values, frequencies = np.array([1.0, 2.5, 40.0]), np.array([900, 400, 70])
    listed = RunningMean()
    listed.add(np.repeat(values, frequencies))
    assert vars(RunningMean.of_tally(values, frequencies).estimate()) == pytest.approx(vars(listed.estimate()))
