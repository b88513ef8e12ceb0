"""Which layout a table has, and so which policy each of its values belongs to."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from wearout.common._errors import quoted
from wearout.model import PolicyFamily, WearoutError
from wearout.tables import Cell, Grid, Row
from wearout.validation._printed_tables._labels import (
    LIMIT,
    Entry,
    as_rows,
    could_count,
    filled,
    is_blank,
    keys_in,
    look_swapped,
    names_in,
    split_at_values,
    symbol_in,
)
from wearout.validation._printed_tables._long_layout import (
    COLUMNS,
    blocks_of,
    given_headings,
    is_header,
    passed_over,
    read_rows,
)
from wearout.validation._printed_tables._wide_layout import is_top, read_wide


def entries_of(
    grid: Grid, family: PolicyFamily, columns: str | Sequence[str] | None, across: str | None, notes: list[str]
) -> list[Entry]:
    """The printed values, blank ones included. How the layout was taken is added to ``notes``."""
    spaced = grid.is_spaced
    if across is not None:
        if columns is not None:
            raise WearoutError("--columns is for a long table and --across for a wide one: give only one")
        if len(names_in(str(across))) != 1:
            raise WearoutError(f"--across must be N or limit, not {quoted(across)}")
        across = names_in(across)[0]
    elif turned := _transposed(grid, spaced):
        grid, spaced = turned, False
        notes.append("the table runs from left to right, so its rows are read as columns")
    if columns is not None:
        headings = given_headings(columns, _width(grid.rows))
        notes.append(f"columns as given: {columns if isinstance(columns, str) else ','.join(map(str, columns))}")
        return read_rows(grid, grid.rows, blocks_of(grid, None, headings), len(headings), notes)
    for index, (row, following) in enumerate(itertools.zip_longest(grid.rows, grid.rows[1:])):
        if across is None and is_header(row, spaced):
            return _under_headers(grid, family, spaced, notes)
        if is_top(row, following, forced=across is not None):
            if family.kind == "N":
                raise grid.error(
                    row, f"the table has several columns of values: give a --policy such as 'T,N', or {COLUMNS}"
                )
            return read_wide(grid, index, across, spaced, notes)
        if _is_bare(row):
            break
    return _without_header(grid, grid.rows, family, notes)


def _under_headers(grid: Grid, family: PolicyFamily, spaced: bool, notes: list[str]) -> list[Entry]:
    """A header may come again, as it does on a new page."""
    starts = [index for index, row in enumerate(grid.rows) if is_header(row, spaced)]
    entries = []
    for start, end in itertools.pairwise([*starts, len(grid.rows)]):
        header, rows = grid.rows[start], grid.rows[start + 1 : end]
        if not any(keys_in(cell) for row in rows for cell in row.cells):
            continue
        headings, width = [cell.text for cell in header.cells], _width(rows)
        if spaced and width and len(headings) != width:
            headings = _rejoined(headings, width)
            if len(headings) != width:
                raise grid.error(header, f"the header does not line up with the {width} columns below it: {COLUMNS}")
        blocks = blocks_of(grid, header, headings)
        first = blocks[0]
        keys = " and ".join(quoted(headings[index]) for index in first.keys)
        beside = f", in {len(blocks)} blocks side by side" if len(blocks) > 1 else ""
        notes.append(f"the policy is under {keys} and its cost rate under {quoted(headings[first.value])}{beside}")
        unread = ((index, text) for block in blocks for index, text in block.others.items() if index != block.value)
        notes += [passed_over(grid, header, text, [row.cell(index) for row in rows]) for index, text in unread]
        # The first column of a saved data frame is its index.
        for index in (index for index, text in enumerate(headings) if index and not text):
            passed_over(grid, header, "", [row.cell(index) for row in rows])
        entries += read_rows(grid, rows, blocks, len(headings), notes)
    return entries


def _without_header(grid: Grid, rows: Sequence[Row], family: PolicyFamily, notes: list[str]) -> list[Entry]:
    bare = [row for row in rows if _is_bare(row)]
    if not bare:
        return []
    used = sorted({index for row in bare for index, cell in enumerate(row.cells) if cell.text})
    cells = [[row.cell(index) for row in bare if not is_blank(row.cell(index).text)] for index in used]
    if len(keys_in(filled(bare[0])[0])) == 2:
        block = [f"({LIMIT},N)", "cost"]
    else:
        block = [name for name, fixed in ((LIMIT, family.limit), ("N", family.n)) if fixed is None] + ["cost"]
    guess = block * (len(used) // len(block))
    if len(guess) == len(used) and (evidence_at := _described(rows, bare[0], used, block)):
        notes.append(f"by their headings, the columns are {','.join(evidence_at)}")
        return read_rows(grid, rows, blocks_of(grid, None, _placed(used, evidence_at)), used[-1] + 1, notes)
    keys = {name: [c for k, each in enumerate(guess) if each == name for c in _plain(cells[k])] for name in block}
    fits = len(guess) == len(used) and len(block) > 1 and could_count(keys.get("N", []))
    if fits and LIMIT in keys:
        # Nothing marks a further column as limits, unless N stands beside it.
        fits = not look_swapped(keys[LIMIT], keys["N"]) if "N" in keys else len(guess) == len(block)
    if fits and f"({LIMIT},N)" in keys:
        pairs = keys[f"({LIMIT},N)"]
        fits = not look_swapped(pairs[::2], pairs[1::2])
    if not fits:
        wide = "" if family.kind == "N" else ", or give --across N if the first row holds the values of N"
        raise grid.error(
            bare[0], f"no header names N or the limit, and the {len(used)} columns do not explain themselves: "
            f"{COLUMNS}{wide}",
        )  # fmt: skip
    taken = ",".join(guess).replace(LIMIT, family.kind)
    notes.append(f"no header names the columns, so they are taken as {taken}; if they are not, give --columns")
    return read_rows(grid, rows, blocks_of(grid, None, _placed(used, guess)), used[-1] + 1, notes)


def _described(rows: Sequence[Row], first: Row, used: Sequence[int], block: Sequence[str]) -> list[str]:
    """The columns, if the row above the ``first`` has headings such as "Failures N" for all but the cost."""
    at = rows.index(first)
    if not at or [cell.column - 1 for cell in filled(rows[at - 1])] != used:
        return []
    names = [symbol_in(cell.text) or "cost" for cell in filled(rows[at - 1])]
    parts = [LIMIT if name in ("T", "U") else name for name in names]
    return names if sorted(parts) == sorted(list(block) * (len(used) // len(block))) else []


def _placed(used: Sequence[int], names: Sequence[str]) -> list[str]:
    by_index = dict(zip(used, names, strict=True))
    return [by_index.get(index, "") for index in range(used[-1] + 1)]


def _transposed(grid: Grid, spaced: bool) -> Grid | None:
    """A table whose headings stand on the left, with its rows made columns."""
    parts = [(row, *split_at_values(row)) for row in grid.rows]
    lines = [(row, words, values) for row, words, values in parts if len(values) > 1]
    titles = [" ".join(cell.text for cell in words) for _, words, _ in lines]
    if len(lines) < 2 or not all(titles) or not any(map(names_in, titles)) or all(map(names_in, titles)):
        return None
    columns = [
        Row(row.line, (words[0]._replace(text=title), *row.cells[words[-1].column :]))
        for (row, words, _), title in zip(lines, titles, strict=True)
    ]
    if spaced and len({len(each.cells) for each in columns[:2]}) > 1:
        raise grid.error(columns[1], "this row and the one above differ in length; put a dash for each missing value")
    return replace(grid, rows=as_rows(columns))


def _rejoined(words: Sequence[str], width: int) -> list[str]:
    """Headings such as "cost rate" and "T (hours)", which were split at their spaces."""
    joined: list[str] = []
    for word in words:
        if joined and word.startswith(("(", "[")) and not names_in(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    if len(joined) == width - 1:
        return ["", *joined]  # A data frame prints its index with no heading.
    if len(joined) == width:
        return joined
    groups = itertools.groupby(joined, lambda word: bool(names_in(word)))
    return [text for named, group in groups for text in (group if named else [" ".join(group)])]


def _is_bare(row: Row) -> bool:
    words, values = split_at_values(row)
    return not words and len(values) > 1


def _width(rows: Sequence[Row]) -> int:
    return max((len(row.cells) for row in rows if len(split_at_values(row)[1]) > 1), default=0)


def _plain(cells: Sequence[Cell]) -> list[Cell]:
    return [key.cell for cell in cells for key in keys_in(cell)]
