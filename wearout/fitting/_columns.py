"""Finding the part that each column of a log plays."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

from wearout.fitting._events import is_event_word
from wearout.fitting._rows import header_and_rows, is_value
from wearout.fitting._words import vocabulary, words
from wearout.model._errors import quoted, suggestion
from wearout.tables import Cell, Grid, folded, is_date, read_span

_UNIT = vocabulary(
    "unit id asset machine system engine aircraft plane vehicle truck bus car pump equipment device serial item "
    "component tag turbine compressor motor sn"
)
_TIME = vocabulary(
    "time times t date datetime timestamp when age hours hour hrs h kilohours days day weeks months years minutes "
    "seconds cycles km miles mileage odometer gap gaps interval interarrival tbf ttf uptime runtime cumulative"
)
_EVENT = vocabulary("event status type kind action state censored censor censoring cens failed failure indicator")
_REPAIR = vocabulary("repair repaired downtime down ttr outage restored fixed")
_NEVER = vocabulary("cost costs price notes note comment comments description by count")
_ROW_NUMBER = vocabulary("event failure record row order log ticket repair")
_ID = vocabulary("id no nr number num")


@dataclass(frozen=True)
class Column:
    name: str
    """Empty if the table has no header."""
    cells: list[Cell]

    def __str__(self) -> str:
        return quoted(self.name) if self.name else f"column {self.cells[0].column}"


def find_columns(grid: Grid, given: Mapping[str, str | int | None], notes: list[str]) -> dict[str, Column]:
    """The "time" column and, where there is one, the "unit", "event" and "repair" column."""
    asked = {folded(str(name)) for name in given.values() if name is not None}
    header, rows = header_and_rows(grid, lambda name: folded(name) in asked or bool(_role_by_name(name)), notes)
    width = max(len(row.cells) for row in rows + ([header] if header else []))
    every = [Column(header.cell(k).text if header else "", [row.cell(k) for row in rows]) for k in range(width)]
    found = {role: _named(grid, role, name, every) for role, name in given.items() if name is not None}
    free = [each for each in every if any(cell.text for cell in each.cells)]
    free = [each for each in free if not any(each is taken for taken in found.values())]
    for role in ("repair", "event", "unit", "time"):
        if role not in found and (column := _only(grid, role, [each for each in free if _role(each) == role])):
            found[role] = column
            free.remove(column)
    _find_by_content(grid, found, free)
    columns = {role: column for role in ("unit", "time", "event", "repair") if (column := found.get(role))}
    notes.append("columns: " + ", ".join(f"{role} = {column}" for role, column in columns.items()))
    if free:
        notes[-1] += f"; not used: {', '.join(map(str, free[:8]))}{' and more' if len(free) > 8 else ''}"
    if "unit" not in found and (groups := next(filter(_runs_in_blocks, free), None)):
        raise grid.error(
            None,
            f"{groups} groups the rows, so it may name the units: give --unit-column "
            f"{quoted(groups.name) if groups.name else groups.cells[0].column}, or --unit-column none",
        )
    if "unit" not in found and free:
        notes.append("all rows are taken as one unit; if a column names the units, give --unit-column")
    return columns


def _runs_in_blocks(column: Column) -> bool:
    blocks = [text for text, _ in itertools.groupby(cell.text for cell in column.cells)]
    return 1 < len(blocks) == len(set(blocks)) <= 0.7 * len(column.cells) and "" not in blocks


def _named(grid: Grid, role: str, name: str | int, every: list[Column]) -> Column | None:
    wanted = folded(str(name))
    matches = [each for each in every if each.name and folded(each.name) == wanted]
    if len(matches) > 1:
        raise grid.error(None, f"has several columns named {quoted(name)}: give --{role}-column its number, from 1")
    if matches:
        return matches[0]
    if wanted.isdecimal() and len(wanted) < 6 and 1 <= int(wanted) <= len(every):
        return every[int(wanted) - 1]
    if wanted == "none" and role != "time":
        return None
    choices = [each.name or str(k) for k, each in enumerate(every, 1)]
    raise grid.error(None, f"has no column {quoted(name)} for --{role}-column: {suggestion(name, choices)}")


def _role_by_name(name: str) -> str | None:
    said = words(name)
    if said & _NEVER or (said & _ROW_NUMBER and (said & _ID or "#" in name)):
        return None
    if said & _REPAIR and not said & (_EVENT - {"failure"} | {"between", "since"}):
        return "repair"
    if said & _TIME:
        return None if said & {"unit", "units"} and len(said) == 2 and "time" in said else "time"
    if said & _EVENT and not said & _UNIT:
        return "time" if said & {"at", "on"} else "event"
    return "unit" if said & _UNIT and not said & _EVENT else None


def _role(column: Column) -> str | None:
    role, sample = _role_by_name(column.name), _sample(column)
    valued = any(map(is_value, sample))
    if role == "event" and valued and not {cell.text for cell in sample} <= {"0", "1", "0.0", "1.0"}:
        return None
    return None if role in ("time", "repair") and not valued else role


def _sample(column: Column) -> list[Cell]:
    return [cell for cell in column.cells if cell.text][:200]


def _only(grid: Grid, role: str, rivals: list[Column]) -> Column | None:
    if role == "event" and len(rivals) > 1:
        rivals = [each for each in rivals if _holds_events(each)] or rivals
    if role == "unit" and len(rivals) > 1:
        rivals = [each for each in rivals if folded(each.name) != "id"] or rivals
    if role == "time" and len(rivals) > 1:
        # A date and a time of day in two columns are one timestamp.
        dates = [each for each in rivals if is_date(_sample(each)[0].text)]
        clocks = [each for each in rivals if read_span(_sample(each)[0]) is not None]
        if len(rivals) == 2 and len(dates) == len(clocks) == 1:
            dates[0].cells[:] = map(_joined, dates[0].cells, clocks[0].cells)
            return dates[0]
    if len(rivals) > 1:
        names = " and ".join(map(str, rivals[:6]))
        raise grid.error(None, f"{names} could each be the {role} column: choose one with --{role}-column NAME")
    return rivals[0] if rivals else None


def _joined(date: Cell, clock: Cell) -> Cell:
    return Cell(f"{date.text.removesuffix(' 00:00:00')} {clock.text}".strip(), date.line, date.column)


def _holds_events(column: Column) -> bool:
    return any(is_event_word(cell.text) for cell in _sample(column))


def _find_by_content(grid: Grid, found: dict[str, Column | None], free: list[Column]) -> None:
    def take(role: str, rivals: list[Column]) -> None:
        if role not in found and len(rivals) == 1:
            found[role] = rivals[0]
            free.remove(rivals[0])

    def valued(column: Column) -> bool:
        return 2 * sum(map(is_value, _sample(column))) > len(_sample(column))

    take("event", [each for each in free if not valued(each) and _holds_events(each)])
    take("time", [each for each in free if valued(each)])
    if "time" not in found:
        names = ", ".join(map(str, free[:8])) or "none is left"
        raise grid.error(None, f"no one column is plainly the time ({names}): give --time-column a name or a number")
    time = found["time"]
    if time is not None and not time.name:
        take("unit", [each for each in free if not valued(each)])
