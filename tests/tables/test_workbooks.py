import io
import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from wearout import WearoutError
from wearout.tables import _cells as _grid
from wearout.tables import _frame, _text, _workbook, grid_of, read_serial, read_span, read_table

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
NOT_CALCULATED = ['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"', 'calcCompleted="false"']


@pytest.fixture
def saved(tmp_path):
    def saved(workbook):
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return saved


@pytest.fixture
def with_cell(tmp_path):
    """Reads a workbook whose cell B2 and calculation settings are as some other program writes them."""

    def read(cell, settings="", prefix=""):
        rows = f'<row r="2"><c r="A2"><v>3</v></c>{cell}</row>'
        sheet = f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
        if prefix:
            sheet = re.sub("(</?)", rf"\1{prefix}:", sheet).replace("xmlns", f"xmlns:{prefix}")
        openpyxl.Workbook().save(empty := io.BytesIO())
        with zipfile.ZipFile(empty) as source, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as target:
            for part in source.namelist():
                content = re.sub("<calcPr[^>]*>", f"<calcPr {settings}/>", source.read(part).decode())
                target.writestr(part, sheet if part.endswith("sheet1.xml") else content)
        return read_table(tmp_path / "book.xlsx")

    return read


@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize("settings", NOT_CALCULATED)
def test_the_zero_that_stands_in_for_a_result_is_refused(with_cell, settings, prefix):
    with pytest.raises(WearoutError, match=r"line 2: the formula '=8\.901\*1' is saved as 0.*recalculate"):
        with_cell('<c r="B2"><f>8.901*1</f><v>0</v></c>', settings, prefix)


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="B2"><f t="shared" si="0"/></c>',
        '<c r="B2"><f t="array" ref="B2:B3">A2:A3</f><v/></c>',
        '<c r="B2">\n  <f>A2</f>\n  <v></v>\n</c>',
        '<c r="B2" t="str"><f>A2</f></c>',
    ],
)
def test_every_form_of_formula_needs_a_saved_value(with_cell, cell):
    with pytest.raises(WearoutError, match=r"line 2: .*no saved value"):
        with_cell(cell)


def test_saved_results_are_read_and_any_doubt_is_told(with_cell):
    for value, settings, doubt in [(8.9, "", None), (8.9, NOT_CALCULATED[0], "not calculated"), (0, "", "all are 0")]:
        grid = with_cell(f'<c r="B2"><f>A2</f><v>{value}</v></c>', settings)
        assert grid.rows[0].cells[1].stored == value
        assert doubt in grid.notes[1] if doubt else len(grid.notes) == 1
    assert len(with_cell('<c r="B2" t="str"><f>""</f><v></v></c>').rows[0].cells) == 1
    assert with_cell('<c r="B2"><v>0</v></c>', NOT_CALCULATED[0], "x").rows[0].cells[1].stored == 0


@pytest.mark.parametrize("epoch", [None, MAC_EPOCH])
@pytest.mark.parametrize("number_format", ["[h]:mm", "[mm]:ss", "[h]", "h:mm", "hh:mm:ss;@", 'd "days" h:mm'])
def test_a_duration_keeps_its_whole_days(saved, number_format, epoch):
    workbook, hours = openpyxl.Workbook(), [0, 2.5, 24, 26.5, 59 * 24, 60 * 24, 5000]
    workbook.epoch = epoch or workbook.epoch
    for line, each in enumerate(hours, 1):
        workbook.active.cell(line, 1, each / 24).number_format = number_format
    spans = [read_span(row.cells[0]) for row in read_table(saved(workbook)).rows]
    assert spans == [timedelta(hours=each) for each in hours]


@pytest.mark.parametrize("epoch", [None, MAC_EPOCH])
def test_a_timestamp_is_one_however_it_is_shown(saved, epoch):
    workbook, moment = openpyxl.Workbook(), datetime(2024, 1, 31, 12)
    workbook.epoch = epoch or workbook.epoch
    for column, number_format in enumerate(["h:mm", "yyyy-mm-dd", "General"], 1):
        workbook.active.cell(1, column, 43860.5 if epoch else 45322.5).number_format = number_format
    grid = read_table(saved(workbook))
    clock, date, serial = grid.rows[0].cells
    assert clock.stored == date.stored == read_serial(grid, serial) == moment


def test_durations_that_pandas_read_from_a_workbook():
    grid = grid_of(pd.DataFrame({"repair": [time(2, 30), datetime(1900, 1, 1, 2)]}))
    assert [read_span(row.cells[0]) for row in grid.rows[1:]] == [timedelta(hours=2.5), timedelta(hours=26)]


def test_what_is_hidden_is_read_and_named(saved):
    workbook = openpyxl.Workbook()
    for k in range(4):
        workbook.active.append([k, k, k, k])
    assert len(read_table(saved(workbook)).notes) == 1
    for line in (2, 4, 9):
        workbook.active.row_dimensions[line].hidden = True
    workbook.active.column_dimensions.group("C", "F", hidden=True)
    grid = read_table(saved(workbook))
    assert [len(row.cells) for row in grid.rows] == [4] * 4
    assert re.fullmatch("hidden .*rows .*: lines 2, 4", grid.notes[1])
    assert re.fullmatch("hidden columns .*: columns C, D", grid.notes[2])


@pytest.mark.parametrize("form", [",", ";", " ", "   ", "workbook", "frame"])
@pytest.mark.parametrize(("limit", "size"), [("MOST_ROWS", 5), ("MOST_COLUMNS", 3), ("MOST_CELLS", 15), ("own", 15)])
def test_size_is_refused_before_any_cell_is_made(saved, tmp_path, monkeypatch, form, limit, size):
    rows = [["unit", "age", "event"], *[["A", 1.5, "failure"]] * 4]
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    (tmp_path / "log.txt").write_text("# note\n\n" + "".join(form.join(map(str, [*row, "\n"])) for row in rows))

    def read(most):
        own = _grid.CellLimit(most, "is beyond the limits of the caller") if limit == "own" else None
        if not own:
            monkeypatch.setattr(_grid, limit, most)
        if form == "frame":
            return grid_of(pd.DataFrame(rows[1:], columns=rows[0]), own)
        return read_table(saved(workbook) if form == "workbook" else tmp_path / "log.txt", limit=own)

    assert len(read(size).rows) == 5
    for module, slow in ((_text, "Cell"), (_frame, "Cell"), (_workbook.openpyxl, "load_workbook")):
        monkeypatch.setattr(module, slow, None)
    with pytest.raises(WearoutError, match="beyond the limits"):
        read(size - 1)
