"""Tables with a column for each part of the policy, in one block or in several side by side."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.tables import Cell, Grid, Row
from wearout.validation._printed_tables._labels import (
    Entry,
    Key,
    costs_among,
    filled,
    is_blank,
    is_cost,
    is_other_result,
    is_rescaled,
    is_value,
    keys_in,
    names_in,
    numbers_rows,
)

COLUMNS = "name each column with --columns, as in --columns 'N,cost,-' or 'T,N,cost' (a dash skips one)"


@dataclass
class Block:
    """Columns by index from 0: those of the ``keys``, each with the names it holds, and the ``others``."""

    keys: dict[int, tuple[str, ...]] = field(default_factory=dict)
    others: dict[int, str] = field(default_factory=dict)
    value: int = -1

    @property
    def names(self) -> list[str]:
        return [name for names in self.keys.values() for name in names]


def is_header(row: Row, spaced: bool) -> bool:
    texts = [cell.text for cell in filled(row)]
    named = sum(bool(names_in(text)) for text in texts)
    if not 0 < named < len(texts) or any(keys_in(cell) for cell in row.cells):
        return False
    # Split at spaces, a caption has cells too, and may well mention N.
    return not spaced or 2 * (named + sum(map(is_cost, texts))) >= len(texts) or bool(names_in(texts[0]))


def split_columns(columns: str | Sequence[str]) -> list[str]:
    """The names in ``--columns``. A comma within brackets separates nothing."""
    parts = re.split(r",(?![^()]*\))", columns) if isinstance(columns, str) else map(str, columns)
    return [each.strip() for each in parts]


def given_headings(columns: str | Sequence[str], width: int) -> list[str]:
    """What ``--columns`` says, repeated for each block."""
    parts = split_columns(columns)
    known = all(names_in(each) or is_cost(each) or is_blank(each) for each in parts)
    if not known or not any(map(is_cost, parts)) or not any(map(names_in, parts)):
        raise WearoutError(f"{quoted(columns)} does not place the policy and the cost: {COLUMNS}")
    return ["" if is_blank(each) else each for each in parts] * -(-width // len(parts))


def blocks_of(grid: Grid, header: Row | None, headings: Sequence[str]) -> list[Block]:
    blocks = [Block()]
    for index, text in enumerate(headings):
        block, names = blocks[-1], names_in(text)
        opens_with_value = block.others and block.keys and min(block.others) < min(block.keys)
        if set(names) & set(block.names) or (opens_with_value and text == block.others[min(block.others)]):
            blocks.append(block := Block())
        if names:
            block.keys[index] = names
        elif text:
            block.others[index] = text
    for block in blocks:
        # In "T, N, C, N, C" the blocks share their T.
        block.keys |= {index: names for index, names in blocks[0].keys.items() if not set(names) & set(block.names)}
        costs = costs_among(block.others)
        if len(costs) != 1:
            listed = " or ".join(quoted(block.others[index]) for index in costs[:6])
            problem = f"the cost rate may be in {listed}" if costs else "a block of columns has none for the cost rate"
            raise grid.error(header, f"{problem}: {COLUMNS}")
        block.value = costs[0]
        if header and is_rescaled(text := block.others[block.value]):
            raise grid.error(
                header,
                f"{quoted(text)} seems to be scaled, or not a cost: write plain cost rates, such as -8.44e3; "
                f"if they are that already, {COLUMNS}",
            )
    return blocks


def read_rows(grid: Grid, rows: Sequence[Row], blocks: Sequence[Block], width: int, notes: list[str]) -> list[Entry]:
    entries = []
    above: dict[int, Cell] = {}
    for row in rows:
        if not any(_has_keys(row, block) for block in blocks):
            if any(
                is_value(row.cell(block.value).text) and filled(row)[0] == row.cell(block.value) for block in blocks
            ):
                raise grid.error(row, f"{quoted(filled(row)[0].text)} has no policy beside it; add one, or remove it")
            refuse_if_damaged(grid, row)
            continue
        if extra := [cell for cell in row.cells[width:] if is_value(cell.text)]:
            raise grid.error(
                extra[0],
                f"{quoted(extra[0].text)} is beyond the {width} columns of the header: if commas are both the decimal "
                f"mark and the separator, save the table with semicolons; otherwise {COLUMNS}",
            )
        for block in blocks:
            cells = {index: row.cell(index) for index in block.keys}
            value = row.cell(block.value)
            if is_blank(value.text) and all(is_blank(cell.text) for cell in cells.values()):
                continue
            for index, cell in cells.items():
                if not cell.text and index in above and any(each.text for each in cells.values()):
                    cells[index] = above[index]
                    notes.append(f"an empty {' and '.join(block.keys[index])} is taken from the row above")
            above |= cells
            keys = [key for index, cell in cells.items() for key in named_keys(grid, cell, block.keys[index])]
            entries.append(Entry(tuple(keys), value))
    return entries


def passed_over(grid: Grid, header: Row, heading: str, cells: Sequence[Cell]) -> str:
    """The note for a column that is not read. One whose numbers vary could be a parameter, so it is a question."""
    texts = list(dict.fromkeys(cell.text for cell in cells if is_value(cell.text)))
    if len(texts) > 1 and not heading and not numbers_rows(heading, texts):
        raise grid.error(header, f"nothing says what the column of {texts[0]}, {texts[1]}, … holds: {COLUMNS}")
    if len(texts) > 1 and not is_other_result(heading) and not numbers_rows(heading, texts):
        raise grid.error(
            header,
            f"what is {quoted(heading)} ({', '.join(texts[:3])}{', …' * (len(texts) > 3)})? "
            f"Give --map {quoted(f'PARAMETER = [{heading}]')}, with the parameter as sweep spells it, and any "
            f"arithmetic; or --skip {quoted(heading)} if it has no bearing on the values checked",
        )
    return f"column {quoted(heading)} is not checked"


def named_keys(grid: Grid, cell: Cell, names: Sequence[str]) -> list[Key]:
    keys = keys_in(cell)
    if len(names) == 2 and len(keys) < 2:
        keys = keys_in(cell._replace(text=f"({cell.text})")) or keys
    if not keys or (len(keys) != len(names) and not all(key.name for key in keys)):
        like = "a label such as (100, 10)" if len(names) == 2 else "a number"
        raise grid.error(cell, f"{quoted(cell.text)} stands for {' and '.join(names)}, but is not {like}; mend it")
    return [Key(key.name or name, key.cell) for key, name in zip(keys, [*names, *names], strict=False)]


def refuse_if_damaged(grid: Grid, row: Row) -> None:
    """A row that gives no policy is a caption or a note, unless it looks like a row of the table."""
    cells = filled(row)
    numeric = [bool(re.match(r"[-+−(]?[\dlO]*[.,]?\d", cell.text)) and len(cell.text) < 30 for cell in cells]
    if len(cells) > 1 and numeric[0] and 2 * sum(numeric) > len(cells):
        culprit = next((cell for cell in cells if not keys_in(cell)), None)
        what = f"{quoted(culprit.text)} is not a number" if culprit else "this row has values but no policy"
        raise grid.error(culprit or row, f"{what}; mend it, or start the line with # to leave it out")


def _has_keys(row: Row, block: Block) -> bool:
    cells = [cell for index in block.keys if (cell := row.cell(index)).text]
    words = sum(not keys_in(cell) and not is_blank(cell.text) for cell in row.cells[: max(block.keys) + 1])
    # "Table 1." has a number where N might stand, but a word where the limit would.
    return any(map(keys_in, cells)) and (not words or is_value(row.cell(block.value).text))
