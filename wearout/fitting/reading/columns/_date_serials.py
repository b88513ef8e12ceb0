"""Dates that a spreadsheet saved as counts of days, such as 45322 for 31 January 2024."""

from datetime import datetime

from wearout.common._errors import quoted
from wearout.fitting.reading._options import Options
from wearout.fitting.reading._words import vocabulary, words
from wearout.tables import Cell, Grid, is_date, is_number, read_serial

_DATE = vocabulary("date dates datetime")
_REPAIR_END = vocabulary("restored repaired fixed")
_AMOUNT = vocabulary(
    "to since in after s sec secs seconds min mins minutes h hr hrs hours days weeks cycles km miles mileage odometer"
)
"""As in "miles to date"."""


def restore_dates(grid: Grid, columns: list[tuple[str, list[Cell]]], options: Options) -> dict[int, str]:
    """Turn the serials in the named ``columns`` into dates, in place. Gives a note for each such column, by index."""
    starts_on_date = options.start is not None and is_date(str(options.start).strip())
    if not starts_on_date and (options.start is not None or options.times is not None):
        return {}
    notes: dict[int, str] = {}
    # A timestamp may as well count seconds, and "restored" be a meter's reading, so these need more evidence.
    for names in (_DATE | {"timestamp"} if starts_on_date else _DATE, _REPAIR_END):
        for index, (name, cells) in enumerate(columns):
            if words(name) & names and not words(name) & _AMOUNT and (first := _restore(grid, cells)):
                notes[index] = (
                    f"{quoted(name)} has Excel's date serials, so {quoted(first[0].text)} is {first[1]:%d %B %Y} "
                    "(if they are plain times, give --times)"
                )
        if not notes:
            break
    return notes


def _restore(grid: Grid, cells: list[Cell]) -> tuple[Cell, datetime] | None:
    """The first serial and its date, provided that every number among the cells is one."""
    found = {}
    for index, cell in enumerate(cells):
        if moment := read_serial(grid, cell):
            found[index] = cell, moment
        elif is_number(cell.text):
            return None
    for index, (cell, moment) in found.items():
        cells[index] = cell._replace(text=str(moment), stored=moment)
    return next(iter(found.values()), None)
