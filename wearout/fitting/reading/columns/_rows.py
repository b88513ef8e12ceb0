"""Telling a log's header and its rows of data from the titles, totals and notes around them."""

import re
from collections.abc import Callable

from wearout.fitting.reading._events import is_event_word
from wearout.tables import Cell, Grid, Row, is_date, is_number, read_month, read_span

_FOOTERS = ("total", "totals", "grand total", "sum", "mean", "average")
_HEAD_ROWS = 50


def is_value(cell: Cell) -> bool:
    text = cell.text
    if cell.stored is not None or is_number(text.removesuffix("+")) or is_date(text):
        return True
    return read_span(cell) is not None or read_month(text) is not None


def header_and_rows(grid: Grid, is_known: Callable[[str], bool], notes: list[str]) -> tuple[Row | None, list[Row]]:
    """``is_known`` says whether a text could name one of a log's columns."""
    rows = list(grid.rows)
    if not any(_has_value(row) for row in rows[:_HEAD_ROWS]):
        raise grid.error(None, "has no rows with a number or a date; a log needs a column of times")
    at = _header_index(rows[:_HEAD_ROWS], is_known)
    is_title = at < 0 or len(rows[at].cells) == 1 < min(len(row.cells) for row in rows[at + 1 : at + 4])
    header, rows = None if is_title else rows[at], rows[at + 1 :]
    if header and _gives_units(rows[0], is_known):
        del rows[0]
    while rows and _is_prose(rows[-1]):
        rows.pop()
    names = header and _texts(header)
    rows = [row for row in rows if row.cells[0].text.lower().rstrip(":") not in _FOOTERS and _texts(row) != names]
    if not rows:
        raise grid.error(None, "has no rows of data")
    for row in rows if header and (grid.separator == "," or len(header.cells) == 1) else ():
        if header and _spills(row, header):
            raise grid.error(
                row, "has more cells than the header; write each number alone, and quote a cell that has a comma"
            )
    used = {row.line for row in rows} | {header.line if header else -1}
    if skipped := [str(row.line) for row in grid.rows if row.line not in used]:
        notes.append(f"lines skipped as titles, totals or notes: {', '.join(skipped[:8])}{', …' * (len(skipped) > 8)}")
    return header, rows


def _header_index(rows: list[Row], is_known: Callable[[str], bool]) -> int:
    """The row with the most known names, of those above the data; −1 if there is none."""
    best, most, values_since = -1, (0, 0), 0
    last = max(index for index, row in enumerate(rows) if _has_value(row))
    for index, row in enumerate(rows[:last]):
        if _has_value(row):
            # A preamble may hold a date or a number, as in "Exported, 2024-05-01", but it does not start with one.
            if is_value(row.cells[0]):
                break
            values_since += 1
            continue
        names = [text for text in _texts(row) if text]
        merit = sum(map(is_known, names)), len(names)
        if all(name[0].isdigit() for name in names) or (best >= 0 and _gives_units(row, is_known) and merit <= most):
            continue
        if (merit >= most and not values_since) or (merit > most and merit[0] > 0):
            best, most, values_since = index, merit, 0
    return best


def _texts(row: Row) -> list[str]:
    return [cell.text for cell in row.cells]


def _has_value(row: Row) -> bool:
    return any(map(is_value, row.cells))


def _gives_units(row: Row, is_known: Callable[[str], bool]) -> bool:
    """Such as ``, (h),`` under the header."""
    texts = _texts(row)
    if _has_value(row) or any(map(is_event_word, texts)):
        return False
    return all(re.fullmatch(r"|-|h|hrs|min|d|s|[(\[].*[)\]]", text) for text in texts) or (
        "" in texts and any(map(is_known, texts))
    )


def _is_prose(row: Row) -> bool:
    return len(row.cells) == 1 and not _has_value(row) and len(re.findall(r"[^\W\d]{2,}", row.cells[0].text)) > 1


def _spills(row: Row, header: Row) -> bool:
    return len(row.cells) > len(header.cells) and row.cells[len(header.cells) - 1].text != ""
