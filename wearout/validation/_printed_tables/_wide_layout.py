"""Tables with one part of the policy down the side and the other across the top."""

import re
from collections.abc import Sequence

from wearout.common._errors import quoted
from wearout.tables import Cell, Grid, Row
from wearout.validation._printed_tables._labels import (
    LIMIT,
    Entry,
    filled,
    is_cost,
    is_value,
    keys_in,
    look_swapped,
    names_in,
)
from wearout.validation._printed_tables._long_layout import named_keys, passed_over, refuse_if_damaged

_Columns = dict[int, tuple[int, Cell]]
"""For each column of values, the column of its side labels, and its own label."""


def is_top(row: Row, following: Row | None, *, forced: bool = False) -> bool:
    """Whether the row is a corner, which may be empty or missing, and then labels."""
    cells = filled(row)
    labels = [cell for cell in cells if len(keys_in(cell)) == 1]
    if not labels or following is None or any(len(keys_in(cell)) > 1 for cell in cells):
        return False
    corner = [cell.text for cell in cells if cell.column < labels[0].column]
    if len(cells) - len(corner) >= 2 * len(labels) + bool(_corner_names(corner)):
        return False
    if corner:
        return bool(_corner_names(corner)) or (len(corner) == 1 and (len(labels) > 1 or is_cost(corner[0])))
    if all(keys_in(cell)[0].name for cell in labels) and len({keys_in(cell)[0].name for cell in labels}) == 1:
        return True
    return forced or (len(labels) > 1 and len(filled(following)) == len(labels) + 1)


def read_wide(grid: Grid, start: int, across: str | None, spaced: bool, notes: list[str]) -> list[Entry]:
    top = grid.rows[start]
    columns, corner = _columns(grid, top, grid.rows[start + 1 :], spaced, notes)
    found: list[tuple[Cell, Cell, Cell]] = []
    for position, row in enumerate(grid.rows[start + 1 :], start + 1):
        sides = {side for side, _ in columns.values()}
        if not any(keys_in(row.cell(side)) for side in sides) or _continues(row, top):
            if _corner(row) == _corner(top) and _labels_only(row) and position + 1 < len(grid.rows):
                columns = _columns(grid, row, grid.rows[position + 1 :], spaced, notes)[0]
            else:
                refuse_if_damaged(grid, row)
            continue
        loose = (k for k in range(min(sides), len(row.cells)) if k not in columns and k not in sides)
        unnamed = (row.cell(k) for k in loose if not top.cell(k).text or keys_in(top.cell(k)))
        if extra := [cell for cell in unnamed if is_value(cell.text)]:
            raise grid.error(extra[0], f"{quoted(extra[0].text)} has no label above it; mend the row or the header")
        if spaced and len(row.cells) <= max(columns) and all(cell.text for cell in row.cells):
            notes.append(f"line {row.line} is short, and its values are taken to fill the first columns")
        found += [(row.cell(side), label, row.cell(k)) for k, (side, label) in columns.items() if row.cell(k).text]
    if not found:
        return []
    down, over = _directions(grid, start, corner, found, across)
    notes.insert(0, f"{_display_name(down)} down the side and {_display_name(over)} across the top, on line {top.line}")
    return [
        Entry((*named_keys(grid, side, [down]), *named_keys(grid, label, [over])), value)
        for side, label, value in found
    ]


def _columns(grid: Grid, top: Row, below: Sequence[Row], spaced: bool, notes: list[str]) -> tuple[_Columns, list[str]]:
    labels = [index for index, cell in enumerate(top.cells) if len(keys_in(cell)) == 1]
    body = next((row for row in below if len(filled(row)) > 1), top)
    if labels[0] == 0 and len(body.cells) <= len(top.cells) and not keys_in(top.cells[0])[0].name:
        labels = labels[1:] or labels  # A number holds the corner's place.
    # Spaces cannot show an empty corner, and split one such as "T \ N".
    shift = 1 - labels[0] if spaced or labels[0] == 0 else 0
    side, columns = labels[0] + shift - 1, {}
    if not spaced and not shift:
        named = [index for index, cell in enumerate(top.cells[: labels[0]]) if cell.text]
        side = named[-1] if named else min(side, next(k for k, cell in enumerate(body.cells) if cell.text))
    for index, cell in enumerate(top.cells[labels[0] :], labels[0]):
        if index in labels:
            columns[index + shift] = side, cell
        elif cell.text == top.cell(labels[0] - 1).text and body.cell(index + shift).text:
            side = index + shift
        elif cell.text:
            notes.append(passed_over(grid, top, cell.text, [row.cell(index + shift) for row in below]))
    return columns, _corner_names([cell.text for cell in top.cells[: labels[0]]])


def _directions(
    grid: Grid, start: int, corner: list[str], found: Sequence[tuple[Cell, Cell, Cell]], across: str | None
) -> tuple[str, str]:
    """The names down the side and across the top."""
    sides, tops = ([key for each in found for key in keys_in(each[part])] for part in (0, 1))
    above, below = (
        [name for cell in filled(row) for name in names_in(cell.text)] if len(filled(row)) <= 2 else []
        for row in (grid.rows[max(start - 1, 0)] if start else Row(0, ()), grid.rows[start + 1])
    )
    down = next((key.name for key in sides if key.name), None)
    over = next((key.name for key in tops if key.name), None)
    for pair in (corner, [*below, *corner], [*corner, *above], above):
        if not (down or over) and len(pair) == 2 and pair.count("N") == 1:
            down, over = pair
    limit = next((name for name in (down, over, *corner) if name and name != "N"), LIMIT)
    if across:
        return (limit, "N") if across == "N" else ("N", limit)
    n_across = over == "N" if over else down != "N" if down else corner != ["N"]
    limits, counts = ([key.cell for key in keys] for keys in ((sides, tops) if n_across else (tops, sides)))
    if not (down or over) and look_swapped(limits, counts):
        raise grid.error(
            grid.rows[start],
            "N may run across the top or down the side, and the labels do not settle which: "
            "give --across N for the first, or --across limit for the second",
        )
    return (limit, "N") if n_across else ("N", limit)


def _corner_names(texts: Sequence[str]) -> list[str]:
    text = " ".join(texts)
    parts = re.split(r"\\backslash|[\\/|↓→\s]+", re.sub(r"(?<=\w) ?[(\[][^,]*?[)\]]", "", text))
    names = [names_in(each) for each in parts if each]
    return [name for each in names for name in each] if all(names) else []


def _corner(row: Row) -> list[str]:
    first = next((index for index, cell in enumerate(row.cells) if keys_in(cell)), 0)
    return [cell.text for cell in row.cells[:first] if cell.text]


def _labels_only(row: Row) -> bool:
    return any(map(keys_in, row.cells)) and all(keys_in(cell) or cell.text in _corner(row) for cell in filled(row))


def _continues(row: Row, top: Row) -> bool:
    """Whether the row is a further header with no corner, such as ``N=15  N=20``."""
    names = {key.name for cell in filled(top) for key in keys_in(cell)}
    return None not in names and all(any(key.name in names for key in keys_in(cell)) for cell in filled(row))


def _display_name(name: str) -> str:
    return "limits" if name == LIMIT else name
