"""A log's times and repair durations as numbers in one unit."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from wearout.common._errors import quoted
from wearout.fitting.reading._options import LAST_FAILURE, SECONDS, Options
from wearout.fitting.reading._words import words
from wearout.fitting.reading.columns._column import Column
from wearout.tables import Cell, Grid, is_date, is_number, numbers_in, read_dates, read_month, read_span

_MOMENTS = ("entry", "lower", "installed", "end")
_FEWEST_FIRSTS = 6
"""So many dates that are all the first of a month stand for months."""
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
_ENDLESS = {"inf", "infinity", "∞"}
_NO_REPAIRS = "--repair-column none"
_RANGE = 1e-100, 1e100


@dataclass(frozen=True)
class Times:
    """Each list has one entry for each row, which is None where the cell is empty."""

    by_role: dict[str, list[float | None]]
    """The "time" and, if there are such columns, the "repair" length and the ``_MOMENTS``."""
    start: float | None
    end: float | None
    dated: bool
    unit: str | None
    step: float
    """How coarsely dates are recorded: a day if none has a time of day."""
    month_ends: dict[float, float]
    """If the dates give only months, each time is the start of one, and this has its end."""


def read_times(grid: Grid, columns: Mapping[str, Column], options: Options, notes: list[str]) -> Times:
    time, repair = columns["time"], columns.get("repair")
    cells = {role: _recorded(columns[role], role) for role in ("time", "repair", *_MOMENTS) if role in columns}
    if not cells["time"]:
        raise grid.error(None, f"has no times in {time}")
    for name in ("start", "end"):
        if (value := getattr(options, name)) is not None and value != LAST_FAILURE:
            cells[f"--{name}"] = {0: Cell(str(value).strip(), 0, 0)}
    recorded = cells.pop("repair", {})
    repairs_dated = bool(recorded) and _is_dated(list(recorded.values()), "")
    dated, step, month_ends = _is_dated(list(cells["time"].values()), time.name), 0.0, dict[float, float]()
    for role in _MOMENTS:
        if cells.get(role) and _is_dated(list(cells[role].values()), columns[role].name) != dated:
            raise grid.error(
                None,
                f"of {time} and {columns[role]}, only one has dates: write both as dates or both as ages (for an old "
                f"unit, give the date when it was new with --installed-column), or give --{role}-column none",
            )
    if repair and repairs_dated and not dated:
        raise grid.error(
            next(iter(recorded.values())),
            f"{repair} has dates but {time} has not: give --time-column {repair.for_flag} if those are the "
            f"failures' dates, or --repair-column none if {time} has their times",
        )
    if dated:
        unit: str | None = options.time_unit or "days"
        cells |= {"repair": recorded} if repairs_dated else {}
        values, step, month_ends = _dates(grid, cells, time.name, SECONDS[str(unit)], options, notes)
    elif words(time.name) & {"date", "timestamp", "datetime"} and options.start is None and options.times is None:
        raise grid.error(
            time.sample[0],
            f"{time} has numbers such as {quoted(time.sample[0].text)} in place of dates: write them like "
            "2024-01-31, or give --start, the number at which the units were new",
        )
    else:
        spans = read_span(next(iter(cells["time"].values()))) is not None
        unit = (options.time_unit or "hours") if spans else _unit_named(time.name) or options.time_unit
        values = {}
        for role, each in cells.items():
            if role.startswith("--"):
                values[role] = [_bound(grid, role, each[0])]
            elif role != "time" and unit and _unit_named(columns[role].name) not in (None, unit):
                raise grid.error(None, f"{time} and {columns[role]} are in different units: convert one, and rename it")
            else:
                listed = list(each.values())
                values[role] = _spans(grid, listed, str(unit)) if spans else _numbers(grid, listed, options, notes)

    if repair and repairs_dated:
        failed = dict(zip(cells["time"], values["time"], strict=True))
        values["repair"] = [back - failed.get(row, back) for row, back in zip(recorded, values["repair"], strict=True)]
        if early := next((c for c, each in zip(recorded.values(), values["repair"], strict=True) if each < 0), None):
            raise grid.error(early, f"the repair ends, at {quoted(early.text)}, before its failure")
        notes.append(f"{repair} is when each repair ended")
    elif repair and recorded:
        column, cells["repair"] = Column(repair.name, list(recorded.values())), recorded
        values["repair"] = _durations(grid, column, time, unit, dated, options, notes)
    if unit and options.time_unit and unit != options.time_unit:
        notes.append(f"all times are converted from {unit} to {options.time_unit}")
        scale, unit = SECONDS[unit] / SECONDS[options.time_unit], options.time_unit
        values = {role: [each * scale for each in part] for role, part in values.items()}
    start, end = (values.pop(flag, [None])[0] for flag in ("--start", "--end"))
    rows = range(len(time.cells))
    by_role = {role: list(map(dict(zip(cells[role], part, strict=True)).get, rows)) for role, part in values.items()}
    return Times(by_role, start, end, dated, unit, step, month_ends)


def is_censored(cell: Cell) -> bool:
    """Such as ``1500+``."""
    return cell.text.endswith("+")


def _recorded(column: Column, role: str) -> dict[int, Cell]:
    """The cells that are not empty, by row."""
    absent = {text for text in column.labels if text[-1] in "fFyY∞" and text.lower().lstrip("+-") in _ENDLESS}
    cells = {row: cell for row, cell in enumerate(column.cells) if cell.text in column.labels}
    if role == "time" and any(text.endswith("+") for text in column.labels):
        cells |= {row: cell._replace(text=cell.text[:-1].strip()) for row, cell in cells.items() if is_censored(cell)}
    return {row: cell for row, cell in cells.items() if cell.text not in absent} if absent else cells


def _dates(
    grid: Grid, cells: Mapping[str, dict[int, Cell]], name: str, size: float, options: Options, notes: list[str]
) -> tuple[dict[str, list[float]], float, dict[float, float]]:
    """The times since the earliest date, how coarse they are, and the ends of the months if that is all they give."""
    every, months = [], set()
    for role, part in cells.items():
        for cell in part.values():
            if month := len(cell.text) < 16 and _month(cell.text, name):
                months.add(role)
                moment = _next_month(month) if role == "--end" else month
                every.append(cell._replace(stored=moment))
            elif role.startswith("--") and not is_date(cell.text):
                raise grid.error(None, f"has dates, so {role} must be one too, not {quoted(cell.text)}")
            else:
                every.append(cell)
    moments, note = read_dates(grid, every, order=options.dates)
    notes += filter(None, [note])
    origin, midnight = min(moments), datetime.min.time()
    since = iter([(moment - origin).total_seconds() / size for moment in moments])
    values = {role: list(itertools.islice(since, len(part))) for role, part in cells.items()}
    whole_days, own = all(moment.time() == midnight for moment in moments), set(moments[: len(cells["time"])])
    # A spreadsheet stores "March 2024" as the first of March.
    firsts = whole_days and all(moment.day == 1 for moment in own)
    if "time" in months and not firsts:
        cell = next(cell for cell in cells["time"].values() if _month(cell.text, name))
        raise grid.error(cell, f"{quoted(cell.text)} gives only the month, unlike other dates: write all in one way")
    month_ends = {}
    if firsts and ("time" in months or len(own) >= _FEWEST_FIRSTS):
        month_ends = {
            (moment - origin).total_seconds() / size: (_next_month(moment) - origin).total_seconds() / size
            for moment in set(moments)
            if moment.day == 1
        }
    return values, (31 * 86400 if month_ends else 86400 if whole_days else 60) / size, month_ends


def _month(text: str, name: str) -> datetime | None:
    compact = len(text) == 6 and text.isdigit() and words(name) & {"month", "date", "period", "yyyymm"}
    return read_month(f"{text[:4]}-{text[4:]}" if compact else text)


def _next_month(first: datetime) -> datetime:
    return first if first.year == 9999 else (first + timedelta(days=31)).replace(day=1)


def _is_dated(cells: list[Cell], name: str) -> bool:
    compact = (re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", cell.text) for cell in cells)
    if ("date" in words(name) or len(cells) > 4) and all(compact):
        return True
    return any(
        isinstance(cell.stored, datetime) or is_date(cell.text) or _month(cell.text, name) for cell in cells[:20]
    )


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
                cell, f"{quoted(cell.text)} is not a length of time like 2:30 or 6 hours, as others in its column are"
            )
        values.append(span.total_seconds() / SECONDS[unit] if span else 0.0)
    return values


def _bound(grid: Grid, name: str, cell: Cell) -> float:
    try:
        if 0 <= (value := float(cell.text)) < _RANGE[1]:
            return value
    except ValueError:
        pass
    raise grid.error(None, f"has numbers for times, so {name} must be a number from 0 up, not {quoted(cell.text)}")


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
        ends = said & {"restored", "repaired", "fixed", "end", "ended"} and not said & {"in", "after"}
        if ends and ":" in repair.texts[0]:
            raise grid.error(None, f"{repair} seems to be a time of day: write its date too, or give {_NO_REPAIRS}")
        if unit is None:
            raise grid.error(None, ask_time_unit)
        notes.append(f"{repair} is read as {'hours:minutes' if ':' in repair.texts[0] else 'lengths with their units'}")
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
