import json

import pytest
from cases import EXAMPLES

from wearout.validation import validate

LAM = rf"""scenario = '{EXAMPLES / "lam" / "system.toml"}'
[symbols]
'\lambda' = "operating.distribution.mean"
'\mu' = "repair.distribution.mean"
a = "operating.trend.ratio"
b = "repair.trend.ratio"
c_p = "cp"
"""
UP, DOWN = r"\lambda\sum_{k=1}^N a^{1-k}", r"\mu\sum_{k=1}^{N-1}b^{1-k}"


def cost(up=UP, down=DOWN, charges=r"R+c_p\tau", rest=r"\tau"):
    return rf"C(N)=\frac{{c{down}-r{up}+{charges}}}{{{up}+{down}+{rest}}}"


def paper(folder, latex, keys='policy = "N"', top=LAM):
    (path := folder / "paper.toml").write_text(f"{top}\n[[claims]]\nid = 'f'\n{keys}\nlatex = '{latex}'\n", "utf-8")
    return path


def finding(*arguments, **options):
    return validate(paper(*arguments, **options), threads=1).claims[0]


def test_a_suggestion_reaches_the_terminal_the_json_and_the_page(tmp_path, run):
    wrong = cost(down=DOWN.replace("N-1", "N"))
    result = run("validate", paper(tmp_path, wrong), "--out", tmp_path / "out")
    (suggestion,) = json.loads(next((tmp_path / "out").glob("*.json")).read_text("utf-8"))["claims"][0]["suggestions"]
    assert suggestion["change"].startswith("write ∑_(k=1)^(N−1) b^(1−k) for ∑_(k=1)^N b^(1−k) in the numerator and")
    assert suggestion["change"] in " ".join(result.output.split())
    assert suggestion["marked"].count(r"\boxed") == 2
    assert "crimson" in next((tmp_path / "out").glob("*.html")).read_text("utf-8")
    assert finding(tmp_path, suggestion["latex"]).verdict == "holds"


def test_two_slips_one_of_them_in_a_definition(tmp_path):
    latex = cost("W", "D", charges=r"R-c_p\tau") + rf", where W={UP.replace('1-k', '-k')}, D={DOWN}"
    first = finding(tmp_path, latex).suggestions[0]
    assert "in the definition of W" in first.change and "change the sign of c_p τ" in first.change


def test_a_formula_that_has_no_value_is_mended(tmp_path):
    found = finding(tmp_path, cost(down=DOWN.replace("N-1", r"\infty")))
    assert found.verdict == "ill-posed"
    assert r"\sum_{k=1}^{N-1}" in found.suggestions[0].latex


def test_a_sum_that_starts_at_a_stage_that_does_not_exist_is_mended(tmp_path):
    found = finding(tmp_path, cost(up=r"\sum_{k=0}^N\lambda_k"), top=LAM + "'\\lambda_k' = 'lam'")
    assert found.verdict == "ill-posed"
    assert r"\sum_{k=1}^{N}\lambda_k" in found.suggestions[0].latex


def test_a_correction_that_fails_at_one_is_restricted(tmp_path):
    first = finding(tmp_path, cost(down=r"\mu\left[1+\sum_{k=2}^{N-1}b^{-k}\right]")).suggestions[0]
    assert first.change.endswith("it then holds for N ≥ 2 only") and first.latex.endswith(r"\quad(N\ge2)")


def test_symbols_that_are_equal_by_chance_tie_only_where_nothing_may_vary(tmp_path):
    """In this scenario the mean repair time and the cost rate of a replacement are both 10."""
    latex = cost(charges=r"R+c\tau")
    tied = finding(tmp_path, latex, 'policy = "N"\nvary = false\nunits = false')
    assert len(tied.suggestions) > 1 and "equally good" in tied.diagnosis[-1]
    assert [each.change for each in finding(tmp_path, latex).suggestions] == ["write c_p τ for cτ in the numerator"]


def test_a_criterion_that_leaves_out_a_cost(tmp_path):
    top = r"(c+r)\mu[\lambda(\sum_{k=1}^N a^k-\sum_{k=1}^{N-1}b^k)+\tau a^N]"
    found = finding(tmp_path, rf"B(N)=\frac{{{top}}}{{(R+r\tau)(\lambda b^{{N-1}}+\mu a^N)}}", 'of = "criterion"')
    assert "c_p" in found.suggestions[0].change
    assert finding(tmp_path, found.suggestions[0].latex, 'of = "criterion"').verdict == "holds"


def test_a_formula_about_a_model_of_the_catalogue(tmp_path):
    top = """[scenario]
model = "minimal-repair"
parameters = { life = { family = "weibull", shape = 3, scale = 100 }, repair = 60, planned = 400 }
[symbols]
c_1 = "repair"
c_2 = "planned"
F = "life"
"""
    found = finding(tmp_path, r"C(T)=\frac{c_2-c_1\ln F(T)}{T}", 'policy = "T"', top)
    assert found.suggestions[0].change == "write ln(F̅(T)) for ln(F(T)) in the numerator"


@pytest.mark.parametrize(
    ("latex", "sentence"),
    [
        (cost(rest=r"1.37\tau"), "the mean cost is right, and the fault is in the mean cycle length"),
        (cost(charges=r"R+1.37c_p\tau"), "in the mean cost: the coefficient of the cost rate of a replacement is off"),
        (cost(up=r"1.37" + UP), "so is the mean cost: the coefficient of the reward rate is off"),
        (cost() + r"+0.37\chi_{(N=1)}", "it is right for N ≥ 2"),
    ],
)
def test_a_fault_is_narrowed_down_where_there_is_no_suggestion(tmp_path, monkeypatch, latex, sentence):
    monkeypatch.setattr("wearout.validation._corrections.search._search.MOST_PARTS", 0)
    found = finding(tmp_path, latex)
    assert not found.suggestions
    assert sentence in " ".join(found.diagnosis)


def test_a_formula_for_exponential_times_only_is_said_to_be_that(tmp_path):
    latex = r"\lambda(1-e^{-T/\lambda})+\tau"
    found = finding(tmp_path, latex, 'policy = "T,N"\nof = "cycle length"\nwhen = "N=1"')
    assert not found.suggestions
    assert "exponential operating" in " ".join(found.diagnosis)
    assert "it becomes right as T grows" in " ".join(found.diagnosis)
