"""One sheet of an xlsx workbook, with each number as its format shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Any

import openpyxl

from wearout.model import WearoutError
from wearout.model._errors import quoted, suggestion
from wearout.tables._frame import typed_cell
from wearout.tables._grid import Cell, Grid, Row, fault, folded, rows_of, too_large

MOST_UNPACKED = 256 * 2**20
_LAST_ROW = 2**20
_NEVER_CALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


def read_workbook(raw: bytes, name: str, sheet: str | int | None) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which hold no data.
            return _read(raw, name, sheet)
    except WearoutError:
        raise
    except Exception as error:  # A damaged archive can raise nearly anything.
        problem = f"is not an xlsx workbook, or is damaged ({quoted(str(error))}); save it again as .xlsx or CSV"
        raise fault(name, None, problem) from None


def _read(raw: bytes, name: str, sheet: str | int | None) -> Grid:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED:
            raise fault(name, None, f"unpacks to more than the limit of {MOST_UNPACKED >> 20} MiB; save it as CSV")
        parts = (archive.read(each) for each in archive.namelist() if "worksheets/" in each)
        uncalculated = any(b"</f>" in part and _NEVER_CALCULATED.search(part) for part in parts)
    page = _chosen(openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets, name, sheet)
    rows = rows_of(name, _records(page, name))
    if uncalculated:
        formulas = openpyxl.load_workbook(io.BytesIO(raw), read_only=True)[page.title]
        _require_calculated(rows, rows_of(name, _records(formulas, name)), name)
    rows = tuple(row for row in rows if not row.cells[0].text.startswith("# "))
    return Grid(name, rows, notes=(f"sheet {quoted(page.title)} of a workbook",))


def _chosen(pages: list[Any], name: str, sheet: str | int | None) -> Any:
    if sheet is not None:
        by_name = {str(k): page for k, page in enumerate(pages, 1)} | {folded(page.title): page for page in pages}
        if folded(str(sheet)) not in by_name:
            raise fault(name, None, f"has no sheet {quoted(sheet)}: {suggestion(sheet, (p.title for p in pages))}")
        return by_name[folded(str(sheet))]
    filled = [page for page in pages if any(cell.text for cells in _records(page, name) for cell in cells)]
    filled = [page for page in filled if page.sheet_state == "visible"] or filled or pages[:1]
    if len(filled) > 1:
        titles = ", ".join(quoted(page.title) for page in filled)
        raise fault(name, None, f"has several sheets with something on them ({titles}): choose one with --sheet NAME")
    return filled[0]


def _records(page: Any, name: str) -> Iterator[list[Cell]]:
    page.reset_dimensions()  # Some programs state them wrongly.
    for line, row in enumerate(page.iter_rows(), 1):
        if line > _LAST_ROW:
            raise too_large(name)
        filled = max((column for column, each in enumerate(row, 1) if each.value is not None), default=0)
        cells = [typed_cell(each.value, line, column) for column, each in enumerate(row[:filled], 1)]
        yield [
            cell._replace(text=_shown(cell.text, each.number_format)) if isinstance(cell.stored, float) else cell
            for cell, each in zip(cells, row, strict=False)
        ]


def _require_calculated(rows: tuple[Row, ...], formulas: tuple[Row, ...], name: str) -> None:
    filled = {(cell.line, cell.column) for row in rows for cell in row.cells if cell.text}
    for cell in (cell for row in formulas for cell in row.cells):
        if cell.text.startswith("=") and (cell.line, cell.column) not in filled:
            problem = f"the formula {quoted(cell.text)} has no saved value; open the workbook and save it again"
            raise fault(name, cell.line, problem)


def _shown(general: str, number_format: str | None) -> str:
    """The digits that the format shows, with a decimal point and no grouping, currency or percent sign."""
    number = Decimal(general)
    places, scientific = _precision(number_format or "General", number < 0)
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
