"""One table, laid out in every way, gives the same rows; what is unclear gives a question that names its flag."""

import math

import pandas as pd
import pytest

import wearout
from wearout import WearoutError
from wearout.model._criteria import Criteria
from wearout.validation._optima_tables._claims import vocabulary_of
from wearout.validation._optima_tables.reading._rows import Hints, cleaned_grid, read_rows


@wearout.cycle
def unit(c, life, K, planned, corrective, rule, *, T: float = math.inf, N: int = math.inf):
    c.up(T)


MODEL = unit(life=wearout.Weibull(2, scale=50), K=1, planned=10, corrective=30, rule="first")
RATIO = "c2/c1 = corrective / planned"
CELLS = {
    (10, 20): ("9.52", "0.210"),
    (10, 50): ("5.31", "0.440"),
    (20, 20): ("∞", "0.105"),
    (20, 50): ("11.80", "0.139"),
}
BOTH = {at: {"T": best, "cost_rate": cost} for at, (best, cost) in CELLS.items()}
ONLY_T = {at: {"T": best} for at, (best, _) in CELLS.items()}
BODY = "2~9.52~0.210~∞~0.105\n5~5.31~0.440~11.80~0.139"


@pytest.fixture
def read(tmp_path):
    def read(table, policy="T", optima=True, mapping=(RATIO,), **hints):
        if isinstance(table, str):
            (tmp_path / "table.txt").write_text(table, encoding="utf-8")
            table = tmp_path / "table.txt"
        hints = Hints(mapping, **hints)
        return read_rows(cleaned_grid(table, hints), hints, vocabulary_of(MODEL, policy, optima, Criteria()))[0]

    return read


def by_system(rows):
    return {
        (row.model.parameters["K"], row.model.parameters["corrective"]): {
            name: each.allowed.text for name, each in row.claimed.items()
        }
        for row in rows
    }


@pytest.mark.parametrize("separator", [",", "\t", ";", " ", " | "])
@pytest.mark.parametrize(
    "text",
    [
        "K~c2/c1~T*~C(T*)\n10~2~9.52~0.210\n10~5~5.31~0.440\n20~2~inf~0.105\n20~5~11.80~0.139",
        "K~c2/c1~T*~C(T*)\n10~2~9.52~0.210\n~5~5.31~0.440\n20~2~∞~0.105\n~5~11.80~0.139",
        "k~c2/c1~T~cost rate\n10~2~9.52~0.210\n10~5~5.31~0.440\n20~2~∞~0.105\n20~5~11.80~0.139",
        "Table 3. Optimum T* and C(T*)\n~K = 10~~K = 20\nc2/c1~T*~C(T*)~T*~C(T*)\n" + BODY,
        "c2/c1~K=10~~K=20\n~T*~C(T*)~T*~C(T*)\n" + BODY + "\nNote: ∞ means never",
        "~K=10~K=10~K=20~K=20\nc2/c1~T*~C(T*)~T*~C(T*)\n" + BODY,
        "~~K=10~~K=20\nc2/c1~T*~C(T*)~T*~C(T*)\n" + BODY,
        "~K\n~10~~20\nc2/c1~T*~C(T*)~T*~C(T*)\n" + BODY,
        "K~10~~20\nc2/c1~T*~C(T*)~T*~C(T*)\n" + BODY,
        "c2/c1~K\n~10~~20\n~T*~C(T*)~T*~C(T*)\n" + BODY,
        "~K = 10~~20\nc2/c1~T*~C(T*)~T*~C(T*)\n" + BODY,
        "c2/c1~T* (K=10)~C (K=10)~T* (K=20)~C (K=20)\n" + BODY,
        "~T*~~C(T*)\nc2/c1~K=10~K=20~K=10~K=20\n2~9.52~∞~0.210~0.105\n5~5.31~11.80~0.440~0.139",
        "c2/c1~T*~C(T*)\n(a) K = 10\n2~9.52~0.210\n5~5.31~0.440\n(b) K = 20\n2~∞~0.105\n5~11.80~0.139",
        "Table 1. Optima when K = 10\nc2/c1~T*~C(T*)\n2~9.52~0.210\n5~5.31~0.440\n"
        "Table 2. Optima when K = 20\nc2/c1~T*~C(T*)\n2~∞~0.105\n5~11.80~0.139",
        "K~c2/c1~T*~C(T*)~K~c2/c1~T*~C(T*)\n10~2~9.52~0.210~20~2~∞~0.105\n10~5~5.31~0.440~20~5~11.80~0.139",
        "K~10~10~20~20\nc2/c1~2~5~2~5\nT*~9.52~5.31~∞~11.80\nC(T*)~0.210~0.440~0.105~0.139",
        "K~c2/c1~2~5\n10~T*~9.52~5.31\n~C(T*)~0.210~0.440\n20~T*~∞~11.80\n~C(T*)~0.105~0.139",
        "~K=10~~~~K=20\n~c2/c1=2~~c2/c1=5~~c2/c1=2~~c2/c1=5\n~T*~C~T*~C~T*~C~T*~C\n"
        "~9.52~0.210~5.31~0.440~∞~0.105~11.80~0.139",
    ],
    ids=range(19),
)
def test_layouts(read, text, separator):
    lines = (line.strip("~") if separator == " " else line for line in text.split("\n"))
    text = "\n".join(line.replace("~~", "~" if separator == " " else "~~") for line in lines)
    assert by_system(read(text.replace("~~", "~" if separator == " " else "~~").replace("~", separator))) == BOTH


@pytest.mark.parametrize(
    "text",
    [
        "Table 4.1. Optimum time T ∗ and expected cost\nrate C(T ∗) of the unit\nc2/c1\nK = 10 K = 20\n"
        "T ∗ C(T ∗) T ∗ C(T ∗)\n2 9.52 0.210 ∞ 0.105\n5 5.31 0.440 11.80 0.139",
        "K = 10 K = 20\nc2 /c1\nT∗ C (T∗ ) T∗ C (T∗ )\n2 9.52 0.210 ∞ 0.105\n4.2 Optimal Policies 57\n58\n"
        "5 5.31 0.440 11.80 0.139",
        "              K = 10           K = 20\nc2/c1     T*     C(T*)     T*     C(T*)\n"
        "-----------------------------------------\n  2      9.52    0.210      ∞     0.105\n"
        "  5      5.31    0.440     11.80   0.139",
        "\\begin{tabular}{c|cc|cc}\n\\hline\n\\multirow{2}{*}{$\\frac{c_2}{c_1}$} & \\multicolumn{2}{c|}{$K=10$} & "
        "\\multicolumn{2}{c}{$K=20$} \\\\\n\\cline{2-5}\n & $T^*$ & $C(T^{*})$ & $T^\\ast$ & $C(T^*)$ \\\\ \\hline\n"
        "2 & 9.52 & 0.210 & $\\infty$ & 0.105 \\\\\n5 & 5.31 & 0.440 & \\textbf{11.80} & 0.139 \\\\\n\\end{tabular}",
        "| | K = 10 | | K = 20 | |\n|---|---|---|---|---|\n| c₂/c₁ | T* | C(T*) | T* | C(T*) |\n"
        "| 2 | 9.52 | 0.210 | ∞ | 0.105 |\n| 5 | 5.31 | 0.440 | 11.80 | 0.139 |",
        ";K = 10,0;;K = 20,0\nc2/c1;T*;C(T*);T*;C(T*)\n2;9,52;0,210;∞;0,105\n5;5,31;0,440;11,80;0,139",
        "c2/c1 K = 10 K = 20\nT* (C) T* (C)\n2 9.52 (0.210) ∞ (0.105)\n5 5.31 (0.440) 11.80 (0.139)",
    ],
    ids=range(7),
)
def test_tables_as_they_are_pasted(read, text):
    assert by_system(read(text)) == BOTH


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    "header", ["c2/c1 \\ K~10~20", "c2/c1~K=10~K=20", "c2/c1~K\n~10~20", "~T*\nc2/c1~K = 10~K = 20"]
)
def test_one_optimum_in_each_cell(read, header, separator):
    text = f"{header}\n2~9.52~∞\n5~5.31~11.80".replace("~", separator)
    assert by_system(read(text)) == ONLY_T


def test_a_pivoted_frame(read):
    rows = [(K, corrective // 10, *cells) for (K, corrective), cells in CELLS.items()]
    frame = pd.DataFrame(rows, columns=["K", "c2/c1", "T*", "cost"])
    assert by_system(read(frame)) == by_system(read(frame.pivot(index="c2/c1", columns="K"))) == BOTH


def test_a_cost_that_is_left_out_after_infinity(read):
    text = "K=10 K=20\nc2/c1 T* C T* C\n2 ∞ 9.52 0.210\n5 5.31 0.440 11.80 0.139"
    assert by_system(read(text))[10, 20] == {"T": "∞"}
    assert by_system(read(text))[20, 20] == {"T": "9.52", "cost_rate": "0.210"}


def test_words_fractions_and_whole_policies(read):
    rows = read("rule\tlife.shape\t(T*, N*)\nfirst\t3/2\t(12.5, 3)\nlast\t10^1\t(∞, 4)", "T,N", mapping=())
    assert [row.changes for row in rows] == [{"rule": "first", "life.shape": 1.5}, {"rule": "last", "life.shape": 10}]
    assert [(row.claimed["T"].value, row.claimed["N"].value) for row in rows] == [(12.5, 3), (math.inf, 4)]


def test_the_best_t_for_each_n(read):
    rows = read("N,T*\n1,5.5\n2,7.5", "T,N", mapping=())
    assert [(row.given, list(row.claimed)) for row in rows] == [({"N": 1}, ["T"]), ({"N": 2}, ["T"])]


def test_cost_rates_by_parameter_and_policy(read):
    for text in ("K,N,cost\n1,3,0.5\n1,4,0.6\n2,3,0.7\n2,4,0.8", "K\\N,3,4\n1,0.5,0.6\n2,0.7,0.8"):
        rows = read(text, "N", optima=False, mapping=())
        found = {(row.changes["K"], row.given["N"]): row.claimed["cost_rate"].value for row in rows}
        assert found == {(1, 3): 0.5, (1, 4): 0.6, (2, 3): 0.7, (2, 4): 0.8}


@pytest.mark.parametrize(
    ("heading", "equation", "value"),
    [
        ("c2/c1", "corrective = c2/c1 * planned", 40),
        ("c2/c1", "corrective = ([c2/c1] - 1) * 10", 30),
        ("c2/c1", "c2/c1 = (corrective + planned) / planned", 30),
        ("$\\lambda$", "lambda = 1 / corrective", 0.25),
        ("1/λ", "corrective = 1/λ", 4),
        ("m", "corrective = 2^m", 16),
        ("m", "-m = -corrective**0.5", 16),
        ("m", "10^m = corrective", 10_000),
        ("corrective", "corrective = corrective × 1e3", 4000),
    ],
)
def test_a_mapping_is_solved_for_its_first_name(read, heading, equation, value):
    assert read(f"{heading},T*\n4,1.5", mapping=[equation])[0].changes == {"corrective": pytest.approx(value)}


def test_a_scaled_result_keeps_its_digits(read):
    mapping = ["life.scale = 1/λ", "λT* = T * λ", "C(T*)×10³ = 1000 * cost"]
    row = read("λ,λT*,C(T*) × 10³\n0.5,1.25,168", mapping=mapping)[0]
    assert (row.claimed["T"].value, row.claimed["T"].allowed.low, row.claimed["T"].allowed.high) == (2.5, 2.49, 2.52)
    cost = row.claimed["cost_rate"].allowed
    assert (cost.text, cost.low, cost.high) == ("0.168 (printed 168)", 0.1675, 0.169)


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ("K = __import__('os').getpid() + m", "neither a parameter"),
        ("K = m(2)", r"only \+ - \* /"),
        ("K = m // 2", r"only \+ - \* /"),
        ("K = 5", "needs a parameter and a heading"),
        ("K = m = 1", "in one equation"),
        ("K = n", "'n' is neither|needs a parameter and a heading"),
        ("m = K + K", "names K twice"),
        ("K = 1 / (m - 4)", "line 2: .*gives no number for K where m = 4"),
        ("K = 9^9^9^m", "gives no number"),
        ("life = m", "life is not one number"),
        ("K = m" + " + 1" * 100, "longer than 200"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mapping_is_only_arithmetic(read, equation, message):
    with pytest.raises(WearoutError, match=message):
        read("m,T*\n4,1.5", mapping=[equation])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c2/c1,T*\n2,9.5\n5,5.3", r"line 2: what is 'c2/c1' \(2, 5\)\? Give --map .*--skip"),
        ("K,T*,T*\n2,9.5,9.6", "9.6 here and 9.5 on line 2 are about the same system"),
        (",m=1,m=2\nK,T*,T*\n2,9.5,9.6", r"what is 'm' \(1, 2\)"),
        ("K,1,2\n2,9.5,9.6", r"the row of labels \(1, 2\)"),
        ("K,family,T*\n2,weibull,9.5\n3,gamma,9.6", "what is 'family'"),
        ("K,,T*\n2,7,9.5\n3,8,9.6", "a column with no heading.*--columns"),
        ("K,λT*\n2,9.5", r"--map 'T = \[λT\*\]'"),
        ("K,T*,C(T*)/c1\n2,9.5,0.3", r"--map 'cost = "),
        ("K,T*,C(T*)×10³\n2,9.5,300", r"--map 'cost = "),
        ("K,T* (×10),C\n2,9.5,0.3", "--map 'T = "),
        ("K,inspection cost,T*\n1,2,9.5\n2,3,9.6", "what is 'inspection cost'"),
        ("K,c2,T*\n1,2,9.5\n2,3,9.6", "what is 'c2'"),
        ("K,T*,N*\n2,9.5,3", "does not search N"),
        ("life.shap,T*\n2,9.5\n3,9.6", "did you mean 'life.shape'"),
        ("life.shape,T*\n2,9.5\n-3,9.6", "line 3: .*shape must be positive"),
        ("K,T*,C\n2,9.S,0.3", "line 2: '9.S' is not a number"),
        ("K,T*,C\n2,9.5,0.3\n3,9.S,O.3", "line 3"),
        ("K,T*,C\n,9.5,0.3", "--columns|no value of 'K'|has no table"),
        ("K=1 K=2 K=3\nplanned T* C T* C\n2 9.5 0.3 9.6 0.4", "3 values of 'K' do not fit the 2 groups"),
        ("K=1 K=2\nplanned T* C T* C\n2 9.5 0.31 9.6 0.42\n3 9.5 9.6 0.42", "line 4: this row has 4 values"),
        ("planned\nK\n1 2\nT* C T* C\n2 9.5 0.3 9.6 0.4", "may run across the top: give --across"),
        ("K,planned\n1,2", "has no column headed T\\*"),
        ("some words", "has no table"),
        ("K,T*\n" + "".join(f"{k},1.5\n" for k in range(501)), "at most 500"),
    ],
    ids=lambda text: text[:25],
)
def test_what_is_unclear_is_a_question(read, text, message):
    with pytest.raises(WearoutError, match=message):
        read(text, mapping=())


def test_flags_answer_the_questions(read):
    body = BODY.replace("~", " ")
    assert by_system(read(f"c2/c1\nK\n10 20\nT* C T* C\n{body}", across="K")) == BOTH
    assert by_system(read(f"10 20\n{body}", across="K", columns="c2/c1,T,cost")) == BOTH
    assert [row.changes for row in read("K,m,T*\n1,5,9.5\n2,6,9.6", mapping=(), skip=["m"])] == [{"K": 1}, {"K": 2}]
