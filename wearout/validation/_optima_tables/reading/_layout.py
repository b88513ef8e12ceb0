"""From a grid to records: each group of values, with all that stands beside it and above it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from wearout.common._errors import quoted
from wearout.tables import Cell, Grid, Row, listed
from wearout.validation._optima_tables.reading._header import (
    COLUMNS,
    Header,
    Options,
    is_caption,
    labels_over,
    line_of,
    read_header,
)
from wearout.validation._optima_tables.reading._text import is_entry, key, labels_in, parts_of, rejoined
from wearout.validation._printed_tables._labels import as_rows, filled, is_blank, is_infinite
from wearout.validation._printed_tables._long_layout import refuse_if_damaged


class Field(NamedTuple):
    heading: str
    cell: Cell
    column: int
    """From 0, or -1 for a label above the columns."""


Record = list[Field]


def records_of(grid: Grid, options: Options, notes: list[str]) -> list[Record]:
    if not options.columns and (turned := _transposed(grid, options)):
        grid, options = turned, options._replace(spaced=False)
        notes.append("the table runs from left to right, so its rows are read as columns")
    records: list[Record] = []
    header, passed = None, []
    for above, body in _panels(grid.rows, options):
        unused = [row for row in above if not body or not line_of(row, options.spaced).labels]
        for row in unused:
            refuse_if_damaged(grid, row)
        if header or not body:
            passed += [row.line for row in unused if any(re.search(r"\d", cell.text) for cell in row.cells)]
        if body:
            header = read_header(grid, above, body, options, header)
            _require_known_top(grid, above, header, options)
            records += _records(grid, header, body, options, notes)
    if passed:
        notes.append(f"passed over: {listed('line', passed)}")
    return records


def _holds_values(row: Row) -> bool:
    texts = [cell.text for cell in filled(row)]
    entries = sum(is_entry(text) or any(map(is_entry, parts_of(text))) for text in texts)
    others = sum(is_blank(text) or "=" in text for text in texts)
    return entries > 0 and 2 * (entries + others) > len(texts) and not is_caption(row)


def _panels(rows: Sequence[Row], options: Options) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each run of rows of values, with the rows of text above it."""
    numeric = [row for row in rows if _holds_values(row)]
    width = max((len(row.cells) for row in numeric), default=0)
    left = min((row.cells.index(filled(row)[0]) for row in numeric), default=0)
    above: list[Row] = []
    body: list[Row] = []
    named = False
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        cells = filled(row)
        is_values = _holds_values(row) and (len(cells) > 1 or width - left == 1)
        if named and len(row.cells) == width and is_entry(cells[-1].text) and not options.spaced:
            is_values = is_values or len(cells) == width - left
        if is_values and following and not _holds_values(following):
            # Labels above groups of columns are at most half as many as the headings below them.
            below = line_of(following, options.spaced)
            is_values = not (below.repeats and 2 * sum(is_entry(cell.text) for cell in cells) <= len(below.words))
        if is_values and not body and not named:
            corner = row.cell(left).text
            is_short = options.spaced and len(row.cells) < width
            is_values = not is_short and (is_entry(corner) or "=" in corner or bool(parts_of(corner)))
        if is_values:
            body.append(row)
            continue
        if body:
            yield above, body
            above, body = [], []
        above.append(row)
        line = line_of(row, options.spaced)
        has_results = line.repeats or any(options.is_result(word.text) for word in line.words)
        named = named or (has_results and (line.repeats or len(line.words) >= width - left))
    yield above, body


def _require_known_top(grid: Grid, above: Sequence[Row], header: Header, options: Options) -> None:
    """Where two names stand on lines of their own, only their place could tell the side from the top."""
    if not options.spaced or options.across or options.columns:
        return
    lines = {word.text: row.line for row in above for word in line_of(row, True).words}
    results = {lines.get(each) for each in header.headings if options.is_result(each)}
    for side in header.headings:
        for top in header.tiers:
            if side in lines and lines[side] not in results and lines.get(top, lines[side]) != lines[side]:
                raise grid.error(
                    above[-1],
                    f"either {quoted(top)} or {quoted(side)} may run across the top: give --across with its name",
                )


def _records(grid: Grid, header: Header, body: list[Row], options: Options, notes: list[str]) -> Iterator[Record]:
    width = max(len(header.headings), *(len(row.cells) for row in body))
    headings = header.headings + [""] * (width - len(header.headings))
    if options.spaced:
        sides = next((index for index, each in enumerate(headings) if options.is_result(each)), 0)
        full = [row for row in body if len(filled(row)) == width]
        body = [_filled_out(grid, row, full, width, sides, notes) for row in body]
    used = [index for index in range(width) if headings[index] or any(row.cell(index).text for row in body)]
    for labels, columns in _groups(grid, header, headings, used, options.spaced):
        for row in body:
            yield [*labels, *(each for k in columns for each in _fields(grid, headings[k], row.cell(k), k))]


def _groups(
    grid: Grid, header: Header, headings: list[str], used: list[int], spaced: bool
) -> Iterator[tuple[list[Field], list[int]]]:
    """The labels and the columns of each group. All share the columns before the first heading that repeats."""
    keys = {index: key(headings[index]).strip("-") or str(index) for index in used}
    start = next((index for index in used if list(keys.values()).count(keys[index]) > 1), used[0])
    shared, rest = [index for index in used if index < start], [index for index in used if index >= start]

    def split(columns: list[int]) -> list[list[int]]:
        groups: list[list[int]] = [[]]
        for index in columns:
            if any(keys[index] == keys[other] for other in groups[-1]):
                groups.append([])
            groups[-1].append(index)
        return groups

    over = {name: labels_over(grid, name, labels, split(rest), spaced) for name, labels in header.tiers.items()}
    alike: dict[tuple[str, ...], list[int]] = {}
    for index in rest:
        alike.setdefault(tuple(cells[index].text for cells in over.values()), []).append(index)
    for group in (each for columns in alike.values() for each in split(columns)):
        own = {keys[index] for index in shared + group}
        yield [Field(name, cells[group[0]], -1) for name, cells in over.items() if key(name) not in own], shared + group


def _fields(grid: Grid, heading: str, cell: Cell, column: int) -> list[Field]:
    """A cell may hold a whole policy, as ``(12.5, 3)`` or ``T=12.5,N=3``."""
    labels, rest = labels_in(cell)
    if labels and not rest:
        return [Field(name, value, column) for name, value in labels]
    if not (names := parts_of(heading)):
        return [Field(heading, cell, column)]
    values = [cell.text] * len(names) if is_blank(cell.text) else parts_of(cell.text) or parts_of(f"({cell.text})")
    if len(values) != len(names):
        raise grid.error(cell, f"{quoted(cell.text)} stands for {heading}, but has not {len(names)} parts; mend it")
    return [Field(name, cell._replace(text=text), column) for name, text in zip(names, values, strict=True)]


def _filled_out(grid: Grid, row: Row, full: list[Row], width: int, sides: int, notes: list[str]) -> Row:
    """A short row of pasted text, if just one way to fill it gives each value the decimals of its column."""
    cells, empty = list(row.cells), Cell("", row.line, 0)
    missing = [empty] * (width - len(cells))
    if not missing or not all(cell.text for cell in cells):
        return row
    ways = {
        tuple(cells + missing): "its last values",
        tuple(each for cell in cells for each in [cell, empty][: 1 + is_infinite(cell.text)]): "the cost after each ∞",
    }
    if len(missing) < sides:
        ways[tuple(missing + cells)] = "its first values, which are those of the row above"

    seen = [{None, *(_decimals(other.cell(index)) for other in full)} for index in range(width)]
    # A parameter may have any decimals, but they are all that shows a row to lack its last values and not its first.
    starts = {way: 0 if len(missing) < sides and way[0].text else sides for way in ways if len(way) == width}
    fitting = [way for way in starts if all(_decimals(way[k]) in seen[k] for k in range(starts[way], width))]
    if len(fitting) != 1:
        problem = f"this row has {len(cells)} values for {width} columns"
        raise grid.error(row, f"{problem}: put a dash for each missing value; if none is missing, {COLUMNS}")
    notes.append(f"a short row is taken to lack {ways[fitting[0]]}")
    return Row(row.line, fitting[0])


def _decimals(cell: Cell) -> int | None:
    return len(re.split("[.,]", cell.text + ".")[1]) if re.search(r"\d", cell.text) else None


def _transposed(grid: Grid, options: Options) -> Grid | None:
    """A table whose rows are headed T* and C(T*), with its rows made columns."""
    parts = []
    for row in grid.rows:
        cells = list(row.cells)
        start = max((k + 1 for k, cell in enumerate(cells) if _is_word(cell)), default=0)
        if any(cell.text for cell in cells[start:]) and not is_caption(row) and len(filled(row)) > 1:
            stub = list(rejoined(Row(row.line, tuple(cells[:start]))).cells) if options.spaced else cells[:start]
            parts.append((row, stub, cells[start:]))
    titled = [" ".join(cell.text for cell in stub if _is_word(cell)) for _, stub, _ in parts]
    if len(parts) < 2 or not any(map(options.is_result, filter(None, titled[1:]))) or not all(titled[1:]):
        return None
    if any(line_of(row, options.spaced).repeats for row, _, _ in parts):
        return None
    lines = [row.cells for row, _, _ in parts]
    if options.spaced:
        if uneven := [row for row, _, values in parts if len(values) != len(parts[0][2])]:
            raise grid.error(uneven[0], "this row and the first differ in length; put a dash for each missing value")
        if all(_is_word(cell) for _, stub, _ in parts[1:] for cell in stub):
            parts = [(row, [Cell(t, row.line, 1)], values) for (row, _, values), t in zip(parts, titled, strict=True)]
        depth = max(len(stub) for _, stub, _ in parts)
        lines = [(*[Cell("", row.line, 0)] * (depth - len(stub)), *stub, *values) for row, stub, values in parts]
    rows = as_rows([Row(cells[0].line, cells) for cells in lines])
    return replace(grid, rows=(*filter(is_caption, grid.rows[:1]), *rows))


def _is_word(cell: Cell) -> bool:
    return not is_entry(cell.text) and not is_blank(cell.text) and bool(labels_in(cell)[1])
