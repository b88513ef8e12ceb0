"""The columns that were given no part: a question if one is likely to change the answer, a warning if it could."""

import itertools
import re
from collections.abc import Mapping

from wearout.common._errors import quoted
from wearout.fitting.reading._events import is_planned, marks_replacement
from wearout.fitting.reading._words import vocabulary
from wearout.fitting.reading.columns._column import Column
from wearout.fitting.reading.columns._names import (
    CODE,
    COUNT,
    COUNTED,
    EVENT,
    ID,
    NEVER,
    REPAIR,
    ROW_NUMBER,
    UNIT,
    role_of,
)
from wearout.tables import Grid

_CODED = vocabulary("status state censored censor censoring cens delta observed outcome flag")
_KIND_OF_WORK = EVENT | vocabulary("code category class order work activity job task maintenance wo art typ")
_CAUSE = vocabulary("cause fault error mode reason symptom problem part")
_STAFF = vocabulary("priority crew team shop shift technician operator severity name")
_TAG = re.compile(r"[^\W\d]+[ #./-]*\d[\w./-]*|[A-Z]")
_STEPS_IN_ORDER = 8
_MOST_CODES = 12


def check_unused(grid: Grid, unused: list[Column], found: Mapping[str, Column | None], named_time: bool) -> list[str]:
    """The warnings. ``found`` has None for a role that the user said no column plays."""
    time, unit = found["time"], found.get("unit")
    assert time is not None
    unused = [each for each in unused if not each.numbers_rows(unit)]
    if "unit" not in found:
        groups = (each for each in unused if not _surely_codes(each) and _may_name_units(each, time))
        if column := next(groups, None):
            raise grid.error(
                None,
                f"{column} groups the rows, so it may name the units: give --unit-column {column.for_flag}, or "
                "--unit-column none" + ("" if "event" in found else "; if it names the events, give --event-column"),
            )
    warnings = []
    for column in unused:
        if question := _question(column, found, time, named_time):
            raise grid.error(
                None, f"{column} {question}; if it does not matter, give --ignore-column {column.for_flag}"
            )
        if doubt := _doubt(column, found):
            warnings.append(f"The column {column.for_flag} is not used. {doubt}")
    return warnings if len(warnings) < 5 else [*warnings[:3], f"{len(warnings) - 3} more such columns are not used."]


def _question(column: Column, found: Mapping[str, Column | None], time: Column, named_time: bool) -> str | None:
    flag, said, unit = column.for_flag, column.words, found.get("unit")
    if len(set(column.texts)) < 2:
        return None
    examples = ", ".join(map(quoted, sorted(column.labels)[:4]))
    if "event" not in found and "count" not in found and _may_code_events(column, unit):
        return (
            f"may say which rows are not failures (it has {examples}): give --event-column {flag} with --event "
            "LABEL=MEANING for each label, such as failure, end, preventive or ignore; or --event-column none if all "
            "are failures"
        )
    if found.get("event", True) and _marks_planned_failures(column, found.get("event")):
        return (
            f"marks some failures as planned work (it has {examples}): give --event-column {flag} with --event "
            "LABEL=MEANING for each label"
        )
    if said & NEVER:
        return None
    if "count" not in found and column.holds_whole_numbers and said & (COUNT | COUNTED | {"weight", "weights", "n"}):
        if said & {"cumulative", "cum", "total", "previous", "prior"}:
            return "may be a running total of failures: list each row's own count, and give --count-column"
        return f"may count failures, or like units: give --count-column {flag}"
    if column.holds_values and not named_time and "age" in time.words and not said & (ID | UNIT | CODE | REPAIR):
        return (
            f"may be the time, as well as {time}: give --time-column, and --entry-column {time.for_flag} if that is "
            "the age at which observation began"
        )
    if "repair" not in found and column.holds_values and said & {"duration", "length"}:
        return f"may be the length of each repair or of each run: give --repair-column {flag} or --time-column {flag}"
    return None


def _doubt(column: Column, found: Mapping[str, Column | None]) -> str | None:
    said, unit, flag = column.words, found.get("unit"), column.for_flag
    if marks_replacement(column.name):
        return "A replacement counts only if the event column has it."
    if len(set(column.texts)) < 2 or said & (NEVER | _STAFF) or set(column.name) & set("$€£¥"):
        return None
    if said & REPAIR and not said & (CODE | ID | EVENT):
        return None if "repair" in found else f"If it has the lengths of the repairs, give --repair-column {flag}."
    if said & ID or (said & ROW_NUMBER and not column.holds_dates and len(column.labels) == len(column.cells)):
        return None
    if column.holds_values and (len(column.labels) > _MOST_CODES or role_of(column) or column.varies_within(unit)):
        count = ", a count (--count-column)" * (column.holds_whole_numbers and "count" not in found)
        return (
            f"If it is a unit's age at entry (--entry-column), when it was new (--installed-column){count} or the end "
            "of a repair (--repair-column), the result is wrong without it. If not, give --ignore-column."
        )
    if len(column.labels) > min(_MOST_CODES, 0.7 * len(column.cells)) or said & _CAUSE:
        return None
    if unit and column.varies_within(unit):
        return f"If it says which rows are not failures, give --event-column {flag}. If not, give --ignore-column."
    return "One model is fitted to all its values; if they mark unlike units, fit those apart, or give --ignore-column."


def _surely_codes(column: Column) -> bool:
    return (bool(column.words & (_CODED | EVENT)) and not column.words & UNIT) or (
        column.holds_flags and bool(column.name)
    )


def _may_code_events(column: Column, unit: Column | None) -> bool:
    """Such as R's status of 1 or 2, a type of work order, or an unknown flag or code that changes within a unit."""
    said, labels = column.words, column.labels
    if len(labels) > (50 if said & EVENT else _MOST_CODES) or said & (NEVER | _STAFF) or column.holds_dates:
        return False
    if said & _CAUSE:  # A row with no cause may be no failure.
        return bool({"", "0", "none", "-"} & {text.lower() for text in set(column.texts)}) or column.holds_events
    if said & (_CODED | _KIND_OF_WORK) and not said & (UNIT | REPAIR | ID):
        return len(labels) < len(column.cells)
    one_row_each = unit is not None and len(unit.labels) == len(unit.cells)
    if column.holds_flags:
        return one_row_each or column.varies_within(unit)
    few = len(labels) <= min(5, len(column.cells) / 3)
    return few and unit is not None and column.varies_within(unit) and not said & REPAIR


def _marks_planned_failures(column: Column, event: Column | None) -> bool:
    if len(column.labels) > 1000 or column.holds_values:
        return False
    planned = set(filter(is_planned, column.labels))
    events = event.texts if event else [""] * len(column.cells)
    shared = [
        {label for label, text in zip(events, column.texts, strict=True) if (text in planned) == side}
        for side in (True, False)
    ]
    # An event label that both planned and other work carry does not tell them apart.
    return bool(shared[0] & shared[1]) and (event is None or len(column.labels) <= _MOST_CODES)


def _may_name_units(column: Column, time: Column) -> bool:
    """Its values recur, and run in blocks, or look like tags, or sort times that are otherwise out of order."""
    blocks = [text for text, _ in itertools.groupby(column.texts)]
    distinct = set(blocks)
    if not 1 < len(distinct) <= 0.7 * len(column.cells) or "" in distinct:
        return False
    no_unit = column.words & (NEVER | CODE | _CAUSE | _STAFF - {"name"})
    if len(blocks) == len(distinct) or (all(map(_TAG.fullmatch, distinct)) and not no_unit):
        return True
    try:
        times = [float(text.replace(",", ".")) for text in time.texts]
    except ValueError:
        return False
    grouped = sorted(zip(column.texts, times, strict=True), key=lambda row: row[0])
    return len(times) >= len(distinct) + _STEPS_IN_ORDER and grouped == sorted(grouped) and times != sorted(times)
