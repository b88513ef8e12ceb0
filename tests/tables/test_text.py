import pytest

from wearout import WearoutError
from wearout.tables import _cells as _grid
from wearout.tables import numbers_in, read_table

CLEAN = "N,cost\n1,-8.50\n2,1234.5\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


def texts(grid):
    return [[cell.text for cell in row.cells] for row in grid.rows]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        "Coût – été\nN;cost\n1;-8,50\n2;1.234,5\n".encode("cp1252"),
        "sep=:\nN:cost\n1:-8.50\n2:1234.5\n",
        "N\tcost\n1\t−8.50\n2\t1,234.5\n",
        'Table 1, revised,,\n\n,,\nN, cost,\n# checked, twice\n1, -8.50,\n\n"2","1,234.5"',
        "Table 1. Costs, by N\nN     cost\n--  ------\n1    -8,50\n2  1 234,5\n",
        "N cost\n1 –8.50\n2 1234.5\n",
        "N cost\n1 -8,50\n2 1234,5\n",
        "| N | cost |\n|---|---:|\n| 1 | -8.50 |\n| 2 | 1'234.5 |\n",
        "# N cost\n1 -8.50\n2 1234.5\n",
    ],
)
def test_every_form_gives_the_same_digits(read, content):
    grid = read(content)
    numbers = numbers_in(grid)
    assert texts(grid)[-3] == ["N", "cost"]
    assert [[numbers.printed(cell) for cell in row.cells] for row in grid.rows[-2:]] == [
        ["1", "-8.50"],
        ["2", "1234.5"],
    ]


def test_cells_keep_their_lines(read):
    grid = read('a,b\n\n# note\n1,"two\nlines"\n3\n')
    assert [row.line for row in grid.rows] == [1, 4, 6]
    assert grid.rows[2].cell(1) == ("", 6, 2, None)
    assert "the first at line 3" in grid.notes[-1]


@pytest.mark.parametrize("gap", [",", " ", "   ", "\t", ";"])
def test_a_label_in_brackets_is_one_cell(read, gap):
    rows = [["(T, N)", "C(T, N)"], ["(100, 10)", "5.25"], ["(200,11)", "6.5"]]
    assert texts(read("\n".join(map(gap.join, rows)))) == rows


def test_aligned_text_keeps_its_empty_cells_and_its_phrases(read):
    grid = read("         N=1    N=2\nPump A   1.5    2.5\nPump B          3.5\nPump C   4.5    5.5\n")
    assert texts(grid)[:3] == [["", "N=1", "N=2"], ["Pump A", "1.5", "2.5"], ["Pump B", "", "3.5"]]


def test_timestamps_stay_whole(read):
    assert texts(read("unit when\nA 2024-01-31 14:30\nB 2024-02-01 09:00\n"))[1] == ["A", "2024-01-31 14:30"]
    assert texts(read("date\nJan 5, 2024\nFeb 6, 2024\n"))[1] == ["Jan 5, 2024"]


def test_a_hash_may_name_things(read):
    assert texts(read("#,time\n#1,5\n#2,6\n")) == [["#", "time"], ["#1", "5"], ["#2", "6"]]


def test_one_column_with_decimal_commas(read):
    assert texts(read("gap\n1,5\n2\n3,25\n")) == [["gap"], ["1,5"], ["2"], ["3,25"]]
    with pytest.raises(WearoutError, match=r"one number or two.*--decimal comma"):
        read("1,5\n2,7\n")
    assert texts(read("1,5\n2,7\n", decimal="comma")) == [["1,5"], ["2,7"]]
    assert texts(read("1,5\n2,7\n", decimal="point")) == [["1", "5"], ["2", "7"]]
    assert texts(read("a,b\n1,5\n2,7\n"))[1] == ["1", "5"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n \n", "is empty"),
        ('a,b\n1,"x\n2,y\n3,z\n', "line 2: a quote"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "old .xls"),
        (b"PK\x03\x04junk", "damaged"),
        ("1," * 3000 + "\n", "beyond the limits"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(WearoutError, match=message):
        read(content)


def test_too_many_rows(read, monkeypatch):
    monkeypatch.setattr(_grid, "MOST_ROWS", 2)
    with pytest.raises(WearoutError, match="beyond the limits"):
        read(CLEAN)


@pytest.mark.parametrize("date", ["Jan 2019", "5 March 2019", "Jan 5, 2019"])
def test_a_date_with_a_named_month_is_one_cell_among_spaces(tmp_path, date):
    path = tmp_path / "log.txt"
    path.write_text(f"unit date\nP1 {date}\nP2 {date}\n")
    assert [cell.text for cell in read_table(path).rows[1].cells] == ["P1", date]
