import json
import re

import pytest
from cases import ROOT
from validation.data_files import EXAMPLES, LAM, SYMBOLS, claim, findings, written

from wearout import WearoutError
from wearout.validation._paper_files import read_paper

N = 'policy = "N"\n'
SCENARIO = 'scenario = "lam.toml"\n'


def test_the_example_holds_from_any_folder_and_its_report_shows_the_reading(run, tmp_path):
    result = run("validate", EXAMPLES / "lam/paper.toml", "--strict", "--out", "report")
    assert "6 claims: 6 hold" in result.stdout and "with Weibull distributions" in result.stdout
    assert "tried on the same systems as" in result.stdout
    assert "the cost rate during a replacement" in (tmp_path / "report/report.html").read_text()
    assert json.loads((tmp_path / "report/report.json").read_text())["claims"][0]["suggestions"] == []


def test_the_files_in_the_guide_hold_and_its_slip_fails(run, tmp_path):
    system, paper = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/guides/check-a-formula.md").read_text("utf-8"), re.S)
    (tmp_path / "system.toml").write_text(system)
    (tmp_path / "paper.toml").write_text(paper)
    assert "all 40 test points" in run("validate", "paper.toml", "--strict").stdout
    (tmp_path / "paper.toml").write_text("suggest = false\n" + paper.replace("a^{k-1}", "a^{k}"))
    run("validate", "paper.toml", "--strict", status=1)


@pytest.mark.parametrize(
    ("claims", "options", "message"),
    [
        (claim(LAM + r"+\lamda", N), {}, r"paper.toml: claim 'eq-1', line \d+: latex: .*\\lambda.*column"),
        (claim(LAM + "+q", N), {}, r"claim 'eq-1'.*q.*column"),
        (claim("B(N)=a"), {}, "say what the formula gives"),
        (claim("C(N)=T", N), {}, "policy N has no limit"),
        (claim(LAM, 'policy = "N=3"'), {}, "no values"),
        (claim(LAM, 'polcy = "N"'), {}, "did you mean 'policy'"),
        (claim(LAM, N + 'of = "cycle lenght"'), {}, "did you mean 'cycle length'"),
        (claim(LAM, N + SCENARIO), {}, "belongs at the top"),
        (claim(LAM, N + 'on = "pump"'), {}, "no system 'pump'"),
        (claim(LAM, N + 'family = "weibull"'), {}, "no distribution of the family"),
        (claim(LAM, N + 'rests_on = "eq-0"'), {}, "no earlier claim"),
        (claim(LAM, N + 'choices = "eta"'), {}, "no choice 'eta'"),
        (claim(LAM, N + "readings = [{ on = 'scenario' }]"), {}, "reading 1: name is missing"),
        (claim(LAM, N + "corrected = 'C(N)=('"), {}, "corrected: latex"),
        (claim(LAM, N + "each = { k = [] }"), {}, "between 1 and"),
        (claim(LAM, N + "most_n = 9999"), {}, "most_n"),
        (claim("@eq-1", N), {}, "no latex of its own"),
        (claim(None, N + r'latex = "C(N)=\frac{R}{\tau}"'), {}, "single quotes"),
        (claim(None, N + r'latex = "C(N)=\lambda"'), {}, "single quotes"),
        (claim(None, "table = { 1 = 2.50 }"), {}, "in quotes"),
        (claim(None, 'table = { 1 = "2.5" }'), {"top": ""}, "about one system"),
        (claim(None, N), {}, "nothing to test"),
        ("[claims]\nid = 'a'", {}, "double brackets"),
        ("", {}, "between 1 and"),
        (claim(LAM, N), {"top": "format = 2"}, "newer than format 1"),
        (claim(LAM, N), {"top": 'scenario = "none.toml"'}, "none.toml: cannot be read"),
        (claim(LAM, N), {"top": 'scenario = "model.py"'}, "runs no code"),
        (claim(LAM, N), {"top": SCENARIO + 'on = "g"\ngroups = { g = ["g", "h"], h = ["g"] }'}, "contains itself"),
        (claim(LAM, N), {"symbols": SYMBOLS + 'x = "operating.trend.ration"'}, "symbol x: .*operating.trend.ratio'"),
        (claim(LAM, N), {"symbols": SYMBOLS + 'x = "lamb"'}, "did you mean 'lam'"),
        (claim(LAM, N), {"symbols": SYMBOLS + 'x = "lam"'}, "is a sequence"),
        (claim(LAM, N), {"symbols": SYMBOLS + '"x+y" = "r"'}, "not one symbol"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) and "claims]" not in value else "",
)
def test_a_fault_is_named_with_its_place(tmp_path, claims, options, message):
    with pytest.raises(WearoutError, match=message):
        read_paper(written(tmp_path, claims, **options))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(tmp_path, encoding):
    path = written(tmp_path, claim(LAM.replace("}{", "}\n{"), N + 'statement = "Coût"'))
    clean = read_paper(path).claims[0]
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    saved = read_paper(path).claims[0]
    assert saved.statement == "Coût"
    assert saved._readings[0]._checks[0]._formulas() == clean._readings[0]._checks[0]._formulas()


def test_western_words_in_their_code_page(tmp_path):
    words = "Größe, informações, « été » à 5 °C ± 1 – “Éire”"
    path = written(tmp_path, claim(LAM, N + f"statement = '{words}'"))
    path.write_bytes(path.read_text(encoding="utf-8").encode("cp1252"))
    assert read_paper(path).claims[0].statement == words


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("gbk", "费用率"), ("gbk", "B ≥ 1"), ("gbk", "café"), ("cp949", "비용"), ("cp932", "費用率"), ("cp1251", "цена")],
)
def test_another_code_page_is_refused_unless_only_comments_need_it(tmp_path, encoding, words):
    path = written(tmp_path, claim(LAM, N + f"# It's {words}\nstatement = 'No. #1: WORDS'"))
    text = path.read_text(encoding="utf-8")
    path.write_bytes(text.encode(encoding))
    assert read_paper(path).claims[0].statement == "No. #1: WORDS"
    path.write_bytes(text.replace("WORDS", words).encode(encoding))
    line = text[: text.index("WORDS")].count("\n") + 1
    with pytest.raises(WearoutError, match=f"line {line} is in an encoding .* save it as UTF-8"):
        read_paper(path)


def test_systems_that_are_like_another_and_have_their_own_notation(tmp_path):
    systems = """
[systems.base]
scenario = "lam.toml"
where = 'x=a'
[systems.steep]
like = "base"
set.operating.trend.ratio = 1.4
[systems.other]
like = "steep"
where = 'x=1.1'
"""
    step = r"E(X_N)=\lambda/x^{N-1}"
    right, wrong = findings(
        tmp_path,
        claim(step, 'on = ["base", "steep"]'),
        claim(step, id="eq-2"),
        top="vary = false",
        symbols=SYMBOLS + systems,
    )
    assert (right.verdict, len(right.tried_on), wrong.verdict) == ("holds", 2, "fails") and "on other" in wrong.summary


def test_a_users_text_stays_text_in_the_report(run, tmp_path):
    text = "<script>alert(1)</script>"
    keys = N + f"vary = false\nnote = '{text}'\nreadings = [{{ name = '{text}' }}, {{ name = 'b', symbols.a = 2 }}]"
    run("validate", written(tmp_path, claim(LAM + rf"\quad\text{{{text}}}", keys)), "--out", "report")
    assert "<script" not in (tmp_path / "report/report.html").read_text()
