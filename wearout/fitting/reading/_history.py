"""One unit's rows, in time order, as lives of operating and repair periods."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from wearout.fitting import _periods as known
from wearout.fitting._periods import Life, Period
from wearout.fitting.reading._events import (
    END,
    ENDS,
    ENTRY,
    FAILURE,
    FAILURES,
    FATAL,
    FOUND,
    NEW,
    PREVENTIVE,
    REPLACEMENT,
    RESTORED,
    RETIRED,
    STARTS,
)
from wearout.fitting.reading._time_convention import Entry, falls_at_replacement
from wearout.model import TIE_SLACK
from wearout.tables import Grid, Row

_ORDER = {NEW: -2, ENTRY: -1, PREVENTIVE: 1, REPLACEMENT: 2, END: 3, RETIRED: 3}
"""Of rows that have one time."""


def from_gaps(entries: list[Entry]) -> list[tuple[Entry, float]]:
    """Each row with the time since the row before, which is what ``Histories.add`` takes."""
    return [(entry, entry.time) for entry in entries]


def from_clock(entries: list[Entry], origin: float | None, restarts: bool) -> list[tuple[Entry, float | None]]:
    """The same for cumulative times, which ``restarts`` at zero after a replacement. With no ``origin``, the time
    before the first row is unknown."""
    lives: list[list[Entry]] = [[]]
    for entry in entries:
        lives[-1].append(entry)
        if restarts and entry.kind in (REPLACEMENT, FATAL):
            lives.append([])
    steps: list[tuple[Entry, float | None]] = []
    for life in lives:
        before = origin
        for entry in _in_order(life):
            gap = None if before is None else entry.time - before
            steps.append((entry, gap if gap is None or abs(gap) > TIE_SLACK * entry.time else 0.0))
            before = entry.time
        origin = 0.0
    return steps


def _in_order(entries: list[Entry]) -> list[Entry]:
    """An end comes before a start at the same time if the unit is running, and after it if not."""
    if sum(entry.kind in STARTS for entry in entries) > 1 or (entries[:1] and entries[0].kind not in STARTS):
        first = min(entry.time for entry in entries)
        ends = {entry.time for entry in entries if entry.kind in ENDS and entry.time > first}
    else:
        ends = set()
    return sorted(
        entries,
        key=lambda each: (each.time, _ORDER.get(each.kind, 0) + 6 * (each.time in ends and each.kind in STARTS)),
    )


def clock_restarts(grid: Grid, units: list[list[Entry]]) -> bool:
    """Whether the times are ages, which fall after a replacement."""
    falls = [pair for unit in units for pair in itertools.pairwise(unit) if pair[1].time < pair[0].time]
    others = [after for before, after in falls if not falls_at_replacement(before, after)]
    if 0 < len(others) < len(falls):
        raise grid.error(
            Row(others[0].line, ()),
            "the time falls here as well as after a replacement, so it is not clear which life each row is in; "
            "put each unit's rows in the order in which they happened",
        )
    return len(others) < len(falls)


@dataclass
class Histories:
    """The lives of the units added so far, and a tally of what had to be decided in reading them."""

    grid: Grid
    calendar: bool
    merge_ties: bool
    step: float
    repairable: bool
    operating: list[list[Life]] = field(default_factory=list)
    repairs: list[list[Life]] = field(default_factory=list)
    copies: list[int] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)

    def add(self, steps: Sequence[tuple[Entry, float | None]], copies: int, earliest: float) -> None:
        """A unit whose start is unknown is used from its first failure on, and its age counts from ``earliest``."""
        operating: list[Life] = [[]]
        repairs: list[Life] = [[]]
        tally, stage, ended, unseen, failures = self.tally, 1, False, 0.0, 0
        before: Entry | None = None
        timed = not steps or steps[0][1] is not None
        for entry, gap in steps:
            kind, life = entry.kind, operating[-1]
            self._check(entry, gap, before, ended)
            if kind == RESTORED:
                if before is not None and before.kind == FAILURE and before.repair is None:
                    repairs[-1].append((stage - 1, known.EXACT, gap or 0.0, 1, 0.0))
                before = entry
                continue
            if gap is not None and before is not None and self.calendar:
                gap = self._without_repair(gap, before, entry)
            if not timed or gap is None:
                unseen = max(entry.time - earliest, 0.0)
                timed = kind in (NEW, ENTRY, REPLACEMENT) or (kind in FAILURES and entry.failures > 0) or kind == FOUND
                tally["no origin"] += copies * (gap is None and kind != NEW)
            elif kind == ENTRY:
                unseen += gap
            elif kind == FOUND:
                unseen = self._add_found(life, stage, entry, gap, unseen)
            elif kind in (FAILURE, FATAL):
                if gap == 0 and self.merge_ties and stage > 1:
                    tally["merged"] += copies
                    stage -= 1
                else:
                    unseen = _extend(life, (stage, known.EXACT, gap, 1, unseen))
            elif kind == PREVENTIVE:
                unseen = _extend(life, (stage, known.SERVICED, gap, 0, unseen))
            elif kind != NEW and gap:
                unseen = _extend(life, (stage, known.LONGER, gap, 0, unseen))
                tally["cut short"] += copies * (kind == REPLACEMENT)
            if kind in FAILURES:
                if kind != FATAL and entry.repair is not None:
                    _add_repair(repairs[-1], stage, entry.repair)
                failures, stage = failures + entry.failures, stage + entry.failures
            if kind in (REPLACEMENT, FATAL, NEW):
                tally["replacements"] += copies * (kind != NEW)
                operating.append([])
                repairs.append([])
                stage, unseen = 1, 0.0
            ended, before = kind in ENDS, entry
        tally["failures"] += copies * failures
        tally["never failed"] += copies * (not failures)
        self.operating.append(operating)
        self.repairs.append(repairs)
        self.copies.append(copies)

    def _check(self, entry: Entry, gap: float | None, before: Entry | None, ended: bool) -> None:
        if ended and entry.kind not in STARTS:
            raise self._error(
                entry,
                "comes after its unit's end row; if each row is a separate unit, give --times lives, or else change "
                "the meaning of a label with --event",
            )
        if gap is not None and gap < 0 and entry.kind != NEW:
            raise self._error(entry, "is earlier than --start")
        if entry.kind == RESTORED and (before is None or before.kind == RESTORED or gap is None):
            raise self._error(entry, "ends a repair, but no failure comes just before it")
        running = before is not None and not ended and before.kind not in (REPLACEMENT, FATAL)
        if entry.kind in STARTS and before and running and (before.kind, entry.kind) != (NEW, ENTRY):
            raise self._error(
                entry, "starts a unit that is already running; if it was renewed, give --event LABEL=replacement"
            )

    def _add_found(self, life: Life, stage: int, entry: Entry, gap: float, unseen: float) -> float:
        """Failures known only to lie within a stretch of time, before which there were none."""
        width = gap if entry.lower is None else min(entry.time - entry.lower, gap)
        if width <= 0 and entry.failures:
            if not life or life[-1][1] != known.COUNTED:
                raise self._error(entry, "finds a failure, but no time has passed in which it could have happened")
            life[-1] = (*life[-1][:3], life[-1][3] + entry.failures, life[-1][4])
            return unseen
        quiet = gap - width if entry.failures else gap
        if quiet > TIE_SLACK * gap:
            unseen = _extend(life, (stage, known.LONGER, quiet, 0, unseen))
        if entry.failures:
            life.append((stage, known.COUNTED if self.repairable else known.FOUND, width, entry.failures, unseen))
            return 0.0
        return unseen

    def _without_repair(self, gap: float, before: Entry, entry: Entry) -> float:
        if before.repair is None or before.kind in (RESTORED, *STARTS, *ENDS):
            self.tally["repair unknown"] += before.kind == FAILURE and gap > 0
            return gap
        left = gap - before.repair
        if left < -self.step - 1e-9 * gap and gap > 0 and entry.kind in (FAILURE, FATAL):
            raise self._error(
                entry,
                f"fails before the repair of line {before.line} is over; check --repair-unit, or give "
                "--clock operating if the times leave repairs out",
            )
        return left if left > 1e-9 * gap else 0.0

    def _error(self, entry: Entry, problem: str) -> Exception:
        return self.grid.error(
            Row(entry.line, ()) if entry.line else None, f"{'this row' if entry.line else '--end'} {problem}"
        )


def _extend(life: Life, period: Period) -> float:
    """Add a period, joined to the one before if nothing happened between them. No time is then left unseen."""
    if life and life[-1][1] == known.LONGER and not period[4] and life[-1][0] == period[0]:
        _, _, length, _, unseen = life.pop()
        period = (period[0], period[1], length + period[2], period[3], unseen)
    life.append(period)
    return 0.0


def _add_repair(life: Life, stage: int, length: float) -> None:
    if life and life[-1][0] == stage:  # Merged failures have one repair between them.
        length += life.pop()[2]
    life.append((stage, known.EXACT, length, 1, 0.0))
