"""Every layout gives the same policies and digits, and every ambiguity a message that names its flag."""

import openpyxl
import pandas as pd
import pytest

from wearout import WearoutError
from wearout.model import PolicyFamily
from wearout.validation._printed_tables._printed_table import read_printed

BY_N = {"N=1": "62.710", "N=2": "-28.94", "N=3": "17.25", "N=4": "11.59"}
BY_T_AND_N = {"T=100,N=5": "8.10", "T=100,N=10": "-7.25", "T=200,N=5": "6.5", "T=200,N=10": "5.75"}


@pytest.fixture
def read(tmp_path):
    def read(text, policy, encoding="utf-8", **options):
        path = tmp_path / "table.txt"
        path.write_text(text, encoding=encoding)
        return read_printed(path, PolicyFamily.parse(policy), **options)

    return read


def cells(table):
    return {str(policy): text for policy, text in table.cells.items()}


@pytest.mark.parametrize("separator", ["\t", ",", ";", " ", "   ", " | "])
@pytest.mark.parametrize(
    "text",
    [
        "N~C(N)\n1~62.710\n2~-28.94\n3~17.25\n4~11.59",
        "1~62.710\n2~-28.94\n3~17.25\n4~11.59",
        "COST~n\n62.710~1.0\n−28.94~2.0\n17.25~3.0\n11.59~4.0",
        "Anzahl~Wert\n1~62.710\n2~-28.94\n3~17.25\n4~11.59",
        "N~cost rate\n1~62.710\n2~$-28.94$\n3~17.25*\n4~**11.59**",
        "1~62.710~3~17.25\n2~-28.94~4~11.59",
        "cost~N~cost~N\n62.710~1~17.25~3\n-28.94~2~11.59~4",
        "N~C(N)~N~C(N)\n1~62.710~4~11.59\n2~-28.94\n3~17.25",
        "Table 5.1 Values of N and C(N)\n\nN~C(N)~N~C(N)\n1~62.710~3~17.25\n2~-28.94~4~11.59\n",
        "Values of C(N) against N\n1~62.710\n2~-28.94\n3~17.25\n4~11.59\nTable 1. The values of C(N)",
        "Table : The values of $C(N)$ and $B(N)$ for different values of N .\n\nN~$C(N)$~$B(N)$~N~$C(N)$~$B(N)$\n"
        "1~62.710~0.1~3~17.25~0.3\n\n2~-28.94~0.2~4~11.59~0.4\n---~-----~-----~---~----~----\n\nFigure 1",
        "N~B(N)~C(N)\n1~0.1~62.710\n2~0.2~-28.94\nN~C(N)~B(N)\n3~17.25~0.3\n4~11.59~0.4",
        "N~1~2~3~4\nC(N)~62.710~-28.94~17.25~11.59\nB(N)~0.1~0.2~0.3~0.4",
        "N~1~2\ncost rate~62.710~-28.94\nN~3~4\ncost rate~17.25~11.59",
        "N~C\n1~62.7\n1~62.710\n2~-28.94\n3~17.25\n4~11.59\n4~11.59\n5~—\n6~n/a\n7~inf\n...~...",
    ],
)
def test_tables_over_n(read, text, separator):
    assert cells(read(text.replace("~", separator), "N")) == BY_N


@pytest.mark.parametrize("separator", ["\t", ",", ";", " ", " | "])
@pytest.mark.parametrize(
    "text",
    [
        "T~N~C(T,N)\n100~5~8.10\n100~10~-7.25\n200~5~6.5\n200~10~5.75\nTable 1. The values",
        "n~t (hours)~cost\n5~100~8.10\n10~100~-7.25\n5~200~6.5\n10~200~5.75",
        "100~5~8.10\n100~10~-7.25\n200~5~6.5\n200~10~5.75",
        "100~5~8.10~100~10~-7.25\n200~5~6.5~200~10~5.75",
        "T~N~C~N~C\n100~5~8.10~10~-7.25\n200~5~6.5~10~5.75",
        "(T,N)~$\\mathcal{C}(T,N)$~(T, N)~$\\mathcal{C}(T, N)$\n(100,5)~8.10~(100, 10)~-7.25\n"
        "(200,5)~6.5~(200, 10)~5.75\n\nTable 1. The values of C(T, N)",
        "(N,T)~cost\n(5,100)~8.10\n(10,100)~-7.25\n(5,200)~6.5\n(10,200)~5.75",
        "(100,5)~8.10~(100, 10)~-7.25\n(200,5)~6.5~(200, 10)~5.75",
        'policy~cost\n"T=100,N=5"~8.10\n"N=10, T=100"~-7.25\n"T=200,N=5"~6.5\n"T=200,N=10"~5.75',
        "Table 2\nT~5~10\n100~8.10~-7.25\n200~6.5~5.75",
        "~5~10\n100~8.10~-7.25\n200~6.5~5.75",
        "5~10\n100~8.10~-7.25\n200~6.5~5.75",
        "T \\ N~5~10\n100~8.10~-7.25\n200~6.5~5.75",
        "N/T~100~200\n5~8.10~6.5\n10~-7.25~5.75",
        "N~100~200\n5~8.10~6.5\n10~-7.25~5.75",
        "T~N=5~N = 10\n100~8.10~-7.25\n200~6.5~5.75",
        "~T=100~T=200\nN=5~8.10~6.5\nN=10~-7.25~5.75",
        "T~C(T,5)~C(T,10)\n100~8.10~-7.25\n200~6.5~5.75",
        "N~5~10\nT\n100~8.10~-7.25\n200~6.5~5.75",
        "T~N\n~5~10\n100~8.10~-7.25\n200~6.5~5.75",
        "T~N=5\n100~8.10\n200~6.5\nT~N=10\n100~-7.25\n200~5.75",
        "T~N=5~T~N=10\n100~8.10~200~5.75\n200~6.5~100~-7.25",
    ],
)
def test_tables_over_a_limit_and_n(read, text, separator):
    assert cells(read(text.replace("~", separator), "T,N")) == BY_T_AND_N


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Kosten\n\nT;N;Kosten\n100;5;8,10\n;10;−7,25\n200,0;5;6,5\n;10;5,75", {"encoding": "utf-16"}),
        (",T,N,g\n0,100,5,8.10\n1,100,10,-7.25\n2,200,5,6.5\n3,200,10,5.75", {"encoding": "utf-8-sig"}),
        ("     T   N  cost\n0  100   5  8.10\n1  100  10 -7.25\n2  200   5   6.5\n3  200  10  5.75", {}),
        ("T\\N     5     10   15\n100  8.10  -7.25\n200   6.5   5.75    -\n300                 -", {}),
        (
            "\\begin{tabular}{c|cc}\n\\toprule\n$T \\backslash N$ & 5 & 10 \\\\ \\hline\n"
            "100 & 8.10 & $\\mathbf{-7.25}$ \\\\\n200 & 6.5 & 5.75\n\\end{tabular}",
            {},
        ),
        ("5,100,1,8.10\n10,100,1,-7.25\n5,200,1,6.5\n10,200,1,5.75", {"columns": "N,T,-,cost"}),
        (",100,200\n5,8.10,6.5\n10,-7.25,5.75", {"across": "limit"}),
        ("N,5,10\n100,8.10,-7.25\n200,6.5,5.75", {"across": "n"}),
        ("0,5,10\n100,8.10,-7.25\n200,6.5,5.75", {"across": "N"}),
    ],
)
def test_particular_forms(read, text, options):
    assert cells(read(text, "T,N", **options)) == BY_T_AND_N


@pytest.mark.parametrize("title", ["Sheet", "parking spaces"])
def test_a_workbook_gives_the_digits_that_it_shows(tmp_path, title):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in (["Table 1"], [], [None, "T", 5, 10], [None, 100, 8.1003, -7.25], [None, 200, 6.5, 5.75]):
        book.active.append(row)
    book.active["C4"].number_format = "0.00"
    book.save(tmp_path / "table.xlsx")
    assert cells(read_printed(tmp_path / "table.xlsx", PolicyFamily.parse("T,N"))) == BY_T_AND_N


def test_a_data_frame_long_or_pivoted():
    frame = pd.DataFrame({"T": [100, 100, 200, 200], "N": [5, 10, 5, 10], "cost": list(BY_T_AND_N.values())})
    for each in (
        frame,
        frame.pivot(index="T", columns="N", values="cost"),
        frame.pivot(index="N", columns="T")["cost"],
    ):
        assert cells(read_printed(each, PolicyFamily.parse("T,N"))) == BY_T_AND_N


@pytest.mark.parametrize(
    ("text", "policy", "expected"),
    [
        ("T,cost\n100,1.5\n∞,2.5", "T,N=15", {"T=100,N=15": "1.5", "T=inf,N=15": "2.5"}),
        ("100,1.5\ninf,2.5", "T+", {"T+=100": "1.5", "T+=inf": "2.5"}),
        ("N,cost\n3,1.5\n$\\infty$,2.5", "U-=70,N", {"U-=70,N=3": "1.5", "U-=70": "2.5"}),
        ("T,5,15\n100,1.5,2.5", "T,N=15", {"T=100,N=15": "2.5"}),
        ("U,N,C\n70,3,1.5", "U-,N", {"U-=70,N=3": "1.5"}),
        ("$U^-$,N,C\n70,3,1.5", "U-,N", {"U-=70,N=3": "1.5"}),
        ("(T;N)\tC\n(2,5; 3)\t1,5", "T,N", {"T=2.5,N=3": "1.5"}),
        ("N,C\n1,12300\n2,1200\n3,456\n4,98.7", "N", {"N=1": "1.23e+4", "N=2": "1.20e+3", "N=3": "456", "N=4": "98.7"}),
        ("N,C\n1,1230\n2,1201\n3,456", "N", {"N=1": "1230", "N=2": "1201", "N=3": "456"}),
    ],
)
def test_families_and_precision(read, text, policy, expected):
    assert cells(read(text, policy)) == expected


def test_a_first_row_that_is_passed_over_is_named(read):
    assert "passed over: line 2, starting 'one 2.5'" in read("N,C\none,2.5\n2,3.5", "N").notes


def test_it_says_what_it_did_not_check(read):
    notes = read("Title\nT,N,C,B(N)\n1,1,1.5,2\n1,1,1.5,2\n1,2,-,3\n2,3,4.5,3\nmin at 1", "T=1,N").notes
    assert notes == (
        "text separated by commas",
        "the policy is under 'T' and 'N' and its cost rate under 'C'",
        "column 'B(N)' is not checked",
        "passed over: line 7, starting 'min at 1'",
        "blank values are not checked: 1, on line 5",
        "values outside T=1,N are not checked: 1",
        "repeated values are checked once: 1, on line 4",
    )


@pytest.mark.parametrize(
    ("text", "policy", "message"),
    [
        ("N,C1(N),C2(N)\n1,2.5,3.5", "N", r"line 1: the cost rate may be in 'C1\(N\)' or 'C2\(N\)'.*--columns"),
        ("1,2.5,0.1\n2,3.5,0.2", "N", "3 columns do not explain.*--columns"),
        ("1,2.5,0.1,0.3\n2,3.5,0.2,0.4", "N", "4 columns do not explain"),
        ("5,100,2.5\n10,200,3.5", "T,N", "--columns"),
        ("0,5,10\n100,8.10,-7.25\n200,6.5,5.75", "T,N", "--across N"),
        (",100,200\n5,8.10,6.5\n10,-7.25,5.75", "T,N", "line 1: N may run across.*--across"),
        ("N,5,10\n100,8.10,-7.25\n200,6.5,5.75", "T,N", "--across"),
        ("T,5,10\n100,8.10,-7.25", "N", "several columns of values.*--policy"),
        ("T,5,10\n100,8.10,-7.25,3.5", "T,N", "line 2: '3.5' has no label"),
        ("T,5,10\n1O0,8.10,-7.25\n200,1.5,2.5", "T,N", "line 2: '1O0' is not a number"),
        ("T,,10\n100,8.10,-7.25\n200,6.5,5.75", "T,N", "line 2: '8.10' has no label"),
        ("T,N,C\nabout 100,5,8.10\n200,5,6.5", "T,N", "line 2: 'about 100' stands for T"),
        ("N;C\n1;2,345\n2;3,456", "N", "--decimal"),
        ("N,C\n1,62,71\n2,28,94", "N", "line 2: '71' is beyond the 2 columns"),
        ("N,C\n1,2.5\n1,2.6", "N", "line 3: N=1 is given as 2.6, but as 2.5 on line 2"),
        ("N,C\n1,2.5\n2,3.S", "N", "line 3: '3.S' is not a number"),
        ("N,C\n1,2.5\n1O,3.5", "N", "line 3: '1O' is not a number"),
        ("N,C\n1,2.5\n,3.5", "N", "line 3"),
        ("N,C\n1,1e999", "N", "line 2: '1e999' is not a number"),
        ("N,C\n0,2.5", "N", "line 2: N must be a whole number"),
        ("T,N,C\n-1,2,2.5", "T,N", "line 2: T must be zero or positive"),
        ("U,N,C\n70,2,2.5", "T,N", "give --policy 'U,N'"),
        ("U-,N,C\n70,2,2.5", "U,N", "give --policy 'U-,N'"),
        ("T,N,C\n70,2,2.5", "N", "give --policy 'T,N'"),
        ("T,N,C\n70,2,2.5", "T", "give --policy 'T,N'"),
        ("N,C\n2,2.5", "T,N", "no T is given.*--policy"),
        ("T,C\n2,2.5", "T,N", "no N is given.*--policy"),
        ("T,N,C\n70,2,2.5", "T,N=3", "has no value for T,N=3"),
        ("N,C\n1,-", "N", "has no table"),
        ("just some words", "N", "has no table"),
        ("N,C\n" + "".join(f"{n},1.5\n" for n in range(1, 5002)), "N", "at most 5,000"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_unclear_is_refused(read, text, policy, message):
    with pytest.raises(WearoutError, match=message):
        read(text, policy)


@pytest.mark.parametrize("options", [{"columns": "N,x"}, {"across": "x"}, {"columns": "N,cost", "across": "N"}])
def test_bad_flags(read, options):
    with pytest.raises(WearoutError, match=f"--{next(iter(options))}"):
        read("N,C\n1,2.5", "N", **options)


@pytest.mark.parametrize(
    "text",
    [
        "Failures (N),Working age T,Cost rate\n5,100,8.10\n10,100,-7.25\n5,200,6.5\n10,200,5.75",
        "T & N & C \\\\\n\\multirow{2}{*}{100} & 5 & \\num{8.10} \\\\\n & 10 & -7.25 \\\\\n"
        "\\multirow{2}{*}{200} & 5 & 6.5 \\\\\n & 10 & 5.75 \\\\",
        "T,N,Cycle cost,Cost rate\n100,5,1,8.10\n100,10,1,-7.25\n200,5,1,6.5\n200,10,1,5.75",
    ],
)
def test_headings_in_words_and_merged_rows(read, text):
    assert cells(read(text, "T,N")) == BY_T_AND_N


@pytest.mark.parametrize(
    "header", ["N,Cycle cost,Rate", "N,c,g(N)", "N,C(N) ×10³,B", "N,C(N) (10^-3),B", "N,−C(N),", "N,profit,"]
)
def test_what_may_not_be_the_cost_rate_is_not_judged_as_one(read, header):
    text = f"{header}\n1,2.5,7\n2,3.5,8"
    with pytest.raises(WearoutError, match=r"line 1.*--columns"):
        read(text, "N")
    assert cells(read(text, "N", columns="N,cost,-")) == {"N=1": "2.5", "N=2": "3.5"}


@pytest.mark.parametrize("heading", ["cost at T=1000", "C10"])
def test_a_number_in_a_heading_is_not_always_a_scale(read, heading):
    assert cells(read(f"N\t{heading}\n1\t2.5", "N")) == {"N=1": "2.5"}


def test_a_wide_frame_whose_labels_are_plain_numbers():
    bare = pd.DataFrame([["8.10", "-7.25"], ["6.5", "5.75"]], index=[100, 200], columns=[5, 10])
    named = bare.rename_axis("T")
    for frame in (bare, named, named.reset_index(), bare.rename_axis(columns="N")):
        assert cells(read_printed(frame, PolicyFamily.parse("T,N"))) == BY_T_AND_N


def test_a_narrow_float_gains_no_digits():
    frame = pd.DataFrame({"N": [3, 4], "cost": pd.Series([8.901, None], dtype="float32")})
    assert cells(read_printed(frame, PolicyFamily.parse("N"))) == {"N=3": "8.901"}
    assert frame["cost"].dtype == "float32"
