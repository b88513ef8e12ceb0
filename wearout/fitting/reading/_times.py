"""A log's times and repair durations as numbers in one unit."""

import re
from dataclasses import dataclass
from datetime import datetime

from wearout.common._errors import quoted
from wearout.fitting.reading._columns import Column
from wearout.fitting.reading._options import SECONDS, Options
from wearout.fitting.reading._words import words
from wearout.tables import Cell, Grid, folded, is_date, is_number, numbers_in, read_dates, read_span

_SPELLINGS = {
    "seconds": {"s", "sec", "secs", "second", "seconds"},
    "minutes": {"min", "mins", "minute", "minutes"},
    "hours": {"h", "hr", "hrs", "hour", "hours"},
    "days": {"d", "day", "days"},
    "weeks": {"week", "weeks"},
    "years": {"yr", "yrs", "year", "years"},
}
_OTHER_UNITS = {"kilohours", "months", "cycles", "km", "miles", "mileage", "odometer"}
_SCALED = re.compile(r"000|10[\^³²]|thousand|million|hundred", re.IGNORECASE)
_MISSING = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"}
_NO_REPAIRS = "--repair-column none"
_RANGE = 1e-100, 1e100


@dataclass(frozen=True)
class Times:
    """One entry for each row."""

    values: list[float]
    repairs: list[float | None]
    start: float | None
    end: float | None
    dated: bool
    unit: str | None
    step: float
    """How coarsely dates are recorded: a day if none has a time of day."""


def read_times(grid: Grid, time: Column, repair: Column | None, options: Options, notes: list[str]) -> Times:
    if blank := next((cell for cell in time.cells if is_missing(cell)), None):
        raise grid.error(blank, f"has no time in {time}; fill it in, or remove the row")
    bounds = {name: value for name in ("start", "end") if (value := getattr(options, name)) is not None}
    bound_cells = [Cell(str(value).strip(), 0, 0) for value in bounds.values()]
    recorded = [cell for cell in repair.cells if not is_missing(cell)] if repair else []
    repairs_dated = bool(recorded) and _is_dated(recorded, "")
    dated, step, scale = _is_dated(time.cells, time.name), 0.0, 1.0
    if dated:
        unit: str | None = options.time_unit or "days"
        for name, cell in zip(bounds, bound_cells, strict=True):
            if not is_date(cell.text):
                raise grid.error(None, f"has dates, so --{name} must be one too, not {quoted(cell.text)}")
        cells = time.cells + bound_cells + (recorded if repairs_dated else [])
        moments, note = read_dates(grid, cells, order=options.dates)
        notes += filter(None, [note])
        origin, size = min(moments), SECONDS[str(unit)]
        values = [(moment - origin).total_seconds() / size for moment in moments]
        step = (86400 if all(moment.time() == datetime.min.time() for moment in moments) else 60) / size
    elif words(time.name) & {"date", "timestamp", "datetime"} and options.start is None and options.times is None:
        raise grid.error(
            time.cells[0],
            f"{time} has numbers such as {quoted(time.cells[0].text)} in place of dates: write them like "
            "2024-01-31, or give --start, the number at which the units were new",
        )
    else:
        spans = read_span(time.cells[0]) is not None
        unit = (options.time_unit or "hours") if spans else _unit_named(time.name) or options.time_unit
        if unit and options.time_unit and unit != options.time_unit:
            scale = SECONDS[unit] / SECONDS[options.time_unit]
        values = _spans(grid, time.cells, str(unit)) if spans else _numbers(grid, time.cells, options, notes)
        values += [_bound(grid, name, cell) for name, cell in zip(bounds, bound_cells, strict=True)]
    rows = len(time.cells)

    durations: list[float] = []
    if repair and repairs_dated:
        if not dated:
            raise grid.error(
                recorded[0],
                f"{repair} has dates but {time} has not: give --time-column {repair.for_flag} if those are the "
                f"failures' dates, or --repair-column none if {time} has their times",
            )
        failed = dict(zip((cell.line for cell in time.cells), values, strict=False))
        durations = [
            back - failed[cell.line] for cell, back in zip(recorded, values[rows + len(bounds) :], strict=True)
        ]
        if early := next((cell for cell, length in zip(recorded, durations, strict=True) if length < 0), None):
            raise grid.error(early, f"the repair ends, at {quoted(early.text)}, before its failure")
        notes.append(f"{repair} is when each repair ended")
    elif repair and recorded:
        durations = _durations(grid, Column(repair.name, recorded), time, unit, dated, options, notes)
    if scale != 1:
        notes.append(f"all times are converted from {unit} to {options.time_unit}")
        values, durations = ([each * scale for each in part] for part in (values, durations))
        unit = options.time_unit
    limits = dict(zip(bounds, values[rows:], strict=False))
    by_line = dict(zip((cell.line for cell in recorded), durations, strict=True))
    repairs = [by_line.get(cell.line) for cell in time.cells]
    return Times(values[:rows], repairs, limits.get("start"), limits.get("end"), dated, unit, step)


def is_missing(cell: Cell) -> bool:
    return cell.stored is None and len(cell.text) < 5 and not cell.text.isdigit() and folded(cell.text) in _MISSING


def _is_dated(cells: list[Cell], name: str) -> bool:
    compact = (re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", cell.text) for cell in cells)
    if ("date" in words(name) or len(cells) > 4) and all(compact):
        return True
    return any(isinstance(cell.stored, datetime) or is_date(cell.text) for cell in cells[:20])


def _unit_named(name: str) -> str | None:
    said = words(re.sub(r"(?i)(hour|hr|day|week|year|minute|min)\(s\)", r"\1", name))
    named = [unit for unit, spellings in _SPELLINGS.items() if said & spellings]
    return named[0] if len(named) == 1 and not _SCALED.search(name) else None


def _in_other_unit(name: str) -> bool:
    return bool(words(name) & _OTHER_UNITS or _SCALED.search(name))


def _numbers(grid: Grid, cells: list[Cell], options: Options, notes: list[str]) -> list[float]:
    numbers = numbers_in(grid, cells, decimal=options.decimal)
    if numbers.note and numbers.note not in notes:
        notes.append(numbers.note)
    values = []
    for cell in cells:
        value = numbers.value(cell)
        if value is None:
            mend = "check its size, and --decimal" if is_number(cell.text) else "write the number alone"
            raise grid.error(cell, f"{quoted(cell.text)} in column {cell.column} is not a finite number; {mend}")
        if value < 0:
            raise grid.error(cell, f"a time cannot be negative, as {quoted(cell.text)} is")
        if value and not _RANGE[0] < value < _RANGE[1]:
            raise grid.error(cell, f"{quoted(cell.text)} is not between {_RANGE[0]} and {_RANGE[1]}; change the unit")
        values.append(value)
    return values


def _spans(grid: Grid, cells: list[Cell], unit: str) -> list[float]:
    values = []
    for cell in cells:
        span = read_span(cell)
        if (span is None and cell.text != "0") or (span and span.days < 0):
            raise grid.error(
                cell, f"{quoted(cell.text)} is not a length of time like 2:30, as others in its column are"
            )
        values.append(span.total_seconds() / SECONDS[unit] if span else 0.0)
    return values


def _bound(grid: Grid, name: str, cell: Cell) -> float:
    try:
        if 0 <= (value := float(cell.text)) < _RANGE[1]:
            return value
    except ValueError:
        pass
    raise grid.error(None, f"has numbers for times, so --{name} must be a number from 0 up, not {quoted(cell.text)}")


def _durations(
    grid: Grid, repair: Column, time: Column, unit: str | None, dated: bool, options: Options, notes: list[str]
) -> list[float]:
    ask_time_unit = f"{repair} has a unit of time, so that of {time} is needed: give --time-unit, such as hours"
    if _in_other_unit(time.name):
        ask_time_unit = (
            f"{time} and {repair} seem to be in different units: convert one and rename it, or give {_NO_REPAIRS}; "
            "if the first is a plain time after all, give its --time-unit"
        )
    said = words(repair.name)
    if said & {"cumulative", "cum", "accumulated"}:
        raise grid.error(None, f"{repair} is a running total: list each repair's own length, or give {_NO_REPAIRS}")
    if any(read_span(cell) is not None for cell in repair.cells[:20]):
        if said & {"restored", "repaired", "fixed", "end", "ended"} and not said & {"in", "after"}:
            raise grid.error(None, f"{repair} seems to be a time of day: write its date too, or give {_NO_REPAIRS}")
        if unit is None:
            raise grid.error(None, ask_time_unit)
        notes.append(f"{repair} is read as hours:minutes")
        return _spans(grid, repair.cells, unit)
    values = _numbers(grid, repair.cells, options, notes)
    own = options.repair_unit or _unit_named(repair.name)
    if own is None and unit and _in_other_unit(repair.name):
        raise grid.error(None, f"{repair} is not in {unit}: convert it to {unit}, and take its unit out of its name")
    if own is None and dated:
        raise grid.error(None, f"nothing says what unit {repair} is in: give --repair-unit, such as hours")
    if unit is None and (options.repair_unit or (own and _in_other_unit(time.name))):
        raise grid.error(None, ask_time_unit)
    if own is None or unit is None:
        notes.append(f"{time} and {repair} are taken to be in one unit; if not, give --time-unit and --repair-unit")
        return values
    if own != unit:
        notes.append(f"repairs are converted from {own} to {unit}")
    return [value * SECONDS[own] / SECONDS[unit] for value in values]
