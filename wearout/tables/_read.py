"""From a path to a grid, whatever the file's name says that it is."""

from wearout.common._files import PathLike, decode, read_bytes
from wearout.tables._cells import MOST_BYTES, CellLimit, Grid, fault
from wearout.tables._numbers import chosen_mark
from wearout.tables._text import read_text

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or has a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}


def read_table(
    path: PathLike, *, sheet: str | int | None = None, decimal: str | None = None, limit: CellLimit | None = None
) -> Grid:
    """Read delimited or aligned text, or one ``sheet`` of an xlsx workbook."""
    raw, name, mark = read_bytes(path, MOST_BYTES), str(path), chosen_mark(decimal)
    for start, what in _OTHER_FORMATS.items():
        if raw.startswith(start):
            raise fault(name, None, f"is {what}; save the table as CSV or as a plain .xlsx")
    if raw.startswith(b"PK\x03\x04"):
        from wearout.tables._workbook import read_workbook

        grid = read_workbook(raw, name, sheet, limit)
    elif sheet is not None:
        raise fault(name, None, "is not a workbook, so it has no sheets; leave out --sheet")
    else:
        grid = read_text(decode(raw, path), name, mark, limit)
    if not grid.rows:
        raise grid.error(None, "is empty")
    return grid
