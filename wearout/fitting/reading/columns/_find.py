"""Finding the part that each column of a log plays."""

from wearout.common._errors import quoted, suggestion
from wearout.fitting.reading._events import says_end
from wearout.fitting.reading._options import Options
from wearout.fitting.reading.columns._column import Column
from wearout.fitting.reading.columns._date_serials import restore_dates
from wearout.fitting.reading.columns._layouts import LAYOUT_ADVICE, stacked
from wearout.fitting.reading.columns._names import END, role_by_name, role_of
from wearout.fitting.reading.columns._rows import header_and_rows
from wearout.fitting.reading.columns._unused import check_unused
from wearout.tables import Cell, Grid, folded, read_span

ROLES = ("unit", "time", "event", "repair", "count", "entry", "lower", "installed", "end", "survivors", "at risk")

Found = dict[str, Column | None]
"""None for a role that, the user says, no column plays."""


def find_columns(grid: Grid, options: Options, notes: list[str], warnings: list[str]) -> dict[str, Column]:
    """The "time" column, and those of the other ``ROLES`` that the log has."""
    given = {role: name for role, name in options.columns.items() if name is not None}
    asked = {folded(str(name)) for name in given.values()}
    header, rows = header_and_rows(grid, lambda name: folded(name) in asked or bool(role_by_name(name)), notes)
    width = max(len(row.cells) for row in rows + ([header] if header else []))
    every = [Column(header.cell(k).text if header else "", [row.cell(k) for row in rows]) for k in range(width)]
    serials = restore_dates(grid, [(each.name, each.cells) for each in every], options)
    found = {role: _named(grid, f"--{role}-column", name, every) for role, name in given.items()}
    if found.get("time", True) is None:
        raise grid.error(None, "needs a column of times, so --time-column cannot be none")
    ignored = [_named(grid, "--ignore-column", name, every) for name in options.ignored]
    kept = [each for each in every if each not in ignored and (each.labels or each in found.values())]
    if (
        kept
        and (options.layout or "time" not in given)
        and (long := stacked(grid, kept, options.layout, notes, warnings))
    ):
        return long
    free = [each for each in kept if each not in found.values()]
    _find_by_name(grid, found, free, bool(options.events))
    _find_by_content(grid, found, free)
    columns = {role: column for role in ROLES if (column := found.get(role))}
    notes.append("columns: " + ", ".join(f"{role} = {column}" for role, column in columns.items()))
    if unused := free + list(filter(None, ignored)):
        notes[-1] += f"; not used: {', '.join(map(str, unused[:8]))}{' and more' if len(unused) > 8 else ''}"
    notes += [note for k, note in serials.items() if any(every[k].name == each.name for each in columns.values())]
    declined = {role for role, column in found.items() if column is None}
    warnings += check_unused(grid, [each for each in free if role_of(each) not in declined], found, "time" in given)
    if "unit" not in found and free:
        notes.append("no column is taken to name the units; if one does, give --unit-column")
    return columns


def _named(grid: Grid, flag: str, name: str | int, every: list[Column]) -> Column | None:
    wanted = folded(str(name))
    matches = [each for each in every if each.name and folded(each.name) == wanted]
    if len(matches) > 1:
        raise grid.error(None, f"has several columns named {quoted(name)}: give {flag} its number, from 1")
    if matches:
        return matches[0]
    if wanted.isdecimal() and len(wanted) < 6 and 1 <= int(wanted) <= len(every):
        return every[int(wanted) - 1]
    if wanted == "none":
        return None
    choices = [each.name or str(k) for k, each in enumerate(every, 1)]
    raise grid.error(None, f"has no column {quoted(name)} for {flag}: {suggestion(name, choices)}")


def _find_by_name(grid: Grid, found: Found, free: list[Column], labels_given: bool) -> None:
    roles = {each: role_of(each) for each in free}

    def having(*wanted: str | None) -> list[Column]:
        return [each for each in free if roles[each] in wanted]

    def take(role: str, candidates: list[Column]) -> None:
        if role not in found and (column := _only(grid, role, candidates, free)):
            found[role] = column
            free.remove(column)

    # A status that is "closed" in every row tells nothing.
    telling = [each for each in having("event") if len(set(each.texts)) > 1 or each.holds_events or each.holds_flags]
    take("event", telling or (having("event") if labels_given else []))
    if "event" not in found and len(worded := [c for c in having(None) if not c.holds_values and c.holds_events]) == 1:
        take("event", worded)
    take("unit", having("unit"))
    take("count", [each for each in having("count") if not each.numbers_rows(found.get("unit"))])
    for role in ("survivors", "at risk") if found.get("count") else ():
        take(role, having(role))
    _join_times_of_day(free, roles)

    bounds = having("start", "entry", "lower", "installed")
    ends = [each for each in having("time", None) if each.words & END and each.holds_values]
    if "time" not in found and not having("time"):
        # Where nothing else tells when a unit failed, "Repair date" or "Hours at repair" does, or a lone "Start date".
        when = [each for each in having("repair") if "at" in each.words or each.holds_dates]
        bounded = bounds or found.get("entry") or found.get("lower")
        others = [each for each in having(None) if each.holds_values and not each.numbers_rows(None)]
        stand_ins = (ends if bounded else []) or having("start") or when or (others if bounded else [])
        roles |= dict.fromkeys(stand_ins or having("entry", "lower"), "time")
    if (unit := found.get("unit")) and not found.get("event"):
        times = [*having("time"), *filter(None, [found.get("time")])]
        take("end", [each for each in ends if each in free and times != [each] and _ends_observation(each, unit)])
    for role in ("repair", "time", "entry", "lower", "installed"):
        take(role, having(role))
    time, starts = found.get("time"), [] if found.keys() & {"entry", "lower"} else having("start")
    if time and starts and (meaning := _meaning_of_start(grid, starts[0], time, found)):
        take(meaning, starts)


def _ends_observation(column: Column, unit: Column) -> bool:
    """Such as "observed until", which is the same in all the rows of a unit."""
    return len(unit.labels) < len(unit.cells) and not column.varies_within(unit)


def _meaning_of_start(grid: Grid, start: Column, time: Column, found: Found) -> str | None:
    event, unit, count = found.get("event"), found.get("unit"), found.get("count")
    censors = event is not None and (event.holds_flags or any(map(says_end, event.labels)))
    if unit and len(unit.labels) < len(unit.cells) and not start.varies_within(unit):
        return "entry"
    if count and not event:
        return "entry" if unit else "lower"
    if censors and not count and not (event and any("interval" in label.lower() for label in event.labels)):
        return "entry"
    if found.get("repair") or (not time.words & END and time.holds_dates and start.varies_within(unit)):
        return None
    first, second = start.for_flag, time.for_flag
    raise grid.error(
        None,
        f"{start} and {time} may bound a repair (give --time-column {first} --repair-column {second}), a time under "
        f"observation (--entry-column {first}), or a time within which the failure lies (--lower-column {first})",
    )


def _join_times_of_day(free: list[Column], roles: dict[Column, str | None]) -> None:
    """A date and a time of day in two columns are one timestamp, and a year and a month are one month."""
    timed = [each for each in free if roles[each] in ("time", "start", None)]
    clocks = [
        each for each in timed if roles[each] and ":" in each.sample[0].text and read_span(each.sample[0]) is not None
    ]
    dates = [each for each in timed if each.holds_dates]
    for clock in clocks:
        partners = (
            dates if len(dates) == 1 else [each for each in dates if each.words - {"date"} == clock.words - {"time"}]
        )
        if len(partners) == 1 and (roles[partners[0]] or clock.words == {"time"}):
            free[:] = [each for each in free if each not in (clock, partners[0])]
            free.append(joined := Column(partners[0].name, list(map(_joined, partners[0].cells, clock.cells))))
            roles[joined], dates = roles[partners[0]] or "time", [each for each in dates if each is not partners[0]]
    year, month = (next((each for each in free if each.words == {name}), None) for name in ("year", "month"))
    if year and month and not month.holds_dates and not dates:
        cells = [Cell(f"{m.text}/{y.text}", m.line, m.column) for y, m in zip(year.cells, month.cells, strict=True)]
        free[:] = [joined := Column("year and month", cells), *(each for each in free if each not in (year, month))]
        roles[joined] = "time"


def _joined(date: Cell, clock: Cell) -> Cell:
    return Cell(f"{date.text.removesuffix(' 00:00:00')} {clock.text}".strip(), date.line, date.column)


def _only(grid: Grid, role: str, candidates: list[Column], free: list[Column]) -> Column | None:
    if role == "event" and len(candidates) > 1:
        candidates = [each for each in candidates if len(set(each.texts)) > 1] or candidates
        candidates = [each for each in candidates if each.holds_events] or candidates
    if role == "unit" and len(candidates) > 1:
        candidates = [each for each in candidates if folded(each.name) != "id"] or candidates
        # An id beside a name: if they group the rows alike, either will do.
        rows = set(zip(*(each.texts for each in candidates), strict=True))
        if all(len(set(texts)) == len(rows) < len(candidates[0].cells) for texts in zip(*rows, strict=True)):
            free[:] = [each for each in free if each not in candidates[1:]]
            return candidates[0]
    if len(candidates) > 1:
        names = " and ".join(map(str, candidates[:6]))
        advice = LAYOUT_ADVICE if role in ("unit", "time") and all(each.holds_values for each in candidates) else ""
        if role == "time" and any("age" in each.words for each in candidates):
            advice = ", and give --entry-column if another is the age at which observation began"
        flag = f"--{role}-column" if role in ROLES[:-2] else "--ignore-column for the other"
        raise grid.error(None, f"{names} could each be the {role} column: choose one with {flag} NAME{advice}")
    return candidates[0] if candidates else None


def _find_by_content(grid: Grid, found: Found, free: list[Column]) -> None:
    def take(role: str, candidates: list[Column]) -> None:
        if role not in found and len(candidates) == 1:
            found[role] = candidates[0]
            free.remove(candidates[0])

    take("time", [each for each in free if each.holds_values])
    if "time" not in found:
        names = ", ".join(map(str, free[:8])) or "none is left"
        raise grid.error(
            None, f"no one column is plainly the time ({names}): give --time-column a name or a number{LAYOUT_ADVICE}"
        )
    time = found["time"]
    if time is not None and not time.name:
        texts = [each for each in free if not each.holds_values]
        after = time.cells[0].column + 1
        if "unit" not in found and grid.separator in (None, " ") and [c.cells[0].column for c in texts] == [after]:
            # As in "36 h" over "2 d", or CET over CEST.
            raise grid.error(
                texts[0].sample[0],
                f"{quoted(texts[0].sample[0].text)} may name a unit or belong to the time before it: give "
                f"--unit-column {after}, or --unit-column none if all the times are on one scale",
            )
        take("unit", texts)
