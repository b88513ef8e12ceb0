from datetime import UTC, datetime, timedelta

import openpyxl
import pandas as pd
import pytest

from wearout import WearoutError
from wearout.tables import Cell, Grid, Row, grid_of, is_date, is_number, numbers_in, read_dates, read_span, read_table


def column(*texts, separator=","):
    cells = [Cell(text, line, 1) for line, text in enumerate(texts, 1)]
    return Grid("t.csv", tuple(Row(cell.line, (cell,)) for cell in cells), separator), cells


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("− 0.50", "-0.50"),
        ("+.5", "0.5"),
        ("1.20E+03", "1.20e+03"),
        ("1.5×10⁻³", "1.5e-3"),
        ("1.5 x 10^4", "1.5e4"),
        ("1\u202f234,50", "1234.50"),
        ("1,234,567", "1234567"),
        ("12,34,567.5", "1234567.5"),
        ("0,123", "0.123"),
        ("１２", "12"),
    ],
)
def test_printed_digits(text, digits):
    grid, cells = column(text)
    assert numbers_in(grid).printed(cells[0]) == digits


@pytest.mark.parametrize("text", ["", "-", ".", "nan", "inf", "1,23,4", "1_000", "(100, 10)", "1.2.3", "8.5²", "5 h"])
def test_what_is_no_number(text):
    assert not is_number(text)


def test_the_decimal_mark_is_proved_asked_for_or_stated():
    for other, value in (("2.5", 1234), ("2,5", 1.234)):
        grid, cells = column("1,234", other)
        assert numbers_in(grid, cells[:1]).value(cells[0]) == value
    grid, cells = column("7", "1,234")
    with pytest.raises(WearoutError, match=r"line 2: '1,234' may be 1234 or 1\.234.*--decimal"):
        numbers_in(grid)
    assert numbers_in(grid, decimal="comma").value(cells[1]) == 1.234
    with pytest.raises(WearoutError, match="--decimal"):
        numbers_in(column("1.234", separator=";")[0])
    assert "--decimal comma" in numbers_in(column("1.234", separator="\t")[0]).note
    with pytest.raises(WearoutError, match="same way"):
        numbers_in(column("1.5", "2,5")[0])


@pytest.mark.parametrize(
    "text",
    [
        "2024-01-31T14:30:00",
        "2024-01-31T15:30+01:00",
        "2024/1/31 14:30",
        "31.01.2024 14:30",
        "1/31/24 2:30 PM",
        "31-Jan-24 14:30",
        "Wed, 31 Jan 2024 09:30:00 -0500",
        "January 31st, 2024 14:30 UTC",
    ],
)
def test_dates(text):
    assert read_dates(*column(text))[0] == [datetime(2024, 1, 31, 14, 30, tzinfo=UTC)]


def test_day_and_month_are_proved_or_asked_for():
    with pytest.raises(WearoutError, match=r"01 February 2024 or 02 January 2024.*--dates dmy"):
        read_dates(*column("01/02/2024"))
    assert read_dates(*column("01/02/2024"), order="mdy")[0][0].month == 1
    moments, note = read_dates(*column("01/02/2024", "13/02/2024"))
    assert (moments[0].month, note) == (2, "dates have the day first")
    with pytest.raises(WearoutError, match="line 2"):
        read_dates(*column("13/02/2024", "02/13/2024"))
    with pytest.raises(WearoutError, match="time zone"):
        read_dates(*column("2024-01-01T00:00Z", "2024-01-02T00:00"))
    assert not any(map(is_date, ["1 2 2024", "31/02/2024", "1.234.567", "12"]))


def test_spans():
    assert read_span(Cell("26:30", 1, 1)) == timedelta(hours=26.5)
    assert read_span(Cell("26", 1, 1)) is None


@pytest.fixture
def book(tmp_path):
    workbook = openpyxl.Workbook()

    def read(**options):
        workbook.save(tmp_path / "book.xlsx")
        return read_table(tmp_path / "book.xlsx", **options)

    return workbook, read


@pytest.mark.parametrize(
    ("value", "number_format", "digits"),
    [
        (8.5, "0.000", "8.500"),
        (2.675, "0.00", "2.68"),
        (-1234.567, '#,##0.0 "h";[Red](#,##0.00)', "-1234.57"),
        (0.1 + 0.2, "General", "0.3"),
        (0.12345, "0.0%", "0.123"),
        (12345.0, "0.00E+00", "1.23e+4"),
        (1234567, "#,##0,", "1.235e+6"),
    ],
)
def test_a_workbook_shows_digits_by_format_and_keeps_the_value(book, value, number_format, digits):
    workbook, read = book
    workbook.active.cell(3, 2, value).number_format = number_format
    grid = read()
    cell, numbers = grid.rows[0].cells[1], numbers_in(grid, decimal="comma")
    assert (cell.line, numbers.printed(cell), numbers.value(cell)) == (3, digits, pytest.approx(value, rel=1e-15))


def test_sheets(book):
    workbook, read = book
    workbook.create_sheet("Log").append([datetime(2024, 2, 1)])
    assert read().rows[0].cells[0].stored == datetime(2024, 2, 1)
    workbook.create_sheet("Notes").append(["hello"])
    with pytest.raises(WearoutError, match=r"'Log', 'Notes'.*--sheet"):
        read()
    assert read(sheet="notes").rows == read(sheet=3).rows
    with pytest.raises(WearoutError, match="did you mean 'Notes'"):
        read(sheet="note")


def test_a_formula_with_no_value_is_not_an_empty_cell(book):
    workbook, read = book
    workbook.active.append([1, "=A1+1"])
    with pytest.raises(WearoutError, match="no saved value"):
        read()


def test_frames_and_arrays():
    grid = grid_of(pd.DataFrame({"unit": ["a", None], "time": [1.5, 2]}))
    assert [[cell.text for cell in row.cells] for row in grid.rows] == [["unit", "time"], ["a", "1.5"], ["", "2"]]
    assert [row.cells[0].text for row in grid_of([1, float("nan")]).rows] == ["1", "NaN"]
    with pytest.raises(WearoutError, match="expected a path"):
        grid_of(3)
