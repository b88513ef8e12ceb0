"""Rows that stand for more than one failure, or for more than one unit."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from wearout.common._errors import quoted
from wearout.fitting.reading._events import END, ENDS, FAILURE, FAILURES, FATAL, FOUND, IGNORE, STARTS
from wearout.fitting.reading._options import MOST_COUNT, Options
from wearout.fitting.reading._time_convention import Entry
from wearout.fitting.reading.columns._column import Column, is_missing
from wearout.tables import Grid, Row

_MOST_TIES = 1_000_000
_TIED_SHARE = 0.1
"""With more ties than this, the rule for ties would decide the fit, so the failures are taken as counted."""


@dataclass
class Unit:
    """The rows of one unit, or of ``copies`` like ones."""

    entries: list[Entry]
    copies: int = 1
    rows: list[int] = field(default_factory=list)
    """Their places in the table."""


def read_counts(grid: Grid, column: Column, kinds: list[str]) -> list[int]:
    counts = []
    for cell, kind in zip(column.cells, kinds, strict=True):
        digits = re.fullmatch(r"(\d+)(?:[.,]0{1,2})?|(\d{1,3}(?:[,. ']\d{3})+)", cell.text)
        if is_missing(cell) and kind not in FAILURES:
            counts.append(int(kind in ENDS))
        elif digits and len(cell.text) < 20 and (count := int(re.sub(r"\D", "", digits[1] or digits[2]))) <= MOST_COUNT:
            counts.append(count)
        else:
            raise grid.error(cell, f"{quoted(cell.text)} in {column} is not a count; write a whole number from 0 up")
    return counts


def counted_lives(
    grid: Grid, units: list[Unit], columns: Mapping[str, Column], options: Options, warnings: list[str]
) -> list[Unit]:
    """Life data in which each row has a count of like units, and perhaps one of survivors."""
    entries, count = [unit.entries[-1] for unit in units], columns["count"]
    tabled, bounded = columns.keys() & {"survivors", "at risk"}, "lower" in columns
    if tabled and not options.counts and not bounded:
        raise grid.error(
            None,
            f"the failures in {count} may have happened at each row's time (give --counts at) or since the row before "
            "(--counts since); or each row may be a separate sample, inspected once (--counts by)",
        )
    way = options.counts or ("at" if "event" in columns or bounded else "since")
    if not options.counts and not bounded and way == "since":
        warnings.append(
            f"The failures in {count} are taken to lie between each row's time and the one before. If they happened "
            "at that time, give --counts at."
        )
    if way != "at":
        times = sorted({entry.time for entry in entries})
        before = dict(zip(times[1:], times, strict=False)) if way == "since" else {}
        for unit, entry in zip(units, entries, strict=True):
            if entry.kind == FAILURE:
                unit.entries[-1] = entry._replace(kind=FOUND, lower=before.get(entry.time))
    for unit, entry in zip(units, entries, strict=True):
        unit.copies, unit.entries[-1] = entry.failures, unit.entries[-1]._replace(failures=1)
    if tabled:
        left = _survivors(grid, entries, columns, way)
        units += [Unit([Entry(each.time, END, None, each.line)], n) for each, n in zip(entries, left, strict=True)]
    return [unit for unit in units if unit.copies]


def _survivors(grid: Grid, entries: list[Entry], columns: Mapping[str, Column], way: str) -> list[int]:
    """How many units leave observation unfailed at each row."""
    role = "survivors" if "survivors" in columns else "at risk"
    left = read_counts(grid, columns[role], [IGNORE] * len(entries))
    if role == "at risk":
        left = [size - entry.failures for size, entry in zip(left, entries, strict=True)]
    order = sorted(range(len(left)), key=lambda row: entries[row].time)
    gone = {row: left[row] - left[after] - entries[after].failures for row, after in itertools.pairwise(order)}
    # A column of the units still working falls by at least the failures of each row.
    if way != "by" and (role == "at risk" or (gone and min(gone.values()) >= 0 and 0 in gone.values())):
        left = [gone.get(row, each) for row, each in enumerate(left)]
    if min(left) < 0:
        raise grid.error(
            Row(entries[left.index(min(left))].line, ()),
            f"{columns[role]} has too few units for the failures that follow; check it, and --counts",
        )
    return left


def count_failures(
    grid: Grid, units: list[Unit], columns: Mapping[str, Column], options: Options, warnings: list[str]
) -> None:
    """In a log of repairable units, a count is of one unit's failures, or of like units if all its rows share it."""
    column = columns["count"]
    if other := columns.get("survivors") or columns.get("at risk"):
        raise grid.error(
            None,
            f"{other} counts units, as in life data: give --times lives, or --ignore-column {other.for_flag}",
        )
    for unit in units:
        if any(entry.kind in ENDS and entry.failures > 1 for entry in unit.entries):
            shared = {entry.failures for entry in unit.entries if entry.kind not in STARTS}
            if len(shared) > 1:
                raise grid.error(
                    Row(unit.entries[-1].line, ()),
                    f"{column} counts several units on an end row, but differs between the rows of this unit: give "
                    "each unit rows of its own, or --times lives if no unit fails twice",
                )
            unit.copies, unit.entries = shared.pop(), [entry._replace(failures=1) for entry in unit.entries]
    if like := sum(unit.copies > 1 for unit in units):
        warnings.append(
            f"Where an end row has a count above 1, {column} is taken to count like units ({like:,} of them)."
        )
    counts = [entry.failures for unit in units for entry in unit.entries if entry.kind in FAILURES]
    if set(counts) <= {1} and not options.counts:
        return
    ties = sum(counts) - len(counts)
    if options.counts == "by":
        raise grid.error(None, "is read as a log of repairable units, but --counts by needs --times lives")
    since = options.counts == "since" if options.counts else 0 in counts or ties > _TIED_SHARE * sum(counts)
    if not options.counts:
        warnings.append(
            f"{column} is taken to count one unit's failures since its row before. If they happened at the row's time, "
            "give --counts at."
            if since
            else f"{column} is taken to count one unit's failures at the row's time. If they happened since its row "
            "before, give --counts since."
        )
    if not since and ties > _MOST_TIES:
        raise grid.error(None, f"has over {_MOST_TIES:,} tied failures in {column}: give --counts since")
    for unit in units:
        unit.entries = [each for entry in unit.entries for each in (_found(entry) if since else _tied(entry))]


def _found(entry: Entry) -> list[Entry]:
    return [entry._replace(kind=FOUND) if entry.kind == FAILURE else entry]


def _tied(entry: Entry) -> list[Entry]:
    if entry.kind not in (FAILURE, FATAL):
        return [entry]
    if not entry.failures:
        return [entry._replace(kind=IGNORE)]
    return [Entry(entry.time, FAILURE, None, entry.line)] * (entry.failures - 1) + [entry._replace(failures=1)]


def place_in_months(
    units: list[Unit], ends: Mapping[float, float], repairable: bool, options: Options, warnings: list[str]
) -> None:
    """Dates that give only the month: counts for each month if failures often share one, or else mid-month."""
    failed = [[entry for entry in unit.entries if entry.kind in FAILURES] for unit in units]
    total = sum(entry.failures for each in failed for entry in each)
    shared = total - sum(len({entry.time for entry in each if entry.failures}) for each in failed)
    plain = all(entry.kind in (FAILURE, FOUND, IGNORE, *STARTS, *ENDS) for unit in units for entry in unit.entries)
    counted = any(entry.kind == FOUND for each in failed for entry in each) or options.counts == "since"
    counted = repairable and (counted or (plain and options.counts is None and shared > _TIED_SHARE * total))
    for unit in units:
        by_month: dict[float, list[Entry]] = {}
        for entry in unit.entries:
            by_month.setdefault(entry.time, []).append(entry)
        unit.entries = []
        for first, entries in by_month.items():
            last, failures = ends.get(first, first), [each for each in entries if each.kind in FAILURES]
            opening = [each for each in entries if each.kind in STARTS]
            closing = [each for each in entries if each.kind in ENDS or each.kind == IGNORE]
            inside = [each for each in entries if each not in opening and each not in closing]
            if counted:
                found = Entry(last, FOUND, None, entries[0].line, sum(each.failures for each in failures), first)
                later = closing + [each for each in inside if each not in failures]
                unit.entries += opening + [found] * bool(failures) + [each._replace(time=last) for each in later]
                continue
            spread = [*opening, *inside]
            unit.entries += [
                each._replace(time=first + (last - first) * (k + 0.5) / len(spread)) for k, each in enumerate(spread)
            ]
            unit.entries += [each._replace(time=last) for each in closing]
    warnings.append(
        "The dates give only the month, so each unit's failures are taken as counts for each month."
        if counted
        else "The dates give only the month, so a unit's events are spread evenly over it. Times shorter than a few "
        "months are rough."
    )
