"""A table as rows of cells that remember where they stood and how they were printed."""

import datetime
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from wearout.model import WearoutError

MOST_BYTES = 64 * 2**20
MOST_ROWS = 1_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 5_000_000

Stored = float | datetime.datetime | datetime.timedelta | None

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"))


class Cell(NamedTuple):
    text: str
    """As printed, without the space around it."""
    line: int
    column: int
    """Lines and columns count from 1."""
    stored: Stored = None
    """The value behind the text, where the source has types, as a workbook does."""


class Row(NamedTuple):
    line: int
    cells: tuple[Cell, ...]
    """Up to the last one that is not empty."""

    def cell(self, index: int) -> Cell:
        """The cell at an index from 0, which is empty beyond the end of a short row."""
        return self.cells[index] if index < len(self.cells) else Cell("", self.line, index + 1)


@dataclass(frozen=True)
class Grid:
    """Every row that is not blank or a comment. Titles, headers and footnotes are rows like any other."""

    name: str
    rows: tuple[Row, ...]
    separator: str | None = None
    notes: tuple[str, ...] = ()
    """How the file was read, to show to the user."""
    day_zero: datetime.datetime = datetime.datetime(1899, 12, 30)
    """From which a spreadsheet counts its date serials."""
    is_spaced: bool = False
    """Only spaces separate its columns, so a heading may be split, and an empty cell leaves no trace."""

    def error(self, place: Cell | Row | None, problem: str) -> WearoutError:
        return fault(self.name, place and place.line, problem)


class CellLimit(NamedTuple):
    """A caller's own limit, below that of any table, and what to say of a table beyond it."""

    most: int
    problem: str


def fault(name: str, line: int | None, problem: str) -> WearoutError:
    return WearoutError(f"{name}: {problem}" if line is None else f"{name}, line {line}: {problem}")


def trimmed(text: str) -> str:
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def folded(text: str) -> str:
    """Text in a form that ignores letter case, spacing and the ways to encode one character."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def listed(noun: str, items: Iterable[object]) -> str:
    """Such as "lines 3, 4", cut short if there are many."""
    found = list(map(str, items))
    more = f" and {len(found) - 6} more" if len(found) > 6 else ""
    return f"{noun}{'s' * (len(found) > 1)} {', '.join(found[:6])}{more}"


def rows_of(name: str, records: Iterable[list[Cell]], limit: CellLimit | None) -> tuple[Row, ...]:
    """The records that hold anything, within the size limits."""
    rows: list[Row] = []

    def widths() -> Iterator[int]:
        for cells in records:
            while cells and not cells[-1].text:
                cells.pop()
            if cells:
                rows.append(Row(cells[0].line, tuple(cells)))
                yield len(cells)

    require_size(name, widths(), limit)
    return tuple(rows)


def require_size(name: str, widths: Iterable[int], limit: CellLimit | None) -> None:
    """Making cells is slow, so each reader first calls this with a quick count of the cells in each row."""
    count = 0
    for rows, width in enumerate(filter(None, widths), 1):
        count += width
        if limit and count > limit.most:
            raise fault(name, None, limit.problem)
        if rows > MOST_ROWS or width > MOST_COLUMNS or count > MOST_CELLS:
            raise too_large(name)


def too_large(name: str) -> WearoutError:
    limits = f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells"
    return fault(name, None, f"is beyond the limits of a table ({limits}); keep only what is needed")
