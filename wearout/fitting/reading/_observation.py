"""When each unit's observation began and ended, where its own rows do not say."""

import math
from dataclasses import dataclass

from wearout.fitting.reading._counts import Unit
from wearout.fitting.reading._events import END, ENDS, ENTRY, FAILURES, FOUND, IGNORE, NEW, START, STARTS
from wearout.fitting.reading._options import LAST_FAILURE, Options
from wearout.fitting.reading._time_convention import Entry
from wearout.fitting.reading._times import Times
from wearout.fitting.reading._words import counted
from wearout.tables import Grid

_BY_CHANCE = 0.001


def latest(entries: list[Entry]) -> Entry:
    return max(entries, key=lambda entry: entry.time)


def _failures(unit: Unit) -> int:
    return sum(entry.failures for entry in unit.entries if entry.kind in FAILURES)


@dataclass
class Observation:
    grid: Grid
    units: list[Unit]
    times: Times
    options: Options
    warnings: list[str]

    def settle_starts(self, origin: float | None, cumulative: bool, lives: bool) -> None:
        """Make each start row say whether its unit is new."""
        late = windows = 0
        for unit in self.units:
            starts = [entry for entry in unit.entries if entry.kind in STARTS]
            first = min(starts, key=lambda entry: entry.time) if starts else None
            for place, entry in enumerate(unit.entries if starts else ()):
                if entry.kind == START:
                    earlier = entry is not first or any(each.time < entry.time for each in unit.entries)
                    ended = earlier and any(each.kind in ENDS and each.time <= entry.time for each in unit.entries)
                    old = cumulative and not earlier and not self.times.dated and entry.time > (origin or 0)
                    unit.entries[place] = entry._replace(kind=ENTRY if old or (ended and cumulative) else NEW)
                    late, windows = late + old, windows + (ended and cumulative)
        if late or windows:
            what = "a start row after time 0" if late else "a start row after an end row"
            self.warnings.append(
                f"At {what}, observation is taken to begin on a unit that has aged unseen "
                f"({counted(late + windows, 'row')}). If the unit was new then, give --event LABEL=new."
            )
        if "installed" in self.times.by_role and "entry" not in self.times.by_role:
            self._enter_old_units(lives)

    def _enter_old_units(self, lives: bool) -> None:
        """Units may have been installed long before the log began."""
        start = self.times.start
        installed = [unit.entries[0].time for unit in self.units if unit.entries[0].kind == NEW]
        if start is None:
            start = min(entry.time for unit in self.units for entry in unit.entries if entry.kind != NEW)
            end = max(latest(unit.entries).time for unit in self.units)
            rate = sum(map(_failures, self.units)) / (sum(end - max(each, start) for each in installed) or math.inf)
            if rate * sum(max(start - each, 0) for each in installed) < -math.log(_BY_CHANCE):
                return
            self.warnings.append(
                "Units were in service long before the log's first event. "
                + (
                    "Every failure since then is taken to be listed"
                    if lives
                    else "The log is taken to begin only there"
                )
                + "; give --start with the time at which records began."
            )
            if lives:
                return
            start -= (end - start) / max(sum(map(_failures, self.units)), 1)  # The mean wait for a first event.
        for unit in self.units:
            if unit.entries[0].kind == NEW and unit.entries[0].time < start:
                if early := next((each for each in unit.entries[1:] if each.time < start), None):
                    raise self.grid.error(None, f"--start is later than the time of line {early.line}")
                unit.entries.insert(1, Entry(start, ENTRY, None, unit.entries[0].line))

    def settle_ends(self, origin: float | None, cumulative: bool, restarts: bool) -> None:
        """Give an end row to each unit that has none, unless it was watched only until its last failure."""
        units, end = self.units, self.times.end
        unended = [unit for unit in units if not _has_ended(unit, cumulative and not restarts)]
        stated = end is not None or self.options.end == LAST_FAILURE
        if not stated and unended and cumulative and not restarts and self._share_an_end(unended):
            end = max(latest(unit.entries).time for unit in units)
            silent = self._silent(unended, end, origin)
            if silent and not self.times.dated:
                end = None
            else:
                self.warnings.append(
                    f"The log does not say when observation ended for {counted(len(unended), 'unit')}, so it is taken "
                    f"to end at the log's last {'date' if self.times.dated else 'time'} (line "
                    f"{latest([latest(unit.entries) for unit in units]).line}). If not, give --end with the time, or "
                    f"--end {LAST_FAILURE}."
                    + f" {counted(silent, 'unit')} fell silent so long before then as to suggest an earlier end; add "
                    "end rows for any that left service." * bool(silent)
                )
        at_failure = 0
        for unit in unended:
            last = latest(unit.entries) if cumulative and not restarts else unit.entries[-1]
            if end is not None:
                unit.entries.append(self._end(unit, end, cumulative))
            elif last.kind == IGNORE and not (stated and _failures(unit)):
                unit.entries.append(last._replace(kind=END))
            else:
                at_failure += last.kind in FAILURES and last.kind != FOUND
        if at_failure and not stated:
            self.warnings.append(
                f"Observation is taken to end at the last failure of {counted(at_failure, 'unit')}. If it went on, the "
                "times between failures come out too short: add end rows, or give --end."
            )
        self._add_survivors(end, origin, cumulative, assumed=not stated and end is not None)

    def _share_an_end(self, unended: list[Unit]) -> bool:
        """Whether the units with no end row seem to have been watched for as long as the log runs."""
        units, failures = self.units, [_failures(unit) for unit in unended]
        if len(units) == 1 or (not self.times.dated and any(e.kind == FOUND for u in unended for e in u.entries)):
            return False
        stop_at_failure = all(latest(unit.entries).kind in FAILURES for unit in unended)
        if len(unended) > 2 and len(set(failures)) == 1 and stop_at_failure:
            # A test that stops each unit at a set failure; but so may look a log in which failures are rare.
            return failures[0] == 1 and self.times.dated and all(len(unit.entries) == 1 for unit in units)
        open_ids = set(map(id, unended))
        ends = [latest(unit.entries).time for unit in units if id(unit) not in open_ids and _failures(unit)]
        if self.times.dated:
            return not ends or max(ends) < max(latest(unit.entries).time for unit in unended)
        return not ends and (len(set(failures)) > 1 or not stop_at_failure)

    def _silent(self, unended: list[Unit], end: float, origin: float | None) -> int:
        """How many units stop too early for chance: at a steady rate, the last of n failures comes late."""
        count = 0
        for unit in unended:
            times = [entry.time for entry in unit.entries if entry.kind != IGNORE]
            if times:
                began = min(times) if origin is None or unit.entries[0].kind in STARTS else origin
                share = (latest(unit.entries).time - began) / ((end - began) or math.inf)
                count += share > 0 and share ** (_failures(unit) - (origin is None)) < _BY_CHANCE / len(unended)
        return count

    def _end(self, unit: Unit, end: float, cumulative: bool) -> Entry:
        last = latest(unit.entries) if cumulative else unit.entries[-1]
        time = last.time if cumulative else sum(entry.time for entry in unit.entries)
        month_began = next((first for first, after in self.times.month_ends.items() if first < time <= after), time)
        if end < month_began * (1 - 1e-9):
            raise self.grid.error(None, f"--end is earlier than the time of line {last.line}")
        return Entry(max(end, time) if cumulative else max(end - time, 0.0), END, None, 0)

    def _add_survivors(self, end: float | None, origin: float | None, cumulative: bool, assumed: bool) -> None:
        if self.options.survivors is not None:
            self.add_survivors(end, origin, cumulative)
        elif origin is not None and len(self.units) > 1 and (assumed or self.times.end is not None):
            # With so few failures to a unit, some would be expected to have none.
            counts = [_failures(unit) for unit in self.units]
            if min(counts) > 0 and len(counts) * math.exp(-sum(counts) / len(counts)) > 0.3:
                self.warnings.append(
                    "Every unit in the log has failed. If others never did, and so have no row, the times between "
                    "failures come out too short: give their number with --survivors."
                )

    def add_survivors(self, end: float | None, origin: float | None, cumulative: bool = True) -> None:
        """The units that the user says never failed, and that have no row."""
        if not self.options.survivors:
            return
        if origin is None or (end is None and not cumulative):
            raise self.grid.error(
                None, "does not say for how long the --survivors were watched: give --start and --end"
            )
        end = max(latest(unit.entries).time for unit in self.units) if end is None else end
        self.units.append(Unit([Entry(end, END, None, 0)], int(self.options.survivors)))


def _has_ended(unit: Unit, by_time: bool) -> bool:
    """Whether an end row follows the unit's last start."""
    marks = [entry for entry in unit.entries if entry.kind in ENDS or entry.kind in STARTS]
    if by_time:
        marks.sort(key=lambda entry: (entry.time, entry.kind in ENDS))
    return bool(marks) and marks[-1].kind in ENDS
