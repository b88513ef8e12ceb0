"""Numbers as printed, under one decimal mark for a whole column or file."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.tables._cells import Cell, Grid

_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_LOOKALIKES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | {"’": "'", "·": "."})
_POWER = re.compile(r" ?[×x*] ?10(?:\^\{?([-+−]?\d+)\}?|([⁻⁺]?[⁰¹²³⁴-⁹]+))$")
_LONGEST = 100


def _pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?=[{point}]?\d)(?P<whole>\d*|{grouped}{indian})"
        rf"(?:[{point}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,4}})?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = re.compile(r"\d+\.\d+", re.ASCII)


def _digits(text: str, mark: str) -> str | None:
    if len(text) > _LONGEST:
        return None
    if (text.isascii() and text.isdigit()) or (mark == "." and _PLAIN.fullmatch(text)):
        return text
    if "10" in text:
        text = _POWER.sub(lambda power: f"e{power[1] or power[2]}", text)
    if not text.isascii():
        if re.search("[⁰¹²³⁴-⁹]", text.partition("e")[0]):
            return None  # A footnote mark is no further digit.
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    match = _PATTERNS[mark].fullmatch(text)
    if match is None:
        return None
    whole = match["whole"] if match["whole"].isdigit() else re.sub(r"\D", "", match["whole"]) or "0"
    part = f".{match['part']}" if match["part"] else ""
    return f"{match['sign'].strip('+')}{whole}{part}{(match['power'] or '').lower()}"


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return _digits(text, ".") is not None or _digits(text, ",") is not None


@dataclass(frozen=True)
class Numbers:
    """Reads cells with one decimal ``mark``."""

    mark: str
    note: str | None = None
    """What the user should be told about the choice."""

    def printed(self, cell: Cell) -> str | None:
        """Exactly the digits shown, in Python's syntax: ``−1.234,50`` gives ``-1234.50``. None if not a number."""
        return _digits(cell.text, "." if isinstance(cell.stored, float) else self.mark)

    def value(self, cell: Cell) -> float | None:
        """The finite number in the cell, in full even if a workbook shows it rounded."""
        value = cell.stored if isinstance(cell.stored, float) else float(_digits(cell.text, self.mark) or "nan")
        return value if math.isfinite(value) else None


def chosen_mark(decimal: str | None) -> str | None:
    if decimal is not None and str(decimal).lower() not in _MARKS:
        raise WearoutError(f"--decimal must be point or comma, not {quoted(decimal)}")
    return None if decimal is None else _MARKS[decimal.lower()]


def numbers_in(
    grid: Grid,
    cells: Iterable[Cell] | None = None,
    *,
    decimal: str | None = None,
    last_resort: Callable[[], Numbers | None] | None = None,
) -> Numbers:
    """How to read some cells, or all. What they leave open, the rest of the grid may settle, or else the caller."""
    if mark := chosen_mark(decimal):
        return Numbers(mark)
    everything = (cell for row in grid.rows for cell in row.cells)
    proofs, doubtful = _evidence(everything if cells is None else cells)
    if len(proofs) == 2:
        point, comma = proofs["."], proofs[","]
        raise grid.error(
            comma,
            f"{quoted(comma.text)} has a decimal comma, but {quoted(point.text)} on line {point.line} has a "
            "decimal point; write them the same way",
        )
    if doubtful and not proofs and cells is not None:
        proofs = _evidence(everything)[0]
    if len(proofs) == 1:
        return Numbers(",", "numbers have a decimal comma") if "," in proofs else Numbers(".")
    if not doubtful:
        return Numbers(".")
    if "," not in doubtful and grid.separator != ";":
        text = quoted(doubtful["."].text)
        note = f"{text} is read with a decimal point; if points group thousands, give --decimal comma"
        return Numbers(".", None if grid.separator == "," else note)
    if last_resort and (settled := last_resort()):
        return settled
    cell = doubtful.get(",") or doubtful["."]
    raise grid.error(
        cell,
        f"{quoted(cell.text)} may be {_digits(cell.text, '.')} or {_digits(cell.text, ',')}, and no other number "
        "tells which: give --decimal point for the first, or --decimal comma for the second",
    )


def _evidence(cells: Iterable[Cell]) -> tuple[dict[str, Cell], dict[str, Cell]]:
    """A cell that proves each decimal mark, and a cell in which each character could have either meaning."""
    proofs: dict[str, Cell] = {}
    doubtful: dict[str, Cell] = {}
    for cell in cells:
        if cell.stored is not None or ("," not in cell.text and ("." in proofs or "." not in cell.text)):
            continue
        point, comma = _digits(cell.text, "."), _digits(cell.text, ",")
        if point and comma:
            doubtful.setdefault("," if "," in cell.text else ".", cell)
        elif (point or comma) and cell.text[-1].isdigit():
            proofs.setdefault("." if point else ",", cell)
    return proofs, doubtful
