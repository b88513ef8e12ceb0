"""Finding the part that each column of a log plays."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from wearout.common._errors import quoted, suggestion
from wearout.fitting.reading._date_serials import restore_dates
from wearout.fitting.reading._events import is_event_word, is_flag, marks_replacement
from wearout.fitting.reading._options import Options
from wearout.fitting.reading._rows import header_and_rows, is_value
from wearout.fitting.reading._words import vocabulary, words
from wearout.tables import Cell, Grid, folded, is_date, read_span

_UNIT = vocabulary(
    "unit id asset machine system engine aircraft plane vehicle truck bus car pump equipment device serial item "
    "component tag turbine compressor motor sn assets machines systems engines vehicles pumps"
)
_TIME = vocabulary(
    "time times t date datetime timestamp when age hours hour hrs h kilohours days day weeks months years minutes "
    "seconds cycles km miles mileage odometer gap gaps interval interarrival tbf ttf uptime runtime cumulative"
)
_EVENT = vocabulary("event status type kind action state censored censor censoring cens failed failure indicator")
_REPAIR = vocabulary("repair repaired downtime down ttr outage restored fixed")
_NEVER = vocabulary("cost costs price usd eur gbp chf notes note comment comments description by count")
_NO_DURATION = vocabulary("code category class level priority crew team shop")
_CODED = vocabulary("status state censored censor censoring cens failures delta observed")
_ROW_NUMBER = vocabulary("event failure record row order log ticket repair")
_ID = vocabulary("id no nr number num")
_NO_UNIT = _NEVER | _NO_DURATION | vocabulary("cause fault error mode reason severity part shift")
_TAG = re.compile(r"[^\W\d]+[ #./-]*\d[\w./-]*|[A-Z]")
_STEPS_IN_ORDER = 8
_STACK = "; if each unit has its own column or row of times, stack them in two columns, unit and time"


@dataclass(frozen=True)
class Column:
    name: str
    """Empty if the table has no header."""
    cells: list[Cell]

    def __str__(self) -> str:
        return quoted(self.name) if self.name else f"column {self.cells[0].column}"

    @property
    def for_flag(self) -> str:
        return quoted(self.name) if self.name else str(self.cells[0].column)


def find_columns(grid: Grid, options: Options, notes: list[str]) -> dict[str, Column]:
    """The "time" column and, where there is one, the "unit", "event" and "repair" column."""
    given = options.columns
    asked = {folded(str(name)) for name in given.values() if name is not None}
    header, rows = header_and_rows(grid, lambda name: folded(name) in asked or bool(_role_by_name(name)), notes)
    width = max(len(row.cells) for row in rows + ([header] if header else []))
    every = [Column(header.cell(k).text if header else "", [row.cell(k) for row in rows]) for k in range(width)]
    serials = restore_dates(grid, [(each.name, each.cells) for each in every], options)
    found = {role: _named(grid, role, name, every) for role, name in given.items() if name is not None}
    free = [each for each in every if any(cell.text for cell in each.cells)]
    free = [each for each in free if not any(each is taken for taken in found.values())]
    roles = {id(each): _role(each) for each in free}
    if "time" not in found and "time" not in roles.values():
        # Where nothing else tells when a unit failed, "Repair date" or "Hours at repair" does.
        roles |= {id(each): "time" for each in free if roles[id(each)] == "repair" and _tells_when(each)}
    if [read_span(_sample(each)[0]) is not None for each in free if roles[id(each)] == "time"] == [True]:
        # Beside a date, whatever its name, 08:30 may be a time of day.
        clock = next(each for each in free if roles[id(each)] == "time")
        if words(clock.name) == {"time"}:
            roles |= {id(each): "time" for each in free if not roles[id(each)] and is_date(_sample(each)[0].text)}
    for role in ("repair", "event", "unit", "time"):
        if role not in found and (column := _only(grid, role, [each for each in free if roles[id(each)] == role])):
            found[role] = column
            free.remove(column)
    _find_by_content(grid, found, free)
    columns = {role: column for role in ("unit", "time", "event", "repair") if (column := found.get(role))}
    notes.append("columns: " + ", ".join(f"{role} = {column}" for role, column in columns.items()))
    if free:
        notes[-1] += f"; not used: {', '.join(map(str, free[:8]))}{' and more' if len(free) > 8 else ''}"
    notes += [note for k, note in serials.items() if any(every[k] is each for each in columns.values())]
    if "event" not in found and (coded := next((each for each in free if _may_code_events(each, columns)), None)):
        raise grid.error(
            None,
            f"{coded} may say which rows are not single failures: give --event-column {coded.for_flag}, with --event "
            "LABEL=MEANING for any label but 1 (failure) and 0 (end); or --event-column none if all are failures",
        )
    notes += [
        f"{each} is not used, so a replacement counts only if the event column has it"
        for each in free
        if marks_replacement(each.name)
    ]
    if "unit" not in found and (groups := next((each for each in free if _may_name_units(each, columns)), None)):
        raise grid.error(
            None,
            f"{groups} groups the rows, so it may name the units: give --unit-column {groups.for_flag}, or "
            "--unit-column none" + ("" if "event" in found else "; if it names the events, give --event-column"),
        )
    if "unit" not in found and free:
        notes.append("all rows are taken as one unit; if a column names the units, give --unit-column")
    return columns


def _tells_when(column: Column) -> bool:
    return "at" in words(column.name) or is_date(_sample(column)[0].text)


def _may_code_events(column: Column, used: Mapping[str, Column]) -> bool:
    """Such as R's status of 1 or 2, a count of failures, or an unknown flag that changes within a unit."""
    texts = [cell.text for cell in column.cells]
    distinct = set(texts) - {""}
    if words(column.name) & _CODED and all(map(str.isdigit, distinct)):
        return len(distinct) > 1 and not _counts_up(column)
    units = [cell.text for cell in used["unit"].cells] if "unit" in used else [""] * len(texts)
    varies = len(set(zip(units, texts, strict=True))) > len(set(units))
    return len(distinct) == 2 and all(map(is_flag, distinct)) and varies


def _counts_up(column: Column) -> bool:
    """1, 2, 3 and so on, perhaps afresh for each unit."""
    texts = [cell.text for cell in _sample(column)]
    if texts[:3] != ["1", "2", "3"] or not all(text.isdecimal() and len(text) < 9 for text in texts):
        return False
    return all(after in (1, before + 1) for before, after in itertools.pairwise(map(int, texts)))


def _may_name_units(column: Column, used: Mapping[str, Column]) -> bool:
    """Its values recur, and run in blocks, or look like tags, or sort times that are otherwise out of order."""
    blocks = [text for text, _ in itertools.groupby(cell.text for cell in column.cells)]
    distinct = set(blocks)
    if not 1 < len(distinct) <= 0.7 * len(column.cells) or "" in distinct:
        return False
    if len(blocks) == len(distinct) or (all(map(_TAG.fullmatch, distinct)) and not words(column.name) & _NO_UNIT):
        return True
    try:
        times = [float(cell.text.replace(",", ".")) for cell in used["time"].cells]
    except ValueError:
        return False
    grouped = sorted(zip((cell.text for cell in column.cells), times, strict=True), key=lambda row: row[0])
    return len(times) >= len(distinct) + _STEPS_IN_ORDER and grouped == sorted(grouped) and times != sorted(times)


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
    if said & _NEVER or set(name) & set("$€£¥") or (said & _ROW_NUMBER and (said & _ID or "#" in name)):
        return None
    if said & _REPAIR and not said & (_EVENT - {"failure"} | {"between", "since"}):
        return None if said & _NO_DURATION else "repair"
    if said & _TIME:
        return None if said & {"unit", "units"} and len(said) == 2 and "time" in said else "time"
    if said & _EVENT and not said & _UNIT:
        return "time" if said & {"at", "on"} else "event"
    return "unit" if said & _UNIT and not said & _EVENT else None


def _role(column: Column) -> str | None:
    role, sample = _role_by_name(column.name), _sample(column)
    labels = {cell.text.lower() for cell in sample}
    if labels == {"f", "s"} and not role:
        return "event"
    if marks_replacement(column.name) and all(map(is_flag, labels)):
        return "event"
    if role == "repair" and words(column.name) == {"repair"} and len(sample) > 4 and _counts_up(column):
        return None
    if role == "repair" and len(words(column.name)) == 1 and labels == {"0", "1"}:
        return None
    if role == "repair" and words(column.name) & {"start", "started", "begin", "from"}:
        role = "time"
    valued = any(map(is_value, sample))
    if role == "event" and valued and not labels <= {"0", "1", "0.0", "1.0"}:
        return None
    return None if role in ("time", "repair") and not valued else role


def _sample(column: Column) -> list[Cell]:
    return [cell for cell in column.cells if cell.text][:200]


def _only(grid: Grid, role: str, candidates: list[Column]) -> Column | None:
    if role == "event" and len(candidates) > 1:
        candidates = [each for each in candidates if _holds_events(each)] or candidates
    if role == "unit" and len(candidates) > 1:
        candidates = [each for each in candidates if folded(each.name) != "id"] or candidates
        # An id beside a name: if they group the rows alike, either will do.
        rows = set(zip(*([cell.text for cell in each.cells] for each in candidates), strict=True))
        if all(len(set(texts)) == len(rows) < len(candidates[0].cells) for texts in zip(*rows, strict=True)):
            return candidates[0]
    if role == "time" and len(candidates) > 1:
        # A date and a time of day in two columns are one timestamp.
        dates = [each for each in candidates if is_date(_sample(each)[0].text)]
        clocks = [each for each in candidates if read_span(_sample(each)[0]) is not None]
        if len(candidates) == 2 and len(dates) == len(clocks) == 1:
            dates[0].cells[:] = map(_joined, dates[0].cells, clocks[0].cells)
            return dates[0]
    if len(candidates) > 1:
        names = " and ".join(map(str, candidates[:6]))
        stack = _STACK if role == "unit" and all(is_value(_sample(each)[0]) for each in candidates) else ""
        raise grid.error(None, f"{names} could each be the {role} column: choose one with --{role}-column NAME{stack}")
    return candidates[0] if candidates else None


def _joined(date: Cell, clock: Cell) -> Cell:
    return Cell(f"{date.text.removesuffix(' 00:00:00')} {clock.text}".strip(), date.line, date.column)


def _holds_events(column: Column) -> bool:
    return any(is_event_word(cell.text) for cell in _sample(column))


def _find_by_content(grid: Grid, found: dict[str, Column | None], free: list[Column]) -> None:
    def take(role: str, candidates: list[Column]) -> None:
        if role not in found and len(candidates) == 1:
            found[role] = candidates[0]
            free.remove(candidates[0])

    def valued(column: Column) -> bool:
        return 2 * sum(map(is_value, _sample(column))) > len(_sample(column))

    take("event", [each for each in free if not valued(each) and _holds_events(each)])
    take("time", [each for each in free if valued(each)])
    if "time" not in found:
        names = ", ".join(map(str, free[:8])) or "none is left"
        raise grid.error(
            None, f"no one column is plainly the time ({names}): give --time-column a name or a number{_STACK}"
        )
    time = found["time"]
    if time is not None and not time.name:
        texts = [each for each in free if not valued(each)]
        after = time.cells[0].column + 1
        if "unit" not in found and grid.separator in (None, " ") and [c.cells[0].column for c in texts] == [after]:
            # As in "36 h" over "2 d", or CET over CEST.
            raise grid.error(
                _sample(texts[0])[0],
                f"{quoted(_sample(texts[0])[0].text)} may name a unit or belong to the time before it: give "
                f"--unit-column {after}, or --unit-column none if all the times are on one scale",
            )
        take("unit", texts)
