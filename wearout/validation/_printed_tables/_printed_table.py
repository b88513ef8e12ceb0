"""From a file to the text printed for each policy, with an account of how it was read."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeVar

from wearout.common._errors import quoted
from wearout.model import Policy, PolicyFamily, WearoutError
from wearout.tables import Cell, CellLimit, Grid, Numbers, Row, grid_of, listed, numbers_in, read_table
from wearout.validation._evidence._printed_numbers import printed
from wearout.validation._printed_tables._decimal_mark import mark_by_size
from wearout.validation._printed_tables._labels import (
    LIMIT,
    Entry,
    filled,
    is_blank,
    is_infinite,
    is_value,
    names_in,
    undecorated,
)
from wearout.validation._printed_tables._layout_detection import entries_of
from wearout.validation._printed_tables._long_layout import COLUMNS

Place = TypeVar("Place")

MOST_VALUES = 5_000
_LIMIT = CellLimit(20 * MOST_VALUES, f"is too large: at most {MOST_VALUES:,} values are checked at once, so split it")


@dataclass(frozen=True)
class PrintedTable:
    name: str
    cells: dict[Policy, str]
    notes: tuple[str, ...]


def read_printed(
    source: Any,
    family: PolicyFamily,
    *,
    columns: str | Sequence[str] | None = None,
    across: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    cost_rate: Callable[[Policy], float] | None = None,
) -> PrintedTable:
    """The exact ``cost_rate`` is asked only where nothing in the file settles the decimal mark."""
    grid = grid_from(source if isinstance(source, str | os.PathLike) else _labelled(source), sheet, decimal)
    rows = (Row(row.line, tuple(map(undecorated, row.cells))) for row in grid.rows)
    grid = replace(grid, rows=tuple(filter(filled, rows)))
    layout: list[str] = []
    entries = entries_of(grid, family, columns, across, layout)
    notes = [*(grid.notes or ["a data frame"]), *layout, *_unread(grid, entries)]
    for what, test in (("blank", is_blank), ("infinite", lambda text: is_infinite(text.lstrip("-−")))):
        if passed := [each.value for each in entries if test(each.value.text)]:
            notes.append(f"{what} values are not checked: {len(passed)}, on {_lines(c.line for c in passed)}")
            entries = [each for each in entries if not test(each.value.text)]
    if not entries:
        raise grid.error(None, "has no table of cost rates: it needs columns such as N,cost or T,N,cost")
    used = [cell for each in entries for cell in (each.value, *(key.cell for key in each.keys))]

    def by_size() -> Numbers | None:
        if cost_rate is None:
            return None
        return mark_by_size(entries, lambda entry, numbers: _policy(grid, entry, family, numbers), cost_rate)

    numbers = numbers_in(grid, used, decimal=decimal, last_resort=by_size)
    cells = _by_policy(grid, entries, family, numbers, notes)
    notes += filter(None, [numbers.note])
    return PrintedTable(grid.name, with_true_precision(cells, notes), tuple(dict.fromkeys(notes)))


def grid_from(source: Any, sheet: str | int | None, decimal: str | None) -> Grid:
    if isinstance(source, str | os.PathLike):
        return read_table(source, sheet=sheet, decimal=decimal, limit=_LIMIT)
    return grid_of(source, _LIMIT)


def _labelled(frame: Any) -> Any:
    """A pivoted DataFrame has labels that are numbers, and keeps their name apart from them."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame) or frame.size > _LIMIT.most:
        return frame
    name, labels = frame.columns.name, list(frame.columns)
    named = bool(name and names_in(str(name)))
    numeric = [not isinstance(each, str) and is_value(str(each)) for each in labels]
    if not named and (not any(numeric) or labels == list(range(len(labels)))):
        return frame
    frame = frame.rename(columns=(lambda each: f"{name}={each}") if named else str)
    if all(numeric) and not any(frame.index.names) and list(frame.index) != list(range(len(frame))):
        return frame.reset_index(names="")
    return frame


def _by_policy(
    grid: Grid, entries: Sequence[Entry], family: PolicyFamily, numbers: Numbers, notes: list[str]
) -> dict[Policy, str]:
    found: dict[Policy, tuple[str, Cell]] = {}
    outside, repeated = 0, []
    for entry in entries:
        policy, cell = _policy(grid, entry, family, numbers), entry.value
        if family.limit not in (None, policy.limit) or family.n not in (None, policy.n):
            outside += 1
            continue
        text = numbers.printed(cell)
        if text is None or numbers.value(cell) is None or abs(Decimal(text).adjusted()) > 200:
            raise grid.error(cell, f"{quoted(cell.text)} is not a number; mend it, or put a dash to leave it out")
        if policy in found:
            earlier, place = found[policy]
            coarse, fine = sorted((earlier, text), key=lambda each: printed(each).low - printed(each).high)
            if printed(coarse).distance(float(fine)) or (len(coarse) == len(fine) and float(coarse) != float(fine)):
                raise grid.error(
                    cell, f"{policy} is given as {text}, but as {earlier} on line {place.line}: keep one of them"
                )
            repeated.append(cell.line)
            text = fine
        found[policy] = text, cell
        if len(found) > MOST_VALUES:
            raise grid.error(None, _LIMIT.problem)
    if not found:
        raise grid.error(None, f"has no value for {family}: leave the value out of --policy, or give one that it has")
    if outside:
        notes.append(f"values outside {family} are not checked: {outside}")
    if repeated:
        notes.append(f"repeated values are checked once: {len(repeated)}, on {_lines(repeated)}")
    return {policy: found[policy][0] for policy in sorted(found, key=lambda each: (each.n, each.limit))}


def _policy(grid: Grid, entry: Entry, family: PolicyFamily, numbers: Numbers) -> Policy:
    given: dict[str, float] = {}
    for name, cell in entry.keys:
        # A paper may head the limit of U⁻ with a plain U.
        if name != "N" and (family.kind == "N" or name not in (LIMIT, family.kind, family.kind[0])):
            kind = "T" if name == LIMIT else name
            raise grid.error(cell, f"the table gives a limit {kind}, which {family} has not: give --policy '{kind},N'")
        if name == "N" and family.n == math.inf and family.kind != "N" and not is_infinite(cell.text):
            raise grid.error(cell, f"the table gives N, which {family} has not: give --policy '{family},N'")
        value = math.inf if is_infinite(cell.text) else numbers.value(cell)
        part = "N" if name == "N" else LIMIT
        if value is None or part in given:
            raise grid.error(cell, f"{quoted(cell.text)} cannot be the {part} of its row: mend it, or {COLUMNS}")
        given[part] = value
    limit, n = given.get(LIMIT, family.limit), given.get("N", family.n)
    if limit is None or n is None:
        lacks, fixed = (
            (family.kind, f"'N' or '{family.kind}=100,N'") if limit is None else ("N", f"'{family.kind},N=5'")
        )
        raise grid.error(entry.value, f"no {lacks} is given for this value: give a --policy like {fixed}, or {COLUMNS}")
    try:
        return Policy(family.kind, limit, n)
    except WearoutError as error:
        raise grid.error(entry.keys[0].cell, f"{error}; mend it, or start the line with # to leave it out") from None


def with_true_precision(cells: dict[Place, str], notes: list[str]) -> dict[Place, str]:
    """In a table of three significant digits, the zero of 1230 only fills a place."""
    whole = {place: text.lstrip("-") for place, text in cells.items() if text.lstrip("-").isdigit()}
    digits = max(
        len(whole[place].strip("0")) if place in whole else len(Decimal(text).as_tuple().digits)
        for place, text in cells.items()
    )
    padded = [place for place, text in whole.items() if len(text.lstrip("0")) > digits]
    if len(cells) < 3 or digits < 2 or not padded:
        return cells
    notes.append(f"no value has over {digits} significant digits, so {cells[padded[0]]} is taken as rounded to those")
    return cells | {place: f"{Decimal(cells[place]):.{digits - 1}e}" for place in padded}


def _unread(grid: Grid, entries: Sequence[Entry]) -> list[str]:
    """Titles need no mention, but a row of numbers does, as does any line with digits below the first value."""
    used = {cell.line for each in entries for cell in (each.value, *(key.cell for key in each.keys))}
    first = min(used, default=0)

    def matters(row: Row) -> bool:
        if row.line > first:
            return any(character.isdigit() for cell in row.cells for character in cell.text)
        return 2 * sum(is_value(cell.text) for cell in row.cells) >= len(filled(row))

    rows = [row for row in grid.rows if row.line not in used and matters(row)]
    if not rows:
        return []
    text = " ".join(cell.text for cell in filled(rows[0]))
    return [f"passed over: {_lines(row.line for row in rows)}, starting {quoted(text[:30])}"]


def _lines(lines: Iterable[int]) -> str:
    return listed("line", sorted(set(lines)))
