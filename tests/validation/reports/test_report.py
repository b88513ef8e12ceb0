import csv
import json
from html.parser import HTMLParser

import matplotlib
import pytest
from cases import scenario

from wearout.cli._output import show
from wearout.validation import Claim, Expression, Formula, Paper, Reading, System, Table, validate
from wearout.validation._reports._terminal import summary
from wearout.validation._reports.html._math import typeset
from wearout.validation._reports.html._plots import picture

NASTY = '=<script>alert(1)</script>"><img src=x onerror=alert(1)> [red]$\\frac{$ {{ 7*7 }} \x1b[2J\ud800'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def assert_inert_and_self_contained(self):
        assert not self.tags & {"script", "link", "iframe", "object"}
        assert not [name for name, _ in self.attributes if name.startswith("on")]
        ids = {f"#{value}" for name, value in self.attributes if name == "id"}
        assert {value for name, value in self.attributes if name == "href"} <= ids
        assert all(value.startswith("data:image/svg+xml") for name, value in self.attributes if name == "src")


@pytest.fixture(scope="module")
def report():
    def raises(s):
        raise ValueError(NASTY)

    system = System(NASTY, scenario("partial-product"))
    wrong = Formula(lambda s: 1.0, Expression(lambda s: s.lam(s.N), name=NASTY), on=system)
    texts = dict.fromkeys(("printed", "corrected", "why", "also"), NASTY)
    claims = [
        Claim(NASTY, NASTY, Reading(NASTY, wrong), Reading("b", Formula(raises, "N", on=system)), **texts),
        Claim("table-1", NASTY, Table(system, {1: "1.0", 2: "2.0"}, sources={NASTY: raises}), rests_on=NASTY),
    ]
    return validate(Paper(NASTY, claims, title=NASTY, authors=NASTY, left_out={NASTY: NASTY}))


def test_users_text_stays_text_in_the_files(report, tmp_path):
    html, as_json, as_csv = report.save(tmp_path)
    page = Page(html.read_text(encoding="utf-8"))
    page.assert_inert_and_self_contained()
    assert "<script>alert(1)</script>" in page.text and "{{ 7*7 }}" in page.text and "\x1b" not in page.text
    assert json.loads(as_json.read_text())["claims"][0]["id"] == NASTY
    with as_csv.open(encoding="utf-8-sig", newline="") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]


@pytest.mark.parametrize("cells", [False, True])
def test_users_text_stays_text_in_the_terminal(report, capsys, cells):
    show(*summary(report, cells=cells))
    out = capsys.readouterr().out
    assert "[red]" in out and "\x1b" not in out + str(report)


@pytest.mark.parametrize(
    "latex",
    [r"\href{javascript:alert(1)}{x}", r"\text{<script>a</script>}", r"\text{&lt;script&gt;}", r"\style{a:b}{x}", "{{"],
)
def test_latex_cannot_carry_markup(latex):
    page = Page(typeset(latex))
    page.assert_inert_and_self_contained()
    assert "style" not in dict(page.attributes)


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\binom{n}{k}", '<mfrac linethickness="0px">'),
        (r"\phantom{x}", "<mphantom>"),
        (r"\cancel{x}", "linear-gradient(to top left"),
        (r"\bcancel{x}", "linear-gradient(to top right"),
        (r"\boxed{x}", "border:1px solid"),
        (r"\mathbb{RE}", "ℝ"),
        (r"\mathbf{ab}", "𝐛"),
        (r"\textbf{ab}", "font-weight:bold"),
        (r"\color{red}{x}", 'mathcolor="red"'),
        (r"\Big( x \Big)", "minsize="),
        (r"a\!b", "margin-left:-0.167em"),
        (r"a \\ b", "</mtr><mtr>"),
        (r"\begin{array}{l|r} a & b \\ \hline c & d \end{array}", "border-bottom:1px solid;border-right:1px solid"),
        (r"\begin{array}{r} a \end{array}", "text-align:right"),
    ],
)
def test_latex_keeps_its_meaning_in_what_browsers_draw(latex, expected):
    assert expected in typeset(latex)


@pytest.mark.parametrize("latex", [r"\hspace{-1em;color:red}", r"\fcolorbox{red;color:red}{white}{x}"])
def test_lengths_and_colours_cannot_carry_css(latex):
    assert not [value for name, value in Page(typeset(latex)).attributes if name == "style" and "red" in value]


def test_pictures_ignore_the_users_settings_and_leave_them(report):
    plain = picture(report.claims[1])
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        assert plain and picture(report.claims[1]) == plain
        assert matplotlib.rcParams["text.usetex"]
