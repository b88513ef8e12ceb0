"""One sheet of an xlsx workbook, with each number as its format shows it."""

import io
import re
import zipfile
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import openpyxl
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.functions import fromstring

from wearout.common._errors import quoted, suggestion
from wearout.common._warnings import silenced
from wearout.model import WearoutError
from wearout.tables._cells import Cell, CellLimit, Grid, Row, fault, folded, listed, require_size, rows_of, too_large
from wearout.tables._frame import typed_cell
from wearout.tables._sheet_xml import Formula, Markup, SheetXml

MOST_UNPACKED = 256 * 2**20
_LAST_ROW = 2**20
_LONGEST_SPAN = 10_000
"""In days. A greater number that is shown as a time of day is a timestamp, from 1927 on, with its date left out."""
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)
_RECALCULATE = (
    "recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) "
    "and save it with automatic calculation on"
)


class _Sheet(NamedTuple):
    title: str
    visible: bool
    part: str


def read_workbook(raw: bytes, name: str, sheet: str | int | None, limit: CellLimit | None) -> Grid:
    try:
        with silenced():  # The warnings are about styles and extensions, which hold no data.
            return _read(raw, name, sheet, limit)
    except WearoutError:
        raise
    except Exception as error:  # A damaged archive can raise nearly anything.
        problem = f"is not an xlsx workbook, or is damaged ({quoted(str(error))}); save it again as .xlsx or CSV"
        raise fault(name, None, problem) from None


def _read(raw: bytes, name: str, asked: str | int | None, limit: CellLimit | None) -> Grid:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED:
            raise fault(name, None, f"unpacks to more than the limit of {MOST_UNPACKED >> 20} MiB; save it as CSV")
        sheets, stale = _contents(raw)
        candidates = _candidates(archive, sheets, name, asked)
    # Even opening a large workbook is slow, so its size is checked first.
    for sheet, xml in candidates.items():
        which = f"{name}, sheet {quoted(sheet.title)} (choose another with --sheet NAME)"
        require_size(which if len(candidates) > 1 else name, xml.widths(), limit)
    book: Any = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    # Leaves dates and durations as numbers: openpyxl would turn 26:00 into a date, and 59 days into the same as 60.
    book._date_formats = set()
    sheet = _only_filled(book, candidates, name)
    markup = candidates[sheet].markup()
    notes = [f"{'sheet' if sheet.visible else 'hidden sheet'} {quoted(sheet.title)} of a workbook"]
    notes += _about_formulas(markup.formulas, stale, name)
    rows = rows_of(name, _records(book[sheet.title], name), limit)
    rows = tuple(row for row in rows if not row.cells[0].text.startswith("# "))
    return Grid(name, rows, notes=(*notes, *_about_hidden(rows, markup)), day_zero=book.epoch)


def _contents(raw: bytes) -> tuple[list[_Sheet], bool]:
    """The worksheets, and whether the workbook says that the saved results of its formulas may be out of date."""
    reader: Any = ExcelReader(io.BytesIO(raw), read_only=True, keep_links=False)
    with reader.archive as archive:
        reader.read_manifest()
        reader.read_workbook()
        sheets = [
            _Sheet(sheet.name, sheet.state == "visible", link.target)
            for sheet, link in reader.parser.find_sheets()
            if link.target in reader.valid_files and "chartsheet" not in link.Type
        ]
        # openpyxl's own account of these has fullCalcOnLoad on where the file leaves it out.
        settings = fromstring(archive.read(reader.parser.workbook_part_name))
    said = {key: value for each in settings if each.tag.endswith("calcPr") for key, value in each.items()}
    on, off = ("1", "true"), ("0", "false")
    never_calculated = said.get("calcMode") == "manual" and said.get("calcOnSave") in off
    return sheets, said.get("fullCalcOnLoad") in on or said.get("calcCompleted") in off or never_calculated


def _candidates(
    archive: zipfile.ZipFile, sheets: list[_Sheet], name: str, asked: str | int | None
) -> dict[_Sheet, SheetXml]:
    """The sheet that is asked for, or else those with values: the visible ones, if there are any."""
    chosen = sheets[0]
    if asked is not None:
        by_name = {str(k): each for k, each in enumerate(sheets, 1)} | {folded(each.title): each for each in sheets}
        if folded(str(asked)) not in by_name:
            raise fault(name, None, f"has no sheet {quoted(asked)}: {suggestion(asked, (s.title for s in sheets))}")
        chosen = by_name[folded(str(asked))]
    else:
        for visible in (True, False):
            parts = ((each, SheetXml(archive.read(each.part))) for each in sheets if each.visible == visible)
            if filled := {each: xml for each, xml in parts if any(xml.widths()) or xml.has_formulas()}:
                return filled
    return {chosen: SheetXml(archive.read(chosen.part))}


def _only_filled(book: Any, candidates: dict[_Sheet, SheetXml], name: str) -> _Sheet:
    """A sheet whose values are all blank texts is no rival."""
    filled = [
        sheet
        for sheet, xml in candidates.items()
        if xml.has_formulas() or any(cell.text for cells in _records(book[sheet.title], name) for cell in cells)
    ]
    if len(filled) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in filled)
        raise fault(name, None, f"has several sheets with something on them ({titles}): choose one with --sheet NAME")
    return next(iter(filled or candidates))


def _about_formulas(formulas: list[Formula], stale: bool, name: str) -> list[str]:
    """Libraries that write workbooks calculate nothing: they save no result, or 0, unless they are given one."""
    for text, line, saved in formulas:
        if saved is None or (stale and not saved):
            raise fault(name, line, f"the formula {quoted(text)} has no saved value; {_RECALCULATE}")
        if stale and _is_zero(saved):
            problem = f"the formula {quoted(text)} is saved as 0, in a workbook that is marked as not calculated"
            raise fault(name, line, f"{problem}; {_RECALCULATE}")
    if not formulas or not (stale or all(_is_zero(each.saved) for each in formulas)):
        return []
    doubt = "the workbook is marked as not calculated" if stale else "all are 0"
    lines = listed("line", dict.fromkeys(each.line for each in formulas))
    return [f"the formulas on {lines} give their saved values, but {doubt} (if they are wrong, {_RECALCULATE})"]


def _is_zero(saved: str | None) -> bool:
    return bool(re.fullmatch(r"0(?:\.0*)?", (saved or "").strip()))


def _about_hidden(rows: tuple[Row, ...], markup: Markup) -> Iterator[str]:
    if lines := [row.line for row in rows if row.line in markup.hidden_lines]:
        yield f"hidden or filtered rows are read too (delete them to leave them out): {listed('line', lines)}"
    used = {cell.column for row in rows for cell in row.cells if cell.text} if markup.hidden_columns else set()
    if columns := [get_column_letter(k) for k in sorted(used) if any(k in each for each in markup.hidden_columns)]:
        yield f"hidden columns are read too: {listed('column', columns)}"


def _records(page: Any, name: str) -> Iterator[list[Cell]]:
    page.reset_dimensions()  # Some programs state them wrongly.
    for line, row in enumerate(page.iter_rows(), 1):
        if line > _LAST_ROW:
            raise too_large(name)
        filled = max((column for column, each in enumerate(row, 1) if each.value is not None), default=0)
        yield [_cell(each, line, column, page.parent.epoch) for column, each in enumerate(row[:filled], 1)]


def _cell(source: Any, line: int, column: int, epoch: Any) -> Cell:
    cell = typed_cell(source.value, line, column)
    if not isinstance(cell.stored, float):
        return cell
    number_format = source.number_format or "General"
    kind = _time_kind(number_format)
    if kind is None:
        return cell._replace(text=_shown(cell.text, number_format))
    is_span = kind == "elapsed" or (kind == "clock" and cell.stored < _LONGEST_SPAN)
    try:
        return typed_cell(from_excel(cell.stored, epoch, timedelta=is_span), line, column)
    except (OverflowError, ValueError):
        return Cell("#VALUE!", line, column)


@lru_cache(maxsize=256)
def _time_kind(number_format: str) -> str | None:
    """Gives "elapsed" for a format like ``[h]:mm``, "clock" for ``h:mm`` or ``d hh:mm``, "date" or None."""
    if _ELAPSED.search(re.sub(r'"[^"]*"', "", number_format).split(";")[0]):
        return "elapsed"
    if not is_date_format(number_format):
        return None
    letters = set(_DECORATION.sub("", number_format).lower())
    return "clock" if letters & {"h", "s"} and "y" not in letters else "date"


def _shown(general: str, number_format: str) -> str:
    """The digits that the format shows, with a decimal point and no grouping, currency or percent sign."""
    number = Decimal(general)
    places, scientific = _precision(number_format, number < 0)
    if places is None:
        return general
    step = Decimal(1).scaleb(number.adjusted() - places if scientific else -places)
    rounded = number.quantize(step, context=Context(prec=400, rounding=ROUND_HALF_UP))
    return f"{rounded:e}" if scientific or places < 0 else f"{rounded:f}"


@lru_cache(maxsize=256)
def _precision(number_format: str, negative: bool) -> tuple[int | None, bool]:
    """The decimal places of a format, if it fixes them, and whether it has an exponent."""
    sections = _DECORATION.sub("", number_format).split(";")
    section = sections[1] if negative and len(sections) > 1 else sections[0]
    match = re.search(r"[0#?,]*[0#?](?:\.([0#?]*))?(,*)([eE][-+])?|\.([0#?]+)", section)
    if match is None or "/" in section:
        return None, False
    return len(match[1] or match[4] or "") + 2 * section.count("%") - 3 * len(match[2] or ""), bool(match[3])
