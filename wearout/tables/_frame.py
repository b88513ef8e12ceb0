"""Values that already have types, from a DataFrame, an array or a workbook, as cells."""

import datetime
import itertools
import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.tables._cells import MOST_ROWS, Cell, CellLimit, Grid, require_size, rows_of, too_large, trimmed


def typed_cell(value: Any, line: int, column: int) -> Cell:
    if isinstance(value, bool):
        return Cell(str(value).lower(), line, column)
    if isinstance(value, float | numbers.Real | Decimal):
        text = str(value) if isinstance(value, int) else f"{float(value):.15g}"
        return Cell(text, line, column, float(value))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value.replace(tzinfo=None)) - datetime.datetime.min
    if isinstance(value, datetime.date) and not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime | datetime.timedelta):
        return Cell(str(value), line, column, value)
    return Cell("" if value is None else trimmed(str(value)), line, column)


def grid_of(source: Any, limit: CellLimit | None = None) -> Grid:
    """A DataFrame, a Series, a dictionary of columns or an array. Column names are line 0, and rows count from 1."""
    import pandas as pd

    name = "the data"
    if isinstance(source, Sequence) and len(source) > MOST_ROWS:
        raise too_large(name)
    try:
        frame = pd.DataFrame(source)
    except (ValueError, TypeError):
        frame = pd.DataFrame()
    if frame.empty:
        raise WearoutError(f"expected a path, or a DataFrame or an array with something in it, not {quoted(source)}")
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    headed = any(isinstance(each, str) for each in frame.columns)
    require_size(name, itertools.repeat(frame.shape[1], len(frame) + headed), limit)
    if narrow := [k for k, kind in enumerate(frame.dtypes) if kind in ("float16", "float32")]:
        frame = frame.copy()
        for k in narrow:  # Widened as it is, 8.901 would gain digits that nobody wrote.
            frame.isetitem(k, frame.iloc[:, k].to_numpy().astype(str).astype(float))
    values = frame.astype(object).where(frame.notna(), None).to_numpy(copy=True)
    for column in values.T:
        if datetime.time in set(map(type, column)):
            column[:] = list(map(_as_span, column))
    records = [
        [typed_cell(value, line, k) for k, value in enumerate(row, 1)] for line, row in enumerate(values.tolist(), 1)
    ]
    for cells in records:
        if not any(cell.text for cell in cells):
            # Unlike a blank line, a missing value stands for something that was not recorded.
            cells[0] = cells[0]._replace(text="NaN")
    header = [Cell(trimmed(each) if isinstance(each, str) else "", 0, k) for k, each in enumerate(frame.columns, 1)]
    return Grid(name, rows_of(name, [header, *records], limit))


def _as_span(value: Any) -> Any:
    """Among a workbook's times such as 2:30, ``read_excel`` gives 26:00 as 2 o'clock on 1 January 1900."""
    # Only up to the 29 February that Excel wrongly gives that year.
    if isinstance(value, datetime.datetime) and (value.year, value.month, value.day) < (1900, 2, 28):
        return value.replace(tzinfo=None) - datetime.datetime(1899, 12, 31)
    return value
