"""One unit's rows, in time order, as lives of operating and repair periods."""

import itertools
from collections import Counter
from dataclasses import dataclass, field

from wearout.fitting._periods import EXACT, LONGER, Life
from wearout.fitting.reading._events import END, FAILURE, FATAL, REPLACEMENT, RESTORED, START
from wearout.fitting.reading._time_convention import Entry, falls_at_replacement
from wearout.model import TIE_SLACK
from wearout.tables import Grid, Row

_FIRST_AND_LAST = {START: -1, END: 1}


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
        for entry in sorted(
            life, key=lambda each: (each.time, _FIRST_AND_LAST.get(each.kind, 0), each.kind == REPLACEMENT)
        ):
            gap = None if before is None else entry.time - before
            steps.append((entry, gap if gap is None or abs(gap) > TIE_SLACK * entry.time else 0.0))
            before = entry.time
        origin = 0.0
    return steps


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
    operating: list[list[Life]] = field(default_factory=list)
    repairs: list[list[Life]] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)

    def add(self, steps: list[tuple[Entry, float]] | list[tuple[Entry, float | None]]) -> None:
        operating: list[Life] = [[]]
        repairs: list[Life] = [[]]
        stage, ended = 1, False
        before: Entry | None = None
        for entry, gap in steps:
            if ended and entry.kind != START:
                raise self._error(
                    entry, "comes after its unit's end row; remove it, or change the meaning of a label with --event"
                )
            if gap is not None and gap < 0 and entry.kind != START:
                raise self._error(entry, "is earlier than --start")
            if entry.kind == RESTORED:
                if before is None or before.kind == RESTORED or gap is None:
                    raise self._error(entry, "ends a repair, but no failure comes just before it")
                if before.kind == FAILURE and before.repair is None:
                    repairs[-1].append((stage - 1, EXACT, gap))
                before = entry
                continue
            if gap is not None and before is not None and self.calendar:
                gap = self._without_repair(gap, before, entry)
            if entry.kind in (FAILURE, FATAL):
                if gap == 0 and self.merge_ties and stage > 1:
                    self.tally["merged"] += 1
                    stage -= 1
                elif gap is None:
                    self.tally["no origin"] += 1
                else:
                    operating[-1].append((stage, EXACT, gap))
                if entry.kind == FAILURE and entry.repair is not None:
                    _add_repair(repairs[-1], stage, entry.repair)
                self.tally["failures"] += 1
                stage += 1
            elif entry.kind == START:
                if before is not None and not ended and before.kind not in (REPLACEMENT, FATAL):
                    raise self._error(
                        entry,
                        "starts a unit that is already running; if it was renewed, give --event LABEL=replacement",
                    )
            elif gap:
                operating[-1].append((stage, LONGER, gap))
                self.tally["cut short"] += entry.kind == REPLACEMENT
            if entry.kind in (REPLACEMENT, FATAL, START):
                operating.append([])
                repairs.append([])
                stage = 1
            self.tally["replacements"] += entry.kind in (REPLACEMENT, FATAL)
            ended, before = entry.kind == END, entry
        self.tally["no end"] += before is not None and before.kind in (FAILURE, RESTORED)
        self.tally["never failed"] += not any(entry.kind in (FAILURE, FATAL) for entry, _ in steps)
        self.operating.append(operating)
        self.repairs.append(repairs)

    def _without_repair(self, gap: float, before: Entry, entry: Entry) -> float:
        if before.repair is None or before.kind in (RESTORED, START, END):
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


def _add_repair(life: Life, stage: int, length: float) -> None:
    if life and life[-1][0] == stage:  # Merged failures have one repair between them.
        length += life.pop()[2]
    life.append((stage, EXACT, length))
