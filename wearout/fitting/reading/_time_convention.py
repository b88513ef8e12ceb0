"""Whether a log's numbers are cumulative times or gaps, and whether they include the repairs."""

import itertools
import math
from collections import Counter
from typing import NamedTuple

from wearout.fitting.reading._events import ENDS, FAILURE, FATAL, REPLACEMENT, RESTORED
from wearout.fitting.reading._words import vocabulary, words
from wearout.fitting.reading.columns._column import Column
from wearout.tables import Grid

_CUMULATIVE = vocabulary("cumulative cum cumul age odometer mileage meter total timestamp")
_GAPS = vocabulary("gap gaps between interval intervals interarrival inter tbf ttf")
_LOOSE = vocabulary("age mileage total interval intervals ttf")
"""People use these for both, so the numbers must not contradict them."""
_CALENDAR = vocabulary("calendar elapsed timestamp wall")
_BY_CHANCE = 1e-3
"""Numbers are cumulative if gaps would rise so steadily less often than this."""
_FALLS = 0.2, 0.8
"""They are gaps if they fall in this share of their steps; fewer falls may be typing errors."""


class Entry(NamedTuple):
    time: float
    kind: str
    repair: float | None
    line: int
    failures: int = 1
    """Of a row that tells of failures which were found."""
    lower: float | None = None
    """The time after which those happened, if it is not that of the row before."""


def falls_at_replacement(before: Entry, after: Entry) -> bool:
    return before.kind in (REPLACEMENT, FATAL) and after.time < before.time and after.kind != RESTORED


def are_cumulative(grid: Grid, column: Column, units: list[list[Entry]]) -> tuple[bool, str]:
    """The answer, and the evidence for it."""
    said = words(column.name)
    if "since" in said and said & {"failure", "repair", "breakdown"}:
        said |= {"gap"}
    steps = [pair for unit in units for pair in itertools.pairwise(unit) if not falls_at_replacement(*pair)]
    falls = [after for before, after in steps if after.time < before.time]
    ends = [(unit, entry) for unit in units for entry in unit if entry.kind in ENDS and len(unit) > 1]
    ends_are_latest = bool(ends) and all(end.time >= max(each.time for each in unit) for unit, end in ends)
    rise = not falls and sum(map(_log_chance_of_rising, units)) < math.log(_BY_CHANCE)
    wander = len(falls) > 1 and _FALLS[0] <= len(falls) / len(steps) <= _FALLS[1] and not ends_are_latest
    if (named := bool(said & _CUMULATIVE)) != bool(said & _GAPS):
        if not (wander if named else rise):
            return named, "by the column's name"
        conflict = f"they fall in {len(falls):,} of {len(steps):,} steps" if named else "they never fall"
        if (said & (_CUMULATIVE | _GAPS)) - _LOOSE:
            return named, f"by the column's name, although {conflict}"
        raise _ask(grid, column, f"{conflict}, against what the name suggests")
    if not steps and all(len(unit) == 1 for unit in units):
        return True, "as each unit has one row"
    if rise:
        return True, "as they never fall within a unit"
    if ends_are_latest and any(unit[-1].kind == FAILURE for unit, _ in ends):
        return True, "as each unit's end row has its latest time"
    if wander:
        return False, f"as they fall in {len(falls):,} of {len(steps):,} steps"
    evidence = "they never fall, but are too few to tell"
    if falls:
        evidence = f"they fall in {len(falls):,} of {len(steps):,} steps, first at line {falls[0].line}"
    raise _ask(grid, column, evidence)


def _ask(grid: Grid, column: Column, evidence: str) -> Exception:
    return grid.error(
        None,
        f"the numbers in {column} may be cumulative times or gaps between failures ({evidence}): "
        "give --times cumulative or --times gaps, or --times lives if each row is the life of a separate unit",
    )


def _log_chance_of_rising(unit: list[Entry]) -> float:
    """That gaps in random order would be sorted within each life."""
    lives = itertools.accumulate((falls_at_replacement(*pair) for pair in itertools.pairwise(unit)), initial=0)
    counts = Counter(zip(lives, (entry.time for entry in unit), strict=True))
    sizes = Counter(life for life, _ in counts.elements())
    return sum(math.lgamma(k + 1) for k in counts.values()) - sum(math.lgamma(k + 1) for k in sizes.values())


def includes_repairs(column: Column, dated: bool, units: list[list[Entry]]) -> bool:
    restored = any(entry.kind == RESTORED for unit in units for entry in unit)
    return dated or restored or bool(words(column.name) & _CALENDAR)
