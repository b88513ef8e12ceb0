"""Logs with a column or a row of times for each unit, or with all the times on one line, as a row for each event."""

import re
from collections.abc import Iterable

from wearout.fitting.reading._words import vocabulary, words
from wearout.fitting.reading.columns._column import Column, is_missing
from wearout.fitting.reading.columns._names import EVENT, TIME, UNIT, role_by_name
from wearout.fitting.reading.columns._rows import is_value
from wearout.tables import Cell, Grid

LAYOUT_ADVICE = "; if each unit has its own column or row of times, give --layout columns or --layout rows"
_SERIES = TIME | vocabulary("failure fail event f x repair breakdown")
_END = vocabulary("end censored censoring censor until observed suspension")
_START = vocabulary("start installed install new commissioned")
_FEWEST_ON_A_LINE = 5

Record = tuple[Cell, Cell, str]
"""A unit, a time and an event."""


def stacked(
    grid: Grid, every: list[Column], layout: str | None, notes: list[str], warnings: list[str]
) -> dict[str, Column] | None:
    """The unit, time and event columns of such a log; None if it has a row for each event already."""
    every = [each for each in every if each.labels]
    if layout is None and len(every[0].cells) == 1 and len(every) >= _FEWEST_ON_A_LINE and not every[-1].name:
        first, name = every[0].cells[0], ""
        if not every[0].holds_values and (match := re.fullmatch(r"(\D*?)[:= ]*(\d.*)?", first.text)):
            name, first = match[1], first._replace(text=match[2] or "")
        line = Column(name or "time", [first] * bool(first.text) + [each.cells[0] for each in every[1:]])
        if line.holds_values:
            notes.append("all the times are on one line")
            return {"time": line}
    if not every[0].name and not is_value(every[0].cells[0]) and Column("", every[0].cells[1:]).numbers_rows(None):
        # The units are named by numbers, so their header passed for data.
        every, layout = [Column(each.texts[0], each.cells[1:]) for each in every], layout or "columns"
    layout = layout or _layout(every)
    if layout == "columns":
        units = [each for each in every if not _numbers_failures(each) and each.holds_values]
        notes.append(f"each of {len(units):,} columns has the times of one unit (if not, give --layout events)")
        if not any(each.name for each in units):
            warnings.append(
                "The first row is taken as times. If it numbers the units, put a letter before each number."
            )
        names = [Cell(f"{each} {k}", 0, k) for k, each in enumerate(units)]
        records = ((name, cell, "failure") for name, each in zip(names, units, strict=True) for cell in each.cells)
        return _columns(grid, _shared_words(units), records)
    if layout == "rows":
        labelled = _labels_rows(every[0])
        names = every[0].cells if labelled else [cell._replace(text=str(cell.line)) for cell in every[0].cells]
        times = every[labelled:]
        kinds = ["end" if each.words & _END else "start" if each.words & _START else "failure" for each in times]
        order = sorted(range(len(times)), key=lambda k: ("start", "failure", "end").index(kinds[k]))
        named = f", named in {every[0]}" if labelled else ""
        notes.append(f"each row has the times of one unit{named} (if not, give --layout events)")
        records = ((unit, times[k].cells[row], kinds[k]) for row, unit in enumerate(names) for k in order)
        return _columns(grid, _shared_words([each for each in times if not each.words & (_END | _START)]), records)
    return None


def _layout(every: list[Column]) -> str | None:
    """What the header shows; or, with none, rows of unequal length that start with a name."""
    times = every[1:] if _labels_rows(every[0]) or _numbers_failures(every[0]) else every
    if len(times) < 2 or not all(each.holds_values for each in times):
        return None
    if not every[0].name and not times[0].name:
        ragged = len(times) > 2 and len({len(each.sample) for each in times}) > 2
        return "rows" if ragged and times is not every and not every[0].holds_values else None
    series = [each for each in times if not each.words & (_END | _START)]
    stems = {re.sub(r"\d+(st|nd|rd|th)?|(?<![^\W_])[A-Z]$", "#", each.name) for each in series}
    if len(series) < 2 or len(stems) > 1 or "#" not in (stem := stems.pop()):
        return None
    if times is not every and _labels_rows(every[0]) and not _numbers_failures(every[0]):
        return "rows" if words(stem) <= _SERIES | EVENT | {"to", "at", "of"} and stem != "#" else None
    if words(stem) & UNIT or (
        len(series) == len(times) > 2 and not words(stem) & _SERIES - TIME and words(stem) != {"t"}
    ):
        return "columns"
    return None


def _labels_rows(column: Column) -> bool:
    if not column.holds_values:
        return True
    named = role_by_name(column.name) == "unit" and column.words <= UNIT | {"no", "number", "name"}
    return (named and not re.search(r"\d", column.name)) or (column.numbers_rows(None) and len(column.cells) > 2)


def _numbers_failures(column: Column) -> bool:
    return column.numbers_rows(None) and not column.words & UNIT - {"id"}


def _shared_words(columns: list[Column]) -> str:
    """They may say that the times are gaps, or give their unit."""
    shared = frozenset.intersection(*(each.words for each in columns)) if columns else frozenset()
    return " ".join(sorted(shared & (TIME - {"t"} | {"between"})))


def _columns(grid: Grid, name: str, records: Iterable[Record]) -> dict[str, Column]:
    every = list(records)
    timed = {unit.text for unit, time, _ in every if not is_missing(time)}
    idle = {unit.text: (unit, time, "end") for unit, time, _ in every if unit.text not in timed}
    kept = [each for each in every if not is_missing(each[1])] + list(idle.values())
    if not timed:
        raise grid.error(None, "has no times in that layout; check --layout")
    units, times, kinds = zip(*kept, strict=True)
    columns = {"unit": Column("unit", list(units)), "time": Column(name or "time", list(times))}
    if set(kinds) != {"failure"}:
        columns["event"] = Column("event", [Cell(kind, time.line, time.column) for _, time, kind in kept])
    return columns
