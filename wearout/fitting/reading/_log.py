"""From a table to the periods that are fitted, with an account of how it was read."""

import itertools
from dataclasses import dataclass

from wearout.common._errors import quoted
from wearout.fitting._periods import LONGER, SHORTER, Periods
from wearout.fitting.reading._columns import Column, find_columns
from wearout.fitting.reading._events import END, FAILURE, IGNORE, START, event_kinds
from wearout.fitting.reading._history import Histories, clock_restarts, from_clock, from_gaps
from wearout.fitting.reading._options import SECONDS, Options
from wearout.fitting.reading._time_convention import Entry, are_cumulative, includes_repairs
from wearout.fitting.reading._times import Times, is_missing, read_times
from wearout.fitting.reading._words import words
from wearout.tables import Grid, folded

_SUSPECT_GAP_YEARS = 30
_FAR = 5
"""A first period this many times as long as all the others together suggests that time 0 is not the unit's start."""


@dataclass(frozen=True)
class Log:
    operating: Periods
    repair: Periods
    time_unit: str | None
    reading: tuple[str, ...]
    warnings: tuple[str, ...]


def read_log(grid: Grid, options: Options) -> Log:
    notes = list(grid.notes)
    columns = find_columns(grid, options, notes)
    time, event = columns["time"], columns.get("event")
    if options.events and event is None:
        raise grid.error(None, "has no event column for --event to apply to: give --event-column")
    kinds = event_kinds(grid, event.name, event.cells, options.events, notes) if event else [FAILURE] * len(time.cells)
    if event is None:
        notes.append("with no event column, each row is a failure")
    times = read_times(grid, time, columns.get("repair"), options, notes)
    entries = list(map(Entry, times.values, kinds, times.repairs, (cell.line for cell in time.cells)))
    units = _by_unit(grid, columns.get("unit"), entries, options, notes)
    cumulative = _are_cumulative(grid, time, times, units, options, notes)
    if not cumulative and (times.start is not None or IGNORE in kinds):
        what = "--start" if times.start is not None else "a row that is ignored"
        raise grid.error(None, f"has gaps, and {what} makes sense only with cumulative times or dates")
    units = list(filter(None, ([entry for entry in unit if entry.kind != IGNORE] for unit in units)))
    restarts = cumulative and not times.dated and clock_restarts(grid, units)
    calendar = options.clock == "calendar" if options.clock else includes_repairs(time, times.dated, units)

    histories = Histories(grid, calendar, options.ties == "merge", times.step)
    origin = times.start if times.start is not None or times.dated else 0.0
    for unit in units:
        if event is None and cumulative and len(unit) > 1 and min(unit).time == origin:
            unit[unit.index(min(unit))] = min(unit)._replace(kind=START)
            histories.tally["at origin"] += 1
        if times.end is not None and not any(entry.kind == END for entry in unit):
            unit.append(_end(grid, unit, times.end, cumulative))
        histories.add(from_clock(unit, origin, restarts) if cumulative else from_gaps(unit))
        if cumulative and not times.dated:
            histories.tally["late start"] += any(
                entry.kind == START and entry.time > (origin or 0) for entry in unit[:1]
            )
            first, last = min(unit).time, max(unit).time
            if origin == 0 and len(unit) > 3 and not restarts and min(unit).kind != START:
                histories.tally["far origin" if first > _FAR * (last - first) else "near origin"] += 1
    operating, repair = Periods.of(histories.operating), Periods.of(histories.repairs)

    if cumulative and not restarts and any(unit != sorted(unit, key=lambda entry: entry.time) for unit in units):
        notes.append("rows that were out of order are sorted by time")
    if histories.tally["replacements"]:
        clock = "; the times restart from 0 too" if restarts else "; the times run on" if cumulative else ""
        notes.append(f"the count of failures restarts at each replacement{clock}")
    if histories.tally["cut short"]:
        notes.append(
            f"{counted(histories.tally['cut short'], 'replacement')} cut a working period short, which is censored "
            "(if the unit had failed, give --event LABEL=failure+replacement)"
        )
    if len(repair.length):
        notes.append(
            "the times include the repairs, which are taken out of the gaps (if not, give --clock operating)"
            if calendar
            else "the times are operating time, without the repairs (if not, give --clock calendar)"
        )
    notes += _summary(histories, operating, repair)
    warnings = _warnings(histories, operating, repair) + (_stray_dates(units, str(times.unit)) if times.dated else [])
    return Log(operating, repair, times.unit, tuple(notes), tuple(warnings))


def _stray_dates(units: list[list[Entry]], unit: str) -> list[str]:
    """A mistyped year, or a stand-in such as 9999-12-31, outweighs all the other rows."""
    rows = sorted((entry.time, entry.line) for entries in units for entry in entries if entry.line)
    return [
        f"Nothing happens for over {_SUSPECT_GAP_YEARS} years between the dates of lines {first} and {second}; "
        "check them both."
        for (earlier, first), (later, second) in itertools.pairwise(rows)
        if (later - earlier) * SECONDS[unit] > _SUSPECT_GAP_YEARS * SECONDS["years"]
    ][:3]


def _by_unit(
    grid: Grid, column: Column | None, entries: list[Entry], options: Options, notes: list[str]
) -> list[list[Entry]]:
    if column is None:
        return [entries]
    lost = (cell for k, cell in enumerate(column.cells) if (cell.text or not k) and is_missing(cell))
    if cell := next(lost, None):
        raise grid.error(cell, f"names no unit in {column}")
    units: dict[str, list[Entry]] = {}
    fold = {text: folded(text) for text in {cell.text for cell in column.cells}}
    name = ""
    for cell, entry in zip(column.cells, entries, strict=True):
        name = fold[cell.text] or name
        units.setdefault(name, []).append(entry)
    if "" in fold:
        notes.append(f"a row with nothing in {column} belongs to the unit above it")
    if len(units) == len(entries) > 1 and words(column.name) == {"id"} and options.columns["unit"] is None:
        raise grid.error(
            None,
            f"{column} differs in every row, so it may number the rows or the units: give --unit-column none, "
            f"or --unit-column {quoted(column.name)}",
        )
    return list(units.values())


def _are_cumulative(
    grid: Grid, column: Column, times: Times, units: list[list[Entry]], options: Options, notes: list[str]
) -> bool:
    if options.start is not None and options.times is None and not times.dated:
        notes.append("times are cumulative, as --start is given")
        return True
    if times.dated:
        if options.times == "gaps":
            raise grid.error(None, f"has dates in {column}, which cannot be gaps; leave out --times")
        notes.append(f"times are dates, and all results are in {times.unit} (see --time-unit)")
        return True
    cumulative, why = (
        (options.times == "cumulative", "as given") if options.times else are_cumulative(grid, column, units)
    )
    other = "" if options.times else f" (if not, give --times {'gaps' if cumulative else 'cumulative'})"
    notes.append(f"times are {'cumulative' if cumulative else 'gaps between failures'}, {why}{other}")
    return cumulative


def _end(grid: Grid, unit: list[Entry], end: float, cumulative: bool) -> Entry:
    latest = max(unit).time if cumulative else sum(entry.time for entry in unit)
    if end < latest * (1 - 1e-9):
        raise grid.error(None, f"--end is earlier than the time of line {(max(unit) if cumulative else unit[-1]).line}")
    return Entry(max(end, latest) if cumulative else max(end - latest, 0.0), END, None, 0)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _summary(histories: Histories, operating: Periods, repair: Periods) -> list[str]:
    tally, units = histories.tally, len(histories.operating)
    never = f" ({tally['never failed']:,} never failed)" if tally["never failed"] else ""
    parts = [counted(units, "unit") + never, counted(tally["failures"], "failure")]
    others = {
        "censored period": operating.count(LONGER),
        "replacement": tally["replacements"],
        "repair duration": len(repair.length),
    }
    notes = [", ".join(parts + [counted(count, noun) for noun, count in others.items() if count])]
    if tally["at origin"]:
        notes.append(f"a first row at time 0 is the start, not a failure ({counted(tally['at origin'], 'unit')})")
    if tally["no end"]:
        notes.append(
            f"observation is taken to end at the last failure of {counted(tally['no end'], 'unit')} (see --end)"
        )
    for periods, noun, advice in ((operating, "zero gap", " (or give --ties merge)"), (repair, "zero repair", "")):
        if (ties := periods.count(SHORTER)) and periods.length.any():
            bound = periods.length[periods.known == SHORTER][0]
            notes.append(f"{counted(ties, noun)} taken as shorter than {bound:.6g}, half the shortest recorded{advice}")
    if tally["merged"]:
        notes.append(f"{counted(tally['merged'], 'failure')} at the time of the one before, and merged with it")
    return notes


def _warnings(histories: Histories, operating: Periods, repair: Periods) -> list[str]:
    tally, warnings = histories.tally, []
    if tally["no origin"]:
        warnings.append(
            f"The log does not say when {counted(tally['no origin'], 'unit')} started, so the first row counts as "
            "failure 1 and the time before it is not used. Add start rows, or give --start."
        )
    if tally["far origin"] > tally["near origin"]:
        warnings.append(
            f"The time from 0 to the first row is over {_FAR} times the rest of the log, which looks like wear. If "
            "the times are years, date serials or readings of a meter that did not start at 0, give --start."
        )
    if tally["late start"]:
        warnings.append(
            f"A start row after time 0 counts as a new unit ({counted(tally['late start'], 'unit')}); "
            "earlier wear is not known."
        )
    if tally["repair unknown"] and len(repair.length):
        warnings.append(
            f"The length of {counted(tally['repair unknown'], 'repair')} is missing, and counts as operating time."
        )
    if operating.count(SHORTER) > 0.1 * tally["failures"]:
        warnings.append(
            "Over a tenth of the gaps are zero, so the fit leans on the rule for ties. "
            "Check for rows entered twice, and compare --ties merge."
        )
    return warnings
