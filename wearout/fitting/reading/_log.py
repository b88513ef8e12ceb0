"""From a table to the periods that are fitted, with an account of how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass

from wearout.fitting._periods import Periods
from wearout.fitting.reading import _account as account
from wearout.fitting.reading._counts import Unit
from wearout.fitting.reading._events import (
    END,
    ENDS,
    ENTRY,
    FAILURE,
    FAILURES,
    IGNORE,
    NEW,
    RETIRED,
    STARTS,
    event_kinds,
)
from wearout.fitting.reading._history import Histories, clock_restarts, from_clock, from_gaps
from wearout.fitting.reading._observation import Observation, latest
from wearout.fitting.reading._options import Options
from wearout.fitting.reading._time_convention import Entry, are_cumulative, includes_repairs
from wearout.fitting.reading._times import Times, is_censored, read_times
from wearout.fitting.reading._units import read_units
from wearout.fitting.reading.columns._column import Column
from wearout.fitting.reading.columns._find import find_columns
from wearout.tables import Grid

_RECENT = 0.05
"""A unit whose dated end row is within this share of the log's span from its last date is still in service."""


@dataclass(frozen=True)
class Log:
    operating: Periods
    repair: Periods
    time_unit: str | None
    reading: tuple[str, ...]
    warnings: tuple[str, ...]
    """What was assumed, and could bias the result."""


def read_log(grid: Grid, options: Options) -> Log:
    notes, warnings = list(grid.notes), list[str]()
    columns = find_columns(grid, options, notes, warnings)
    kinds = _kinds(grid, columns, options, notes, warnings)
    times = read_times(grid, columns, options, notes)
    units, lives = read_units(grid, columns, kinds, times, options, notes, warnings)
    if times.dated:
        if options.times == "gaps":
            raise grid.error(None, f"has dates in {columns['time']}, which cannot be gaps; leave out --times")
        notes.append(f"times are dates, and all results are in {times.unit} (see --time-unit)")
    cumulative = lives or times.dated or _are_cumulative(grid, columns, times, units, options, notes, warnings)
    if not cumulative and (times.start is not None or IGNORE in kinds):
        what = "--start" if times.start is not None else "a row that is ignored"
        raise grid.error(None, f"has gaps, and {what} makes sense only with cumulative times or dates")
    restarts = cumulative and not times.dated and clock_restarts(grid, _heeded(units))
    clock = options.clock
    calendar = clock == "calendar" if clock else includes_repairs(columns["time"], times.dated, _heeded(units))
    origin = times.start if times.start is not None or times.dated else 0.0
    if origin is None and times.month_ends and "count" in columns and len(units) == 1:
        origin = 0.0

    histories = Histories(grid, calendar, options.ties == "merge", times.step, not lives)
    if cumulative and not lives and not columns.keys() & {"event", "count"}:
        histories.tally["at origin"] = sum(_starts_at_origin(unit, origin) for unit in units)
    observation = Observation(grid, units, times, options, warnings)
    observation.settle_starts(origin, cumulative, lives)
    if lives:
        for unit in units:
            unit.entries = [each._replace(kind=END) if each.kind == IGNORE else each for each in unit.entries]
        observation.add_survivors(times.end, origin)
    else:
        observation.settle_ends(origin, cumulative, restarts)
    heeded = _heeded(units)
    earliest = min(entry.time for unit in units for entry in unit.entries)
    for unit, entries in zip(units, heeded, strict=True):
        histories.add(
            from_clock(entries, origin, restarts) if cumulative else from_gaps(entries), unit.copies, earliest
        )
    operating = Periods.of(histories.operating, histories.copies, _in_service(units, lives, times))
    repair = Periods.of(histories.repairs, histories.copies)

    if cumulative and not restarts and any(unit != sorted(unit, key=lambda entry: entry.time) for unit in heeded):
        notes.append("rows that were out of order are sorted by time")
    notes += account.notes(histories, operating, repair, cumulative, restarts, times.unit)
    if cumulative and origin == 0 and not times.dated and not restarts:
        warnings += account.far_origin(heeded)
    warnings += account.warnings(histories, operating, repair, options.survivors is not None)
    warnings += account.stray_dates(heeded, str(times.unit)) if times.dated else []
    return Log(operating, repair, times.unit, tuple(notes), tuple(warnings))


def _kinds(
    grid: Grid, columns: Mapping[str, Column], options: Options, notes: list[str], warnings: list[str]
) -> list[str]:
    cells = columns["time"].cells
    if event := columns.get("event"):
        kinds = event_kinds(grid, event.name, event.cells, options.events, notes, warnings)
    elif options.events:
        raise grid.error(None, "has no event column for --event to apply to: give --event-column")
    else:
        kinds = [FAILURE] * len(cells)
        notes += ["with no event column, each row is a failure"] * columns.keys().isdisjoint({"count", "lower"})
    if censored := [row for row, cell in enumerate(cells) if is_censored(cell)]:
        notes.append(f"a time that ends in + is the end of observation ({len(censored):,})")
        for row in censored:
            kinds[row] = END
    return kinds


def _heeded(units: list[Unit]) -> list[list[Entry]]:
    return [[entry for entry in unit.entries if entry.kind != IGNORE] for unit in units]


def _starts_at_origin(unit: Unit, origin: float | None) -> bool:
    """With no labels, a first row at time 0 is made the start."""
    first = min(unit.entries, key=lambda entry: entry.time)
    if found := len(unit.entries) > 1 and first.time == origin and first.kind == FAILURE:
        unit.entries[unit.entries.index(first)] = first._replace(kind=NEW)
    return found


def _in_service(units: list[Unit], lives: bool, times: Times) -> list[bool]:
    last = [latest(unit.entries[::-1]) if times.dated else unit.entries[-1] for unit in units]
    end = max(entry.time for entry in last)
    return [
        all(entry.kind != RETIRED for entry in unit.entries[-2:])
        and not (lives and final.kind in FAILURES)
        and not (times.dated and final.kind in ENDS and final.time < (1 - _RECENT) * end)
        for unit, final in zip(units, last, strict=True)
    ]


def _are_cumulative(
    grid: Grid,
    columns: Mapping[str, Column],
    times: Times,
    units: list[Unit],
    options: Options,
    notes: list[str],
    warnings: list[str],
) -> bool:
    if options.times:
        cumulative, why = options.times == "cumulative", "as given"
    elif options.start is not None:
        cumulative, why = True, "as --start is given"
    elif any(any(times.by_role.get(role, ())) for role in ("entry", "lower", "installed", "end")):
        cumulative, why = True, "as they have start times"
    else:
        rows = [[entry for entry in unit.entries if entry.kind != ENTRY] for unit in units]
        cumulative, why = are_cumulative(grid, columns["time"], rows)
        if len(units) == 1 and "unit" not in columns and "name" not in why and rows[0][0].kind not in STARTS:
            warnings.append(
                f"The rows are taken as the {'ages at' if cumulative else 'gaps between'} the failures of one repaired "
                "unit. If each is the life of a separate unit, give --times lives."
            )
    other = f" (if not, give --times {'gaps' if cumulative else 'cumulative'})" * (not options.times)
    notes.append(f"times are {'cumulative' if cumulative else 'gaps between failures'}, {why}{other}")
    return cumulative
