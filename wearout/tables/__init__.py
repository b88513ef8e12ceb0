"""Tables as people save or paste them. Private: ``fit`` and ``check`` read their files with it."""

from wearout.tables._cells import Cell, CellLimit, Grid, Row, folded, listed
from wearout.tables._dates import is_date, read_dates, read_month, read_serial, read_span
from wearout.tables._frame import grid_of
from wearout.tables._numbers import Numbers, is_number, numbers_in
from wearout.tables._read import read_table

__all__ = [
    "Cell",
    "CellLimit",
    "Grid",
    "Numbers",
    "Row",
    "folded",
    "grid_of",
    "is_date",
    "is_number",
    "listed",
    "numbers_in",
    "read_dates",
    "read_month",
    "read_serial",
    "read_span",
    "read_table",
]
