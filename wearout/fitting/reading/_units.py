"""A log's rows, grouped by unit, with the columns that bound its observation turned into rows too."""

from collections.abc import Mapping

from wearout.common._errors import quoted
from wearout.fitting.reading._counts import Unit, count_failures, counted_lives, place_in_months, read_counts
from wearout.fitting.reading._events import (
    END,
    ENDS,
    ENTRY,
    FAILURE,
    FAILURES,
    FOUND,
    IGNORE,
    NEW,
    RESTORED,
    START,
    STARTS,
)
from wearout.fitting.reading._options import Options
from wearout.fitting.reading._time_convention import Entry
from wearout.fitting.reading._times import Times
from wearout.fitting.reading.columns._column import Column, is_missing
from wearout.tables import Grid, Row, folded

_OPEN = float("inf")
"""The time of a row that has none, as its unit had not failed when observation ended."""


def read_units(
    grid: Grid,
    columns: Mapping[str, Column],
    kinds: list[str],
    times: Times,
    options: Options,
    notes: list[str],
    warnings: list[str],
) -> tuple[list[Unit], bool]:
    """The units, and whether they are life data, in which a failure is the end of a unit."""
    entries = _entries(grid, columns, kinds, times)
    units = _by_unit(grid, columns.get("unit"), entries, notes)
    lives = _are_lives(grid, units, columns, times, options)
    if lives and len(units) < len(entries):
        units = [Unit([entry], rows=[row]) for row, entry in enumerate(entries)]
    if lives:
        notes.append("each row is the life of a separate unit (if not, give --unit-column or --times)")
    _close_open_rows(grid, units, columns["time"], times, lives, warnings)
    if "count" in columns and lives:
        units = counted_lives(grid, units, columns, options, warnings)
    if columns.keys() & {"entry", "installed", "end"}:
        for unit in units:
            _add_bounds(grid, unit, times, options)
    entry = columns.get("entry")
    if (
        entry
        and lives
        and not times.dated
        and entry.words & {"start", "from", "begin"}
        and not options.columns.get("entry")
    ):
        warnings.append(
            f"{entry} is taken as the age at which observation began. If a failure lies somewhere between it and "
            f"{columns['time']}, give --lower-column {entry.for_flag}."
        )
    if "count" in columns and not lives:
        count_failures(grid, units, columns, options, warnings)
    elif options.counts in ("since", "by") and "count" not in columns and not times.month_ends:
        for unit in units:
            unit.entries = [each._replace(kind=FOUND) if each.kind == FAILURE else each for each in unit.entries]
    if times.month_ends:
        place_in_months(units, times.month_ends, not lives, options, warnings)
    return units, lives


def _entries(grid: Grid, columns: Mapping[str, Column], kinds: list[str], times: Times) -> list[Entry]:
    lines, blank = [cell.line for cell in columns["time"].cells], [None] * len(kinds)
    counts = read_counts(grid, columns["count"], kinds) if "count" in columns else [1] * len(kinds)
    values = [_OPEN if each is None else each for each in times.by_role["time"]]
    entries = list(map(Entry, values, kinds, times.by_role.get("repair", blank), lines, counts))
    for row, lower in enumerate(times.by_role.get("lower", ())):
        entry = entries[row]
        if lower is not None and (entry.time == _OPEN or (entry.kind in ENDS and entry.time < lower)):
            entries[row] = entry._replace(time=lower, kind=END)
        elif lower is not None and lower > entry.time:
            raise grid.error(Row(entry.line, ()), f"{columns['lower']} is later than {columns['time']}")
        elif entry.kind in (FAILURE, FOUND) and lower != entry.time:
            entries[row] = entry._replace(kind=FOUND, lower=lower)
        elif entry.kind == FOUND:
            entries[row] = entry._replace(kind=FAILURE)
    return entries


def _by_unit(grid: Grid, column: Column | None, entries: list[Entry], notes: list[str]) -> list[Unit]:
    if column is None:
        return [Unit(entries, rows=list(range(len(entries))))]
    lost = (cell for k, cell in enumerate(column.cells) if cell.text not in column.labels and (cell.text or not k))
    if cell := next(filter(is_missing, lost), None):
        raise grid.error(cell, f"names no unit in {column}")
    rows: dict[str, list[int]] = {}
    fold = {text: folded(text) for text in set(column.texts)}
    name = ""
    for row, text in enumerate(column.texts):
        name = fold[text] or name
        rows.setdefault(name, []).append(row)
    if "" in fold:
        notes.append(f"a row with nothing in {column} belongs to the unit above it")
    return [Unit([entries[row] for row in each], rows=each) for each in rows.values()]


def _are_lives(grid: Grid, units: list[Unit], columns: Mapping[str, Column], times: Times, options: Options) -> bool:
    entries = [entry for unit in units for entry in unit.entries]
    others = [entry for entry in entries if entry.kind in (*STARTS, RESTORED)]
    has_origin = not times.dated or bool(columns.keys() & {"installed", "entry"})
    if options.times == "lives":
        if others:
            raise grid.error(Row(others[0].line, ()), f"with --times lives, no row can be a {others[0].kind} row")
        if not has_origin and times.start is None:
            raise grid.error(None, "has dates, so lives need a start: give --installed-column, or --start")
        return True
    ends = [entry for entry in entries if entry.kind in ENDS or entry.time == _OPEN]
    if others or not has_origin:
        return False
    if unit := columns.get("unit"):
        if len(units) < len(entries) or len(entries) == 1:
            return False
        if (
            unit.words == {"id"}
            and options.columns.get("unit") is None
            and len(ends) < 2
            and columns.keys() <= {"unit", "time", "event", "repair"}
        ):
            raise grid.error(
                None,
                f"{unit} differs in every row, so it may number the rows or the units: give --unit-column none, "
                f"or --unit-column {quoted(unit.name)}",
            )
        several = any(entry.failures > 1 for entry in entries) and "event" not in columns and "lower" not in columns
        return not several and "end" not in columns and (times.end is None or times.dated)
    if options.times:
        return False
    if "count" in columns and not any(entry.failures > 1 for entry in ends) and len(ends) < 2:
        if columns.keys() & {"survivors", "at risk"} or options.survivors is not None or options.counts == "by":
            return True
        if any(entry.failures != 1 for entry in entries if entry.kind in FAILURES) and not ends:
            raise grid.error(
                None,
                f"{columns['count']} counts {sum(entry.failures for entry in entries):,} failures, but the log does "
                "not say of how many units. If each failure ended a unit's life, give --survivors with the number "
                "that had not failed by the last row (0 if none); if all are of one repaired system, give --times "
                "cumulative",
            )
    if "entry" in columns:  # One unit's spells follow one another.
        return any(
            start is not None and start < row.time
            for row, start in zip(entries, times.by_role["entry"][1:], strict=False)
        )
    if "installed" in columns:
        return len(set(times.by_role["installed"])) > 1 or len(ends) > 1
    if "lower" in columns or options.survivors is not None or len(ends) > 1 or any(each.failures > 1 for each in ends):
        return True
    named = columns["time"].words & {"life", "lives", "lifetime", "lifetimes"}
    return bool(named or (ends and ends[0] is not entries[-1] and ends[0].time < max(each.time for each in entries)))


def _close_open_rows(
    grid: Grid, units: list[Unit], time: Column, times: Times, lives: bool, warnings: list[str]
) -> None:
    """A unit's only row may have no time, as it had not failed: it is watched to the end of the log."""
    if None not in times.by_role["time"]:
        return
    latest = max(each for role in times.by_role.keys() - {"repair"} for each in times.by_role[role] if each is not None)
    closed = 0
    for unit in units:
        for entry in [each for each in unit.entries if each.time == _OPEN]:
            explained = entry.kind in ENDS or times.dated or "end" in times.by_role
            if len(unit.entries) > 1 or len(units) == 1 or (lives and not explained):
                raise grid.error(Row(entry.line, ()), f"has no time in {time}; fill it in, or remove the row")
            own = times.by_role["end"][unit.rows[0]] if "end" in times.by_role else None
            end = next(each for each in (own, times.end, latest) if each is not None)
            unit.entries = [entry._replace(time=end, kind=END if lives else IGNORE)]
            closed += own is None
    if closed:
        until = "--end" if times.end is not None else "the log's last time (if not, give --end)"
        warnings.append(f"A unit with no time in {time} is taken not to have failed by {until}: {closed:,} in all.")


def _add_bounds(grid: Grid, unit: Unit, times: Times, options: Options) -> None:
    """Rows for when the unit was new, for each break in its observation, and for the end of that."""

    def own(role: str) -> list[float | None]:
        return [times.by_role[role][row] if role in times.by_role else None for row in unit.rows]

    if not unit.rows:
        return
    rows: list[Entry] = []
    installed = before = opened = None
    pairs = list(zip(unit.entries, own("entry"), own("installed"), strict=True))
    if options.times == "gaps" and len(pairs) == 1:  # The time counts from the entry.
        pairs = [(entry._replace(time=entry.time + (start or 0)), start, new) for entry, start, new in pairs]
    if times.dated or all(start for _, start, _ in pairs[1:]):
        pairs.sort(key=lambda each: each[0].time)
    for entry, start, new in pairs:
        if max(start or 0, new or 0) > entry.time:
            raise grid.error(
                Row(entry.line, ()),
                "this row ends before it starts"
                + ("" if times.dated else "; if its time counts from the entry, give --times gaps"),
            )
        if new is not None and new != installed:
            rows += [Entry(before.time, END, None, entry.line)] if before and before.kind not in ENDS else []
            rows.append(Entry(installed := new, NEW, None, entry.line))
            before = None
        if start is not None and start != opened:
            if before is None:
                rows.append(Entry(start, START if times.dated and installed is None else ENTRY, None, entry.line))
            elif start < before.time:
                raise grid.error(Row(entry.line, ()), f"this row starts before that of line {before.line} ends")
            elif start > before.time and times.dated and before.kind == FAILURE:
                rows.append(Entry(start, RESTORED, None, entry.line))
            elif start > before.time or before.kind in ENDS:
                rows += [Entry(before.time, END, None, entry.line)] * (before.kind not in ENDS)
                rows.append(Entry(start, ENTRY, None, entry.line))
            opened = start
        rows.append(before := entry)
    if before and before.kind not in ENDS:
        ends = [each for each in own("end") if each is not None]
        if ends or len(set(own("entry"))) > 1:
            rows.append(Entry(max(ends, default=before.time), END, None, before.line))
    unit.entries = rows if options.times != "gaps" or len(pairs) == 1 else [each for each in rows if each.kind != ENTRY]
